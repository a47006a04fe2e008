"""Work out δg, δS and functional derivatives, as far as the action is known."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lovelock.algebra.contents import pairs_of
from lovelock.algebra.fields import Field
from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus.variation import vary
from lovelock.errors import LovelockError
from lovelock.names import flipped
from lovelock.reading.papers.measures import BULK, Grade, Graded, as_tree, lagrangian_in
from lovelock.reading.scope import is_component, typed
from lovelock.reading.slots import ordered
from lovelock.reading.written_out import sum_head
from lovelock.syntax import nodes
from lovelock.syntax.nodes import Name, Node, Tensor, Variation

if TYPE_CHECKING:
    from lovelock.reading.papers.scope import PaperScope

#: The change of the inverse metric.
_CHANGE = Field("deltag", 2, "symmetric")


class Variations:
    """The variations in one formula."""

    def __init__(self, scope: PaperScope) -> None:
        self._scope = scope
        #: The field that stands for the derivative of each action with unknown parts.
        self._fields: dict[tuple[tuple[Polynomial, ...], str], Field] = {}

    @property
    def unknown(self) -> set[Field]:
        """Those fields."""
        return set(self._fields.values())

    def meaning(self, node: Variation) -> Node:
        """Return what a variation stands for."""
        name = node.parts[-1]
        if not isinstance(name, Name):
            raise LovelockError("a functional derivative by anything but a field cannot be read")
        if len(node.parts) == 2:
            return self._derivative(node, name)
        if name.rows:
            order = ordered(name.rows)
            change = _CHANGE("a", "b") * (-1 if name.rows[0].is_lower else 1)
            return Tensor(node.at, (), sum_head(pairs_of(change), ("a", "b")), *order[:2])
        action = self._scope.graded(name)
        lagrangian = lagrangian_in(action)
        if lagrangian is None or any(not field.rank for field in self._hidden(action, "g")):
            return Tensor(node.at, head=self._scope.as_unknown(Field("delta" + name.name), name))
        return as_tree({Grade(BULK, 1): vary(lagrangian) * _CHANGE("-a", "b")}, node)

    def _hidden(self, action: Graded, variable: str) -> list[Field]:
        fields = [field for part in action.values() for field in part.fields]
        return [each for each in fields if each in self._scope.unknown and each.name != variable]

    def _derivative(self, node: Variation, variable: Name) -> Node:
        order = ordered(variable.rows)
        rank, word = len(order.indices), variable.name
        fits = rank == 2 if word == "g" else rank < 2
        if not fits or len(variable.rows) > 1 or order.derivatives or is_component(word):
            raise LovelockError(f"a functional derivative by {typed(variable)} cannot be read")
        action = self._scope.graded(node.parts[0])
        lagrangian = lagrangian_in(action)
        name = nodes.unwrapped(node.parts[0])
        action_name = name.name if isinstance(name, Name) else ""
        is_named = action_name.removeprefix("cal").partition("_")[0] in ("S", "I")
        if any(part.free_indices for part in action.values()) or not (lagrangian or is_named):
            raise LovelockError(r"only an action, or a scalar times \sqrt{-g}, can be varied")
        slots = ("a", "-b")[:rank]
        # A tensor that nothing defines may be made of the field, but is taken to be free of g.
        if not lagrangian or any(not f.rank or word != "g" for f in self._hidden(action, word)):
            new = f"delta{action_name or f'S{len(self._fields) + 1}'}_{word}"
            field = Field(new, rank, "symmetric" if rank == 2 else None)
            field = self._fields.setdefault((tuple(action.values()), word), field)
            self._scope.as_unknown(field, variable)
            value = field(*slots)
        else:
            value = _equations(lagrangian, word)
        if word == "g" and variable.rows[0].is_lower:
            value = -value
        indices = tuple(map(flipped, order.indices))
        tensor = Tensor(node.at, (), sum_head(pairs_of(value), slots), indices, order.marks)
        factors = [nodes.Factor("*", each) for each in (nodes.Measure(node.at, volume=1), tensor)]
        return nodes.Sum(node.at, [nodes.product_of(factors)], [1])


def _equations(lagrangian: Polynomial, name: str) -> Polynomial:
    if name == "g":
        return vary(lagrangian)
    for field in lagrangian.fields:
        if field.name == name:
            return vary(lagrangian, field)
    raise LovelockError(f"{name} is not known to be a field of this action")
