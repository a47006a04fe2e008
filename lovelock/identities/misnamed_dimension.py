"""Notice a dimension that has another name than ``D``, and so passes for a coupling."""

from typing import Any

from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError, warn
from lovelock.scalars.coefficients import is_rational, symbol
from lovelock.scalars.symbols import symbol_name

_USUAL_NAMES = ("d", "n", "N", "m", "dim", "Dim", "dimension")


def misnamed_dimension(result: Polynomial, dim: int | None = None) -> str | None:
    """The complaint about a result that has met the dimension, if a coupling looks like it too.

    That is so if a whole number is taken from the coupling, as in d - 2, or if the result would
    vanish were it the dimension.
    """
    symbols = {symbol_name(each): each for each in result.free_symbols}
    if dim is None and "D" not in symbols:
        return None
    for name in _USUAL_NAMES:
        if name in symbols and (_is_shifted(symbols[name], result) or _vanishes(result, name, dim)):
            return (
                f"{name} is taken for a coupling, since the dimension is called D; if it is the "
                f'dimension, read the formula with dim_name="{name}", or --dim-name {name}'
            )
    return None


def warn_of_misnamed_dimension(given: Polynomial, result: Polynomial, dim: int | None) -> None:
    """Warn if the work from ``given`` to ``result`` brought in a dimension that it has misnamed."""
    names = set(map(symbol_name, given.free_symbols))
    if names and "D" not in names and (complaint := misnamed_dimension(result, dim)):
        warn(complaint)


def _is_shifted(candidate: Any, result: Polynomial) -> bool:
    import sympy

    values = {term.coefficient for term in result if not is_rational(term.coefficient)}
    sums = (each for value in values for each in value.atoms(sympy.Add))
    return any((each - candidate).is_Integer and each - candidate < 0 for each in sums)


def _vanishes(result: Polynomial, name: str, dim: int | None) -> bool:
    try:
        return not result.subs(name, symbol("D") if dim is None else dim)
    except LovelockError:
        return False
