"""Which formulas define a name, and which definition serves where."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from lovelock.names import GREEK
from lovelock.reading.papers.formulas import Formula
from lovelock.reading.scope import is_opaque
from lovelock.reading.slots import rank_of
from lovelock.reading.tensors import is_built_in
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.nodes import Call, Measure, Name, Node, Number, Power

#: A name and its rank.
Key = tuple[str, int]

#: A paper has several of these, one after the other.
_ACTIONS = lexicon.words("S I L calL calS calI")
#: The number of displays past which a definition is far from a formula.
FAR = 20
_MOST_TRIED = 50


class Definition(NamedTuple):
    """A formula that has a name alone on one side: the member ``side``."""

    name: Name
    key: Key
    side: int
    #: Whether the other side holds a tensor or a derivative, by itself or through definitions.
    is_geometric: bool
    #: Whether it holds either these, or a name that some formula differentiates.
    varies: bool


def key_of(node: Node) -> Key | None:
    """Return the key of a name, or of a power such as R²_GB that may be a name of its own."""
    if isinstance(node, Name):
        return node.name, rank_of(node.rows)
    if isinstance(node, Power) and isinstance(base := node.parts[0], Name) and not base.rows:
        exponent = node.parts[1]
        if isinstance(exponent, Number) and isinstance(exponent.value, int):
            return f"{base.name}_pow{exponent.value}", 0
    return None


def keys_in(tree: Node) -> Iterator[Key]:
    """Yield the key of everything in a tree that a definition could serve."""
    return filter(None, map(key_of, nodes.walk(tree)))


def is_action(formula: Formula) -> bool:
    """Whether a formula holds an integral, or names an action or a Lagrangian."""
    first = formula.members[0].tree
    if isinstance(first, Name) and not first.rows and first.name.partition("_")[0] in _ACTIONS:
        return True
    return any(nodes.holds(tree, Measure) for tree in formula.trees)


def is_near(formulas: Sequence[Formula], number: int, user: int) -> bool:
    """Whether a formula stands in the display of another, or in a "where" right after that."""
    shown = formulas[user].display
    if (
        not formulas[number].is_inline
        and not formulas[user].is_inline
        and formulas[number].display == shown
    ):
        return True
    return user < number <= user + 30 and all(
        each.explains or (each.display == shown and not each.is_inline)
        for each in formulas[user + 1 : number + 1]
    )


def defined_function(formula: Formula) -> Call | None:
    """Return the left side of f(R) = ..., which gives one case of a function."""
    call = formula.members[0].tree
    if len(formula.members) < 2 or not isinstance(call, Call) or call.places or call.by:
        return None
    is_plain = all(isinstance(part, Name) and not part.rows for part in call.parts)
    return call if is_plain and not call.is_elementary and call.name != lexicon.DENSITY else None


class Definitions:
    """A name alone beside an equals sign is defined there, if it is new or the sign is ≡ or :=.

    A later equation for the same name is a claim about it, unless the name is that of an action.
    ``scalars`` are the names that some formula differentiates.
    """

    def __init__(
        self, formulas: Sequence[Formula], declared: Collection[str], scalars: Collection[str]
    ) -> None:
        self._formulas = formulas
        self._declared = declared
        self._geometric = {*declared, "R", "X"}
        self._varying = set(scalars)
        #: Each formula that has the shape of a definition, and the numbers of those that are one.
        self.shaped: dict[int, Definition] = {}
        self.numbers: set[int] = set()
        #: The first formula that defines each scalar by tensors or derivatives.
        self.geometric: dict[str, int] = {}
        self._by_key: dict[Key, list[int]] = defaultdict(list)
        defined: dict[Key, int] = {}
        # A display goes before the text, which often only recalls it.
        for number in sorted(range(len(formulas)), key=lambda n: formulas[n].is_inline):
            formula = formulas[number]
            if (found := self._shape_of(formula)) is None:
                continue
            self.shaped[number] = found
            is_restated = is_action(formula) and defined.get(found.key) != formula.display
            is_new = found.key not in defined or (is_restated and not formula.is_inline)
            if formula.statement.is_explicit or (
                is_new and (found.varies or not formula.is_inline)
            ):
                self.numbers.add(number)
                defined[found.key] = formula.display
                if not found.key[1] and found.varies:
                    (self._geometric if found.is_geometric else self._varying).add(found.key[0])
        for number in sorted(self.shaped):
            found = self.shaped[number]
            self._by_key[found.key].append(number)
            if number in self.numbers and found.is_geometric and not found.key[1]:
                self.geometric.setdefault(found.key[0], number)

    def _shape_of(self, formula: Formula) -> Definition | None:
        members, is_explicit = formula.members, formula.statement.is_explicit
        if len(members) < 2:
            return None
        side = 1 if is_explicit and len(members) == 2 and not _definable(members[0].tree) else 0
        tree, other = members[side].tree, members[1 - side].tree
        if tree is None or not (key := _definable(tree)):
            return None
        name = nodes.base_of(tree)
        assert isinstance(name, Name)
        if other is None:
            uses = frozenset(token.text for token in formula.statement.members[1 - side])
            is_geometric = bool(uses & {"R", "\\int", "\\mathcal", "\\cal", *lexicon.OPERATORS})
        else:
            inner = set(keys_in(other))
            uses = frozenset(word for word, rank in inner if not rank)
            calls = {node.name for node in nodes.walk(other) if isinstance(node, Call)}
            if key in inner or name.name in calls or (name is not tree and name.name in uses):
                return None
            is_geometric = (
                nodes.holds(other, nodes.Derivative, Measure, nodes.Variation)
                or lexicon.DENSITY in calls
                or any(
                    rank or word in self._geometric or word.startswith("cal")
                    for word, rank in inner
                )
            )
        is_geometric |= key[1] > 0
        varies = is_geometric or bool(uses & self._varying)
        is_zero = isinstance(other, Number) and not other.value
        is_field = not key[1] and name.name in ("Lambda", *self._declared) and name.name != "X"
        if not is_explicit and (is_zero or (is_field and varies)):
            return None
        return Definition(name, key, side, is_geometric, varies)

    def serving(self, key: Key, user: int) -> list[int]:
        """Return the definitions that may serve a formula, the most likely one first.

        That is a near one, else one in the next display, else the last one before, else the first
        one after. The value of a constant is often that of one case, so it serves only if it is
        near, or given by ≡.
        """
        numbers = self._by_key.get(key, [])
        place = bisect_left(numbers, user)
        is_own = numbers[place : place + 1] == [user]
        before = numbers[max(0, place - _MOST_TRIED) : place][::-1]
        after = numbers[place + is_own : place + _MOST_TRIED]
        before += numbers[:1] if place > _MOST_TRIED else []
        if not is_own:
            near = [
                number
                for number in (*before[:10], *after[:10])
                if is_near(self._formulas, number, user)
            ]
            near = [n for n in near if n in self.numbers or self.shaped[n].varies]
            if near:
                return sorted(near, key=lambda number: number not in self.numbers)[:1]
        before, after = ([n for n in each if self._reaches(n, user)] for each in (before, after))
        shown = self._formulas[user].display
        is_next = bool(after) and self._formulas[after[0]].display <= shown + 1
        is_last = bool(before) and self._formulas[before[0]].display >= shown - 1
        return [*after[:1], *before[:1]] if is_next and not is_last else [*before[:1], *after[:1]]

    def _reaches(self, number: int, user: int) -> bool:
        """Long documents use a letter again and again, so only a telling name reaches far."""
        found, formula = self.shaped[number], self._formulas[number]
        (name, rank), letter = found.key, found.name.name
        if number not in self.numbers:
            return False
        distance = abs(formula.display - self._formulas[user].display)
        if distance <= FAR:
            # A relation such as α = R/4 does not replace the coupling of an action.
            is_coupling = letter in lexicon.COUPLINGS and not rank
            if is_coupling and not formula.statement.is_explicit:
                return found.is_geometric and distance < 3 and not is_action(self._formulas[user])
            return formula.statement.is_explicit or found.varies
        tree = formula.members[1 - found.side].tree
        if not found.is_geometric or tree is None or rank == 1:
            return False
        is_unique = len(self._by_key[found.key]) == 1
        is_telling = (is_opaque(name) and name not in _ACTIONS) or name in ("X", "F")
        is_closed = all(not order or is_built_in(word, order) for word, order in keys_in(tree))
        return (is_unique and is_telling) or (
            number < user and (is_telling or (is_unique and is_closed))
        )

    def may_be_field(self, number: int) -> bool:
        """Whether a definition may just as well be the value of a field, as φ = f'(R) is."""
        name, rank = self.shaped[number].key
        return name in GREEK and not rank and not self._formulas[number].statement.is_explicit


def _definable(tree: Node | None) -> Key | None:
    """Return the key of a name that has distinct, plain indices, and is not known already."""
    key = None if tree is None else key_of(tree)
    if tree is None or key is None:
        return None
    name = nodes.base_of(tree)
    assert isinstance(name, Name)
    slots = [slot for row in name.rows for slot in row.slots]
    is_dual = name.has_right_star or (name.symbol is not None and name.symbol.has_star)
    if is_dual or name.name in ("R", "D", "pi", "dots") or is_built_in(name.name, key[1]):
        return None
    if name.symbol is not None and name.symbol.word == "Gamma" and slots:
        return None
    if any(slot.before or slot.after or slot.derivative for slot in slots):
        return None
    return key if len({slot.name for slot in slots}) == len(slots) else None
