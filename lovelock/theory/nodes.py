"""Sort the factors beside a generalized delta into the kinds of node that they make."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any, NamedTuple

from lovelock.algebra.canonical import canonical
from lovelock.algebra.contraction import contract_traces, rename_dummies_away
from lovelock.algebra.factors import free_indices, index_names, renamed, with_indices
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors, Terms
from lovelock.algebra.presentation import sorted_blocks
from lovelock.graphs.permutations import sorting_sign
from lovelock.graphs.symmetry import components
from lovelock.kernel.codes import Key
from lovelock.names import is_lower, name_of
from lovelock.scalars.coefficients import Coefficient, symbol, total

# No index of a user's starts with a digit.
_SLOTS = {1: ("0", "-1"), 2: ("0", "1", "-2", "-3")}
_FIRST_DUMMY = 4


@dataclass(frozen=True, order=True)
class Node:
    """Factors that fill ``width`` upper slots and as many lower ones, and hold some dummies.

    A free index of the delta stands in for a vector, as the ``source`` of the arc that leaves
    the node or the ``sink`` of the one that enters. A node with both is a cut.
    """

    factors: Factors
    width: int
    dummies: int = 0
    source: str = ""
    sink: str = ""

    @property
    def free(self) -> bool:
        """Whether it has a free index."""
        return bool(self.source or self.sink)

    @cached_property
    def is_curvature(self) -> bool:
        """Whether it holds only Riemann and Ricci tensors."""
        return all(head in ("Riemann", "Ricci") for head, _ in self.factors)

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether its upper and lower slots can be exchanged."""
        return not self.free and self.parity(*range(self.width, 2 * self.width)) > 0

    def parity(self, *places: int) -> int:
        """The sign that exchanging the first slots with these gives, or 0 if it is no symmetry."""
        slots = _SLOTS[self.width]
        new = {slots[n]: slots[m] for pair in enumerate(places) for n, m in (pair, pair[::-1])}
        (sign, key), (other, moved) = map(
            canonical, (self.factors, with_indices(self.factors, new))
        )
        return sign * other * (key == moved)

    def written(self, indices: Sequence[str], names: Sequence[str]) -> tuple[int, Factors]:
        """A sign and the factors with these indices in the slots, and these names for dummies."""
        inner = {str(_FIRST_DUMMY + number): names[number] for number in range(self.dummies)}
        slots = dict(zip(_SLOTS[self.width], indices, strict=True))
        # Renaming comes first: the loops in the slots are numbers too.
        sign, _, factors = contract_traces(with_indices(renamed(self.factors, inner), slots))
        ordered = [(head, *sorted_blocks(HEADS[head], each)) for head, each in factors]
        sign *= prod(more for _, more, _ in ordered)
        return sign, tuple((head, each) for head, _, each in ordered)


class Contraction(NamedTuple):
    """A multiple of ``spectators`` times the delta with so many nodes of each kind."""

    scale: Coefficient
    spectators: Factors
    nodes: dict[Node, int]

    @property
    def has_distinct_terms(self) -> bool:
        """Whether different graphs are sure to give different products."""
        inner = [node for node in self.nodes if node.factors]
        heads = [head for node in inner for head in {head for head, _ in node.factors}]
        pairs = sum(n for node, n in self.nodes.items() if len(node.factors) > 1)
        return (
            not self.spectators
            and all(map(_is_simple, inner))
            and len(set(heads)) == len(heads)
            and (not pairs or (pairs == 1 and len(inner) == len(self.nodes)))
        )


def _is_simple(node: Node) -> bool:
    """Whether it is Riemann's tensor, two vectors, or a field that is no antisymmetric matrix."""
    heads = [HEADS[head] for head, _ in node.factors]
    if node.width == 2:
        return [head for head, _ in node.factors] == ["Riemann"]
    slots = sum(len(indices) for _, indices in node.factors)
    return all(h.is_field for h in heads) and slots == 2 and not node.free and node.parity(1) >= 0


class _Part(NamedTuple):
    """Connected factors, and the numbers of the delta's indices in their slots."""

    factors: Factors
    upper: list[int]
    lower: list[int]

    @property
    def is_metric(self) -> bool:
        return [head for head, _ in self.factors] == ["Metric"]

    @property
    def surplus(self) -> int:
        return len(self.upper) - len(self.lower)


