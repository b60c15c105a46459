"""A class exercise: watch the Ising transition form in finite square lattices.

As the lattice grows, the peak of the specific heat and the Fisher zero nearest the real axis both
approach the critical point of the infinite lattice, v = √2, where T = J/ln(1 + √2).
"""

import math

import numpy as np
from common import arguments

import deltasum
import numeric
import symbolic
from deltasum.plots.figure import save_figure
from deltasum.plots.zeros import plot_zeros

if __name__ == "__main__":
    chosen = arguments(__doc__)
    temperatures, zeros = np.linspace(0.5, 2, 601), {}
    print(f"infinite lattice: T = {1 / math.log(1 + math.sqrt(2)):.3f}, v = {math.sqrt(2):.3f}")
    for side in (3, 4) if chosen.quick else (4, 7, 10):
        name, lattice = f"{side}×{side}", deltasum.family(f"square:{side}x{side}")
        curves = numeric.potts_thermodynamics(symbolic.density_of_states(lattice, 2), temperatures)
        zeros[name] = deltasum.polynomial_zeros(deltasum.potts_partition_function(lattice, q=2), 15)
        nearest = min((complex(z.value) for z in zeros[name]), key=lambda v: abs(v - math.sqrt(2)))
        peak = temperatures[np.argmax(curves.specific_heat)]
        print(f"{name}: the specific heat peaks at T = {peak:.3f}; nearest zero v = {nearest:.3f}")
    figure = plot_zeros(zeros, "Fisher zeros of the Ising model", "v")
    save_figure(figure, chosen.output / "fisher_zeros.png")
