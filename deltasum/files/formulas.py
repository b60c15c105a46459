"""Formulas such as ``k/2 + 2`` or ``sqrt(2)``. The text is parsed, and never run."""

import ast
import math
import operator
import re
from typing import Any, NamedTuple

import sympy

from deltasum.files.numbers import is_number, parse_fraction
from deltasum.files.text import quoted
from graphs.errors import InputError
from symbolic.scalars import Scalar, to_expression, to_scalar

MAX_LENGTH = 5000
MAX_DEGREE = 200
MAX_TERMS = 1000

_SUMS = {ast.Add: operator.add, ast.Sub: operator.sub}
_PRODUCTS = {ast.Mult: operator.mul, ast.Div: operator.truediv}
_UNWRITTEN_TIMES = re.compile(r"(?<![\w.])([0-9]+\.?[0-9]*)(?![eE][+-]?[0-9])\s*(?=[A-Za-z(])")


class _Part(NamedTuple):
    """A value, with bounds on what it would be if multiplied out."""

    value: Any
    degree: int = 1
    terms: int = 1


def parse_formula(text: str, decimal_comma: bool = False) -> Scalar:
    """Numbers and names with ``+ - * / ^`` and ``sqrt``. Every name is a positive symbol.

    >>> parse_formula("2k^2 + 0.5")
    2*k**2 + 1/2
    """
    if is_number(text) or not text:
        return parse_fraction(text, decimal_comma)
    if len(text) > MAX_LENGTH:
        raise InputError(f"{quoted(text)} has more than {MAX_LENGTH} characters")
    source = _UNWRITTEN_TIMES.sub(r"\1*", text.replace("^", "**").replace("−", "-").strip())
    try:
        value = _read(ast.parse(source, mode="eval").body, source).value
    except OverflowError:
        raise InputError(f"{quoted(text)} has too high a degree, or too many terms") from None
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f"{quoted(text)} is not a formula of + - * / ^ and sqrt") from None
    return to_scalar(value, quoted(text))


def _read(node: ast.expr, source: str) -> _Part:
    match node:
        case ast.Constant():
            return _Part(to_expression(parse_fraction(ast.get_source_segment(source, node) or "")))
        case ast.Name(id=name) if name.lower() not in ("nan", "inf", "na"):
            return _Part(sympy.Symbol(name, positive=True))
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            part = _read(operand, source)
            return part._replace(value=-part.value) if isinstance(sign, ast.USub) else part
        case ast.Call(func=ast.Name(id="sqrt"), args=[argument], keywords=[]):
            return _power(_read(argument, source), sympy.S.Half)
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            return _power(_read(left, source), _read(right, source).value)
        case ast.BinOp(left=left, op=sign, right=right):
            a, b = _read(left, source), _read(right, source)
            if add := _SUMS.get(type(sign)):
                return _bounded(add(a.value, b.value), max(a.degree, b.degree), a.terms + b.terms)
            if times := _PRODUCTS.get(type(sign)):
                return _bounded(times(a.value, b.value), a.degree + b.degree, a.terms * b.terms)
    raise SyntaxError


def _power(base: _Part, exponent: Any) -> _Part:
    if not exponent.is_Rational:
        raise SyntaxError
    whole = max(1, -(-abs(exponent.p) // exponent.q))
    if max(base.degree * whole, exponent.q) > MAX_DEGREE:
        raise OverflowError
    terms = math.comb(base.terms + whole - 1, whole)
    return _bounded(base.value**exponent, base.degree * whole, terms)


def _bounded(value: Any, degree: int, terms: int) -> _Part:
    if degree > MAX_DEGREE or terms > MAX_TERMS:
        raise OverflowError
    return _Part(value, degree, terms)
