"""The reliability of one network at given probabilities: a value, a curve, or each edge's part."""

from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from pathlib import Path, PurePath
from typing import Any

import networkx as nx

import numeric
from deltasum.cli.commands.polynomials.answers import answer, opening_keys, report_checks
from deltasum.cli.commands.polynomials.output import exact_text
from deltasum.cli.commands.reliability import report
from deltasum.cli.commands.reliability.options import Chance
from deltasum.cli.common.console import print_json
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.files.output import csv_text, write_csv, write_text
from graphs.runtime.errors import TooLargeError
from graphs.runtime.machine import format_seconds
from symbolic.engines.resources import Options, Resources
from symbolic.networks.digits import Reliability, confirm_digits, plan_digits, to_digits
from symbolic.networks.importance import importance
from symbolic.polynomials.core.definition import Request

_SAMPLING = "--estimate samples the failure probability instead"


@dataclass(frozen=True)
class Inquiry:
    """One graph with its probabilities, and where the answers go."""

    source: GraphInput
    graph: nx.Graph
    request: Request
    vertex_p: Chance | None
    engine: EngineOptions
    check: bool
    json: bool
    csv: Path | None
    plot: Path | None

    def exactly(self) -> None:
        try:
            record, value = answer(self.source, self.graph, self.request, self.engine, self.check)
        except TooLargeError as error:
            raise with_advice(error, self.graph, self.request, self.engine) from None
        both = {"reliability": value, "failure_probability": 1 - value}
        shown = {name: f"{report.decimal(chance):g}" for name, chance in both.items()}
        self._show(record, {"value": exact_text(value)} | shown, report.lines(shown))

    def in_floating_point(self, digits: int) -> None:
        record, (found,) = self._to_digits([self.request], digits)
        self._show(
            record, report.to_keep(found, digits), report.lines(report.to_read(found, digits))
        )

    def curve(self, points: list[Any], digits: int) -> None:
        record, found = self._to_digits(
            [replace(self.request, fixed={"p": p}) for p in points], digits
        )
        ps = [
            f"{report.decimal(p, max(report.EXACT_DIGITS, len(str(p.denominator)))):g}"
            for p in points
        ]
        rows = (
            [p, *report.to_read(each, digits).values()] for p, each in zip(ps, found, strict=True)
        )
        table = csv_text(["p", *Reliability._fields], rows)
        if self.json:
            kept = [report.to_keep(each, digits) for each in found]
            print_json(record | {"p": ps} | {key: [row[key] for row in kept] for key in kept[0]})
        else:
            print(table, end="")
        if self.csv:
            write_text(self.csv, table)
        if self.plot:
            from deltasum.plots.figure import save_figure
            from deltasum.plots.reliability import plot_curve

            save_figure(plot_curve(points, found, f"Reliability of {self._name}"), self.plot)

    def edge_by_edge(self, digits: int, top: int) -> None:
        with self.engine.session() as options:
            total, edges = importance(self.graph, self.request, digits, Resources.of(options))
            record = self._checked([self.request], [total], digits, options)
        records = [report.edge_record(edge) for edge in edges]
        if self.json:
            print_json(record | report.to_keep(total, digits) | {"importance": records})
        else:
            print(report.lines(report.to_read(total, digits)))
            print(f"the {min(top, len(edges))} most critical of {len(edges)} edges:")
            print(report.edge_table(self.graph, edges[:top]))
            if ties := sum(edges[top - 1].criticality.overlaps(e.criticality) for e in edges[top:]):
                print(f"{ties} more edges are as critical as the last of these")
        if self.csv:
            header = ["source", "target", "name", "birnbaum", "criticality"]
            write_csv(self.csv, header, ([row[key] for key in header] for row in records))
        if self.plot:
            from deltasum.plots.figure import save_figure
            from deltasum.plots.reliability import plot_importance

            title = f"The critical edges of {self._name}"
            save_figure(plot_importance(self.graph, edges, top, title), self.plot)

    def estimate(self, samples: int | None) -> None:
        with self.engine.session() as options:
            found = numeric.estimate_reliability(
                self.graph,
                self.request.fixed["p"],
                terminals=self.request.terminals,
                vertex_p=self.vertex_p,
                samples=samples,
                seed=self.source.seed,
                workers=options["workers"],
                progress=options["progress"],
            )
        text = (
            f"estimated failure probability: {found.failure_probability:.4g}\n"
            f"{found.confidence:.0%} confidence interval: {found.low:.4g} to {found.high:.4g}\n"
            f"method: {found.method}, from {found.samples} samples"
        )
        record = opening_keys(self.source, self.graph, self.request)
        self._show(record, {"estimate": True} | asdict(found), text)

    @property
    def _name(self) -> str:
        return PurePath(self.source.graph).name

    def _to_digits(
        self, requests: list[Request], digits: int
    ) -> tuple[dict[str, Any], list[Reliability]]:
        with self.engine.session() as options:
            try:
                found = to_digits(self.graph, requests, digits, Resources.of(options, self.graph))
            except TooLargeError as error:
                raise TooLargeError(f"{error}; {_SAMPLING}") from None
            return self._checked(requests, found, digits, options), found

    def _checked(
        self, requests: list[Request], found: list[Reliability], digits: int, options: Options
    ) -> dict[str, Any]:
        record = opening_keys(self.source, self.graph, self.request) | {"digits": digits}
        if self.check:
            record["checks"] = [confirm_digits(self.graph, requests, found, digits, options)]
        report_checks(record)
        return record | self._vertex_key

    @property
    def _vertex_key(self) -> dict[str, str]:
        return {} if self.vertex_p is None else {"vertex_p": str(self.vertex_p)}

    def _show(self, record: dict[str, Any], result: dict[str, Any], text: str) -> None:
        print_json(record | self._vertex_key | result) if self.json else print(text)
        if self.csv:
            write_csv(self.csv, list(result), [list(result.values())])


def with_advice(
    error: TooLargeError, graph: nx.Graph, request: Request, engine: EngineOptions
) -> TooLargeError:
    """The refusal of an exact job, with what could be had in its place."""
    at = "" if request.fixed else "--at P "
    request = replace(request, fixed=request.fixed or {"p": Fraction(1, 2)})
    plan = plan_digits(
        graph, request, Resources.of(Options(memory=engine.memory, workers=engine.workers))
    )
    if plan.obstacle:
        return TooLargeError(f"{error}; {at}{_SAMPLING}")
    return TooLargeError(
        f"{error}; {at}--digits 12 would fit, and take {format_seconds(plan.seconds)}"
    )
