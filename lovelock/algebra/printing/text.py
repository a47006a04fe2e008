"""Terms as plain text, and the parts of a term that other notations spell alike."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import groupby
from string import ascii_uppercase
from typing import Any

from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor
from lovelock.algebra.printing.notation import Notation, argument_names, is_delta, operators
from lovelock.names import is_lower, name_of, parts
from lovelock.scalars.coefficients import Coefficient, is_rational


def scripts(indices: Sequence[str], join: Callable[[list[str]], str]) -> list[str]:
    """Each run of indices in one position, as a superscript or a subscript."""
    return [
        ("_{" if lower else "^{") + join([name_of(index) for index in run]) + "}"
        for lower, run in groupby(indices, key=is_lower)
    ]


def is_bare_index(name: str) -> bool:
    """Whether a reader knows this for one index without quotes."""
    found = parts(name)
    return found is not None and (not found.subscript or found.subscript.isdigit())


def is_bare_coupling(name: str) -> bool:
    """Whether a reader knows this for one coupling, and not for a tensor or a product."""
    found = parts(name)
    if found is None or not is_bare_index(name) or name in ("C", "W", "delta"):
        return False
    number = found.subscript or found.digits
    is_component = found.letter in ("g", "C", "W", "delta") and len(number) > 1
    return found.letter not in ("R", "pi") and not is_component


def tight(names: list[str]) -> str:
    """Single letters side by side, unless they happen to spell a Greek one, as m and u do."""
    return (" " if parts("".join(names)) else "").join(names)


def _spaced(names: list[str]) -> str:
    return " ".join(name if is_bare_index(name) else f'"{name}"' for name in names)


def is_bare_field(name: str) -> bool:
    """Whether scripts can follow this name as it is."""
    found = parts(name)
    return found is not None and not (found.digits or found.subscript)


def function_marks(head: Any, spell: Callable[[str], str]) -> tuple[str, str]:
    """The name of an unknown function, and the scripts that show its derivatives.

    A derivative is a prime, the name of an argument as in G_{4,X}, or an order as in f^{(1,0)}.
    """
    names, found = argument_names(head), parts(head.name)
    if len(names) == 1 and len(head.by) <= 3:
        return head.name, "'" * len(head.by)
    if not head.by:
        return head.name, ""
    is_named = len(set(names)) == len(names) and all(n and is_bare_field(n) for n in names)
    if is_named and len(names) > 1 and found and is_bare_index(head.name) and not found.digits:
        by = " ".join(spell(str(names[place])) for place in head.by)
        base = head.name.partition("_")[0]
        return base, f"_{{{found.subscript},{by}}}" if found.subscript else f"_{{{by}}}"
    return head.name, f"^{{({','.join(map(str, head.orders))})}}"


def _quoted(name: str, is_bare: bool) -> str:
    return name if is_bare else f'"{name}"'


@lru_cache(maxsize=65536)
def _factor(factor: Factor) -> str:
    head = HEADS[factor[0]]
    indices, width = factor[1][head.derivatives :], head.width
    runs = scripts(indices, tight if all(len(name_of(i)) == 1 for i in indices) else _spaced)
    # Indices are stacked only in the form that needs no staggering: half up, then half down.
    stacked = [is_lower(index) for index in indices] == [False] * width + [True] * width
    letter = "delta" if is_delta(factor) else head.letter
    if head.is_field:
        letter = _quoted(letter, is_bare_field(letter) or (not indices and is_bare_index(letter)))
    front = (
        "□" if each is None else "∇" + scripts([each], _spaced)[0] for each in operators(factor)
    )
    return "".join(front) + letter + ("" if stacked else "{}").join(runs)


class _Text(Notation):
    hides_boxes = True
    tensor = staticmethod(_factor)

    def number(self, value: Coefficient, bare: bool = False) -> str:
        if is_rational(value):
            return str(value)
        from lovelock.scalars.printing import infix

        return infix(value, lambda name: _quoted(name, is_bare_coupling(name)), "^", bare=bare)

    def raised(self, base: str, exponent: Coefficient, is_bare: bool) -> str:
        is_natural = type(exponent) is int and exponent > 0
        shown = str(exponent) if is_natural else f"({self.number(exponent, bare=True)})"
        return f"{base}^{shown}" if is_bare else f"({base})^{shown}"

    def applied(self, head: Any, arguments: list[str]) -> str:
        if head.spellings:
            return head.spellings["text"].format(*arguments)
        name, marks = function_marks(head, str)
        shown = [
            "X" if n == "X" else a for n, a in zip(argument_names(head), arguments, strict=True)
        ]
        # Without its quotes, V(1 + R) would be a product.
        is_lone = is_bare_index(shown[0]) and shown[0] not in ("D", "R" * (not name.isalpha()))
        is_plain = (
            name in ("f", "F")
            or len(shown) > 1
            or is_lone
            or (bool(marks) and name in (*ascii_uppercase, *"gh"))
        )
        return f"{_quoted(name, is_plain and is_bare_index(name))}{marks}({', '.join(shown)})"


_TEXT = _Text()
term = _TEXT.term


def product(factors: Sequence[Factor]) -> str:
    """The factors, or nothing if there are none."""
    return " ".join(_TEXT.factors(factors))
