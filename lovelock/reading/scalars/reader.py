"""Parse several texts that share their names, and work out their definitions."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import sympy

from lovelock import limits
from lovelock.errors import LovelockError, warn
from lovelock.names import parts
from lovelock.reading.scalars.calls import Calls
from lovelock.reading.scalars.equations import Equation, Left, with_each_sign
from lovelock.reading.scalars.pieces import Piece
from lovelock.reading.scalars.quantities import (
    SPACED_DIFFERENTIALS,
    Applied,
    Quantity,
    Typed,
    names_in,
    tree_of,
)
from lovelock.reading.scalars.values import Definition, Values, differential, key_of
from lovelock.scalars.symbols import symbol_name
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.nodes import Node
from lovelock.syntax.tokens import LETTER_KINDS, Kind, Token, joined

_WRITTEN_OUT = "the number of names, with all definitions written out,"


class Relation(NamedTuple):
    """An equation that defines no name, and the error to raise if it is of no other use."""

    left: Any
    right: Any
    refusal: LovelockError


class ScalarReader:
    """Reads some pieces with their definitions, in two steps: ``used`` needs no coordinates.

    ``words`` are longer names that must not be taken apart, and ``known`` is what was defined
    earlier. ``functions`` are the names that are sure to be functions.
    """

    def __init__(
        self,
        pieces: Sequence[Piece],
        definitions: Sequence[Equation],
        words: Collection[str],
        functions: Mapping[str, tuple[Any, ...] | None],
        known: Mapping[str, Definition],
    ) -> None:
        self.known = dict(known)
        self._functions = dict(functions)
        self._words = {*words, *functions, *(key.removeprefix("d ") for key in known)}
        sides = [side for definition in definitions for side in definition]
        self._words |= _habits([piece.content for piece in (*pieces, *sides) if piece.origin])
        self._defined: dict[str, tuple[Left, Piece]] = {}
        self._relations: list[Relation] = []
        #: Those equations in SymPy's expressions, once ``values`` has been called.
        self.relations: list[Relation] = []
        for name, value in (pair for each in definitions for pair in with_each_sign(*each)):
            try:
                left = Left.of(name, self._words)
                if _is_product_of_coordinates(left.key, pieces):
                    raise LovelockError(f"{left.key} is a product of coordinates")
            except LovelockError as refusal:
                self._relations.append(Relation(name, value, refusal))
                continue
            if left.key in self._defined:
                raise LovelockError(f"{_shown(left.key)} is defined twice")
            self._defined[left.key] = left, value
        self._words |= {key.removeprefix("d ") for key in self._defined}
        self._first = pieces
        self._trees = {id(piece): self._tree(piece) for piece in self._pieces() if piece.origin}

    def _pieces(self) -> list[Piece]:
        sides = (side for relation in self._relations for side in relation[:2])
        return [*self._first, *(value for _, value in self._defined.values()), *sides]

    def _tree(self, piece: Piece) -> Node:
        assert piece.origin is not None
        with piece.blamed():
            return tree_of(piece.content, piece.origin, self._words)

    def _keys(self, piece: Piece) -> Iterator[tuple[str, Typed | None, Piece]]:
        if piece.origin:
            yield from ((name.key, name, piece) for name, _ in names_in(self._trees[id(piece)]))
        else:
            found = piece.content.atoms(sympy.Symbol, sympy.core.function.AppliedUndef)
            yield from ((key, None, piece) for key in sorted(map(key_of, found)))

    def _definition_of(self, key: str) -> str | None:
        """The differential of a defined name goes by that definition, unless it has its own."""
        return next((each for each in (key, key.removeprefix("d ")) if each in self._defined), None)

    def used(self, defined: str | None = None) -> dict[str, tuple[Typed | None, Piece]]:
        """Return the names that are left when definitions are put in, in the order of their use.

        They are those of the pieces, or of one ``defined`` name. The differential of a defined
        name is listed too.
        """
        found: dict[str, tuple[Typed | None, Piece]] = {}
        seen = set()
        roots = [self._defined[defined][1]] if defined else self._first
        pending = [self._keys(piece) for piece in reversed(roots)]
        while pending:
            key, name, piece = next(pending[-1], ("", None, roots[0]))
            definition = self._definition_of(key)
            if not key:
                pending.pop()
            elif definition != key:
                found.setdefault(key, (name, piece))
            if definition is not None and definition not in seen:
                seen.add(definition)
                left, value = self._defined[definition]
                own = set(left.parameters) if definition == key else ()
                pending.append(each for each in self._keys(value) if each[0] not in own)
        return found

    def defined_names(self) -> list[str]:
        """Return the names that have a definition here."""
        return list(self._defined)

    def called_names(self) -> set[str]:
        """Return the names that stand before a bracket with coordinates or other plain names."""
        return {
            name.name
            for tree in self._trees.values()
            for name, node in names_in(tree)
            if isinstance(node, Applied) and all(isinstance(each, Quantity) for each in node.parts)
        }

    def is_squared(self, key: str) -> bool:
        """Whether a differential stands in a power or twice in a product, as dΩ often does not."""
        for node in (node for tree in self._trees.values() for node in nodes.walk(tree)):
            if isinstance(node, nodes.Power | nodes.Product):
                inner = map(nodes.unwrapped, node.parts)
                times = sum(isinstance(each, Quantity) and each.typed.key == key for each in inner)
                if times > (0 if isinstance(node, nodes.Power) else 1):
                    return True
        powers = (x for p in self._pieces() if not p.origin for x in p.content.atoms(sympy.Pow))
        return any(each.base.is_Symbol and key_of(each.base) == key for each in powers)

    def number(self, piece: Piece) -> Any:
        """Return the value of a further piece in which no coordinate stands."""
        reader = copy(self)
        reader._first = [piece]
        reader._relations = []
        reader._trees = self._trees | {id(piece): self._tree(piece)}
        reader.known = dict(self.known)
        needs, needed = self._needs(), set()
        pending = [key for key, _, _ in reader._keys(piece)]
        while pending:
            if (key := pending.pop()) in needs and key not in needed:
                needed.add(key)
                pending += needs[key]
        reader._defined = {key: each for key, each in self._defined.items() if key in needed}
        return reader.values((), warns=False)[0]

    def _needs(self) -> dict[str, list[str]]:
        needs = {}
        for key, (left, value) in self._defined.items():
            used = [
                each
                for each, _, _ in self._keys(value)
                if each not in self.known or each in self._defined
            ]
            inner = filter(None, map(self._definition_of, used))
            needs[key] = [each for each in inner if each not in left.parameters]
        return needs

    def _order(self) -> list[str]:
        needs = self._needs()
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            circle = ", ".join(map(_shown, error.args[1][1:]))
            raise LovelockError(f"the definition of {circle} refers back to itself") from None
        sizes: dict[str, int] = {}
        for key in order:
            own = sum(1 for _ in self._keys(self._defined[key][1]))
            sizes[key] = own + sum(sizes[each] for each in needs[key])
        total = sum(sizes.get(key, 0) for piece in self._first for key, *_ in self._keys(piece))
        limits.at_most(max([total, *sizes.values()]), limits.METRIC_NAMES, _WRITTEN_OUT)
        return order

    def _drop_conditions(self, coordinates: Collection[str]) -> None:
        """a(t_0) = 1 gives the value at one point, and does not define the function."""
        for key, (left, value) in list(self._defined.items()):
            inner = {each for each, _, _ in self._keys(value)}
            points = [x for x in left.parameters if "_" in x and x not in (*coordinates, *inner)]
            if points:
                del self._defined[key]
                warn(f"{key}({points[0]}) is a value at one point, and no definition")

    def values(self, coordinates: Sequence[Any], warns: bool = True) -> list[Any]:
        """Return the SymPy expression of each piece. The definitions are added to ``known``."""
        named = {symbol_name(symbol): symbol for symbol in coordinates}
        for key in [key for key in self._defined if key.removeprefix("d ") in named]:
            refusal = LovelockError(
                f"{key.removeprefix('d ')} is a coordinate, and cannot be defined"
            )
            left, right = self._defined.pop(key)
            if key not in named:
                raise refusal
            self._relations.append(Relation(left.piece, right, refusal))
            self._trees[id(left.piece)] = self._tree(left.piece)
        self._drop_conditions(named)
        order = self._order()
        trees = self._resolved(named, order)
        values = Values(named, self.known, self._functions, trees.values())

        def value(piece: Piece, parameters: Collection[str] = ()) -> Any:
            with piece.blamed():
                if piece.origin is None:
                    return values.substituted(piece.content)
                return values.of(trees[id(piece)], parameters, piece.origin.doubts)

        for key in order:
            left, piece = self._defined[key]
            parameters = tuple(named.get(name, sympy.Symbol(name)) for name in left.parameters)
            self.known[key] = Definition(parameters, left.solved(value(piece, left.parameters)))
        results = list(map(value, self._first))
        self.relations = [Relation(value(a), value(b), why) for a, b, why in self._relations]
        origins = {id(p.origin.doubts): (p.origin, p.label) for p in self._pieces() if p.origin}
        for origin, label in origins.values() if warns else ():
            for doubt in map(origin.sources.described, origin.doubts.listed()):
                warn(f"{label}: {doubt}" if label else doubt)
        return results

    def _resolved(self, coordinates: Mapping[str, Any], order: list[str]) -> dict[int, Node]:
        """Return the tree of each text, with its calls told from its products."""
        needs = self._needs()
        symbols = [*coordinates.values(), *map(differential, coordinates)]
        varying = {
            *coordinates,
            *(key for key, each in self.known.items() if each.value.has(*symbols)),
        }
        for key in order:
            used = {each for each, _, _ in self._keys(self._defined[key][1])}
            if varying & {*used, *needs[key]}:
                varying.add(key)
        arities = {key: each.parameters for key, each in self.known.items()}
        arities |= {key: left.parameters for key, (left, _) in self._defined.items()}
        functions = {*self._functions, *(key for key, each in arities.items() if each)}
        trees = {id(piece): self._trees[id(piece)] for piece in self._pieces() if piece.origin}
        calls = Calls(trees.values(), coordinates, functions, arities, varying)
        for piece in self._pieces():
            if piece.origin:
                with piece.blamed():
                    trees[id(piece)] = calls.resolved(self._trees[id(piece)], piece.origin)
        return trees


def _habits(texts: list[list[Token]]) -> set[str]:
    """Return the marks among the known words that tell how the texts write their differentials.

    ``x^`` says that x^2 is a coordinate, since dx^1 or the like stands somewhere.
    """
    found = {SPACED_DIFFERENTIALS}
    for tokens in texts:
        for place, token in enumerate(tokens[:-1]):
            if token.text != "d" and token.text not in lexicon.DIFFERENTIALS:
                continue
            rest = [each for each in tokens[place + 1 : place + 14] if each.text not in ("{", "}")]
            is_inside = place and token.is_tight and tokens[place - 1].kind is Kind.LATIN
            is_tight = rest and rest[0].is_tight and rest[0].kind in LETTER_KINDS
            if is_tight and not is_inside and not joined(rest).startswith("elta"):
                found.discard(SPACED_DIFFERENTIALS)
            if numbered := re.match(r"([A-Za-z]+)\^[013-9]", joined(rest)):
                found.add(numbered[1] + "^")
    return found


def _is_product_of_coordinates(key: str, pieces: Sequence[Piece]) -> bool:
    """Whether a left side such as UV is no name in a line element that has dU and dV."""
    texts = (
        "d" if t.text in lexicon.DIFFERENTIALS else t.text
        for p in pieces
        if p.origin
        for t in p.content
    )
    text = re.sub("[{}]", "", "".join(texts))
    is_run = len(key) > 1 and key.isalpha() and parts(key) is None
    return is_run and all("d" + letter in text for letter in key) and "d" + key not in text


def _shown(key: str) -> str:
    return key.replace(" ", "")
