from .certificates import Coordinates, Embedding, Obstruction, Simplex
from .check import check_certificate
from .counterexample import Counterexample, block_distances, four_trains, spike_counterexample
from .derivation import embedding_latex
from .embedding import euclidean_embedding
from .exponents import ExponentBracket, largest_exponent
from .trains import exact_spike_distances
from .two_groups import (
    first_failing_size,
    two_group_determinant,
    two_group_exponent,
    two_group_spectrum,
    two_group_squares,
)
from .unknown import UnknownDistance, unknown_distance
from .volumes import (
    cayley_menger_determinant,
    circumradius,
    coordinate_volume,
    simplex_volume,
    squared_volume,
)

__all__ = [
    "Coordinates",
    "Counterexample",
    "Embedding",
    "ExponentBracket",
    "Obstruction",
    "Simplex",
    "UnknownDistance",
    "block_distances",
    "cayley_menger_determinant",
    "check_certificate",
    "circumradius",
    "coordinate_volume",
    "embedding_latex",
    "euclidean_embedding",
    "exact_spike_distances",
    "first_failing_size",
    "four_trains",
    "largest_exponent",
    "simplex_volume",
    "spike_counterexample",
    "squared_volume",
    "two_group_determinant",
    "two_group_exponent",
    "two_group_spectrum",
    "two_group_squares",
    "unknown_distance",
]
