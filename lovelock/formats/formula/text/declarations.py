"""What a script for xAct or Cadabra declares. It is honoured, or the name is refused when used."""

import re

from lovelock.errors import LovelockError
from lovelock.formats.formula.text.dialects import XACT_STATEMENT
from lovelock.formats.formula.text.layout import BRACED, blanked
from lovelock.formats.formula.tree import Text
from lovelock.names import field_name

_XACT_STATEMENT = re.compile(
    rf"{XACT_STATEMENT}|(?:^|(?<=;))[ \t]*+\$(?P<setting>\w++)\s*+=(?P<value>[^;\n]*+)",
    re.MULTILINE,
)
_XACT_PUNCTUATION = re.compile(r'"(?:[^"\\]|\\.)*+"|[\[\]{},]')
_SEMICOLON = re.compile(r"[ \t]*+;?")
_XACT_CURVATURE = re.compile(r"(RicciScalar|Riemann|Ricci|Weyl|Einstein)(\w*)")
_USUAL_CONNECTION = re.compile(r"|D|(?:cd|covd|nabla|del)[a-z]?[0-9]?", re.IGNORECASE)
_OTHER_TENSOR = re.compile(r"(?i:.(?:cd|covd))|Dual|Star|TF|Down|Pert|Left|Right|Sq|Trace|^PD$")
_USUAL_METRIC = re.compile(r"g|metric\w{0,2}")

_CADABRA_STATEMENT = re.compile(
    r"(?:^|(?<=[.;]))(?P<subjects>(?:[^\n:.;{]|" + BRACED + r")*+)::(?P<property>\w++)"
    r"(?:\((?P<arguments>(?:[^()]++|\([^()]*+\))*+)\))?[.;]?",
    re.MULTILINE,
)
_CADABRA_SUBJECT = re.compile(rf"\\?([A-Za-z][A-Za-z0-9]*+)((?:\s*+[_^]?{BRACED}|[_^]\\?\w++)*+)")
_RANGE = re.compile(
    r"\s*+(?:range\s*+=)?\s*+([01])\s*+\.\.\s*+\\?(\w{1,40})\s*+([-+]\s*+[0-9]{1,3})?\s*+"
)
_PROPERTIES = {
    "RiemannTensor": "Riemann",
    "WeylTensor": "Weyl",
    "Metric": "g",
    "InverseMetric": "g",
    "KroneckerDelta": "delta",
}
_FIELD_PROPERTIES = {"Symmetric": "symmetric", "AntiSymmetric": "antisymmetric", "Depends": "none"}
_NAME = re.compile(r"\\?([A-Za-z][A-Za-z0-9]*+)")
_HARMLESS = "LaTeXForm Depends SortOrder Commuting SelfCommuting Weight SatisfiesBianchi Symbol"
_USUAL_MEANINGS = {("R", 4): "Riemann", ("Riem", 4): "Riemann", ("g", 2): "g"}


