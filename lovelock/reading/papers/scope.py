"""Read one formula of a document, with the definitions that it uses."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from lovelock import limits
from lovelock.algebra.contents import pairs_of
from lovelock.algebra.fields import Field
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError
from lovelock.identities.normal_forms import simplify
from lovelock.names import name_of
from lovelock.reading.doubts import review
from lovelock.reading.expansion import value_of
from lovelock.reading.papers import measures
from lovelock.reading.papers.definitions import FAR, Key
from lovelock.reading.papers.document import Document
from lovelock.reading.papers.formulas import Member
from lovelock.reading.papers.idioms import DOTS
from lovelock.reading.papers.measures import Grade, Graded
from lovelock.reading.papers.reach import TRACES, Reach
from lovelock.reading.papers.variations import Variations
from lovelock.reading.roles import Roles
from lovelock.reading.scope import Meaning, Scope, is_component, is_opaque, typed, unknown_tensor
from lovelock.reading.slots import is_stacked, ordered
from lovelock.reading.tensors import meaning_of
from lovelock.reading.written_out import sum_head
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.diagnostics import Code, Diagnostic, Doubts, Unreadable, located
from lovelock.syntax.dialects import Notation
from lovelock.syntax.nodes import Name, Node, Tensor

#: The subscripts that make 𝓛 a Lie derivative.
_DIRECTIONS = re.compile(r"calL_(?:xi|ell|beta|[nuvktVXY]H?)")


class Reading(NamedTuple):
    """The value of one member of a formula."""

    value: Graded
    doubts: tuple[Diagnostic, ...] = ()
    #: The dimension of its measure, as it is typed.
    dim: str | None = None

    @property
    def fields(self) -> set[Field]:
        """The fields in it."""
        return {field for part in self.value.values() for field in part.fields}


class PaperScope(Scope):
    """The scope of one formula. Its roles come from itself, and from the definitions that it uses.

    A name that only other formulas differentiate is a constant, with a doubt. If the scope
    ``is_cautious`` it is a field instead, so that no identity is said to hold by mistake.
    ``edited`` holds other members for some formulas, and the ``unused`` definitions serve no name.
    """

    in_document = True

    def __init__(
        self,
        document: Document,
        number: int,
        is_cautious: bool = False,
        edited: Mapping[int, list[Member]] | None = None,
        unused: Collection[int] = (),
    ) -> None:
        super().__init__(Notation(), document.settings, Doubts())
        self._document = document
        self._usage = document.usage
        self._is_cautious = is_cautious
        self._edited = edited or {}
        self._unused = unused
        self._reach = Reach(document, number)
        self._variations = Variations(self)
        #: The formula that is being read: this one, or one of its definitions.
        self._numbers = [number]
        self._definitions: dict[int, tuple[tuple[str, ...], Reading] | LovelockError] = {}
        self._failures: dict[Key, str] = {}
        self._dim: str | None = None
        #: The definitions that went into the members that were read.
        self.used: set[int] = set()
        for name in self._reach.fields(is_cautious):
            self.fields.setdefault(name.name, _field(name, 0))
        self._roles = Roles(self, self._reach.trees)

    def member(self, place: int) -> Reading:
        """Return the value of one member of the formula that is being read."""
        number = self._numbers[-1]
        member = self._edited.get(number, self._document.formulas[number].members)[place]
        if member.tree is None:
            raise member.refusal or LovelockError("there is no formula")
        outer = self.doubts, self._dim
        self.doubts, self._dim = Doubts(), member.dim
        try:
            value = self.graded(member.tree)
            return Reading(value, (*member.doubts, *self.doubts.listed()), self._dim)
        except LovelockError as error:
            raise located(error, member.tree.position) from None
        except RecursionError:
            cause = "brackets and definitions together are nested past the limit"
            raise Unreadable(member.tree.position, cause, Code.LIMIT) from None
        finally:
            self.doubts, self._dim = outer

    def graded(self, tree: Node) -> Graded:
        """Return the value of a tree of names."""
        tree = self._roles.resolved(tree)
        review(tree, self)
        parts = measures.by_grade(tree)
        return {grade: value_of(part, "latex").polynomial() for grade, part in parts.items()}

    def definition(self) -> tuple[tuple[str, ...], Reading]:
        """Return the indices on the name that the formula defines, and what that stands for."""
        reading = self.member(1 - self._usage.definitions.shaped[self._numbers[-1]].side)
        return self.check_indices(reading), reading

    def check_indices(self, reading: Reading) -> tuple[str, ...]:
        """Return the indices on the name that the formula defines, which its value must have."""
        name = self._usage.definitions.shaped[self._numbers[-1]].name
        slots = ordered(name.rows, is_symmetric=False).indices
        for part in reading.value.values():
            if part and set(slots) != set(part.free_indices):
                own, other = (", ".join(each) or "none" for each in (slots, part.free_indices))
                cause = f"the two sides have different free indices: {own} against {other}"
                raise Unreadable(name.position, cause, Code.INDICES)
        return slots

    # Definitions

    def _served(self, name: Name, key: Key) -> tuple[tuple[str, ...], Reading] | None:
        """A name whose definition cannot be read may still be anything."""
        candidates = self._reach.serving(key, self._numbers[-1])
        if not candidates or candidates[0] in self._numbers or candidates[0] in self._unused:
            return None
        number = candidates[0]
        if number not in self._definitions:
            limits.at_most(len(self._numbers), limits.NESTING // 2, "the depth of definitions")
            self._numbers.append(number)
            try:
                self._definitions[number] = self.definition()
            except LovelockError as error:
                self._definitions[number] = error
            finally:
                self._numbers.pop()
        found = self._definitions[number]
        if not isinstance(found, LovelockError):
            causes = [doubt.message for doubt in found[1].doubts if doubt.code is Code.DOUBT]
            found = LovelockError(causes[0]) if causes else found
        if isinstance(found, LovelockError):
            if self._usage.definitions.shaped[number].varies or name.name in self._reach.varied:
                self._failures[key] = f"{self._where(number)}, which cannot be read ({found})"
            return None
        # T_ab, defined by an unknown action, keeps its own name.
        if found[1].fields & self._variations.unknown or (
            key[1] and set(found[1].value) != {Grade()}
        ):
            return None
        self.used.add(number)
        self._dim = self._dim or found[1].dim
        for doubt in found[1].doubts:
            self.doubts.add(doubt.position, doubt.message, doubt.code)
        self._doubt_distance(name, candidates)
        return found

    def _doubt_distance(self, name: Name, candidates: list[int]) -> None:
        formulas = self._document.formulas
        own = formulas[self._numbers[-1]].display
        distances = [abs(formulas[number].display - own) for number in candidates]
        taken = f"{typed(name)} is taken from {self._where(candidates[0])}"
        if len(candidates) > 1 and distances[0] * 2 + 1 >= distances[1]:
            self._note(name, f"{taken}, although {self._where(candidates[1])} defines it too")
        elif distances[0] > FAR:
            self._note(name, f"{taken}, which is far from here")

    def _where(self, number: int) -> str:
        return self._document.place(self._document.formulas[number]).described()

    def _note(self, name: Name, message: str) -> None:
        self.doubts.add(name.position, message, Code.ROLE)

    def may_be_field(self, name: Name) -> bool:
        if (name.name, 0) in self._reach.served or self._is_gauss_bonnet(name):
            return False
        return name.name in self.fields or not self.rank_of_bare(name, is_squared=False)

    def _is_gauss_bonnet(self, name: Name) -> bool:
        return len(self._document.formulas) == 1 and super()._is_gauss_bonnet(name)

    def defined_scalar(self, name: Name) -> Node | None:
        if name.name == DOTS and name.symbol is None and not self._is_cautious:
            self._note(name, "the terms that the dots stand for are left out")
            return nodes.Known(name.at, value=Polynomial())
        if found := self._served(name, (name.name, 0)):
            return measures.as_tree(found[1].value, name)
        return super().defined_scalar(name)

    def defined_tensor(self, name: Name, rank: int) -> Meaning | None:
        found = self._served(name, (name.name, rank)) if rank else None
        if found is None:
            return None
        slots, value = found[0], found[1].value[Grade()]
        is_symmetric = rank == 2 and is_stacked(name.rows) and _is_symmetric(slots, value)
        return Meaning(sum_head(pairs_of(value), slots), is_symmetric)

    def meaning_of_sign(self, node: Node) -> Node | None:
        if isinstance(node, nodes.Variation):
            return self._variations.meaning(node)
        return node if isinstance(node, nodes.Measure) else None

    # Names that nothing defines

    def rank_of_bare(self, name: Name, is_squared: bool) -> int:
        word = name.name
        is_own = 2 in self._reach.ranks.get(word, ()) and word not in ("G", "C", "W", "g", "Lambda")
        is_usual = word in self._usage.matrices and word in (("F",) if is_squared else TRACES)
        if (word, 0) in self._reach.served or word in self._reach.functions or word == "delta":
            return 0
        if is_own and word.partition("_")[0] in ("F", "B"):
            if not is_squared:
                raise LovelockError(f"{typed(name)} has indices elsewhere; write them here too")
            return 2
        if is_usual and not is_own and self._reach.has_tensors:
            what = "square" if is_squared else "trace"
            place = self._where(self._usage.matrices[word])
            self._note(name, f"{typed(name)} is taken for the {what} of the tensor in {place}")
            return 2
        return 2 if is_own and not is_squared else 0

    def unknown_tensor(self, name: Name, rank: int) -> Meaning:
        word = name.name
        letter = name.symbol.word if name.symbol else word
        levels = {script.is_lower for script in name.symbol.scripts} if name.symbol else set()
        if letter == "Gamma" and (len(levels) == 2 or (rank == 3 and True in levels)):
            raise LovelockError("a Christoffel symbol is no tensor")
        if letter == "Gamma" or (word, rank) == ("gamma", 1):
            raise LovelockError(f"{typed(name)} is not defined; Dirac's matrices are not supported")
        if word == "D":
            raise unknown_tensor(word, rank)
        _refuse_other_metric(name)
        alphabets = {
            len(slot.name.rstrip("_0123456789")) > 1 for row in name.rows for slot in row.slots
        }
        if len(alphabets) > 1 and not any(
            "prime" in s.name for row in name.rows for s in row.slots
        ):
            raise LovelockError(
                f"{typed(name)} has indices of two alphabets, so perhaps of two spaces"
            )
        others = self._reach.ranks.get(word, set()) - {rank, 0 if rank == 2 else rank}
        if others or self._is_scalar(word):
            word += str(rank)
        if word in ("R", "C", "W", "G", "g", "delta", "epsilon", "varepsilon"):
            word += "t"
        field = Field(word, rank)
        self.as_unknown(field, name)
        return meaning_of(field)

    def _is_scalar(self, word: str) -> bool:
        return (word in self.fields and not self.fields[word].rank) or (
            word,
            0,
        ) in self._reach.served

    def open_scalar(self, name: Name) -> Node | None:
        word, symbol = name.name, name.symbol
        _refuse_other_metric(name)
        if word in ("e", "D"):
            return None
        if symbol is not None and symbol.scripts and word.startswith("calL_"):
            is_bold = any(token.text in lexicon.FONTS for token in symbol.scripts[0].tokens)
            if is_bold or _DIRECTIONS.fullmatch(word):
                raise LovelockError(
                    f"{typed(name)} is not defined; Lie derivatives are not supported"
                )
        listed = [each for tree in symbol.arguments for each in nodes.walk(tree)] if symbol else []
        arguments = {each.word for each in listed if isinstance(each, nodes.Symbol)}
        if arguments & {"R", "X"}:
            raise LovelockError(
                f"{typed(name)} is not defined, and an unknown function of tensors is not supported"
            )
        is_function = name.as_call is not None and bool(re.fullmatch("[fFGKPUV]", word[0]))
        is_function |= word.replace("prime", "") in self._reach.ambiguous
        if (
            arguments
            or is_function
            or word == DOTS
            or (word, 0) in self._failures
            or is_opaque(word)
            or self._is_component(word)
        ):
            return Tensor(name.at, head=self.as_unknown(_field(name, 0), name))
        if word in ("d", "D", "Lambda") or name.is_quoted:
            number = None
        else:
            number = self._usage.definitions.geometric.get(word)
        if number is not None:
            if self._is_cautious and word not in ("g", *lexicon.COUPLINGS):
                return Tensor(name.at, head=self.as_unknown(_field(name, 0), name))
            self._note(
                name, f"{word} is taken for a constant, although {self._where(number)} defines it"
            )
        elif word in self._usage.scalars and not name.is_quoted and word != "Lambda":
            place = self._where(self._usage.scalars[word])
            cause = f"{word} is taken for a constant, although {place} differentiates it"
            self._note(name, f"{cause}; declare it with --field {word} if it is a field")
        elif symbol is not None and symbol.fonts:
            self._note(name, f"{typed(name)} is taken for a constant, but is set like a tensor")
        return None

    def _is_component(self, word: str) -> bool:
        """T_{00} is one if the document has T with indices. c_{13} is a coupling."""
        letter, _, label = word.partition("_")
        return is_component(word) and (letter in self._usage.matrices or not label.isdigit())

    def why_unknown(self, field: Field) -> str:
        failure = self._failures.get((self.unknown[field].name, field.rank))
        return f"{field.name} is given in {failure}" if failure else super().why_unknown(field)


def _field(name: Name, rank: int) -> Field:
    try:
        return Field(name.name, rank)
    except LovelockError as error:
        raise located(error, name.position) from None


def _refuse_other_metric(name: Name) -> None:
    symbol = name.symbol
    if symbol is not None and symbol.word in ("R", "g") and symbol.accents and not symbol.fonts:
        raise LovelockError(f"{typed(name)} is not defined; it may be a dual, or of another metric")


def _is_symmetric(slots: tuple[str, ...], value: Polynomial) -> bool:
    one, other = map(name_of, slots)
    upper = value.reindex(dict(zip(slots, (one, other), strict=True))) if value else value
    return not upper or not simplify(upper - upper.reindex({one: other, other: one}))
