from .inference import infer
from .inferred import Inferred
from .quality import matthews_correlation, quality, roc_area
from .result import Connectivity

__all__ = ["Connectivity", "Inferred", "infer", "matthews_correlation", "quality", "roc_area"]
