"""The grammar of arithmetic that all formulas share. Nothing in the text is ever run."""

import re
from abc import ABC, abstractmethod
from typing import Any, ClassVar

from deltasum.files.text.encodings import quoted
from graphs.runtime.errors import InputError, TooLargeError

MAX_NESTING = 150

CLOSING = {"(": ")", "[": "]", "{": "}"}

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_RESPELLED = (
    (r"[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda digits: "^" + digits[0].translate(_SUPERSCRIPTS)),
    (r"\\cdot|\\times|[·×⋅]", "*"),
    (r"[−–]", "-"),
    (r"\*\*", "^"),
)


def plain_operators(text: str) -> str:
    """Each operator in its one ASCII spelling.

    >>> plain_operators("2·k² − k**3")
    '2*k^2 - k^3'
    """
    for pattern, replacement in _RESPELLED:
        text = re.sub(pattern, replacement, text)
    return text


class Grammar(ABC):
    """Sums, products with or without a sign, powers and brackets. A subclass gives the values."""

    TOKEN: ClassVar[re.Pattern[str]]
    """Blanks, and then one token in a group."""
    KIND: ClassVar[str]
    """What the text should be, as in "a polynomial"."""

    def __init__(self, text: str, name: str, start: int = 0) -> None:
        self._text, self._name, self._next, self._at = text.rstrip(), name, start, start
        self.token = ""
        self.advance()

    @abstractmethod
    def leaf(self, depth: int) -> Any:
        """Read the number, variable or call that begins at `token`."""

    @abstractmethod
    def times(self, a: Any, b: Any) -> Any:
        """a·b."""

    @abstractmethod
    def over(self, a: Any, b: Any) -> Any:
        """a/b."""

    @abstractmethod
    def power(self, base: Any, exponent: Any) -> Any:
        """base^exponent."""

    def value(self) -> Any:
        """The value of the whole text."""
        value = self.sum(0)
        self.expect("")
        return value

    def advance(self) -> str:
        """Move on to the next token, and return the one before."""
        taken, match = self.token, self.TOKEN.match(self._text, self._next)
        if match:
            self._at, self._next = match.start(match.lastindex or 0), match.end()
            self.token = match[0].strip()
        elif self._next < len(self._text):
            self._at = len(self._text) - len(self._text[self._next :].lstrip())
            raise self.error(f"{quoted(self._text[self._at])} cannot be in {self.KIND}")
        else:
            self._at, self.token = self._next, ""
        return taken

    def error(self, cause: str) -> InputError:
        """An error that names the place of `token`."""
        near = quoted(self._text[self._at : self._at + 20]) if self._text[self._at :] else "its end"
        return InputError(f"{self._name}, at {near} (character {self._at + 1}): {cause}")

    def expect(self, token: str) -> None:
        """Pass over this token; the empty one is the end."""
        if self.token != token:
            raise self.error(f"expected {token or 'an operator, or the end'}")
        self.advance()

    def sum(self, depth: int) -> Any:
        """Read as many terms as follow."""
        terms = [self._product(depth)]
        while self.token in ("+", "-"):
            terms.append(self._product(depth))
        while len(terms) > 1:  # in pairs, or a long sum would take quadratic time
            terms = [sum(terms[k : k + 2]) for k in range(0, len(terms), 2)]
        return terms[0]

    def _product(self, depth: int) -> Any:
        value = self._signed(depth)
        while self.token in ("*", "/", *CLOSING) or self.token[:1].isalpha():
            dividing = self.token in ("*", "/") and self.advance() == "/"
            value = (self.over if dividing else self.times)(value, self._signed(depth))
        return value

    def _signed(self, depth: int) -> Any:
        if depth > MAX_NESTING:
            raise TooLargeError(f"{self._name} is nested more than {MAX_NESTING} deep")
        sign = 1
        while self.token in ("+", "-"):
            sign *= -1 if self.advance() == "-" else 1
        base = self._atom(depth + 1)
        if self.token == "^":
            self.advance()
            base = self.power(base, self._signed(depth + 1))
        return sign * base

    def _atom(self, depth: int) -> Any:
        if self.token in CLOSING:
            closing = CLOSING[self.advance()]
            value = self.sum(depth)
            self.expect(closing)
            return value
        if not self.token[:1].isalnum() and not self.token.startswith("."):
            raise self.error("expected a number, a variable or a bracket")
        return self.leaf(depth)
