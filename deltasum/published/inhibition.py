"""Walter's "Inhibitionsfelder" (Saarbrücken, 1970), which has theorems but no tables.

Each theorem is put to a field on which it says something exact.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import numpy as np

from deltasum.published.result import Result, exactly
from symbolic import inhibition as ih

_HALF = ih.complete(2, Fraction(1, 2))


def results() -> Iterator[Result]:
    """The theorems on stability, deblurring and contrast, and the misprints."""
    for n in (3, 5, 10, 100):
        claim = f"§8: a chain of {n} is stable below a = 1/(2 cos(π/{n + 1}))"
        yield exactly(claim, f"{float(ih.chain_threshold(n)):.6f}", f"{_last_stable(n):.6f}")

    field = ih.complete(3, Fraction(3, 4))
    v = ih.stability(field).vector
    claim = "Satz 6.5.3: with r(A) = 3/2, a vector v with Av ≥ v is on a 2-cycle"
    once = field.step(v, v)
    yield exactly(claim, True, once != v and field.step(v, once) == v)
    limit = ih.limit_enclosure(ih.complete(2, 2), [3, 1])
    claim = "Satz 6.3.1: where the bounds meet, the number of solutions"
    yield exactly(
        claim, (True, 1), (limit.closed, len(ih.solutions(ih.complete(2, 2), [3, 1]).points))
    )

    blur, sharp = (
        [[Fraction(1, 2) ** abs(i - j) for j in range(5)] for i in range(5)],
        (0, 3, 0, 1, 2),
    )
    restored = ih.find_solution(ih.deblurring_field(blur), np.array(blur) @ sharp)
    yield exactly("Satz 4.5.1 f: the field undoes the blur E + A", _text(sharp), _text(restored))
    peak = (1, 2, 6, 2, 1)
    before, after = (ih.contrast(x)[1] for x in (peak, ih.find_solution(ih.chain(5, 0.25), peak)))
    yield exactly("§8: a chain with a = 1/4 raises the contrast of a peak", True, after > before)
    yield from _misprints()


def _misprints() -> Iterator[Result]:
    z = ih.find_solution(ih.complete(2, Fraction(1, 2), thresholds=[0, 2]), [4, 4])
    claim = "§1.3: thresholds are printed as the receiver's; K₂(1/2), S = (0, 2), X = (4, 4)"
    yield exactly(claim, "(2, 4)", _text(z), "(4, 2)")
    z = ih.find_solution(ih.complete(2, Fraction(1, 2), thresholds=[0, -1]), [1, 0])
    yield exactly("Satz 4.3.1 b: I(e₁) = e₁ needs S ≥ 0", "(1, 0)", _text(z), "(1/2, 0)")
    unclipped = _HALF.unclipped([1, 0], ih.find_solution(_HALF, [1, 0]))
    claim = "Satz 4.5.1 a: no neuron is clipped at the stimulus e₁"
    yield exactly(claim, True, min(unclipped) >= 0, False)
    change = abs(np.array(ih.find_solution(_HALF, [5, 3])) - ih.find_solution(_HALF, [4, 3]))
    claim = "Satz 5.1.1 lacks |X − X′|: the change from X = (4, 3) to (5, 3) is at most"
    yield exactly(
        claim, "(0, 0)", _text(change), _text(ih.sensitivity_bound(_HALF, [4, 3], [5, 3]))
    )
    found = ih.solutions(ih.chain(3, 2), [2, 5, 2]).points
    enhanced = all(not any(z) or ih.contrast(z) > ih.contrast([2, 5, 2]) for z in found)
    yield exactly(
        "§8: contrast rises for any a, so at a = 2 and X = (2, 5, 2)", True, enhanced, False
    )


def _last_stable(n: int) -> float:
    """By bisection on exact verdicts."""
    low, high = Fraction(0), Fraction(1)
    while f"{float(low):.6f}" != f"{float(high):.6f}":
        middle = (low + high) / 2
        low, high = (middle, high) if ih.stability(ih.chain(n, middle)).stable else (low, middle)
    return float(low)


def _text(values: Iterable[object]) -> str:
    return f"({', '.join(map(str, values))})"
