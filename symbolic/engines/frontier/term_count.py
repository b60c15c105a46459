"""How many terms an order will carry: a formula gives the curve, and sampling its level."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import networkx as nx

from graphs.adjacency import edge_count, renumbered
from graphs.orders.profile import HUGE, Cut
from symbolic.engines.piece import Piece

_SAMPLED_CUTS = 60
_SAMPLED_WIDTH = 40  # wider frontiers are hopeless, and a formula says by how much
_SHALLOW = 2.2  # vertices behind the frontier for each one on it
_WORTH_A_PLANARITY_TEST = 3e6  # terms


class TermCount:
    """`generic` and `planar` are the formulas, in a frontier's numbers of vertices and edges."""

    def __init__(self, piece: Piece, *formulas: Callable[[int, int], float]) -> None:
        self._piece, (self._generic, self._planar) = piece, formulas

    def along(self, order: Sequence[int], cuts: list[Cut], samples: int) -> list[float]:
        """The expected number of terms after each vertex."""
        import numpy as np

        from symbolic.engines.frontier.estimate import estimate_terms

        size = len(order)
        sizes = np.array([self._generic(cut.width, cut.inner_edges) for cut in cuts])
        if sizes.sum() < 300 * size:
            return sizes.tolist()
        tested = sizes.sum() > _WORTH_A_PLANARITY_TEST
        planar = tested and self.is_planar
        if planar:
            sizes = np.array([self._planar(cut.width, cut.inner_edges) for cut in cuts])
        if max(cut.width for cut in cuts) > _SAMPLED_WIDTH:
            return np.minimum(sizes, HUGE).tolist()

        def running_mean(values: Any, reach: int) -> Any:
            window = np.full(2 * reach + 1, 1 / (2 * reach + 1))
            return np.convolve(np.pad(values, reach, "edge"), window, "valid")

        sampled = np.linspace(0, size - 1, min(size, _SAMPLED_CUTS, 5 * samples)).astype(int)
        numbered = renumbered(self._piece.adjacency, order)
        shares = estimate_terms(numbered, sampled + 1, self._piece.forward_check, samples)
        shares /= sizes[sampled]
        # Among non-crossing paths the estimator's tail is so heavy that only logarithms average.
        if planar:
            shares = np.exp(running_mean(np.log(shares), len(shares) // 6))
        else:
            shares = running_mean(shares, (len(shares) + 10) // 25)
        share = np.exp(np.interp(np.arange(size), sampled, np.log(shares)))
        if planar:
            return (sizes * np.minimum(1.4 * share, 1.2)).tolist()
        # Where paths can cross, those laid first block some that a better choice would allow.
        if self._has_bulk:  # and the deeper the part behind the frontier, the more ways round
            depth = np.arange(1, size + 1) / [max(cut.width, 1) for cut in cuts]
            share = np.minimum(share, 1) ** (0.6 * np.minimum(_SHALLOW / depth, 1) ** 2)
            return (sizes * share).tolist()
        return (sizes * share * np.clip(share**-0.45, 1, 6 if tested else 2)).tolist()

    @cached_property
    def _has_bulk(self) -> bool:
        """Whether Euler's formula proves a genus that is a share of the size, as in a solid."""
        size, edges = len(self._piece), edge_count(self._piece.adjacency)
        most_faces = (2 * edges + self._piece.triangles) / 4  # the others have four sides or more
        return 2 - size + edges - most_faces >= max(size / 10, 4)

    @cached_property
    def is_planar(self) -> bool:
        adjacency = self._piece.adjacency
        sparse = edge_count(adjacency) <= 3 * len(adjacency) - 6
        return sparse and bool(nx.is_planar(nx.from_dict_of_lists(adjacency)))
