"""Cut a formula into the tokens of the grammar."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import chain, repeat
from math import factorial

from lovelock.errors import LimitError, LovelockError
from lovelock.formats.formula.doubts import review_gap
from lovelock.formats.formula.text.layout import END, LINE_BREAK, after_layout
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.atoms import Word
from lovelock.formats.formula.tokens.operators import read_postfix
from lovelock.formats.formula.tokens.runs import read_run
from lovelock.formats.formula.tokens.scripts import read_scripts
from lovelock.formats.formula.tokens.words import Words
from lovelock.formats.formula.tree import NUMBER, Node, Token

_OPERATOR = re.compile(
    r"(?P<SIGN>[-+])|(?P<POWER>\*\*|\^)|(?P<TIMES>[*·]|\\(?:cdot|times)(?![A-Za-z]))"
    r"|(?P<SLASH>/)|(?P<OPEN>[(\[{]|\\\{)|(?P<CLOSE>[)\]}]|\\\})|(?P<COMMA>,)"
    r"|(?P<EQUALS>==|:=|[=≡]|\\equiv|\\coloneqq)|(?P<FRAC>\\[tdc]?frac(?![A-Za-z]))"
    r"|(?P<OVER>\\over(?![A-Za-z]))|(?P<ROOT>(?:\\sqrt(?![A-Za-z])|√)(?:\[(?P<nth>[1-9][0-9]?)\])?)"
)
_VOLUME = re.compile(
    r"(?:\\sqrt(?![A-Za-z])|√)"
    r"\s*+[{(]?[\s-]*+(?:(?:\\left\s*+)?(?:\||\\l?vert)|\\det|g\s*+(?:[})]|R))"
)
_HARD_BREAK = re.compile(r"\\\\|\$|\\begin|\\end|\\[\[\]]|\\q?quad|\n\s*\n")
_POSTFIX = re.compile(r"[_^]\s*+\{\s*+[;,]")
_IN_MATH = re.compile(r"\$|\\begin|\\\[|\\\(")
_PROSE = re.compile(r"[A-Za-z :.-]*+")
_REFUSALS = (
    (re.compile(r"\\d?dot(?![A-Za-z])"), r"a dot is no covariant derivative; write \nabla"),
    (re.compile(r"\\[lc]?dots|…|\.\.\."), "write out every term, without dots"),
    (re.compile(r"\\int|∫"), "integrals are not supported; give the integrand"),
    (re.compile(r"\\math[a-z]+|\\cal"), "unknown tensor or function; the curvature is a plain R"),
    (re.compile(r"[;.]"), "only one formula can be read at a time"),
    (re.compile(r"\\[A-Za-z]+"), "the command {} is not supported"),
    (re.compile(r"_"), "indices must stand on a tensor, not on a bracket or a number"),
    (re.compile(r"(?s:.)"), "the character {!r} has no meaning here"),
)
_ENDS_OPERAND = ("ATOM", "CLOSE", "RUN")
_STARTS_OPERAND = ("ATOM", "OPEN", "FRAC", "ROOT", "FUNCTION", "EXP")
_REPEATABLE = ("SIGN", "TIMES", "EQUALS")
_LARGEST_FACTORIAL = 400


class Scanner:
    """The tokens of one source, from the end of its label on. A subclass may read other words."""

    def __init__(self, source: Source, start: int, has_label: bool, end: int | None = None) -> None:
        self._start, self._has_label = start, has_label
        self._source, self._text, self._words = source, source.text[:end], Words(source)
        self._is_enclosed = source.dialect == "cadabra" or bool(_IN_MATH.search(source.text))
        self._has_runs = source.is_latex and not source.names
        self._last: Token | None = None
        self._depth = 0
        # The depths at which a \frac still waits for an argument, once for each argument.
        self._arguments: list[int] = []
        self._follows_argument = False

    def __iter__(self) -> Iterator[Token]:
        text = self._text
        position, has_label = self._start, self._has_label
        # Braces are held back, because they may be part of a tensor such as {R^a}_b.
        held: list[tuple[Token, str]] = []
        while True:
            start = after_layout(text, position)
            gap = text[position:start]
            if END.match(text, start):
                yield from (token for token, _ in held)
                return
            tokens, position, braces = self._read(start, len(held))
            if tokens and tokens[0].value == "{" and len(held) < 4:
                held.append((tokens[0], gap))
                continue
            if braces:
                gap, held = held[-braces][1], held[:-braces]
            gaps = chain([gap], repeat(""))
            for token, before in [*held, *zip(tokens, gaps, strict=False)]:
                if token.type == "EQUALS" and has_label:
                    raise self._source.error(start, "only one equation can be read at a time")
                yield from self._passed(token, before)
            held = []

    def _read(self, position: int, braces: int) -> tuple[list[Token], int, int]:
        source, text = self._source, self._text
        follows = self._last is not None and self._last.type in _ENDS_OPERAND and not braces
        if word := self._word(position, braces, follows):
            return word
        if operator := _OPERATOR.match(text, position):
            kind = "ROOT" if operator["ROOT"] else operator.lastgroup or ""
            values = {"SIGN": -1 if operator[0] == "-" else 1, "ROOT": int(operator["nth"] or 2)}
            return [Token(kind, position, values.get(kind, operator[0]))], operator.end(), 0
        if number := NUMBER.match(text, position):
            return *self._number(number, braces > 0), 0
        if unicodedata.decomposition(text[position]).startswith("<fraction>"):
            top, bottom = unicodedata.normalize("NFKC", text[position]).split("⁄")
            if self._last is not None and self._is_number(self._last):
                raise source.error(position, "ambiguous: a mixed number or a product?")
            halves = [source.number(position, digits) for digits in (top, bottom or "0")]
            return [Token("FRAC", position), *halves], position + 1, 0
        if exponent := read_scripts(source, position).exponent:
            tokens = [Token("POWER", position), source.number(position, exponent.content)]
            return tokens, position + len(exponent.content), 0
        match, cause = next(
            (m, cause) for rule, cause in _REFUSALS if (m := rule.match(text, position))
        )
        raise source.error(position, cause.format(match[0][:40]))

    def _word(self, position: int, braces: int, follows_operand: bool) -> Word | None:
        if self._has_runs and not self._arguments and self._text[position] == "R":
            nodes, end = read_run(self._text, position)
            if nodes:
                others = [Token("RUN", nodes[1].position, nodes[1:])] if nodes[1:] else []
                return Word([Token("ATOM", position, nodes[0]), *others], end)
        if word := self._words.read(position, braces, follows_operand):
            return word
        if _VOLUME.match(self._text, position):
            cause = "leave out the volume element, which is no polynomial"
            raise self._source.error(position, cause)
        if not follows_operand or not _POSTFIX.match(self._text, position):
            return None
        try:
            found = read_postfix(self._source, position)
        except LovelockError as error:
            raise self._source.placed(position, error) from None
        return found and Word([self._words.operator(position, found[0])], found[1])

    def _number(self, match: re.Match[str], is_braced: bool) -> tuple[list[Token], int]:
        source, position, digits = self._source, match.start(), match[0]
        last = None if is_braced else self._last
        if not is_braced and self._arguments[-1:] == [self._depth]:
            digits = digits[0] if digits[0] != "." else digits
        elif last is not None and last.type == "POWER" and source.is_latex and len(digits) > 1:
            raise source.error(position, "ambiguous: LaTeX takes only the first digit; add braces")
        elif last is not None and self._is_number(last) and not self._follows_argument:
            raise source.error(position, "ambiguous: two numbers stand side by side")
        token, end = source.number(position, digits), position + len(digits)
        if self._text.startswith("!", end) and digits.isdigit():
            if token.value.value > _LARGEST_FACTORIAL:
                cause = f"a factorial is past the limit of {_LARGEST_FACTORIAL}!"
                raise source.error(position, cause, LimitError)
            value = Node("number", position, factorial(token.value.value))
            return [token._replace(value=value)], end + 1
        return [token], end

    @staticmethod
    def _is_number(token: Token) -> bool:
        return token.type == "ATOM" and token.value.kind == "number"

    def _passed(self, token: Token, gap: str) -> Iterator[Token]:
        """Hand a token on, after a BREAK if it may be the start of another formula."""
        last, arguments = self._last, self._arguments
        if gap:
            self._source.gaps[token.position] = gap
        if last is not None and self._repeats(last, token, gap):
            return
        if last is not None and (len(gap) > 1 or gap == "$" or last.type == "SIGN" == token.type):
            review_gap(self._source, last, token, gap)
        joins = last is not None and last.type in _ENDS_OPERAND and token.type in _STARTS_OPERAND
        if joins and gap and not self._depth and not arguments and self._breaks(gap, token):
            yield Token("BREAK", token.position)
        yield token
        self._depth += (token.type == "OPEN") - (token.type == "CLOSE")
        self._follows_argument = last is not None and last.type == "POWER"
        if token.type == "FRAC":
            arguments += [self._depth] * 2
        elif token.type in _ENDS_OPERAND and arguments[-1:] == [self._depth]:
            arguments.pop()
            self._follows_argument = True
        self._last = token

    def _repeats(self, last: Token, token: Token, gap: str) -> bool:
        """Many authors end a line with an operator, and begin the next with the same."""
        if token.type not in _REPEATABLE or token.type != last.type or not self._source.is_typeset:
            return False
        is_same = token.type != "SIGN" or token.value == last.value
        return is_same and LINE_BREAK.search(gap) is not None and "\\begin" not in gap

    def _breaks(self, gap: str, token: Token) -> bool:
        if _HARD_BREAK.search(gap):
            return True
        if "\n" not in gap or self._is_enclosed:
            return False
        # LaTeX runs on over a line end, but a line of bare words is more likely a title.
        end = self._text.rfind("\n", 0, token.position)
        start = self._text.rfind("\n", 0, end) + 1
        return not self._source.is_latex or bool(_PROSE.fullmatch(self._text, start, end))