class Declarations:
    """The meanings of names. A plain formula declares none."""

    def __init__(self, text: Text) -> None:
        self._text = text
        #: Each declared dimension, as a name or a number and what must be added to it.
        self.dimensions: set[tuple[str, int]] = set()
        self.coordinates: set[str] = set()
        #: By name and rank; the rank ``None`` stands for any.
        self._meanings: dict[tuple[str, int | None], str] = {}
        self._unsupported: dict[tuple[str, int | None], str] = {}
        self._connection_of: dict[str, str] = {}
        self._used: dict[str, str] = {}
        #: The rank and symmetry of each of xAct's tensors, and its scalar functions.
        self.tensors: dict[str, tuple[int, str]] = {}
        self.functions: set[str] = set()
        self._symmetries: dict[tuple[str, int | None], str] = {}
        self._derivatives: dict[str, bool] = {}  # whether each is partial
        self._signs: list[str] = []
        self._has_epsilon = False

    def read_xact(self, text: str) -> str:
        """Take in the declarations of a script, and return it without them."""
        pieces, position = [], 0
        while match := _XACT_STATEMENT.search(text, position):
            end = match.end()
            if match["command"]:
                arguments, end = self._arguments(text, end)
                self._define(match["command"], [*arguments, "", ""])
            elif match["setting"] in ("RiemannSign", "RicciSign") and match["value"].strip() != "1":
                cause = f"only ${match['setting']} = 1 is supported; change the signs by hand"
                raise self._text.error(match.start("setting"), cause)
            stop = _SEMICOLON.match(text, end).end()  # type: ignore[union-attr]
            pieces += [text[position : match.start()], blanked(text[match.start() : stop])]
            position = stop
        return "".join(pieces) + text[position:]

    def _arguments(self, text: str, start: int) -> tuple[list[str], int]:
        arguments, depth, last = [], 1, start
        for mark in _XACT_PUNCTUATION.finditer(text, start):
            depth += (mark[0] in "[{") - (mark[0] in "]}")
            if not depth or (depth == 1 and mark[0] == ","):
                arguments.append("".join(text[last : mark.start()].split()))
                last = mark.end()
            if not depth:
                return arguments, last
        raise self._text.error(start - 1, "a bracket is not closed")

    def _define(self, command: str, arguments: list[str]) -> None:
        first, second, third = (argument.partition("[")[0] for argument in arguments[:3])
        if command == "DefManifold" and re.fullmatch(r"\w{1,40}", second):
            self.dimensions.add((second, 0))
        elif command == "DefMetric" and "Torsion->True" not in arguments:
            self._connection_of[second] = third
            self._signs += [first] if first in ("-1", "1") else []
            self._has_epsilon = True
        elif command in ("DefMetric", "DefCovD"):
            connection = first if command == "DefCovD" else third
            for head in ("Riemann", "Ricci", "RicciScalar", "Weyl"):
                self._unsupported[head + connection, None] = "a curvature of another connection"
        elif command == "DefScalarFunction":
            self.functions.update(arguments[0].strip("{}").split(","))
        elif command == "DefTensor":
            slots = re.findall(r"-?[\w$]+", arguments[0].partition("[")[2])
            symmetry = _xact_symmetry(slots, arguments[2])
            if symmetry is None or not _can_be_field(first):
                self._unsupported[first, None] = "a tensor of its own kind"
            else:
                self.tensors[first] = len(slots), symmetry

    def read_cadabra(self, text: str) -> str:
        """Take in the properties of a script, and return it without them."""

        def declare(match: re.Match[str]) -> str:
            kind, subjects = match["property"], match["subjects"].strip()
            if kind == "Integer" and (span := _RANGE.fullmatch(match["arguments"] or "")):
                shift = int("".join((span[3] or "0").split()))
                self.dimensions.add((span[2], shift + 1 - int(span[1])))
            elif kind not in ("Indices", "Integer"):
                listed = subjects[1:-1] if subjects.startswith("{") else subjects
                for name, scripts in _CADABRA_SUBJECT.findall(listed):
                    rank = None if "#" in scripts else len(re.findall(r"[^\W_]+", scripts))
                    self._give(name, rank, kind, "".join((match["arguments"] or "").split()))
            return blanked(match[0])

        return _CADABRA_STATEMENT.sub(declare, text)

    def _give(self, name: str, rank: int | None, kind: str, arguments: str) -> None:
        is_usual = (
            kind in _HARMLESS.split()
            or (kind == "Symmetric" and rank in (2, None))
            or (kind == "Traceless" and name in ("C", "W", "Weyl"))
            or (kind == "TableauSymmetry" and arguments == "shape={2,2},indices={0,2,1,3}")
        )
        if kind in ("Derivative", "PartialDerivative"):
            self._derivatives[name] = kind != "Derivative"
        elif name in ("epsilon", "varepsilon") and kind in ("EpsilonTensor", "AntiSymmetric"):
            self._has_epsilon |= kind == "EpsilonTensor"
        elif kind in _FIELD_PROPERTIES and _can_be_field(name) and name not in ("C", "W"):
            if kind != "Depends" or (name, rank) not in self._symmetries:
                self._symmetries[name, rank] = _FIELD_PROPERTIES[kind]
        elif kind in _PROPERTIES:
            self._signs += re.findall(r"signature=(-?1)\b", arguments)
            self._meanings[name, rank] = _PROPERTIES[kind]
        elif kind == "Coordinate":
            self.coordinates.add(name)
        elif not is_usual:
            self._unsupported[name, rank] = kind

    def has(self, word: str) -> bool:
        """Whether Cadabra was told that a word is one of the tensors that can be read."""
        return any(name == word for name, _ in self._meanings)

    def knows(self, word: str) -> bool:
        """Whether Cadabra was told anything about a word that bears on its reading."""
        return any(
            name == word for name, _ in (*self._meanings, *self._symmetries, *self._unsupported)
        )

    def field_symmetry(self, word: str, rank: int) -> str | None:
        """The symmetry of a word that Cadabra was told is a field."""
        keys = ((word, rank), (word, None))
        if any(key in self._meanings or key in self._unsupported for key in keys):
            return None
        found = [self._symmetries[key] for key in keys if key in self._symmetries]
        return max(found, key="none".__ne__, default=None)

    def derivative_at(self, text: str, position: int) -> tuple[int, bool] | None:
        """The end of a name that Cadabra was told is a derivative, and whether it is partial."""
        name = _NAME.match(text, position)
        return (
            (name.end(), self._derivatives[name[1]])
            if name and name[1] in self._derivatives
            else None
        )

    def signatures(self) -> list[str]:
        """The sign of the metric's determinant, if the script can have an epsilon."""
        # Cadabra takes a metric for Euclidean unless it is told otherwise.
        return (self._signs or ["1"] * (not self._connection_of))[:1] if self._has_epsilon else []

    def meaning(self, word: str, rank: int) -> str:
        """The usual word for what a word with so many indices was declared to be."""
        for key in ((word, rank), (word, None)):
            if key in self._unsupported:
                raise LovelockError(
                    f"{word} is declared as {self._unsupported[key]}, which is not supported"
                )
        meaning = self._meanings.get((word, rank)) or self._meanings.get((word, None))
        if meaning is None and _USUAL_MEANINGS.get((word, rank)) in self._meanings.values():
            raise LovelockError(f"unknown tensor {word}: its role is declared for another name")
        if meaning in ("Riemann", "Weyl", "g"):
            self._use("metrics" if meaning == "g" else f"{meaning} tensors", word)
        return meaning or word

    def xact_meaning(self, word: str, position: int) -> str:
        """The usual word for a head of xAct, whose name also tells its metric or connection."""
        self.meaning(word, -1)
        declared = self._connection_of
        if (
            word in declared
            or (not declared and word.startswith("metric"))
            or (word == "g" and not declared)
        ):
            if not declared and not _USUAL_METRIC.fullmatch(word):
                self._text.doubt(
                    position, f"{word} is taken for the metric; declare it by DefMetric"
                )
            self._use("metrics", word)
            if declared:
                self._use("connections", declared[word])
            return "g"
        if word in ("g", "metric"):
            raise LovelockError(f"unknown tensor {word}; the metric is {', '.join(declared)}")
        metric = word.removeprefix("epsilon")
        if metric in declared or (not declared and _USUAL_METRIC.fullmatch(metric)):
            self.xact_meaning(metric, position)
            return "epsilon"
        match = _XACT_CURVATURE.fullmatch(word)
        if match is None:
            return word
        self.use_connection(match[2], position, match[1])
        return match[1]

    def use_connection(self, connection: str, position: int, head: str = "") -> None:
        """Check that a derivative, or the curvature ``head``, belongs to the one connection."""
        word, declared = head + connection, self._connection_of
        if connection not in declared.values():
            if _OTHER_TENSOR.search(connection) or (declared and connection):
                raise LovelockError(f"unknown tensor {word}")
            if not _USUAL_CONNECTION.fullmatch(connection):
                cause = (
                    f"{word} is taken for {head or 'the derivative'} of a connection {connection}"
                )
                self._text.doubt(position, f"{cause}; declare that by DefMetric")
        self._use("connections", connection)

    def _use(self, what: str, name: str) -> None:
        if self._used.setdefault(what, name) != name:
            raise LovelockError(f"the formula holds two {what}, {self._used[what]} and {name}")


def _can_be_field(name: str) -> bool:
    try:
        return bool(field_name(name))
    except LovelockError:
        return False


def _xact_symmetry(slots: list[str], typed: str) -> str | None:
    """Ours for one of xAct's symmetries, which must take in all slots, in their order."""
    if not typed or "->" in typed:
        return "none"
    match = re.fullmatch(r"(Symmetric|Antisymmetric|RiemannSymmetric)\[\{(.*)\}\]", typed)
    if match is None or match[2].split(",") not in (slots, [str(n + 1) for n in range(len(slots))]):
        return None
    return "riemann" if match[1] == "RiemannSymmetric" else match[1].lower()
