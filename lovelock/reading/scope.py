"""What is known about the names of one formula, beyond its own tree."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from lovelock.algebra.fields import Field, head_of
from lovelock.algebra.heads import checked_signature
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError
from lovelock.identities.misnamed_dimension import misnamed_dimension
from lovelock.names import parts, plain_name
from lovelock.reading.scripts import has_italic_letters
from lovelock.reading.settings import Settings
from lovelock.syntax.diagnostics import Code, Doubts
from lovelock.syntax.dialects import Notation
from lovelock.syntax.indices import COMPONENTS
from lovelock.syntax.nodes import Known, Name, Node, Tensor
from lovelock.syntax.tokens import WORD_KINDS, spelling
from lovelock.theory.densities import density

#: Names that stand for a whole formula, such as a matter Lagrangian, far more often than not.
_OPAQUE = re.compile(r"(?:cal|frak|[RSI]_).+|L_(?:[0-9]|m|M|mat.*|GB|EH)|E_[2468]")
_COMPONENT = re.compile(r"[A-Za-z]+_(?:[0-3txyzr]|theta|phi|varphi){2,4}|\w+_(?:0[ijk]|[ijk]0)")
_GAUSS_BONNET = ("calG", "calL_GB", "R_GB_pow2")


class Meaning(NamedTuple):
    """The head that a name with indices has, and whether its indices may be stacked freely."""

    head: str
    is_symmetric: bool


class Scope:
    """The scope of a formula that stands by itself. A document answers more of its questions."""

    in_document = False

    def __init__(self, notation: Notation, settings: Settings, doubts: Doubts) -> None:
        self.notation = notation
        self.doubts = doubts
        declared = notation.declared
        signs = notation.header.get("signature") or declared.signatures()
        signature = checked_signature(signs[0]) if signs else None
        self.settings = settings.extended(notation.header.get("fields", ()), signature)
        #: The declared fields, and those that turn up.
        self.fields = dict(self.settings.fields)
        for name, (rank, symmetry) in declared.tensors.items():
            field = Field(plain_name(name, "a field"), rank, symmetry)
            self.fields.setdefault(field.name, field)
        for field in settings.defaults:
            if field.name not in declared.names():
                self.fields.setdefault(field.name, field)
        # The first letters are the package's own indices, even where they are coordinates too.
        self.coordinates = {*settings.coordinates, *declared.coordinates}.difference("abcd")
        self.couplings: set[str] = set()
        #: The fields that nothing declares or defines, and that so may be anything.
        self.unknown: dict[Field, Name] = {}

    def declare(self, field: Field) -> None:
        """Make a name a field in the whole formula."""
        known = self.fields.setdefault(field.name, field)
        if repr(known) != repr(field):
            raise LovelockError(f"{field.name} is used as {known!r} and as {field!r}")

    def as_unknown(self, field: Field, name: Name) -> str:
        """Return the head of a field that stands for something of which nothing is known."""
        self.unknown.setdefault(field, name)
        return head_of(field)

    def may_be_field(self, name: Name) -> bool:
        """Whether a name under a derivative is a field, as it is unless a definition serves it."""
        return not self._is_gauss_bonnet(name)

    def meaning_of_sign(self, node: Node) -> Node | None:
        """Return what an integral, a volume element, a variation or some dots stand for."""
        return None

    def _is_gauss_bonnet(self, name: Name) -> bool:
        if name.name not in _GAUSS_BONNET or name.name in self.fields or name.symbol is None:
            return False
        return bool(name.symbol.fonts) or name.symbol.word == "R"

    def defined_scalar(self, name: Name) -> Node | None:
        """Return what a name without indices stands for, if a definition serves it."""
        if not self._is_gauss_bonnet(name):
            return None
        cause = f"{typed(name)} is taken for the Gauss-Bonnet density; write Lovelock(2) for that"
        self.doubts.add(name.position, cause, Code.ROLE)
        return Known(name.at, value=density(2))

    def defined_tensor(self, name: Name, rank: int) -> Meaning | None:
        """Return the same for a name with so many indices."""
        return None

    def rank_of_bare(self, name: Name, is_squared: bool) -> int:
        """Return the rank of an undeclared tensor whose trace or square a bare name is, or 0."""
        return 0

    def unknown_tensor(self, name: Name, rank: int) -> Meaning:
        """Return the meaning of a name with indices that nothing declares."""
        raise unknown_tensor(name.name, rank)

    def open_scalar(self, name: Name) -> Node | None:
        """Return the meaning of an undeclared name without indices, unless it is a constant."""
        symbol = name.symbol
        if symbol is None or (
            symbol.core.kind in WORD_KINDS and not symbol.fonts and symbol.word != "R"
        ):
            return None
        split = parts(name.name)
        if symbol.word == "R" or (split and split.letter == "R"):
            if split and split.subscript.isdigit() and not split.accent:
                raise LovelockError(COMPONENTS)
            raise LovelockError(f"unknown tensor {typed(name)}; the curvature is a plain R")
        has_letters = any(has_italic_letters(each) for each in symbol.scripts if each.is_lower)
        if has_letters and is_component(name.name):
            raise unknown_tensor(symbol.word, len(symbol.scripts[0].tokens))
        if is_opaque(name.name) and (symbol.fonts or has_letters):
            return Tensor(name.at, head=self.as_unknown(Field(name.name), name))
        return None

    def doubt_unknown_fields(self, fields: Sequence[Field]) -> None:
        """Say of each unknown field among those of a result what it is taken for."""
        for field, name in self.unknown.items():
            if field in fields:
                kind = (
                    f"a field of rank {field.rank} with no symmetry"
                    if field.rank
                    else "a scalar field"
                )
                cause = (
                    f"{self.why_unknown(field)}, and is taken for {kind}; declare it with --field"
                )
                self.doubts.add(name.position, cause, Code.ROLE)

    def doubt_dimension(self, polynomial: Polynomial, position: int) -> None:
        """Doubt a coupling that looks like the dimension."""
        if "D" not in self.couplings and (cause := misnamed_dimension(polynomial)):
            self.doubts.add(position, cause, Code.DIMENSION_NAME)

    def why_unknown(self, field: Field) -> str:
        """Return why nothing is known of a field, in words."""
        return f"{field.name} is not defined"


def typed(name: Name) -> str:
    """Return a name as the user wrote it."""
    return spelling(name.symbol.tokens)[:60] if name.symbol else name.name


def is_opaque(name: str) -> bool:
    """Whether a name has the look of a whole formula, and not of a constant."""
    return bool(_OPAQUE.fullmatch(name))


def is_component(name: str) -> bool:
    """Whether the label of a name has the look of a component, as that of T_{tt} has."""
    return bool(_COMPONENT.fullmatch(name))


def unknown_tensor(word: str, rank: int) -> LovelockError:
    """Return the complaint about indices on a name that takes none."""
    if word == "D":
        return LovelockError(r"unknown tensor D; write the covariant derivative as \nabla")
    return LovelockError(
        f"unknown tensor {word}; declare a field with --field {word}:{rank}, or fields=. If its "
        r"subscript is a label, set that upright, as in G_{\rm N}"
    )
