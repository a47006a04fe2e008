"""The arguments of ``Polynomial.subs``, as one change of a coefficient."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from lovelock import limits
from lovelock.algebra.operand import Operand
from lovelock.errors import LovelockError
from lovelock.names import coupling_name
from lovelock.scalars import coefficients
from lovelock.scalars.coefficients import Coefficient, exact, is_rational, is_scalar, sympy_value
from lovelock.scalars.symbols import unified

Pair = tuple[Any, Coefficient]  # a name or an expression, and its value


def checked_pairs(values: Any, value: Any, read: Callable[[str], Any]) -> list[Pair]:
    """The pairs in any of SymPy's forms of the call. ``read`` gives the polynomial of a text."""
    if value is not None:
        values = [(values, value)]
    elif isinstance(values, Mapping):
        values = values.items()
    pairs: list[Any] = list(values) if isinstance(values, Iterable) else [None]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise LovelockError("subs takes a symbol and a value, or a dictionary such as {'D': 4}")
    return [
        (_checked_old(old), read(new)._constant("a value") if isinstance(new, str) else exact(new))
        for old, new in pairs
    ]


def _checked_old(old: Any) -> Any:
    if isinstance(old, str) or getattr(old, "is_Symbol", False):
        return coupling_name(getattr(old, "name", str(old)))
    if not is_scalar(old) or is_rational(exact(old)):
        advice = "; replace does so for tensors" * (
            isinstance(old, Operand) or hasattr(old, "subs")
        )
        raise LovelockError(
            f"subs puts in values for couplings, not for {limits.brief(old)}{advice}"
        )
    return old


def substituted(value: Coefficient, pairs: list[Pair]) -> Coefficient:
    """A coefficient after all the pairs at once."""
    others = [sympy_value(x) for pair in pairs if not isinstance(pair[0], str) for x in pair]
    if others and not is_rational(value):
        value, *sides = unified(value, *others)
        value = exact(value.subs(list(zip(sides[::2], sides[1::2], strict=True))))
    return coefficients.substituted(value, {old: new for old, new in pairs if isinstance(old, str)})
