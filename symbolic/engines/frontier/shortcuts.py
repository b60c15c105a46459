"""Which of a walk's shortcuts pay: reusing layers that repeat, tiles, and merging by symmetry."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from symbolic.engines.circuits.sizing import lanes_of
from symbolic.engines.forms import OpenForm
from symbolic.engines.frontier.steps import Step, repeats
from symbolic.engines.network import Network
from symbolic.engines.piece import Piece
from symbolic.engines.resources import Resources

_REPEATING = 1e6  # terms in all
_UNCACHED = 16_000  # terms in one table
_TILED_LANES = 6, 300  # that repay the sorting, with layers that repeat and without
_TILED_BYTES = 200, 260  # for each term of the largest table, and more for each thread


class Shortcuts(NamedTuple):
    """`tiled_terms` is the size of the largest table if tiles are wanted, and otherwise 0.

    If the job is sliced, its terms are dealt out before the vertex `cut`.
    """

    repeating: bool = False
    tiled_terms: float = 0
    merging: bool = False
    cut: int = 0

    @classmethod
    def of(
        cls, piece: Piece, order: Sequence[int], peak: float, total: float, merging: bool = False
    ) -> "Shortcuts":
        repeating = _REPEATING < total < 1e13 and bool(repeats(piece.network(order)))
        wanted = peak > _UNCACHED and lanes_of(piece) >= _TILED_LANES[not repeating]
        return cls(repeating, peak * (wanted and not isinstance(piece.form, OpenForm)), merging)

    def tiles(self, resources: Resources) -> bool:
        """Threads cannot share a tiled sweep, so each needs tables of its own."""
        each = _TILED_BYTES[0] + _TILED_BYTES[1] * resources.workers
        return 0 < self.tiled_terms * each < 0.7 * resources.memory


def walked(
    basis: Any,
    network: Network,
    steps: list[Step],
    shortcuts: Shortcuts,
    resources: Resources,
    share: Any = None,
) -> Any:
    """The circuit of these steps, or of one slice of them."""
    from symbolic.engines.frontier.slices import SlicedWalk
    from symbolic.engines.frontier.symmetries import symmetries
    from symbolic.engines.frontier.tiles import TiledWalk
    from symbolic.engines.frontier.walk import Walk

    groups = symmetries(network) if shortcuts.merging else ()
    if share:
        return SlicedWalk(basis, steps, resources, groups, shortcuts.cut, share).whole(range(0))
    walk = (TiledWalk if shortcuts.tiles(resources) else Walk)(basis, steps, resources, groups)
    return walk.whole(repeats(network, groups) if shortcuts.repeating else range(0))
