"""From a line element, or a matrix with text in it, to a SymPy matrix."""

import re
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import sympy

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.formats.formula.scalar.reader import Piece, ScalarReader
from lovelock.formats.formula.scalar.statements import Statement, statements
from lovelock.formats.formula.text.layout import LAYOUT
from lovelock.formats.formula.text.source import Source
from lovelock.geometry.reading.inputs import (
    by_name,
    checked_coordinates,
    checked_expression,
    listed,
)
from lovelock.geometry.reading.spaces import Space, with_dimensions
from lovelock.geometry.reading.vocabulary import Vocabulary, coefficients, definitions_of, piece_of
from lovelock.scalars.symbols import symbol_name, unified

_DRESS = re.compile(
    rf"\\(?:mathrm|rm|text|(?:wide)?(?:hat|tilde)|bar|mathbf|bf)(?![A-Za-z])|[{{}}]|(?=[\s&$~\\]){LAYOUT}"
)
_INTERVAL = re.compile(
    r"\(?\\?d+(?:s|S|l|\\ell)(?:_[^^]*)?\)?(?:\^2|\*\*2|²)(?:_.*)?|g|line_element"
)
_PROPER_TIME = re.compile(r"(-?)(?:c(?:\^2|²)\*?)?\\?d+(?:\\?tau|τ)(?:\^2|²)")
_AZIMUTHS = ("phi", "varphi")
_USUAL_ORDER = "t tau eta u v r rho chi x y z theta vartheta phi varphi psi"


class Reading(NamedTuple):
    """A metric as it was read."""

    matrix: Any
    coordinates: tuple[Any, ...]
    vocabulary: Vocabulary


def read_matrix(matrix: Any, coordinates: Any, parameters: Any = (), define: Any = None) -> Reading:
    """A square matrix with a row for each coordinate. An entry may be text."""
    coordinates, vocabulary = checked_coordinates(coordinates), Vocabulary.of(parameters)
    rows = listed(matrix.tolist() if hasattr(matrix, "tolist") else matrix, "the metric")
    rows = [listed(row, "a row of the metric") for row in rows]
    for row in rows:
        if len(row) != len(rows):
            raise LovelockError(
                f"the metric is not square: it has {len(rows)} rows, and one of {len(row)} entries"
            )
    if len(rows) != len(coordinates):
        raise LovelockError(f"the metric has {len(rows)} rows for {len(coordinates)} coordinates")
    labels = [f"the component ({a}, {b})" for a, b in product(coordinates, repeat=2)]
    pieces = list(map(piece_of, (entry for row in rows for entry in row), labels))
    entries = [piece.content for piece in pieces]
    if define is not None or any(piece.source for piece in pieces):
        reader = vocabulary.reader(pieces, definitions_of(define), coordinates)
        entries = reader.values(coordinates)
        vocabulary = vocabulary._replace(definitions=reader.known)
        for entry, label in zip(entries, labels, strict=True):
            if list(coefficients(entry, coordinates) or ()) != [()]:
                raise LovelockError(f"{label} holds a differential")
    return Reading(_matrix(entries, coordinates), coordinates, vocabulary)


def _matrix(entries: Sequence[Any], coordinates: Sequence[Any]) -> Any:
    checked = (by_name(checked_expression(x, "the metric"), coordinates) for x in entries)
    return sympy.ImmutableMatrix(len(coordinates), len(coordinates), unified(*checked))


