"""Partial fractions, for powers of sums and beside sin² + cos² = 1.

Each inverse and each root is a variable, with the relation that defines it. A sum is divided by a
Gröbner basis of those relations, in an order that removes inverses wherever it can.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache, partial
from operator import itemgetter
from typing import Any

import sympy
from sympy.polys.groebnertools import groebner
from sympy.polys.orderings import ProductOrder, grevlex, lex
from sympy.polys.rings import sring

from lovelock import limits, progress
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import written_factors
from lovelock.algebra.functions import Power, power
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.printing.notation import split_sign
from lovelock.algebra.waves import Wave
from lovelock.errors import LovelockError
from lovelock.identities.scalars.variables import (
    Exponents,
    Variable,
    Variables,
    factored,
    outer_functions,
    with_outer_functions,
)
from lovelock.kernel.codes import Key
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import exact, sympy_value
from lovelock.scalars.weights import ONE, weights_of


def in_partial_fractions(terms: Combination) -> Combination:
    """Return a sum whose numerators are reduced as far as its denominators allow."""
    terms = _with_irreducible_bases(_with_equal_radicands(terms))
    ideal = _Ideal(terms)
    image_of = cache(ideal.reduced)
    result = Combination()
    for key, weights in terms.terms.items():
        scalars = tuple(product for product in key if product in ideal.products)
        image = image_of(scalars)
        if image is None:
            result.add(key, weights)
        else:
            rest = Combination()
            rest.add(tuple(product for product in key if product not in ideal.products), weights)
            result.add_product(image, rest)
        progress.advance(1)
    return result


def _compound_powers(terms: Combination) -> list[Power]:
    powers = (head for head in outer_functions(terms) if isinstance(head, Power))
    return [head for head in powers if not head.has_plain_base]


def _with_equal_radicands(terms: Combination) -> Combination:
    """Write √(4 + 4R) as 2 √(1 + R), if the sum holds that too."""
    images = {}
    bases: list[Polynomial] = []
    roots = [head for head in _compound_powers(terms) if type(head.exponent) is not int]
    for head in sorted(roots, key=lambda head: len(str(head.arguments[0]))):
        (mine,) = head.arguments
        for base in bases:
            ratio = exact(sympy_value(mine[0].coefficient) / base[0].coefficient)
            if coefficients.is_rational(ratio) and ratio > 0 and mine == base * ratio:
                if ratio != 1:
                    scale = coefficients.raised(ratio, head.exponent)
                    images[head] = Combination.of(power(base, head.exponent) * scale)
                break
        else:
            bases.append(mine)
    return with_outer_functions(terms, images)


def _with_irreducible_bases(terms: Combination) -> Combination:
    """Write each denominator as a product of irreducible ones, unless it also has a root taken."""
    images = {}
    variables = Variables([terms])
    factors_of = cache(partial(_irreducible_factors, variables=variables))
    for head in _compound_powers(terms):
        base = Variable(head.arguments[0], is_compound=True)
        if not variables.has_whole_powers(base):
            continue
        factors = factors_of(base)
        if factors != [(base.scalar, 1)]:
            images[head] = Combination.of_key(())
            for factor, times in factors:
                raised = power(factor, times * head.exponent)
                images[head] = images[head].times(Combination.of(raised))
    return with_outer_functions(terms, images)


def _irreducible_factors(base: Variable, variables: Variables) -> list[tuple[Polynomial, Any]]:
    """Return the factors of a base with their exponents. The first term of a sum is positive."""
    factors = []
    constant = sympy.S.One
    for factor, times in factored(variables.in_sympy(variables.bases[base])):
        if not factor.has(*variables.symbols.values()):
            constant *= factor**times
            continue
        irreducible = variables.from_sympy(factor).polynomial()
        first = min(irreducible, key=lambda term: len(written_factors(term)) > 0)
        if split_sign(first.coefficient)[0] == "-":
            irreducible = -irreducible
            constant *= sympy.S.NegativeOne**times
        factors.append((irreducible, int(times)))
    return factors if constant == 1 else [*factors, (Polynomial() + constant, 1)]


class _Ideal:
    """The relations among the scalars of one sum, in a ring with a generator for each of its slots.

    A slot is a variable and a sign, and stands for the root of that variable or for its inverse.
    """

    def __init__(self, terms: Combination) -> None:
        waves = [head for head in outer_functions(terms) if isinstance(head, Wave)]
        circles = [Combination.of(head.identity()) for head in waves if not head.is_odd]
        self._variables = variables = Variables([terms, *circles])
        related = {*variables.bases}
        for each in (*variables.bases.values(), *circles):
            related.update(variable for key in each.terms for variable in variables.of_key(key)[1])
        #: The connected scalars that a relation may change.
        self.products = {
            product
            for product, (_, exponents) in variables.of_product.items()
            if any(each in related or each.is_compound for each in exponents)
        }
        self._slots = self._ordered_slots(related)
        self._symbols = [sympy.Symbol(f"~{number}") for number in range(len(self._slots))]
        relations = [self._in_sympy(circle) for circle in circles]
        relations += [self._definition(base) for base in sorted(variables.bases, key=_order)]
        has_many = len(relations) > limits.RELATED_FUNCTIONS
        for variable, sign in self._slots:
            if sign < 0 and (variable, 1) in self._slots:
                relations.append(self._symbol(variable, 1) * self._symbol(variable, -1) - 1)
        self._basis = self._groebner_basis(relations, has_many) if relations else []

    def _ordered_slots(self, related: set[Variable]) -> list[tuple[Variable, int]]:
        """The inverses, then the plain variables, then the roots of sums; the simplest last."""
        variables = self._variables
        ordered = sorted(related, key=_order, reverse=True)
        roots = [each for each in ordered if each.is_compound and not self._is_denominator(each)]
        plain = [each for each in ordered if each not in roots and not self._is_denominator(each)]
        plain.sort(key=lambda each: not _is_cosine(each))
        inverses = [each for each in ordered if each not in roots] + roots
        inverses = [each for each in inverses if min(variables.powers[each]) < 0]
        self._blocks = len(inverses), len(inverses) + len(plain)
        return [(each, -1) for each in inverses] + [(each, 1) for each in (*plain, *roots)]

    def _is_denominator(self, variable: Variable) -> bool:
        return variable in self._variables.bases and self._variables.has_whole_powers(variable)

    def _symbol(self, variable: Variable, sign: int) -> Any:
        return self._symbols[self._slots.index((variable, sign))]

    def _degrees(self, exponents: Exponents) -> tuple[int, ...]:
        return tuple(
            max(0, int(sign * exponents.get(variable, 0) * self._variables.root(variable)))
            for variable, sign in self._slots
        )

    def _in_sympy(self, terms: Combination) -> Any:
        summands = []
        for key, value in terms.values().items():
            sign, exponents = self._variables.of_key(key)
            powers = map(sympy.Pow, self._symbols, self._degrees(exponents))
            summands.append(sympy.Mul(sympy_value(sign * value), *powers))
        return sympy.Add(*summands)

    def _definition(self, base: Variable) -> Any:
        value = self._in_sympy(self._variables.bases[base])
        if self._is_denominator(base):
            return value * self._symbol(base, -1) - 1
        return value - self._symbol(base, 1) ** self._variables.root(base)

    def _groebner_basis(self, relations: list[Any], has_many: bool) -> list[Any]:
        inverses, others = self._blocks
        order = ProductOrder(
            (grevlex, itemgetter(slice(inverses))),
            (lex, itemgetter(slice(inverses, others))),
            (lex, itemgetter(slice(others, None))),
        )
        # A field of fractions would take √2 for a symbol, and might then divide by √2² - 2.
        powers = (each for relation in relations for each in relation.atoms(sympy.Pow))
        has_roots = not all(each.exp.is_Integer for each in powers)
        options = {"domain": sympy.EX} if has_roots else {"field": True, "composite": True}
        ring, polynomials = sring(relations, *self._symbols, **options)
        ring = ring.clone(order=order)
        polynomials = [ring(dict(each)) for each in polynomials]
        basis = polynomials if has_many else groebner(polynomials, ring)
        if any(each.is_ground for each in basis):
            raise LovelockError("division by zero: a denominator vanishes by the other identities")
        return basis

    def reduced(self, scalars: Key) -> Combination | None:
        """Return a product of the :attr:`products` in normal form, or ``None`` if it is in that."""
        sign, exponents = self._variables.of_key(scalars)
        degrees = self._degrees(exponents)
        if not any(all(map(int.__le__, each.LM, degrees)) for each in self._basis):
            return None
        if not any(each.is_compound or _is_cosine(each) for each in exponents):
            # It would come back as it is, by way of the roots.
            return None
        ring = self._basis[0].ring
        related = {variable for variable, _ in self._slots}
        result = Combination()
        for monomial, value in ring({degrees: 1}).rem(self._basis).items():
            new = {each: exponent for each, exponent in exponents.items() if each not in related}
            for (variable, direction), degree in zip(self._slots, monomial, strict=True):
                if degree:
                    new[variable] = Fraction(direction * degree, self._variables.root(variable))
            weights = weights_of(exact(ring.domain.to_sympy(value)))
            result.add_multiple(self._variables.product_of(new), weights, sign)
        return result


def _order(variable: Variable) -> tuple[object, ...]:
    return variable.order


def _is_cosine(variable: Variable) -> bool:
    heads = Combination.of(variable.scalar).heads()
    is_plain = not variable.is_exponential and not variable.is_compound and variable.part is ONE
    return is_plain and any(isinstance(head, Wave) and not head.is_odd for head in heads)
