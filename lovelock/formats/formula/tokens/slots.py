"""Decide which slot of a tensor each typed index fills."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, groupby
from typing import NamedTuple

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.formats.formula.tokens.scripts import PARTIAL, Slot, is_spelled_out, slots_of
from lovelock.names import GREEK, parts

Placed = tuple[bool, Slot]  # whether it is lower, and the index

Typed = tuple[tuple[bool, str, int], ...]  # scripts: whether lower, the content, and the column
Row = tuple[bool, tuple[Slot, ...], int]  # whether it is lower, its indices, and its column

_THIN_SPACE = 3
_RANKS = {
    "R": {0: "Scalar", 2: "Ricci", 4: "Riemann"},
    "Ricci": {2: "Ricci"},
    "Riemann": {4: "Riemann"},
    "RicciScalar": {0: "Scalar"},
    "Weyl": {4: "Weyl"},
    "g": {2: "Metric"},
    "delta": {2: "Metric"},
}
_SYNONYMS = {"Ric": "Ricci", "Riem": "Riemann", "C": "Weyl", "W": "Weyl", "metric": "g", "KD": "g"}


class Tensor(NamedTuple):
    """A typed tensor. The generalized ``Delta`` lists its upper indices, then its lower ones.

    ``marks`` holds the brackets before and after each index, and is empty if there are none.
    """

    head: str
    indices: tuple[str, ...]
    marks: tuple[tuple[str, str], ...] = ()
    #: So many of the last indices follow a semicolon, or the first of them a comma.
    derivatives: int = 0
    has_comma: bool = False
    #: Whether a subscript is typed first under a superscript, with nothing to stagger them.
    is_lower_first: bool = False


def is_tensor_name(word: str) -> bool:
    """Whether this word, with indices, is a tensor that can be read."""
    return word in _RANKS or word in _SYNONYMS


def head_of(word: str, rank: int) -> str:
    """The head that a word with so many indices stands for."""
    heads = _RANKS[_SYNONYMS.get(word, word)]
    if rank not in heads:
        *others, last = map(str, heads)
        allowed = f"{', '.join(others)} or {last}" if others else last
        raise LovelockError(f"{word} takes {allowed} indices, not {rank}")
    return heads[rank]


def _rows(scripts: Sequence[tuple[bool, str, int]], dialect: str) -> list[Row]:
    by_words = _has_words([content for _, content, _ in scripts], dialect)
    rows = [
        (lower, slots_of(text, by_words or (" " in text and _has_words([text], dialect))), column)
        for lower, text, column in scripts
    ]
    return [row for row in rows if row[1]]


def indices_of(scripts: Sequence[tuple[bool, str, int]], dialect: str) -> tuple[str, ...]:
    """The indices in some scripts, in the order in which they are typed."""
    rows = _rows(scripts, dialect)
    return tuple("-" * lower + slot.name for lower, slots, _ in rows for slot in slots)


@lru_cache(maxsize=65536)
def typed_indices(
    scripts: Typed, dialect: str, is_symmetric: bool, is_curvature: bool = False
) -> Tensor:
    """The indices of some scripts in the order of the slots, as a tensor without a head."""
    own, outer = _split_at_semicolons(_rows(scripts, dialect))
    if is_curvature:
        is_symmetric = is_symmetric and sum(len(slots) for _, slots, _ in own) != 4
    placed: list[Placed] = []
    is_lower_first = False
    for _, group in groupby(own, key=lambda row: row[2]):
        column = [[(lower, slot) for slot in slots] for lower, slots, _ in group]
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
    return _tensor("", placed + outer)._replace(
        derivatives=len(outer), has_comma="," in signs, is_lower_first=is_lower_first
    )


def _split_at_semicolons(rows: list[Row]) -> tuple[list[Row], list[Placed]]:
    """A tensor's own rows, and the indices of its derivatives, innermost first."""
    own: list[Row] = []
    outer: list[Placed] = []
    for _, group in groupby(rows, key=lambda row: row[2]):
        column, is_after, tails = list(group), bool(outer), list[list[Placed]]()
        for lower, slots, number in column:
            cut = next((n for n, slot in enumerate(slots) if slot.derivative), len(slots))
            # In φ_{;a}^{\ a} the space puts the upper index after the semicolon.
            is_shifted = bool(tails) and not own and bool(slots[0].gap or slots[0].hidden)
            cut = 0 if is_after or is_shifted else cut
            own += [(lower, slots[:cut], number)] if cut else []
            tails += [[(lower, slot) for slot in slots[cut:]]] if slots[cut:] else []
        names = {slot.name for tail in tails for _, slot in tail}
        if len(tails) > 1 and len(names) > (1 if own or outer else 2):
            raise LovelockError("ambiguous: derivatives stand above each other; part them with {}")
        outer += [each for tail in tails for each in tail]
    return own, outer


