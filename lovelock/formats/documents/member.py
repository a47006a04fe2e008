"""Read one member of a formula, with what the rest of its document says of its names."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from lovelock.algebra.fields import Field
from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus.derivatives import nabla
from lovelock.calculus.replacement import replace
from lovelock.calculus.variation import vary
from lovelock.errors import LovelockError, ParseError
from lovelock.formats.documents import integrals, variations
from lovelock.formats.documents.definitions import Key, is_built_in
from lovelock.formats.documents.macros import REFUSED
from lovelock.formats.documents.symbols import Symbol, lone_symbol, rewritten
from lovelock.formats.formula.reader import read_formula
from lovelock.formats.formula.text.layout import BRACED
from lovelock.identities.normal_forms import simplify
from lovelock.names import flipped, name_of

if TYPE_CHECKING:
    from lovelock.formats.documents.document import Document

_PLACE = re.compile(r"line \d+, column \d+: ")
_RELATION = re.compile(
    r"\\(?:approx|simeq|sim|propto|[lg]eq?|neq?|to|rightarrow|mapsto|supset|ll|gg)\b|[<>≈≠≤≥→]"
)


_VARIATION = re.compile(
    rf"\\delta(?:_g)?(?:\s|\\[,!])*+(?:g(?P<level>[_^])(?P<indices>{BRACED})(?![_^]|\{{\}})"
    rf"|(?P<action>[SI](?:_(?:{BRACED}|\w))?))"
)
_ACTION = re.compile(r"(?:\\math[a-z]+\s*\{?)?[SI](?![A-Za-z])")
_VARIED = "variation"


class Reading(NamedTuple):
    """The value of one member, with the marks of its integrals."""

    value: Polynomial
    doubts: tuple[str, ...] = ()
    #: The fields that nothing declares or defines, and that so may be anything.
    unknown: tuple[Field, ...] = ()
    #: The definitions that went into it, by their numbers.
    used: frozenset[int] = frozenset()
    #: The dimension of its measure, as it is typed.
    dim: str | None = None


def plain_cause(message: str) -> str:
    """A message without its place, which lies in a text that the user has never seen."""
    return _PLACE.sub("", message.partition("\n")[0])


class Member:
    """Puts a field in the place of each name that the reader lacks, and then its definition."""

    def __init__(self, document: Document, number: int) -> None:
        self._document, self._number = document, number
        self._fields = dict(document.settings.fields)
        self._defined: dict[Key, tuple[Field, tuple[str, ...], Reading, int | None]] = {}
        self._unknown: list[Field] = []
        self._calls: set[str] = set()

    def read(self, text: str) -> Reading:
        document = self._document
        if REFUSED in text:
            raise ParseError(text.split(REFUSED)[1] or "a macro was refused")
        if relation := _RELATION.search(text):
            raise ParseError(f"only an equality can be read, and {relation[0]} is none")
        text = variations.FRACTION.sub(self._functional_derivative, text)
        if re.search(r"(?:\\[dt]?frac\s*\{|/|\\over\b)\s*\\delta\b(?!\s*[_^])", text):
            raise ParseError(r"write a functional derivative as \frac{\delta S}{\delta g^{ab}}")
        text, dim = integrals.with_marks(document.usage.with_subscripts(text))
        text = _VARIATION.sub(self._variation, text)
        text = rewritten(text, document.letters[self._number], self._spelled)
        # A function that stands alone takes the arguments that it has elsewhere in its formula.
        for call in sorted(self._calls):
            text += rf" + 0\,{rewritten(call, (), self._spelled)}"
        if r"\mathrm{dots}" in text:
            self._as_unknown(Field("dots"))
        settings = document.settings._replace(fields=self._fields)
        value, doubts = read_formula(rf"\,{text}", settings)
        doubts, used = list(map(plain_cause, doubts)), set[int]()
        integrals.refuse_derivatives(doubts)
        for field, slots, reading, number in self._defined.values():
            if field.name in self._fields:
                value = replace(value, field(*slots), reading.value)
            else:
                value = value.subs(field.name, reading.value._constant("a constant"))
            doubts, used, dim = (
                [*doubts, *reading.doubts],
                used | reading.used | ({number} if number is not None else set()),
                dim or reading.dim,
            )
            self._unknown += reading.unknown
        unknown = tuple(dict.fromkeys(each for each in self._unknown if each in value.fields))
        return Reading(value, tuple(doubts), unknown, frozenset(used), dim)

    def _variation(self, match: re.Match[str]) -> str:
        """δg^{ab} is a field, and δS the field equations times that, under the integral."""
        change = Field("deltag", 2, "symmetric")
        self._fields[change.name] = change
        if match["level"]:
            sign, indices = "-" * (match["level"] == "_"), match["level"] + match["indices"]
            return f" {{{sign}{_upright(change.name)}{indices}}} "
        symbol = lone_symbol(match["action"], ())
        if symbol is None:
            return match[0]
        varied = Field("delta" + symbol.name)
        if self._definition(symbol.key) is None:
            return self._as_unknown(varied)
        _, _, reading, number = self._defined[symbol.key]
        lagrangian = variations.lagrangian_in(reading.value)
        if lagrangian is None or any(not each.rank for each in reading.unknown):
            return self._as_unknown(varied)
        value = vary(lagrangian) * change("-a", "b") * integrals.weight(integrals.BULK)
        self._fields[varied.name] = varied
        self._defined[varied.name, 0] = varied, (), reading._replace(value=value), number
        return _upright(varied.name)

    def _functional_derivative(self, match: re.Match[str]) -> str:
        """That of an action with unknown parts is an unknown field, the same in each formula."""
        document, quotient = self._document, variations.Quotient.of(match)
        variable = lone_symbol(quotient.variable, document.letters[self._number])
        if (
            variable is None
            or variable.exponent
            or variable.rank not in ((2,) if variable.name == "g" else (0, 1))
        ):
            raise ParseError(f"a functional derivative by {quotient.variable} cannot be read")
        if variations.FRACTION.search(quotient.action) or bool(variable.rank) != bool(
            quotient.level
        ):
            raise ParseError(f"this functional derivative by {quotient.variable} cannot be read")
        action = Member(document, self._number).read(quotient.action)
        lagrangian = variations.lagrangian_in(action.value)
        if action.value.free_indices or not (lagrangian or _ACTION.match(quotient.action)):
            raise ParseError(r"only an action, or a scalar times \sqrt{-g}, can be varied")
        # A tensor that nothing defines may be made of the field, but is taken to be free of g.
        hidden = [each for each in action.unknown if each.name != variable.name]
        symmetry = "symmetric" if variable.rank == 2 else None
        if not lagrangian or any(not each.rank or variable.name != "g" for each in hidden):
            known = document.varied
            name = known.setdefault((action.value, variable.name), f"{_VARIED}{len(known) + 1}")
            return quotient.written(self._as_unknown(Field(name, variable.rank, symmetry)))
        value = variations.equations_of(lagrangian, variable.name)
        field = Field(f"defined{len(self._defined)}", variable.rank, symmetry)
        slots = ("a", "-b")[: variable.rank]
        self._fields[field.name] = field
        self._defined[field.name, field.rank] = field, slots, action._replace(value=value), None
        return quotient.written(_upright(field.name))

    def _spelled(self, symbol: Symbol) -> str:
        usage, given = self._document.usage, self._document.settings.fields
        if field := self._definition(symbol.with_exponent) if symbol.exponent else None:
            return _upright(field.name) + symbol.indices
        if field := self._definition(symbol.key):
            spelled = _upright(field.name) + symbol.indices
            return (
                spelled if field.name in self._fields else f'{{"{field.name}"}}'
            ) + symbol.exponent
        if symbol.name in given or is_built_in(symbol):
            return symbol.typed
        if symbol.letter == "Gamma" and symbol.rank:
            raise ParseError("a Christoffel symbol is no tensor")
        if symbol.letter in ("R", "g") and symbol.name[0] == symbol.letter and symbol.is_dressed:
            raise ParseError(
                f"{symbol.typed.strip()} is not defined; it may be a dual, or of another metric"
            )
        if symbol.rank:
            name = (
                symbol.name
                if usage.ranks[symbol.name] == {symbol.rank}
                else f"{symbol.name}{symbol.rank}"
            )
            name += "t" * (name in ("R", "C", "W", "G", "g", "D", "delta", "epsilon"))
            if symbol.name == "D":
                raise ParseError(r"write the covariant derivative as \nabla")
            return self._as_unknown(Field(name, symbol.rank)) + symbol.indices + symbol.exponent
        return self._scalar(symbol)

    def _scalar(self, symbol: Symbol) -> str:
        usage = self._document.usage
        if function := usage.function_of(symbol):
            self._calls.add(usage.functions[function])
            label = symbol.name.removeprefix(function)
            if primes := usage.primes(function, label) * ("_" not in function):
                return function + "'" * primes + symbol.exponent
            return symbol.typed
        if symbol.name == "X":
            self._calls.update(usage.kinetic_calls[:1])
        if symbol.name in usage.called or usage.is_differentiated(symbol):
            return _upright(symbol.name) + symbol.exponent if symbol.is_dressed else symbol.typed
        if 2 in usage.ranks.get(symbol.name, ()) and symbol.name not in ("G", "C", "W", "g"):
            if symbol.letter in ("F", "B"):
                raise ParseError(
                    f"{symbol.typed.strip()} has indices elsewhere; write them here too"
                )
            trace = symbol._replace(rank=2, indices="^{z_{9}}{}_{z_{9}}", exponent="")
            return f"{{{self._spelled(trace)}}}{symbol.exponent}"
        if symbol.name in usage.scalars:
            self._fields.setdefault(symbol.name, Field(symbol.name))
        elif usage.is_opaque(symbol) or (
            self._document.definitions.varies(symbol.key)
            and not (symbol.name == "X" and usage.kinetic_calls)
        ):
            return self._as_unknown(Field(symbol.name)) + symbol.indices + symbol.exponent
        if symbol.name == symbol.letter:
            return symbol.typed
        return _upright(symbol.name) + symbol.indices + symbol.exponent

    def _as_unknown(self, field: Field) -> str:
        self._unknown.append(self._fields.setdefault(field.name, field))
        return _upright(field.name)

    def _definition(self, key: Key) -> Field | None:
        """A name whose definition cannot be read may still be anything."""
        number = self._document.definitions.serving(key, self._number)
        if key not in self._defined and number is not None:
            try:
                slots, reading = self._document.definition(number)
            except LovelockError:
                return None
            # T_ab, defined by an unknown action, keeps its own name.
            if any(each.name.startswith(_VARIED) for each in reading.unknown):
                return None
            # The reader knows the usual X, and can differentiate by that.
            if reading.doubts or (
                key[0] == "X" and self._document.usage.kinetic_calls and _is_kinetic(reading.value)
            ):
                return None
            field = Field(f"defined{len(self._defined)}", key[1], _symmetry(slots, reading.value))
            self._defined[key] = field, slots, reading, number
            if (
                slots
                or reading.value.degree
                or reading.value._other_heads()
                or integrals.marks_in(reading.value)
            ):
                self._fields[field.name] = field
        return self._defined[key][0] if key in self._defined else None


def _is_kinetic(value: Polynomial) -> bool:
    fields = [field for field in value.fields if not field.rank]
    return len(fields) == 1 and -2 * value == nabla("-a", fields[0]) * nabla("a", fields[0])


def _upright(name: str) -> str:
    return r"\mathrm{" + name.replace("_", r"\_") + "}"


def _symmetry(slots: tuple[str, ...], value: Polynomial) -> str:
    """A symmetric tensor may have its indices stacked."""
    if len(slots) != 2:
        return "none"
    one, other = (slot if slot == name_of(slot) else flipped(slot) for slot in slots)
    upper = value.reindex(dict(zip(slots, (one, other), strict=True)))
    return "none" if simplify(upper - upper.reindex({one: other, other: one})) else "symmetric"
