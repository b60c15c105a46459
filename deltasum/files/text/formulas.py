"""Formulas such as ``k/2 + 2`` or ``sqrt(2)``, as sympy expressions."""

import math
import re
from typing import Any

import sympy

from deltasum.files.text.encodings import quoted
from deltasum.files.text.grammar import Grammar, plain_operators
from deltasum.files.text.numbers import is_number, parse_fraction
from graphs.runtime.errors import InputError, TooLargeError
from symbolic.algebra.scalars import Scalar, to_expression, to_scalar

MAX_LENGTH = 20_000
MAX_DEGREE = 200
MAX_TERMS = 1000
MAX_BITS = 4096  # of a number that a power makes, or takes the root of
MAX_HEIGHT = 24  # of the expression's tree, through which sympy recurses

_MISSING_VALUES = ("nan", "inf", "na", "null", "none")
_FUNCTIONS = {"sqrt": lambda x: x**sympy.S.Half, "abs": abs}


def parse_formula(text: str, decimal_comma: bool = False) -> Scalar:
    """Numbers and names with ``+ - * / ^``, ``sqrt`` and ``abs``. Each name is a positive symbol.

    >>> parse_formula("2k² + 0.5")
    2*k**2 + 1/2
    """
    if is_number(text) or not text:
        return parse_fraction(text, decimal_comma)
    if len(text) > MAX_LENGTH:
        raise InputError(f"{quoted(text)} has more than {MAX_LENGTH:,} characters")
    plain = re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text) if decimal_comma else text
    parser = _Parser(plain_operators(plain), quoted(text))
    try:
        return to_scalar(_bounded(parser.value()), quoted(text))
    except OverflowError:
        raise TooLargeError(f"{quoted(text)} is too large or too deep to multiply out") from None


class _Parser(Grammar):
    TOKEN = re.compile(
        r"\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[^\W\d_]\w*|[-+*/^(){}\[\]])"
    )
    KIND = "a formula"

    def leaf(self, depth: int) -> Any:
        if self.token[0] in ".0123456789":
            return to_expression(parse_fraction(self.advance()))
        if self.token.lower() in _MISSING_VALUES:
            raise self.error("a value is missing")
        name = self.advance()
        if function := _FUNCTIONS.get(name.lower()):
            self.expect("(")
            argument = _bounded(self.sum(depth))
            self.expect(")")
            return function(_affordable(argument, 1))
        if self.token == "(" and len(name) > 1:
            raise self.error(f"the functions are sqrt and abs; for a product, write {name}*(")
        return sympy.pi if name in ("pi", "π") else sympy.Symbol(name, positive=True)

    def times(self, a: Any, b: Any) -> Any:
        return _bounded(a * b)

    def over(self, a: Any, b: Any) -> Any:
        if b == 0:
            raise self.error("a division by zero")
        return _bounded(a / b)

    def power(self, base: Any, exponent: Any) -> Any:
        if not exponent.is_Rational:
            raise self.error("an exponent is a whole number or a ratio")
        if max(abs(exponent.p), exponent.q) > MAX_DEGREE:
            raise OverflowError
        return _bounded(_affordable(base, math.ceil(abs(exponent))) ** exponent)


def _affordable(base: Any, times: int) -> Any:
    bits = ((x.p * x.q).bit_length() for x in base.atoms(sympy.Rational))
    if times * max(bits, default=0) > MAX_BITS:
        raise OverflowError
    return base


def _bounded(value: Any) -> Any:
    _extent(value, MAX_HEIGHT)
    return value


def _extent(value: Any, height: int) -> tuple[int, int]:
    """Bounds on the degree and the terms of the value, if it were multiplied out."""
    if value.is_Atom:
        return int(not value.is_Number), 1
    if not height:
        raise OverflowError
    degrees, terms = zip(*(_extent(part, height - 1) for part in value.args), strict=True)
    if value.is_Add:
        degree, count = max(degrees), sum(terms)
    elif value.is_Pow:
        whole = math.ceil(abs(value.exp))
        degree, count = degrees[0] * whole, math.comb(terms[0] + whole - 1, whole)
    else:
        degree, count = sum(degrees), math.prod(terms)
    if degree > MAX_DEGREE or count > MAX_TERMS:
        raise OverflowError
    return degree, count
