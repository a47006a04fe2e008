"""What all kinds of tensor share: the blocks of their slots, and their derivatives."""

from __future__ import annotations

from functools import lru_cache

from lovelock import limits
from lovelock.algebra.kinds.head import Block, Factors, Head, Place
from lovelock.kernel import codes


class Tensor(Head):
    """A kind of tensor is a subclass. It sets the attributes in which it differs from a head."""

    #: Its place once it is differentiated.
    differentiated_order = Place.CURVATURE_DERIVATIVE

    @classmethod
    @lru_cache(maxsize=4096)
    def made(
        cls,
        name: str,
        rank: int,
        symmetry: str,
        derivatives: int,
        signature: int,
        potential: str | None = None,
    ) -> Tensor:
        """The head of a tensor of this kind."""
        limits.at_most(derivatives, limits.DERIVATIVES, "the number of derivatives on one factor")
        head = cls(f"{name}:{rank}:{symmetry}:{signature};{derivatives}{potential or ''}")
        head.potential = potential
        head.name = name
        head.rank = rank
        head.symmetry = symmetry
        head.derivatives = derivatives
        head.signature = signature
        head.describe()
        if derivatives:
            head.order = head.differentiated_order
        head._find_blocks()
        head._find_code()
        return head

    def describe(self) -> None:
        """Set the attributes that depend on the name, the rank or the signature."""

    def _find_blocks(self) -> None:
        start = self.derivatives
        end = start + self.rank
        # Without torsion, the two innermost derivatives of a scalar commute.
        single = start - 2 if start >= 2 and not self.rank else start
        blocks = [Block(slot, slot + 1, False) for slot in range(single)]
        if single < start:
            blocks.append(Block(single, start, True))
        elif self.symmetry == "riemann" or (self.symmetry, self.rank) == ("symmetric", 2):
            self.width = self.rank // 2
        elif self.symmetry == "none":
            blocks += [Block(slot, slot + 1, False) for slot in range(start, end)]
        else:
            blocks.append(Block(start, end, self.symmetry == "symmetric"))
        self.blocks = tuple(blocks)

    def _find_code(self) -> None:
        flags = codes.CONSTANT if self.is_constant else 0
        if self.is_traceless:
            flags |= codes.TRACELESS
        declared = self.name, self.rank, self.symmetry, self.signature, self.potential
        identity = self.name if self.name in codes.BUILT_IN else declared
        bare = codes.new_code(identity, self.rank, self.symmetry, flags)
        codes.register_tensor(bare, self.with_derivatives)
        self.code = bare + self.derivatives

    def with_derivatives(self, derivatives: int) -> str:
        if not derivatives and self.name in codes.BUILT_IN:
            return self.name
        return self.made(
            self.name, self.rank, self.symmetry, derivatives, self.signature, self.potential
        )


def second_derivative(h: Head, outer: str, inner: str, *slots: str) -> Factors:
    """The product that is ∇_outer ∇_inner h alone."""
    return ((h.with_derivatives(2), (outer, inner, *slots)),)
