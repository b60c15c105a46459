"""The bandwidth of any graph or sparse matrix: proved bounds, exact when it is small."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
