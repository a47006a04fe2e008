"""What a script for xAct or Cadabra declares. It is honoured, or the name is refused when used."""

from __future__ import annotations

import re

from lovelock.errors import LovelockError
from lovelock.names import field_name
from lovelock.syntax import lexicon
from lovelock.syntax.diagnostics import Doubts, Unreadable
from lovelock.syntax.statements import top_level
from lovelock.syntax.tokens import Gap, Kind, Token, joined, without
from lovelock.syntax.words import run_of

_XACT_CURVATURE = re.compile(r"(RicciScalar|Riemann|Ricci|Weyl|Einstein|Kretschmann)(\w*)")
_USUAL_CONNECTION = re.compile(r"|D|(?:cd|covd|nabla|del)[a-z]?[0-9]?", re.IGNORECASE)
_OTHER_TENSOR = re.compile(r"(?i:.(?:cd|covd))|Dual|Star|TF|Down|Pert|Left|Right|Sq|Trace|^PD$")
_USUAL_METRIC = re.compile(r"g|metric\w{0,2}")
#: The options of xAct that change how a thing is shown, and no value.
_HARMLESS_OPTIONS = lexicon.words(
    "PrintAs SymbolOfCovD DefInfo Master ProtectNewSymbol DefMetricPerturbation SymCovDQ"
    " CurvatureRelations WeightedWithBasis ForceSymmetries"
)
_DEFAULT_OPTIONS = lexicon.words("False Null 0 Real {}")

_RANGE = re.compile(r"(?:range=)?([01])\.\.(\w{1,40})([-+][0-9]{1,3})?")
_PROPERTIES = {
    "RiemannTensor": "Riemann",
    "WeylTensor": "Weyl",
    "Metric": "g",
    "InverseMetric": "g",
    "KroneckerDelta": "delta",
}
_FIELD_PROPERTIES = {"Symmetric": "symmetric", "AntiSymmetric": "antisymmetric", "Depends": "none"}
_HARMLESS_PROPERTIES = lexicon.words(
    "LaTeXForm Depends SortOrder Commuting SelfCommuting Weight SatisfiesBianchi Symbol"
)
_USUAL_MEANINGS = {("R", 4): "Riemann", ("Riem", 4): "Riemann", ("g", 2): "g"}

#: A name and a number of indices. The number ``None`` stands for any.
Key = tuple[str, int | None]


