from .curve import LimitingCurve, limiting_curve
from .degeneracy import degeneracy_per_site

__all__ = ["LimitingCurve", "degeneracy_per_site", "limiting_curve"]
