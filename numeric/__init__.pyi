from .zeros.find import Zero, polynomial_zeros

__all__ = ["Zero", "polynomial_zeros"]
