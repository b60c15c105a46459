"""What ``deltasum bandwidth`` prints and writes."""

import re
from collections.abc import Callable
from fractions import Fraction
from pathlib import PurePath
from typing import Any

from deltasum.cli.commands.bandwidth.options import BandwidthOptions
from deltasum.cli.common.console import print_json, progress_bar
from deltasum.cli.common.graph_input import GraphInput
from deltasum.files.graphs.numberings import read_subsets, read_vertices, write_numbering
from deltasum.files.text.numbers import parse_integer
from graphs import bandwidth as general
from graphs.bandwidth.result import Bounds
from graphs.runtime.errors import InputError
from symbolic import bandwidth as windows
from symbolic.bandwidth.family import MAX_SIZES
from symbolic.bandwidth.numbering import require_classes_fit

_MOST_IN_JSON = 10_000  # vertices of G(n,K,b) whose numbering is part of the record
_MOST_IN_TEXT = 60
_MOST_K_FOR_LIMITS = 20  # beyond, the fractions fill the screen


def report_window(n: str, sizes: str, b: str, options: BandwidthOptions) -> None:
    """Answer for G(N,K,B), given as it was typed."""
    graph = windows.WindowGraph(_integer("N", n), _sizes(sizes), _integer("B", b))
    _refuse_early(graph, options)
    record = _window_facts(graph)
    numbering: Any
    if options.check:
        numbering, name = [tuple(sorted(x)) for x in read_subsets(options.check)], "checked"
        width = record["width"] = _checked(windows.numbering_width, graph, numbering, options)
    else:
        name = options.ordering or "optimal"
        numbering = options.ordering and getattr(windows, f"{name}_ordering")(graph)
        result = _solved(graph, options)
        record |= _bounds_record(result) | _limit_record(graph)
        if options.ordering:
            width = windows.numbering_width(graph, numbering)
            record |= {"ordering": name, "width": width}
        else:
            numbering, width = result.numbering, result.upper
        if numbering and graph.vertex_count <= _MOST_IN_JSON:
            record["numbering"] = [list(vertex) for vertex in numbering]
    _show(record, options, lambda vertex: "{" + ",".join(map(str, vertex)) + "}")
    if options.csv:
        write_numbering(options.csv, (" ".join(map(str, vertex)) for vertex in numbering))
    if options.plot:
        from deltasum.plots.bandwidth import plot_sweep
        from deltasum.plots.figure import save_figure

        figure = plot_sweep(graph, numbering, width, name, polygons=name == "geometric")
        save_figure(figure, options.plot)


def _refuse_early(graph: windows.WindowGraph, options: BandwidthOptions) -> None:
    if options.csv or options.plot:
        if options.bounds and not options.ordering:
            raise InputError("--bounds builds no numbering for --csv or --plot; add --ordering")
        require_classes_fit(graph)
    if options.csv:
        graph.check_listable()


def _solved(graph: windows.WindowGraph, options: BandwidthOptions) -> windows.WindowBandwidth:
    if options.bounds:
        return windows.window_bounds(graph.n, graph.sizes, graph.b)
    with progress_bar() as progress:
        return windows.window_bandwidth(graph.n, graph.sizes, graph.b, progress=progress)


def report_graphs(source: GraphInput, options: BandwidthOptions) -> None:
    """Answer for each graph of a file or family. A matrix need not be symmetric."""
    single = options.check or options.csv or options.plot
    for graph in [source.only(pattern=True)] if single else source.graphs(pattern=True):
        joined = sum(len(others) - (vertex in others) for vertex, others in graph.adjacency())
        record = source.describe(graph) | {"edges": joined // 2}  # no loops, no repeats
        if options.check:
            numbering = read_vertices(options.check, graph)
            record["width"] = _checked(general.order_width, graph, numbering, options)
        else:
            with progress_bar() as progress:
                result = general.graph_bandwidth(
                    graph, effort=options.effort, seed=source.seed, progress=progress
                )
            numbering = result.numbering
            names = [vertex if isinstance(vertex, int) else str(vertex) for vertex in numbering]
            record |= _bounds_record(result) | {"numbering": names}
        _show(record, options, str)
        if options.csv:
            write_numbering(options.csv, map(str, numbering))
        if options.plot:
            from deltasum.plots.bandwidth import plot_reordering
            from deltasum.plots.figure import save_figure

            save_figure(
                plot_reordering(graph, numbering, PurePath(source.graph).name), options.plot
            )


def _checked(measure: Callable[..., int], graph: Any, order: Any, options: BandwidthOptions) -> int:
    try:
        return measure(graph, order)
    except InputError as error:
        raise InputError(f"{options.check}: {error}") from None


def _integer(name: str, text: str) -> int:
    try:
        return parse_integer(text.strip())
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _sizes(text: str) -> list[int]:
    sizes: list[int] = []
    for word in text.strip("{}[] ").split(","):
        ends = [_integer("K", end) for end in re.split(r"(?<=[0-9])(?:-|\.\.)", word, maxsplit=1)]
        if ends[0] > ends[-1]:
            raise InputError(f"K: the range {word} runs backwards")
        sizes += range(ends[0], min(ends[-1], ends[0] + MAX_SIZES) + 1)
    return sizes


def _window_facts(graph: windows.WindowGraph) -> dict[str, Any]:
    return {
        "graph": str(graph),
        "vertices": graph.vertex_count,
        "edges": graph.edge_count,
        "diameter": graph.diameter,
    }


def _bounds_record(result: Bounds) -> dict[str, Any]:
    keys = ("bandwidth", "exact", "lower", "upper", "lower_proof", "upper_proof")
    return {key: getattr(result, key) for key in keys}


def _limit_record(graph: windows.WindowGraph) -> dict[str, Any]:
    if not 2 <= graph.sizes[-1] <= _MOST_K_FOR_LIMITS:
        return {}
    limit = windows.Asymptotics(Fraction(graph.b, graph.n), graph.sizes[-1])
    values = {key: str(getattr(limit, key)) for key in ("beta", "case", "lower", "upper")}
    return {"asymptotics": values | {"k": limit.k}}


def _show(record: dict[str, Any], options: BandwidthOptions, spell: Callable[[Any], str]) -> None:
    if options.json:
        print_json(
            {key: str(x) if type(x) is int and x >= 2**53 else x for key, x in record.items()}
        )
        return
    diameter = f", diameter {record['diameter']}" if record.get("diameter") is not None else ""
    print(f"{record['graph']}: {record['vertices']} vertices, {record['edges']} edges{diameter}")
    if "exact" in record:
        lower, upper = record["lower"], record["upper"]
        print(
            f"bandwidth {upper}, proved" if lower == upper else f"bandwidth from {lower} to {upper}"
        )
        print(f"  at least {lower}: {record['lower_proof']}")
        print(f"  at most {upper}: {record['upper_proof']}")
    if limit := record.get("asymptotics"):
        ends = " to ".join(dict.fromkeys((limit["lower"], limit["upper"])))
        print(f"limit of B/n^{limit['k']} at b/n = {limit['beta']} (case {limit['case']}): {ends}")
    if "width" in record:
        print(f"the {record.get('ordering', 'given')} ordering has width {record['width']}")
    if 0 < len(record.get("numbering", ())) <= _MOST_IN_TEXT:
        print("numbering:", *map(spell, record["numbering"]))
