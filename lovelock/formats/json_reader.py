"""Read JSON and JSON Lines, and the polynomials in them."""

import json
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any

from lovelock import limits
from lovelock.algebra.digraph_products import graph_of_factors
from lovelock.algebra.elementary import ELEMENTARY
from lovelock.algebra.fields import Field, tied_form
from lovelock.algebra.functions import Function
from lovelock.algebra.heads import HEADS, checked_signature, epsilon_head
from lovelock.algebra.monomial import Monomial, factors_in
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.term import Term
from lovelock.errors import LimitError, LovelockError, ParseError, reading_error
from lovelock.graphs.digraph import Digraph
from lovelock.names import RESERVED_FUNCTIONS
from lovelock.reading.settings import Settings
from lovelock.scalars.coefficients import Coefficient, normal
from lovelock.syntax.head_names import places_of

#: The latest version of polynomials and graphs in JSON.
JSON_VERSION = 3

_START = re.compile(r'\s*+(?:#[^\n]*+\s*+)*+(?:\[\s*+)?\{\s*+"[^"\n]*+"\s*+:')
_COMMENT = re.compile(r"^[ \t]*#.*", re.MULTILINE)
_SPACE = re.compile(r"\s*")
_SCALAR_FIELD = re.compile(r'\[\s*+"(\w{1,40})"\s*+,\s*+\[\s*+\]\s*+,\s*+\[\s*+"')
_FRACTION = re.compile(r"-?[0-9]{1,900}(?:/[1-9][0-9]{0,900})?")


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


def check_version(value: dict[str, Any], latest: int = 1) -> None:
    """Refuse an object of a later version. A line without one has version 1."""
    version = limits.whole_number(value.get("version", 1), "the version", least=1)
    if version > latest:
        raise LovelockError(
            f"the format has version {limits.brief(version)}, and this release reads up to "
            f"{latest}; upgrade lovelock"
        )


def read_json(text: str, settings: Settings) -> Polynomial:
    """The polynomial of a JSON document or of JSON Lines."""
    limits.at_most(text.count('"coefficient"'), limits.TERMS, "the number of terms")
    place = ""
    # A name that is differentiated and has no indices is a scalar field in the whole file.
    defaults = (field.name for field in settings.defaults if not field.rank)
    scalars = sorted({*_SCALAR_FIELD.findall(text), *defaults}.difference(HEADS, settings.fields))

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
                declared = _declared(value, settings, scalars)
                for count, each in enumerate(value["terms"], 1):
                    place = f"term {count}: "
                    yield from _read_term(each, declared)
            else:
                yield from _read_term(value, _declared(value, settings, scalars))
            place = ""

    try:
        return Polynomial(terms())
    except RecursionError:
        raise LimitError(f"{place}the functions are nested past any limit") from None
    except LovelockError as error:
        raise reading_error(error)(f"{place}{error}") from None


def _declared(value: Any, settings: Settings, scalars: list[str]) -> Settings:
    if not isinstance(value, dict):
        return settings
    check_version(value, JSON_VERSION)
    # Version 1 passes over keys that it does not know.
    fields = value.get("fields", {}) if value.get("version", 1) > 1 else {}
    if not isinstance(fields, dict) or not all(isinstance(each, dict) for each in fields.values()):
        raise LovelockError('"fields" must map each name to its "rank" and "symmetry"')
    found = [
        tied_form(name, each.get("rank", 0), each["potential"])
        if "potential" in each and value["version"] > 2
        else Field(name, each.get("rank", 0), each.get("symmetry"))
        for name, each in fields.items()
    ]
    found += [Field(name) for name in scalars if name not in fields]
    has_sign = "signature" in value and value.get("version", 1) > 1
    return settings.extended(found, checked_signature(value["signature"]) if has_sign else None)


def read_product(factors: Any, declared: dict[str, Any]) -> Polynomial:
    """Some factors, with the declarations of the object that holds them."""
    settings = _declared(declared, Settings(), [])
    return Polynomial(_read_term({"coefficient": 1, "factors": factors}, settings))


def _read_term(value: Any, settings: Settings) -> Iterable[Term]:
    if not isinstance(value, dict) or not {"coefficient", "factors"} <= value.keys():
        raise LovelockError('a term is an object with the keys "coefficient" and "factors"')
    check_version(value, JSON_VERSION)
    if not isinstance(value["factors"], list):
        raise LovelockError('"factors" must be a list of pairs [head, indices]')
    tensors, functions = [], []
    for factor in value["factors"]:
        head = factor[0] if isinstance(factor, list) and len(factor) > 1 else None
        if isinstance(head, dict):
            functions.append(_read_function(factor, settings))
        elif head == "Epsilon" and isinstance(factor[1], list) and len(factor[1]) > 1:
            tensors.append([epsilon_head(len(factor[1]), settings.sign), *factor[1:]])
        elif isinstance(head, str) and head in settings.fields:
            tensors.append([settings.fields[head], *factor[1:]])
        else:
            tensors.append(factor)
    factors = factors_in(Monomial(tensors))
    graph = None
    if "arcs" in value:
        graph = Digraph(value["arcs"])
        if functions or graph != graph_of_factors(factors)[1]:
            raise LovelockError('"arcs" is not the digraph of "factors"; correct it or remove it')
    term = Term(read_coefficient(value["coefficient"]), factors, graph)
    return reduce(mul, [*functions, +term]) if functions else [term]


def _read_function(factor: list[Any], settings: Settings) -> Polynomial:
    head, given = factor[0], factor[0].get("arguments")
    if (
        factor[1:] != [[]]
        or not isinstance(given, list)
        or not all(isinstance(x, list) for x in given)
    ):
        raise LovelockError('a function has no indices, and its "arguments" are lists of terms')
    arguments = [
        Polynomial(t for each in terms for t in _read_term(each, settings)) for terms in given
    ]
    # An unknown function may be called tan. It is written with its orders.
    is_known = head.get("function") in list(RESERVED_FUNCTIONS if "orders" in head else ELEMENTARY)
    if "power" in head or (is_known and head["function"] in ELEMENTARY):
        if len(arguments) != 1:
            raise LovelockError("a power or a known function has one argument")
        if "power" in head:
            return arguments[0] ** read_coefficient(head["power"])
        return ELEMENTARY[head["function"]](arguments[0])
    orders = head.get("orders", [])
    if not isinstance(orders, list):
        raise LovelockError('"orders" must list a number for each argument')
    for order in orders:
        limits.at_most(limits.whole_number(order, "an order"), limits.DERIVATIVES, "an order")
    function, places = Function(head.get("function")), places_of(orders)
    return (function.diff(*places) if places else function)(*arguments)


def read_coefficient(value: Any) -> Coefficient:
    """A coefficient from its exact string."""
    if type(value) is int or (isinstance(value, str) and _FRACTION.fullmatch(value)):
        return normal(Fraction(value))
    if not isinstance(value, str):
        raise LovelockError(f'a coefficient is a string such as "1/2", not {limits.brief(value)}')
    from lovelock.reading import formulas

    return formulas.read_coefficient(value)
