"""What a field of functions is told beyond the usual identities."""

from __future__ import annotations

from typing import Any, NamedTuple

from lovelock.scalars.functions.series import Truncation
from lovelock.scalars.functions.unknowns import Unknown, as_unknown


class Rules(NamedTuple):
    """Relations among unknown functions, and the order at which all is cut."""

    #: Pairs of a derivative of an unknown function, and its value.
    derivatives: tuple[tuple[Any, Any], ...] = ()
    #: Expressions that vanish, and whose derivatives vanish by those relations.
    constraints: tuple[Any, ...] = ()
    truncation: Truncation = Truncation()

    def expressions(self) -> list[Any]:
        """Return both sides of every relation."""
        return [*(side for pair in self.derivatives for side in pair), *self.constraints]

    def value_of(self, unknown: Unknown) -> Any:
        """Return a derivative by lower ones, if a relation gives it or one that it comes from."""
        for left, value in self.derivatives:
            solved = as_unknown(left)
            assert solved is not None
            if (solved.function, len(solved.orders)) != (unknown.function, len(unknown.orders)):
                continue
            further = [
                have - need for have, need in zip(unknown.orders, solved.orders, strict=True)
            ]
            if min(further) >= 0:
                value = value.diff(*zip(solved.arguments, further, strict=True))
                moved = zip(solved.arguments, unknown.arguments, strict=True)
                value = value.subs(
                    {old: new for old, new in moved if old != new}, simultaneous=True
                )
                return self.truncation.rational(value)
        return None
