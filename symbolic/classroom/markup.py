"""Users' labels inside LaTeX and Markdown, where they must stay text."""

_LATEX_SAFE = frozenset(" .,:;()+-=/'")
_MARKDOWN_SAFE = frozenset(" ,;()'")


def latex_text(text: object) -> str:
    """For use inside \\texttt, whose font has every ASCII sign. Others are shown by code point."""

    def spelled(character: str) -> str:
        if not " " <= character <= "~":
            return f"U+{ord(character):04X}"
        plain = character.isalnum() or character in _LATEX_SAFE
        return character if plain else rf"\symbol{{{ord(character)}}}"

    return "".join(map(spelled, str(text)))


def markdown_text(text: object) -> str:
    """Every sign as a character reference, which neither Markdown nor HTML acts on."""
    return "".join(c if c.isalnum() or c in _MARKDOWN_SAFE else f"&#{ord(c)};" for c in str(text))
