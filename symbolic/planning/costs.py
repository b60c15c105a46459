"""From table sizes to time and memory. The rates are measured by `benchmarks.large_jobs`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from graphs.adjacency import Adjacency
from graphs.orders.profile import Cut
from symbolic.delta.forms import Form
from symbolic.dense.twins import TwinClasses
from symbolic.frontier.sizing import lane_width, scratch_bytes
from symbolic.frontier.steps import SLOTS
from symbolic.planning.plan import Part
from symbolic.resources import Resources

_NANO = 1e-9


@dataclass(frozen=True)
class Job:
    """An irreducible simple graph, and the polynomial that is wanted of it."""

    adjacency: Adjacency
    form: Form
    forward_check: bool

    @property
    def points(self) -> float:
        """About how many coefficients are not zero."""
        x, y = self.form.degrees
        return (x + 1) * (y + 1) * (0.55 if x and y else 1)

    @property
    def bits(self) -> float:
        """About how large the largest coefficient is."""
        if self.form.majorant() is None:
            return self.form.bits
        # A graph has a little fewer spanning trees than the product of its degrees.
        trees = sum(math.log2(len(others)) for others in self.adjacency.values())
        return min(self.form.bits, trees * (0.5 if self.forward_check else 0.87))

    @cached_property
    def triangles(self) -> int:
        """How many the graph has."""
        others = self.adjacency
        return sum(len(near & others[v]) for near in others.values() for v in near) // 6

    @cached_property
    def surviving_share(self) -> float:
        """About how many of a term's merges are kept. Adjacent neighbours never share a block."""
        if not self.forward_check:
            return 0.9
        corners = sum(math.comb(len(near), 2) for near in self.adjacency.values())
        return 0.7 * (1 - 3 * self.triangles / max(corners, 1)) ** 2


def rewriting_cost(job: Job, cuts: Sequence[Cut], sizes: Sequence[float]) -> Part:
    """The pure-Python engine's cost; `sizes` are the tables after each vertex."""
    words = job.points * (1 + job.bits / 128) / 2
    rewrites = sum(size * (1 + cut.later_edges) for cut, size in zip(cuts, sizes, strict=True))
    per_rewrite = 2500 + words * (12 if all(job.form.degrees) else 4)
    memory = max(sizes) * 2 * (600 + 40 * words)
    seconds = rewrites * per_rewrite * _NANO
    return Part("rewriting", (), "", _width(cuts), max(sizes), sum(sizes), seconds, memory, memory)


def frontier_cost(
    job: Job, cuts: Sequence[Cut], sizes: Sequence[float], resources: Resources
) -> Part:
    """The compiled frontier engine's cost."""
    moves = peak = 0.0
    for cut, before, after in zip(cuts, (1, *sizes), sizes, strict=False):
        edges = cut.later_edges
        if edges <= 3:
            moves += before * (1 + (2**edges - 1) * job.surviving_share)
            peak = max(peak, after)
        else:
            # The vertex still holds a slot while its first edges come in.
            middle = 1.5 * max(before, after)
            moves += 1.2 * edges * math.sqrt(before * middle) + 3 * middle
            peak = max(peak, middle)

    primes = job.bits // 49 + 1
    lanes = job.points * (primes if job.form.majorant() is None else 0.3 + 0.7 * primes) + 9
    scratch = scratch_bytes(resources.memory)
    room = resources.memory - scratch
    width = lane_width(peak, room)
    out_of_cache = min(max(0.38 * (peak / 1e5) ** 0.5, 0.2), 0.8)
    per_lane = out_of_cache * max(1, (8 / width) ** 0.8)
    sweeps = moves * lanes * per_lane / min(resources.workers, 8)
    interpolation = job.points * primes * (4 * sum(job.form.degrees) + 500)
    fixed = 1e6 + 6e4 * len(cuts)
    seconds = (moves * (22 if peak < 3e5 else 33) + sweeps + interpolation + fixed) * _NANO

    building = 64 * peak
    rows = 16 * peak * width * (resources.workers if peak < 2**20 else 1)
    wanted = max(building, rows) + 5 * moves + min(scratch // 8, 200 * peak)
    return Part(
        "frontier",
        (),
        "",
        _width(cuts),
        peak,
        sum(sizes),
        seconds,
        memory=max(min(wanted, resources.memory), building),
        least_memory=building,
        disk=min(max(wanted - resources.memory, 0), 5 * moves),
        too_wide=max(cut.occupied for cut in cuts) > SLOTS,
    )


def dense_cost(
    cuts: Sequence[Cut], states: Sequence[float], transitions: float, resources: Resources
) -> Part:
    """The dense engine's cost; `cuts` are those of the complement."""
    peak, total = max(states), sum(states)
    row = 8 * (4 + len(cuts) / 5)
    work = (total * (50 + 0.8 * row) + transitions * (2 + row / 20)) / min(resources.workers, 4)
    work *= min(max((peak / 1e6) ** 0.3, 1), 3.5)  # as the buckets outgrow the caches
    wanted = 1.3 * peak * row
    return Part(
        "dense",
        (),
        "",
        _width(cuts),
        peak,
        total,
        (work + 7e4 * len(cuts)) * _NANO,
        memory=min(wanted, resources.memory),
        least_memory=max(peak * row / 30, 2 * row * 2.0 ** max(c.later_edges for c in cuts)),
        disk=2 * max(wanted - 0.8 * resources.memory, 0),
    )


def subsets_cost(classes: TwinClasses, form: Form, resources: Resources) -> Part:
    """The cost of the dense engine for Tutte polynomials."""
    n, subsets = sum(classes.sizes), float(min(classes.subsets, 10**100))
    x, y = form.degrees
    lanes = (x + 1) * (y + 1) * (form.bits // 49 + 1)
    passes = sum(size * (size + 1) / 2 / (size + 1) for size in classes.sizes)
    sweeps = subsets * n * (0.1 * n + 0.25 * passes + 2) / min(resources.workers, 8)
    seconds = (lanes * (sweeps + 8 * (x + y) + 3000 + 200 * n) + 2e6) * _NANO
    table = subsets * (n + 4) * 64
    memory = max(min(table * resources.workers, resources.memory), table)
    return Part("dense", (), "any", n, subsets, subsets, seconds, memory, table)


def _width(cuts: Sequence[Cut]) -> int:
    return max(cut.width for cut in cuts)
