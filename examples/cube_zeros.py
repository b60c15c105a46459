"""The chromatic zeros of the 3×3×3 and 4×4×4 cubic lattices (Timme et al., 2009).

The small cube is computed here. The large ones are read from JSON files, the output of

    deltasum chromatic cubic:4x4x4 --check --json

as it stands, with --periodic x, and with --periodic x,y.
"""

import json
from pathlib import Path

from common import arguments
from flint import fmpz_poly

import deltasum
from deltasum.plots.figure import save_figure
from deltasum.plots.zeros import plot_zeros


def recorded(suffix: str) -> fmpz_poly:
    record = json.loads(Path(__file__).with_name(f"cubic_4x4x4{suffix}.json").read_text())
    return fmpz_poly([int(coefficient) for coefficient in record["coefficients"]])


if __name__ == "__main__":
    output = arguments(__doc__).output
    cubes = {
        "3×3×3": deltasum.chromatic_polynomial(deltasum.family("cubic:3x3x3")),
        "4×4×4": recorded(""),
        "periodic x": recorded("_periodic_x"),
        "periodic x,y": recorded("_periodic_xy"),
    }
    for name, polynomial in cubes.items():
        print(f"{name}: {polynomial(3)} 3-colourings, {abs(polynomial(-1))} acyclic orientations")
    zeros = [(name, deltasum.polynomial_zeros(polynomial)) for name, polynomial in cubes.items()]
    save_figure(
        plot_zeros(dict(zeros[:2]), "Chromatic zeros of the cubic lattice"), output / "cubes.png"
    )
    save_figure(
        plot_zeros(dict(zeros[1:]), "Chromatic zeros of the 4×4×4 cube"),
        output / "cubic_4x4x4_zeros.png",
    )
