"""The search for a correction, on random linear systems whose slip is known."""

from fractions import Fraction

import pytest
import sympy

from lovelock.checking.corrections import Comparison
from lovelock.checking.summands import summands_of, with_marks, without_summand
from lovelock.reading.scalars.pieces import Piece
from lovelock.syntax.statements import at_equals
from lovelock.syntax.tokens import spelling

STRUCTURES = sympy.symbols("s0:7")
k = sympy.Symbol("k")


def statement(text):
    return at_equals(Piece.of(text).content)


@pytest.mark.parametrize("trial", range(20))
def test_one_changed_coefficient_is_found_again(trial, rng):
    def coefficient():
        return rng.choice([-3, -1, 2, 5, 7]) * k ** rng.randint(0, 2) + rng.randint(0, 1) * k**3

    truths = [sum(coefficient() * each for each in rng.sample(STRUCTURES, 7)) for _ in range(2)]
    true = sympy.expand(coefficient() * truths[0] + coefficient() * truths[1])
    terms = [true.coeff(each) * each for each in STRUCTURES if true.coeff(each) != 0]
    summands = summands_of(0, statement(" + ".join("x" * len(terms))), [0])
    assert Comparison(true, truths, STRUCTURES.__contains__).holds
    place, slip = rng.randrange(len(terms)), rng.choice([-1, 2, k])
    terms[place] *= slip
    marked = sum(summand.mark * term for summand, term in zip(summands, terms, strict=True))
    comparison = Comparison(marked, truths, STRUCTURES.__contains__, summands)
    scaled = [each for each in comparison.corrections() if each.factor is not None]
    assert not comparison.holds
    assert (summands[place], sympy.S.One / slip) in [(each.summand, each.factor) for each in scaled]


def test_truths_with_the_same_variables_in_another_order_are_kept_apart():
    a, b, c = STRUCTURES[:3]
    truths = [b + 2 * c + k * a, c - a * k + 0 * b]
    assert Comparison(c - k * a, truths, STRUCTURES.__contains__).holds
    assert not Comparison(b - k * a, truths, STRUCTURES.__contains__).holds


def test_the_written_terms_of_a_formula():
    given = statement(r"\frac12 (a - 2 b_{-c}) + \frac{d}{e + f} - (g + h)^2 = 0")
    found = summands_of(0, given, [0, 1])
    assert [(each.with_number_apart(), each.is_linear) for each in found] == [
        ((Fraction(1, 2), "(a - 2 b_{-c})"), True),
        ((1, "a"), True),
        ((-2, "b_{-c}"), True),
        ((1, r"\frac{d}{e + f}"), True),
        ((1, "e"), False),
        ((1, "f"), False),
        ((-1, "(g + h)^2"), True),
        ((1, "g"), False),
        ((1, "h"), False),
    ]
    assert spelling(without_summand(given, found[2]).members[0]).startswith(r"\frac12 (a) +")
    assert f"- {found[2].mark} · 2 b" in spelling(with_marks(given, [found[2]]).members[0])
