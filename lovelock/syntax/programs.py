"""The words of xAct, of SymPy and of a coefficient, where tensors and functions are calls."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from lovelock.algebra.elementary import ELEMENTARY
from lovelock.errors import LovelockError
from lovelock.names import parts, plain_name
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.arithmetic import Parser
from lovelock.syntax.diagnostics import Doubts, located
from lovelock.syntax.dialects import Notation
from lovelock.syntax.head_names import EPSILONS, places_of, split_function, split_tensor
from lovelock.syntax.indices import COMPONENTS
from lovelock.syntax.nodes import Call, Constant, Group, IndexRow, Name, Node, Operator, Slot
from lovelock.syntax.tokens import Kind, Token, joined

_NAMES = (Kind.IDENTIFIER, Kind.QUOTED)
_NUMBERS = lexicon.words("Rational Fraction Integer S")
_RATIONAL = re.compile(r"[(\[]-?[0-9]+(?:,-?[0-9]+)?[)\]]")
_DERIVATIVE = re.compile(r"\[([0-9]{1,2}(?:,[0-9]{1,2})*)\]\[[\w$]+\]\[")


class ProgramParser(Parser):
    """Reads what a program prints. ``fields`` tell V(a) from f(R)."""

    def __init__(
        self, tokens: list[Token], notation: Notation, fields: Collection[str], doubts: Doubts
    ) -> None:
        super().__init__(tokens, doubts)
        self._notation = notation
        self._fields = fields
        self._functions = notation.functions
        self._is_xact = notation.dialect == "xact"
        self._bracket = "[" if self._is_xact else "("

    def word(self, is_argument: bool) -> Node | None:
        if self.token.kind not in _NAMES:
            return None
        if self.token.text in ("sympy", "sp") and self.tokens[self.at + 1].text == ".":
            self.at += 2
        token = self.take()
        if token.text.startswith('"'):
            token = token._replace(text=token.text[1:-1])
        try:
            return self._built_in(token) or self._called(token) or self._plain(token)
        except LovelockError as error:
            raise located(error, token.position) from None

    def _ahead(self, most: int) -> str:
        return joined(self.tokens[self.at : self.at + most])

    def _is_open(self, *brackets: str) -> bool:
        return self.token.text in brackets and self.token.is_tight

    def _built_in(self, token: Token) -> Node | None:
        word = token.text
        if token.kind is Kind.QUOTED or not self._is_open("(", "["):
            return None
        if word in ("sqrt", "Sqrt"):
            self.tokens[self.at] = self.token._replace(gap=1)
            return self.root(token)
        name = lexicon.FUNCTIONS.get(word[0].lower() + word[1:], "")
        if name in ELEMENTARY and word not in (*self._functions, *self._fields):
            return Call(token, self.group().parts, name, is_elementary=True)
        if self._notation.dialect == "coefficient":
            return None
        if word == "Scalar":
            return self.group()
        if word in _NUMBERS and _RATIONAL.match(self._ahead(8)):
            numbers = self.group().parts
            return nodes.Quotient(token, numbers) if len(numbers) == 2 else numbers[0]
        if word == "Derivative" and (derivative := _DERIVATIVE.match(self._ahead(40))):
            self.group()
            name = plain_name(self.tokens[self.at + 1].text, "a function")
            self.at += 3
            return Call(token, self.group().parts, name, places_of(derivative[1].split(",")))
        return Call(token, self.group().parts, word) if word == lexicon.DENSITY else None

    def _called(self, token: Token) -> Node | None:
        if self._notation.dialect == "coefficient" or not self._is_open(self._bracket, "'"):
            return None
        name, places = (token.text, ()) if self._is_xact else split_function(token.text)
        # An exported function that is called CD goes by another identifier.
        is_hidden = token.kind is Kind.IDENTIFIER and name in self._notation.legend.values()
        is_function = name in self._functions and not is_hidden
        if not is_function and (rows := self._indices(token)) is not None:
            return self._xact_tensor(token, rows) if self._is_xact else self._tensor(token, rows)
        while self._is_xact and self.skip("'"):
            places = (*places, 0)
        name = plain_name(name, "a function")
        if self._is_open(self._bracket) and (is_function or parts(name)):
            return Call(token, self.group().parts, name, places)
        return None

    def _plain(self, token: Token) -> Node:
        word, dialect = token.text, self._notation.dialect
        if self._is_open("[", self._bracket):
            raise LovelockError(f"unknown function {word}")
        if token.kind is Kind.QUOTED:
            return Name(token, name=plain_name(word, "a coupling"), is_quoted=True)
        if dialect != "coefficient" and re.match(r"I$|R_[A-Za-z]|Ric|Riem|Weyl", word):
            raise LovelockError(f"ambiguous: {word} is no plain coupling; quote it if it is one")
        if self._is_xact and word in ("Pi", "E"):
            return Constant(token, name="pi" if word == "Pi" else word, is_number=True)
        return Name(token, name=plain_name(word, "a coupling"))

    def _indices(self, head: Token) -> list[IndexRow] | None:
        """Take a bracket with nothing but indices, if one comes next."""
        rows: list[IndexRow] = []
        names = []
        closing = lexicon.BRACKETS[self._bracket]
        end = self.at + 1
        while self.tokens[end].text != closing:
            if rows and self.tokens[end].text != ",":
                return None
            end += 1 if rows else 0
            is_lower = self.tokens[end].text == "-"
            index = self.tokens[end + is_lower]
            if index.kind not in (*_NAMES, Kind.DIGITS):
                return None
            names.append(index.text)
            rows.append(IndexRow(is_lower, (), len(rows)))
            end += 1 + is_lower
        if self.token.text != self._bracket or not self._is_tensor(head.text, rows, names):
            return None
        if any(name.isdigit() for name in names):
            raise LovelockError(COMPONENTS)
        self.at = end + 1
        slots = [Slot(plain_name(name.replace("$", "_"), "an index")) for name in names]
        return [row._replace(slots=(slot,)) for row, slot in zip(rows, slots, strict=True)]

    def _is_tensor(self, word: str, rows: Sequence[IndexRow], names: list[str]) -> bool:
        """SymPy prints V(a) for a vector and f(R) for a function."""
        if self._is_xact:
            return True
        name, derivatives = split_tensor(word)
        is_known = name in (*lexicon.TENSOR_WORDS, *self._fields, *EPSILONS) or derivatives > 0
        has_dummy = any(re.fullmatch("L_[0-9]+", each) for each in names)
        return bool(rows) and (is_known or has_dummy or any(row.is_lower for row in rows))

    def _tensor(self, token: Token, rows: list[IndexRow]) -> Node:
        word, derivatives = split_tensor(token.text)
        if derivatives > len(rows):
            raise LovelockError(f"{derivatives} derivatives need as many indices")
        name = "R" if derivatives and word == "Scalar" else plain_name(word, "a tensor")
        tensor = Name(token, name=name, rows=rows[derivatives:], is_tensor=True)
        if not derivatives:
            return tensor
        return nodes.Derivative(token, [tensor], operator=Operator(token, rows=rows[:derivatives]))

    def _xact_tensor(self, token: Token, rows: list[IndexRow]) -> Node:
        declared = self._notation.declared
        if len(rows) == 1 and (self.skip("@") or self.token.text == "["):
            if token.text != "PD":
                declared.use_connection(token, self.doubts)
            return Operator(token, rows=rows, is_partial=token.text == "PD", is_call=True)
        if token.text == "Gdelta":
            if not rows or len(rows) % 2:
                raise LovelockError("a generalized delta takes two rows of as many indices")
            indices = tuple("-" * row.is_lower + row.slots[0].name for row in rows)
            return nodes.Tensor(token, head="Delta", indices=indices)
        name = plain_name(token.text, "a tensor")
        if name not in self._fields:
            name = plain_name(declared.xact_meaning(token, self.doubts), "a tensor")
        if name == "Det" and not rows:
            return nodes.Measure(token, volume=2)
        if name == "Kretschmann" and not rows:
            riemann = nodes.Tensor(token, head="Riemann", indices=("-a", "-b", "-c", "-d"))
            return Group(token, [nodes.raised(riemann, nodes.Number(token, value=2))])
        return Name(token, name=name, rows=rows, is_tensor=True)
