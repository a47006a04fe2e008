"""What a factor may be, with its slots and their symmetries as data.

A factor is a head and its indices: those of its derivatives, outermost first, and then its own.
A head is a string that says all about it, so that heads sort and hash alike on every run. The five
undifferentiated heads of pure curvature are plain strings, and ``HEADS`` gives the data of any.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import permutations
from typing import TYPE_CHECKING, Any, NamedTuple

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.graphs.permutations import sign
from lovelock.kernel import codes

if TYPE_CHECKING:
    from lovelock.algebra.polynomial import Polynomial

Factor = tuple[str, tuple[str, ...]]
Factors = tuple[Factor, ...]
Terms = list[tuple[Any, Factors]]  # coefficients and products, not yet collected

#: The sign of the metric's determinant, unless the user says otherwise.
LORENTZIAN = -1
_SIGNATURES = {"lorentzian": -1, "euclidean": 1, "riemannian": 1, "-1": -1, "1": 1, "+1": 1}


class Block(NamedTuple):
    """A run of slots that are all symmetric, or all antisymmetric, among themselves."""

    start: int
    stop: int
    is_symmetric: bool


class _Known(NamedTuple):
    letter: str
    degree: int
    order: int
    trace: str | None = None  # what contracting the last slots of both halves gives


_KNOWN = {
    "Metric": _Known("g", degree=0, order=0, trace="Dimension"),
    "Scalar": _Known("R", degree=1, order=3),
    "Epsilon": _Known("epsilon", degree=0, order=4),
    "Ricci": _Known("R", degree=1, order=5, trace="Scalar"),
    "Riemann": _Known("R", degree=1, order=6, trace="Ricci"),
    "Weyl": _Known("C", degree=1, order=7),
}
# The places of all other factors in a written term.
FUNCTION_ORDER, _SCALAR_FIELD, _CURVATURE_DERIVATIVE, _FIELD, _FIELD_DERIVATIVE = 1, 2, 8, 9, 10


class Head(str):
    """A tensor with some number of covariant derivatives on it.

    Its slots are the ``blocks``, followed by two antisymmetric halves of ``width`` slots that may
    be exchanged. The halves are empty unless it has the symmetry of Ricci or of Riemann.
    """

    name: str
    rank = derivatives = width = degree = signature = 0
    symmetry = "none"
    letter: str
    order: int
    #: The integer by which the kernel knows it.
    code: int
    trace: str | None = None
    blocks: tuple[Block, ...] = ()
    is_field = False
    #: What a function of scalars is applied to. A tensor has none.
    arguments: tuple[Polynomial, ...] = ()

    @property
    def is_constant(self) -> bool:
        """Whether its covariant derivative vanishes."""
        return self.name in ("Metric", "Epsilon")

    def with_derivatives(self, derivatives: int) -> str:
        """The same tensor under so many derivatives."""
        return tensor_head(self.name, self.rank, self.symmetry, derivatives, self.signature)

    def merged(self, coefficient: Any, factors: Factors) -> Terms | None:
        """A product that holds this head, if its factors can be joined into fewer."""
        return None

    def __reduce__(self) -> tuple[Any, ...]:
        return tensor_head, (self.name, self.rank, self.symmetry, self.derivatives, self.signature)


def _new_head(name: str, rank: int, symmetry: str, derivatives: int, signature: int) -> Head:
    head = Head(f"{name}:{rank}:{symmetry}:{signature};{derivatives}")
    head.name, head.rank, head.symmetry = name, rank, symmetry
    head.derivatives, head.signature, head.is_field = derivatives, signature, name not in _KNOWN
    own = _Known(name, 0, _FIELD if rank else _SCALAR_FIELD)
    head.letter, head.degree, head.order, head.trace = _KNOWN.get(name, own)
    if derivatives:
        head.order = _FIELD_DERIVATIVE if head.is_field else _CURVATURE_DERIVATIVE
    # Without torsion, the two innermost derivatives of a scalar commute.
    single = derivatives - 2 if derivatives >= 2 and not rank else derivatives
    blocks = [Block(slot, slot + 1, False) for slot in range(single)]
    end = derivatives + rank
    if single < derivatives:
        blocks.append(Block(single, derivatives, True))
    elif symmetry == "riemann" or (symmetry, rank) == ("symmetric", 2):
        head.width = rank // 2
    elif symmetry == "none":
        blocks += [Block(slot, slot + 1, False) for slot in range(derivatives, end)]
    else:
        blocks.append(Block(derivatives, end, symmetry == "symmetric"))
    head.blocks = tuple(blocks)
    flags = codes.CONSTANT * head.is_constant | codes.TRACELESS * (name == "Weyl")
    identity = name if name in codes.BUILT_IN else (name, rank, symmetry, signature)
    bare = codes.new_code(identity, rank, symmetry, flags)
    codes.register_tensor(bare, head.with_derivatives)
    head.code = bare + derivatives
    return head


class _Heads(dict[str, Head]):
    def __missing__(self, head: Head) -> Head:
        return head


#: The data of any head. Its keys are the plain ones.
HEADS = _Heads(
    Metric=_new_head("Metric", 2, "symmetric", 0, 0),
    Scalar=_new_head("Scalar", 0, "none", 0, 0),
    Ricci=_new_head("Ricci", 2, "symmetric", 0, 0),
    Riemann=_new_head("Riemann", 4, "riemann", 0, 0),
    Weyl=_new_head("Weyl", 4, "riemann", 0, 0),
)
codes.PLAIN_CODES.update({name: head.code for name, head in HEADS.items()})


@lru_cache(maxsize=4096)
def tensor_head(
    name: str, rank: int, symmetry: str, derivatives: int = 0, signature: int = 0
) -> str:
    """The head of a tensor. Pickles refer to this name."""
    if name in HEADS and not derivatives:
        return name
    limits.at_most(derivatives, limits.DERIVATIVES, "the number of derivatives on one factor")
    return _new_head(name, rank, symmetry, derivatives, signature)


def checked_signature(signature: Any) -> int:
    """The sign of the metric's determinant."""
    if isinstance(signature, bool) or str(signature).lower() not in _SIGNATURES:
        raise LovelockError(
            "the signature is the sign of det g: -1 or 'lorentzian', +1 or 'euclidean'; "
            f"not {limits.brief(signature)}"
        )
    return _SIGNATURES[str(signature).lower()]


def epsilon_head(rank: int, signature: int) -> str:
    """The Levi-Civita tensor of ``rank`` dimensions."""
    limits.at_most(rank, limits.RANK, "the rank of the Levi-Civita tensor")
    return tensor_head("Epsilon", rank, "antisymmetric", 0, signature)


def are_plain(heads: Iterable[str]) -> bool:
    """Whether these are all heads of pure curvature, without derivatives."""
    return all([type(head) is str for head in heads])  # noqa: C419 (a list is quicker)


def with_derivatives(factor: Factor, outer: Sequence[str]) -> Factor:
    """A tensor under more derivatives, outermost first."""
    head = HEADS[factor[0]]
    return head.with_derivatives(head.derivatives + len(outer)), (*outer, *factor[1])


def _pairing(slots: tuple[int, ...]) -> tuple[int, int]:
    # The pairings are abcd, acdb and adbc, all even. A slot symmetry has the sign of its order.
    return slots[slots.index(0) ^ 1] - 1, sign(slots)


#: Each order of four slots, as one of the three pairings and a sign.
PAIRING_OF = {slots: _pairing(slots) for slots in permutations(range(4))}
