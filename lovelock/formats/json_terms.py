"""Polynomials as JSON and JSON Lines, in and out."""

import json
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

from lovelock import limits
from lovelock.algebra.digraph_products import graph_of_factors
from lovelock.algebra.monomial import Monomial
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.term import Term
from lovelock.errors import LimitError, LovelockError, ParseError, reading_error
from lovelock.formats.writer import Writer, check_portable
from lovelock.graphs.digraph import Digraph
from lovelock.scalars.coefficients import Coefficient, is_rational, normal

VERSION = 1

_START = re.compile(r'\s*+(?:#[^\n]*+\s*+)*+(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:')
_COMMENT = re.compile(r"^[ \t]*#.*", re.MULTILINE)
_SPACE = re.compile(r"\s*")
_FRACTION = re.compile(r"-?[0-9]{1,900}(?:/[1-9][0-9]{0,900})?")


_factor = lru_cache(maxsize=65536)(json.dumps)


@lru_cache(maxsize=64)
def _arcs_template(arcs: int) -> str:
    return ", ".join(f"[{arc // 2}, %d]" for arc in range(arcs))


def coefficient_text(value: Coefficient) -> str:
    """A coefficient as an exact string."""
    if is_rational(value):
        return str(value)
    from lovelock.scalars.printing import infix

    check_portable(value)
    return infix(value, str, "**", bare=True)


def _term(term: Term) -> str:
    value, factors = coefficient_text(term.coefficient), ", ".join(map(_factor, term._written()))
    line = f'{{"coefficient": "{value}", "factors": [{factors}]'
    if (digraph := term._heads()) is None:
        return line + "}"
    heads, automorphisms = digraph
    arcs = _arcs_template(len(heads)) % tuple(heads)
    return f'{line}, "arcs": [{arcs}], "automorphisms": {automorphisms}}}'


class JsonLinesWriter(Writer):
    """One term a line."""

    def part(self, items: Iterable[Term]) -> str:
        return "".join([_term(term) + "\n" for term in items])


class JsonWriter(Writer):
    """One document, with its version."""

    opening = f'{{"version": {VERSION}, "terms": ['
    closing = "\n]}\n"

    def part(self, items: Iterable[Term]) -> str:
        return "".join([",\n" + _term(term) for term in items])

    def first(self, part: str) -> str:
        return part[1:]


def is_json(text: str) -> bool:
    """Whether a text starts like a JSON object, which no formula does."""
    return _START.match(text) is not None


def json_values(text: str) -> Iterator[tuple[int, Any]]:
    """Each JSON value of a text, with the line on which it starts."""
    text = _COMMENT.sub("", text)
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    line, counted, position = 1, 0, 0
    while (position := _SPACE.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        line, counted = line + text.count("\n", counted, position), position
        try:
            value, position = decoder.raw_decode(text, position)
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise ParseError(f"{place}: not valid JSON, or cut short: {error.msg}") from None
        except RecursionError:
            raise LimitError(f"line {line}: the JSON is nested past any limit") from None
        except ValueError as error:
            raise ParseError(f"line {line}: {error}") from None
        yield line, value


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        raise LovelockError("a key stands twice in one object")
    return found


def check_version(value: dict[str, Any]) -> None:
    """Refuse an object of another version. A line without one has version 1."""
    version = limits.whole_number(value.get("version", VERSION), "the version", least=1)
    if version != VERSION:
        raise LovelockError(
            f"the format has version {limits.brief(version)}, and this release reads only "
            f"{VERSION}; upgrade lovelock"
        )


def read_json(text: str) -> Polynomial:
    """The polynomial of a JSON document or of JSON Lines."""
    limits.at_most(text.count('"coefficient"'), limits.TERMS, "the number of terms")
    place = ""

    def terms() -> Iterator[Term]:
        nonlocal place
        seen_document = False
        for number, (line, value) in enumerate(json_values(text)):
            place = f"line {line}: "
            is_document = isinstance(value, dict) and "terms" in value
            if seen_document or (number and is_document):
                raise LovelockError("a file holds one JSON document, or one term on each line")
            if is_document:
                seen_document = True
                if "version" not in value or not isinstance(value["terms"], list):
                    raise LovelockError('a document is {"version": 1, "terms": [...]}')
                check_version(value)
                for count, each in enumerate(value["terms"], 1):
                    place = f"term {count}: "
                    yield _read_term(each)
            else:
                yield _read_term(value)
            place = ""

    try:
        return Polynomial(terms())
    except LovelockError as error:
        raise reading_error(error)(f"{place}{error}") from None


def _read_term(value: Any) -> Term:
    if not isinstance(value, dict) or not {"coefficient", "factors"} <= value.keys():
        raise LovelockError('a term is an object with the keys "coefficient" and "factors"')
    check_version(value)
    if not isinstance(value["factors"], list):
        raise LovelockError('"factors" must be a list of pairs [head, indices]')
    factors = Monomial(value["factors"]).factors
    graph = None
    if "arcs" in value:
        graph = Digraph(value["arcs"])
        if graph != graph_of_factors(factors)[1]:
            raise LovelockError('"arcs" is not the digraph of "factors"; correct it or remove it')
    return Term(read_coefficient(value["coefficient"]), factors, graph)


def read_coefficient(value: Any) -> Coefficient:
    """The reverse of :func:`coefficient_text`."""
    if type(value) is int or (isinstance(value, str) and _FRACTION.fullmatch(value)):
        return normal(Fraction(value))
    if not isinstance(value, str):
        raise LovelockError(f'a coefficient is a string such as "1/2", not {limits.brief(value)}')
    from lovelock.formats.formula import reader

    return reader.read_coefficient(value)
