"""The graphs G(n,K,b) of Engel and Hanisch, and their exact bandwidth."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
