"""Planning and running a polynomial that is a product over a multigraph's blocks."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace

from graphs.runtime.errors import CheckError, InputError
from symbolic.algebra.coefficients import Coefficients
from symbolic.delta.forms import Form, TutteForm
from symbolic.delta.reduction import Recipe, Reduced, series_parallel
from symbolic.delta.run import run
from symbolic.dense.twins import TwinClasses
from symbolic.planning.costs import Job, subsets_cost
from symbolic.planning.plan import Part, Plan
from symbolic.planning.planner import plan_part, relabelled
from symbolic.potts.multigraph import Block, Multigraph
from symbolic.resources import Resources

FormOf = Callable[[Block, list[int], tuple[Recipe, ...]], Form]
"""The form of a block whose factors are these kinds of edge, followed by these recipes."""

_DENSE_ENOUGH = 0.3
_MOST_TWIN_VERTICES = 300
_QUICK_SECONDS = 0.01


@dataclass(frozen=True)
class _Task:
    block: Block
    form: Form
    shape: Reduced | TwinClasses
    part: Part


class Blockwise:
    """The plan for each distinct block, and then its polynomial."""

    def __init__(
        self,
        graph: Multigraph,
        form_of: FormOf,
        resources: Resources,
        terminals: Collection[int] | None = None,
    ) -> None:
        self.graph, self._resources = graph, resources
        self.copies: Counter[Block] = Counter()
        self._tasks, parts = [], []
        for block, members in graph.blocks(terminals):
            if block not in self.copies:
                self._tasks.append(task := _planned(block, form_of, resources))
                if len(task.part.order) > 2:
                    parts.append(relabelled(task.part, [graph.labels[v] for v in members]))
            self.copies[block] += 1
        forms = [(task.form, self.copies[task.block]) for task in self._tasks]
        x, y = (sum(form.degrees[axis] * count for form, count in forms) for axis in (0, 1))
        size = (x + 1) * (y + 1) * sum(form.bits * count for form, count in forms) / 8
        self.plan = Plan(graph.size, graph.edge_count, tuple(parts), resources.memory, size)

    def results(self) -> Iterator[tuple[Coefficients, int]]:
        """Each distinct block's polynomial, and how many such blocks there are."""
        self.plan.require_feasible()
        for task in self._tasks:
            found = _computed(task, self._resources)
            if isinstance(task.form, TutteForm):
                _check_tutte(task.form, found)
            yield found, self.copies[task.block]


def _planned(block: Block, form_of: FormOf, resources: Resources) -> _Task:
    kinds = sorted({kind for _, _, kind in block.edges})
    factor_of = {kind: factor for factor, kind in enumerate(kinds)}
    edges = ((u, v, factor_of[kind]) for u, v, kind in block.edges)
    reduced = series_parallel(edges, len(kinds), block.terminals)
    form = form_of(block, kinds, reduced.recipes)
    job = Job(reduced.adjacency, form, forward_check=False)
    if len(job.adjacency) == 2:
        order = sorted(job.adjacency)
        return _Task(block, form, reduced, Part("rewriting", tuple(order), "", 1, 1, 1, 0, 0, 0))

    tasks = []
    density = len({edge[:2] for edge in block.edges}) / math.comb(block.size, 2)
    promising = resources.engine == "auto" and density > _DENSE_ENOUGH and block.size > 8
    wanted = promising or resources.engine == "dense"
    if wanted and isinstance(form, TutteForm) and block.size <= _MOST_TWIN_VERTICES:
        classes = TwinClasses.of(range(block.size), (edge[:2] for edge in block.edges))
        plain = replace(form, recipes=())
        part = replace(subsets_cost(classes, plain, resources), order=tuple(range(block.size)))
        tasks.append(_Task(block, plain, classes, part))
    if resources.engine == "dense":
        if not tasks:
            raise InputError(
                "the dense engine needs one coupling for all edges, no terminals, "
                f"and at most {_MOST_TWIN_VERTICES} vertices"
            )
    elif not (tasks and tasks[0].part.seconds < _QUICK_SECONDS):
        tasks.append(_Task(block, form, reduced, plan_part(job, resources, block.terminals)))
    return min(tasks, key=lambda task: task.part.rank(resources.memory))


def _computed(task: _Task, resources: Resources) -> Coefficients:
    block = task.block
    resources = resources.for_part(lambda: (block.edges, sorted(block.terminals), task.form))
    if isinstance(task.shape, Reduced):
        network = task.shape.network(task.part.order, block.terminals)
        return run(task.part.engine, network, task.form, resources)
    from symbolic.frontier.engine import solve
    from symbolic.frontier.evaluator import Problem

    return solve(Problem(task.shape, task.form), resources)


def _check_tutte(form: TutteForm, found: Coefficients) -> None:
    """Identities of a block's Tutte polynomial, or of a line through it."""
    rank, nullity = form.degrees
    corners = [(rank, 0)] * bool(rank) + [(0, nullity)] * bool(nullity)
    if any(c < 0 for c in found.values()) or any(found.get(corner) != 1 for corner in corners):
        raise CheckError("a Tutte polynomial has a negative coefficient, or a wrong leading one")
    if form.x is None and sum(c << i + j for (i, j), c in found.items()) != 1 << form.edges:
        raise CheckError("T(2, 2) is not 2 to the number of edges")
