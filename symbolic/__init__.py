"""Exact answers, on python-flint."""

import os
from importlib.util import find_spec

import lazy_loader

# A user's own graphs.py hides that package. `deltasum.shadowing` tells of it too, but a script
# may begin here, and the layers below deltasum cannot import it.
_found = getattr(find_spec("graphs"), "origin", None)
if _found and not os.path.isdir(os.path.join(os.path.dirname(_found), "runtime")):
    raise ImportError(f"{_found} hides the package 'graphs', which is part of deltasum; rename it")

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
