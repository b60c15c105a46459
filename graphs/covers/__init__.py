"""Covers of least weight: by sets, by the cliques of a graph, and by weak cliques.

S. Hanisch, doctoral dissertation, Universität Rostock, §2.5.
"""

import lazy_loader

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
