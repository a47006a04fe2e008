"""From a line element, or a matrix with text in it, to a SymPy matrix."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import sympy

from lovelock.errors import LovelockError
from lovelock.geometry.reading.coordinates import all_coordinates
from lovelock.geometry.reading.inputs import (
    by_name,
    checked_coordinates,
    checked_dimension,
    checked_expression,
    listed,
)
from lovelock.geometry.reading.relations import rules_of
from lovelock.geometry.reading.spaces import LISTED_DIRECTIONS, Fibre, Space
from lovelock.geometry.reading.vocabulary import Vocabulary, coefficients, definitions_of, piece_of
from lovelock.reading.scalars.equations import Equation, with_definitions
from lovelock.reading.scalars.pieces import Piece
from lovelock.reading.scalars.reader import ScalarReader
from lovelock.reading.scalars.values import Definition, differential
from lovelock.scalars.functions.rules import Rules
from lovelock.scalars.symbols import symbol_name, unified


class Reading(NamedTuple):
    """A metric as it was read."""

    matrix: Any
    coordinates: tuple[Any, ...]
    vocabulary: Vocabulary
    fibres: tuple[Fibre, ...] = ()
    rules: Rules = Rules()

    @property
    def dim(self) -> Any:
        """The number of all directions, which is symbolic if there are fibres."""
        return len(self.coordinates) + sum(fibre.dim for fibre in self.fibres)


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
    if define is not None or any(piece.origin for piece in pieces):
        reader = vocabulary.reader(pieces, definitions_of(define), coordinates)
        entries = reader.values(coordinates)
        vocabulary = vocabulary._replace(definitions=reader.known)
        for entry, label in zip(entries, labels, strict=True):
            if list(coefficients(entry, coordinates) or ()) != [()]:
                raise LovelockError(f"{label} holds a differential")
        return _with_rules(Reading(_matrix(entries, coordinates), coordinates, vocabulary), reader)
    return Reading(_matrix(entries, coordinates), coordinates, vocabulary)


def _with_rules(reading: Reading, reader: ScalarReader) -> Reading:
    """Add the relations among the definitions. What one defines implicitly becomes a function."""
    rules, functions = rules_of(reader.relations, reading.coordinates)
    definitions = {
        name: each._replace(value=each.value.xreplace(functions))
        for name, each in reading.vocabulary.definitions.items()
    }
    definitions |= {symbol_name(old): Definition((), new) for old, new in functions.items()}
    vocabulary = reading.vocabulary._replace(definitions=definitions)
    matrix = reading.matrix.xreplace(functions)
    return reading._replace(matrix=matrix, vocabulary=vocabulary, rules=rules)


def _matrix(entries: Sequence[Any], coordinates: Sequence[Any]) -> Any:
    checked = (by_name(checked_expression(x, "the metric"), coordinates) for x in entries)
    return sympy.ImmutableMatrix(len(coordinates), len(coordinates), unified(*checked))


def read_line_element(
    line_element: Any, coordinates: Any, parameters: Any, define: Any, dim: Any
) -> Reading:
    """The matrix of a quadratic form in the differentials."""
    given = None if coordinates is None else checked_coordinates(coordinates)
    names = [symbol_name(symbol) for symbol in given or ()]
    if clash := set(names) & {"d" + name for name in names}:
        raise LovelockError(f"{min(clash)} is both a coordinate and a differential; rename it")
    piece, definitions = piece_of(line_element, "the line element", ""), definitions_of(define)
    if piece.origin:
        piece, own = with_definitions(piece)
        definitions = [*own, *definitions]
    return read_pieces(piece, definitions, given, Vocabulary.of(parameters), dim)


def read_pieces(
    piece: Piece,
    definitions: Sequence[Equation],
    given: Sequence[Any] | None,
    vocabulary: Vocabulary,
    dim: Any,
) -> Reading:
    """The same for a line element that has been parted from its definitions."""
    dim = None if dim is None else checked_dimension(dim)
    reader = vocabulary.reader([piece], definitions, given or ())
    coordinates, symbolic = all_coordinates(reader, given, dim)
    further = (space.dim - len(names) for space, names in symbolic.items())
    whole = sympy.Add(len(coordinates), *further)
    taken = {*reader.known, *reader.called_names(), *vocabulary.parameters, *map(str, coordinates)}
    taken.update(map(symbol_name, whole.free_symbols))
    if (dim is not None or symbolic) and "D" in reader.used() and "D" not in taken:
        reader.known["D"] = Definition((), whole)
    check_dimension(whole, dim)
    found = coefficients(reader.values(coordinates)[0], coordinates)
    if found is None or any(len(key) != 2 for key in found):
        steps = ", ".join("d" + symbol_name(symbol) for symbol in coordinates)
        raise LovelockError(f"every term of a line element must be quadratic in {steps}")
    entries = [found.get(key, 0) for key in product(range(len(coordinates)), repeat=2)]
    vocabulary = vocabulary._replace(definitions=reader.known)
    reading = _with_rules(Reading(_matrix(entries, coordinates), coordinates, vocabulary), reader)
    return (
        _with_fibres(reading, symbolic, getattr(dim, "free_symbols", ())) if symbolic else reading
    )


def check_dimension(found: Any, stated: Any) -> None:
    """Refuse a metric whose dimension is not the one that the user has stated, if any."""
    if stated is not None and sympy.Add(*unified(sympy.S.One * found, -sympy.S.One * stated)) != 0:
        raise LovelockError(f"the metric has {found} dimensions, not {stated}")


def _with_fibres(reading: Reading, symbolic: Mapping[Space, list[str]], own: Any) -> Reading:
    """Turn the last coordinate of each space of symbolic dimension into its fibre.

    Symbols take on the assumptions of the user's ``own``.
    """
    matrix = by_name(reading.matrix, own)
    names = list(map(symbol_name, reading.coordinates))
    further = [names.index(each[-1]) for each in symbolic.values()]
    kept = [place for place in range(len(names)) if place not in further]
    listed = matrix.extract(kept, kept)
    fibres = []
    for (space, (*_, last, name)), place in zip(symbolic.items(), further, strict=True):
        hidden = (reading.coordinates[names.index(each)] for each in (last, name))
        if listed.has(*hidden) or list(matrix[place, :].todok()) != [(0, place)]:
            raise LovelockError(
                f"{space.shown} has a symbolic dimension, so the rest of the line element cannot "
                f"hold {last} or {name}; give the dimension of the metric"
            )
        dim = by_name(space.dim, own) - LISTED_DIRECTIONS
        curvature = 0 if space.is_flat else 1
        fibres.append(Fibre(dim, curvature, matrix[place, place], kept.index(names.index(last))))
    unlisted = {differential(names[place]): sympy.S.Zero for place in further}
    definitions = {
        name: each._replace(value=by_name(each.value.xreplace(unlisted), own))
        for name, each in reading.vocabulary.definitions.items()
    }
    coordinates = tuple(reading.coordinates[place] for place in kept)
    vocabulary = reading.vocabulary._replace(definitions=definitions)
    return Reading(listed, coordinates, vocabulary, tuple(fibres), reading.rules)
