"""Choose the terms that an equation is solved for: those with the highest derivatives."""

from __future__ import annotations

from typing import NamedTuple

from lovelock.algebra.canonical import canonical
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import all_terms, written_factors
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Head
from lovelock.algebra.presentation import printed_key, printed_sign
from lovelock.errors import LovelockError
from lovelock.identities.equations.equation import Equation, tensor_content
from lovelock.identities.equations.system import is_marked
from lovelock.kernel.codes import Key
from lovelock.kernel.products import dummies_in, has_slots, heads_of
from lovelock.scalars.coefficients import Rational, is_rational, normal, sympy_value
from lovelock.scalars.weights import UNIT, number_of

_, (RICCI_SCALAR,) = canonical([("Scalar", ())])


class Unusable(LovelockError):
    """An equation cannot be solved for any terms. The message says why."""


class WithoutTensors(Unusable):
    """An equation holds nothing but constants, scalar fields and functions."""


def order_of(head: Head) -> int:
    """Return the number of derivatives in a factor, on the metric or on a form's potential too."""
    return head.derivatives + 2 * head.degree + (head.symmetry == "closed")


def tensors_of(key: Key) -> Key:
    """Return a product without the scalar fields and the functions that multiply it."""
    return tuple(part for part in key if has_slots(part) or part == RICCI_SCALAR)


def _factors(tensors: Key) -> list[Head]:
    return [HEADS[head] for head in heads_of(tensors) if head != "Metric"]


def _sector(tensors: Key) -> tuple[object, ...]:
    """What the terms that one relation may join have in common."""
    derivatives = sum(head.derivatives for head in _factors(tensors))
    return *sorted(tensor_content(heads_of(tensors)).items()), derivatives


class Ranking(NamedTuple):
    """Which of two factors an equation is solved for, if both have the same order."""

    #: Whether the curvature goes before a scalar field, as it does beside Einstein's equations.
    is_curvature_first: bool

    def of_factor(self, head: Head) -> tuple[int, int, str, int]:
        """Return a sort key that is highest for the factor to solve for."""
        if head.degree:
            priority = 2 if self.is_curvature_first else 0
        elif not head.rank:
            priority = 1
        else:
            priority = 3 if head.symmetry == "closed" else 4
        return order_of(head), priority, "" if head.degree else head.name, -head.riemann_traces

    def highest(self, products: list[Key]) -> Key:
        """Return the product to solve for. It is one factor wherever that can be had."""
        factors = {product: _factors(product) for product in products}
        top = max(order_of(head) for heads in factors.values() for head in heads)
        in_products = tensor_content(
            head
            for heads in factors.values()
            if heads[1:]
            for head in heads
            if order_of(head) == top
        )
        linear = [
            product
            for product, heads in factors.items()
            if len(heads) == 1
            and order_of(heads[0]) == top
            and not tensor_content(heads) <= in_products
        ]

        def rank(product: Key) -> tuple[object, ...]:
            ranks = sorted(map(self.of_factor, factors[product]), reverse=True)
            return ranks, -sum(map(dummies_in, product)), printed_key(product)

        return max(linear or products, key=rank)


def solved(terms: Combination, ranking: Ranking, divides_by_sums: bool) -> Equation:
    """Return an equation divided by the coefficient of its highest term."""
    multipliers: dict[Key, Combination] = {}
    for key, weights in terms.terms.items():
        tensors = tensors_of(key)
        if _factors(tensors) and not is_marked(key):
            scalars = tuple(part for part in key if part not in tensors)
            multipliers.setdefault(tensors, Combination()).add(scalars, weights)
    if not multipliers:
        raise WithoutTensors("it holds no curvature, derivative or tensor field to solve for")
    highest = ranking.highest(list(multipliers))
    _check_functions(terms, highest)
    chosen = _leading_products(highest, list(multipliers))
    divisor = multipliers[highest]
    if len(divisor.terms) > 1 and not divides_by_sums:
        raise Unusable("its highest derivative has a sum of scalars for its coefficient")
    leading = Combination()
    for product in chosen:
        ratio = number_of(_ratio(multipliers[product], divisor))
        leading.add(product, UNIT, ratio * printed_sign(highest))
    others = Combination()
    for key, weights in terms.terms.items():
        if is_marked(key) or tensors_of(key) not in chosen:
            others.add(key, weights, printed_sign(highest))
    inverse = Combination.of(divisor.polynomial() ** -1)
    return Equation(len(terms.free_indices()), leading, others.times(inverse))


def _leading_products(highest: Key, products: list[Key]) -> list[Key]:
    """Return the products that must be solved for together with the highest one."""
    related = [product for product in products if _sector(product) == _sector(highest)]
    first, *more = heads_of(highest)
    if not more and not dummies_in(highest[0]):
        # R_ab = R g_ab/D is solved for the Ricci tensor alone.
        others = (_factors(product)[0] for product in related if product != highest)
        if all(head.riemann_traces > HEADS[first].riemann_traces for head in others):
            return [highest]
    if any("Metric" in heads_of(product) for product in related):
        raise Unusable(
            "its highest derivatives stand both alone and beside a metric. Give the trace part a "
            "field of its own, as in ∇_a V_b + ∇_b V_a = psi g_ab"
        )
    return related


def _ratio(multiplier: Combination, divisor: Combination) -> Rational:
    mine, theirs = multiplier.values(), divisor.values()
    if mine.keys() == theirs.keys():
        ratios = {normal(sympy_value(mine[key]) / theirs[key]) for key in mine}
        if len(ratios) == 1 and is_rational(ratio := ratios.pop()):
            return ratio
    raise Unusable(
        "the terms with its highest derivatives have coefficients whose ratio is no number. Put "
        "in values for the couplings there, or give dim"
    )


def _check_functions(terms: Combination, highest: Key) -> None:
    """Refuse an equation that would have to be used again inside its own functions."""
    head, *more = _factors(highest)
    arguments = (each for outer in terms.heads() for each in HEADS[outer].arguments)
    for term in (term for argument in arguments for term in all_terms(argument)):
        for inner in (HEADS[name] for name, _ in written_factors(term)):
            is_same = not inner.arguments and tensor_content([inner]) == tensor_content([head])
            if not more and is_same and inner.derivatives >= head.derivatives:
                raise Unusable("its highest derivative also stands inside a function")
