"""A metric as a stack of slices, with a unit normal n and a lapse N.

The scale is the lapse. Only the flow of N n takes one slice to the next, so only its Lie derivative
commutes with the partial derivatives in a slice.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import cache, partial
from itertools import combinations

from lovelock import limits
from lovelock.algebra.canonical import canonical
from lovelock.algebra.combination import Combination
from lovelock.algebra.derivations import derivation, gradient, rule_under_derivatives
from lovelock.algebra.fields import field_of
from lovelock.algebra.heads import HEADS, tensor_head
from lovelock.algebra.kinds.head import Factor, Head
from lovelock.calculus.linearization import change_in_frame
from lovelock.scalars.coefficients import Coefficient
from lovelock.splitting.blocks import NO_LEGS, Across, Blocks, Piece
from lovelock.splitting.slice_fields import SliceFields
from lovelock.splitting.split import BASE_RIEMANN, CurvatureBlocks, Split, lowered

_METRIC_FLOW = HEADS[tensor_head("flow of the metric", 2, "symmetric")]
#: A tensor of a slice, for any lower indices.
_Tensor = Callable[[tuple[str, ...]], Combination]


class Foliation(Split):
    """The metric ε N² dt² + h, with K_ab = ∇_a n_b and the acceleration -ε ∇_a N / N."""

    volume_power = 1
    most_weight = limits.FOLIATED_WEIGHT

    def __init__(self, square: int, name: str, lapse: str, taken: Collection[str]) -> None:
        self.across = Across(1, square)
        self.fields = fields = SliceFields(taken)
        remedy = "give the former another name, with {0}= or --{0}"
        self.extrinsic = fields.new(
            name, 2, "symmetric", "the extrinsic curvature", 1, remedy.format("name")
        )
        self.lapse = fields.new(lapse, 0, "none", "the lapse", 0, remedy.format("lapse"))
        self._flow_rule = cache(self._new_flow_rule)

        def of_k(*indices: str) -> Factor:
            return self.extrinsic.with_derivatives(len(indices) - 2), indices

        def of_lapse(*indices: str) -> Factor:
            return self.lapse.with_derivatives(len(indices)), indices

        self.slope = [Piece(1, (of_lapse("-a"),), power=-1)]
        self.connection = [
            Piece(1, (of_k("-a", "-c"),), ("b",)),
            Piece(-1, (of_lapse("-c"),), ("ab",), power=-1),
        ]
        self.curvature = CurvatureBlocks(
            gauss=[BASE_RIEMANN, Piece(-2 * square, (of_k("-a", "-c"), of_k("-b", "-d")))],
            codazzi=[Piece(1, (of_k("-a", "-b", "-c"),))],
            mixed=[
                Piece(-square, ((fields.dotted(self.extrinsic), ("-a", "-c")),)),
                Piece(square, (of_k("-a", "-m"), of_k("m", "-c"))),
                Piece(-1, (of_lapse("-a", "-c"),), power=-1),
            ],
        )

    def times_scale(self, terms: Combination, power: Coefficient) -> Combination:
        return terms.times(Combination.of(field_of(self.lapse) ** power))

    def field(self, head: Head, names: Sequence[str]) -> Blocks:
        result = super().field(head, names)
        is_form = head.symmetry in ("antisymmetric", "closed")
        for number in range(1, 2 if is_form else head.rank + 1):
            for slots in combinations(range(head.rank), number):
                legs = frozenset(frozenset([names[slot]]) for slot in slots)
                others = lowered(name for slot, name in enumerate(names) if slot not in slots)
                sign = (-1) ** slots[0] if is_form else 1
                for _, power, terms in self._divided(self._normal_part(head, slots, others), 0):
                    result.block(legs, power).add_sum(terms, sign)
        return result

    def _with_lapse(self, head: str, indices: tuple[str, ...]) -> Combination:
        return Combination([(1, ((self.lapse, ()), (head, indices)))])

    def _normal_part(
        self, field: Head, slots: tuple[int, ...], indices: tuple[str, ...]
    ) -> Combination:
        """Return N times a field with the normal in some slots, or in the first slot of a form."""
        if field.potential is None:
            return self._with_lapse(self.fields.along_normal(field, slots), indices)
        # Cartan's formula gives the normal part of dA.
        potential = HEADS[field.potential]
        result = self._flow_of_field(potential, indices)
        if indices:
            inner = partial(self._normal_part, potential, (0,))
            result.add_sum(_exterior_derivative(inner, indices), -1)
        return result

    def _flow_of_field(self, field: Head, indices: tuple[str, ...]) -> Combination:
        """Return the Lie derivative of a field along N n. That of a closed form is no new field."""
        if field.symmetry == "closed":
            return _exterior_derivative(partial(self._normal_part, field, (0,)), indices)
        return self._with_lapse(self.fields.dotted(field), indices)

    def _new_flow_rule(self, head: str) -> Combination | None:
        data = HEADS[head]
        if data.is_constant:
            return None
        indices = lowered(f"@{slot}" for slot in range(data.rank))
        if data.name == _METRIC_FLOW.name:
            twice = self._with_lapse(self.extrinsic, indices).times(Combination([(2, ())]))
            return rule_under_derivatives(twice, indices, data.derivatives)
        rule = change_in_frame(head, _METRIC_FLOW).replaced(
            lambda each: self._flow_rule(each) if HEADS[each].name == _METRIC_FLOW.name else None
        )
        if data.is_field:
            own = self._flow_of_field(HEADS[data.with_derivatives(0)], indices)
            rule.add_sum(rule_under_derivatives(own, indices, data.derivatives))
        return rule

    def flow(self, terms: Combination) -> Combination:
        """Return the derivative along N n of components in a frame that does not rotate."""
        return derivation(terms, self._flow_rule)

    def derivative_across(self, terms: Combination, power: int) -> Blocks:
        change = self.flow(terms)
        if power:
            rate = Combination([(power, ((self.fields.dotted(self.lapse), ()),))])
            change.add_product(terms, rate)
        return self._divided(change, power)

    def _divided(self, terms: Combination, power: int) -> Blocks:
        """Return a sum times N^(power - 1), with each bare N counted as a power of the scale."""
        (lapse,) = canonical([(self.lapse, ())])[1]
        result = Blocks(self.across)
        for key, weights in terms.terms.items():
            rest = tuple(part for part in key if part != lapse)
            result.block(NO_LEGS, power - 1 + len(key) - len(rest)).add(rest, weights)
        return result


def _exterior_derivative(form: _Tensor, indices: tuple[str, ...]) -> Combination:
    result = Combination()
    for place, index in enumerate(indices):
        others = indices[:place] + indices[place + 1 :]
        result.add_sum(gradient(form(others), index), (-1) ** place)
    return result
