"""The chromatic zeros of the 3×3×3 and 4×4×4 cubic lattices (Timme et al., 2009).

The small cube is computed here. The large one is read from cubic_4x4x4.json, the output of

    deltasum chromatic cubic:4x4x4 --check --json
"""

import json
from pathlib import Path

from common import arguments
from flint import fmpz_poly

import deltasum
from deltasum.plots.figure import save_figure
from deltasum.plots.zeros import plot_zeros

if __name__ == "__main__":
    output = arguments(__doc__).output
    recorded = json.loads(Path(__file__).with_name("cubic_4x4x4.json").read_text())
    cubes = {
        "3×3×3": deltasum.chromatic_polynomial(deltasum.family("cubic:3x3x3")),
        "4×4×4": fmpz_poly([int(coefficient) for coefficient in recorded["coefficients"]]),
    }
    for name, polynomial in cubes.items():
        print(f"{name}: {polynomial(3)} 3-colourings, {abs(polynomial(-1))} acyclic orientations")
    zeros = {name: deltasum.polynomial_zeros(polynomial) for name, polynomial in cubes.items()}
    save_figure(plot_zeros(zeros, "Chromatic zeros of the cubic lattice"), output / "cubes.png")
