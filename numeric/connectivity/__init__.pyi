from .quality import quality, roc_area
from .result import Connectivity

__all__ = ["Connectivity", "quality", "roc_area"]
