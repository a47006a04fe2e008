"""A sum as a function of independent variables, in which its scalars are monomials.

So exp(2φ) is the square of the variable exp(φ), and R^(n - 1) is R^n over R.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache, cached_property, lru_cache
from math import lcm
from typing import Any, NamedTuple

import sympy

from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import with_functions
from lovelock.algebra.functions import Exponential, Power, exp, power
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.presentation import printed_sign, simplicity_key
from lovelock.kernel.codes import Key, Product
from lovelock.kernel.products import free_indices_of, heads_of
from lovelock.scalars.coefficients import Coefficient, exact, sympy_value
from lovelock.scalars.weights import ONE, Part, rational_of, weights_of


def outer_functions(terms: Combination) -> list[Any]:
    """Return the functions of a sum and of the bases of its powers, sorted."""
    found = set()
    for head in terms.heads():
        if getattr(head, "arguments", ()):
            found.add(head)
        if isinstance(head, Power):
            found.update(outer_functions(Combination.of(head.arguments[0])))
    return sorted(found)


def with_outer_functions(terms: Combination, images: Mapping[Any, Combination]) -> Combination:
    """Return a sum with other scalars for some functions, also in the bases of its powers."""
    own = dict(images)
    for head in terms.heads() if images else ():
        if isinstance(head, Power):
            base = with_outer_functions(Combination.of(head.arguments[0]), own).polynomial()
            if base != head.arguments[0]:
                own[head] = Combination.of(head.applied_to([base]))
    return with_functions(terms, own)


class Variable(NamedTuple):
    """A scalar, or the exponential of one, to the power of a symbolic part of a coefficient."""

    scalar: Polynomial
    is_exponential: bool = False
    part: Part = ONE
    #: Whether the scalar is a sum or a product of other variables.
    is_compound: bool = False

    @property
    def order(self) -> tuple[object, ...]:
        """A sort key that is the same on every run, and lowest for the simplest."""
        keys = sorted(map(simplicity_key, Combination.of(self.scalar).terms), reverse=True)
        return keys, self.is_exponential, str(self.part.expression), str(self.scalar)


Exponents = dict[Variable, Fraction]


def _scalar_of(key: Key) -> Polynomial:
    """Return a product with the sign that makes it print without one, in nauty's order."""
    signed = Combination()
    signed.add_sum(Combination.of_key(key), printed_sign(key))
    return signed.polynomial()


def exponents_of(product: Product) -> tuple[int, Exponents]:
    """Return a connected scalar as a sign times the powers of some variables."""
    head = heads_of((product,))[0]
    if isinstance(head, Exponential):
        return 1, {
            Variable(_scalar_of(key), True, part): Fraction(printed_sign(key) * rational_of(number))
            for key, weights in Combination.of(head.arguments[0]).terms.items()
            for part, number in weights.items()
        }
    if isinstance(head, Power):
        return 1, {
            Variable(head.arguments[0], False, part, not head.has_plain_base): Fraction(
                rational_of(number)
            )
            for part, number in weights_of(sympy_value(head.exponent).expand()).items()
        }
    scalar = Combination.of_key((product,)).polynomial()
    sign = scalar[0].coefficient
    return sign, {Variable(scalar * sign): Fraction(1)}


def _power(scalar: Polynomial, is_exponential: bool, exponent: Coefficient) -> Combination:
    value = exact(exponent)
    return Combination.of(exp(scalar * value) if is_exponential else power(scalar, value))


