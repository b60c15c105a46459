import pytest

from deltasum.files.text.claims import parse_claim
from graphs import InputError


@pytest.mark.parametrize(
    "text",
    [
        r"{\displaystyle P(K_{3},t)=t(t-1)(t-2).}",
        "\\begin{align*}\nP(G, q) &= q^{3} - 3 q^{2} \\\\\n&\\quad + 2 q.\n\\end{align*}",
        "\\begin{align}\\chi_G(\\lambda) ={}& \\lambda^3 \\nonumber\\\\[2pt] &-3\\lambda^2"
        "+2\\lambda\\label{eq:1}\\end{align}",
        r"\[ P(x) = x \bigl(x-1\bigr)\left(x - \frac{4}{2}\right), \]",
        "P(t) &= t(t-1)(t-2) \\\\ &= t^3-3t^2+2t % checked",
        r"\[Lambda]^3 - 3 \[Lambda]^2 + 2 \[Lambda]",
        r"6\binom{q}{3}",
        "Poly(x**3 - 3*x**2 + 2*x, x, domain='ZZ')",
        "#1^3 - 3 #1^2 + \\\n 2 #1 &",
    ],
)
def test_formulas_from_papers(text):
    assert parse_claim(text).terms(("q",)) == {(3,): 1, (2,): -3, (1,): 2}


def test_both_sides_of_a_chain_count():
    with pytest.raises(InputError, match="differ"):
        parse_claim("P(t) = t(t-1) = t^2 - 2t")
