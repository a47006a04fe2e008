"""Indexed objects, from which products are built in Python."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from lovelock import limits
from lovelock.algebra.factors import checked_factor, pair_dummies
from lovelock.algebra.heads import HEADS, tensor_head
from lovelock.algebra.kinds.head import Factors, Head
from lovelock.algebra.operand import Operand
from lovelock.algebra.upward import upward
from lovelock.errors import LovelockError
from lovelock.kernel.codes import SYMMETRIES
from lovelock.names import checked_index, field_name, flipped

if TYPE_CHECKING:
    from lovelock.algebra.polynomial import Polynomial

_DECLARATION = re.compile(r"([^:]++)(?::([0-9]{1,4})(?::([^:]*+))?)?")
_TIE = re.compile(r"([^:=]++)(?::([0-9]{1,4})(?::closed)?)?\s*+=\s*+d\s*+([^:=]++)")


class Index(str):
    """An index, which a minus sign lowers or raises."""

    __slots__ = ()

    def __neg__(self) -> Index:
        return Index(flipped(self))


# The type of the result depends on the text, as that of sympy.symbols does.
def indices(names: str) -> Any:
    """Return upper indices with the given names. A minus sign lowers such an index.

    Parameters
    ----------
    names : str
        The names, with spaces or commas between them.

    Returns
    -------
    str or tuple of str
        One index for one name, and a tuple for several.

    Examples
    --------
    >>> from lovelock import Ricci, indices
    >>> a, b = indices("a b")
    >>> Ricci(a, -b)
    R^{a}_{b}
    """
    if not isinstance(names, str) or not names.strip(" ,"):
        raise LovelockError(f"indices takes names such as 'a b c', not {limits.brief(names)}")
    found = tuple(Index(checked_index(name)) for name in names.replace(",", " ").split())
    return found if len(found) > 1 else found[0]


class _Indexed(Operand):
    """A field with its indices, on its way to a polynomial."""

    def __init__(self, factors: Factors) -> None:
        self._factors = factors

    def _term(self) -> tuple[int, Factors]:
        return 1, self._factors


class Field(Operand):
    """A tensor field. Call it with its indices to get a polynomial; a scalar needs no call.

    Parameters
    ----------
    name : str
        A letter followed by letters, digits or underscores, such as ``"phi"``.
    rank : int
        The number of indices.
    symmetry : str, optional
        ``"none"``; ``"symmetric"`` or ``"antisymmetric"`` in all slots; ``"riemann"`` for the
        symmetries of the curvature; or ``"closed"`` for a form with dF = 0.
    potential : Field, optional
        A form A, which makes this field the closed form dA. Varying A then varies this field too.

    Examples
    --------
    >>> from lovelock import Field, Ricci, indices
    >>> a, b = indices("a b")
    >>> phi, F = Field("phi"), Field("F", 2, "antisymmetric")
    >>> phi**2 * F(a, b) * F(-b, -a) + F(a, b) * Ricci(-a, -b)
    phi^2 F^{ab} F_{ba}
    """

    __slots__ = ("_head",)
    _head: str

    def __init__(
        self,
        name: str,
        rank: int = 0,
        symmetry: str | None = None,
        *,
        potential: Field | None = None,
    ) -> None:
        if not isinstance(name, str):
            raise LovelockError(f"the name of a field is a string, not {limits.brief(name)}")
        name = field_name(name)
        rank = limits.whole_number(rank, f"the rank of {name}")
        if potential is not None:
            rank, symmetry = _rank_of_derivative(name, rank, symmetry, potential), "closed"
        limits.at_most(rank, limits.RANK, f"the rank of {name}")
        symmetry = limits.one_of("none" if symmetry is None else symmetry, SYMMETRIES, "a symmetry")
        if (symmetry == "riemann" and rank != 4) or (symmetry == "closed" and not rank):
            needed = "4" if symmetry == "riemann" else "1 or more"
            raise LovelockError(f"to be {symmetry}, {name} must have the rank {needed}, not {rank}")
        if (name, rank) == ("e", 0):
            raise LovelockError("a scalar field cannot be called e, whose powers are exponentials")
        symmetry = symmetry if rank > 1 or symmetry == "closed" else "none"
        self._head = tensor_head(
            name, rank, symmetry, potential=None if potential is None else potential._head
        )

    @classmethod
    def _of(cls, head: str) -> Field:
        """The tensor of a head, without its derivatives."""
        field = cls.__new__(cls)
        field._head = HEADS[head].with_derivatives(0)
        return field

    @property
    def name(self) -> str:
        """The name, in ASCII."""
        return HEADS[self._head].name

    @property
    def rank(self) -> int:
        """The number of indices."""
        return HEADS[self._head].rank

    @property
    def symmetry(self) -> str:
        """The symmetry of the slots."""
        return HEADS[self._head].symmetry

    @property
    def potential(self) -> Field | None:
        """The field A, if this one is tied to it as the closed form dA."""
        head = HEADS[self._head].potential
        return None if head is None else Field._of(head)

    def __call__(self, *indices: str) -> Polynomial:
        """Return the field with these indices.

        Parameters
        ----------
        *indices : str
            One index for each slot. A minus sign marks a lower index.

        Returns
        -------
        Polynomial
            One term. An index that stands twice is summed over.

        Examples
        --------
        >>> from lovelock import Field
        >>> Field("K", 2, "symmetric")("a", "-b")
        K^{a}_{b}
        """
        factors = pair_dummies([checked_factor(self._head, indices, ())])
        return upward.polynomial(_Indexed(factors))

    def _term(self) -> tuple[int, Factors]:
        if self.rank:
            raise LovelockError(f"{self.name} takes {self.rank} indices, not 0; call it with them")
        return 1, ((self._head, ()),)

    def _repr_latex_(self) -> str | None:
        return None if self.rank else super()._repr_latex_()

    def __eq__(self, other: object) -> bool:
        """A name alone stands for a scalar field or for a built-in tensor, and equals that."""
        if isinstance(other, str):
            return other == self.name and (not self.rank or other in HEADS)
        return self._head == other._head if isinstance(other, Field) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Field._of, (self._head,)

    def __repr__(self) -> str:
        if not HEADS[self._head].is_field:
            return self.name
        if self.potential is not None:
            return f"Field({self.name!r}, potential={self.potential!r})"
        given = [self.name, self.rank, self.symmetry][
            : 3 if self.symmetry != "none" else 1 + bool(self.rank)
        ]
        return f"Field({', '.join(map(repr, given))})"


def _rank_of_derivative(name: str, rank: int, symmetry: Any, potential: Any) -> int:
    """Return the rank of the form dA, if what else is declared of it agrees with that."""
    if not isinstance(potential, Field) or not HEADS[potential._head].is_field:
        raise LovelockError(f"the potential of {name} is a Field, not {limits.brief(potential)}")
    if potential.symmetry != ("antisymmetric" if potential.rank > 1 else "none"):
        raise LovelockError(
            f"to be a potential, {potential.name} must be antisymmetric, and not closed itself"
        )
    if potential.name == name:
        raise LovelockError(f"{name} cannot be its own potential")
    if rank not in (0, potential.rank + 1) or symmetry not in (None, "closed"):
        raise LovelockError(f"d{potential.name} is a closed form of rank {potential.rank + 1}")
    return potential.rank + 1


def tied_form(name: str, rank: int, potential: str) -> Field:
    """Return the closed form of some rank that is tied to a potential of some name."""
    rank = limits.whole_number(rank, f"the rank of {name}", least=1)
    return Field(name, potential=Field(potential, rank - 1, "antisymmetric"))


def with_potentials(fields: Iterable[Field]) -> list[Field]:
    """Return some fields, and the potentials that they are tied to."""
    listed = list(fields)
    return listed + [each.potential for each in listed if each.potential is not None]


class Fields(tuple[Field, ...]):
    """A tuple of fields, in which ``in`` also finds a field by its name."""

    __slots__ = ()

    def __contains__(self, wanted: object) -> bool:
        return any(wanted == (field.name if isinstance(wanted, str) else field) for field in self)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)


Riemann, Ricci, RicciScalar, Weyl, metric = map(
    Field._of, ("Riemann", "Ricci", "Scalar", "Weyl", "Metric")
)


def head_of(field: Field) -> str:
    """The head of a field without derivatives."""
    return field._head


def field_of(head: str) -> Field:
    """The tensor of a head, without its derivatives."""
    return Field._of(head)


def declaration(head: Head) -> str:
    """A field as ``--field`` takes it."""
    if head.potential is not None:
        return f"{head.name}:{head.rank}=d{HEADS[head.potential].name}"
    return f"{head.name}:{head.rank}:{head.symmetry}".removesuffix(":none").removesuffix(":0")


def declared_fields(given: Any) -> dict[str, Field]:
    """Fields by their names, from a list of them or of texts such as ``F:2:antisymmetric``."""
    listed = [given] if isinstance(given, str | Field) else given
    if not isinstance(listed, list | tuple | set | frozenset):
        raise LovelockError(f"the fields must be a list, not {limits.brief(given)}")
    found: dict[str, Field] = {}
    # A tie such as F=dA takes its rank from the potential, so it comes last.
    for each in sorted(listed, key=lambda each: isinstance(each, str) and "=" in each):
        for field in with_potentials([declared_field(each, found)]):
            if found.setdefault(field.name, field) != field:
                known = found[field.name]
                raise LovelockError(f"{field.name} is declared twice: {known!r} and {field!r}")
    return found


def declared_field(given: Any, known: dict[str, Field]) -> Field:
    """One field from its declaration, where a potential may be among the ``known`` ones."""
    if isinstance(given, str) and (match := _TIE.fullmatch(given)):
        name, rank, potential = match[1].strip(), match[2], field_name(match[3].strip())
        if rank:
            return tied_form(name, int(rank), potential)
        if potential not in known:
            raise LovelockError(f"{given} needs the potential declared too, as in {potential}:1")
        return Field(name, potential=known[potential])
    if isinstance(given, str) and (match := _DECLARATION.fullmatch(given)):
        return Field(match[1], int(match[2] or 0), match[3])
    if not isinstance(given, Field) or not HEADS[given._head].is_field:
        raise LovelockError(
            "a field is a Field, NAME[:RANK[:SYMMETRY]] or a tie such as F=dA, "
            f"not {limits.brief(given)}"
        )
    return given
