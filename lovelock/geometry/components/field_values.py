"""The given components of a field, checked against what a formula declares of it."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

from lovelock.algebra.kinds.head import Head
from lovelock.errors import LovelockError
from lovelock.geometry.components.connection import Connection
from lovelock.geometry.components.tensors import NO_SYMMETRY, RIEMANN, SYMMETRIC, Key, Tensor
from lovelock.scalars.functions.factored import Element


class Value(NamedTuple):
    """The components of a field with all indices down, as SymPy's. Those left out are zero."""

    rank: int
    components: dict[Key, Any]


def checked_tensor(connection: Connection, head: Head, fields: Mapping[str, Value]) -> Tensor:
    """A normal form has used the declared symmetry, so a value without it would give nonsense."""
    name = head.name
    if name not in fields:
        raise LovelockError(
            f"the field {name} has no value; give it one with --given '{name}=...', in the table "
            "[fields] of a metric's file, or with Metric.with_fields"
        )
    if fields[name].rank != head.rank:
        raise LovelockError(
            f"{name} has {head.rank} indices in the formula, but its value has {fields[name].rank}"
        )
    components = elements_of(connection, fields[name])
    if not has_symmetry(connection, components, head.rank, head.symmetry):
        has = "the symmetries of the curvature" if head.symmetry == "riemann" else head.symmetry
        raise LovelockError(f"the formula declares {name} with {has!r}, which its value lacks")
    return Tensor(components, {1: SYMMETRIC, 2: RIEMANN}.get(head.width, NO_SYMMETRY))


def symmetry_of(connection: Connection, value: Value) -> str:
    """The symmetry of the slots that some components have."""
    components, rank = elements_of(connection, value), value.rank
    choices = ["antisymmetric", "symmetric", *["riemann"] * (rank == 4), "none"]
    return next(each for each in choices if has_symmetry(connection, components, rank, each))


def elements_of(connection: Connection, value: Value) -> dict[Key, Element]:
    """The nonzero components."""
    elements = {key: connection.field.element(each) for key, each in value.components.items()}
    return {key: each for key, each in elements.items() if each}


def has_symmetry(
    connection: Connection, components: Mapping[Key, Element], rank: int, symmetry: str
) -> bool:
    """Whether some components have one of the symmetries that a ``Field`` may have."""
    field, sums = connection.field, defaultdict[Any, list[Element]](list)
    sign, slots = field.number(1 if symmetry == "symmetric" else -1), range(rank - 1)
    for key, value in components.items():
        for slot in {"none": (), "riemann": (0, 2)}.get(symmetry, slots):
            sums[slot, key].append(-value)
            sums[slot, (*key[:slot], key[slot + 1], key[slot], *key[slot + 2 :])].append(
                sign * value
            )
        if symmetry == "riemann":
            for turn in range(1, 4):
                sums["cyclic", (key[0], *key[turn:], *key[1:turn])].append(value)
        elif symmetry == "closed" and list(key) == sorted(key):
            for a in set(range(connection.dim)).difference(key):
                slope = field.derivative(value, connection.coordinates[a])
                sums["d", frozenset([a, *key])].append(slope * sign ** sum(b < a for b in key))
    totals = map(field.total, sums.values())
    return all(not total or connection.vanishes(total) for total in totals)
