"""What the engines that build a circuit have in common."""

from collections.abc import Callable, Iterator
from typing import Any

from symbolic.algebra.coefficients import Coefficients
from symbolic.engines.piece import Engine, Offer, Piece
from symbolic.engines.plan import Part
from symbolic.engines.resources import Resources


def circuit_engine(
    name: str,
    offers: Callable[[Piece, Resources], Iterator[Offer]],
    evaluation: Callable[[Piece, Part], Any],
    needs: str = Engine.needs,
) -> Engine:
    """`evaluation` says how to build a part's circuit. It may import the kernels."""

    def run(piece: Piece, part: Part, resources: Resources) -> Coefficients:
        from symbolic.engines.circuits.solve import solve

        return solve(evaluation(piece, part), resources.for_part((*piece.identity, piece.form)))

    return Engine(name, offers, run, needs, evaluation)
