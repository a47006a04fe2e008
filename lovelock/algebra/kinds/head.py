"""What every head can be asked.

A factor is a head and its indices: those of its derivatives, outermost first, and then its own.
A head is a string that says all about it, so that heads sort and hash alike on every run.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from lovelock.algebra.polynomial import Polynomial

Factor = tuple[str, tuple[str, ...]]
Factors = tuple[Factor, ...]
Terms = list[tuple[Any, Factors]]  # coefficients and products, not yet collected


class Block(NamedTuple):
    """A run of slots that are all symmetric, or all antisymmetric, among themselves."""

    start: int
    stop: int
    is_symmetric: bool


class Place:
    """Where a factor stands in a printed term."""

    METRIC = 0
    FUNCTION = 1
    SCALAR_FIELD = 2
    RICCI_SCALAR = 3
    LEVI_CIVITA = 4
    RICCI = 5
    RIEMANN = 6
    WEYL = 7
    CURVATURE_DERIVATIVE = 8
    FIELD = 9
    FIELD_DERIVATIVE = 10


class Head(str):
    """A tensor with some number of covariant derivatives on it, or a function of scalars.

    Its slots are the ``blocks``, followed by two antisymmetric halves of ``width`` slots that may
    be exchanged. The halves are empty unless it has the symmetry of Ricci or of Riemann.
    """

    name: str
    #: The integer by which the kernel knows it.
    code: int
    rank = 0
    derivatives = 0
    symmetry = "none"
    width = 0
    blocks: tuple[Block, ...] = ()
    #: The sign of det g, if the tensor depends on it.
    signature = 0
    #: The number of curvature tensors that it counts as.
    degree = 0

    #: Whether a user declared it.
    is_field = False
    #: Whether its covariant derivative vanishes.
    is_constant = False
    #: Whether its rank is the dimension.
    fixes_dimension = False
    #: Whether it obeys both Bianchi identities, with no further terms.
    obeys_bianchi = False
    #: The name of the tensor that contracting the last slots of both halves gives, if it has one.
    trace: str | None = None
    is_traceless = False
    #: How many traces of Riemann's tensor give it.
    riemann_traces = 0
    #: For a closed form F that is tied to its potential, the head of the A in F = dA.
    potential: str | None = None
    #: What a function of scalars is applied to. A tensor has none.
    arguments: tuple[Polynomial, ...] = ()

    #: Its letter in text and LaTeX, and its name in each format that has another.
    letter: str
    spellings: Mapping[str, str] = {}
    #: Its :class:`Place`.
    order: int
    #: What its name is used as, in a message, if the name could be used as something else too.
    role = ""

    def with_derivatives(self, derivatives: int) -> str:
        """The same tensor under so many derivatives."""
        raise NotImplementedError

    def variation(self, slots: tuple[str, ...], h: Head) -> Terms:
        """The change of the undifferentiated tensor, with its indices down, under δg_ab = h_ab."""
        return []

    def on_constant_curvature(self, slots: tuple[str, ...], k: Any, dim: Any) -> Terms | None:
        """Its value where R_abcd = K (g_ac g_bd - g_ad g_bc), if that fixes it."""
        return None

    def merged(self, coefficient: Any, factors: Factors) -> Terms | None:
        """A product that holds this head, if its factors can be joined into fewer."""
        return None
