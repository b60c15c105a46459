"""The planner: the quickest engine and order that fit, found in a fraction of their own time."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace

from graphs.adjacency import renumbered
from graphs.orders.profile import expected_partitions, profile
from graphs.orders.simple import greedy_order
from symbolic.planning.costs import Job, rewriting_cost
from symbolic.planning.plan import Part
from symbolic.resources import Resources

_LOADING_SECONDS = 0.6  # to import numba and read the compiled kernels
_COMPILED_MINIMUM = 0.002


class _StartUp:
    """Small jobs stay in Python until they add up to what loading the kernels would cost."""

    unspent = _LOADING_SECONDS


def plan_part(job: Job, resources: Resources, last_of: Collection[int] = ()) -> Part:
    """Plan one job. If `last_of` names vertices, the order ends with one of them."""
    labels = list(job.adjacency)
    job = replace(job, adjacency=renumbered(job.adjacency, labels))
    ends = {index for index, label in enumerate(labels) if label in last_of}
    orders = {"as given": list(job.adjacency), "greedy": greedy_order(job.adjacency)}
    quick = min(
        (_rewriting(job, name, ending_in(order, ends)) for name, order in orders.items()),
        key=lambda part: part.seconds,
    )
    small = quick.seconds <= max(_StartUp.unspent, _COMPILED_MINIMUM)
    if small and resources.engine in ("auto", "rewriting") and quick.fits(resources.memory):
        _StartUp.unspent -= quick.seconds
        return relabelled(quick, labels)
    _StartUp.unspent = 0
    from symbolic.planning.search import search

    return relabelled(search(job, orders, ends, resources), labels)


def ending_in(order: list[int], ends: Collection[int]) -> list[int]:
    """`order` with the latest of `ends` moved to the end."""
    last = [vertex for vertex in order if vertex in ends][-1:]
    return [vertex for vertex in order if vertex not in last] + last


def relabelled(part: Part, labels: Sequence[Hashable]) -> Part:
    """The same part, with vertex i called `labels[i]`."""
    return replace(part, order=tuple(labels[vertex] for vertex in part.order))


def _rewriting(job: Job, name: str, order: list[int]) -> Part:
    cuts = profile(job.adjacency, order)
    sizes = [expected_partitions(c.width, c.inner_edges * job.forward_check) for c in cuts]
    return replace(rewriting_cost(job, cuts, sizes), order=tuple(order), found_by=name)
