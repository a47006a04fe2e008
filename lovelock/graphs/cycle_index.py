"""Pólya's cycle index of an automorphism group."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from math import perm

from lovelock import limits
from lovelock.graphs.permutations import cycle_lengths, orbit
from lovelock.graphs.symmetry import Shape, Symmetry

CycleType = tuple[int, ...]
Census = Mapping[CycleType, int]


@dataclass(frozen=True)
class CycleIndex:
    """The cycle index of a graph: how many of its automorphisms have each cycle type.

    The property ``cycle_index`` of a graph makes these.

    Attributes
    ----------
    terms : tuple
        Pairs of a cycle type, given as its cycle lengths in rising order, and the number of
        automorphisms of that type.

    Examples
    --------
    >>> from lovelock import Digraph
    >>> print(Digraph([(0, 1), (0, 1), (1, 2), (1, 2), (2, 0), (2, 0)]).cycle_index)
    (t1^3+2t3)/3
    """

    terms: tuple[tuple[CycleType, int], ...]

    @property
    def order(self) -> int:
        """The order of the group."""
        return sum(number for _, number in self.terms)

    def __str__(self) -> str:
        monomials = []
        for lengths, number in self.terms:
            powers = [f"t{k}^{e}" if e > 1 else f"t{k}" for k, e in Counter(lengths).items()]
            monomials.append((str(number) if number > 1 or not powers else "") + "".join(powers))
        return f"({'+'.join(monomials)})/{self.order}"


def cycle_index(symmetry: Symmetry) -> CycleIndex:
    """The cycle index, from the groups of the components alone."""
    nodes = sum(component.size for component in symmetry.key)
    limits.at_most(nodes, limits.CYCLE_INDEX_NODES, "the number of nodes for a cycle index")
    census: Census = {(): 1}
    for component, copies in symmetry.classes():
        census = _product(census, _wreath(_connected_census(component), len(copies)))
    return CycleIndex(tuple(sorted(census.items())))


def _connected_census(component: Shape) -> Census:
    generators = component.connected_generators()
    if generators:
        order = component.coloured().group_order()
        limits.at_most(order, limits.GROUP_ELEMENTS, "the order of a component's group")
    elements = orbit(tuple(range(component.size)), generators)
    return Counter(tuple(sorted(cycle_lengths(element))) for element in elements)


def _product(first: Census, second: Census) -> Census:
    result: Counter[CycleType] = Counter()
    for one, m in first.items():
        for other, n in second.items():
            result[tuple(sorted(one + other))] += m * n
    return result


def _wreath(base: Census, copies: int) -> Census:
    """The census of the group of several copies of one component."""
    order = sum(base.values())
    censuses: list[Census] = [{(): 1}]
    for total in range(1, copies + 1):
        census: Counter[CycleType] = Counter()
        # The last copy lies in a cycle of k copies, which stretches each cycle of nodes k-fold.
        for k in range(1, total + 1):
            ways = perm(total - 1, k - 1) * order ** (k - 1)
            stretched = {tuple(k * n for n in lengths): ways * m for lengths, m in base.items()}
            census.update(_product(stretched, censuses[total - k]))
        censuses.append(census)
    return censuses[copies]
