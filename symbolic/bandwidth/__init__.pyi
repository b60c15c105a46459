from .asymptotics import Asymptotics, polygon_measure, trapezoid_measure
from .check import numbering_width
from .family import WindowGraph
from .numbering import ClassNumbering
from .orderings import geometric_ordering, lexicographic_ordering, palindrome_ordering
from .solve import WindowBandwidth, window_bandwidth, window_bounds

__all__ = [
    "Asymptotics",
    "ClassNumbering",
    "WindowBandwidth",
    "WindowGraph",
    "geometric_ordering",
    "lexicographic_ordering",
    "numbering_width",
    "palindrome_ordering",
    "polygon_measure",
    "trapezoid_measure",
    "window_bandwidth",
    "window_bounds",
]
