"""Computing the polynomials and zeros of an ensemble."""

import itertools
import threading
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass, replace
from functools import partial

import networkx as nx
from flint import fmpz_poly

from graphs.errors import InputError, TooLargeError
from graphs.machine import format_seconds
from graphs.progress import Progress, silent
from numeric.ensembles.samples import Sample
from numeric.zeros.find import polynomial_zeros
from symbolic.chromatic.checks import check_chromatic
from symbolic.chromatic.polynomial import Colouring
from symbolic.resources import Options, Resources

MAX_SECONDS = 3600.0
_DIGITS = 17
_QUEUED = 1024
# flint's working precision belongs to the process, and an executor may use threads.
_PRECISION_LOCK = threading.Lock()


@dataclass(frozen=True)
class Member:
    """One graph of an ensemble, with its chromatic polynomial and zeros.

    `coefficients` are exact, lowest degree first. Zeros are (value, multiplicity): the integers
    are exact, and the others are certified and then rounded to doubles. If the graph was too
    large, `too_large` says why and there are neither.
    """

    sample: Sample
    vertices: int = 0
    edges: tuple[tuple[int, int], ...] = ()
    coefficients: tuple[int, ...] = ()
    integer_zeros: tuple[tuple[int, int], ...] = ()
    other_zeros: tuple[tuple[complex, int], ...] = ()
    too_large: str | None = None

    @property
    def polynomial(self) -> fmpz_poly:
        """P(G, q)."""
        return fmpz_poly(list(self.coefficients))

    @property
    def upper_zeros(self) -> list[complex]:
        """The zeros above the real axis, each as often as its multiplicity."""
        return [zero for zero, count in self.other_zeros if zero.imag > 0 for _ in range(count)]


def compute_members(
    samples: Iterable[Sample],
    *,
    memory: int | None = None,
    workers: int | None = None,
    max_seconds: float = MAX_SECONDS,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Generator[Member, None, None]:
    """Each sample's result, in the order in which they finish.

    `memory` and `workers` are the bytes and threads for one graph. An `executor` computes many
    graphs at once; without one they are computed here, one after another. A graph that does not
    fit, or is predicted to take one core more than `max_seconds`, is returned as too large.

    >>> [member.integer_zeros for member in compute_members([Sample("complete:3")])]
    [((0, 1), (1, 1), (2, 1))]
    """
    if not max_seconds > 0:
        raise InputError(f"the time allowed for a graph is a positive number, not {max_seconds}")
    options = Options(memory=memory, workers=workers)
    Resources.of(options)
    task = partial(_member, options=options, max_seconds=max_seconds)
    wanted, report = list(samples), progress or silent
    members = map(task, wanted) if executor is None else _as_finished(executor, task, wanted)
    for done, member in enumerate(members, 1):
        report("graphs", done / len(wanted))
        yield member


def _as_finished(
    executor: Executor, task: partial[Member], samples: list[Sample]
) -> Iterator[Member]:
    waiting = iter(samples)
    running: set[Future[Member]] = set()
    try:
        while True:
            more = itertools.islice(waiting, _QUEUED - len(running))
            running.update(executor.submit(task, sample) for sample in more)
            if not running:
                return
            # With a time-out, since a bare wait cannot be interrupted on Windows.
            finished, running = wait(running, 1, FIRST_COMPLETED)
            # Successes first: a failure ends the run, and must not take them with it.
            for future in sorted(finished, key=lambda f: f.cancelled() or bool(f.exception())):
                yield future.result()
    finally:
        for future in running:
            future.cancel()


def _member(sample: Sample, options: Options, max_seconds: float) -> Member:
    vertices, edges = 0, tuple[tuple[int, int], ...]()
    try:
        graph = nx.convert_node_labels_to_integers(sample.graph())
        vertices, edges = len(graph), tuple(sorted((min(e), max(e)) for e in graph.edges()))
        if not vertices or nx.number_of_selfloops(graph):
            raise InputError(f"{sample.family}: an ensemble needs graphs with vertices and no loop")
        polynomial = _polynomial(graph, options, max_seconds)
        with _PRECISION_LOCK:
            zeros = polynomial_zeros(polynomial, _DIGITS)
    except TooLargeError as error:
        return Member(sample, vertices, edges, too_large=str(error))
    except MemoryError:
        return Member(sample, vertices, edges, too_large="the machine ran out of memory")
    whole = [not z.radius and not z.value.imag and z.value.real % 1 == 0 for z in zeros]
    pairs = list(zip(zeros, whole, strict=True))
    return Member(
        sample,
        vertices,
        edges,
        tuple(map(int, polynomial.coeffs())),
        tuple((int(z.value.real), z.multiplicity) for z, integer in pairs if integer),
        tuple((complex(z.value), z.multiplicity) for z, integer in pairs if not integer),
    )


def _polynomial(graph: nx.Graph, options: Options, max_seconds: float) -> fmpz_poly:
    """`chromatic_polynomial`, with a look at the plan's time before it runs."""
    resources = Resources.of(options)
    colouring = Colouring(graph, resources)
    colouring.plan.require_feasible()
    seconds = colouring.plan.seconds * resources.workers
    if seconds > max_seconds and resources.workers > 1:
        # Threads never scale perfectly, and the verdict must not depend on their number.
        seconds = Colouring(graph, replace(resources, workers=1)).plan.seconds
    if seconds > max_seconds:
        need, limit = format_seconds(seconds), format_seconds(max_seconds)
        raise TooLargeError(f"it would take one core about {need}, and {limit} is allowed")
    polynomial = colouring.polynomials(0)[0]
    check_chromatic(polynomial, colouring.adjacency)
    return polynomial
