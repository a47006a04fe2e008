"""The tokens that a name becomes, in whichever dialect it was typed."""

from typing import NamedTuple

from lovelock.algebra.heads import HEADS
from lovelock.errors import LovelockError
from lovelock.formats.formula.text.mathematica import NAMED_NUMBERS, NO_NUMBERS
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.operators import Operator
from lovelock.formats.formula.tokens.slots import head_of, is_tensor_name
from lovelock.formats.formula.tokens.written_out import EINSTEIN, levi_civita
from lovelock.formats.formula.tree import Call, Node, Token
from lovelock.names import coupling_name, function_name

EPSILON_WORDS = ("epsilon", "varepsilon", "LeviCivita")


class Word(NamedTuple):
    """The tokens of a word, where it ends, and how many open braces before it were its own."""

    tokens: list[Token]
    end: int
    braces: int = 0


class Atoms:
    """What the readers of words and of identifiers share."""

    def __init__(self, source: Source) -> None:
        self.source, self.text = source, source.text

    def symbol(self, position: int, name: str) -> Token:
        """A name without indices. It may yet turn out to be a scalar field."""
        name = self.source.plain(name)
        if name == "pi":
            return atom("constant", position, name)
        if self.source.dialect == "cadabra":
            self.source.declare_from_script(name, 0)
        self.source.couplings.add(coupling_name(name))
        return atom("symbol", position, name)

    def function(self, position: int, call: Call) -> Token:
        """The name of a function, before its bracket."""
        self.source.functions.add(function_name(call.name))
        return Token("FUNCTION", position, call)

    def operator(self, position: int, operator: Operator) -> Token:
        """A derivative, before it is given its operand."""
        self.source.has_operators = True
        return atom("operator", position, operator)

    def is_tensor_name(self, name: str) -> bool:
        """Whether a name with indices is a tensor that can be read."""
        return is_tensor_name(name) or name in (
            *self.source.fields,
            *EPSILON_WORDS,
            "G",
            "Einstein",
        )

    def head(self, name: str, rank: int) -> str:
        """The head of such a name with so many indices of its own."""
        if field := self.source.fields.get(name):
            if rank != field.rank:
                raise LovelockError(f"the field {name} takes {field.rank} indices, not {rank}")
            return field._head
        if name in EPSILON_WORDS:
            return levi_civita(rank, self.source.settings.sign)
        if name in ("G", "Einstein"):
            if rank != HEADS["Ricci"].rank:
                raise unknown_tensor(name, rank)
            return EINSTEIN
        return head_of(name, rank)

    def check_not_reserved(self, word: str, position: int) -> None:
        """Refuse or doubt a word that a computer algebra system keeps for itself."""
        if word in NO_NUMBERS:
            raise LovelockError(f"{word} is no number; the computation that wrote it has failed")
        if word in NAMED_NUMBERS:
            cause = f"{word} is taken for a coupling, but is also the name of a number"
            self.source.doubt(position, f'{cause}; write "{word}" if it is a coupling')


def atom(kind: str, position: int, value: object) -> Token:
    """A leaf of the tree."""
    return Token("ATOM", position, Node(kind, position, value))


def unknown_tensor(word: str, rank: int) -> LovelockError:
    """The complaint about indices on a name that takes none."""
    if word == "D":
        return LovelockError(r"unknown tensor D; write the covariant derivative as \nabla")
    return LovelockError(
        f"unknown tensor {word}; declare a field with --field {word}:{rank}, or fields=. A "
        r"coupling takes a number or an upright label as its subscript, as in \alpha_2 or "
        r"G_{\rm N}"
    )
