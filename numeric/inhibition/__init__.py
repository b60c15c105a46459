"""Large lateral inhibition fields in floating point: dense, sparse, or a convolution.

H. Walter, "Inhibitionsfelder", Universität des Saarlandes, 1970. For all solutions of a small
field, exactly, see `symbolic.inhibition`.
"""

import lazy_loader

# The public names are listed in __init__.pyi, and each is imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
