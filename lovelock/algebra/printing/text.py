"""Terms as plain text, and the parts of a term that other notations spell alike."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from lovelock.algebra.heads import HEADS, Factor
from lovelock.names import is_lower, name_of, parts
from lovelock.scalars.coefficients import Coefficient, is_rational


def split_sign(coefficient: Coefficient) -> tuple[str, Coefficient]:
    """The sign to write in front of a term, and what follows it."""
    leading = coefficient if is_rational(coefficient) else coefficient.as_coeff_Mul()[0]
    return ("-", -coefficient) if leading < 0 else ("+", coefficient)


def leading(terms: str) -> str:
    """Signed terms at the start of a formula, where a plus is dropped and a minus is tight."""
    return terms[2:] if terms.startswith("+") else "-" + terms[2:]


def spelled(factors: Sequence[Factor], spell: Callable[[Factor], str], power: str) -> Iterator[str]:
    """Each factor as ``spell`` writes it, with repeated scalars as a ``power`` of one."""
    scalars = 0
    for factor in (*factors, None):
        if factor is not None and not factor[1]:
            scalars += 1
            continue
        if scalars:
            scalar = spell(("Scalar", ()))
            yield scalar if scalars == 1 else power.format(scalar, scalars)
            scalars = 0
        if factor is not None:
            yield spell(factor)


def is_delta(factor: Factor) -> bool:
    """Whether a factor is the metric with one index up and one down."""
    return factor[0] == "Metric" and is_lower(factor[1][0]) != is_lower(factor[1][1])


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


@lru_cache(maxsize=65536)
def _factor(factor: Factor) -> str:
    head, indices = factor
    runs = scripts(indices, tight if all(len(name_of(i)) == 1 for i in indices) else _spaced)
    width = HEADS[head].width
    # Indices are stacked only in the form that needs no staggering: half up, then half down.
    stacked = [is_lower(index) for index in indices] == [False] * width + [True] * width
    letter = "delta" if is_delta(factor) else HEADS[head].letter
    return letter + ("" if stacked else "{}").join(runs)


def product(factors: Sequence[Factor]) -> str:
    """The factors, or nothing if there are none."""
    return " ".join(spelled(factors, _factor, "{}^{}"))


def term(coefficient: Coefficient, factors: Sequence[Factor]) -> str:
    """A term with its sign in front: ``- 4 R^{a}_{b} R^{b}_{a}``."""
    sign, size = split_sign(coefficient)
    if size == 1 and factors:
        return f"{sign} {product(factors)}"
    if is_rational(size):
        number = str(size)
    else:
        from lovelock.scalars.printing import infix

        number = infix(size, lambda name: name if is_bare_coupling(name) else f'"{name}"', "^")
    return f"{sign} {number} {product(factors)}".rstrip()
