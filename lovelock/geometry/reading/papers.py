"""Take one line element from a document, with the definitions that serve it."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import takewhile
from typing import Any
from weakref import WeakKeyDictionary

from sympy.core.function import AppliedUndef

from lovelock.errors import LovelockError, ParseError, warn
from lovelock.geometry.reading.line_elements import Reading, read_pieces
from lovelock.geometry.reading.vocabulary import Vocabulary, definitions_of
from lovelock.reading.papers.choice import candidates, the_one
from lovelock.reading.papers.definitions import is_near
from lovelock.reading.papers.document import Document
from lovelock.reading.scalars.equations import (
    Equation,
    Left,
    equations_of,
    is_interval,
    is_name,
    with_each_sign,
)
from lovelock.reading.scalars.pieces import Origin, Piece
from lovelock.reading.scalars.reader import ScalarReader
from lovelock.scalars.symbols import symbol_name
from lovelock.syntax import lexicon
from lovelock.syntax.diagnostics import Doubts
from lovelock.syntax.statements import Statement
from lovelock.syntax.tokens import Token

#: Letters that papers use for constants, and hardly ever for functions.
_CONSTANTS = lexicon.words("M m G c Q q J L l ell k K kappa Lambda alpha mu a H R epsilon")
#: Letters that abbreviate a part of a metric. An earlier definition of one reaches far.
_ABBREVIATIONS = lexicon.words("rho Delta Sigma Xi f")
_FORMS = re.compile(r"d (?:Omega|Sigma|s|l|ell|sigma)(?:_.*|tilde|hat|bar)?")
_LONGEST_LEFT_SIDE = 20
#: A formula, the place of a definition among those of its chain, and the names that this uses.
_Option = tuple[int, int, set[str]]
_TABLES: WeakKeyDictionary[Document, dict[str, list[_Option]]] = WeakKeyDictionary()


def read_from_document(document: Document, equation: Any, define: Any, dim: Any) -> Reading:
    """Return the line element that a label or a number names, or else the only one."""
    numbers = candidates(document, equation)
    statements = {number: document.formulas[number].statement for number in numbers}
    found = [number for number in numbers if is_line_element(document, number)]
    if not found and equation is not None:
        found = [n for n in numbers if _is_named_form(statements[n], _text(document))]
    if not found:
        raise ParseError("there is no line element here, with ds^2 on its left side")
    number = the_one(document, found, equation, "--metric-equation")
    members = quadratic_forms(statements[number])
    # Of a chain, the last member is the most explicit one, unless it cannot be read.
    for member in members[:0:-1]:
        with suppress(LovelockError):
            return read_member(document, number, member, define, dim)
    return read_member(document, number, members[0], define, dim)


def is_line_element(document: Document, number: int) -> bool:
    """Whether a formula has ds² or the like on its left, and differentials on its right."""
    statement = document.formulas[number].statement
    return is_interval(statement, _text(document)) and _has_differential(statement.members[-1])


def quadratic_forms(statement: Statement) -> list[list[Token]]:
    """Return those members of a line element that may give the metric."""
    members = [_up_to_relation(each) for each in statement.members]
    return [each for each in members[1:] or members if _has_differential(each)] or members


def _up_to_relation(tokens: list[Token]) -> list[Token]:
    """What follows an ≈ is no longer the line element."""
    return list(takewhile(lambda token: token.text not in lexicon.RELATIONS, tokens))


def read_member(
    document: Document,
    number: int,
    tokens: list[Token],
    define: Any = None,
    dim: Any = None,
    unknown: Mapping[str, str] = {},
) -> Reading:
    """Return the metric of one member of a formula, with the definitions that serve it.

    The ``unknown`` names are functions of one coordinate each, whatever the document defines.
    """
    text = _text(document)
    is_interval(document.formulas[number].statement, text)
    element, search = text.of_tokens(tokens), _Search(document, number, text)
    definitions = search.definitions(element, definitions_of(define), unknown)
    vocabulary = Vocabulary(tuple(f"{name}({variable})" for name, variable in unknown.items()))
    result = read_pieces(element, definitions, None, vocabulary, dim)
    coordinates = list(map(symbol_name, result.coordinates))
    for name in coordinates:
        if name in ("s", "stilde", "sbar", "shat"):
            raise ParseError(f"d{name}^2 is another line element, and is not defined here")
        if name in ("l", "ell", "sigma", "Sigma"):
            search.doubts.append(f"d{name}^2 is taken for one coordinate, but may be a whole space")
    if any(token.text in lexicon.FONTS for token in tokens) and "y" in coordinates:
        for function in sorted(map(str, result.matrix.atoms(AppliedUndef))):
            if function.endswith("x)"):
                search.doubts.append(f"{function} is taken to depend on the one coordinate x")
    names = sorted(set(map(symbol_name, result.matrix.free_symbols)).difference(coordinates))
    if doubtful := [name for name in names if _may_vary(name, document, coordinates)]:
        example = f"{doubtful[0]}={doubtful[0]}_1({coordinates[0]})"
        remedy = f"make one a function as in --define '{example}'"
        search.doubts.append(f"taken for constant: {', '.join(doubtful)}; {remedy}")
    for doubt in search.doubts:
        warn(doubt)
    return result


def _text(document: Document) -> Piece:
    return Piece(Origin(document.sources, Doubts()), [])


def _has_differential(tokens: list[Token]) -> bool:
    return any(token.text == "d" or token.text in lexicon.DIFFERENTIALS for token in tokens)


def _is_named_form(statement: Statement, text: Piece) -> bool:
    """Whether a formula is a quadratic form under any name, such as h or dσ², or under none."""
    left = statement.members[0]
    is_square = _has_differential(left[:1]) and len(left) < 10 and any(t.text == "2" for t in left)
    is_named = not statement.signs or is_square or is_name(text.of_tokens(left))
    return is_named and _has_differential(statement.members[-1])


class _Search:
    def __init__(self, document: Document, number: int, text: Piece) -> None:
        self._document = document
        self._number = number
        self._text = text
        self.doubts: list[str] = []

    def definitions(
        self, element: Piece, given: list[Equation], unknown: Collection[str]
    ) -> list[Equation]:
        """Return the given definitions, and those of the document for the names that are left."""
        found = list(given)
        reader = ScalarReader([element], found, (), {}, {})
        users = dict.fromkeys(reader.used(), self._number)
        pending = list(users)
        while pending:
            key = pending.pop(0)
            is_open = "d " + key not in users and key not in unknown
            if is_open and (choice := self._serving(key, users, reader)):
                found.append(choice[1])
                reader = ScalarReader([element], found, (), {}, {})
                new = [inner for inner in reader.used() if inner not in users]
                users |= dict.fromkeys(new, choice[0])
                pending += new
        return found

    def _serving(
        self, key: str, users: dict[str, int], reader: ScalarReader
    ) -> tuple[int, Equation] | None:
        """Return a definition next to the line element, or else that of a usual abbreviation.

        A function with its arguments may well stay unknown, and a constant may stay a symbol.
        """
        formulas = self._document.formulas
        own = formulas[self._number].display
        # A differential that is given by others is a change of coordinates, unless it is dΩ².
        if key.startswith("d ") and not _FORMS.fullmatch(key):
            return None
        options = self._options(key)
        for number, equation, names in options:
            is_beside = is_near(formulas, number, self._number) or is_near(
                formulas, number, users[key]
            )
            if is_beside and names:
                return number, equation
        if key in reader.called_names() or key in _CONSTANTS or key in lexicon.COORDINATES:
            return None
        steps = {*users, *(each[2:] for each in users if each.startswith("d "))}
        coordinates = {each for each in steps if each.startswith("d ") or "d " + each in steps}
        varying = [each for each in options if each[2] & coordinates or key.startswith("d ")]
        close = [each for each in varying if abs(formulas[each[0]].display - own) <= 1]
        if not close and key in _ABBREVIATIONS:
            close = [each for each in varying if each[0] < self._number]
        if not close:
            return None
        number, equation, _ = min(close, key=lambda each: abs(each[0] - self._number))
        if formulas[number].display not in (own, own + 1) or len(close) > 1:
            place = self._document.place(formulas[number]).described()
            taken = f"{key.replace(' ', '')} is taken from {place}"
            self.doubts.append(f"{taken}; pass a definition if it is another")
        return number, equation

    def _options(self, key: str) -> list[tuple[int, Equation, set[str]]]:
        """Return each readable definition of a name, with the names that it uses."""
        options = []
        for number, place, names in _definable(self._document).get(key, ()):
            if number != self._number:
                statement = self._document.formulas[number].statement
                options.append((number, _equations(statement, self._text)[place], names))
        return options


def _definable(document: Document) -> dict[str, list[_Option]]:
    """Return the equations that could define each name. All line elements share this table."""
    if document not in _TABLES:
        table = defaultdict(list)
        for number, formula in enumerate(document.formulas):
            statement = formula.statement
            if not statement.signs or len(statement.members[0]) > _LONGEST_LEFT_SIDE:
                continue
            for place, (name, value) in enumerate(_equations(statement, _text(document))):
                with suppress(LovelockError):
                    left = Left.of(name, ())
                    left.solved(1)
                    names = set(ScalarReader([value], [], (), {}, {}).used())
                    if left.key not in names and "d s" not in names:
                        table[left.key].append((number, place, names))
        _TABLES[document] = dict(table)
    return _TABLES[document]


def _equations(statement: Statement, text: Piece) -> list[Equation]:
    """Of a chain, the member after the name is its definition."""
    if not all(statement.members):
        return []
    if not all(is_name(text.of_tokens(member)) for member in statement.members[1:-1]):
        statement = Statement(statement.members[:2], statement.signs[:1])
    return [pair for each in equations_of(statement, text) for pair in with_each_sign(*each)]


def _may_vary(name: str, document: Document, coordinates: Collection[str]) -> bool:
    """Papers often leave out the arguments of a function."""
    letter, _, label = name.partition("_")
    if name not in _CONSTANTS and not (label and letter in ("r", "t", *_CONSTANTS)):
        return True
    for formula in document.formulas if not label else ():
        texts = [token.text for token in formula.statement.tokens] + [""] * 3
        for place in (place for place, text in enumerate(texts) if text == name):
            bracket, argument, end = texts[place + 1 : place + 4]
            if bracket == "(" and argument in coordinates and end in (",", ")"):
                return True
    return False
