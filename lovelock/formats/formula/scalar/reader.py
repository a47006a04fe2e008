"""Read a scalar function of coordinates, such as a component of a metric."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import sympy

from lovelock import limits
from lovelock.errors import LovelockError, warn
from lovelock.formats.files import clean_text
from lovelock.formats.formula.doubts import doubt_of_number
from lovelock.formats.formula.text.layout import without_equation_numbers
from lovelock.formats.formula.text.source import plain_characters
from lovelock.formats.formula.tokens.scripts import GREEK_LETTER
from lovelock.formats.formula.tree import NUMBER, Node, Text, Token, tree
from lovelock.names import coupling_name, parts, plain_name
from lovelock.scalars.coefficients import check_digits

_FUNCTION_NAMES = "sin cos tan cot sec csc sinh cosh tanh coth asin acos atan asinh exp log sqrt"
_FUNCTIONS = {name: getattr(sympy, name) for name in _FUNCTION_NAMES.split()} | {"ln": sympy.log}
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER.pattern})"
    rf"|(?P<name>(?:d?{GREEK_LETTER}|[A-Za-z][A-Za-z0-9]*+)(?:[0-9]|_[A-Za-z0-9]++)*+)(?P<call>\s*+\()?"
    r"|(?P<SIGN>[-+])|(?P<POWER>\*\*|\^)|(?P<square>[²³])|(?P<TIMES>[*·])|(?P<SLASH>/)"
    r"|(?P<OPEN>[(\[{])|(?P<CLOSE>[)\]}])|(?P<COMMA>,)|(?P<other>\S)"
)
_REPEATED_SIGN = re.compile(r"([-+*])[ \t]*+\n\s*+\1")  # at the end of a line and on the next
_LARGEST_FACTOR_IN_AN_EXPONENT = 1000


class ScalarReader:
    """Reads expressions over one set of coordinates and their differentials.

    A longer name must be among the ``parameters``, or ``2Mr`` would pass for one constant.
    """

    def __init__(self, known: Mapping[str, Any], parameters: Collection[str] = ()) -> None:
        self._known, self._parameters = known, parameters
        self._roles: dict[str, tuple[Any, ...]] = {}

    def read(self, source: str) -> Any:
        """The SymPy expression of a text."""
        limits.at_most(len(source), limits.METRIC_CHARACTERS, "the length of an expression")
        self._text = Text(clean_text(source))
        root = tree(self._text, self._tokens())
        value = self._value(root)
        for doubt in self._text.doubts():
            warn(doubt)
        return value

    def _tokens(self) -> Iterator[Token]:
        after_number = after_power = False
        text = without_equation_numbers(plain_characters(self._text.original))
        for match in _TOKEN.finditer(_REPEATED_SIGN.sub(lambda m: m[1].ljust(len(m[0])), text)):
            at = match.start()
            if match["number"]:
                if after_number:
                    raise self._text.error(at, "ambiguous: two numbers stand side by side")
                yield self._text.number(at, match[0])
            elif match["name"]:
                yield from self._name(match)
            elif match["square"]:
                yield from (Token("POWER", at), self._text.number(at, "23"[match[0] == "³"]))
            elif match["other"]:
                raise self._text.error(at, f"the character {match[0]!r} has no meaning here")
            else:
                yield Token(match.lastgroup or "", at, {"+": 1, "-": -1}.get(match[0], match[0]))
            after_number = bool(match["number"]) and not after_power
            after_power = bool(match["POWER"])

    def _name(self, match: re.Match[str]) -> Iterator[Token]:
        at = match.start()
        try:
            name = plain_name(match["name"], "a symbol")
        except LovelockError as error:
            raise self._text.placed(at, error) from None
        is_tight = match["call"] == "("
        if match["call"] and (name in _FUNCTIONS or (is_tight and name not in self._known)):
            yield Token("FUNCTION", at, name)
        elif name in _FUNCTIONS:
            raise self._text.error(at, f"write {name}(x), and its square as {name}(x)^2")
        else:
            yield Token("ATOM", at, Node("symbol", at, name))
        if match["call"]:
            yield Token("OPEN", match.end() - 1, "(")

    def _value(self, node: Node) -> Any:
        try:
            value = self._evaluated(node)
            if value.has(sympy.zoo, sympy.nan):
                raise LovelockError("division by zero")
            check_digits(value)
        except LovelockError as error:
            raise self._text.placed(node.position, error) from None
        return value

    def _evaluated(self, node: Node) -> Any:
        if node.kind == "number":
            return sympy.S.One * node.value
        if node.kind == "symbol":
            return self._known[node.value] if node.value in self._known else self._free(node.value)
        if node.kind == "sum":
            return sympy.Add(*(sign * self._value(each) for sign, each in node.value))
        if node.kind == "product":
            return self._product(node.value)
        if node.kind == "power":
            base, exponent = map(self._value, node.value)
            if base == sympy.Symbol("e") and not exponent.is_Rational:
                raise LovelockError("ambiguous: write the exponential function as exp(x)")
            _check_exponent(exponent, limits.METRIC_EXPONENT)
            return base**exponent
        name, arguments = node.value[0], [self._value(each) for each in node.value[1]]
        if name not in _FUNCTIONS:
            if not all(argument in self._known.values() for argument in arguments):
                raise LovelockError(
                    f"ambiguous: {name}(...) is no known function, and an unknown one takes only "
                    "coordinates; write a product with *"
                )
            return self._free(name, *arguments)
        if len(arguments) != 1:
            raise LovelockError(f"{name} takes one argument")
        if name == "exp":
            _check_exponent(arguments[0], _LARGEST_FACTOR_IN_AN_EXPONENT)
        return _FUNCTIONS[name](*arguments)

    def _free(self, name: str, *arguments: Any) -> Any:
        """A constant or an unknown function, which must be the same one throughout."""
        if name == "pi" and not arguments:
            return sympy.pi
        if parts(name) is None and name not in self._parameters:
            raise LovelockError(
                f"unknown name {name}: write a product with spaces or *, or list the name among "
                "the coordinates or the parameters"
            )
        if self._roles.setdefault(name, arguments) != arguments:
            raise LovelockError(f"{name} must have the same arguments everywhere, as in {name}(r)")
        name = name if name == "R" else coupling_name(name)
        return sympy.Function(name)(*arguments) if arguments else sympy.Symbol(name)

    def _product(self, factors: list[tuple[str, Node]]) -> Any:
        values = [self._value(node) for _, node in factors]
        for place, (operator, node) in enumerate(factors):
            if place and not operator and factors[place - 1][0] == "/":
                is_differential = any(
                    isinstance(s, sympy.Dummy) for s in values[place].free_symbols
                )
                is_fraction = values[place - 2].is_Rational and values[place - 1].is_Rational
                if not is_differential and not (is_fraction and self._is_spaced(node)):
                    cause = "ambiguous: this may be above or below the stroke; add brackets or *"
                    raise self._text.error(node.position, cause)
            if doubt := doubt_of_number(self._text.original, factors, place):
                self._text.doubt(node.position, doubt)
            if node.kind == "sum" and not operator and values[place] in self._known.values():
                raise self._text.error(node.position, "ambiguous: a function or a product? Use *")
        pairs = zip(factors, values, strict=True)
        return sympy.Mul(*(1 / value if op == "/" else value for (op, _), value in pairs))

    def _is_spaced(self, node: Node) -> bool:
        return self._text.original[node.position - 1].isspace()


def _check_exponent(exponent: Any, limit: int) -> None:
    for number in exponent.atoms(sympy.Rational):
        limits.at_most(max(abs(number.p), number.q), limit, "a number in an exponent")
