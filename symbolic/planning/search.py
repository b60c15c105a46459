"""The search for an order, in rounds. A wider round runs only if the best plan is still slow."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from graphs.adjacency import Adjacency, complement, edge_count, renumbered
from graphs.orders import beam
from graphs.orders.profile import (
    HUGE,
    Cut,
    expected_partitions,
    planar_partitions,
    profile,
    termwidth,
)
from graphs.orders.simple import greedy_order, sweep_orders
from symbolic.dense import levels
from symbolic.dense.estimate import estimate_states
from symbolic.frontier.estimate import estimate_terms
from symbolic.planning.costs import Job, dense_cost, frontier_cost, rewriting_cost
from symbolic.planning.plan import Part
from symbolic.planning.planner import ending_in
from symbolic.resources import Resources

Orders = dict[str, list[int]]

_SEARCH_SHARE = 0.15  # of the predicted run
_BEAMS = (6, 60, 600, 6000)
_BEAM_SECONDS = 6e-7  # for each state and level
_LONGEST_BEAM_SECONDS = 1.0
_SAMPLED_CUTS = 60
_SAMPLED_WIDTH = 40  # wider frontiers are hopeless, and a formula says by how much
_SHALLOW = 2.2  # vertices behind the frontier for each one on it
_WORTH_A_PLANARITY_TEST = 3e6
_WORTH_A_SECOND_OPINION = 0.3  # seconds
_HOPELESS = 50  # times the memory allowed


def search(job: Job, orders: Orders, ends: Collection[int], resources: Resources) -> Part:
    """The best part found, starting from these orders of the vertices 0, 1, …"""
    return _Search(job, ends, resources).run(orders)


def _all_partitions(width: int, inner_edges: int) -> float:
    return expected_partitions(width, 0)


def _all_planar_partitions(width: int, inner_edges: int) -> float:
    return planar_partitions(width, 0)


def _subsets(width: int, inner_edges: int) -> float:
    return 2.0 ** min(width, 800)


def _score(cuts: list[Cut], score: beam.Score) -> float:
    return sum(score(cut.width, cut.inner_edges) * (1 + cut.later_edges) for cut in cuts)


def _running_mean(values: NDArray[np.float64], reach: int) -> NDArray[np.float64]:
    window = np.full(2 * reach + 1, 1 / (2 * reach + 1))
    return np.convolve(np.pad(values, reach, "edge"), window, "valid")


class _Search:
    def __init__(self, job: Job, ends: Collection[int], resources: Resources) -> None:
        self.job, self.ends, self.resources = job, ends, resources
        self.size = len(job.adjacency)
        self.generic = expected_partitions if job.forward_check else _all_partitions
        self.planar = planar_partitions if job.forward_check else _all_planar_partitions
        density = edge_count(job.adjacency) / math.comb(self.size, 2)
        automatic = resources.engine == "auto" and job.forward_check and density > 0.2
        self.tries_dense = resources.engine == "dense" or automatic
        self.best: dict[str, Part] = {}

    def run(self, orders: Orders) -> Part:
        for width in _BEAMS:
            effort = self.size * (1 + self.size / 200) * (width * _BEAM_SECONDS + 2e-5)
            first = not self.best
            if not first:
                leader = self._leader()
                if 3 * effort > _SEARCH_SHARE * leader.seconds or effort > _LONGEST_BEAM_SECONDS:
                    break
                if leader.least_memory > _HOPELESS * self.resources.memory and width > _BEAMS[1]:
                    break
            self.resources.progress("planning", _BEAMS.index(width) / len(_BEAMS))
            samples = 4 if first else min(int(8 * width**0.4), 128)
            if self.resources.engine != "dense" and self._in_the_running("frontier"):
                candidates = self._frontier_orders(width, orders if first else {})
                self._keep("frontier", self._frontier_parts(candidates, samples))
            if self.tries_dense and self._in_the_running("dense"):
                self._keep("dense", self._dense_parts(width, 2 * samples))
        return self._second_opinion(self._leader())

    def _second_opinion(self, part: Part) -> Part:
        """The best of several noisy estimates is too low, so the winner is estimated afresh."""
        if part.engine == "dense" or part.seconds < _WORTH_A_SECOND_OPINION:
            return part
        samples = int(min(100 * (part.seconds / _WORTH_A_SECOND_OPINION) ** 0.5, 400))
        return min(self._frontier_parts({part.found_by: list(part.order)}, samples), key=self._rank)

    def _rank(self, part: Part) -> tuple[bool, float]:
        return part.rank(self.resources.memory)

    def _leader(self) -> Part:
        return min(self.best.values(), key=self._rank)

    def _in_the_running(self, family: str) -> bool:
        return family not in self.best or self.best[family].seconds < 30 * self._leader().seconds

    def _keep(self, family: str, parts: Iterator[Part]) -> None:
        self.best[family] = min(parts, key=self._rank)

    def _frontier_orders(self, width: int, simple: Orders) -> Orders:
        adjacency, orders = self.job.adjacency, {}
        if simple:
            name = min(
                simple, key=lambda name: _score(profile(adjacency, simple[name]), self.generic)
            )
            orders[name] = simple[name]
        if self.size <= beam.MAX_VERTICES:
            orders["beam search"] = beam.beam_order(adjacency, self.generic, width)
        if width == _BEAMS[1] or (self.size > 400 and simple):
            sweeps = [(order, profile(adjacency, order)) for order in sweep_orders(adjacency)]
            for name, score in (("sweep", self.generic), ("planar sweep", self.planar)):
                orders[name] = min(sweeps, key=lambda sweep: _score(sweep[1], score))[0]
        if not simple:
            earlier = self.best["frontier"]
            orders[earlier.found_by + " "] = list(earlier.order)  # judged again, on more samples
            if self.size <= beam.MAX_VERTICES:
                orders["planar beam search"] = beam.beam_order(adjacency, self.planar, width)
                orders["termwidth"] = beam.beam_order(adjacency, termwidth, width, worst_only=True)
        return {name: ending_in(order, self.ends) for name, order in orders.items()}

    def _frontier_parts(self, orders: Orders, samples: int) -> Iterator[Part]:
        distinct = {tuple(order): name.strip() for name, order in orders.items()}
        for order, name in distinct.items():
            cuts = profile(self.job.adjacency, order)
            sizes = self._table_sizes(order, cuts, samples).tolist()
            costs = []
            if self.resources.engine != "rewriting":
                costs.append(frontier_cost(self.job, cuts, sizes, self.resources))
            if self.resources.engine != "frontier":
                costs.append(rewriting_cost(self.job, cuts, sizes))
            yield from (replace(part, order=order, found_by=name) for part in costs)

    def _table_sizes(
        self, order: tuple[int, ...], cuts: list[Cut], samples: int
    ) -> NDArray[np.float64]:
        """A formula gives the shape of the curve, and sampling corrects its level."""
        sizes = np.array([self.generic(cut.width, cut.inner_edges) for cut in cuts])
        if sizes.sum() < 300 * self.size:
            return sizes
        tested = sizes.sum() > _WORTH_A_PLANARITY_TEST
        planar = tested and self._is_planar
        if planar:
            sizes = np.array([self.planar(cut.width, cut.inner_edges) for cut in cuts])
        if max(cut.width for cut in cuts) > _SAMPLED_WIDTH:
            return np.minimum(sizes, HUGE)
        count = min(self.size, _SAMPLED_CUTS, 5 * samples)
        sampled = np.unique(np.linspace(0, self.size - 1, count).astype(int))
        numbered = renumbered(self.job.adjacency, order)
        found = estimate_terms(numbered, (sampled + 1).tolist(), self.job.forward_check, samples)
        # Among non-crossing paths the estimator's tail is so heavy that only logarithms average.
        shares = found / sizes[sampled]
        if planar:
            shares = np.exp(_running_mean(np.log(shares), len(shares) // 6))
        else:
            shares = _running_mean(shares, (len(shares) + 10) // 25)
        share = np.exp(np.interp(np.arange(self.size), sampled, np.log(shares)))
        if planar:
            return sizes * np.minimum(1.4 * share, 1.2)
        # Where paths can cross, those laid first block some that a better choice would allow.
        if self._has_bulk:  # and the deeper the part behind the frontier, the more ways round
            depth = np.arange(1, self.size + 1) / [max(cut.width, 1) for cut in cuts]
            return sizes * np.minimum(share, 1) ** (0.6 * np.minimum(_SHALLOW / depth, 1) ** 2)
        blocked = np.clip(share**-0.45, 1, 6 if tested else 2)
        return sizes * share * blocked

    @cached_property
    def _has_bulk(self) -> bool:
        """Whether Euler's formula proves a genus that is a share of the size, as in a solid."""
        edges = edge_count(self.job.adjacency)
        most_faces = (2 * edges + self.job.triangles) / 4  # the others have four sides or more
        return 2 - self.size + edges - most_faces >= max(self.size / 10, 4)

    @cached_property
    def _is_planar(self) -> bool:
        adjacency = self.job.adjacency
        sparse = edge_count(adjacency) <= 3 * self.size - 6
        return sparse and bool(nx.is_planar(nx.from_dict_of_lists(adjacency)))

    @cached_property
    def _missing(self) -> Adjacency:
        return complement(self.job.adjacency)

    def _dense_parts(self, width: int, samples: int) -> Iterator[Part]:
        orders = {"greedy": greedy_order(self._missing)} if width == _BEAMS[0] else {}
        if "dense" in self.best:
            orders[self.best["dense"].found_by + " "] = list(self.best["dense"].order)
        if self.size <= beam.MAX_VERTICES:
            orders["beam search"] = beam.beam_order(self._missing, _subsets, width)
        for name, order in orders.items():
            cuts = profile(self._missing, order)
            too_wide = max(cut.occupied for cut in cuts) > levels.SLOTS
            too_wide |= max(cut.later_edges for cut in cuts) > levels.MAX_PARTNERS
            if too_wide:
                states = transitions = [_subsets(cut.width, 0) for cut in cuts]
            else:
                numbered = renumbered(self._missing, order)
                states, transitions = estimate_states(numbered, samples).tolist()
            part = dense_cost(cuts, states, sum(transitions), self.resources)
            yield replace(part, order=tuple(order), found_by=name.strip(), too_wide=too_wide)
