"""The zeros of long strips on their limiting curves (Van Bussel's thesis, 2010)."""

from common import arguments

import deltasum
from deltasum.plots.figure import save_figure
from deltasum.plots.strips import plot_strip
from deltasum.plots.zeros import plot_zeros
from numeric.strips import limiting_curve
from symbolic.strips import lattice_strip, strip_polynomial


def zeros_of(name, lengths):
    strip = lattice_strip(name)
    return {
        f"{n} layers": deltasum.polynomial_zeros(strip_polynomial(strip, n), 8) for n in lengths
    }


if __name__ == "__main__":
    options = arguments(__doc__)
    with_curves = {"square:4": [18]} | ({} if options.quick else {"cubic:2x3": [20]})
    for name, lengths in with_curves.items():
        curve = limiting_curve(lattice_strip(name))
        print(f"{name}: the curve crosses the real axis at {curve.real_crossing:.6f}")
        figure = plot_strip(curve, f"Chromatic zeros of {name}", zeros_of(name, lengths))
        save_figure(figure, options.output / f"{name.replace(':', '-')}.png")

    slices = (
        {"slice:2x2": [4, 8]} if options.quick else {"slice:2x4": [12, 48], "bcc:2x2": [20, 40]}
    )
    for name, lengths in slices.items():
        figure = plot_zeros(zeros_of(name, lengths), f"Chromatic zeros of {name}")
        save_figure(figure, options.output / f"{name.replace(':', '-')}.png")
