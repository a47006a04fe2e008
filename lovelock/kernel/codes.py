"""The integers that stand for heads and for the names of indices.

The code of a head holds all that the kernel must know about it, in the bits that ``bits.pxd``
reads. Codes are handed out as heads and names turn up, so they differ from run to run. They are
never saved, and nothing that is printed depends on their order.
"""

from collections.abc import Callable, Hashable
from itertools import count
from typing import Any, NamedTuple

#: A product of tensors, packed as ``bits.pxd`` describes.
Product = bytes
#: A product in canonical form: its connected parts, each in canonical form, sorted.
Key = tuple[Product, ...]

SYMMETRIES = ("none", "symmetric", "antisymmetric", "riemann", "closed")
_DERIVATIVE_BITS = 63
_RANK_SHIFT = 6
_SYMMETRY_SHIFT = 11
_SERIAL_SHIFT = 17
#: The covariant derivative of the tensor vanishes.
CONSTANT = 1 << 14
#: Every trace over the tensor's own slots vanishes.
TRACELESS = 1 << 15
#: The factor is a function that may take in other factors, as one exponential takes in another.
MERGING = 1 << 16


class Component(NamedTuple):
    """A connected product in nauty's order, which decides how results are sorted and printed.

    The halves of factor f are the blocks 2f and 2f + 1, and its other blocks follow those of all
    halves, factor by factor. ``partners[block]`` gives, slot by slot, the block that holds the
    other end of the index, or ``i - len(free)`` for the free index ``free[i]``. If ``oriented``,
    every dummy joins a first half to a second one: there is a digraph.
    """

    heads: tuple[str, ...]
    partners: tuple[tuple[int, ...], ...]
    free: tuple[str, ...]
    oriented: bool


class Skeleton(NamedTuple):
    """Factors as vertices and indices as edges, in nauty's order, with no pairs marked.

    The cyclic identity leaves it unchanged. The edges are numbered after the vertices, the free
    indices first.
    """

    heads: tuple[str, ...]
    edges: tuple[tuple[int, ...], ...]
    free: tuple[str, ...]


class Vanishing(NamedTuple):
    """The factors that an equation determines: those of one tensor, with enough derivatives.

    If there are two ends, the factor must also have a contraction between them. Each is a set of
    slots: bit 0 stands for all derivatives, and bit n + 1 for the tensor's own slot n.
    """

    #: The code of the head with the fewest derivatives.
    head: int
    one_end: int = 0
    other_end: int = 0


#: For each vertex of a skeleton with four edges, which of the three ways pairs them: the first
#: edge with the second, the third or the fourth.
Pairings = tuple[int, ...]

#: The heads that the kernel knows by their serial numbers, since it takes their traces.
BUILT_IN = ("Metric", "Scalar", "Ricci", "Riemann", "Weyl")
_serials: dict[Hashable, int] = {name: serial for serial, name in enumerate(BUILT_IN)}
_next_serial = count(len(BUILT_IN))
_differentiated: dict[int, Callable[[int], str]] = {}


class _HeadsByCode(dict[int, Any]):
    def __missing__(self, code: int) -> str:
        derivatives = code & _DERIVATIVE_BITS
        head = self[code] = _differentiated[code - derivatives](derivatives)
        return head


HEAD_OF_CODE = _HeadsByCode()
#: The codes of the heads that are plain strings. Any other head has the attribute ``code``.
PLAIN_CODES: dict[str, int] = {}


def new_code(identity: Hashable, rank: int, symmetry: str, flags: int) -> int:
    """The code of an undifferentiated head. Each derivative adds 1 to it."""
    if identity not in _serials:
        _serials.setdefault(identity, next(_next_serial))
    shape = rank << _RANK_SHIFT | SYMMETRIES.index(symmetry) << _SYMMETRY_SHIFT
    return _serials[identity] << _SERIAL_SHIFT | flags | shape


def register_tensor(code: int, with_derivatives: Callable[[int], str]) -> None:
    """Record how to get the head of a tensor under any number of derivatives."""
    _differentiated[code] = with_derivatives


class _IndexCodes(dict[str, int]):
    """Name number n has the code -2n - 1 as an upper index, and -2n - 2 as a lower one."""

    def __missing__(self, index: str) -> int:
        name = index.removeprefix("-")
        upper = -2 * next(_next_name) - 1
        INDEX_OF_CODE[upper] = name
        INDEX_OF_CODE[upper - 1] = "-" + name
        # Of two threads that meet a name at once, the first one's code is kept.
        self["-" + name] = self.setdefault(name, upper) - 1
        return self[index]


_next_name = count()
INDEX_OF_CODE: dict[int, str] = {}
INDEX_CODES = _IndexCodes()

#: The free indices of a rule, which stand for the slots of the factor that the rule replaces. They
#: are the first names to get a code, and so the kernel knows them.
SLOTS = tuple(f"-#{slot}" for slot in range(64))
_SLOT_CODES = [INDEX_CODES[slot] for slot in SLOTS]
