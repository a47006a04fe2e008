"""Names for derivatives, in the systems that have no operator for them."""

import re

from lovelock.algebra.functions import Unknown
from lovelock.algebra.heads import LORENTZIAN
from lovelock.algebra.kinds.head import Head

_DIFFERENTIATED_TENSOR = re.compile(r"nabla([1-9][0-9]?)_(\w+)")
_DIFFERENTIATED_FUNCTION = re.compile(r"(\w+)D([0-9]{1,2}(?:x[0-9]{1,2})*)")
#: SymPy's names for the Levi-Civita tensor, each with its signature.
EPSILONS = {"Epsilon": LORENTZIAN, "EuclideanEpsilon": 1}


def derivative_name(name: str, head: Unknown) -> str:
    """``fD1`` for f', and ``GD0x2`` for the second derivative of G by its second argument."""
    return f"{name}D{'x'.join(map(str, head.orders))}" if head.by else name


def split_function(word: str) -> tuple[str, tuple[int, ...]]:
    """The reverse of :func:`derivative_name`: a name, and the places to differentiate by."""
    match = _DIFFERENTIATED_FUNCTION.fullmatch(word)
    return (match[1], places_of(match[2].split("x"))) if match else (word, ())


def places_of(orders: list[str]) -> tuple[int, ...]:
    """The place of each argument, as often as its order says."""
    return tuple(place for place, order in enumerate(orders) for _ in range(int(order)))


def sympy_name(head: Head) -> str:
    """``nabla2_Ricci`` for the second derivative of the Ricci tensor."""
    name = next((name for name, sign in EPSILONS.items() if sign == head.signature), head.name)
    return f"nabla{head.derivatives}_{name}" if head.derivatives else name


def split_tensor(word: str) -> tuple[str, int]:
    """The reverse of :func:`sympy_name`: a name, and the number of derivatives."""
    match = _DIFFERENTIATED_TENSOR.fullmatch(word)
    return (match[2], int(match[1])) if match else (word, 0)


def symmetry_sizes(head: Head) -> list[int]:
    """The blocks as SymPy's ``direct_product`` takes them, all but a pair of pairs."""
    sizes = [
        (b - a) * (1 if is_symmetric or b - a == 1 else -1) for a, b, is_symmetric in head.blocks
    ]
    return sizes + [2] * (head.width == 1)
