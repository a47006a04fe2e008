"""The grammar that all dialects share: sums, products, powers, fractions, roots and brackets.

::

    sum      = sign* product (sign+ product)*
    product  = power (power | ("*" | "/") sign? power)*
    power    = primary ("^" sign? argument)?
    primary  = argument | "\\frac" argument argument | "\\sqrt" ["[" sum "]"] argument
    argument = number | word | bracket sum ("," sum)* bracket | "{" sum "\\over" sum "}"
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction
from math import factorial

from lovelock import limits
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.diagnostics import Code, Doubts, Unreadable
from lovelock.syntax.nodes import Factor, Group, Node, Number, Power, Quotient, Sum
from lovelock.syntax.tokens import Gap, Kind, Token, singles

_SIGNS = {"+": 1, "-": -1}
_JOINTS = {"*": nodes.TIMES, "·": nodes.TIMES, "/": nodes.OVER, "\\wedge": nodes.WEDGE}
_ENDS_PRODUCT = {"", *_SIGNS, *lexicon.CLOSING_BRACKETS, *lexicon.EQUALS, ",", ";", "\\over"}
_HARD_BREAK = Gap.ROW | Gap.BOUNDARY | Gap.QUAD | Gap.PARAGRAPH
_LARGEST_FACTORIAL = 400
_LONGEST_PRODUCT = 50 * limits.DEGREE


class Parser(ABC):
    """Reads a list of tokens. A dialect adds its words."""

    def __init__(self, tokens: list[Token], doubts: Doubts, depth: int = 0) -> None:
        last = tokens[-1].position if tokens else 0
        self.tokens = [*tokens, *[Token("", last, Kind.SIGN, gap=Gap.SPACE)] * 3]
        self.at = 0
        self.doubts = doubts
        self.depth = depth
        self._in_bars = False

    @abstractmethod
    def word(self, is_argument: bool) -> Node | None:
        """Read a name with all that belongs to it. An argument of a command is just a letter."""

    def is_line_break(self, token: Token) -> bool:
        """Whether the gap before a token may part two formulas."""
        return bool(token.gap & (_HARD_BREAK | Gap.NEWLINE))

    def takes_one_digit(self) -> bool:
        """Whether an exponent without braces is just one digit."""
        return False

    @property
    def token(self) -> Token:
        """The next token."""
        return self.tokens[self.at]

    def take(self) -> Token:
        """Return the next token, and move on."""
        token = self.tokens[self.at]
        self.at += 1
        return token

    def skip(self, text: str) -> bool:
        """Take the next token if it has this text, and tell whether it had."""
        if self.tokens[self.at].text != text:
            return False
        self.at += 1
        return True

    def whole(self) -> Node:
        """Read all tokens as one expression."""
        if not self.token.text:
            raise Unreadable(self.token.position, "there is no formula")
        node = self.sum()
        if self.token.text in lexicon.CLOSING_BRACKETS:
            raise Unreadable(self.token.position, "this bracket closes none that is open")
        if self.token.text:
            raise self.unexpected()
        return node

    def unexpected(self) -> Unreadable:
        """Return the complaint about the next token."""
        token = self.token
        text, typed = token.text, (token.typed or token.text)[:40]
        code = Code.MALFORMED
        if token.kind is Kind.REFUSED:
            cause = text
        elif token.kind is Kind.PROSE:
            cause = f"the words {text[:40]!r} are no mathematics"
        elif token.kind in (Kind.BEGIN, Kind.END):
            cause, code = f"the environment {text[:40]} is not supported", Code.UNSUPPORTED
        elif not text:
            cause = "the formula ends too early, after this"
        elif text == "," and self._is_decimal_comma():
            cause = "a comma cannot stand in a number; write decimals with a point"
        elif text == "_" and self.tokens[self.at + 1].text in ("_", ""):
            cause = "a subscript is missing"
        elif text in lexicon.REFUSALS:
            cause = lexicon.REFUSALS[text].format(typed)
        elif text in _JOINTS or text in _ENDS_PRODUCT:
            cause = "a number, a name or a bracket is missing before this"
        elif token.kind is Kind.COMMAND:
            cause, code = f"the command {typed} is not supported", Code.UNSUPPORTED
        else:
            cause = f"the character {typed!r} has no meaning here"
        return Unreadable(token.position, cause, code)

    def _is_decimal_comma(self) -> bool:
        near = self.tokens[max(0, self.at - 2) : self.at + 3]
        near = [token for token in near if token.text not in ("{", "}")]
        place = near.index(self.token)
        pair = near[max(0, place - 1) : place + 2 : 2]
        return [token.kind for token in pair] == [Kind.DIGITS] * 2 and pair[1].is_tight

    def sum(self) -> Node:
        """Read terms with their signs."""
        first = self.token
        terms, signs = [], []
        while True:
            signs.append(self._sign())
            terms.append(self.product())
            if self.tokens[self.at].text not in _SIGNS:
                break
        return terms[0] if signs == [1] else Sum(first, terms, signs)

    def _sign(self) -> int:
        sign, previous = 1, ""
        while (token := self.tokens[self.at]).text in _SIGNS:
            self.at += 1
            # A program prints a negative number with its sign tight: a - -2 b.
            is_printed = token.gap == Gap.SPACE and self.token.is_tight
            is_doubled = token.text == "-" and not is_printed
            if previous == "-" and (token.gap & Gap.LINE_BREAK or is_doubled):
                cause = (
                    "two signs in a row are multiplied; if one only repeats the other, remove it"
                )
                self.doubts.add(token.position, cause)
            sign *= _SIGNS[token.text]
            previous = token.text
        return sign

    def product(self) -> Node:
        """Read factors with what joins them."""
        factors = [Factor(nodes.TIMES, self.power())]
        while (token := self.tokens[self.at]).text not in _ENDS_PRODUCT:
            if token.text == "|" and self._in_bars:
                break
            if len(factors) > _LONGEST_PRODUCT:
                cause = f"a product has more factors than the limit of {3 * limits.DEGREE}"
                raise Unreadable(token.position, cause, Code.LIMIT)
            if token.text in _JOINTS:
                self.at += 1
                factors.append(Factor(_JOINTS[token.text], self._signed(is_exponent=False), token))
                continue
            self._check_no_second_number(factors[-1].node)
            is_apart = token.gap > Gap.SPACE and not self.depth and self.is_line_break(token)
            factors.append(Factor(nodes.LINE_BREAK if is_apart else "", self.power()))
        return nodes.product_of(factors)

    def _check_no_second_number(self, before: Node) -> None:
        token = self.token
        if isinstance(before, Number) and self.tokens[self.at - 1].kind is Kind.DIGITS:
            if token.kind is Kind.DIGITS or self._is_decimal_point(self.at):
                raise Unreadable(token.position, "ambiguous: two numbers stand side by side")
            if token.text == "\\frac" and not token.typed.isascii():
                raise Unreadable(token.position, "ambiguous: a mixed number or a product?")

    def _signed(self, is_exponent: bool) -> Node:
        sign = self.take() if self.token.text in _SIGNS else None
        node = self.argument(is_whole=True) if is_exponent else self.power()
        return node if sign is None else Sum(sign, [node], [_SIGNS[sign.text]])

    def power(self) -> Node:
        """Read a factor with its exponent."""
        base = self.primary()
        if not self.starts_exponent():
            return base
        self.at += 1
        digits = self.token
        if digits.kind is Kind.DIGITS and self.takes_one_digit() and self._number_length() > 1:
            cause = "ambiguous: LaTeX takes only the first digit; add braces"
            raise Unreadable(digits.position, cause)
        return Power(base.at, (base, self._signed(is_exponent=True)))

    def starts_exponent(self) -> bool:
        """Whether the next token raises what stands before it."""
        return self.tokens[self.at].text in ("^", "**")

    def primary(self) -> Node:
        """Read a factor up to its exponent."""
        token = self.tokens[self.at]
        if token.text == "\\frac":
            self.at += 1
            return Quotient(token, (self.argument(), self.argument()))
        if token.text == "\\sqrt":
            self.at += 1
            return self.root(token)
        if token.kind is Kind.DIGITS or self._is_decimal_point(self.at):
            return self.number()
        node = None if token.text in ("(", "[") else self.word(is_argument=False)
        return self.group() if node is None else node

    def root(self, sign: Token) -> Node:
        """Read what follows the sign of a root."""
        exponent: Node = Number(sign, value=Fraction(1, 2))
        if self.token.text == "[" and self.token.is_tight:
            order = self.group()
            number = nodes.unwrapped(order)
            exponent = Quotient(order.at, (Number(sign, value=1), order))
            if isinstance(number, Number) and number.value:
                exponent = Number(sign, value=1 / Fraction(number.value))
        return Power(sign._replace(text="\\sqrt"), (self.argument(is_whole=True), exponent))

    def argument(self, is_whole: bool = False) -> Node:
        """Read one operand. Of a number, a fraction takes one digit and all else the whole."""
        token = self.token
        if token.kind is Kind.DIGITS and not is_whole:
            first, *others = singles(token)
            if others:
                self.tokens[self.at] = others[0]._replace(text=token.text[1:])
            else:
                self.at += 1
            return Number(first, value=int(first.text))
        self.descend(token)
        if token.kind is Kind.DIGITS or token.text in (".", "\\frac", "\\sqrt"):
            node: Node | None = self.primary()
        else:
            node = self.word(is_argument=True) if token.text not in lexicon.BRACKETS else None
        self.depth -= 1
        return self.group() if node is None else node

    def descend(self, token: Token) -> None:
        """Count one more level of nesting."""
        self.depth += 1
        if self.depth > limits.NESTING:
            cause = f"brackets are nested past the limit of {limits.NESTING}"
            raise Unreadable(token.position, cause, Code.LIMIT)

    def group(self) -> Node:
        """Read a pair of brackets with their contents."""
        opening = self.token
        closing = "|" if opening.text == "|" else lexicon.BRACKETS.get(opening.text)
        if closing is None:
            raise self.unexpected()
        self.at += 1
        self.descend(opening)
        was_in_bars, self._in_bars = self._in_bars, closing == "|"
        parts, commas = [self.sum()], []
        if self.skip("\\over"):
            parts = [Quotient(opening, (parts[0], self.sum()))]
        while self.token.text in (",", ";"):
            commas.append(self.take())
            parts.append(self.sum())
        found = self.token
        if not found.text:
            raise Unreadable(opening.position, "a bracket is not closed")
        if found.text != closing and found.text in lexicon.CLOSING_BRACKETS:
            cause = f"the bracket {opening.text} is not closed before {found.text}"
            raise Unreadable(found.position, cause)
        if not self.skip(closing):
            raise self.unexpected()
        self.depth -= 1
        self._in_bars = was_in_bars
        return Group(opening, parts, commas)

    def _is_decimal_point(self, at: int) -> bool:
        digits = self.tokens[at + 1]
        return self.tokens[at].text == "." and digits.kind is Kind.DIGITS and digits.is_tight

    def _number_length(self) -> int:
        return len(self.token.text) + self._is_decimal_point(self.at + 1)

    def number(self) -> Number:
        """Read a number exactly, with its decimals, its power of ten or its factorial."""
        first = self.token
        typed = self.take().text if first.kind is Kind.DIGITS else ""
        if (not typed or self.token.is_tight) and self._is_decimal_point(self.at):
            typed += self.take().text + self.take().text
        power = self.power_of_ten()
        if len(typed) + len(power) > limits.NUMBER_DIGITS or abs(int(power or 0)) > 1000:
            cause = f"a number has more digits than the limit of {limits.NUMBER_DIGITS:,}"
            raise Unreadable(first.position, cause, Code.LIMIT)
        if power or not typed.isdigit():
            return Number(first, value=Fraction(f"{typed}e{power or 0}"))
        if not (self.token.is_tight and self.skip("!")):
            return Number(first, value=int(typed))
        if int(typed) > _LARGEST_FACTORIAL:
            cause = f"a factorial is past the limit of {_LARGEST_FACTORIAL}!"
            raise Unreadable(first.position, cause, Code.LIMIT)
        return Number(first, value=factorial(int(typed)))

    def power_of_ten(self) -> str:
        """Take the e-3 of 1e-3, and return its exponent."""
        letter = self.token
        if not letter.is_tight or letter.text[:1] not in ("e", "E"):
            return ""
        if letter.text[1:].isdigit():
            return self.take().text[1:]
        length = 3 if self.tokens[self.at + 1].text in _SIGNS else 2
        found = self.tokens[self.at : self.at + length]
        if len(letter.text) > 1 or found[-1].kind is not Kind.DIGITS:
            return ""
        if not all(token.is_tight for token in found):
            return ""
        self.at += length
        return "".join(token.text for token in found[1:])