class Variables:
    """The variables of the scalars in some sums, and in the compound bases among those."""

    def __init__(self, sums: Iterable[Combination]) -> None:
        #: The sign and the exponents of each connected scalar.
        self.of_product: dict[Product, tuple[int, Exponents]] = {}
        #: All exponents that each variable has.
        self.powers: dict[Variable, set[Fraction]] = defaultdict(set)
        #: The terms of each compound base.
        self.bases: dict[Variable, Combination] = {}
        self._power = cache(_power)
        for terms in sums:
            self.add(terms)

    def add(self, terms: Combination) -> None:
        """Take in the scalars of one more sum."""
        for product in set[Product]().union(*terms.terms):
            if product in self.of_product or free_indices_of((product,)):
                continue
            _, exponents = self.of_product[product] = exponents_of(product)
            for variable, exponent in exponents.items():
                self.powers[variable].add(exponent)
                base = variable._replace(part=ONE)
                if variable.is_compound and base not in self.bases:
                    self.powers[base].add(Fraction(0))
                    self.bases[base] = Combination.of(variable.scalar)
                    self.add(self.bases[base])

    def root(self, variable: Variable) -> int:
        """Return the root of a variable of which all its powers here are whole powers."""
        return lcm(*(exponent.denominator for exponent in self.powers[variable]))

    def has_whole_powers(self, base: Variable) -> bool:
        """Whether a base has no exponent that is a fraction, or that holds a symbol."""
        others = (each for each in self.powers if each.part is not ONE)
        return self.root(base) == 1 and all(each._replace(part=ONE) != base for each in others)

    def of_key(self, key: Key) -> tuple[int, Exponents]:
        """Return a product of scalars as a sign times the powers of the variables."""
        sign = 1
        total: Exponents = defaultdict(Fraction)
        for product in key:
            own_sign, exponents = self.of_product[product]
            sign *= own_sign
            for variable, exponent in exponents.items():
                total[variable] += exponent
        return sign, total

    def product_of(self, exponents: Exponents) -> Combination:
        """Return the product of the powers of some variables."""
        totals: dict[tuple[Polynomial, bool], Coefficient] = defaultdict(int)
        for variable, exponent in exponents.items():
            totals[variable.scalar, variable.is_exponential] += variable.part.expression * exponent
        result = Combination.of_key(())
        for (scalar, is_exponential), total in totals.items():
            result = result.times(self._power(scalar, is_exponential, total))
        return result

    @cached_property
    def symbols(self) -> dict[Variable, Any]:
        """A SymPy symbol for the :meth:`root` of each variable, the simplest first."""
        ordered = sorted(self.powers, key=lambda variable: variable.order)
        return {each: sympy.Symbol(f"~{number:06}") for number, each in enumerate(ordered)}

    def in_sympy(self, terms: Combination) -> Any:
        """Return a sum of scalars in the :attr:`symbols`, with its whole powers of sums opened."""
        summands = []
        for key, value in terms.values().items():
            sign, exponents = self.of_key(key)
            factors = [sympy_value(sign * value)]
            for variable, exponent in exponents.items():
                is_opened = variable in self.bases and self.has_whole_powers(variable)
                base = self.in_sympy(self.bases[variable]) if is_opened else self.symbols[variable]
                factors.append(base ** int(exponent * self.root(variable)))
            summands.append(sympy.Mul(*factors))
        return sympy.Add(*summands)

    def from_sympy(self, expression: Any) -> Combination:
        """Return the sum that a polynomial in the :attr:`symbols` stands for."""
        used = [each for each, symbol in self.symbols.items() if expression.has(symbol)]
        result = Combination()
        if not used:
            result.add((), weights_of(exact(expression)))
            return result
        for degrees, value in sympy.Poly(expression, *map(self.symbols.get, used)).terms():
            pairs = zip(used, degrees, strict=True)
            product = self.product_of({each: Fraction(n, self.root(each)) for each, n in pairs})
            result.add_multiple(product, weights_of(exact(value)))
        return result


@lru_cache(maxsize=256)
def factored(expression: Any) -> list[tuple[Any, Any]]:
    """Return the irreducible factors of a rational function, each with its exponent."""
    factors = []
    for polynomial, sign in zip(sympy.fraction(sympy.together(expression)), (1, -1), strict=True):
        number, irreducible = sympy.factor_list(polynomial)
        factors += [(factor, sign * times) for factor, times in [(number, 1), *irreducible]]
    return factors
