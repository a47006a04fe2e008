"""Where a name ends in a run of letters. LaTeX, plain text and Cadabra differ in just that."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from lovelock.algebra.elementary import ELEMENTARY
from lovelock.names import GREEK, parts
from lovelock.syntax import lexicon
from lovelock.syntax.diagnostics import Doubts, Unreadable
from lovelock.syntax.tokens import Kind, Token, joined

#: Among the known words of a scalar, this makes every run of letters one name.
ANY_WORD = "*"

_LONGEST_WORD = 250
_ALWAYS_WORDS = lexicon.TENSOR_WORDS | GREEK | {"nabla", "partial", "Box", lexicon.DENSITY}
_TENSOR_RUN = re.compile(r"[A-Za-z]?R++g*+[CW]?|[A-Za-z]?g++R*+")
_PROSE = lexicon.words("is are the of for being denotes which")
_LONGEST_PRODUCT = 3


def run_of(tokens: list[Token], start: int, kinds: Collection[Kind] = (Kind.LATIN,)) -> list[Token]:
    """Return the tokens of some kinds that stand side by side from here on, with no space."""
    end = start
    while end - start < _LONGEST_WORD and end < len(tokens) and tokens[end].kind in kinds:
        if end > start and not tokens[end].is_tight:
            break
        end += 1
    return tokens[start:end]


@dataclass
class Words:
    """The rules for a formula with tensors. The ``known`` words are never taken apart."""

    dialect: str
    known: Collection[str] = ()
    #: The names that Cadabra was told are derivatives, each with whether it is partial.
    derivatives: Mapping[str, bool] = field(default_factory=dict)
    #: Whether the text stands in a display or a script, where a line end is just a space.
    is_enclosed: bool = False
    ignores_line_breaks = False
    is_scalar = False

    def derivative(self, word: str) -> bool | None:
        """Whether a declared derivative is partial; None for any other word."""
        return self.derivatives.get(word.removeprefix("\\")) if self.derivatives else None

    def first_name(
        self, tokens: list[Token], start: int, is_split: bool, doubts: Doubts
    ) -> tuple[int, int]:
        """Return the number of tokens of the name that starts here, and the end of its run.

        ``is_split`` says that the place lies inside a run that is being taken apart.
        """
        following = tokens[start + 1]
        if is_split or not following.is_tight or following.kind not in (Kind.LATIN, Kind.DIGITS):
            return 1, start
        whole = run_of(tokens, start, (Kind.LATIN, Kind.DIGITS))
        if self.dialect == "cadabra" and re.search("[0-9][A-Za-z]", joined(whole)):
            return len(whole), start
        run = run_of(tokens, start)
        word, end = joined(run), start + len(run)
        if len(run) == 1 or self._is_one_name(word, tokens[end]):
            return len(run), start
        if not _TENSOR_RUN.fullmatch(word):
            if self.dialect == "cadabra" or self._is_program_name(word, tokens, start, end):
                return len(run), start
            self._check_product(word, tokens[start].position)
        return 1, end

    def _is_one_name(self, word: str, following: Token) -> bool:
        if word in self.known or word in _ALWAYS_WORDS:
            return True
        if lexicon.FUNCTIONS.get(word) in ELEMENTARY:
            return True
        return self.dialect != "latex" and (word == "sqrt" or parts(word) is not None)

    def _is_program_name(self, word: str, tokens: list[Token], start: int, end: int) -> bool:
        """Beside a * in plain text, several letters are one name."""
        end += tokens[end].kind is Kind.DIGITS and tokens[end].is_tight
        beside = (tokens[start - 1].text if start else "", tokens[end].text)
        return self.dialect == "text" and "R" not in word and bool({"*", "**"} & set(beside))

    def _check_product(self, word: str, position: int) -> None:
        if self.dialect == "text" and re.fullmatch("(?:[RCWg](?:[a-z]{2}){1,2})+", word):
            raise Unreadable(
                position,
                f"ambiguous: {word[:40]} may be a tensor whose indices have lost their "
                "positions, or one name; write the indices with _ and ^, or quote a name",
            )
        # A measure such as dxdy is no word.
        others = (
            re.sub("[RCWg]|d[a-z]", "", word) if self.is_enclosed else re.sub("[RCWg]", "", word)
        )
        if self.dialect == "text" or len(others) > 2:
            raise Unreadable(
                position,
                f"ambiguous: {word[:40]} may be one name or a product; put spaces between the "
                'factors, or quote a name as "name"; start a comment or a title with %',
            )

    def tail_length(self, tokens: list[Token], start: int) -> int:
        """Return the number of tokens after a letter that are still its name, as in ``alpha2``."""
        token = tokens[start]
        return int(self.dialect != "latex" and token.kind is Kind.DIGITS and token.is_tight)

    def script_length(
        self, tokens: list[Token], start: int, is_lower: bool, is_one_index: bool
    ) -> int:
        """Return the number of tokens of a script without braces that starts with a letter."""
        token = tokens[start]
        if token.kind is Kind.GREEK and not is_one_index:
            greek = [*run_of(tokens, start, (Kind.GREEK,)), Token("", 0, Kind.SIGN, "\\")]
            return max(1, next(n for n, each in enumerate(greek) if each.typed.startswith("\\")))
        if token.kind is not Kind.LATIN or self.dialect == "latex":
            return 1
        word = joined(run_of(tokens, start))
        if word in GREEK:
            return len(word)
        if len(word) == 1 and not is_lower and not is_one_index:
            return 1 + self.tail_length(tokens, start + 1)
        same_case = re.split("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[a-z])", word)[0]
        return 1 if is_one_index and same_case not in GREEK else len(same_case)

    def is_lone_sign(self, tokens: list[Token], start: int) -> bool:
        """Whether the sign after a ^ is the whole script, and not that of an exponent."""
        following = tokens[start + 1]
        if following.kind is Kind.DIGITS or following.text in (".", "(", "{"):
            return False
        return not following.is_tight or following.kind is Kind.SIGN


@dataclass
class ScalarWords(Words):
    """The rules for a line element or the value of a field, which have no indices."""

    ignores_line_breaks = True
    is_scalar = True

    def first_name(
        self, tokens: list[Token], start: int, is_split: bool, doubts: Doubts
    ) -> tuple[int, int]:
        length = len(run_of(tokens, start, (Kind.LATIN, Kind.DIGITS)))
        length += self.tail_length(tokens, start + length)
        texts = [token.text for token in tokens[start : start + length]]
        if not is_split and not self._is_piece("".join(texts)):
            self._review_split(texts, tokens[start].position, doubts)
        first = self._first_length(texts)
        # The d of a differential is a name of its own.
        return 1 if self._is_differential("".join(texts[:first])) else first, start + length

    def tail_length(self, tokens: list[Token], start: int) -> int:
        if self.dialect == "latex":
            return 0
        end = start
        while tokens[end].is_tight:
            inner = run_of(tokens, end + 1, (Kind.LATIN, Kind.DIGITS))
            if tokens[end].kind is Kind.DIGITS:
                end += 1
            elif tokens[end].text == "_" and inner and inner[0].is_tight:
                end += 1 + len(inner)
            else:
                break
        return end - start

    def script_length(
        self, tokens: list[Token], start: int, is_lower: bool, is_one_index: bool
    ) -> int:
        if self.dialect == "latex" or tokens[start].kind is Kind.GREEK:
            return 1
        run = run_of(tokens, start, (Kind.LATIN, Kind.DIGITS))
        if is_lower and not is_one_index:
            return len(run)
        if tokens[start].kind is Kind.DIGITS:
            return 1
        return self.first_name(tokens, start, True, Doubts())[0]

    def is_lone_sign(self, tokens: list[Token], start: int) -> bool:
        following = tokens[start + 1]
        if following.kind is Kind.DIGITS or following.text in (".", "(", "{"):
            return False
        is_differential = following.text == "d" and tokens[start + 2].kind is Kind.LATIN
        return self.dialect == "latex" or is_differential or super().is_lone_sign(tokens, start)

    def _is_name(self, word: str) -> bool:
        if word in self.known or word in GREEK:
            return True
        return self.dialect != "latex" and (ANY_WORD in self.known or bool(parts(word)))

    def _is_differential(self, word: str) -> bool:
        is_own = word in self.known or word in GREEK or parts(word) is not None
        return word[0] == "d" and not is_own and (self._is_name(word[1:]) or len(word) == 2)

    def _is_piece(self, word: str) -> bool:
        is_whole = len(word) == 1 or word in lexicon.FUNCTIONS or self._is_name(word)
        return is_whole or self._is_differential(word)

    def _first_length(self, texts: list[str]) -> int:
        """The longest start that is a name by itself. A subscript is never cut."""
        if self._is_piece("".join(texts)):
            return len(texts)
        longest = min(texts.index("_") if "_" in texts else len(texts), 40)
        return next((n for n in range(longest, 1, -1) if self._is_piece("".join(texts[:n]))), 1)

    def _review_split(self, texts: list[str], position: int, doubts: Doubts) -> None:
        word = "".join(texts)
        if word in _PROSE:
            raise Unreadable(position, "this looks like a sentence; keep only the equations")
        pieces = []
        while texts:
            length = self._first_length(texts)
            pieces.append("".join(texts[:length]))
            texts = texts[length:]
        letters = [each for each in pieces if each not in lexicon.FUNCTIONS and each[0] != "d"]
        remedy = "write a product with spaces or *, or list the name among the parameters"
        if self.dialect == "latex":
            if re.search("[a-z]{5}", "".join(letters)):
                doubts.add(position, f"{word[:40]} is read letter by letter; {remedy}")
        elif len(letters) > _LONGEST_PRODUCT or not all(each[0].isalpha() for each in pieces):
            raise Unreadable(position, f"unknown name {word[:40]}: {remedy}")
        elif len(letters) > 1 or not any(map(self._is_differential, pieces)):
            doubts.add(position, f"{word} is read as {' '.join(pieces)}; {remedy}")