class Declarations:
    """The meanings of names. A plain formula declares none."""

    def __init__(self) -> None:
        #: Each declared dimension, as a name or a number and what must be added to it.
        self.dimensions: set[tuple[str, int]] = set()
        self.coordinates: set[str] = set()
        #: The rank and the symmetry of each of xAct's tensors, and its scalar functions.
        self.tensors: dict[str, tuple[int, str]] = {}
        self.functions: set[str] = set()
        #: Whether each of Cadabra's derivatives is partial.
        self.derivatives: dict[str, bool] = {}
        self._meanings: dict[Key, str] = {}
        self._symmetries: dict[Key, str] = {}
        self._unsupported: dict[Key, str] = {}
        self._connection_of: dict[str, str] = {}
        self._used: dict[str, str] = {}
        self._signs: list[str] = []
        self._has_epsilon = False

    # xAct

    def after_xact(self, tokens: list[Token]) -> list[Token]:
        """Take in the declarations of a script, and return its other tokens."""
        taken: set[int] = set()
        for start, token in top_level(tokens):
            is_first = not start or token.gap & Gap.NEWLINE or tokens[start - 1].text == ";"
            if is_first and start not in taken:
                end = self._xact_statement(tokens, start)
                if end > start and joined(tokens[end : end + 1]) == ";":
                    end += 1
                taken.update(range(start, end))
        return without(tokens, taken)

    def _xact_statement(self, tokens: list[Token], start: int) -> int:
        """Return the end of the declaration that starts here, or its start if there is none."""
        word, following = tokens[start].text, joined(tokens[start + 1 : start + 2])
        if re.fullmatch(r"Needs|Def[A-Z]\w*", word) and following == "[":
            arguments, end = _arguments(tokens, start + 1)
            self._define(word, [*map(joined, arguments), "", ""])
            return end
        if (word, following) != ("<", "<") and not (word.startswith("$") and following == "="):
            return start
        end = start + 2
        while end < len(tokens) and tokens[end].text != ";" and not tokens[end].gap & Gap.NEWLINE:
            end += 1
        if word in ("$RiemannSign", "$RicciSign") and joined(tokens[start + 2 : end]) != "1":
            cause = f"only {word} = 1 is supported; change the signs by hand"
            raise Unreadable(tokens[start].position + 1, cause)
        return end

    def _define(self, command: str, arguments: list[str]) -> None:
        first, second, third = (argument.partition("[")[0] for argument in arguments[:3])
        option = next(filter(_changes_values, arguments), "")
        if command == "DefManifold" and re.fullmatch(r"\w{1,40}", second):
            self.dimensions.add((second, 0))
        elif command == "DefMetric" and not option:
            self._connection_of[second] = third
            self._signs += [first] if first in ("-1", "1") else []
            self._has_epsilon = True
        elif command in ("DefMetric", "DefCovD"):
            connection = first if command == "DefCovD" else third
            kind = "another connection" + (f", with {option}" if option else "")
            self._unsupported[connection, None] = kind
            for head in ("Riemann", "Ricci", "RicciScalar", "Weyl", "Einstein", "Kretschmann"):
                self._unsupported[head + connection, None] = f"a curvature of {kind}"
        elif command == "DefScalarFunction":
            self.functions.update(arguments[0].strip("{}").split(","))
        elif command == "DefTensor":
            slots = re.findall(r"-?[\w$]+", arguments[0].partition("[")[2])
            symmetry = _xact_symmetry(slots, arguments[2])
            if option:
                self._unsupported[first, None] = f"a tensor with {option}"
            elif symmetry is None or not _can_be_field(first):
                self._unsupported[first, None] = "a tensor of its own kind"
            else:
                self.tensors[first] = len(slots), symmetry

    def xact_meaning(self, token: Token, doubts: Doubts) -> str:
        """Return the usual word for a head of xAct, whose name tells its metric or connection."""
        word, declared = token.text, self._connection_of
        self.meaning(word, -1)
        if word in declared or (not declared and (word == "g" or word.startswith("metric"))):
            if not declared and not _USUAL_METRIC.fullmatch(word):
                doubts.add(
                    token.position, f"{word} is taken for the metric; declare it by DefMetric"
                )
            self._use("metrics", word)
            if declared:
                self._use("connections", declared[word])
            return "g"
        if word in ("g", "metric"):
            raise LovelockError(f"unknown tensor {word}; the metric is {', '.join(declared)}")
        for prefix in ("epsilon", "Det"):
            metric = word.removeprefix(prefix)
            if metric in declared or (not declared and _USUAL_METRIC.fullmatch(metric)):
                self.xact_meaning(token._replace(text=metric), doubts)
                return prefix
        if curvature := _XACT_CURVATURE.fullmatch(word):
            self.use_connection(token._replace(text=curvature[2]), doubts, curvature[1])
            return curvature[1]
        if len(word) > 4 and word.endswith(("CD", *declared.values())):
            raise LovelockError(f"unknown tensor {word}")
        return word

    def use_connection(self, token: Token, doubts: Doubts, head: str = "") -> None:
        """Check that a derivative, or the curvature ``head``, belongs to the one connection."""
        connection, declared = token.text, self._connection_of
        self.meaning(connection, -1)
        if connection not in declared.values():
            if _OTHER_TENSOR.search(connection) or (declared and connection):
                raise LovelockError(f"unknown tensor {head}{connection}")
            if not _USUAL_CONNECTION.fullmatch(connection):
                cause = (
                    f"{head}{connection} is taken for {head or 'the derivative'} of a connection"
                )
                doubts.add(token.position, f"{cause} {connection}; declare that by DefMetric")
        self._use("connections", connection)

    # Cadabra

    def after_cadabra(self, tokens: list[Token]) -> list[Token]:
        """Take in the properties of a script, and return its other tokens."""
        taken: set[int] = set()
        start = 0
        for place, token in top_level(tokens):
            if place >= start and (token.gap & Gap.NEWLINE or tokens[place - 1].text in ".;"):
                start = place
            if token.text == "::":
                kind = joined(run_of(tokens, place + 1))
                end = place + 1 + len(kind)
                arguments: list[list[Token]] = []
                if joined(tokens[end : end + 1]) == "(":
                    arguments, end = _arguments(tokens, end)
                self._declare(tokens[start:place], kind, ",".join(map(joined, arguments)))
                if joined(tokens[end : end + 1]) in (".", ";"):
                    end += 1
                taken.update(range(start, end))
                start = end
        tokens = without(tokens, taken)
        return tokens[:-1] if joined(tokens[-1:]) == ":" else tokens

    def _declare(self, subjects: list[Token], kind: str, arguments: str) -> None:
        if kind == "Integer" and (span := _RANGE.fullmatch(arguments)):
            self.dimensions.add((span[2], int(span[3] or 0) + 1 - int(span[1])))
        if kind in ("Indices", "Integer") or not subjects:
            return
        for subject in _arguments(subjects, 0)[0] if subjects[0].text == "{" else [subjects]:
            name = run_of(subject, 0, (Kind.LATIN, Kind.DIGITS)) or subject[:1]
            spaced = "".join(t.text if t.is_tight else " " + t.text for t in subject[len(name) :])
            rank = None if "#" in spaced else len(re.findall(r"[^\W_]+", spaced))
            self._give(joined(name).removeprefix("\\"), rank, kind, arguments)

    def _give(self, name: str, rank: int | None, kind: str, arguments: str) -> None:
        is_usual = (
            kind in _HARMLESS_PROPERTIES
            or (kind == "Symmetric" and rank in (2, None))
            or (kind == "Traceless" and name in ("C", "W", "Weyl"))
            or (kind == "TableauSymmetry" and arguments == "shape={2,2},indices={0,2,1,3}")
        )
        if kind in ("Derivative", "PartialDerivative"):
            self.derivatives[name] = kind != "Derivative"
        elif name in lexicon.EPSILONS and kind in ("EpsilonTensor", "AntiSymmetric"):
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

    def names(self) -> set[str]:
        """Return the words that Cadabra was told anything about that bears on their reading."""
        return {name for name, _ in (*self._meanings, *self._symmetries, *self._unsupported)}

    def field_symmetry(self, word: str, rank: int) -> str | None:
        """Return the symmetry of a word that Cadabra was told is a field."""
        keys = ((word, rank), (word, None))
        if any(key in self._meanings or key in self._unsupported for key in keys):
            return None
        found = [self._symmetries[key] for key in keys if key in self._symmetries]
        return max(found, key="none".__ne__, default=None)

    # Both

    def signatures(self) -> list[str]:
        """Return the sign of the metric's determinant, if the script can have an epsilon."""
        if not self._has_epsilon:
            return []
        # Cadabra takes a metric for Euclidean unless it is told otherwise.
        return self._signs[:1] or ([] if self._connection_of else ["1"])

    def meaning(self, word: str, rank: int) -> str:
        """Return the usual word for what a word with so many indices was declared to be."""
        for key in ((word, rank), (word, None)):
            if key in self._unsupported:
                kind = self._unsupported[key]
                raise LovelockError(f"{word} is declared as {kind}, which is not supported")
        meaning = self._meanings.get((word, rank)) or self._meanings.get((word, None))
        if meaning is None and _USUAL_MEANINGS.get((word, rank)) in self._meanings.values():
            raise LovelockError(f"unknown tensor {word}: its role is declared for another name")
        if meaning in ("Riemann", "Weyl", "g"):
            self._use("metrics" if meaning == "g" else f"{meaning} tensors", word)
        return meaning or word

    def _use(self, what: str, name: str) -> None:
        if self._used.setdefault(what, name) != name:
            raise LovelockError(f"the formula holds two {what}, {self._used[what]} and {name}")


