"""Streams of graphs: answering them in batches, and grouping them by equal polynomials."""

import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Annotated, Any, NamedTuple

import networkx as nx
import typer
from flint import fmpz_poly

from deltasum.cli.commands.polynomials.answers import answer
from deltasum.cli.commands.polynomials.output import PolynomialOutput
from deltasum.cli.common.console import note
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from symbolic.algebra.coefficients import XY, Coefficients
from symbolic.algebra.exact import simplest, to_flint
from symbolic.catalogues.sizes import MAX_VERTICES
from symbolic.catalogues.stream import batches, worth_batching
from symbolic.engines.resources import Resources
from symbolic.polynomials.core.definition import Request

Classes = Annotated[
    bool, typer.Option("--classes", help="Group a stream's graphs by equal polynomials.")
]


class Answered(NamedTuple):
    """A graph's line of graph6 or sparse6, if it has one, and what `answer` gives."""

    code: str | None
    record: dict[str, Any]
    result: Any


def answered(
    source: GraphInput,
    request: Request | Callable[[nx.Graph], Request],
    engine: EngineOptions,
    check: bool,
) -> Iterator[list[Answered]]:
    """The answers in order. Each list comes before anything that could take long, or fail."""

    def singly(graph: nx.Graph, code: str | None = None) -> list[Answered]:
        asked = request if isinstance(request, Request) else request(graph)
        return [Answered(code, *answer(source, graph, asked, engine, check))]

    if (lines := source.graph6_lines()) is None:
        yield from map(singly, source.graphs())
        return
    plain = engine.engine.lower() == "auto" and not (check or engine.checkpoint)
    stalled = source.stall_test()
    for batch in batches(lines, lambda line: stalled()):
        found: list[Answered | None] = [None] * len(batch)
        if plain and isinstance(request, Request) and worth_batching(len(batch)):
            codes = [code for _, code in batch]
            workers = Resources.of({"workers": engine.workers}).workers
            if request.polynomial == "chromatic":
                found = _small_chromatic(source, codes, request, workers)
            elif request.polynomial == "tutte" and not request.fixed:
                found = _small_tutte(source, codes, workers)
        ready: list[Answered] = []
        for line, quick in zip(batch, found, strict=True):
            if quick is not None:
                ready.append(quick)
                continue
            if ready:
                yield ready
                ready = []
            yield singly(source.graph_of_line(*line), line[1])
        if ready:
            yield ready


def _small_chromatic(
    source: GraphInput, codes: list[str], request: Request, workers: int
) -> list[Answered | None]:
    """The answers that need no planner, and None for the others. Equal ones share their objects."""
    from deltasum.files.graphs.formats.nauty import neighbour_masks
    from symbolic.catalogues.small import small_coefficients

    asked = {"polynomial": "chromatic"} | {name: str(x) for name, x in request.fixed.items()}
    q = request.at("q")

    @cache
    def answer_of(*row: int) -> tuple[dict[str, Any], Any]:
        polynomial = fmpz_poly(list(row))
        n = polynomial.degree()
        record = {"graph": source.graph, "vertices": n, "edges": -row[n - 1] if n else 0, **asked}
        return record, polynomial if q is None else simplest(polynomial(to_flint(q)))

    rows = small_coefficients(*neighbour_masks(codes, MAX_VERTICES), workers)
    pairs = zip(codes, rows, strict=True)
    return [None if row is None else Answered(code, *answer_of(*row)) for code, row in pairs]


def _small_tutte(source: GraphInput, codes: list[str], workers: int) -> list[Answered | None]:
    from deltasum.files.graphs.formats.nauty import neighbour_masks
    from symbolic.catalogues import small_tutte

    sizes, neighbours = neighbour_masks(codes, small_tutte.MAX_VERTICES)
    terms = small_tutte.small_tutte_terms(sizes, neighbours, workers)

    def answer_of(code: str, n: int, masks: list[int], found: Coefficients) -> Answered:
        record = {
            "graph": source.graph,
            "vertices": n,
            "edges": sum(map(int.bit_count, masks)) // 2,
        }
        return Answered(code, record | {"polynomial": "tutte"}, XY.from_dict(found))

    graphs = zip(codes, sizes.tolist(), neighbours.tolist(), terms, strict=True)
    return [None if found is None else answer_of(c, n, m, found) for c, n, m, found in graphs]


def once_each(work: Callable[[dict[str, Any], Any], str], batch: list[Answered]) -> list[str]:
    """Text made from each record and result; answers that share them share the work."""
    distinct = {id(each.record): each for each in batch}
    texts = {key: work(record, result) for key, (_, record, result) in distinct.items()}
    return [texts[id(each.record)] for each in batch]


def show_classes(
    source: GraphInput,
    request: Request,
    output: PolynomialOutput,
    engine: EngineOptions,
    check: bool,
) -> None:
    """A line for each distinct polynomial, in the order of first appearance, with its graphs."""
    classes: dict[str, tuple[Any, list[int], list[str | None]]] = {}
    count = 0
    for batch in answered(source, request, engine, check):
        keys = once_each(lambda record, polynomial: str(polynomial), batch)
        for key, (code, _, polynomial) in zip(keys, batch, strict=True):
            count += 1
            _, numbers, codes = classes.setdefault(key, (polynomial, [], []))
            numbers.append(count)
            codes.append(code)
    for polynomial, numbers, codes in classes.values():
        record = {"graph": source.graph, "polynomial": request.polynomial, "size": len(numbers)}
        record |= {"members": numbers} | ({"graph6": codes} if codes[0] else {})
        line = output.line(record, polynomial, *request.variables)
        names = " ".join(map(str, codes if codes[0] else numbers))
        print(line if output.json else f"{len(numbers)}\t{line}\t{names}")
    sys.stdout.flush()
    alone = sum(len(numbers) == 1 for _, numbers, _ in classes.values())
    note(f"graphs: {count:,}; classes: {len(classes):,}; graphs alone in their class: {alone:,}")
