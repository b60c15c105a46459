import json
from pathlib import Path

import pytest
from flint import fmpz_poly

import graphs
import symbolic
from graphs.adjacency import simple_adjacency
from symbolic.polynomials.core.checks import check_chromatic


def test_the_recorded_cube_has_the_known_values():
    record = json.loads((Path(__file__).parents[2] / "examples/cubic_4x4x4.json").read_text())
    polynomial = fmpz_poly([int(coefficient) for coefficient in record["coefficients"]])
    check_chromatic(polynomial, simple_adjacency(graphs.family(record["graph"])))
    assert [polynomial(q) for q in (1, 2, 3)] == [0, 2, 1483276291692]
    assert int(polynomial(-1)) == pytest.approx(1.436657807e37, rel=1e-9)


@pytest.mark.parametrize("periodic", ["x", "xy"])
def test_the_periodic_cubes_agree_with_counted_colourings(periodic):
    path = Path(__file__).parents[2] / f"examples/cubic_4x4x4_periodic_{periodic}.json"
    polynomial = fmpz_poly([int(c) for c in json.loads(path.read_text())["coefficients"]])
    cube = graphs.family("cubic:4x4x4", periodic=periodic)
    check_chromatic(polynomial, simple_adjacency(cube))
    for q in (2, 3, 4):
        assert polynomial(q) == symbolic.chromatic_value(cube, q, engine="spins")
