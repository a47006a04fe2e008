"""The exact normal form, from the terms with the fewest factors up.

Whatever an identity or a reordering leaves behind has more factors, and waits for a later round.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from fractions import Fraction
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from lovelock import limits, progress
from lovelock.algebra.canonical import canonical
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import all_terms, written_factors
from lovelock.algebra.derivations import gradient
from lovelock.algebra.heads import HEADS, are_plain
from lovelock.algebra.kinds.head import Factor
from lovelock.errors import LimitError
from lovelock.identities.cyclic import cyclic_expansion, cyclic_normal_form
from lovelock.identities.differential.spaces import (
    CURRENT_INDEX,
    Rules,
    Space,
    Vector,
    has_ricci,
    space_of,
)
from lovelock.identities.weyl import replace_head
from lovelock.kernel.classes import Relations
from lovelock.kernel.codes import SLOTS, Key
from lovelock.kernel.commutators import commutators
from lovelock.kernel.products import has_slots, head_codes, heads_of
from lovelock.names import flipped
from lovelock.scalars.coefficients import Coefficient, symbol
from lovelock.scalars.weights import Number, Part, Weights

On = Literal["ricci-flat", "einstein"]
Level = tuple[int, int]

_MOST_FURTHER_FACTORS = 12
_, (_RICCI_SCALAR,) = canonical([("Scalar", ())])
_commutators = lru_cache(maxsize=2**10)(commutators)


def has_derivatives(key: Key) -> bool:
    """Whether any factor is differentiated."""
    return any(HEADS[head].derivatives for head in heads_of(key))


def inner_factors(heads: list[str]) -> Iterator[Factor]:
    """The factors inside the functions among some heads."""
    arguments = (each for head in heads for each in HEADS[head].arguments)
    return (
        factor for each in arguments for term in all_terms(each) for factor in written_factors(term)
    )


def has_indices_inside(*heads: str) -> bool:
    """Whether one of some heads is a function whose argument has indices."""
    return any(indices for _, indices in inner_factors(list(heads)))


def weight_of(key: Key) -> int:
    """2 for each curvature tensor and 1 for each derivative, outside of functions."""
    return sum(2 * HEADS[head].degree + HEADS[head].derivatives for head in heads_of(key))


def one_of_each_content(combination: Combination) -> list[Key]:
    """One product for each list of heads, to ask what depends on the heads alone."""
    return list({head_codes(key): key for key in combination.terms}.values())


class _Plan(NamedTuple):
    """What the heads of a product tell about its reduction."""

    level: Level
    rules: Rules
    is_plain: bool
    #: Whether it holds curvature that the kind of space determines.
    has_known_curvature: bool


class Reduction:
    """Reduces sums by one set of identities."""

    def __init__(
        self,
        by_parts: bool = False,
        on: On | None = None,
        dim: int | None = None,
        *,
        curvature: Coefficient = None,
        transverse: int = 0,
        is_cyclic: bool = True,
    ) -> None:
        """``curvature`` is the constant K of a space with R_abcd = K (g_ac g_bd - g_ad g_bc)."""
        self.by_parts = by_parts
        self.on = on
        self.dim = dim
        self._curvature = curvature
        self._rules = Rules(is_on_shell=on is not None, is_cyclic=is_cyclic, transverse=transverse)
        self._relations: Relations = self._rules.relations()
        #: The vector whose divergence was dropped, if it is to be kept.
        self.current: Combination | None = None
        self._plans: dict[tuple[int, ...], _Plan] = {}
        self._pending: dict[Level, Combination] = {}

    def without_by_parts(self) -> Reduction:
        """The same identities, but for the total derivatives."""
        other = copy(self)
        other.by_parts = False
        other._plans = {}
        return other

    def split(self, key: Key) -> tuple[Key, Key]:
        """The scalars that only multiply a product, and its tensors.

        Those scalars are functions, scalar fields and, on an Einstein space, the constant R.
        """
        scalars = []
        tensors = []
        for product in key:
            if has_slots(product) or (product == _RICCI_SCALAR and self.on != "einstein"):
                tensors.append(product)
            else:
                scalars.append(product)
        return tuple(scalars), tuple(tensors)

    def plan(self, key: Key) -> _Plan:
        """When a product is reduced, and by which rules."""
        codes = head_codes(key)
        if codes not in self._plans:
            self._plans[codes] = self._new_plan(key)
        return self._plans[codes]

    def _new_plan(self, key: Key) -> _Plan:
        scalars, tensors = map(heads_of, self.split(key))
        by_parts = self.by_parts and has_derivatives(key) and not has_indices_inside(*scalars)
        is_beside = by_parts and any(head == "Scalar" for head, _ in inner_factors(scalars))
        traces = sum(has_ricci([head]) for head in scalars + tensors) if self.on else 0
        if self._curvature is not None:
            has_known_curvature = any(HEADS[head].degree for head in tensors)
        else:
            has_known_curvature = self.on is not None and has_ricci(tensors)
        return _Plan(
            (traces, len(tensors) - tensors.count("Metric")),
            self._rules._replace(by_parts=by_parts, is_beside_function=is_beside),
            are_plain(tensors),
            has_known_curvature,
        )

    def locate(self, unit: Key, rules: Rules) -> tuple[int, Space, int] | None:
        """The sign between a product and its class, and the space and number of that class."""
        sign, found = self._relations.class_of(unit)
        return None if found is None else (sign, *space_of(found, rules))

    def units(self, tensors: Key, rules: Rules) -> list[Key]:
        """The parts of a product that the identities reduce one by one."""
        return [tensors] if rules.by_parts else [(product,) for product in tensors]

    def leading(self, unit: Key, rules: Rules) -> Vector:
        """One of the :meth:`units` in the basis, up to terms that come later."""
        heads = heads_of(unit)
        if rules.is_on_shell and has_ricci(heads):
            return {}
        if not rules.by_parts and are_plain(heads):
            return {(product,): value for product, value in cyclic_expansion(unit[0])}
        if (place := self.locate(unit, rules)) is None:
            return {}
        sign, space, number = place
        return space.reduced({number: sign})

    def normal_form(self, combination: Combination) -> Combination:
        """The sum in the basis."""
        result = Combination()
        self._pending = {}
        self._wait(combination)
        sizes = (weight_of(key) + len(head_codes(key)) for key in one_of_each_content(combination))
        most = max(sizes, default=0)
        rounds = 0
        while self._pending:
            level = min(self._pending)
            rounds += 1
            if level[1] > most + _MOST_FURTHER_FACTORS or rounds > 100 * (most + 1):
                raise LimitError(
                    "integrating by parts does not end, as each step brings a higher derivative of "
                    "a function; this is past the limit of what can be reduced"
                )
            self._round(self._pending.pop(level), result)
        # By parts, a product was reduced as a whole, with its pure curvature.
        groups = result.grouped(lambda key: self.plan(key).rules.by_parts)
        result = cyclic_normal_form(groups.get(False, Combination()))
        result.add_sum(groups.get(True, Combination()))
        return result

    def _wait(self, combination: Combination) -> None:
        known = Combination()
        for key, weights in combination.terms.items():
            plan = self.plan(key)
            if plan.has_known_curvature:
                known.add(key, weights)
                continue
            if plan.level not in self._pending:
                self._pending[plan.level] = Combination()
            self._pending[plan.level].add(key, weights)
        if known.terms and self._curvature is not None:
            self._wait(self._without_curvature(known))
        elif known.terms and self.on == "einstein":
            self._wait(self._without_ricci(known))

    def _without_ricci(self, combination: Combination) -> Combination:
        """On an Einstein space, R_ab = R g_ab/D with a constant R."""
        share = 1 / symbol("D") if self.dim is None else Fraction(1, self.dim)
        constant = combination.replaced(
            lambda head: Combination() if has_ricci([head]) and HEADS[head].derivatives else None
        )
        return replace_head(
            constant, "Ricci", lambda slots: [(share, (("Metric", slots), ("Scalar", ())))]
        )

    def _without_curvature(self, combination: Combination) -> Combination:
        if self._curvature == 0:
            return Combination()
        dim = symbol("D") if self.dim is None else self.dim

        @cache
        def rule_of(head: str) -> Combination | None:
            data = HEADS[head]
            value = data.on_constant_curvature(SLOTS[: data.rank], self._curvature, dim)
            return None if value is None else Combination([] if data.derivatives else value)

        return combination.replaced(rule_of)

    def _round(self, terms: Combination, result: Combination) -> None:
        """Reduce one unit of each term."""
        groups: dict[tuple[Key, Rules], list[tuple[Key, Weights, _Place]]] = {}
        for key, weights in terms.terms.items():
            rules = self.plan(key).rules
            for unit in self.units(self.split(key)[1], rules):
                if not rules.by_parts and self.plan(unit).is_plain:
                    continue
                place = self.locate(unit, rules)
                if place is None or unit not in place[1].basis:
                    others = list(key)
                    for product in unit:
                        others.remove(product)
                    groups.setdefault((tuple(others), rules), []).append((unit, weights, place))
                    break
            else:
                result.add(key, weights)
            progress.advance(1)
        for (context, _), units in groups.items():
            self._wait(self._reduced(context, units))

    def _reduced(self, context: Key, units: list[tuple[Key, Weights, _Place]]) -> Combination:
        """Some units times a context: in the basis, and then what that leaves behind."""
        # Less the basis and the identities, the classes of ``rest`` add up to nothing. So all that
        # is left of it is what reordering the derivatives of its terms gives.
        rest = Combination()
        vectors: dict[tuple[Space, Part], dict[int, Number]] = {}
        for unit, weights, place in units:
            if place is None or place[1].has_remainders:
                rest.add(unit, weights)
            if place is not None:
                sign, space, number = place
                for part, weight in weights.items():
                    vector = vectors.setdefault((space, part), {})
                    vector[number] = vector.get(number, 0) + sign * weight
        result = Combination()
        current = Combination()
        for (space, part), vector in vectors.items():
            steps: dict[int, Number] = {}
            in_basis = space.reduced(vector, steps)
            result.add_vector(context, in_basis, {part: 1})
            if space.has_remainders:
                rest.add_vector((), in_basis, {part: -1})
                for value, identity, dropped in space.identities(steps):
                    rest.add_vector((), identity, {part: -value})
                    current.add_vector((), dropped, {part: value})
        for key, weights in rest.terms.items():
            if self.on and has_ricci(heads_of(key)):
                result.add_vector(context, {key: 1}, weights)
            elif self._curvature != 0:
                result.add_vector(context, _commutators(key, self.on == "ricci-flat"), weights)
            progress.advance(1)
        if current.terms:
            # F ∇_a V^a = ∇_a (F V^a) - ∇_a F V^a
            scalars = Combination.of_key(context)
            result.add_sum(current.times(gradient(scalars, flipped(CURRENT_INDEX))), -1)
            if self.current is not None:
                self.current.add_product(current, scalars)
        return result


_Place = tuple[int, Space, int] | None


def check_weights(combination: Combination, by_parts: bool, most: int) -> None:
    """Refuse, before any work, the terms that would take too long."""
    if by_parts:
        weights = [
            weight_of(key) for key in one_of_each_content(combination) if has_derivatives(key)
        ]
        what = "the weight of a term to integrate by parts"
        limits.at_most(max(weights, default=0), limits.BY_PARTS_WEIGHT, what)
    parts = {head_codes((product,)): (product,) for key in combination.terms for product in key}
    weights = [weight_of(part) for part in parts.values() if not are_plain(heads_of(part))]
    what = "the weight of one connected product with derivatives or fields"
    # Past the usual limit, the caller is vary or perturb, which have no such choice.
    advice = "simplify using symmetries instead" if most == limits.WEIGHT else ""
    limits.at_most(max(weights, default=0), most, what, advice)
