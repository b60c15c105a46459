"""Programs written against a release keep working. Each stored format has its fixture beside the
tests of its reader."""

import numpy as np
import pytest

from tests.product import surface

RELEASED = surface.released()


def test_released_names_accept_the_released_calls():
    broken = [
        name
        for name, parameters in RELEASED["names"].items()
        if not isinstance(thing := surface.look_up(name), np.ufunc)  # its signature is NumPy's
        and not surface.still_callable(parameters, surface.spelled_parameters(thing))
    ]
    assert not broken


def test_released_commands_keep_their_flags():
    current = surface.flags()
    for command, flags in RELEASED["flags"].items():
        assert set(flags) <= set(current[command]), command


@pytest.mark.parametrize("session", surface.SESSIONS)
def test_released_json_keeps_its_keys(session):
    for line, keys in surface.json_keys(surface.SESSIONS[session]).items():
        assert set(RELEASED["keys"].get(line, ())) <= set(keys), line


@pytest.mark.parametrize(
    ("current", "holds"),
    [
        ("graph q= *seed=", True),
        ("graph q= v= *seed= *workers=", True),
        ("graph q= **=", True),
        ("q= graph *seed=", False),
        ("graph q *seed=", False),
        ("graph q=", False),
        ("graph q= *seed= *memory", False),
    ],
)
def test_the_guard_tells_an_extension_from_a_break(current, holds):
    assert surface.still_callable(["graph", "q=", "*seed="], current.split()) is holds
