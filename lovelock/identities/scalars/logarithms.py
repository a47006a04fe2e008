"""Remove the logarithms that are combinations of the others.

Where a sum is real, the argument of each of its logarithms is positive. So any relation among the
products of those arguments is one among the logarithms. No new logarithm is brought in: that of
R² is 2 log R beside log R, and stays as it is by itself.
"""

from collections import defaultdict
from typing import Any

import sympy

from lovelock.algebra.combination import Combination
from lovelock.algebra.functions import Logarithm
from lovelock.algebra.presentation import simplicity_key
from lovelock.identities.scalars.variables import (
    Variables,
    factored,
    outer_functions,
    with_outer_functions,
)
from lovelock.scalars.coefficients import exact
from lovelock.scalars.weights import ONE, weights_of

#: A number is searched for prime factors up to this size.
_LARGEST_PRIME = 10**4


def with_independent_logarithms(terms: Combination) -> Combination:
    """Return a sum with each logarithm written by simpler ones, if it holds those too."""
    heads = [head for head in outer_functions(terms) if isinstance(head, Logarithm)]
    if len(heads) < 2:
        return terms
    arguments = {head: Combination.of(head.arguments[0]) for head in heads}
    variables = Variables(arguments.values())
    exponents = {head: _exponents(arguments[head], variables) for head in heads}

    def complexity(head: Logarithm) -> tuple[object, ...]:
        size = max(map(simplicity_key, arguments[head].terms))
        return len(exponents[head]), len(head.arguments[0]), size, len(head), head

    heads.sort(key=complexity)
    factors = sorted({factor for each in exponents.values() for factor in each}, key=str)
    entries = [exponents[head].get(factor, 0) for factor in factors for head in heads]
    reduced, pivots = sympy.Matrix(len(factors), len(heads), entries).rref()
    images = {}
    for column, head in enumerate(heads):
        if column not in pivots:
            images[head] = Combination()
            for row, pivot in enumerate(pivots):
                multiple = weights_of(exact(reduced[row, column]))
                images[head].add_multiple(Combination.of(heads[pivot].alone()), multiple)
    return with_outer_functions(terms, images)


def _exponents(argument: Combination, variables: Variables) -> dict[Any, Any]:
    """Return the exponent of each irreducible factor in the size of an argument."""
    variable_of = {symbol: variable for variable, symbol in variables.symbols.items()}
    exponents: dict[Any, Any] = defaultdict(int)
    for factor, exponent in factored(variables.in_sympy(argument)):
        if factor.is_Rational:
            for prime, times in sympy.factorrat(abs(factor), limit=_LARGEST_PRIME).items():
                exponents[prime] += times * exponent
        elif factor in variable_of:
            variable = variable_of[factor]
            share = sympy.Rational(exponent, variables.root(variable)) * variable.part.expression
            base = variable._replace(part=ONE)
            exponents[str(base.scalar), base.is_exponential] += share
        else:
            exponents[factor] += exponent
    return exponents
