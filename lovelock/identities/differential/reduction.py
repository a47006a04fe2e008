"""The exact normal form, from the terms with the fewest factors up.

Whatever an identity or a reordering leaves behind has more factors, and waits for a later round.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from itertools import product
from math import prod
from typing import Literal

from lovelock import limits, progress
from lovelock.algebra.canonical import Component, Key, canonical
from lovelock.algebra.combination import Combination, Weights
from lovelock.algebra.contraction import contract_traces, in_slots, multiply
from lovelock.algebra.functions import Power
from lovelock.algebra.heads import HEADS, Factor, Factors, Terms, are_plain
from lovelock.algebra.leibniz import differentiate
from lovelock.algebra.presentation import factors_of
from lovelock.errors import LimitError
from lovelock.identities.cyclic import cyclic_expansion, cyclic_normal_form
from lovelock.identities.differential.commutation import commutator_terms
from lovelock.identities.differential.relations import Relation
from lovelock.identities.differential.spaces import Rules, Space, has_ricci, space_of
from lovelock.identities.weyl import replace_head
from lovelock.names import flipped
from lovelock.scalars.coefficients import Coefficient, Rational, symbol

On = Literal["ricci-flat", "einstein"]
Vector = dict[Key, Rational]
Level = tuple[int, int]

#: The free index of the vector whose divergence is dropped.
CURRENT_INDEX = "a"
_MOST_FURTHER_FACTORS = 12


def heads_of(key: Key) -> list[str]:
    """The head of each factor."""
    return [head for component in key for head in component.heads]


def has_derivatives(key: Key) -> bool:
    """Whether any factor is differentiated."""
    return any(HEADS[head].derivatives for head in heads_of(key))


def inner_factors(key: Key) -> Iterator[Factor]:
    """The factors inside the functions of a product."""
    arguments = (each for head in heads_of(key) for each in HEADS[head].arguments)
    return (
        factor for each in arguments for term in each._all_terms() for factor in term._written()
    )


def _constant_curvature(k: Coefficient, slots: tuple[str, ...]) -> Terms:
    a, b, c, d = slots
    return [
        (k, (("Metric", (a, c)), ("Metric", (b, d)))),
        (-k, (("Metric", (a, d)), ("Metric", (b, c)))),
    ]


def _exact_form(factors: Factors) -> tuple[int, Key]:
    sign, _, factors = contract_traces(factors)
    more, key = canonical(factors) if sign else (0, ())
    return sign * more, key


@lru_cache(maxsize=2**15)
def _commutators(key: Key, is_flat: bool) -> tuple[tuple[Key, Rational], ...]:
    """What a canonical form has more than its standard product."""
    found: Vector = defaultdict(int)
    for weight, factors in commutator_terms(factors_of(key)):
        sign, _, factors = contract_traces(factors)
        if sign and not (is_flat and has_ricci(head for head, _ in factors)):
            more, other = canonical(factors)
            found[other] += sign * more * weight
    progress.advance(1)
    return tuple(item for item in found.items() if item[1])


@lru_cache(maxsize=2**17)
def _class_of(key: Key, rules: Rules) -> tuple[int, Component | None]:
    return rules.class_of(factors_of(key))


@lru_cache(maxsize=2**17)
def _leading(unit: Key, rules: Rules) -> Vector:
    """Part of a product in the basis, up to terms with more factors."""
    if not rules.by_parts and are_plain(unit[0].heads):
        return {(component,): value for component, value in cyclic_expansion(unit[0])}
    sign, component = _class_of(unit, rules)
    return {} if component is None else space_of(component, rules).reduced({component: sign})


class Reduction:
    """Reduces sums by one set of identities."""

    def __init__(
        self,
        by_parts: bool = False,
        on: On | None = None,
        dim: int | None = None,
        *,
        curvature: Coefficient = None,
        transverse: str = "",
        is_cyclic: bool = True,
    ) -> None:
        """``curvature`` is the constant K of a space with R_abcd = K (g_ac g_bd - g_ad g_bc)."""
        self.by_parts, self.on, self.dim, self._curvature = by_parts, on, dim, curvature
        self._rules = Rules(is_on_shell=on is not None, is_cyclic=is_cyclic, transverse=transverse)
        #: The vector whose divergence was dropped, if it is to be kept.
        self.current: Combination | None = None
        self._pending: dict[Level, Combination] = {}

    def split(self, key: Key) -> tuple[Key, Key]:
        """The scalars that only multiply a product, and its tensors.

        Those scalars are functions, scalar fields and, on an Einstein space, the constant R.
        """
        outer = [
            not part.partners[0]
            and len(part.partners) == 2
            and (part.heads != ("Scalar",) or self.on == "einstein")
            for part in key
        ]
        return (
            tuple(part for part, is_outer in zip(key, outer, strict=True) if is_outer),
            tuple(part for part, is_outer in zip(key, outer, strict=True) if not is_outer),
        )

    def rules(self, scalars: Key, tensors: Key) -> Rules:
        """The rules for some tensors beside some scalars."""
        by_parts = (
            self.by_parts and has_derivatives(tensors) and not self.is_beside_tensors(scalars)
        )
        is_beside = by_parts and any(head == "Scalar" for head, _ in inner_factors(scalars))
        return self._rules._replace(by_parts=by_parts, is_beside_function=is_beside)

    @staticmethod
    def is_beside_tensors(key: Key) -> bool:
        """Whether a product holds a function whose argument has indices."""
        return any(indices for _, indices in inner_factors(key))

    def level(self, key: Key) -> Level:
        """Terms are reduced in this order."""
        heads = [head for head in heads_of(self.split(key)[1]) if head != "Metric"]
        traces = sum(has_ricci([head]) for head in heads_of(key)) if self.on else 0
        return traces, len(heads)

    def leading(self, factors: Factors, rules: Rules) -> Vector:
        """A product of tensors in the basis, up to terms that come later."""
        if rules.by_parts:
            sign, component = rules.class_of(factors)
            return (
                {} if component is None else space_of(component, rules).reduced({component: sign})
            )
        sign, key = _exact_form(factors)
        if not sign or (rules.is_on_shell and has_ricci(heads_of(key))):
            return {}
        choices = product(*(_leading((component,), rules).items() for component in key))
        result: Vector = defaultdict(int)
        for choice in choices:
            merged = tuple(sorted(component for unit, _ in choice for component in unit))
            result[merged] += sign * prod(value for _, value in choice)
        return result

    def normal_form(self, combination: Combination) -> Combination:
        """The sum in the basis."""
        result, self._pending = Combination(), {}
        for key, weights in combination.items():
            self._wait(key, weights)
        most = max(
            (weight_of(key) + len(heads_of(key)) for key, _ in combination.items()), default=0
        )
        rounds = 0
        while self._pending:
            level, rounds = min(self._pending), rounds + 1
            if level[1] > most + _MOST_FURTHER_FACTORS or rounds > 100 * (most + 1):
                raise LimitError(
                    "integrating by parts does not end, as each step brings a higher derivative of "
                    "a function; this is past the limit of what can be reduced"
                )
            self._round(self._pending.pop(level), result)
        # By parts, a product was reduced as a whole, with its pure curvature.
        whole, rest = Combination(), Combination()
        for key, weights in result.items():
            (whole if self.rules(*self.split(key)).by_parts else rest).add(key, weights)
        for key, weights in cyclic_normal_form(rest).items():
            whole.add(key, weights)
        return whole

    def _wait(self, key: Key, weights: Weights, scale: Coefficient = 1) -> None:
        if self._curvature is not None and any(HEADS[head].degree for head in heads_of(key)):
            for flat, mine in self._without_curvature(key, weights, scale).items():
                self._wait(flat, mine)
        elif self.on and has_ricci(heads_of(self.split(key)[1])):
            for traceless, mine in self._without_ricci(key, weights, scale).items():
                self._wait(traceless, mine)
        else:
            self._pending.setdefault(self.level(key), Combination()).add(key, weights, scale)

    def _without_ricci(self, key: Key, weights: Weights, scale: Coefficient) -> Combination:
        """On an Einstein space, R_ab = R g_ab/D with a constant R."""
        result = Combination()
        traces = [HEADS[head] for head in heads_of(key) if has_ricci([head])]
        if self.on == "ricci-flat" or any(head.derivatives for head in traces):
            return result
        result.add(key, weights, scale)
        share = 1 / symbol("D") if self.dim is None else Fraction(1, self.dim)
        return replace_head(
            result, "Ricci", lambda slots: [(share, (("Metric", slots), ("Scalar", ())))]
        )

    def _without_curvature(self, key: Key, weights: Weights, scale: Coefficient) -> Combination:
        result, heads = Combination(), [HEADS[head] for head in heads_of(key) if HEADS[head].degree]
        if self._curvature == 0 or any(head.derivatives for head in heads):
            return result
        # The metrics of one factor may turn another into its trace, which is then left for later.
        result.add(key, weights, scale)
        k, dim = self._curvature, symbol("D") if self.dim is None else self.dim
        result = replace_head(result, "Scalar", lambda _: [(k * dim * (dim - 1), ())])
        result = replace_head(result, "Ricci", lambda own: [(k * (dim - 1), (("Metric", own),))])
        return replace_head(result, "Riemann", partial(_constant_curvature, k))

    def _wait_beside(
        self, context: Key, key: Key, weights: Weights, scale: Coefficient = 1
    ) -> None:
        if any(isinstance(head, Power) for head in heads_of(context)):
            self._wait_products([(scale, factors_of(context + key))], weights)
        else:
            self._wait(tuple(sorted(context + key)), weights, scale)

    def _wait_products(
        self, terms: Iterable[tuple[Coefficient, Factors]], weights: Weights
    ) -> None:
        merged = Combination()
        for scale, factors in terms:
            merged.add_product(factors, weights, scale)
        for key, mine in merged.items():
            self._wait(key, mine)

    def _round(self, terms: Combination, result: Combination) -> None:
        """Reduce one part of each term: all its tensors, or else one connected product."""
        groups: dict[tuple[Key, Rules], dict[Coefficient, Vector]] = {}
        for key, weights in terms.items():
            scalars, tensors = self.split(key)
            rules = self.rules(scalars, tensors)
            units = (
                [tensors] if rules.by_parts else [(c,) for c in tensors if not are_plain(c.heads)]
            )
            unit = next((unit for unit in units if _leading(unit, rules) != {unit: 1}), None)
            if unit is None:
                result.add(key, weights)
                continue
            others = list(key)
            for component in unit:
                others.remove(component)
            for part, weight in weights.items():
                groups.setdefault((tuple(others), rules), {}).setdefault(part, {})[unit] = weight
        for (context, rules), vectors in groups.items():
            for part, vector in vectors.items():
                self._reduce(context, rules, {part: 1}, vector)

    def _reduce(self, context: Key, rules: Rules, weights: Weights, exact: Vector) -> None:
        spaces: dict[Space, dict[Component, Rational]] = {}
        for unit, value in exact.items():
            sign, component = _class_of(unit, rules)
            if component is not None:
                mine = spaces.setdefault(space_of(component, rules), defaultdict(int))
                mine[component] += sign * value
        used: list[tuple[Rational, Relation]] = []
        for space, classes in spaces.items():
            for key, value in space.reduced(classes, used).items():
                self._wait_beside(context, key, weights, value)
        # Less the relations, the sum has the classes that were just handed on. So the rest of it
        # is what reordering the derivatives of its terms leaves behind.
        for value, (terms, current, *_) in used:
            for sign, factors in terms:
                more, key = _exact_form(factors)
                if more:
                    exact[key] = exact.get(key, 0) - sign * more * value
            if current is not None:
                self._drop_divergence(context, *current, weights, value)
        rest: Vector = defaultdict(int)
        for key, value in exact.items():
            if value and rules.is_on_shell and has_ricci(heads_of(key)):
                rest[key] += value
            elif value and self._curvature != 0:
                for other, weight in _commutators(key, self.on == "ricci-flat"):
                    rest[other] += weight * value
                limits.at_most(len(rest), limits.TERMS, "the number of terms on the way")
        for key, value in rest.items():
            if value:
                self._wait_beside(context, key, weights, value)

    def _drop_divergence(
        self, context: Key, vector: Factors, index: str, weights: Weights, value: Rational
    ) -> None:
        """F ∇_a V^a = ∇_a (F V^a) - ∇_a F V^a."""
        if not context and self.current is None:
            return
        scalars, terms = (
            [(1, factors_of(context))],
            in_slots([(value, vector)], {index: CURRENT_INDEX}),
        )
        gradient = differentiate([flipped(CURRENT_INDEX)], scalars)
        self._wait_products(multiply(gradient, [(-value, each) for _, each in terms]), weights)
        if self.current is not None:
            for scale, factors in multiply(scalars, terms):
                self.current.add_product(factors, weights, scale)


def weight_of(key: Key) -> int:
    """2 for each curvature tensor and 1 for each derivative, outside of functions."""
    return sum(2 * HEADS[head].degree + HEADS[head].derivatives for head in heads_of(key))


def check_weights(combination: Combination, by_parts: bool, most: int) -> None:
    """Refuse, before any work, the terms that would take too long."""
    for key, _ in combination.items():
        if by_parts and has_derivatives(key):
            what = "the weight of a term to integrate by parts"
            limits.at_most(weight_of(key), limits.BY_PARTS_WEIGHT, what)
        for component in key:
            if not are_plain(component.heads):
                what = "the weight of one connected product with derivatives or fields"
                # Past the usual limit, the caller is vary or perturb, which have no such choice.
                advice = "simplify using symmetries instead" * (most == limits.WEIGHT)
                limits.at_most(weight_of((component,)), most, what, advice)
