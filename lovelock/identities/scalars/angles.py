"""Write the circular and hyperbolic functions of sums and multiples by those of single angles."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import gcd, lcm

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.functions import Exponential, exp
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.presentation import simplicity_key
from lovelock.algebra.waves import Wave, cos, cosh, sin, sinh
from lovelock.identities.scalars.variables import outer_functions, with_outer_functions
from lovelock.kernel.codes import Key
from lovelock.scalars.coefficients import Rational
from lovelock.scalars.weights import Part, number_of, rational_of

#: One term of an argument, without its number.
Angle = tuple[Key, Part]
#: The cosine and the sine of something, or the hyperbolic ones.
Pair = tuple[Combination, Combination]


def _multiples(argument: Polynomial) -> dict[Angle, Rational]:
    terms = Combination.of(argument).terms
    return {(key, part): rational_of(n) for key in terms for part, n in terms[key].items()}


def with_single_angles(terms: Combination) -> Combination:
    """Return a sum in which sin(2φ + ψ) is a polynomial in the sines and cosines of φ and ψ.

    Beside an exponential of the same scalar, a hyperbolic function is written by exponentials.
    """
    functions = outer_functions(terms)
    waves = [head for head in functions if isinstance(head, Wave)]
    exponentials = (head for head in functions if isinstance(head, Exponential))
    in_exponentials = {angle for head in exponentials for angle in _multiples(head.arguments[0])}
    all_multiples: dict[tuple[bool, Angle], list[Rational]] = defaultdict(list)
    for head in waves:
        for angle, multiple in _multiples(head.arguments[0]).items():
            all_multiples[head.is_hyperbolic, angle].append(multiple)
    images = {}
    for head in waves:
        total = Combination.of_key(()), Combination()
        multiples = _multiples(head.arguments[0])
        for angle in sorted(multiples, key=lambda each: simplicity_key(each[0])):
            share = _common_share(all_multiples[head.is_hyperbolic, angle])
            times = int(multiples[angle] / share)
            unit = _unit(angle, share if times > 0 else -share)
            if head.is_hyperbolic and angle in in_exponentials:
                unit, times = unit * abs(times), 1
                pair = (exp(unit) + exp(-unit)) / 2, (exp(unit) - exp(-unit)) / 2
            elif abs(times) > limits.ANGLE_MULTIPLE:
                unit, times = unit * abs(times), 1
                pair = _pair(unit, head.is_hyperbolic)
            else:
                pair = _pair(unit, head.is_hyperbolic)
            step = Combination.of(pair[0]), Combination.of(pair[1])
            for _ in range(abs(times)):
                total = _added(total, step, head.is_hyperbolic)
        image = total[1] if head.is_odd else total[0]
        if image.polynomial() != head.alone():
            images[head] = image
    return with_outer_functions(terms, images)


def _common_share(multiples: list[Rational]) -> Fraction:
    """Return the part of an angle that its multiples are written by: the whole, if it may be."""
    share = Fraction(1, lcm(*(each.denominator for each in multiples)))
    times = [int(each / share) for each in multiples]
    return share if max(map(abs, times)) <= limits.ANGLE_MULTIPLE else share * gcd(*times)


def _unit(angle: Angle, number: Fraction) -> Polynomial:
    key, part = angle
    unit = Combination()
    unit.add(key, {part: number_of(number)})
    return unit.polynomial()


def _pair(angle: Polynomial, is_hyperbolic: bool) -> tuple[Polynomial, Polynomial]:
    return (cosh(angle), sinh(angle)) if is_hyperbolic else (cos(angle), sin(angle))


def _added(one: Pair, other: Pair, is_hyperbolic: bool) -> Pair:
    """The addition theorems."""
    limits.at_most(len(one[0].terms), limits.PRODUCT_TERMS, "the size of a product")
    even = one[0].times(other[0])
    even.add_sum(one[1].times(other[1]), 1 if is_hyperbolic else -1)
    odd = one[0].times(other[1])
    odd.add_sum(one[1].times(other[0]))
    return even, odd
