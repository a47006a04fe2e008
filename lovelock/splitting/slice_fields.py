"""The fields that a foliation brings: parts along the normal, and their Lie derivatives."""

from collections.abc import Collection

from lovelock.algebra.fields import Field, head_of
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Head
from lovelock.errors import LovelockError
from lovelock.names import dotted_name


class SliceFields:
    """Names each new field, and keeps how many derivatives along the normal it stands for."""

    def __init__(self, taken: Collection[str]) -> None:
        self._meanings = dict.fromkeys(taken, "something in the formula")
        self._orders: dict[str, int] = {}
        #: For the Lie derivative of a field: that field, the undotted one, and the number of dots.
        self._origins: dict[str, tuple[Head, Head, int]] = {}

    def new(
        self, name: str, rank: int, symmetry: str, meaning: str, order: int, remedy: str = ""
    ) -> Head:
        """Return a field whose name means nothing else."""
        head = HEADS[head_of(Field(name, rank, symmetry))]
        other = self._meanings.setdefault(head.name, meaning)
        if other != meaning:
            raise LovelockError(
                f"{head.name} would be both {meaning} and {other}; {remedy or 'rename the latter'}"
            )
        self._orders[head.name] = order
        return head

    def along_normal(self, field: Head, slots: tuple[int, ...]) -> Head:
        """Return the field with some slots contracted with the normal: Vn, Snn, or Tn1 and Tn2."""
        if field.symmetry == "riemann":
            raise LovelockError(
                f"{field.name} cannot be foliated: its part with one normal index has a cyclic "
                "symmetry, which no field can hold; declare it without a symmetry"
            )
        if field.symmetry == "none" and field.rank > 1:
            suffix = "n" + "".join(str(slot + 1) for slot in slots)
        else:
            suffix = "n" * len(slots)
        is_closed = field.symmetry == "closed"
        symmetry = "antisymmetric" if is_closed else field.symmetry
        meaning = f"a part of {field.name} along the normal"
        # Like an electric field, the normal part of a closed form is a velocity.
        order = 1 if is_closed else 0
        return self.new(field.name + suffix, field.rank - len(slots), symmetry, meaning, order)

    def dotted(self, field: Head) -> Head:
        """Return the Lie derivative of a field along the normal: Kdot, Kddot, Kdddot, ..."""
        _, plain, dots = self._origins.get(field, (field, field, 0))
        name = dotted_name(plain.name, dots + 1)
        meaning = f"the derivative of {field.name} along the normal"
        head = self.new(name, field.rank, field.symmetry, meaning, self.order(field) + 1)
        self._origins[head] = field, plain, dots + 1
        return head

    def undotted(self, head: str) -> Head:
        """Return the field whose Lie derivative a factor holds."""
        return self._origins[HEADS[head].with_derivatives(0)][0]

    def order(self, head: str) -> int:
        """Return the number of normal derivatives in a tensor. K has one, as the metric's own."""
        return self._orders.get(HEADS[head].name, 0) if HEADS[head].is_field else 0
