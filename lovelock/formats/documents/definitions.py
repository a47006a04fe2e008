"""Which formulas define a name, and which definition serves where."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

from lovelock.formats.documents.splitting import Formula
from lovelock.formats.documents.symbols import Symbol, lone_symbol, symbols
from lovelock.names import GREEK

Key = tuple[str, int]

_RANKS = {"R": (0, 2, 4), "C": (4,), "W": (4,), "G": (2,), "g": (2,), "D": (0,), "pi": (0,)}
_VARIES = re.compile(r"(?<![A-Za-z])R(?![a-z]{2})|nabla|partial|Box|square|\\int|\\mathcal|\\cal")
_ZERO = re.compile(r"(?:[\s&~]|\\[,;:! \\])*+0(?![0-9.])")
#: A paper has several of these, one after the other.
_ACTIONS = ("S", "I", "L", "calL", "calS", "calI")


def is_built_in(symbol: Symbol) -> bool:
    """Whether the reader of formulas knows a symbol."""
    if symbol.name in ("delta", "epsilon", "varepsilon"):
        return symbol.rank > 1 or bool(symbol.exponent and symbol.name == "delta")
    is_component = symbol.letter in "RGg" and re.fullmatch(
        r"\w_(?:[0-3]{2}|[0-3]{4}|tt|rr)", symbol.name
    )
    return bool(is_component) or symbol.rank in _RANKS.get(symbol.name, ()) or symbol.name == "R"


class Definitions:
    """A lone name beside an equals sign is defined there, if it is new or the sign is ≡ or :=.

    A later equation for the same name is a claim about it.
    """

    def __init__(
        self,
        formulas: Sequence[Formula],
        letters: Sequence[Collection[str]],
        fields: Collection[str],
        functions: Collection[str],
    ) -> None:
        self._formulas, self._functions = formulas, functions
        #: For each formula that defines: the name, and the member that it is.
        self.names: dict[int, tuple[Symbol, int]] = {}
        self._numbers: dict[Key, list[int]] = defaultdict(list)
        self._varying: set[Key] = set()
        # A display goes before the text, which often only recalls it.
        for number in sorted(range(len(formulas)), key=lambda n: formulas[n].is_inline):
            if found := self._defined(formulas[number], letters[number], fields):
                self.names[number] = found
                self._numbers[found[0].with_exponent if found[0].exponent else found[0].key].append(
                    number
                )

    def _defined(
        self, formula: Formula, letters: Collection[str], fields: Collection[str]
    ) -> tuple[Symbol, int] | None:
        if len(formula.members) < 2:
            return None
        first, last = (lone_symbol(formula.members[n], letters) for n in (0, -1))
        is_turned = (
            (not first or is_built_in(first)) and len(formula.members) == 2 and formula.defines[0]
        )
        symbol, other = (last, formula.members[0]) if is_turned else (first, formula.members[1])
        if symbol is None or is_built_in(symbol) or symbol.letter in ("nabla", "partial"):
            return None
        key, is_explicit = (
            symbol.with_exponent if symbol.exponent else symbol.key,
            formula.defines[0],
        )
        if not symbol.rank and symbol.name in self._functions:
            return None
        inner = list(symbols(other, letters))
        varies = bool(_VARIES.search(other)) or any(
            s.rank or s.key in self._varying or s.name in (*fields, "X") for s in inner
        )
        has_distinct_indices = not re.search(r"[\[(;,](?<!\\.)", symbol.indices) and not _is_traced(
            symbol
        )
        if not has_distinct_indices or (
            symbol.key in {each.key for each in inner} and not symbol.exponent
        ):
            return None
        is_constant = symbol.name == "Lambda" or (
            symbol.name in GREEK - {"chi"} and symbol.name.islower()
        )
        is_new = key not in self._numbers or (symbol.name in _ACTIONS and not formula.is_inline)
        is_equation = _ZERO.match(other) or (
            not symbol.rank
            and varies
            and ((symbol.name in fields and symbol.name != "X") or is_constant)
        )
        if not is_explicit and (not is_new or is_equation or (formula.is_inline and not varies)):
            return None
        if varies:
            self._varying.add(key)
        return symbol, int(is_turned)

    def varies(self, key: Key) -> bool:
        """Whether some definition shows that a name is no constant."""
        return key in self._varying

    def serving(self, key: Key, number: int) -> int | None:
        """The definition in the same display, else the last one before, else the first one after.

        The value of a constant is often that of one case, so it serves only its own display.
        """
        mine = self._formulas[number]
        others = [each for each in self._numbers.get(key, ()) if each != number]
        near = [each for each in others if self._formulas[each].display == mine.display]
        if key not in self._varying:
            others = [each for each in others if self._formulas[each].defines[0]]
        earlier = [each for each in others if each < number]
        return next(iter([*near, *sorted(earlier, reverse=True), *sorted(others)]), None)


def _is_traced(symbol: Symbol) -> bool:
    names = re.findall(
        r"\\[a-z]+(?:_\{?\d+)?|[A-Za-z](?:_\{?\d+)?",
        re.sub(r"\\h?phantom\{[^{}]*\}", "", symbol.indices),
    )
    return len(set(names)) < len(names)
