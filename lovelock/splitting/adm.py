"""An action on slices, integrated by parts along the normal."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import cache
from math import comb

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.derivations import rule_under_derivatives
from lovelock.algebra.fields import Riemann, field_of
from lovelock.algebra.heads import HEADS
from lovelock.calculus.variation import by_field
from lovelock.errors import LimitError
from lovelock.identities.differential.reduction import inner_factors, weight_of
from lovelock.identities.levi_civita import without_epsilon_pairs
from lovelock.identities.stages import Options, normal_form
from lovelock.kernel.codes import Key
from lovelock.kernel.products import heads_of
from lovelock.scalars.weights import divided
from lovelock.splitting.densities import lovelock_parts
from lovelock.splitting.foliation import Foliation
from lovelock.splitting.split import lowered
from lovelock.splitting.sums import Splitter, tidied
from lovelock.theory.relatives import generalized_delta


def action_on_slices(foliation: Foliation, lagrangian: Combination) -> Combination:
    """Return N times a Lagrangian of the whole space, less total derivatives."""
    deltas, rest = lovelock_parts(without_epsilon_pairs(lagrangian))
    splitter = Splitter(foliation)
    result = Combination()
    for delta, multiple in deltas:
        if multiple.heads():
            split = splitter.parts([(delta, multiple)], Combination(), 1)
            result.add_sum(_by_parts(foliation, split))
        else:
            result.add_product(_adm_form(foliation, delta.order), multiple)
    # An R² that keeps its accelerations should not keep those of an R beside it.
    for terms in rest.grouped(weight_of).values():
        result.add_sum(_by_parts(foliation, splitter.parts([], terms, 1)))
    return result


def _adm_form(foliation: Foliation, order: int) -> Combination:
    """Return N times the delta with ``order`` Riemann tensors, less its total derivatives.

    Gauss's equation gives the delta of the slice with the powers of R - 2ε K K. Myers's term
    turns the weight of the term with (K K)^k from 1 into -1/(2k - 1).
    """
    extrinsic = field_of(foliation.extrinsic)
    terms = Combination()
    for k in range(order + 1):
        weight = Fraction(comb(order, k) * (-2 * foliation.across.square) ** k, 1 - 2 * k)
        delta = generalized_delta({Riemann: order - k, extrinsic: 2 * k})
        terms.add_sum(Combination.of(delta), divided(weight.numerator, weight.denominator))
    return foliation.times_scale(terms, 1)


def _by_parts(foliation: Foliation, lagrangian: Combination) -> Combination:
    """Return N L without its highest normal derivatives, as long as total ones remove them."""
    result = _within_slice(foliation, lagrangian)
    trace = Combination([(1, ((foliation.lapse, ()), (foliation.extrinsic, ("a", "-a"))))])
    while (order := _highest_order(foliation, result)) > 1:
        primitive = _primitive(foliation, result, order)
        if primitive is None:
            break
        # The derivative of √h Q along N n is √h times the flow of Q, and N K Q.
        lower = Combination()
        lower.add_sum(result)
        lower.add_sum(foliation.flow(primitive), -1)
        lower.add_sum(primitive.times(trace), -1)
        lower = _within_slice(foliation, lower)
        if _highest_order(foliation, lower) == order:
            break
        result = lower
    return result


def _highest_order(foliation: Foliation, terms: Combination) -> int:
    heads = terms.heads()
    heads += [head for head, _ in inner_factors(heads)]
    return max(map(foliation.fields.order, heads), default=0)


def _within_slice(foliation: Foliation, lagrangian: Combination) -> Combination:
    """Return N L, integrated by parts within the slice.

    If it is linear in the lapse, the lapse becomes a factor in front.
    """
    lapse = foliation.lapse

    def is_linear(key: Key) -> bool:
        heads = heads_of(key)
        outer = [HEADS[head].name for head in heads]
        inner = [HEADS[head].name for head, _ in inner_factors(heads)]
        return outer.count(lapse.name) == 1 and lapse.name not in inner

    shortest = tidied(lagrangian.polynomial())
    if all(map(is_linear, (terms := Combination.of(shortest)).terms)):
        shortest = tidied(foliation.times_scale(by_field(terms, lapse, ()), 1).polynomial())
    elif len(shortest) <= limits.SPLIT_NORMAL_TERMS:
        with suppress(LimitError):
            shortest = min(shortest, normal_form(shortest, Options(by_parts=True)), key=len)
    return Combination.of(shortest)


def _primitive(foliation: Foliation, lagrangian: Combination, order: int) -> Combination | None:
    """Return Poincaré's primitive Q of the terms with the highest fields, if those are linear.

    The terms are then a one-form on the fields of the order below. If it is exact, it is dQ.
    """
    fields = foliation.fields

    def degrees(key: Key) -> tuple[int, int, int]:
        """The degrees in the two orders, and the highest order inside a function."""
        heads = heads_of(key)
        orders = list(map(fields.order, heads))
        inner = max((fields.order(head) for head, _ in inner_factors(heads)), default=0)
        return orders.count(order), orders.count(order - 1), inner

    @cache
    def integrated(head: str) -> Combination | None:
        data = HEADS[head]
        if fields.order(head) != order:
            return None
        indices = lowered(f"@{slot}" for slot in range(data.rank))
        value = foliation.times_scale(Combination([(1, ((fields.undotted(head), indices),))]), -1)
        return rule_under_derivatives(value, indices, data.derivatives)

    primitive = Combination()
    for (highest, below, inner), terms in lagrangian.grouped(degrees).items():
        if highest > 1 or inner == order or (highest and inner == order - 1):
            return None
        if highest:
            primitive.add_sum(terms.replaced(integrated), divided(1, below + 1))
    return primitive
