"""The head of each tensor, by its name.

The five undifferentiated heads of pure curvature are plain strings, and ``HEADS`` gives the data of
any head.
"""

import copyreg
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import Any

from lovelock import limits
from lovelock.algebra.kinds.field import DeclaredField
from lovelock.algebra.kinds.head import Factor, Head
from lovelock.algebra.kinds.levi_civita import LeviCivita
from lovelock.algebra.kinds.metric import Metric
from lovelock.algebra.kinds.ricci import Ricci, RicciScalar
from lovelock.algebra.kinds.riemann import Riemann
from lovelock.algebra.kinds.tensor import Tensor
from lovelock.algebra.kinds.weyl import Weyl
from lovelock.errors import LovelockError
from lovelock.graphs.permutations import sign
from lovelock.kernel.codes import PLAIN_CODES

#: The kind of each tensor that is no field of a user's.
KINDS: dict[str, type[Tensor]] = {
    "Metric": Metric,
    "Scalar": RicciScalar,
    "Ricci": Ricci,
    "Riemann": Riemann,
    "Weyl": Weyl,
    "Epsilon": LeviCivita,
}
#: The sign of the metric's determinant, unless the user says otherwise.
LORENTZIAN = -1
_SIGNATURES = {"lorentzian": -1, "euclidean": 1, "riemannian": 1, "-1": -1, "1": 1, "+1": 1}


class _Heads(dict[str, Head]):
    def __missing__(self, head: Head) -> Head:
        return head


#: The data of any head. Its keys are the plain ones.
HEADS = _Heads(
    Metric=Metric.made("Metric", 2, "symmetric", 0, 0),
    Scalar=RicciScalar.made("Scalar", 0, "none", 0, 0),
    Ricci=Ricci.made("Ricci", 2, "symmetric", 0, 0),
    Riemann=Riemann.made("Riemann", 4, "riemann", 0, 0),
    Weyl=Weyl.made("Weyl", 4, "riemann", 0, 0),
)
PLAIN_CODES.update({name: head.code for name, head in HEADS.items()})


def tensor_head(
    name: str,
    rank: int,
    symmetry: str,
    derivatives: int = 0,
    signature: int = 0,
    potential: str | None = None,
) -> str:
    """The head of a tensor. Pickles refer to this name."""
    if name in HEADS and not derivatives:
        return name
    return KINDS.get(name, DeclaredField).made(
        name, rank, symmetry, derivatives, signature, potential
    )


def _pickled(head: Tensor) -> tuple[Any, ...]:
    arguments = head.name, head.rank, head.symmetry, head.derivatives, head.signature
    return tensor_head, arguments if head.potential is None else (*arguments, head.potential)


# A pickle names one function, and no class, so that the kinds stay free to change.
copyreg.pickle(DeclaredField, _pickled)
for _kind in KINDS.values():
    copyreg.pickle(_kind, _pickled)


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
