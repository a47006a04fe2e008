"""What every split of a metric tells about itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS, epsilon_head
from lovelock.algebra.kinds.head import Head
from lovelock.scalars.coefficients import Coefficient
from lovelock.splitting.blocks import Across, Blocks, Piece

BASE_RIEMANN = Piece(1, (("Riemann", ("-a", "-b", "-c", "-d")),))
_QUARTER = Fraction(1, 4)


class CurvatureBlocks(NamedTuple):
    """Riemann's tensor by its blocks, as pieces without legs.

    The indices a, b, c, d lie in the base, i, j, k, l point across, and n is a unit vector across.
    """

    #: R_abcd is this, antisymmetrized in both pairs.
    gauss: Sequence[Piece]
    #: R_abcn = W_abc - W_bac, where W_abc is this, symmetrized in b and c.
    codazzi: Sequence[Piece] = ()
    #: R_aicj = M_ac g_ij, where M_ac is this.
    mixed: Sequence[Piece] = ()
    #: R_ijkl is this times g_ik g_jl - g_il g_jk.
    fibre: Sequence[Piece] = ()


class Split(ABC):
    """A metric in terms of a base, and of a positive scalar on it, the *scale*."""

    across = Across(0)
    #: The limit on the weight of two factors in one product.
    most_weight = limits.WARPED_WEIGHT
    #: A unit vector of the base has the length of the scale to this power.
    stretch = 0
    #: The gradient of the logarithm of the scale, with the index a.
    slope: Sequence[Piece]
    #: ω_abc = e_c · ∇_a e_b of the frame, less the base's own. The pieces give half of its terms,
    #: and exchanging b and c gives the others.
    connection: Sequence[Piece]
    curvature: CurvatureBlocks

    @property
    @abstractmethod
    def volume_power(self) -> Coefficient:
        """√|g| is that of the base, times the scale to this power."""

    @abstractmethod
    def times_scale(self, terms: Combination, power: Coefficient) -> Combination:
        """Return a block times a power of the scale, in the fields that the user has named."""

    def derivative_across(self, terms: Combination, power: int) -> Blocks:
        """Return the change of a block and its power of the scale along the unit vector across."""
        return Blocks(self.across)

    def field(self, head: Head, names: Sequence[str]) -> Blocks:
        """Return the blocks of an undifferentiated field. By default it lies in the base."""
        terms = Combination([(1, ((head, lowered(names)),))])
        return Blocks.in_base(self.across, terms, -self.stretch * head.rank)

    def levi_civita(self, head: Head, names: Sequence[str]) -> Blocks:
        """Return the blocks of ε. A unit vector across comes first in its orientation."""
        if self.across.dim == 0:
            return Blocks.in_base(self.across, Combination([(1, ((head, lowered(names)),))]))
        result = Blocks(self.across, names)
        # A larger fibre has an ε of its own, which vanishes on contraction with its metric.
        for place, name in enumerate(names) if self.across.dim == 1 else ():
            inner = epsilon_head(head.rank - 1, head.signature * self.across.square)
            others = lowered(each for each in names if each != name)
            terms = Combination([((-1) ** place, ((inner, others),))])
            result.block(frozenset([frozenset([name])]), 0).add_sum(terms)
        return result

    def blocks(self, names: str, pieces: Iterable[Piece]) -> Blocks:
        """Return the sum of some pieces with one-letter indices."""
        return Blocks.of(self.across, names, pieces)

    @cached_property
    def metric_blocks(self) -> Blocks:
        """g_ab."""
        return self.blocks("ab", [Piece(1, (("Metric", ("-a", "-b")),)), Piece(1, legs=("ab",))])

    @cached_property
    def connection_blocks(self) -> Blocks:
        """ω_abc."""
        return _with_exchange(self.blocks("abc", self.connection), "bc", "cb", -1)

    @cached_property
    def codazzi_potential(self) -> Blocks:
        """The W_abc of :class:`CurvatureBlocks`."""
        halves = (_times(piece, Fraction(1, 2)) for piece in self.curvature.codazzi)
        return _with_exchange(self.blocks("abc", halves), "bc", "cb", 1)

    @cached_property
    def riemann_blocks(self) -> Blocks:
        """R_abcd."""
        gauss, _, mixed, fibre = self.curvature
        pieces = [_times(piece, _QUARTER) for piece in gauss]
        pieces += [piece._replace(legs=("bd",)) for piece in mixed]
        if self.across.dim != 1:
            pieces += [_times(piece, 2 * _QUARTER)._replace(legs=("ac", "bd")) for piece in fibre]
        seed = self.blocks("abcd", pieces)
        if self.curvature.codazzi:
            codazzi = self.codazzi_potential.times(self.blocks("d", [Piece(1, legs=("d",))]))
            seed.add(_with_exchange(codazzi, "abcd", "cdab", 1))
        return _with_exchange(_with_exchange(seed, "ab", "ba", -1), "cd", "dc", -1)

    def tensor(self, head: str, names: Sequence[str]) -> Blocks:
        """Return the blocks of the metric, of Riemann's tensor, of ε or of a field."""
        data = HEADS[head]
        if data.is_field:
            return self.field(data, names)
        if data.fixes_dimension:
            return self.levi_civita(data, names)
        blocks = self.metric_blocks if data.is_constant else self.riemann_blocks
        return with_names(blocks, "abcd", names)


def lowered(names: Iterable[str]) -> tuple[str, ...]:
    """Return some names as lower indices."""
    return tuple("-" + name for name in names)


def with_names(blocks: Blocks, old: Iterable[str], new: Iterable[str]) -> Blocks:
    """Return a tensor with other names for its lower indices."""
    return blocks.renamed(dict(zip(old, lowered(new), strict=False)))


def _times(piece: Piece, number: Fraction) -> Piece:
    return piece._replace(coefficient=number * piece.coefficient)


def _with_exchange(blocks: Blocks, old: str, new: str, sign: int) -> Blocks:
    """Return a tensor plus or minus the same with its indices in another order."""
    result = Blocks(blocks.across, blocks.names)
    result.add(blocks)
    result.add(with_names(blocks, old, new), sign)
    return result
