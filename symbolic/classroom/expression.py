"""Sums of products of Kronecker deltas, to multiply and sum out by hand."""

import itertools
import re
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mpoly_ctx

from graphs.runtime.errors import InputError
from symbolic.algebra.display import format_polynomial, to_sympy
from symbolic.algebra.exact import Rational, to_fraction
from symbolic.engines.network import Rules
from symbolic.engines.terms import ONE, DeltaSum, Term, collect, multiply_edge, sum_out
from symbolic.polynomials import NAMES
from symbolic.polynomials.core.definition import definition_of

_VARIABLES = (variable for name in NAMES for variable in definition_of(name).variables)
RING = fmpq_mpoly_ctx.get(tuple(dict.fromkeys(("q", "v", "p", *_VARIABLES))), "deglex")
Index = int | str


class DeltaExpression:
    """Deltas with coefficients in q, v and p. Build one from `kronecker_delta` and `symbol`.

    >>> d = kronecker_delta
    >>> print(((1 - d(1, 2)) * (1 - d(1, 3))).sum_out(1))
    q - 2 + δ(2,3)
    """

    def __init__(self, table: DeltaSum) -> None:
        self._table = {term: RING.constant(1) * c for term, c in table.items() if c != 0}

    @classmethod
    def symbol(cls, name: str) -> "DeltaExpression":
        """A variable of one of the polynomials, such as q, v or p."""
        if name not in RING.names():
            raise InputError(f"the variables are {', '.join(RING.names())}, not {name!r}")
        return cls({ONE: RING.gen(RING.names().index(name))})

    def sum_out(self, index: Index, *, alone: "Operand | None" = None) -> "DeltaExpression":
        """Σ over one spin. Σ 1 gives q, or `alone`: reliability has 0 there."""
        weight = _expression(self.symbol("q") if alone is None else alone)._constant()
        return DeltaExpression(sum_out(self._table, _checked(index), Rules(weight, ())))

    def to_sympy(self) -> Any:
        """With spin i as the symbol sigma_i, and each delta a product of KroneckerDelta."""
        import sympy

        total = sympy.Integer(0)
        for term, coefficient in self._table.items():
            spins = ([sympy.Symbol(f"sigma_{i}") for i in block] for block in _sorted(term))
            deltas = [sympy.KroneckerDelta(*pair) for s in spins for pair in itertools.pairwise(s)]
            total += to_sympy(coefficient) * sympy.Mul(*deltas)
        return total

    def __len__(self) -> int:
        return len(self._table)

    def __add__(self, other: "Operand") -> "DeltaExpression":
        table = dict(self._table)
        for term, coefficient in _expression(other)._table.items():
            collect(table, term, coefficient)
        return DeltaExpression(table)

    def __mul__(self, other: "Operand") -> "DeltaExpression":
        table: DeltaSum = {}
        for term, coefficient in _expression(other)._table.items():
            partial = self._table
            for i, j in (pair for block in term for pair in itertools.pairwise(block)):
                partial = multiply_edge(partial, i, j, (0, 1))
            for merged, value in partial.items():
                collect(table, merged, value * coefficient)
        return DeltaExpression(table)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "DeltaExpression":
        return self * -1

    def __sub__(self, other: "Operand") -> "DeltaExpression":
        return self + -_expression(other)

    def __rsub__(self, other: "Operand") -> "DeltaExpression":
        return -self + other

    def __pow__(self, exponent: int) -> "DeltaExpression":
        if not isinstance(exponent, int) or exponent < 0:
            raise InputError(f"an exponent is a whole number from 0 on, not {exponent!r}")
        if exponent == 0:
            return _expression(1)
        half = self ** (exponent // 2)
        return half * half * (self if exponent % 2 else 1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Operand) and not self - other

    def __repr__(self) -> str:
        return self._written(latex=False)

    def latex(self) -> str:
        """The expression in LaTeX's mathematics."""
        return self._written(latex=True)

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def _constant(self) -> Any:
        if self._table.keys() - {ONE}:
            raise InputError("expected an expression with no delta in it")
        return self._table.get(ONE, 0)

    def _written(self, latex: bool) -> str:
        words = []
        for term in sorted(self._table, key=lambda term: [_key(b) for b in _sorted(term)]):
            coefficient = format_polynomial(self._table[term], factored=True, latex=latex)
            coefficient = coefficient.replace("*", "")
            if term == ONE and re.fullmatch(r"\([^()]*\)", coefficient):
                coefficient = coefficient[1:-1]
            if term != ONE and coefficient in ("1", "-1"):
                coefficient = coefficient[:-1]
            sign = "-" if coefficient.startswith("-") else "+"
            deltas = "".join(_delta(block, latex) for block in _sorted(term))
            words += [sign, coefficient.removeprefix("-") + deltas]
        return (words[0].strip("+") + " ".join(words[1:])) if words else "0"


Operand: TypeAlias = DeltaExpression | Rational


def kronecker_delta(*indices: Index) -> DeltaExpression:
    """δ(i, j, …): 1 if the spins with these indices are all equal, and otherwise 0."""
    block = frozenset(map(_checked, indices))
    return DeltaExpression({frozenset([block]) if len(block) > 1 else ONE: 1})


def _checked(index: Any) -> Any:
    if not isinstance(index, int | str) or not re.fullmatch(r"[0-9A-Za-z]{1,20}", str(index)):
        raise InputError(f"an index is a whole number from 0 on, or letters, not {index!r}")
    return int(index) if str(index).isdigit() else index


def _expression(operand: Operand) -> DeltaExpression:
    if isinstance(operand, DeltaExpression):
        return operand
    return DeltaExpression({ONE: fmpq(*to_fraction(operand, "a coefficient").as_integer_ratio())})


def _key(block: list[Index]) -> tuple[Any, ...]:
    return len(block), [(isinstance(index, str), index) for index in block]


def _sorted(term: Term) -> list[list[Index]]:
    blocks: list[list[Index]] = [sorted(block, key=lambda i: _key([i])) for block in term]
    return sorted(blocks, key=lambda block: _key(block[:1]))


def _delta(block: list[Index], latex: bool) -> str:
    inside = ",".join(map(str, block))
    return rf" \delta_{{{inside}}}" if latex else f"δ({inside})"
