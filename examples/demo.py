"""A first look: a square lattice's chromatic polynomial, and a picture of its zeros."""

from common import arguments

import deltasum
from deltasum.plots.figure import save_figure
from deltasum.plots.zeros import plot_zeros

if __name__ == "__main__":
    chosen = arguments(__doc__)
    side = 3 if chosen.quick else 10
    name, picture = f"{side}x{side} square lattice", chosen.output / "zeros.png"
    graph = deltasum.family(f"square:{side}x{side}")
    print(f"The {name} has {len(graph)} vertices and {len(graph.edges)} edges.", flush=True)

    polynomial = deltasum.chromatic_polynomial(graph)
    digits = max(len(str(abs(coefficient))) for coefficient in polynomial.coeffs())
    print(f"Its chromatic polynomial has degree {polynomial.degree()},", end=" ")
    print(f"and coefficients of up to {digits} digits.")
    print(f"It can be coloured with three colours in {int(polynomial(3)):,} ways.")

    zeros = deltasum.polynomial_zeros(polynomial, 12)
    real = [float(zero.value.real) for zero in zeros if not zero.value.imag]
    print(
        f"Of its {len(zeros)} zeros, {len(real)} are real; the largest of those is {max(real):.6f}."
    )
    save_figure(plot_zeros({name: zeros}, f"Chromatic zeros of the {name}"), picture)
    print(f"All of them are drawn in {picture}.")
