"""A good order in which to contract the factors of a product, from opt_einsum."""

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import TypeVar

import opt_einsum

Labels = tuple[str, ...]
Path = list[tuple[int, ...]]
Operand = TypeVar("Operand")

_MOST_FOR_AN_EXACT_SEARCH = 11


def subscripts(operands: Sequence[Labels], output: Labels) -> str:
    """A contraction as ``einsum`` spells it."""
    letters: dict[str, str] = {}
    *inputs, result = (
        "".join(letters.setdefault(label, opt_einsum.get_symbol(len(letters))) for label in each)
        for each in (*operands, output)
    )
    return ",".join(inputs) + "->" + result


@lru_cache(maxsize=4096)
def contraction_path(operands: tuple[Labels, ...], output: Labels, dim: int) -> tuple[Path, int]:
    """Which operands to contract at each step, and the size of the largest array on the way."""
    shapes = [(dim,) * len(labels) for labels in operands]
    search = "dp" if len(operands) <= _MOST_FOR_AN_EXACT_SEARCH else "greedy"
    path, info = opt_einsum.contract_path(
        subscripts(operands, output), *shapes, shapes=True, optimize=search
    )
    return list(path), int(info.largest_intermediate)


def folded(
    operands: Sequence[Operand], path: Path, pair: Callable[[Operand, Operand], Operand]
) -> Operand:
    """Follow a path, contracting two operands at a time."""
    left = list(operands)
    for places in path:
        left.append(reduce(pair, [left.pop(place) for place in sorted(places, reverse=True)]))
    return left[0]
