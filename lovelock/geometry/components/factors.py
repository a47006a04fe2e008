"""The components of one factor of a product, with its derivatives and its own contractions."""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import permutations
from math import factorial
from typing import Any

from lovelock import limits
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Head
from lovelock.einsum_paths import Labels
from lovelock.errors import LovelockError
from lovelock.geometry.components.connection import Connection
from lovelock.geometry.components.field_values import Value, checked_tensor
from lovelock.geometry.components.tensors import Key, Sums, Tensor
from lovelock.graphs.permutations import sign
from lovelock.names import is_lower, name_of
from lovelock.scalars.functions.factored import Powers

#: How a tensor is made: its head, and then the steps that act on it, each a name and some slots.
Recipe = tuple[Any, ...]


def recipe_of(factor: Factor) -> tuple[Recipe, Labels]:
    """The steps to a factor, and the names of the indices that it does not sum over itself.

    Each sum is taken as early as it can be, which keeps the tensors on the way small.
    """
    head, indices = HEADS[factor[0]], factor[1]
    names, steps = list(map(name_of, indices[head.derivatives :])), list[Any]()
    for name in [name for slot, name in enumerate(names) if name in names[:slot]]:
        steps.append(("trace", *(slot for slot, each in enumerate(names) if each == name)))
        names = [each for each in names if each != name]
    for name in map(name_of, reversed(indices[: head.derivatives])):
        if name in names:
            steps.append(("divergence", names.index(name)))
            names.remove(name)
        else:
            steps.append(("gradient",))
            names.append(name)
    upper = [index for index in indices if not is_lower(index)]
    steps += [("raised", slot) for slot, name in enumerate(names) if name in upper]
    return (head.with_derivatives(0), *steps), tuple(names)


class FactorValues:
    """Keeps every tensor that it has made. ε comes without its factor √|g|."""

    def __init__(self, connection: Connection, fields: Mapping[str, Value]) -> None:
        self._connection, self._fields = connection, fields
        self.tensor: Callable[[Recipe], Tensor] = cache(self._made)
        #: The same as polynomials over one denominator, which multiply with no search for factors.
        self.numerators: Callable[[Recipe], tuple[dict[Key, Any], Powers]] = cache(
            lambda recipe: connection.field.over_one_denominator(self.tensor(recipe).components)
        )

    def _made(self, recipe: Recipe) -> Tensor:
        if len(recipe) == 1:
            return self._of_head(HEADS[recipe[0]])
        connection, inner, (step, *slots) = self._connection, self.tensor(recipe[:-1]), recipe[-1]
        if step == "raised":
            return connection.moved(inner, slots[0], connection.upper)
        if step == "trace":
            return connection.trace(inner, *slots)
        return connection.divergence(inner, *slots) if slots else connection.gradient(inner)

    def _of_head(self, head: Head) -> Tensor:
        connection = self._connection
        if head.is_field:
            return checked_tensor(connection, head, self._fields)
        if head.fixes_dimension:
            return self._permutation_symbol(head.rank)
        return getattr(connection, "lower" if head.name == "Metric" else head.name.lower())

    def _permutation_symbol(self, rank: int) -> Tensor:
        field, dim = self._connection.field, self._connection.dim
        if rank != dim:
            raise LovelockError(f"epsilon has {rank} indices, but the metric has {dim} dimensions")
        limits.at_most(factorial(dim), limits.SYMBOLIC_COMPONENTS, "the number of entries of ε")
        sums = Sums(field)
        for key in permutations(range(dim)):
            sums.add(key, field.number(sign(key)))
        return sums.tensor()
