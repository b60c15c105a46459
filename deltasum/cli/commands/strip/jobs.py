"""The parts of ``deltasum strip``. Text appears as each is done; JSON is one record at the end."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from flint import fmpz_poly

import numeric
from deltasum.cli.commands.strip import report
from deltasum.cli.common.console import note, progress_bar
from deltasum.cluster import cluster_executor
from numeric import strips as limits
from symbolic import strips
from symbolic.algebra.display import format_polynomial
from symbolic.strips.transfer import matrix_if_small, transfer

if TYPE_CHECKING:
    from numeric.zeros.find import Zero

_QUICK_LAYER, _QUICK_STATES = 8, 100  # a recurrence of a second or two


@dataclass(frozen=True)
class StripJobs:
    """Each method computes one part, and adds it to `record` or prints it."""

    strip: strips.Strip
    record: dict[str, Any]
    json: bool
    workers: int | None
    scheduler: str | None

    def say(self, lines: Iterable[str]) -> None:
        if not self.json:
            for line in lines:
                print(line, flush=True)

    def matrix(self) -> None:
        with progress_bar() as progress:
            matrix = strips.transfer_matrix(self.strip, progress=progress)
        if self.json:
            self.record["matrix"] = report.matrix_record(matrix)
        self.say(report.matrix_lines(matrix))

    def recurrence(self, unasked: bool) -> None:
        """If it is `unasked`, it must neither hold up nor bury the other parts."""
        if unasked and not self._recurrence_is_quick():
            note("the recurrence is left out, since it may take long; --recurrence asks for it")
            return
        with self._session() as options:
            recurrence = strips.strip_recurrence(self.strip, **options)
        if self.json:
            self.record.update(report.recurrence_record(recurrence))
        self.say(report.recurrence_lines(recurrence, only_if_short=unasked))

    def polynomial(self, length: int) -> fmpz_poly:
        with self._session() as options:
            polynomial = strips.strip_polynomial(self.strip, length, **options)
        if self.json:
            self.record.update(length=length, coefficients=report.listed(polynomial))
        else:
            self.say([f"chromatic polynomial of length {length}: {format_polynomial(polynomial)}"])
        return polynomial

    def zeros(self, polynomial: fmpz_poly, digits: int, shown: bool) -> list["Zero"]:
        from deltasum.cli.common.zero_output import zero_line, zero_record

        with progress_bar() as progress:
            zeros = numeric.polynomial_zeros(polynomial, digits, progress=progress)
        if shown:
            self.record.update(digits=digits, zeros=[zero_record(zero, digits) for zero in zeros])
            self.say(["zeros:", *(f"  {zero_line(zero, digits)}" for zero in zeros)])
        return zeros

    def degeneracies(self, values: Sequence[float]) -> None:
        for q in values:
            with progress_bar() as progress:
                per_site = limits.degeneracy_per_site(self.strip, q, progress=progress)
            self.record.setdefault("degeneracy", []).append({"q": q, "per_site": per_site})
            self.say([f"degeneracy per site at q = {q:.12g}: {per_site:.10g}"])

    def curve(self, resolution: float | None) -> "limits.LimitingCurve":
        with progress_bar() as progress:
            curve = limits.limiting_curve(
                self.strip, resolution, workers=self.workers, progress=progress
            )
        self.record["curve"] = report.curve_record(curve)
        self.say(report.curve_lines(curve))
        return curve

    def _recurrence_is_quick(self) -> bool:
        known = matrix_if_small(self.strip) or len(self.strip.layer) <= _QUICK_LAYER
        return bool(known) and len(transfer(self.strip)) <= _QUICK_STATES

    @contextmanager
    def _session(self) -> Iterator[dict[str, Any]]:
        with cluster_executor(self.scheduler) as executor, progress_bar() as progress:
            yield {"workers": self.workers, "progress": progress, "executor": executor}
