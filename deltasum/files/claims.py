"""A polynomial as people write or paste it. Nothing in the text is ever run."""

import json
import math
import re
from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from deltasum.files.text import quoted
from graphs.errors import InputError, TooLargeError

MAX_DEGREE = 100_000
MAX_NESTING = 150
MAX_BITS = 2**30  # of all the coefficients of any product or power
_MAX_WORK = 2**36  # pairs of terms times their bits, over the whole claim

RING = fmpq_mpoly_ctx.get(("first", "second"), "lex")

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_RESPELLED = (
    (r"\\\s*\n\s*(?:>\s*)?", ""),  # a line that Mathematica or Maple continued
    (r"[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda digits: "^" + digits[0].translate(_SUPERSCRIPTS)),
    (r"\\?lambda|\\\[Lambda\]", "λ"),
    (r"\\left|\\right|\\[,;! ]|\$|[&;.]\s*$", " "),
    (r"\\cdot|\\times|[·×⋅]", "*"),
    (r"[−–]", "-"),
    (r"\*\*", "^"),
    (r"#1?", "t"),  # the argument of a pure function
    (r"(\w)\^\{\\underline\{([0-9]+)\}\}", r"ff(\1,\2)"),
    (r"FactorialPower|FallingFactorial|falling_factorial", "ff"),
)
_TOKEN = re.compile(r"\s*(?:([0-9]+(?:\.[0-9]+)?)|(ff(?=[(\[])|[^\W\d_]|[-+*/^(){}\[\],]))")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


@dataclass(frozen=True)
class Claim:
    """A polynomial in `RING`, whose variables were written as `letters`, in that order.

    `name` is the polynomial that a JSON record says it is.
    """

    polynomial: fmpq_mpoly
    letters: tuple[str, ...]
    name: str | None = None

    def terms(self, variables: tuple[str, ...]) -> dict[tuple[int, ...], fmpq]:
        """The coefficients by exponents of `variables`. A single variable may have any letter."""
        letters = variables if len(variables) == len(self.letters) == 1 else self.letters
        if not set(letters) <= set(variables):
            found, wanted = (", ".join(names) or "none" for names in (letters, variables))
            raise InputError(f"the claim's variables are {found}, and the polynomial's {wanted}")
        return {
            tuple(int(ks[letters.index(v)]) if v in letters else 0 for v in variables): c
            for ks, c in self.polynomial.terms()
        }


def parse_claim(text: str) -> Claim:
    """Read a formula (plain, factored, LaTeX, Sage, Mathematica), or deltasum's JSON.

    >>> parse_claim("P(G, t) = t(t − 1)²").terms(("q",))
    {(3,): 1, (2,): -2, (1,): 1}
    """
    if re.match(r'\s*(?:\{\s*"|\[\s*(?:"|-?[0-9]+\s*,))', text):
        return _from_json(text)
    for pattern, replacement in _RESPELLED:
        text = re.sub(pattern, replacement, text)
    label = re.match(r"\s*(?:sage:|[^=+^*-]{1,40}:?=)", text)
    parser = _Parser(text, label.end() if label else 0)
    polynomial = parser.sum(0)
    parser.expect("")
    return Claim(polynomial, tuple(parser.letters))


def _from_json(text: str) -> Claim:
    try:
        record = json.loads(text, parse_int=str, parse_float=str)
        record = {"coefficients": record} if isinstance(record, list) else record
        if "coefficients" in record:
            terms = {(k, 0): _number(c) for k, c in enumerate(list.copy(record["coefficients"]))}
            letters = tuple(record.get("variables", "q"))[:1]
        else:
            terms = {(int(i), int(j)): _number(c) for i, j, c in record["terms"]}
            letters = tuple(record.get("variables", "xy"))[:2]
        if not all(0 <= k <= MAX_DEGREE for ks in terms for k in ks):
            raise ValueError(f"an exponent is not from 0 to {MAX_DEGREE}")
        if len(letters) <= any(j for _, j in terms) or not all(isinstance(x, str) for x in letters):
            raise ValueError("its variables do not fit its terms")
        name = record.get("polynomial")
        return Claim(RING.from_dict(terms), letters, name if isinstance(name, str) else None)
    except (ValueError, KeyError, TypeError, ZeroDivisionError, RecursionError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else error
        raise InputError(f"the claim is not deltasum's JSON: {cause}") from None


def _number(text: str) -> fmpq:
    match = re.fullmatch(r"(-?[0-9]+)(?:\.([0-9]+)|/([0-9]+))?", text)
    if not match:
        raise ValueError(f"{quoted(text)} is not a number")
    decimals = match[2] or ""
    return fmpq(fmpz(match[1] + decimals), fmpz(match[3] or 1) * fmpz(10) ** len(decimals))


class _Parser:
    def __init__(self, text: str, start: int) -> None:
        self._text, self._next, self._at = text.rstrip(), start, start
        self.letters: list[str] = []
        self._token, self._work = "", 0.0
        self._advance()

    def _advance(self) -> str:
        taken, match = self._token, _TOKEN.match(self._text, self._next)
        if match:
            self._at, self._next, self._token = (
                match.start(match.lastindex or 0),
                match.end(),
                match[0].strip(),
            )
        elif self._next < len(self._text):
            self._at = len(self._text) - len(self._text[self._next :].lstrip())
            raise self._error(f"{quoted(self._text[self._at])} cannot be in a polynomial")
        else:
            self._at, self._token = self._next, ""
        return taken

    def _error(self, cause: str) -> InputError:
        near = quoted(self._text[self._at : self._at + 20]) if self._text[self._at :] else "its end"
        return InputError(f"the claim, at {near} (character {self._at + 1}): {cause}")

    def expect(self, token: str) -> None:
        if self._token != token:
            raise self._error(f"expected {token or 'an operator, or the end'}")
        self._advance()

    def sum(self, depth: int) -> Any:
        terms = [self._product(depth)]
        while self._token in ("+", "-"):
            terms.append(self._product(depth))
        while len(terms) > 1:  # in pairs, or a long claim would take quadratic time
            terms = [sum(terms[k : k + 2]) for k in range(0, len(terms), 2)]
        return terms[0]

    def _product(self, depth: int) -> Any:
        value = self._signed(depth)
        while self._token in ("*", "/", "ff", *_CLOSING) or self._token.isalpha():
            dividing = self._token in ("*", "/") and self._advance() == "/"
            factor = self._signed(depth)
            if dividing and (factor == 0 or not factor.is_constant()):
                raise self._error("only a number other than 0 can divide")
            value = value / factor if dividing else self._times(value, factor)
        return value

    def _signed(self, depth: int) -> Any:
        if depth > MAX_NESTING:
            raise TooLargeError(f"the claim is nested more than {MAX_NESTING} deep")
        sign = 1
        while self._token in ("+", "-"):
            sign *= -1 if self._advance() == "-" else 1
        base = self._atom(depth + 1)
        if self._token == "^":
            self._advance()
            base = self._power(base, self._whole(self._signed(depth + 1)))
        return sign * base

    def _atom(self, depth: int) -> Any:
        token = self._token
        if token[:1].isascii() and token[:1].isdigit():
            return RING.constant(_number(self._advance()))
        if token == "ff":
            self._advance()
            closing, base = _CLOSING[self._advance()], self.sum(depth)
            self.expect(",")
            length, value = self._whole(self.sum(depth)), RING.constant(1)
            self.expect(closing)
            self._afford(
                length * (base.total_degree() + 1), length * math.log2(length + 2), length**2 / 2
            )
            return math.prod((base - k for k in range(length)), start=value)
        if token in _CLOSING:
            self._advance()
            value = self.sum(depth)
            self.expect(_CLOSING[token])
            return value
        if not token.isalpha():
            raise self._error("expected a number, a variable or a bracket")
        letter = token.lower()
        if letter not in self.letters:
            if len(self.letters) == 2:
                raise self._error("a third variable; names and functions are not read")
            self.letters.append(letter)
        self._advance()
        return RING.gen(self.letters.index(letter))

    def _whole(self, value: Any) -> int:
        number = value[0, 0]
        if not value.is_constant() or number.q != 1 or number < 0:
            raise self._error("an exponent is a whole number from 0 on")
        if number > MAX_DEGREE:
            raise TooLargeError(f"the claim has an exponent above {MAX_DEGREE}")
        return int(number)

    def _times(self, a: Any, b: Any) -> Any:
        degrees = [max(int(i + j), 0) for i, j in zip(a.degrees(), b.degrees(), strict=True)]
        terms = min(len(a) * len(b), math.prod(k + 1 for k in degrees))
        self._afford(terms, _bits(a) + _bits(b), terms, max(degrees))
        return a * b

    def _power(self, base: Any, exponent: int) -> Any:
        degrees = [max(int(k), 0) * exponent for k in base.degrees()]
        terms = math.prod(k + 1 for k in degrees) if len(base) > 1 else 1
        terms = min(terms, exponent + 1) if len(base) == 2 else terms
        self._afford(terms, _bits(base) * exponent, terms * len(base), max(degrees))
        return base**exponent

    def _afford(self, terms: Any, bits: float, pairs: float, degree: int = 0) -> None:
        self._work += pairs * (bits + 1000)
        if int(terms) * (bits + 64) > MAX_BITS or self._work > _MAX_WORK or degree > MAX_DEGREE:
            raise TooLargeError("the claim is too large to expand")


def _bits(polynomial: fmpq_mpoly) -> float:
    """Bounds the growth of the coefficients under multiplication."""
    heights = (math.log2(abs(int(c.p)) * int(c.q)) for c in polynomial.coeffs())
    return max(heights, default=0) + math.log2(max(len(polynomial), 1))