def _arguments(tokens: list[Token], opening: int) -> tuple[list[list[Token]], int]:
    """Return what stands between the commas of a bracket, and the place after the bracket."""
    arguments: list[list[Token]] = [[]]
    depth = 0
    for place in range(opening + 1, len(tokens)):
        text = tokens[place].text
        if text in lexicon.CLOSING_BRACKETS and not depth:
            return arguments, place + 1
        if text in lexicon.BRACKETS:
            depth += 1
        elif text in lexicon.CLOSING_BRACKETS:
            depth -= 1
        if text == "," and not depth:
            arguments.append([])
        else:
            arguments[-1].append(tokens[place])
    raise Unreadable(tokens[opening].position, "a bracket is not closed")


def _changes_values(argument: str) -> bool:
    option, arrow, value = argument.partition("->")
    return bool(arrow) and option not in _HARMLESS_OPTIONS and value not in _DEFAULT_OPTIONS


def _can_be_field(name: str) -> bool:
    try:
        return bool(field_name(name))
    except LovelockError:
        return False


def _xact_symmetry(slots: list[str], typed: str) -> str | None:
    """Return ours for one of xAct's symmetries, which must take in all slots, in their order."""
    if not typed or "->" in typed:
        return "none"
    match = re.fullmatch(r"(Symmetric|Antisymmetric|RiemannSymmetric)\[\{(.*)\}\]", typed)
    if match is None or match[2].split(",") not in (slots, [str(n + 1) for n in range(len(slots))]):
        return None
    return "riemann" if match[1] == "RiemannSymmetric" else match[1].lower()
