"""The names that the texts of one metric share, and forms in its differentials."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import permutations, product
from typing import Any, NamedTuple

import sympy

from lovelock import limits
from lovelock.errors import LovelockError
from lovelock.geometry.reading.inputs import checked_expression, listed
from lovelock.graphs.permutations import sorting_sign
from lovelock.names import plain_name
from lovelock.reading.scalars.pieces import Piece
from lovelock.reading.scalars.reader import ScalarReader
from lovelock.reading.scalars.values import WEDGE, Definition, differential
from lovelock.scalars.symbols import symbol_name

_FUNCTION = re.compile(r"([^()]+)\(([^()]*)\)")


class Vocabulary(NamedTuple):
    """The ``parameters``, each as the user gave it, and the definitions."""

    parameters: tuple[str, ...] = ()
    definitions: Mapping[str, Definition] = {}

    @classmethod
    def of(cls, parameters: Any) -> Vocabulary:
        """From a user's argument."""
        return cls(tuple(map(str, listed(parameters, "the parameters"))))

    def reader(
        self,
        pieces: Sequence[Piece],
        definitions: Sequence[tuple[Piece, Piece]],
        coordinates: Sequence[Any],
        functions: Mapping[str, tuple[Any, ...] | None] = {},
    ) -> ScalarReader:
        """A reader that knows these names. A parameter such as f(r) or f() is a function."""
        named = {symbol_name(symbol): symbol for symbol in coordinates}
        words, declared = list(named), dict(functions)
        for parameter in self.parameters:
            call = _FUNCTION.fullmatch(parameter)
            words.append(plain_name(call[1] if call else parameter, "a parameter"))
            if call:
                typed = [plain_name(x.strip(), "an argument") for x in call[2].split(",") if x]
                declared[words[-1]] = tuple(named.get(x, sympy.Symbol(x)) for x in typed) or None
        return ScalarReader(pieces, definitions, words, declared, self.definitions)


def piece_of(value: Any, what: str, label: str | None = None) -> Piece:
    """A text or an exact expression."""
    given = value if isinstance(value, str) else checked_expression(value, what)
    return Piece.of(given, what if label is None else label)


def definitions_of(define: Any) -> list[tuple[Piece, Piece]]:
    """The two sides of each entry of a user's dictionary."""
    if define is None:
        return []
    if not isinstance(define, Mapping):
        raise LovelockError(f"the definitions must be a dictionary, not {limits.brief(define)}")
    limits.at_most(len(define), limits.METRIC_VARIABLES, "the number of definitions")
    labels = {name: f"the definition of {str(name)[:60]}" for name in define}
    lefts = {n: n if isinstance(n, sympy.Derivative) else str(n) for n in define}
    return [(Piece.of(lefts[n], labels[n]), piece_of(v, labels[n])) for n, v in define.items()]


def coefficients(form: Any, coordinates: Iterable[Any]) -> dict[tuple[int, ...], Any] | None:
    """Those of a homogeneous polynomial in the differentials, of degree 2 at most; else ``None``.

    Off the diagonal, the coefficient is shared between the two components.
    """
    places = {differential(symbol_name(symbol)): place for place, symbol in enumerate(coordinates)}

    def expanded(expr: Any) -> dict[tuple[int, ...], Any] | None:
        if expr in places or not expr.has_free(*places):
            return {(places[expr],): sympy.S.One} if expr in places else {(): expr}
        is_square = expr.is_Pow and expr.exp == 2
        parts = [expanded(each) for each in ([expr.base] * 2 if is_square else expr.args)]
        known = [part for part in parts if part is not None]
        degrees = [len(next(iter(part))) for part in known]
        sums = defaultdict(list)
        if len(known) == len(parts) and expr.is_Add and len(set(degrees)) == 1:
            for key, value in (item for part in known for item in part.items()):
                sums[key].append(value)
        elif len(known) == len(parts) and (expr.is_Mul or is_square) and sum(degrees) < 3:
            for items in product(*(part.items() for part in known)):
                key = tuple(sorted(a for each, _ in items for a in each))
                sums[key].append(sympy.Mul(*(value for _, value in items)))
        return {key: sympy.Add(*values) for key, values in sums.items()} or None

    found = expanded(form)
    return found and {
        image: value / len({key, key[::-1]})
        for key, value in found.items()
        for image in (key, key[::-1])
    }


def form_components(form: Any, coordinates: Sequence[Any]) -> dict[tuple[int, ...], Any] | None:
    """Those of a differential form, where (dt ∧ dx)_{tx} = 1; else ``None``."""
    if not form.has(WEDGE):
        found = coefficients(form, coordinates)
        return found if found and len(next(iter(found))) < 2 else None
    parts = [form_components(each, coordinates) for each in form.args]
    known = [{k: v for k, v in part.items() if list(k) == sorted(k)} for part in parts if part]
    degrees = [len(next(iter(part))) for part in known]
    if len(known) < len(parts):
        return None
    if form.is_Add and len(set(degrees)) == 1:
        terms = [item for part in known for item in part.items()]
    elif form.func == WEDGE or (form.is_Mul and sum(map(bool, degrees)) == 1):
        size = len(coordinates) ** sum(degrees)
        limits.at_most(size, limits.SYMBOLIC_COMPONENTS, "the number of components")
        choices = product(*(part.items() for part in known))
        terms = [(sum((k for k, _ in c), ()), sympy.Mul(*(v for _, v in c))) for c in choices]
    else:
        return None
    components: dict[tuple[int, ...], Any] = {(0,) * len(terms[0][0]): sympy.S.Zero}
    for key, value in terms:
        for image in permutations(key) if len(set(key)) == len(key) else ():
            sign = sorting_sign(key) * sorting_sign(image)
            components[image] = components.get(image, 0) + sign * value
    return components
