"""What the scripts for all systems have in common.

A user's name is never written as it is, unless it is a small letter with digits. Any other gets
an identifier that no system has as a keyword, and a comment records what it stands for.
"""

from abc import abstractmethod
from collections.abc import Iterable
from itertools import chain, count, islice
from typing import ClassVar

from lovelock.algebra.contents import pair_of
from lovelock.algebra.functions import Unknown
from lovelock.algebra.kinds.head import Factor, Head
from lovelock.algebra.printing import text
from lovelock.algebra.printing.notation import Notation
from lovelock.algebra.term import Term
from lovelock.formats.outline import Outline
from lovelock.formats.rows import Line
from lovelock.formats.writer import SumWriter, check_portable
from lovelock.names import fresh_names, is_lower, name_of
from lovelock.scalars.coefficients import Coefficient, is_rational
from lovelock.syntax.head_names import derivative_name

_KEPT_APART = ("delta", "epsilon", "pi", "lambda", "g")


class Program(SumWriter):
    """A script that declares its names, and then writes one term a line."""

    #: The name by which a head knows this system.
    format: ClassVar[str]
    comment: ClassVar[str]
    power: ClassVar[str]
    times: ClassVar[str]
    pi: ClassVar[str]
    exp: ClassVar[str]
    dimension: ClassVar[str] = "D"

    def __init__(self, outline: Outline) -> None:
        self.outline, taken = outline, set[str]()
        most = max([4, *(head.rank for head in outline.heads)])
        spare = [name for name in islice(fresh_names(), most) if name not in outline.indices]
        self.indices = _identifiers([*outline.indices, *spare], "i", taken)
        couplings = _identifiers((name for name in outline.couplings if name != "D"), "c", taken)
        self.couplings = couplings | {"D": self.dimension}
        self.fields = _identifiers((head.name for head in outline.fields), "t", taken)
        self.functions = _identifiers(sorted({h.name for h in outline.functions}), "f", taken)
        names = (self.indices, self.couplings, self.fields, self.functions)
        changed = [f"{new}={old}" for each in names for old, new in each.items() if new != old]
        legend = self.comment.format("lovelock names: " + " ".join(changed)) + "\n"
        self.opening = legend * bool(changed) + outline.comments(self.comment)
        self.opening += self.declarations(list(couplings.values()))
        self._notation = _Spelling(self)

    @abstractmethod
    def declarations(self, couplings: list[str]) -> str:
        """All that comes before the first term."""

    @abstractmethod
    def factor(self, factor: Factor) -> str:
        """One tensor."""

    def signed(self, indices: Iterable[str]) -> str:
        """Indices as arguments, with a minus on the lower ones."""
        return ", ".join("-" * is_lower(index) + self.indices[name_of(index)] for index in indices)

    def number(self, value: Coefficient) -> str:
        """A coefficient without its sign."""
        if is_rational(value):
            return str(value)
        from lovelock.scalars.printing import infix

        check_portable(value)
        return infix(value, self.couplings.__getitem__, self.power, self.pi, exp=self.exp)

    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        """A power of a scalar."""
        is_natural = type(exponent) is int and exponent > 0
        shown = str(exponent) if is_natural else f"({self.number(exponent)})"
        return (base if is_bare else f"({base})") + self.power + shown

    def applied(self, head: Head, arguments: list[str]) -> str:
        """A function of scalars."""
        if not isinstance(head, Unknown):
            return head.spellings[self.format].format(*arguments)
        return f"{self.function(head)}({', '.join(arguments)})"

    def function(self, head: Unknown) -> str:
        """An identifier for a function, or for one of its derivatives."""
        return derivative_name(self.functions[head.name], head)

    def term(self, term: Term) -> str:
        return self._notation.term(*pair_of(term))

    def line(self) -> Line | None:
        return Line(lambda factors: "".join(self._notation.factors(factors)), self.times)


class _Spelling(Notation):
    """The shape of a term, filled in by a program."""

    def __init__(self, program: Program) -> None:
        self._program, self.times = program, program.times

    def tensor(self, factor: Factor) -> str:
        return self._program.factor(factor)

    def number(self, value: Coefficient) -> str:
        return self._program.number(value)

    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        return self._program.raised(base, exponent, is_bare)

    def applied(self, head: Head, arguments: list[str]) -> str:
        return self._program.applied(head, arguments)


def _identifiers(names: Iterable[str], prefix: str, taken: set[str]) -> dict[str, str]:
    found = {}
    for name in names:
        tight = name.replace("_", "")
        is_plain = text.is_bare_index(name) and name[0].islower()
        marked = prefix + tight[0].upper() + tight[1:]
        is_plain &= tight not in _KEPT_APART or (prefix, tight) == ("i", "g")
        candidates = chain([tight] * is_plain, [marked], (f"{marked}{turn}" for turn in count(2)))
        found[name] = next(each for each in candidates if each not in taken)
        taken.add(found[name])
    return found


def lower_slots(head: Head) -> list[str]:
    """Indices to declare a tensor with."""
    return ["-" + name for name in islice(fresh_names(), head.rank)]
