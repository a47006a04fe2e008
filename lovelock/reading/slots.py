"""Decide which slot of a tensor each typed index fills."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby
from typing import NamedTuple

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.syntax.nodes import IndexRow, Slot

PARTIAL = r"a partial derivative of anything but a scalar is no tensor; write \nabla or ;"

#: Whether an index is lower, and the index.
Placed = tuple[bool, Slot]
Marks = tuple[tuple[str, str], ...]

_THIN_SPACE = 3
_STAGGER = "say how to stagger it, as in R^{a}{}_{bcd} or R_{bcd}{}^{a}"


class Order(NamedTuple):
    """Indices in the order of the slots, with the brackets before and after each."""

    indices: tuple[str, ...] = ()
    marks: Marks = ()
    #: So many of the last indices follow a semicolon, or the first of them a comma.
    derivatives: int = 0
    has_comma: bool = False
    #: Whether a subscript is typed first under a superscript, with nothing to stagger them.
    is_lower_first: bool = False


def rank_of(rows: Sequence[IndexRow]) -> int:
    """Return the number of a tensor's own indices, without those of its derivatives."""
    return len(_placed(_split_at_semicolons(rows)[0]))


def is_stacked(rows: Sequence[IndexRow]) -> bool:
    """Whether some indices stand above others."""
    return len({row.column for row in rows}) < len(rows)


def ordered(rows: Sequence[IndexRow], is_symmetric: bool = True, dialect: str = "") -> Order:
    """Return the indices of some scripts. Those of a symmetric tensor may be stacked freely."""
    own, outer = _split_at_semicolons(rows)
    placed: list[Placed] = []
    is_lower_first = False
    for _, group in groupby(own, key=lambda row: row.column):
        column = [_placed([row]) for row in group]
        stacked = len(column) == 2 and column[0][0][0] != column[1][0][0]
        is_staggered = any(slot.gap or slot.hidden for row in column for _, slot in row)
        if stacked and not is_symmetric and (dialect != "cadabra" or is_staggered):
            placed += _unstacked(*column)
            is_lower_first |= column[0][0][0] and not is_staggered
        else:
            placed += [each for row in column for each in row]
    signs = [slot.derivative for _, slot in outer]
    # What follows a comma is partial too, up to a semicolon.
    if "," in signs[1:] or signs[:2] == [",", ""] or any(len(sign) > 1 for sign in signs):
        raise LovelockError(PARTIAL)
    return Order(*_spelled(placed + outer), len(outer), "," in signs, is_lower_first)


def generalized_delta(rows: Sequence[IndexRow], dialect: str) -> tuple[str, ...] | None:
    """Return the upper and then the lower indices of a delta that has more than two."""
    placed = _placed(rows)
    if len(placed) <= 2 or any(slot.derivative for _, slot in placed):
        return None
    if dialect == "cadabra" and len(rows) != 2 and not len(placed) % 2:
        # Each index pairs with its neighbour.
        return _spelled(placed[::2] + placed[1::2])[0]
    if [row.is_lower for row in sorted(rows)] != [False, True] or (
        len(rows[0].slots) != len(rows[1].slots)
    ):
        raise LovelockError(
            "a generalized delta takes one row of upper indices and one as long of lower ones"
        )
    indices, marks = _spelled(_placed(sorted(rows)))
    if marks:
        raise LovelockError("ambiguous: brackets on a generalized delta have no agreed weight")
    return indices


def _placed(rows: Sequence[IndexRow]) -> list[Placed]:
    return [(row.is_lower, slot) for row in rows for slot in row.slots]


def _spelled(placed: Sequence[Placed]) -> tuple[tuple[str, ...], Marks]:
    marks = tuple([(slot.before, slot.after) for _, slot in placed])
    indices = tuple(["-" + slot.name if is_lower else slot.name for is_lower, slot in placed])
    return indices, marks if any(map(any, marks)) else ()


def _split_at_semicolons(rows: Sequence[IndexRow]) -> tuple[list[IndexRow], list[Placed]]:
    """Return a tensor's own rows, and the indices of its derivatives, innermost first."""
    if not any(slot.derivative for row in rows for slot in row.slots):
        return list(rows), []
    own: list[IndexRow] = []
    outer: list[Placed] = []
    for _, column in groupby(rows, key=lambda row: row.column):
        tails: list[list[Placed]] = []
        for row in column:
            slots = row.slots
            cut = next((n for n, slot in enumerate(slots) if slot.derivative), len(slots))
            # In φ_{;a}^{\ a} the space puts the upper index after the semicolon.
            if outer or (tails and not own and (slots[0].gap or slots[0].hidden)):
                cut = 0
            if cut:
                own.append(row._replace(slots=slots[:cut]))
            if slots[cut:]:
                tails.append([(row.is_lower, slot) for slot in slots[cut:]])
        names = {slot.name for tail in tails for _, slot in tail}
        if len(tails) > 1 and len(names) > (1 if own or outer else 2):
            raise LovelockError("ambiguous: derivatives stand above each other; part them with {}")
        outer += [each for tail in tails for each in tail]
    return own, outer


def _unstacked(first: list[Placed], second: list[Placed]) -> list[Placed]:
    """Order two scripts that stand above each other, by the room that each leaves open."""
    if not any(row[0][1].gap or row[0][1].hidden for row in (first, second)):
        if any(slot.hidden for _, slot in first + second):
            raise LovelockError(f"ambiguous: both rows start in the first slot; {_STAGGER}")
        if len(first) > len(second) == 1:
            cause = "ambiguous: the lone index may be the first or the last"
            raise LovelockError(f"{cause}; {_STAGGER}")
        return first + second
    # Spaces between the indices of a row may be there for looks, but only if nothing else fits.
    limits.at_most(len(first) + len(second), limits.RANK, "the number of stacked indices")
    for strict in (True, False):
        fitting = [order for order in _mergers(first, second) if _fits(order, strict)]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            break
    raise LovelockError(f"ambiguous: the spaces do not show the order of the indices; {_STAGGER}")


def _mergers(first: list[Placed], second: list[Placed]) -> Iterator[list[Placed]]:
    size = len(first) + len(second)
    for places in combinations(range(size), len(first)):
        rows = iter(first), iter(second)
        yield [next(rows[place not in places]) for place in range(size)]


def _fits(order: list[Placed], strict: bool) -> bool:
    last = {False: -1, True: -1}
    spaces = []
    for place, (lower, slot) in enumerate(order):
        skipped = place - last[lower] - 1
        is_first = last[lower] < 0
        last[lower] = place
        if slot.hidden:
            fits = skipped == slot.hidden
        elif slot.gap and (is_first or (strict and slot.gap > _THIN_SPACE)):
            # A space that leads a row must at least clear the spaces in the other row.
            fits = skipped > 0 and (strict or slot.gap > sum(s.gap for _, s in order[:place]))
            spaces.append((slot.gap, skipped))
        else:
            fits = not skipped
        if not fits:
            return False
    # A narrower space cannot stand for more indices than a wider one.
    return not any(a < b and m > n for a, m in spaces for b, n in spaces)
