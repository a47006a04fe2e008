"""Contract tensors that are held as dictionaries of their nonzero components."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from lovelock.einsum_paths import Labels, contraction_path, folded
from lovelock.geometry.wedge import Components

Operand = tuple[Components, Labels]
Times = Callable[[Any, Any], Any]


def contract(operands: Sequence[Operand], free: Labels, dim: int, times: Times) -> Components:
    """Sum over the labels that two operands share, and order the others as ``free``."""
    path, _ = contraction_path(tuple(labels for _, labels in operands), free, dim)
    components, labels = folded(operands, path, partial(_pair, times))
    order = [labels.index(label) for label in free]
    return {tuple(key[slot] for slot in order): value for key, value in components.items()}


def _pair(times: Times, one: Operand, other: Operand) -> Operand:
    shared = [label for label in one[1] if label in other[1]]
    (left, rows), (right, columns) = (_grouped(each, shared) for each in (one, other))
    result: Components = {}
    for common, entries in left.items():
        for key, value in entries:
            for more, factor in right.get(common, ()):
                result[key + more] = result.get(key + more, 0) + times(value, factor)
    return {key: value for key, value in result.items() if value}, rows + columns


def _grouped(operand: Operand, shared: list[str]) -> tuple[Components, Labels]:
    components, labels = operand
    inner = [labels.index(label) for label in shared]
    outer = [slot for slot in range(len(labels)) if slot not in inner]
    groups = defaultdict(list)
    for key, value in components.items():
        groups[tuple(key[s] for s in inner)].append((tuple(key[s] for s in outer), value))
    return groups, tuple(labels[slot] for slot in outer)
