"""Numerical evidence on the open case of the bandwidth of G(n,k,b), for b = βn.

For 1/(q+1) < β < q/(q²+q−1), Hanisch's Theorem 3.4.1 leaves the limit of B/n^k between two
constants. This computes exact bandwidths for growing n, and extrapolates B/n^k in 1/n.
The outcome is numerical evidence, not proof.
"""

import math
from fractions import Fraction
from pathlib import Path

from common import arguments

from deltasum.files.output import write_csv
from deltasum.plots.figure import new_figure, save_figure
from symbolic.bandwidth import Asymptotics, window_bandwidth

Case = tuple[str, int, tuple[int, ...]]

SMALL: list[Case] = [
    ("7/20", 2, (200, 400, 800)),
    ("7/20", 3, (80, 160, 320)),
    ("19/50", 2, (200, 400, 800)),
    ("27/100", 2, (200, 400, 800)),
    ("3/8", 3, (80, 160, 320)),
    ("13/50", 3, (200, 300, 400)),
]
# B is close to a polynomial of degree k in n, so k + 1 sizes remove all lower terms.
LARGE: list[Case] = [
    (beta, k, tuple(step * multiple for multiple in range(2, k + 3)))
    for beta, step in (
        ("7/20", 400),
        ("37/100", 800),
        ("3/8", 400),
        ("13/50", 400),
        ("27/100", 400),
        ("41/200", 600),
        ("21/100", 600),
        ("17/100", 600),
        ("29/200", 600),
    )
    for k in (2, 3, 4)
]


def extrapolated(values: dict[int, Fraction]) -> Fraction:
    """The value at 1/n = 0 of the polynomial in 1/n through these values."""
    terms = (x * math.prod(Fraction(n, n - m) for m in values if m != n) for n, x in values.items())
    return sum(terms, Fraction(0))


def draw(curves: dict[str, dict[int, Fraction]], path: Path) -> None:
    figure = new_figure(8, 5)
    axes = figure.subplots()
    for label, places in curves.items():
        axes.plot([1 / n for n in places], list(map(float, places.values())), "o-", label=label)
    axes.axhspan(0, 1, color="0.9", label="between the proved limits")
    axes.set(xlabel="1/n", ylabel="B/n^k: 0 is the lower constant, 1 the upper", xlim=(0, None))
    axes.set_title("The open case: numerical evidence, not proof")
    axes.legend()
    save_figure(figure, path)


def main() -> None:
    chosen = arguments(__doc__)
    header = ["beta", "q", "k", "n", "bandwidths", "limit", "lower", "upper", "place in gap"]
    print(f"{'β':>7} q k {'largest n':>9} {'limit':>13} {'lower':>13} {'upper':>13}  place in gap")
    rows, curves, places = [], {}, []
    for text, k, sizes in SMALL[:2] if chosen.quick else SMALL + LARGE:
        bounds = Asymptotics(Fraction(text), k)
        exact = [window_bandwidth(n, k, int(bounds.beta * n), numbering=False).upper for n in sizes]
        ratios = {n: Fraction(width, n**k) for n, width in zip(sizes, exact, strict=True)}
        in_gap = {n: (x - bounds.lower) / (bounds.upper - bounds.lower) for n, x in ratios.items()}
        places.append(float(extrapolated(in_gap)))
        values = [float(x) for x in (extrapolated(ratios), bounds.lower, bounds.upper)]
        shown = " ".join(f"{value:13.7e}" for value in values)
        print(f"{text:>7} {bounds.q} {k} {sizes[-1]:9} {shown}  {places[-1]:+.4f}", flush=True)
        lists = (" ".join(map(str, numbers)) for numbers in (sizes, exact))
        rows.append([text, bounds.q, k, *lists, *values, places[-1]])
        if k == 2 and len(curves) < 8:
            curves.setdefault(f"β = {text}, k = 2", in_gap)
    near = sum(abs(place) < 0.05 for place in places)
    print(f"{near} of {len(places)} limits are within 5 % of the gap from the lower constant.")
    print("This is numerical evidence, not proof.")
    write_csv(chosen.output / "bandwidth_open_case.csv", header, rows)
    draw(curves, chosen.output / "bandwidth_open_case.png")


if __name__ == "__main__":
    main()
