"""A metric from a file: TOML, or a line element as it stands in a paper."""

import re
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from lovelock.errors import LimitError, LovelockError, ParseError, reading
from lovelock.formats import files
from lovelock.formats.documents import open_document
from lovelock.formats.json_reader import check_version
from lovelock.geometry.metric import Metric, metric_of
from lovelock.geometry.reading.inputs import checked_dimension
from lovelock.geometry.reading.line_elements import check_dimension, read_matrix
from lovelock.geometry.reading.papers import read_from_document
from lovelock.reading.settings import Settings
from lovelock.syntax import dialects

_KEYS = (
    "version",
    "name",
    "coordinates",
    "parameters",
    "line_element",
    "matrix",
    "define",
    "fields",
)
_TOML = re.compile(r"^\s*+[\"']?(?:coordinates|line_element|matrix)[\"']?\s*+=", re.MULTILINE)
_ESCAPE = re.compile(r"[\b\f]|\t(?:heta|au|ilde|ext|frac|an)|\r(?:ho|ight|m)|\nu\b")
_QUOTES = "put LaTeX between single quotes, where a backslash is no escape"


def load_metric(path: files.PathLike, *, equation: str | int | None = None) -> Metric:
    """Return the metric in a file. Nothing in the file is run as code.

    Parameters
    ----------
    path : str or path
        A TOML file, a line element in LaTeX or plain text, or a whole document.
    equation : str or int, optional
        The label or the number of one line element in a LaTeX or Markdown document. The line
        element is read with the document's macros and with the definitions near it.

    Returns
    -------
    Metric
        The metric, with the fields that the file gives.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from lovelock import load_metric
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "plane.txt").write_text("ds^2 = (dx^2 + dy^2)/y^2")
    ...     load_metric(Path(folder, "plane.txt")).density(1)
    -2
    """
    return read_metric_file(path, {}, None, equation)


def read_metric_file(
    path: files.PathLike, define: Mapping[str, str], dim: Any, equation: Any = None
) -> Metric:
    """The same with more definitions, which replace those that a table has under their names."""
    text, suffix = files.read_text(path), files.content_suffix(path)
    is_document = dialects.is_document(text) or dialects.is_markdown(text, suffix)
    with reading(path):
        if suffix == ".toml" or (_TOML.search(text) and not is_document):
            if equation is not None:
                raise LovelockError("a TOML file holds one metric, so no equation can be chosen")
            return _metric(_table(text), define, dim)
        if equation is None and r"\begin{document}" not in text:
            try:
                return Metric.from_line_element(text, define=define, dim=dim)
            except (ParseError, LimitError):
                if not is_document and not dialects.has_prose(text):
                    raise
        document = open_document(text, files.checked_path(path), Settings())
        return metric_of(read_from_document(document, equation, define, dim))


def _table(text: str) -> dict[str, Any]:
    try:
        # A decimal goes on as text, to be read exactly.
        return tomllib.loads(text, parse_float=lambda digits: str(Decimal(digits)))
    except RecursionError:
        raise LimitError("the TOML is nested past any limit") from None
    except (ValueError, ArithmeticError) as error:
        advice = _QUOTES if "\\" in str(error) else "a title or a comment starts with #"
        raise ParseError(f"not valid TOML: {error}; {advice}") from None


def _metric(table: dict[str, Any], more: Mapping[str, str], dim: Any) -> Metric:
    check_version(table)
    for key in table:
        if key not in _KEYS:
            raise ParseError(f"unknown key {key!r}; the keys are {', '.join(_KEYS)}")
    if ("line_element" in table) == ("matrix" in table):
        raise ParseError("give either line_element or matrix, above any [table]")
    define, fields = table.get("define", {}), table.get("fields", {})
    if not isinstance(define, dict) or not isinstance(fields, dict):
        raise ParseError("define and fields are tables, with one line NAME = VALUE for each entry")
    for text in (table.get("line_element"), *define, *define.values(), *fields.values()):
        if isinstance(text, str) and _ESCAPE.search(text):
            raise ParseError(f"a backslash has become a control character; {_QUOTES}")
    given = table.get("coordinates"), table.get("parameters", ())
    if "matrix" in table:
        metric = metric_of(read_matrix(table["matrix"], *given, {**define, **more}))
    else:
        with reading("line_element"):
            metric = Metric.from_line_element(
                table["line_element"], *given, define={**define, **more}, dim=dim
            )
    check_dimension(metric.dim, None if dim is None else checked_dimension(dim))
    return metric.with_fields(**fields) if fields else metric
