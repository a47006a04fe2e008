"""Put a concrete function in the place of an unknown one, and of all its derivatives."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import Composite, with_arguments, with_functions
from lovelock.algebra.derivations import chain_rule
from lovelock.algebra.functions import Unknown
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError
from lovelock.kernel.codes import Product
from lovelock.kernel.products import heads_of
from lovelock.scalars.coefficients import Coefficient, raised
from lovelock.scalars.weights import weights_of


def with_function(given: Polynomial, pattern: Unknown, value: Polynomial) -> Polynomial:
    """Return a polynomial with ``value`` for a function, whose arguments are its variables."""
    if pattern.by:
        raise LovelockError(f"give {pattern.name} itself, and its derivatives follow")
    if value.free_indices:
        raise LovelockError(f"{pattern.name} is a scalar, but {value!r} has free indices")
    variables = [_variable(argument, pattern.name) for argument in pattern.arguments]
    if len({product for product, _ in variables}) < len(variables):
        raise LovelockError(f"the arguments of {pattern.name} must differ from one another")

    @cache
    def derivative(places: tuple[int, ...]) -> Combination:
        if not places:
            return Combination.of(value)
        product, scale = variables[places[-1]]
        result = Combination()
        result.add_multiple(
            _partial(derivative(places[:-1]), product), weights_of(raised(scale, -1))
        )
        return result

    def replaced(polynomial: Polynomial) -> Polynomial:
        terms = with_arguments(Combination.of(polynomial), replaced)
        images = {}
        for head in terms.heads():
            if isinstance(head, Unknown) and head.name == pattern.name:
                if len(head.arguments) != len(variables):
                    raise LovelockError(f"{head.name} takes {len(head.arguments)} arguments here")
                values = {
                    product: Combination.of(argument * raised(scale, -1))
                    for (product, scale), argument in zip(variables, head.arguments, strict=True)
                }
                images[head] = _substituted(derivative(head.by), values)
        return with_functions(terms, images).polynomial()

    return replaced(given)


def _variable(argument: Polynomial, name: str) -> tuple[Product, Coefficient]:
    """Return an argument as a multiple of one connected product."""
    (key, scale), *more = Combination.of(argument).values().items() or [((), 0)]
    if more or len(key) != 1 or HEADS[heads_of(key)[0]].arguments:
        raise LovelockError(
            f"{argument!r} cannot be a variable of {name}; give each argument a letter, as in "
            f"replace(p, '{name}(x)', 'x^2')"
        )
    return key[0], scale


def _partial(terms: Combination, variable: Product) -> Combination:
    """Return the derivative by a connected scalar, with all others fixed."""

    def rule_of(head: str) -> Combination | None:
        if not isinstance(head, Composite):
            return None
        return chain_rule(head, lambda inner: _partial(inner, variable))

    result = Combination()
    result.add_rewritten(terms, rule_of)
    for key, weights in terms.terms.items():
        if variable in key:
            place = key.index(variable)
            result.add(key[:place] + key[place + 1 :], weights, key.count(variable))
    return result


def _substituted(terms: Combination, values: Mapping[Product, Combination]) -> Combination:
    """Return a sum with other scalars for some connected ones, all at once."""

    def inside(argument: Polynomial) -> Polynomial:
        return _substituted(Combination.of(argument), values).polynomial()

    images = dict(values)
    for product in set[Product]().union(*terms.terms):
        if isinstance(heads_of((product,))[0], Composite):
            images[product] = with_arguments(Combination.of_key((product,)), inside)
    return terms.with_scalars(images)
