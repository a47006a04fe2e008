"""One comparison of an equation with some true ones, and what it can show."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum, auto
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import sympy

from lovelock.checking.summands import Summand
from lovelock.errors import LovelockError
from lovelock.scalars.symbols import is_finite


class Outcome(Enum):
    """What a comparison has shown."""

    CONFIRMED = auto()
    SUSPECT = auto()
    #: The equation would follow under something that the document does not say.
    REMARK = auto()


class Finding(NamedTuple):
    """An outcome, in words too."""

    outcome: Outcome
    detail: str

    @property
    def in_row(self) -> str:
        """The detail as a row has it, where other words may stand before."""
        return f"suspect: {self.detail}" if self.outcome is Outcome.SUSPECT else self.detail


class Doubt(IntEnum):
    """Which small differences from the truths are more likely a mistake than a choice."""

    NONE = auto()
    #: Wrong coefficients that at least one further coefficient shows up.
    COEFFICIENTS = auto()
    #: Also a wrong number in an equation of two terms, and a term that stands for another.
    TERMS = auto()
    #: Also a missing term, where many others cancel.
    IDENTITY = auto()
    #: Also one term too many, and any missing one that no special case of the constants explains.
    COMPONENTS = auto()
    #: Also a missing term with a constant of its own, such as Λ.
    ALL = auto()


class Language(Protocol):
    """Tells the roles of the variables in an equation."""

    def is_structure(self, variable: Any) -> bool: ...

    def is_constant(self, variable: Any) -> bool: ...


@dataclass(frozen=True)
class Trial:
    """An equation, and the truths that it is compared with."""

    value: Any
    #: Gives the value with a mark on each written term, and those terms.
    marked: Callable[[], tuple[Any, Sequence[Summand]]]
    truths: Sequence[Any]
    #: What is said if the equation follows, and under which conditions.
    words: str
    doubt: Doubt = Doubt.NONE
    conditions: tuple[str, ...] = ()
    #: The values that the trial gives to some constants.
    values: Mapping[Any, Any] = field(default_factory=dict)
    #: Whether the conditions are not the document's, so that they can confirm nothing.
    is_guess: bool = False
    #: Whether the equation is the first to be compared with these truths, right after their action.
    is_first: bool = False
    #: Gives further trials, which are worth their work only if this one comes near.
    variants: Callable[[Trial], Iterable[Trial]] | None = None
    #: Is called if the equation follows.
    on_success: Callable[[], object] = int

    def given(self, values: Mapping[Any, Any], *conditions: str) -> Trial:
        """Return the trial with values for some more constants."""
        earlier = {symbol: value.xreplace(values) for symbol, value in self.values.items()}
        return replace(
            self, values={**values, **earlier}, conditions=(*self.conditions, *conditions)
        )

    def without_doubt(self) -> Trial:
        """Return the trial as one that can confirm an equation, but not make it suspect."""
        return replace(self, doubt=Doubt.NONE)

    def put_in(self, expr: Any) -> Any:
        """Return an expression with the trial's values."""
        return _substituted(expr, tuple(self.values.items())) if self.values else expr

    def symbols(self) -> tuple[set[Any], set[Any]]:
        """Return the symbols of the equation and those of the truths, with the values put in."""
        theirs = (symbols_of(self.put_in(each)) for each in self.truths)
        return set(symbols_of(self.put_in(self.value))), set().union(*theirs)

    def described(self) -> str:
        """Return the words with their conditions."""
        return ", ".join([self.words, *dict.fromkeys(self.conditions)])


@lru_cache(maxsize=2048)
def _substituted(expr: Any, values: tuple[tuple[Any, Any], ...]) -> Any:
    result = expr.xreplace(dict(values))
    if not is_finite(result):
        raise LovelockError("division by zero")
    return result


@lru_cache(maxsize=2048)
def symbols_of(expr: Any) -> frozenset[Any]:
    """π counts as a constant, since it comes and goes with the units."""
    return frozenset(expr.free_symbols | expr.atoms(sympy.NumberSymbol))