def contraction_of(delta: Sequence[str], factors: Factors) -> Contraction | None:
    """A delta, as its upper and then its lower indices, times some factors.

    There is no answer if a tensor takes more than two pairs of its indices, or takes two without
    being antisymmetric in them.
    """
    size = len(delta) // 2
    # Each index of the delta gets a number. A metric that is left over then marks a free index.
    links = [("Metric", ("-" * (n < size) + str(n), index)) for n, index in enumerate(delta)]
    scale, power, factors = contract_traces([*links, *factors])
    parts = list(_parts(factors))
    spectators = tuple(f for part in parts if not part.upper + part.lower for f in part.factors)
    if not scale or any(part.is_metric and 2 in map(len, part[1:]) for part in parts):
        return Contraction(0, (), {})
    joined = _balanced([part for part in parts if part.upper + part.lower])
    scale *= sorting_sign([n for part in joined for n in part.upper])
    scale *= sorting_sign([n for part in joined for n in part.lower])
    nodes, known = Counter[Node](), dict[tuple[Key, str, str], tuple[int, Node]]()
    for part in joined:
        if part.is_metric:
            size -= 1
            scale *= symbol("D") - size
            continue
        if (node := _node(part)) is None:
            return None
        sign, key = canonical(node.factors)
        first_sign, node = known.setdefault((key, node.source, node.sink), (sign, node))
        scale *= sign * first_sign
        nodes[node] += 1
    return Contraction(scale * symbol("D") ** power if power else scale, spectators, dict(nodes))


def contractions_of(delta: Sequence[str], terms: Terms) -> list[Contraction] | None:
    """The same for a sum, with one answer for all terms that differ only in their order."""
    names, scales = set(map(name_of, delta)), dict[Any, list[Coefficient]]()
    for coefficient, factors in terms:
        if (found := contraction_of(delta, rename_dummies_away(factors, names))) is None:
            return None
        nodes = tuple(sorted(found.nodes.items()))
        scales.setdefault((found.spectators, nodes), []).append(coefficient * found.scale)
    return [
        Contraction(scale, spectators, dict(nodes))
        for (spectators, nodes), each in scales.items()
        if (scale := total(each)) != 0
    ]


def _parts(factors: Factors) -> Iterator[_Part]:
    holders: dict[str, list[int]] = {}
    for place, (_, indices) in enumerate(factors):
        for index in indices:
            holders.setdefault(name_of(index), []).append(place)
    neighbours = [[f for i in indices for f in holders[name_of(i)]] for _, indices in factors]
    for places in components(neighbours):
        mine = tuple(factors[place] for place in places)
        slots = [i for _, indices in mine for i in indices if name_of(i).isdigit()]
        upper, lower = ([int(name_of(i)) for i in slots if is_lower(i) == side] for side in (0, 1))
        yield _Part(mine, upper, lower)


def _balanced(parts: list[_Part]) -> list[_Part]:
    """Join vectors and forms in pairs, and free indices with each other as far as they go."""
    joined = [part for part in parts if not part.surplus]
    left = sorted((p for p in parts if p.surplus), key=lambda p: (-abs(p.surplus), not p.is_metric))
    while left:
        part = left.pop(0)
        while part.surplus:
            other = left.pop(next(n for n, p in enumerate(left) if p.surplus * part.surplus < 0))
            part = _Part(
                part.factors + other.factors, part.upper + other.upper, part.lower + other.lower
            )
        joined.append(part)
    return joined


def _node(part: _Part) -> Node | None:
    width = len(part.upper)
    if width > 2:
        return None
    indices = [*map(str, part.upper), *(f"-{number}" for number in part.lower)]
    free = set(map(name_of, free_indices(part.factors)))
    dummies = [name for name in index_names(part.factors) if name not in free]
    new = dict(zip(indices, _SLOTS[width], strict=True))
    for number, name in enumerate(dummies, _FIRST_DUMMY):
        new |= {name: str(number), "-" + name: f"-{number}"}
    factors = with_indices(part.factors, new)
    if width == 2:
        node = Node(factors, 2, len(dummies))
        return node if node.parity(1) < 0 and node.parity(0, 1, 3) < 0 else None
    metrics = [each for head, each in factors if head == "Metric"]
    ends = {slot: other for pair in metrics for slot, other in (pair, pair[::-1])}
    tensors = tuple(factor for factor in factors if factor[0] != "Metric")
    return Node(tensors, 1, len(dummies), ends.get("-1", ""), ends.get("0", ""))
