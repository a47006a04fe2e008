"""Parse several texts that share their names, and work out their definitions."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from copy import copy
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import sympy

from lovelock import limits
from lovelock.errors import LovelockError, reading, warn
from lovelock.formats.formula.scalar.names import ANY_WORD, Name
from lovelock.formats.formula.scalar.roles import Roles, names_in
from lovelock.formats.formula.scalar.statements import prepared
from lovelock.formats.formula.scalar.values import Definition, Values, differential, key_of
from lovelock.formats.formula.scalar.words import ScalarScanner
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tree import Node, lone_factor, tree, walk
from lovelock.scalars.symbols import symbol_name

_BOTH_SIGNS = re.compile(r"\\(?:pm|mp)(?![A-Za-z])|[±∓]")
_TIGHT_DIFFERENTIAL = re.compile(r"(?<![A-Za-z])d(?!elta)[^\W\d_]")
_NUMBERED = re.compile(r"d[\s}]*+(?:\\(?=[a-z]{2}))?([A-Za-z]++)\^\{?[013-9]")


class Piece(NamedTuple):
    """A stretch of text, or else a SymPy expression. ``label`` says in a message which it is."""

    source: Source | None
    content: Any
    label: str = ""

    @classmethod
    def of(cls, given: Any, label: str = "") -> Piece:
        """A whole text or expression."""
        if not isinstance(given, str):
            return cls(None, given, label)
        with cls(None, None, label).blamed():
            source = prepared(given)
        return cls(source, (0, len(source.text)), label)

    def blamed(self) -> AbstractContextManager[None]:
        """Put the label in front of errors."""
        return reading(self.label) if self.label else nullcontext()


class _Left(NamedTuple):
    """The left side of a definition: a name, its parameters, and the power or exponential of it."""

    key: str
    parameters: tuple[str, ...]
    piece: Piece
    tree: Node


class ScalarReader:
    """Reads some pieces with their definitions, in two steps: ``used`` needs no coordinates.

    ``words`` are longer names that must not be taken apart, and ``known`` is what was defined
    earlier. ``functions`` are the names that are sure to be functions.
    """

    def __init__(
        self,
        pieces: Sequence[Piece],
        definitions: Sequence[tuple[Piece, Piece]],
        words: Collection[str],
        functions: Mapping[str, tuple[Any, ...] | None],
        known: Mapping[str, Definition],
    ) -> None:
        self.known, self._functions = dict(known), dict(functions)
        self._words = {*words, *functions, *(key.removeprefix("d ") for key in known)}
        texts = " ".join(p.source.text for p in (*pieces, *sum(definitions, ())) if p.source)
        self._words |= {letter + "^" for letter in _NUMBERED.findall(texts)}
        if not _TIGHT_DIFFERENTIAL.search(texts):
            self._words.add("d ")
        self._defined: dict[str, tuple[_Left, Piece]] = {}
        for pair in definitions:
            for name, value in _with_each_sign(*pair):
                left = self._left(name)
                if left.key in self._defined:
                    raise LovelockError(f"{_shown(left.key)} is defined twice")
                self._defined[left.key] = left, value
        self._words |= {key.removeprefix("d ") for key in self._defined}
        self._pieces = [*pieces, *(value for _, value in self._defined.values())]
        self._trees = {id(piece): self.tree(piece) for piece in self._pieces if piece.source}
        self._first = pieces

    def tree(self, piece: Piece, more: Collection[str] = ()) -> Node:
        """The tree of a text."""
        assert piece.source is not None
        with piece.blamed():
            scanner = ScalarScanner(piece.source, piece.content, {*self._words, *more})
            return tree(piece.source, scanner)

    def _left(self, piece: Piece) -> _Left:
        root = self.tree(piece, [ANY_WORD])
        found = [
            pair for pair in names_in(root) if pair[0].name != "e" or len(list(walk(root))) < 4
        ]
        name, node = found[0] if found else (Name(""), root)
        arguments = list(map(lone_factor, node.value[1])) if node.kind == "call" else []
        are_names = all(each.kind == "name" for each in arguments)
        if (
            not name.name
            or len(found) != 1 + len(arguments)
            or not are_names
            or name.dots
            or name.by
        ):
            raise _no_definition(piece)
        key = name.key if name.is_differential else name.name + "prime" * name.primes
        if name.primes and not name.is_differential:
            raise _no_definition(piece)
        return _Left(key, tuple(each.value.name for each in arguments), piece, root)

    def _keys(self, piece: Piece) -> Iterator[tuple[str, Name | None, Piece]]:
        if piece.source:
            yield from ((name.key, name, piece) for name, _ in names_in(self._trees[id(piece)]))
        else:
            found = piece.content.atoms(sympy.Symbol, sympy.core.function.AppliedUndef)
            yield from ((key, None, piece) for key in sorted(map(key_of, found)))

    def used(self) -> dict[str, tuple[Name | None, Piece]]:
        """The names that are left when definitions are put in, in the order of their first use."""
        found, seen = dict[str, tuple[Name | None, Piece]](), set[str]()
        pending = [self._keys(piece) for piece in reversed(self._first)]
        while pending:
            key, name, piece = next(pending[-1], ("", None, self._first[0]))
            defined = key if key in self._defined else key.removeprefix("d ")
            if not key:
                pending.pop()
            elif defined not in self._defined:
                found.setdefault(key, (name, piece))
            elif defined not in seen:
                seen.add(defined)
                pending.append(self._keys(self._defined[defined][1]))
        return found

    def defined_names(self) -> list[str]:
        """The names that have a definition here."""
        return list(self._defined)

    def is_squared(self, key: str) -> bool:
        """Whether a differential stands in a power, which dΩ often does not."""
        bases = (
            lone_factor(node.value[0])
            for root in self._trees.values()
            for node in walk(root)
            if node.kind == "power"
        )
        powers = (x for p in self._pieces if not p.source for x in p.content.atoms(sympy.Pow))
        return any(base.kind == "name" and base.value.key == key for base in bases) or any(
            each.base.is_Symbol and key_of(each.base) == key for each in powers
        )

    def number(self, piece: Piece) -> Any:
        """The value of a further piece in which no coordinate stands."""
        reader = copy(self)
        reader._first, reader._trees = [piece], self._trees | {id(piece): self.tree(piece)}
        needed, reader.known = set(reader._closure(piece)), dict(self.known)
        reader._defined = {key: each for key, each in self._defined.items() if key in needed}
        reader._pieces = [piece, *(value for _, value in reader._defined.values())]
        return reader.values(())[0]

    def _closure(self, piece: Piece) -> Iterator[str]:
        needs, pending, seen = self._needs(), [key for key, *_ in self._keys(piece)], set[str]()
        while pending:
            if (key := pending.pop()) in needs and key not in seen:
                seen.add(key)
                pending += needs[key]
                yield key

    def _needs(self) -> dict[str, list[str]]:
        return {
            key: [
                needed
                for used, *_ in self._keys(value)
                if (needed := used if used in self._defined else used.removeprefix("d "))
                in self._defined
                and needed not in left.parameters
            ]
            for key, (left, value) in self._defined.items()
        }

    def _order(self) -> list[str]:
        needs, sizes = self._needs(), dict[str, int]()
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            circle = ", ".join(map(_shown, error.args[1][1:]))
            raise LovelockError(f"the definition of {circle} refers back to itself") from None
        for key in order:
            own = sum(1 for _ in self._keys(self._defined[key][1]))
            sizes[key] = own + sum(sizes[each] for each in needs[key])
        total = sum(sizes.get(key, 0) for piece in self._first for key, *_ in self._keys(piece))
        limits.at_most(max([total, *sizes.values()]), limits.METRIC_NAMES, _WRITTEN_OUT)
        return order

    def values(self, coordinates: Sequence[Any]) -> list[Any]:
        """The SymPy expression of each piece. The definitions are added to ``known``."""
        named = {symbol_name(symbol): symbol for symbol in coordinates}
        if clash := named.keys() & {key.removeprefix("d ") for key in self._defined}:
            raise LovelockError(f"{min(clash)} is a coordinate, and cannot be defined")
        order, needs = self._order(), self._needs()
        steps = set(map(differential, named))
        varying = {
            *named,
            *(k for k, each in self.known.items() if each.value.has(*coordinates, *steps)),
        }
        for key in order:
            used = {each for each, *_ in self._keys(self._defined[key][1])}
            if varying & {*used, *needs[key]}:
                varying.add(key)
        arities = {key: each.parameters for key, each in self.known.items()}
        arities |= {key: left.parameters for key, (left, _) in self._defined.items()}
        functions = {*self._functions, *(key for key, each in arities.items() if each)}
        roots = {id(p): self._trees[id(p)] for p in self._pieces if p.source}
        roles = Roles(roots.values(), named, functions, arities, varying)
        for piece in self._pieces:
            if piece.source:
                with piece.blamed():
                    roots[id(piece)] = roles.resolved(piece.source, roots[id(piece)])
        values = Values(named, self.known, self._functions, roots.values())

        def value(piece: Piece, parameters: Collection[str] = ()) -> Any:
            with piece.blamed():
                if piece.source is None:
                    return values.substituted(piece.content)
                return values.of(piece.source, roots[id(piece)], parameters)

        for key in order:
            left, piece = self._defined[key]
            parameters = tuple(named.get(name, sympy.Symbol(name)) for name in left.parameters)
            self.known[key] = Definition(parameters, _solved(left, value(piece, left.parameters)))
        results = list(map(value, self._first))
        for source, label in {id(p.source): (p.source, p.label) for p in self._pieces}.values():
            for doubt in source.doubts() if source else ():
                warn(f"{label}: {doubt}" if label else doubt)
        return results


_WRITTEN_OUT = "the number of names, with all definitions written out,"


def _solved(left: _Left, value: Any) -> Any:
    """The name itself, where a power or an exponential of it is defined."""
    source, unknown = left.piece.source, sympy.Dummy()
    assert source is not None
    known = {left.key: Definition(tuple(map(sympy.Symbol, left.parameters)), unknown)}
    root = Roles([], left.parameters, [left.key], (), ()).resolved(source, left.tree)
    named = {name: sympy.Symbol(name) for name in left.parameters}
    base, exponent = Values(named, known, {}, ()).of(source, root, ()).as_base_exp()
    if base == unknown and exponent.is_Rational:
        return value ** (1 / exponent)
    if base is sympy.E and (exponent / unknown).is_Rational:
        return sympy.log(value) * unknown / exponent
    raise _no_definition(left.piece)


def _no_definition(piece: Piece) -> LovelockError:
    assert piece.source is not None
    typed = " ".join(piece.source.text[slice(*piece.content)].split())
    return LovelockError(
        f"{limits.brief(typed)} cannot be defined; the left side is a name such as Sigma or f(r), "
        "a power such as rho^2, or an exponential such as e^{2 gamma}"
    )


def _shown(key: str) -> str:
    return key.replace(" ", "")


def _with_each_sign(left: Piece, right: Piece) -> Iterator[tuple[Piece, Piece]]:
    """r_± = M ± ... is two definitions."""
    if left.source is None or not _BOTH_SIGNS.search(left.source.text, *left.content):
        yield left, right
        return
    for signs in ("+-", "-+"):
        yield _signed(left, signs), _signed(right, signs)


def _signed(piece: Piece, signs: str) -> Piece:
    if piece.source is None:
        return piece
    source = copy(piece.source)
    source.text = _BOTH_SIGNS.sub(
        lambda both: signs[both[0] in (r"\mp", "∓")].rjust(len(both[0])), source.text
    )
    return piece._replace(source=source)