def read_line_element(
    line_element: Any, coordinates: Any, parameters: Any, define: Any, dim: Any
) -> Reading:
    """The matrix of a quadratic form in the differentials."""
    given = None if coordinates is None else checked_coordinates(coordinates)
    dim = None if dim is None else limits.whole_number(dim, "the dimension", 1)
    names = [symbol_name(symbol) for symbol in given or ()]
    if clash := set(names) & {"d" + name for name in names}:
        raise LovelockError(f"{min(clash)} is both a coordinate and a differential; rename it")
    piece, definitions = piece_of(line_element, "the line element", ""), definitions_of(define)
    if piece.source:
        piece, own = _with_definitions(piece.source)
        definitions = [*own, *definitions]
    vocabulary = Vocabulary.of(parameters)
    reader = vocabulary.reader([piece], definitions, given or ())
    coordinates = _all_coordinates(reader, given, dim)
    if dim not in (None, len(coordinates)):
        raise LovelockError(f"the metric has {len(coordinates)} dimensions, not {dim}")
    found = coefficients(reader.values(coordinates)[0], coordinates)
    if found is None or any(len(key) != 2 for key in found):
        steps = ", ".join("d" + symbol_name(symbol) for symbol in coordinates)
        raise LovelockError(f"every term of a line element must be quadratic in {steps}")
    entries = [found.get(key, 0) for key in product(range(len(coordinates)), repeat=2)]
    vocabulary = vocabulary._replace(definitions=reader.known)
    return Reading(_matrix(entries, coordinates), coordinates, vocabulary)


def _with_definitions(source: Source) -> tuple[Piece, list[tuple[Piece, Piece]]]:
    found = statements(source)
    chosen = next((each for each in found if _is_line_element(source, each)), None)
    if chosen is None:
        raise source.error(0, "a line element begins with ds^2 =, or has no left side")
    return Piece(source, chosen.right), [
        (Piece(source, each.left), Piece(source, each.right))
        for each in found
        if each is not chosen
    ]


def _is_line_element(source: Source, statement: Statement) -> bool:
    if statement.left is None:
        return True
    left = _DRESS.sub("", source.text[slice(*statement.left)])
    if (time := _PROPER_TIME.fullmatch(left)) and not time[1]:
        cause = "the right side is taken for ds^2, so the metric is positive along the time"
        source.doubt(statement.left[0], f"{cause}; change its sign for the other signature")
    return bool(time or _INTERVAL.fullmatch(left))


def _all_coordinates(reader: ScalarReader, given: Sequence[Any] | None, dim: int | None) -> Any:
    """Those that are given or that have a differential, and those of dΩ² and the like."""
    used, named = reader.used(), {symbol_name(symbol): symbol for symbol in given or ()}
    steps = [key[2:] for key in used if key.startswith("d ")]
    spaces = {
        x: s for x in steps if x not in named and (s := Space.of("d " + x, *used["d " + x], reader))
    }
    own = [x for x in steps if x in named or (given is None and x not in spaces)]
    # In Taub-NUT, cos θ dφ stands beside dΩ², whose angles these are.
    is_round = any(space.curvature == 1 for space in spaces.values())
    shared = [x for x in own if x in _AZIMUTHS and is_round and "theta" in used.keys() - own][:1]
    own = [x for x in own if x not in shared]
    if given is None and set(own) <= set(_USUAL_ORDER.split()):
        own.sort(key=_USUAL_ORDER.split().index)
    spare, names = [name for name in named if name not in own], list(named) or own
    room = len(spare) or (None if dim is None else dim - len(own))
    for space in with_dimensions(list(spaces.values()), room, len(own), reader):
        if len(named) > len(own):
            mine, spare = spare[: space.dim], spare[space.dim :]
        else:
            # A polar angle may stand in the rest of the text, but a phi there is something else.
            taken = {*names, *reader.defined_names(), *used.keys() & {*_AZIMUTHS, "r", "chi"}}
            mine = space.names(taken)
            if shared and space.curvature == 1:
                mine[-1] = shared.pop()
            names = [*names, *mine]
        if len(mine) < space.dim:
            raise LovelockError(f"d{space.key[2:]} needs {space.dim} coordinates, not {len(mine)}")
        symbols = [named.get(name, sympy.Symbol(name)) for name in mine]
        reader.known[space.key] = space.definition(symbols, reader.is_squared(space.key))
    if not names:
        raise LovelockError("a line element holds differentials such as dt, and this has none")
    return checked_coordinates([named.get(name, name) for name in names])
