"""Check what a user gives as coordinates, as a matrix or as a line element."""

import numbers
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

import sympy

from lovelock import limits
from lovelock.errors import LovelockError, reading
from lovelock.formats.formula.scalar.reader import ScalarReader
from lovelock.names import plain_name
from lovelock.scalars.symbols import symbol_name, unified


def checked_expression(value: Any, what: str) -> Any:
    """An exact scalar. Text is refused here, because SymPy would run it as code."""
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, float) or (isinstance(value, sympy.Expr) and value.has(sympy.Float)):
        raise LovelockError(f"{what} is not exact: {value}; write a ratio such as Rational(1, 2)")
    if not isinstance(value, sympy.Expr) or not value.is_commutative:
        raise LovelockError(
            f"{what} must be a number or a SymPy expression, not {limits.brief(value)}"
        )
    if not is_finite(value):
        raise LovelockError(f"{what} is not finite")
    return value


def is_finite(value: Any) -> bool:
    """Whether a SymPy expression holds no infinity and no nan."""
    return not value.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo)


def _listed(values: Any, what: str) -> list[Any]:
    if isinstance(values, str | dict | set) or not isinstance(values, Iterable):
        raise LovelockError(f"{what} must be a list, not {limits.brief(values)}")
    return list(values)


def checked_coordinates(coordinates: Any) -> tuple[Any, ...]:
    """Distinct symbols, from symbols or their names."""
    given = _listed(coordinates, "the coordinates")
    limits.at_most(len(given), limits.DIMENSION, "the dimension")
    symbols = [
        sympy.Symbol(plain_name(c, "a coordinate")) if isinstance(c, str) else c for c in given
    ]
    if not symbols or not all(isinstance(symbol, sympy.Symbol) for symbol in symbols):
        raise LovelockError(f"the coordinates must be symbols or names, not {limits.brief(given)}")
    if len(set(map(symbol_name, symbols))) < len(symbols):
        raise LovelockError(f"a coordinate stands twice in {symbols}")
    return tuple(symbols)


def by_name(expr: Any, known: Iterable[Any]) -> Any:
    """Take every symbol with the name of a known one, such as a coordinate, for that one.

    SymPy would hold r and a positive r apart, and the metric would seem not to depend on r.
    """
    named = {symbol_name(symbol): symbol for symbol in known}
    return expr.xreplace({s: named.get(symbol_name(s), s) for s in expr.free_symbols})


def _reader(coordinates: Sequence[Any], parameters: Any, more: dict[str, Any]) -> ScalarReader:
    known = {plain_name(symbol.name, "a coordinate"): symbol for symbol in coordinates}
    names = _listed(parameters, "the parameters")
    return ScalarReader(known | more, [plain_name(str(name), "a parameter") for name in names])


def checked_matrix(matrix: Any, coordinates: Sequence[Any], parameters: Any = ()) -> Any:
    """A square matrix with a row for each coordinate. An entry may be text."""
    rows = _listed(matrix.tolist() if hasattr(matrix, "tolist") else matrix, "the metric")
    rows = [_listed(row, "a row of the metric") for row in rows]
    for row in rows:
        if len(row) != len(rows):
            raise LovelockError(
                f"the metric is not square: it has {len(rows)} rows, and one of {len(row)} entries"
            )
    if len(rows) != len(coordinates):
        raise LovelockError(f"the metric has {len(rows)} rows for {len(coordinates)} coordinates")
    has_text = any(isinstance(entry, str) for row in rows for entry in row)
    reader = _reader(coordinates, parameters, {}) if has_text else None

    def entry(a: int, b: int) -> Any:
        what, value = f"the component ({coordinates[a]}, {coordinates[b]})", rows[a][b]
        if reader is not None and isinstance(value, str):
            with reading(what):
                value = reader.read(value)
        return by_name(checked_expression(value, what), coordinates)

    entries = [entry(a, b) for a, b in product(range(len(rows)), repeat=2)]
    return sympy.ImmutableMatrix(len(rows), len(rows), unified(*entries))


def line_element_matrix(line_element: Any, coordinates: Sequence[Any], parameters: Any) -> Any:
    """The matrix of a quadratic form in the differentials."""
    names = [plain_name(symbol.name, "a coordinate") for symbol in coordinates]
    differentials = {"d" + name: sympy.Dummy("d" + name) for name in names}
    if clash := set(names) & set(differentials):
        raise LovelockError(f"{min(clash)} is both a coordinate and a differential; rename it")
    if isinstance(line_element, str):
        form = _reader(coordinates, parameters, differentials).read(line_element)
    else:
        form = checked_expression(line_element, "the line element")
        plain = {s: s.name.replace("\\", "").replace(" ", "") for s in form.free_symbols}
        plain = {s: plain_name(name, "a symbol") for s, name in plain.items() if name[:1] == "d"}
        form = form.xreplace({s: differentials[n] for s, n in plain.items() if n in differentials})
    steps = list(differentials.values())
    if _degree(form, set(steps)) != 2:
        raise LovelockError(
            f"every term of a line element must be quadratic in {', '.join(differentials)}"
        )
    slopes = [form.diff(step) for step in steps]
    matrix = sympy.zeros(len(steps))
    for a, b in product(range(len(steps)), repeat=2):
        matrix[a, b] = matrix[b, a] if b < a else slopes[a].diff(steps[b]) / 2
    return matrix


def _degree(expr: Any, steps: set[Any]) -> int | None:
    """The degree of a homogeneous polynomial in the differentials, else ``None``."""
    if expr in steps or not expr.free_symbols & steps:
        return int(expr in steps)
    degrees = [_degree(argument, steps) for argument in expr.args]
    known = [degree for degree in degrees if degree is not None]
    if len(known) == len(degrees):
        if expr.is_Mul:
            return sum(known)
        if expr.is_Add and len(set(known)) == 1:
            return known[0]
        if expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
            return known[0] * int(expr.exp)
    return None
