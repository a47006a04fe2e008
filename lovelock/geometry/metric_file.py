"""A metric from a small TOML file."""

import tomllib
from decimal import Decimal
from typing import Any

from lovelock.errors import LimitError, ParseError, reading
from lovelock.formats import files
from lovelock.formats.json_reader import check_version
from lovelock.geometry.metric import Metric
from lovelock.geometry.reading.inputs import checked_coordinates, checked_matrix

_KEYS = ("version", "name", "coordinates", "parameters", "line_element", "matrix")


def load_metric(path: files.PathLike) -> Metric:
    """Read ``coordinates`` and either ``line_element`` or ``matrix``. Nothing is run as code."""
    text = files.read_text(path)
    with reading(path):
        return _metric(_table(text))


def _table(text: str) -> dict[str, Any]:
    try:
        # A decimal goes on as text, to be read exactly.
        return tomllib.loads(text, parse_float=lambda digits: str(Decimal(digits)))
    except RecursionError:
        raise LimitError("the TOML is nested past any limit") from None
    except (ValueError, ArithmeticError) as error:
        raise ParseError(f"not valid TOML: {error}; a title or a comment starts with #") from None


def _metric(table: dict[str, Any]) -> Metric:
    check_version(table)
    for key in table:
        if key not in _KEYS:
            raise ParseError(f"unknown key {key!r}; the keys are {', '.join(_KEYS)}")
    if "coordinates" not in table or ("line_element" in table) == ("matrix" in table):
        raise ParseError("give coordinates, and either line_element or matrix")
    coordinates, parameters = checked_coordinates(table["coordinates"]), table.get("parameters", ())
    if "matrix" in table:
        return Metric(checked_matrix(table["matrix"], coordinates, parameters), coordinates)
    with reading("line_element"):
        return Metric.from_line_element(table["line_element"], coordinates, parameters)
