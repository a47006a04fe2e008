"""The exact normal form, from the terms with the fewest factors up.

Whatever an identity or a reordering leaves behind has more factors, and waits for a later round.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from functools import lru_cache
from typing import NamedTuple

from lovelock import limits, progress
from lovelock.algebra.combination import Combination
from lovelock.algebra.contents import all_terms, written_factors
from lovelock.algebra.derivations import gradient
from lovelock.algebra.heads import HEADS, are_plain
from lovelock.algebra.kinds.head import Factor
from lovelock.errors import LimitError
from lovelock.identities.cyclic import cyclic_expansion, cyclic_normal_form
from lovelock.identities.differential.spaces import CURRENT_INDEX, Rules, Space, Vector, space_of
from lovelock.identities.equations.solving import RICCI_SCALAR
from lovelock.identities.equations.system import OFF_SHELL, System, is_marked
from lovelock.identities.levi_civita import without_epsilon_pairs
from lovelock.kernel.classes import Relations
from lovelock.kernel.codes import Key
from lovelock.kernel.commutators import commutators
from lovelock.kernel.products import has_slots, head_codes, heads_of
from lovelock.names import flipped
from lovelock.scalars.weights import Number, Part, Weights, divided

Level = tuple[int, int]

_MOST_FURTHER_FACTORS = 12
_ENDLESS = (
    "integrating by parts does not end, as each step brings a higher derivative of a function; "
    "this is past the limit of what can be reduced"
)
_ENDLESS_ON_SHELL = (
    "using the equations does not end, as each step brings back what they are solved for; this is "
    "past the limit of what can be reduced. Keep only their leading terms"
)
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
    #: Whether it holds a factor that an equation replaces.
    has_known_factor: bool
    #: Whether it holds the mark of an equation, and so stays as it is.
    is_marked: bool


class Reduction:
    """Reduces sums by one set of identities."""

    def __init__(
        self,
        by_parts: bool = False,
        on: System = OFF_SHELL,
        dim: int | None = None,
        *,
        is_cyclic: bool = True,
    ) -> None:
        self.by_parts = by_parts
        self.on = on
        self.dim = dim
        self._rules = Rules(is_cyclic=is_cyclic, vanishing=on.vanishing, has_marks=on.has_marks)
        self._relations: Relations = self._rules.relations()
        self._off_shell: Relations = Rules().relations()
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

    def without_current(self) -> Reduction:
        """The same identities, with no account of the vector that is dropped."""
        other = copy(self)
        other.current = None
        return other

    def split(self, key: Key) -> tuple[Key, Key]:
        """The scalars that only multiply a product, and its tensors.

        Those scalars are functions, scalar fields and, on an Einstein space, the constant R.
        """
        scalars = []
        tensors = []
        for product in key:
            if has_slots(product) or (product == RICCI_SCALAR and not self.on.has_constant_scalar):
                tensors.append(product)
            else:
                scalars.append(product)
        return tuple(scalars), tuple(tensors)

    def rules_for(self, tensors: list[str], by_parts: bool) -> Rules:
        """The identities among the products of some tensors."""
        return self._rules._replace(
            by_parts=by_parts,
            equations=self.on.relations_among(tensors),
            keeps_gradients=by_parts and self.on.constrains_fields,
        )

    def plan(self, key: Key) -> _Plan:
        """When a product is reduced, and by which rules."""
        codes = head_codes(key)
        if codes not in self._plans:
            self._plans[codes] = self._new_plan(key)
        return self._plans[codes]

    def _new_plan(self, key: Key) -> _Plan:
        scalar_part, tensor_part = self.split(key)
        scalars = heads_of(scalar_part)
        tensors = heads_of(tensor_part)
        by_parts = self.by_parts and has_derivatives(key) and not has_indices_inside(*scalars)
        is_beside = by_parts and any(head == "Scalar" for head, _ in inner_factors(scalars))
        # An equation may lower the weight, and may then leave terms with fewer factors.
        weight = weight_of(tensor_part) if self.on else 0
        marked = is_marked(key)
        return _Plan(
            (-weight, len(tensors) - tensors.count("Metric")),
            self.rules_for(tensors, by_parts)._replace(is_beside_function=is_beside),
            are_plain(tensors),
            not marked and any(self.on.value_of(head) is not None for head in tensors),
            marked,
        )

    def locate(self, unit: Key, rules: Rules) -> tuple[int, Space, int] | None:
        """The sign between a product and its class, and the space and number of that class."""
        sign, found = self._relations.class_of(unit)
        return None if found is None else (sign, *space_of(found, rules))

    def units(self, tensors: Key, rules: Rules) -> list[Key]:
        """The parts of a product that the identities reduce one by one."""
        return [tensors] if rules.is_whole and tensors else [(product,) for product in tensors]

    def leading(self, unit: Key, rules: Rules) -> Vector:
        """One of the :meth:`units` in the basis, up to terms that come later."""
        heads = heads_of(unit)
        if any(map(self.on.determines, heads)):
            return {}
        if not rules.is_whole and are_plain(heads):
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
                raise LimitError(_ENDLESS_ON_SHELL if self.on.constrains_fields else _ENDLESS)
            self._round(self._pending.pop(level), result)
        # A product that was reduced as a whole was reduced with its pure curvature.
        groups = result.grouped(lambda key: self.plan(key).rules.is_whole)
        result = cyclic_normal_form(groups.get(False, Combination()))
        result.add_sum(groups.get(True, Combination()))
        return result

    def _wait(self, combination: Combination) -> None:
        """Put each term among those of its level, after all substitutions."""
        while combination.terms:
            if self.on.has_epsilon:
                combination = without_epsilon_pairs(combination)
            known = Combination()
            for key, weights in combination.terms.items():
                plan = self.plan(key)
                if plan.has_known_factor:
                    known.add(key, weights)
                    continue
                if plan.level not in self._pending:
                    self._pending[plan.level] = Combination()
                self._pending[plan.level].add(key, weights)
            combination = Combination()
            combination.add_rewritten(known, self.on.value_of, untouched=combination)

    def _round(self, terms: Combination, result: Combination) -> None:
        """Reduce one unit of each term."""
        groups: dict[tuple[Key, Rules], list[tuple[Key, Weights, _Place]]] = {}
        for key, weights in terms.terms.items():
            plan = self.plan(key)
            rules = plan.rules
            for unit in () if plan.is_marked else self.units(self.split(key)[1], rules):
                if not rules.is_whole and self.plan(unit).is_plain:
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
        tails = Combination()
        for (space, part), vector in vectors.items():
            steps: dict[int, Number] = {}
            in_basis = space.reduced(vector, steps)
            result.add_vector(context, in_basis, {part: 1})
            if space.has_remainders:
                rest.add_vector((), in_basis, {part: -1})
                for identity in space.identities(steps):
                    rest.add_vector((), identity.leading, {part: -identity.multiple})
                    current.add_vector((), identity.current, {part: identity.multiple})
                    if identity.tail is not None:
                        tails.add_multiple(identity.tail, {part: -identity.multiple})
        if self.on:
            rest = self._without_vanishing(rest, tails)
        for key, weights in () if self.on.is_flat else rest.terms.items():
            result.add_vector(context, _commutators(key, self.on.is_ricci_flat), weights)
            progress.advance(1)
        if tails.terms:
            result.add_product(tails, Combination.of_key(context))
        if current.terms:
            # F ∇_a V^a = ∇_a (F V^a) - ∇_a F V^a
            scalars = Combination.of_key(context)
            result.add_sum(current.times(gradient(scalars, flipped(CURRENT_INDEX))), -1)
            if self.current is not None:
                self.current.add_product(current, scalars)
        return result

    def _without_vanishing(self, rest: Combination, tails: Combination) -> Combination:
        """Take from a sum the equations that make its classes vanish, and put their tails aside."""
        result = Combination()
        for key, weights in rest.terms.items():
            if any(map(self.on.determines, heads_of(key))):
                tails.add(key, weights)
                continue
            result.add(key, weights)
            sign, found = self._off_shell.class_of(key)
            if found is not None and self._relations.class_of(key)[1] is None:
                multiple = self.on.reason_to_vanish(key)
                ((other, number),) = multiple.leading().items()
                share = divided(-sign * self._off_shell.class_of(other)[0], number)
                result.add(other, weights, share * number)
                tails.add_multiple(multiple.tail(), weights, share)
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
    if any(HEADS[head].arguments for head in combination.heads()):
        # The chain rule joins the derivatives of an argument into heavy, but loosely bound,
        # products. Their cost goes by the two heaviest factors.
        heavy = (part for part in parts.values() if weight_of(part) > most)
        if all(weight_of_heaviest_two(part) <= limits.WEIGHT for part in heavy):
            most = limits.CHAINED_WEIGHT
    what = "the weight of one connected product with derivatives or fields"
    # Past the usual limit, the caller is vary or perturb, which have no such choice.
    advice = "simplify using symmetries instead" if most == limits.WEIGHT else ""
    limits.at_most(max(weights, default=0), most, what, advice)


def weight_of_heaviest_two(key: Key) -> int:
    """The weight of the two factors of a product that have the most."""
    weights = sorted(2 * HEADS[head].degree + HEADS[head].derivatives for head in heads_of(key))
    return sum(weights[-2:])
