"""A Potts model with a whole q: its counts of states, its thermodynamics and its ground state."""

import math
from dataclasses import replace
from fractions import Fraction
from pathlib import Path, PurePath
from typing import Any

from flint import fmpz_poly

import numeric
import symbolic
from deltasum.cli.commands.polynomials.answers import (
    answer,
    numeric_attribute,
    opening_keys,
    report_checks,
)
from deltasum.cli.commands.polynomials.output import exact_text
from deltasum.cli.commands.potts.options import Physics
from deltasum.cli.common.console import note, print_json
from deltasum.cli.common.engine_options import EngineOptions
from deltasum.cli.common.graph_input import GraphInput
from deltasum.cli.common.options import exact_number
from deltasum.files.output import csv_text, write_text
from graphs.adjacency import shuffled
from graphs.runtime.errors import CheckError, InputError
from symbolic.engines.resources import Options, Resources
from symbolic.polynomials.core.definition import Request
from symbolic.polynomials.core.pipeline import planned

_AFFORDABLE = 5.0  # seconds for the exact density, when only the thermodynamics were asked for
_CHECKED = "all of it, computed again with the vertices shuffled"


class Magnet:
    """Works out what was asked. `record` gathers the JSON, and `counts` the density, if any."""

    def __init__(
        self,
        source: GraphInput,
        q: int,
        couplings: str | None,
        physics: Physics,
        engine: EngineOptions,
        check: bool,
    ) -> None:
        self.source, self.q, self.physics, self.engine, self.check = (
            source,
            q,
            physics,
            engine,
            check,
        )
        if couplings is not None and (physics.density or physics.coupling != 1):
            raise InputError("--couplings goes with neither --density nor --coupling")
        self.grid, self.graph = physics.grid(), source.only()
        self.request = Request("potts", {"q": Fraction(q)})
        self.record = opening_keys(source, self.graph, self.request)
        self.counts: list[int] | None = None
        self.model: dict[str, Any] = {"coupling": physics.coupling, "field": None}
        if couplings is not None:
            self.model["coupling"] = numeric_attribute(self.graph, couplings)
        if physics.fields is not None:
            self.model["field"] = numeric_attribute(self.graph, physics.fields, of_vertices=True)
        elif physics.has_field or (
            physics.magnetisation and (physics.temperatures or not physics.density)
        ):
            self.model["field"] = exact_number("--field", physics.field or "0")

    def show(self, json: bool, csv: Path | None, plot: Path | None) -> None:
        physics, table, curves, lowest = self.physics, "", None, ""
        is_glass = isinstance(self.model["coupling"], str)
        if physics.density:
            table = self._joint_density() if physics.magnetisation else self._density()
        if physics.temperatures or plot or physics.density or not physics.ground_state:
            curves = self._thermodynamics(json)
            columns = {k: x.tolist() for k, x in vars(curves).items() if hasattr(x, "tolist")}
            table = table or csv_text(list(columns), zip(*columns.values(), strict=True))
            self.record |= columns
        if physics.ground_state or is_glass:
            lowest = self._ground_state()
        field = {} if self.model["field"] is None else {"field": str(self.model["field"])}
        report_checks(self.record)
        if json:
            print_json(self.record | {"coupling": self.model["coupling"]} | field)
        else:
            print(table or lowest + "\n", end="")
            if table and lowest:
                note(lowest.replace("\n", "; "))
        if csv:
            names = ["ground_state_energy", "ground_state_degeneracy"]
            write_text(csv, table or csv_text(names, [[self.record[name] for name in names]]))
        if plot and curves:
            from deltasum.plots.figure import save_figure
            from deltasum.plots.potts import plot_thermodynamics

            title = f"Potts model on {PurePath(self.source.graph).name}, q = {self.q}"
            for symbol, value in zip("JH", self.model.values(), strict=True):
                if value is not None:
                    title += (
                        f", {symbol} from {value!r}"
                        if isinstance(value, str)
                        else f", {symbol} = {float(value):g}"
                    )
            save_figure(plot_thermodynamics(self.counts, curves, len(self.graph), title), plot)

    def _density(self) -> str:
        record, result = answer(
            self.source, self.graph, self.request, self.engine, self.check, quiet=True
        )
        self.record |= record
        self._keep([int(count) for count in result(fmpz_poly([-1, 1])).coeffs()])
        return csv_text(["equal_edges", "count"], enumerate(self.record["density_of_states"]))

    def _joint_density(self) -> str:
        joint = self._computed(symbolic.joint_density, lambda a, b: a == b)
        counts = [0] * (self.graph.number_of_edges() + 1)
        for (pairs, _), count in joint.items():
            counts[pairs] += count
        self._keep(counts)
        self.record["joint_density"] = [[*key, exact_text(count)] for key, count in joint.items()]
        return csv_text(["equal_edges", "first_colour", "count"], self.record["joint_density"])

    def _keep(self, counts: list[int]) -> None:
        self.counts, self.record["density_of_states"] = counts, list(map(exact_text, counts))

    def _thermodynamics(self, json: bool) -> Any:
        if self.model["field"] is None and not isinstance(self.model["coupling"], str):
            if self.counts is None and self._density_pays(json):
                self._density()
            if self.counts is not None:
                return numeric.potts_thermodynamics(
                    self.counts, self.grid, coupling=self.physics.coupling
                )

        def agree(a: Any, b: Any) -> bool:
            return all(
                (abs(vars(a)[k] - vars(b)[k]) <= a.error[k] + b.error[k]).all() for k in a.error
            )

        curves = self._computed(numeric.spin_thermodynamics, agree, self.grid, **self.model)
        self.record["error"] = {name: bounds.tolist() for name, bounds in curves.error.items()}
        if not json:
            bounds = (f"{k.replace('_', ' ')} {_upwards(x.max())}" for k, x in curves.error.items())
            note(f"these are in floating point, with errors of at most: {', '.join(bounds)}")
        return curves

    def _density_pays(self, json: bool) -> bool:
        """JSON keeps its exact counts wherever the frontier engine, for any q, could find them."""
        from numeric.magnets import planned_model

        engine = self.engine
        if (
            engine.checkpoint
            or engine.scheduler
            or engine.engine.lower() not in ("auto", "tree", "spins")
        ):
            return True
        resources = Resources.of(Options(memory=engine.memory, workers=engine.workers))
        brief = replace(resources, patience=_AFFORDABLE)
        exact = planned(self.graph, self.request, brief).plan
        if not exact.obstacle and exact.seconds < _AFFORDABLE:
            return True
        floating = planned_model(self.graph, self.q, len(self.grid), 1, None, brief).plan
        if not exact.obstacle and (floating.obstacle or exact.seconds < floating.seconds):
            return True
        return (
            json
            and not planned(
                self.graph, self.request, replace(brief, engine="frontier")
            ).plan.obstacle
        )

    def _ground_state(self) -> str:
        energy, degeneracy = self._computed(
            symbolic.ground_state, lambda a, b: a == b, **self.model
        )
        shown = {"energy": _decimal_if_finite(energy), "degeneracy": exact_text(degeneracy)}
        self.record |= {f"ground_state_{name}": text for name, text in shown.items()}
        return "\n".join(f"ground-state {name}: {text}" for name, text in shown.items())

    def _computed(self, function: Any, agree: Any, *arguments: Any, **model: Any) -> Any:
        with self.engine.session() as options:
            found = function(self.graph, self.q, *arguments, **model, **options)
            if self.check:
                options |= Options(checkpoint=None, executor=None)
                if not agree(
                    found, function(shuffled(self.graph), self.q, *arguments, **model, **options)
                ):
                    raise CheckError(
                        "the same graph, with its vertices shuffled, gave another result"
                    )
                self.record["checks"] = [_CHECKED]
        return found


def _upwards(bound: float) -> str:
    return f"1e{math.ceil(math.log10(bound))}" if bound else "0"


def _decimal_if_finite(value: Fraction) -> str:
    places = value.denominator.bit_length()
    if (value * 10**places).denominator != 1 or value.denominator == 1:
        return exact_text(value)
    digits = exact_text(abs(value) * 10**places).zfill(places + 1)
    return f"{'-' * (value < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"
