"""Read a word of xAct, of SymPy or of a coefficient, where tensors and functions are calls."""

import re
from fractions import Fraction

from lovelock.algebra.fields import Field
from lovelock.errors import LovelockError
from lovelock.formats.formula.tokens.atoms import Atoms, Word, atom, unknown_tensor
from lovelock.formats.formula.tokens.operators import Operator
from lovelock.formats.formula.tokens.scripts import COMPONENTS, GREEK_LETTER
from lovelock.formats.formula.tokens.slots import Tensor
from lovelock.formats.formula.tokens.written_out import levi_civita, under
from lovelock.formats.formula.tree import Call, Token
from lovelock.names import is_lower, name_of, parts, plain_name
from lovelock.scalars.coefficients import normal
from lovelock.syntax.head_names import EPSILONS, places_of, split_function, split_tensor

IDENTIFIER = re.compile(
    rf"(?:[A-Za-z]|{GREEK_LETTER})(?:[A-Za-z0-9$]|{GREEK_LETTER}|_(?=\w)){{0,250}}+"
)
_INDEX = r"-?\s*+[\w$]++\s*+"
_XACT_INDICES = re.compile(rf"\[\s*+(?:{_INDEX}(?:,\s*+{_INDEX})*+)?\]")
_SYMPY_INDICES = re.compile(rf"\(\s*+{_INDEX}(?:,\s*+{_INDEX})*+\)")
_RATIONAL = re.compile(
    r"(?:sympy\.|sp\.)?(?:Rational|Fraction|Integer|S)[(\[]\s*+(-?[0-9]{1,500})\s*+"
    r"(?:,\s*+(-?[0-9]{1,500})\s*+)?[)\]]"
)
_XACT_DERIVATIVE = re.compile(
    r"Derivative\[([0-9]{1,2}(?:,\s*+[0-9]{1,2})*+)\]\[\s*+([\w$]++)\](?=\[)"
)
_OPERAND = re.compile(r"\s*+(?:@|(?=\[))")
_PRIMES = re.compile(r"'*+(?=\[)")


class Identifiers(Atoms):
    """Reads the identifiers of one source."""

    def read(self, match: re.Match[str]) -> Word:
        """The tokens of an identifier, with its indices if it has any."""
        word, position, end = match[0], match.start(), match.end()
        dialect, following = self.source.dialect, self.text[end : end + 1]
        if following in ("(", "["):
            if word in ("sqrt", "Sqrt"):
                return Word([Token("ROOT", position, 2)], end)
            if word in ("exp", "Exp"):
                return Word([Token("EXP", position)], end)
            if word == "Scalar" and dialect != "coefficient":
                return Word([], end)
        if dialect != "coefficient" and (called := self._called(match)):
            return called
        if following == "[" or (following == "(" and dialect != "xact"):
            raise LovelockError(f"unknown function {word}")
        if word == "R":
            return Word([atom("tensor", position, Tensor("Scalar", ()))], end)
        if dialect != "coefficient" and re.match(r"I$|R_[A-Za-z]|Ric|Riem|Weyl", word):
            raise LovelockError(f"ambiguous: {word} is no plain coupling; quote it if it is one")
        if dialect == "xact" and word in ("Pi", "E"):
            return Word([atom("constant", position, "pi" if word == "Pi" else word)], end)
        if dialect in ("xact", "sympy") and word not in self.source.names:
            self.check_not_reserved(word, position)
        return Word([self.symbol(position, word)], end)

    def _called(self, match: re.Match[str]) -> Word | None:
        word, position, end = match[0], match.start(), match.end()
        source, is_xact = self.source, self.source.dialect == "xact"
        if ratio := _RATIONAL.match(self.text, position):
            if not int(ratio[2] or 1):
                raise LovelockError("division by zero")
            value = normal(Fraction(int(ratio[1]), int(ratio[2] or 1)))
            return Word([atom("number", position, value)], ratio.end())
        if is_xact and (derivative := _XACT_DERIVATIVE.match(self.text, position)):
            call = Call(source.plain(derivative[2]), places_of(derivative[1].split(",")))
            return Word([self.function(position, call)], derivative.end())
        name, places = (word, ()) if is_xact else split_function(word)
        name = source.names.get(name, name)
        slots = (_XACT_INDICES if is_xact else _SYMPY_INDICES).match(self.text, end)
        # SymPy prints V(a) for a vector and f(R) for a function.
        if slots and not is_xact and not self.is_tensor_name(split_tensor(word)[0]):
            is_gradient = split_tensor(word)[1] or word in EPSILONS
            slots = slots if is_gradient or re.search(r"-|L_[0-9]", slots[0]) else None
        if slots and name not in source.functions:
            return self._indexed(word, slots, position)
        primes = _PRIMES.match(self.text, end) if is_xact else None
        is_call = primes is not None if is_xact else self.text.startswith("(", end)
        if is_call and (name in source.functions or parts(plain_name(name, "a function"))):
            call = Call(source.plain(name), (0,) * len(primes[0]) if primes else places)
            return Word([self.function(position, call)], primes.end() if primes else end)
        return None

    def _indexed(self, word: str, slots: re.Match[str], position: int) -> Word:
        source, typed = self.source, "".join(slots[0][1:-1].split())
        given = typed.split(",") if typed else []
        if any(name_of(index)[0].isdigit() for index in given):
            raise LovelockError(COMPONENTS)
        names = [source.names.get(name_of(i), name_of(i)).replace("$", "_") for i in given]
        pairs = zip(given, names, strict=True)
        indices = tuple("-" * is_lower(i) + plain_name(name, "an index") for i, name in pairs)
        if (
            source.dialect == "xact"
            and len(indices) == 1
            and (after := _OPERAND.match(self.text, slots.end()))
        ):
            if word != "PD":
                source.declared.use_connection(word, position)
            operator = Operator(Tensor("", indices), is_partial=word == "PD", is_call=True)
            return Word([self.operator(position, operator)], after.end())
        return Word([atom("tensor", position, self._tensor(word, indices, position))], slots.end())

    def _tensor(self, word: str, indices: tuple[str, ...], position: int) -> Tensor:
        source = self.source
        if source.dialect == "xact" and word == "Gdelta":
            if not indices or len(indices) % 2:
                raise LovelockError("a generalized delta takes two rows of as many indices")
            return Tensor("Delta", indices)
        word, outer = (word, 0) if source.dialect == "xact" else split_tensor(word)
        rank, name = len(indices) - outer, source.plain(word)
        if rank < 0:
            raise LovelockError(f"{outer} derivatives need as many indices")
        if source.dialect == "xact" and name not in source.fields:
            name = source.declared.xact_meaning(word, position)
        elif outer and name == "Scalar":
            name = "R"
        if source.dialect == "sympy" and name in EPSILONS:
            head = levi_civita(rank, EPSILONS[name] if name != "Epsilon" else source.settings.sign)
        else:
            if not rank and not self.is_tensor_name(name):
                source.declare(Field(name))
            if not self.is_tensor_name(name):
                raise unknown_tensor(name, rank)
            head = self.head(name, rank)
        tensor = Tensor(head, indices[outer:])
        return under(Tensor("", indices[:outer]), 0, tensor) if outer else tensor
