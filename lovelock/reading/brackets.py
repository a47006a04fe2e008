"""Expand (anti)symmetrization brackets and generalized deltas within one product."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product
from math import factorial, prod
from typing import NamedTuple

from lovelock.algebra.kinds.head import Factors
from lovelock.errors import LovelockError
from lovelock.graphs.permutations import sign
from lovelock.names import is_lower, name_of
from lovelock.syntax.nodes import Tensor

Place = tuple[int, int]  # a factor and one of its slots


class _Group(NamedTuple):
    places: list[Place]
    alternating: bool
    weight: Fraction


def permutes(tensors: Sequence[Tensor]) -> bool:
    """Whether a product has brackets or a generalized delta."""
    return any(tensor.marks or tensor.head == "Delta" for tensor in tensors)


def is_open(tensors: Sequence[Tensor]) -> bool:
    """Whether an index bracket is still open after these tensors."""
    marks = "".join(before + after for tensor in tensors for before, after in tensor.marks)
    return sum(map(marks.count, "[(")) > sum(map(marks.count, ")]"))


def without_largest_delta(tensors: list[Tensor]) -> tuple[Tensor | None, list[Tensor]]:
    """The generalized delta to list by graphs, if there is one, and the other tensors."""
    places = [n for n, t in enumerate(tensors) if t.head == "Delta" and not is_open(tensors[:n])]
    if not places:
        return None, tensors
    place = max(places, key=lambda n: len(tensors[n].indices))
    return tensors[place], tensors[:place] + tensors[place + 1 :]


class Permuted:
    """A product whose indices are to be summed over some permutations."""

    def __init__(self, tensors: Sequence[Tensor]) -> None:
        self._factors: list[tuple[str, tuple[str, ...]]] = []
        self._groups: list[_Group] = []
        # Upper and lower indices have their own brackets. Each open one is (bracket, places).
        self._open: dict[bool, tuple[str, list[Place]]] = {}
        self._barred = {False: False, True: False}
        for tensor in tensors:
            self._append(tensor)
        for bracket, _ in self._open.values():
            raise LovelockError(
                f"the bracket {bracket} among the indices is not closed; it must close in the same "
                "product, on an index in the same position"
            )
        self._units = [self._paired(group) for group in self._groups]

    def _append(self, tensor: Tensor) -> None:
        head, indices, marks = tensor.head, tensor.indices, tensor.marks
        here = len(self._factors)
        if head == "Delta":
            if self._open:
                raise LovelockError("a generalized delta cannot stand inside index brackets")
            size = len(indices) // 2
            self._factors += [("Metric", indices[row::size]) for row in range(size)]
            self._groups.append(_Group([(here + row, 1) for row in range(size)], True, Fraction(1)))
            return
        self._factors.append((head, indices))
        for slot, index in enumerate(indices):
            before, after = marks[slot] if marks else ("", "")
            lower = is_lower(index)
            self._mark(before, lower)
            if lower in self._open and not self._barred[lower]:
                if slot >= len(indices) - getattr(head, "hidden", 0):
                    raise LovelockError("index brackets cannot reach across a sum; multiply it out")
                self._open[lower][1].append((here, slot))
            self._mark(after, lower)

    def _mark(self, marks: str, lower: bool) -> None:
        for mark in marks:
            if mark in "[(":
                if lower in self._open:
                    raise LovelockError("nested brackets among indices are not supported")
                self._open[lower] = mark, []
            elif lower not in self._open:
                raise LovelockError(f"the {mark} among the indices has no bracket before it")
            elif mark == "|":
                self._barred[lower] = not self._barred[lower]
            else:
                bracket, places = self._open.pop(lower)
                if bracket + mark not in ("[]", "()") or self._barred[lower]:
                    raise LovelockError(
                        f"{bracket} or | among the indices is not closed before {mark}"
                    )
                self._groups.append(
                    _Group(places, mark == "]", Fraction(1, factorial(len(places))))
                )

    def _paired(self, group: _Group) -> list[list[int]]:
        """The members of a group, two together where exchanging them changes nothing.

        That is so if both are contracted with one antisymmetric pair, which halves the work.
        """
        member = {name_of(self._factors[f][1][slot]): n for n, (f, slot) in enumerate(group.places)}
        moved = {place for each in self._groups for place in each.places}
        pairs = []
        for factor, (head, indices) in enumerate(self._factors):
            for slot in (0, 2) if head in ("Riemann", "Weyl") and group.alternating else ():
                names = {name_of(index) for index in indices[slot : slot + 2]}
                is_fixed = not {(factor, slot), (factor, slot + 1)} & moved
                if is_fixed and len(names) == 2 and names <= member.keys():
                    pairs.append(sorted(member.pop(name) for name in names))
        return pairs + [[n] for n in range(len(group.places)) if all(n not in p for p in pairs)]

    def __len__(self) -> int:
        halved = sum(len(unit) - 1 for units in self._units for unit in units)
        return min(prod(factorial(len(group.places)) for group in self._groups) >> halved, 2**62)

    def __iter__(self) -> Iterator[tuple[Fraction, Factors]]:
        weight = prod((group.weight for group in self._groups), start=Fraction(1))
        weight *= prod(len(unit) for units in self._units for unit in units)
        choices = [_orders(units, list(range(sum(map(len, units))))) for units in self._units]
        for chosen in product(*choices):
            slots, value = [list(indices) for _, indices in self._factors], weight
            for group, targets in zip(self._groups, chosen, strict=True):
                for (factor, slot), target in zip(group.places, targets, strict=True):
                    there, where = group.places[target]
                    slots[there][where] = self._factors[factor][1][slot]
                if group.alternating and sign(targets) < 0:
                    value = -value
            yield value, tuple((f[0], tuple(s)) for f, s in zip(self._factors, slots, strict=True))


def _orders(units: list[list[int]], left: list[int]) -> Iterator[list[int]]:
    """The permutations that keep the members of each unit in their order."""
    targets = [0] * len(left)

    def place(done: int, free: list[int]) -> Iterator[list[int]]:
        if done == len(units):
            yield list(targets)
            return
        for chosen in combinations(free, len(units[done])):
            for member, target in zip(units[done], chosen, strict=True):
                targets[member] = target
            yield from place(done + 1, [target for target in free if target not in chosen])

    return place(0, left)