@lru_cache(maxsize=4096)
def generalized_delta(scripts: Typed, dialect: str) -> Tensor | None:
    """A delta with more than two indices, if that is what these scripts make."""
    rows = _rows(scripts, dialect)
    typed = [(lower, slot) for lower, slots, _ in rows for slot in slots]
    if len(typed) <= 2 or any(slot.derivative for _, slot in typed):
        return None
    if dialect == "cadabra" and len(rows) != 2 and not len(typed) % 2:
        return _tensor("Delta", typed[::2] + typed[1::2])  # each index pairs with its neighbour
    if dialect == "cadabra" and not all(" " in content for _, content, _ in scripts):
        raise LovelockError("ambiguous: Cadabra's generalized delta carries 1/p!; use LaTeX")
    return _generalized_delta([(lower, slots) for lower, slots, _ in rows])


def _has_words(contents: list[str], dialect: str) -> bool:
    """Whether indices are words parted by spaces, and not letters side by side."""
    if dialect == "latex":
        return False
    words = [word for content in contents for word in re.split(r'[\s";,]+', content) if word]
    if dialect == "cadabra":
        return len(words) > len(contents) or all(map(is_spelled_out, contents))
    names = filter(None, (parts(word.strip("[]()|")) for word in words))
    is_long = any(name.letter in GREEK or name.accent for name in names)
    return is_long and all(map(is_spelled_out, contents))


def _tensor(head: str, placed: Sequence[Placed]) -> Tensor:
    marks = tuple((slot.before, slot.after) for _, slot in placed)
    indices = tuple("-" * lower + slot.name for lower, slot in placed)
    return Tensor(head, indices, marks if any(map(any, marks)) else ())


def _generalized_delta(rows: list[tuple[bool, tuple[Slot, ...]]]) -> Tensor:
    if len(rows) != 2 or rows[0][0] == rows[1][0] or len(rows[0][1]) != len(rows[1][1]):
        raise LovelockError(
            "a generalized delta takes one row of upper indices and one as long of lower ones"
        )
    tensor = _tensor("Delta", [(lower, slot) for lower, slots in sorted(rows) for slot in slots])
    if tensor.marks:
        raise LovelockError("ambiguous: brackets on a generalized delta have no agreed weight")
    return tensor


def _unstacked(first: list[Placed], second: list[Placed]) -> list[Placed]:
    """Order two scripts that stand above each other, by the room that each leaves open."""
    stagger = "say how to stagger it, as in R^{a}{}_{bcd} or R_{bcd}{}^{a}"
    if not any(row[0][1].gap or row[0][1].hidden for row in (first, second)):
        if any(slot.hidden for _, slot in first + second):
            raise LovelockError(f"ambiguous: both rows start in the first slot; {stagger}")
        if len(first) > len(second) == 1:
            raise LovelockError(
                f"ambiguous: the lone index may be the first or the last; {stagger}"
            )
        return first + second
    # Spaces between the indices of a row may be there for looks, but only if nothing else fits.
    limits.at_most(len(first) + len(second), limits.RANK, "the number of stacked indices")
    for strict in (True, False):
        fitting = [order for order in _mergers(first, second) if _fits(order, strict)]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            break
    raise LovelockError(f"ambiguous: the spaces do not show the order of the indices; {stagger}")


def _mergers(first: list[Placed], second: list[Placed]) -> Iterator[list[Placed]]:
    size = len(first) + len(second)
    for places in combinations(range(size), len(first)):
        rows = iter(first), iter(second)
        yield [next(rows[place not in places]) for place in range(size)]


def _fits(order: list[Placed], strict: bool) -> bool:
    last = {False: -1, True: -1}
    spaces = []
    for place, (lower, slot) in enumerate(order):
        skipped, is_first = place - last[lower] - 1, last[lower] < 0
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
