"""The shape of a term, which all notations share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import TYPE_CHECKING, Any

from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Head
from lovelock.names import LATIN, flipped, fresh_names, is_lower, name_of
from lovelock.scalars.coefficients import Coefficient, is_rational

if TYPE_CHECKING:
    from lovelock.algebra.polynomial import Polynomial


def split_sign(coefficient: Coefficient) -> tuple[str, Coefficient]:
    """The sign to write in front of a term, and what follows it."""
    leading = coefficient if is_rational(coefficient) else coefficient.as_coeff_Mul()[0]
    return ("-", -coefficient) if leading < 0 else ("+", coefficient)


def leading(terms: str) -> str:
    """Signed terms at the start of a formula, where a plus is dropped and a minus is tight."""
    return terms[2:] if terms.startswith("+") else "-" + terms[2:]


def is_delta(factor: Factor) -> bool:
    """Whether a factor is the metric with one index up and one down."""
    return factor[0] == "Metric" and is_lower(factor[1][0]) != is_lower(factor[1][1])


def operators(factor: Factor) -> Iterator[str | None]:
    """The index of each derivative on a factor, with ``None`` for two that make a □."""
    left = list(factor[1][: HEADS[factor[0]].derivatives])
    while left:
        index = left.pop(0)
        is_box = left[:1] == [flipped(index)]
        del left[:is_box]
        yield None if is_box else index


def lone_scalar(polynomial: Polynomial) -> Head | None:
    """The head of a polynomial that is just R or a scalar field."""
    if len(polynomial) != 1:
        return None
    coefficient, factors = polynomial[0]._term()
    is_lone = coefficient == 1 and len(factors) == 1 and not factors[0][1]
    return HEADS[factors[0][0]] if is_lone and not HEADS[factors[0][0]].arguments else None


def argument_names(head: Head) -> list[str | None]:
    """What a paper calls each argument of a function: R, a field, or X beside its field."""
    names = [lone.letter if (lone := lone_scalar(each)) else None for each in head.arguments]
    fields = [name for name in names if name not in ("R", None)]
    for place, argument in enumerate(head.arguments):
        if len(fields) == 1 and len(argument) == 1 and argument[0].coefficient == Fraction(-1, 2):
            gradients = [HEADS[each] for each, _ in argument[0]._written()]
            if [(each.name, each.derivatives) for each in gradients] == [(fields[0], 1)] * 2:
                names[place] = "X"
    return names


class Notation(ABC):
    """Spells terms. The dummies inside functions get ``letters`` that the term does not use."""

    times = " "
    letters: Collection[str] = LATIN
    #: Whether □φ □φ can be written as a power, since its dummies do not show.
    hides_boxes = False

    @abstractmethod
    def tensor(self, factor: Factor) -> str:
        """One tensor, with its derivatives."""

    @abstractmethod
    def number(self, value: Coefficient) -> str:
        """A coefficient without its sign, as a factor."""

    @abstractmethod
    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        """A power. A base that ``is_bare`` is one name."""

    @abstractmethod
    def applied(self, head: Any, arguments: list[str]) -> str:
        """An unknown or an elementary function."""

    def factors(self, factors: Sequence[Factor], taken: set[str] | None = None) -> list[str]:
        """Each factor, with equal scalars as a power of one."""
        pieces: list[str] = []
        scalars: list[Factor] = []
        for factor in (*factors, None):
            if factor is not None and (
                not factor[1] or (type(factor[0]) is not str and self._is_boxed(factor))
            ):
                scalars.append(factor)
                continue
            for head, run in groupby(scalars, key=lambda each: each[0]) if scalars else ():
                first, *equal = run
                if HEADS[head].arguments:
                    if taken is None:
                        taken = {name_of(index) for _, indices in factors for index in indices}
                    arguments = [self._sum(each, taken) for each in HEADS[head].arguments]
                    pieces.append(self.function_power(HEADS[head], arguments, 1 + len(equal)))
                elif equal:
                    pieces.append(self.raised(self.tensor(first), 1 + len(equal), not first[1]))
                else:
                    pieces.append(self.tensor(first))
            scalars.clear()
            if factor is not None:
                pieces.append(self.tensor(factor))
        return pieces

    def _is_boxed(self, factor: Factor) -> bool:
        return self.hides_boxes and not HEADS[factor[0]].rank and not any(operators(factor))

    def function_power(self, head: Any, arguments: list[str], exponent: int) -> str:
        """A natural power of a function, whose arguments are written already."""
        written = head.written_in(self, arguments)
        return written if exponent == 1 else self.raised(written, exponent, not head.spellings)

    def _sum(self, polynomial: Polynomial, taken: set[str]) -> str:
        terms, before = [], set(taken)
        for coefficient, factors in polynomial._pairs():
            old = dict.fromkeys(name_of(index) for _, indices in factors for index in indices)
            new = dict(zip(old, fresh_names(before, self.letters), strict=False))
            renamed = [
                (head, tuple("-" * is_lower(index) + new[name_of(index)] for index in indices))
                for head, indices in factors
            ]
            mine = before.union(new.values())
            terms.append(self.term(coefficient, renamed, mine))
            taken |= mine
        return leading(" ".join(terms)) if terms else self.number(0)

    def term(
        self, coefficient: Coefficient, factors: Sequence[Factor], taken: set[str] | None = None
    ) -> str:
        """A term with its sign in front: ``- 4 R^{a}_{b} R^{b}_{a}``."""
        sign, size = split_sign(coefficient)
        pieces = self.factors(factors, taken)
        if size != 1 or not pieces:
            pieces.insert(0, self.number(size))
        return f"{sign} {self.times.join(pieces)}"
