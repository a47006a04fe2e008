"""A symbol is its name.

SymPy keeps ``Symbol("a")`` apart from ``Symbol("a", positive=True)`` and ``alpha`` from ``α``,
although each pair prints alike here. Where such symbols meet, they become the one that knows most.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from lovelock.errors import LovelockError
from lovelock.names import plain_name


def symbol_name(symbol: Any) -> str:
    """The name by which a symbol is known."""
    try:
        return plain_name(symbol.name, "a symbol")
    except LovelockError:
        return symbol.name  # a coordinate may be called anything


@lru_cache(maxsize=16384)
def symbols_in(value: Any) -> frozenset[Any]:
    """The symbols in a number or an expression."""
    return frozenset(getattr(value, "free_symbols", ()))


def is_finite(expression: Any) -> bool:
    """Return whether a SymPy expression holds no infinity and no nan."""
    import sympy

    return not expression.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo)


def namesakes(values: Iterable[Any]) -> dict[Any, Any]:
    """The replacements that leave one symbol of each name. A Dummy is always itself."""
    named: dict[str, list[Any]] = {}
    for symbol in frozenset().union(*map(symbols_in, values)):
        if symbol.is_Symbol and not symbol.is_Dummy and hasattr(symbol, "name"):
            named.setdefault(symbol_name(symbol), []).append(symbol)
    new = {}
    for name in sorted(name for name, symbols in named.items() if len(symbols) > 1):
        kept = max(named[name], key=lambda s: (len(s.assumptions0), s.name))
        for symbol in named[name]:
            if not symbol.assumptions0.items() <= kept.assumptions0.items():
                raise LovelockError(
                    f"two symbols are called {name}, with assumptions that differ; rename one"
                )
            if symbol != kept:
                new[symbol] = kept
    return new


def unified(*expressions: Any) -> list[Any]:
    """SymPy expressions in which no two symbols share a name."""
    new = namesakes(expressions)
    return [expression.xreplace(new) for expression in expressions]


@lru_cache(maxsize=16384)
def without_assumptions(expression: Any) -> Any:
    """An expression as it would be read back from a file."""
    import sympy

    symbols = (symbol for symbol in symbols_in(expression) if type(symbol) is sympy.Symbol)
    return expression.xreplace({s: sympy.Symbol(symbol_name(s)) for s in symbols})
