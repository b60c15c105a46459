"""The weight of every kind of move, in every lane."""

from collections.abc import Callable, Mapping

import numpy as np

from symbolic.delta.network import Element, Rules
from symbolic.frontier.moves import Moves
from symbolic.frontier.residues import Doubles
from symbolic.frontier.steps import Signature


def weight_table(
    signatures: Mapping[Signature, tuple[int, Moves]],
    rules: Rules,
    lanes_of: Callable[[Element], Doubles],
) -> Doubles:
    """A row for each kind of each signature in turn: a sum of at most eight monomials."""
    outcomes = (1, rules.attached, rules.alone, rules.stranded)
    tables = [np.empty((0, len(lanes_of(1))))]
    for signature, (_, moves) in signatures.items():
        products: list[Element] = [1]
        for factor in signature.factors:
            products = [earlier * part for part in rules.factors[factor] for earlier in products]
        monomials = [lanes_of(products[edges] * outcomes[how]) for edges, how in moves.monomials]
        # einsum rather than @, whose BLAS threads would spin beside the sweeps.
        tables.append(np.einsum("km,ml->kl", moves.incidence, np.array(monomials)))
    return np.concatenate(tables)
