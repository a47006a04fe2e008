"""Decide which slot of a tensor each typed index fills."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, groupby
from typing import NamedTuple

from lovelock.errors import LovelockError
from lovelock.formats.formula.scripts import Slot, is_spelled_out, slots_of
from lovelock.names import GREEK, parts

Placed = tuple[bool, Slot]  # whether it is lower, and the index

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
def tensor_of(word: str, scripts: tuple[tuple[bool, str, int], ...], dialect: str) -> Tensor:
    """The tensor of a word and its scripts, each given as (lower, content, column)."""
    rows = _rows(scripts, dialect)
    rank = sum(len(slots) for _, slots, _ in rows)
    if word == "delta" and rank > 2:
        if dialect == "cadabra" and len(rows) != 2 and not rank % 2:
            # Cadabra pairs each index with its neighbour.
            typed = [(lower, slot) for lower, slots, _ in rows for slot in slots]
            return _tensor("Delta", typed[::2] + typed[1::2])
        if dialect == "cadabra" and not all(" " in content for _, content, _ in scripts):
            raise LovelockError("ambiguous: Cadabra's generalized delta carries 1/p!; use LaTeX")
        return _generalized_delta([(lower, slots) for lower, slots, _ in rows])
    head = head_of(word, rank)
    placed: list[Placed] = []
    for _, group in groupby(rows, key=lambda row: row[2]):
        column = [(lower, slots) for lower, slots, _ in group]
        stacked = len(column) == 2 and column[0][0] != column[1][0]
        is_staggered = any(slot.gap or slot.hidden for _, slots in column for slot in slots)
        if stacked and rank == 4 and (dialect != "cadabra" or is_staggered):
            placed += _unstacked(*([(lower, slot) for slot in slots] for lower, slots in column))
        else:
            placed += [(lower, slot) for lower, slots in column for slot in slots]
    return _tensor(head, placed)


def _has_words(contents: list[str], dialect: str) -> bool:
    """Whether indices are words parted by spaces, and not letters side by side."""
    if dialect == "latex":
        return False
    words = [word for content in contents for word in content.replace('"', " ").split()]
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
