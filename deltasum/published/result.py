"""One published result beside ours."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    """`agrees` compares `computed` with `published` or, for a known misprint, with `corrected`."""

    claim: str
    published: str
    computed: str
    agrees: bool
    corrected: str | None = None

    @property
    def verdict(self) -> str:
        """pass, fail or misprint."""
        if not self.agrees:
            return "fail"
        return "pass" if self.corrected is None else "misprint"


def exactly(claim: str, published: object, computed: object, corrected: object = None) -> Result:
    """A result that must match to the last digit."""
    agrees = bool(computed == (published if corrected is None else corrected))
    correction = None if corrected is None else str(corrected)
    return Result(claim, str(published), str(computed), agrees, correction)


def within(
    claim: str, published: float, computed: float, tolerance: float, corrected: float | None = None
) -> Result:
    """A result that must match to an absolute tolerance."""
    agrees = bool(abs(computed - (published if corrected is None else corrected)) <= tolerance)
    correction = None if corrected is None else f"{corrected:.10g}"
    return Result(
        claim, f"{published:.10g} ± {tolerance:.2g}", f"{computed:.10g}", agrees, correction
    )
