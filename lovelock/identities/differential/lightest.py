"""Among some total derivatives, find the one that takes the heaviest terms out of a sum."""

from collections import Counter
from collections.abc import Iterator

from sympy.polys.matrices import DomainMatrix

from lovelock.algebra.combination import Combination
from lovelock.algebra.composite import Composite
from lovelock.algebra.derivations import gradient
from lovelock.algebra.functions import Power, Unknown
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factors
from lovelock.algebra.presentation import printed_factors, printed_key
from lovelock.identities.differential.preference import preference
from lovelock.identities.differential.reduction import (
    Reduction,
    has_indices_inside,
    inner_factors,
    weight_of,
)
from lovelock.identities.differential.spaces import CURRENT_INDEX
from lovelock.identities.equations.system import is_marked
from lovelock.kernel.codes import Key
from lovelock.kernel.products import heads_of
from lovelock.names import flipped
from lovelock.scalars.coefficients import Coefficient, normal, sympy_value
from lovelock.scalars.weights import weights_of

#: A vector, and its divergence in normal form.
Divergence = tuple[Factors, dict[Key, Coefficient]]


def divergence(vector: Combination) -> Combination:
    """Return the divergence of a sum with the free index ``CURRENT_INDEX``."""
    return gradient(vector, flipped(CURRENT_INDEX))


def fields_of(tensors: Key) -> Counter[str]:
    """Return how often each tensor but the curvature occurs in a product."""
    heads = (HEADS[head] for head in heads_of(tensors))
    return Counter(head.with_derivatives(0) for head in heads if not head.degree)


def primitives(scalars: Key, tensors: Key) -> Iterator[Factors]:
    """Yield products of scalars whose derivative may hold these scalars."""
    _, factors = printed_factors(scalars)
    yield factors
    # Beside a function of φ, a further φ would only lead to further derivatives of that function.
    inner = {head for head, _ in inner_factors(heads_of(scalars))}
    for field in sorted(fields_of(tensors)):
        if not HEADS[field].rank and field not in inner:
            yield (*factors, (field, ()))
    for place, (head, _) in enumerate(factors):
        lower: list[Composite] = []
        if isinstance(head, Unknown):
            orders = (head.by[:n] + head.by[n + 1 :] for n in range(len(head.by)))
            lower = [Unknown.of(head.name, by, head.arguments) for by in orders]
        elif isinstance(head, Power) and head.exponent != -1:
            lower = [Power.of(head.arguments[0], normal(head.exponent + 1))]
        yield from ((*factors[:place], (each, ()), *factors[place + 1 :]) for each in lower)


def heaviest_vector(
    values: dict[Key, Coefficient], rows: list[Divergence], reduction: Reduction
) -> Combination:
    """Return the combination of vectors whose divergence holds the heaviest terms of a sum."""

    def dislike(key: Key) -> tuple[object, ...]:
        scalars, tensors = reduction.split(key)
        return (
            has_indices_inside(*heads_of(key)),
            weight_of(tensors),
            -len(heads_of(tensors)),
            preference(tensors),
            printed_key(scalars),
        )

    products = {key for _, row in rows for key in row if not is_marked(key)}
    result = Combination()
    if products.isdisjoint(values):
        return result
    keys = sorted(products, key=dislike, reverse=True)
    columns = {key: column for column, key in enumerate(keys)}
    entries = {
        number: {columns[key]: sympy_value(row[key]) for key in row if key in columns}
        | {len(keys) + number: sympy_value(1)}
        for number, (_, row) in enumerate(rows)
    }
    matrix = DomainMatrix.from_dict_sympy(len(rows), len(keys) + len(rows), entries)
    reduced, pivots = matrix.to_field().rref()
    solved = reduced.to_dod()
    for number, pivot in enumerate(pivots):
        if pivot < len(keys) and keys[pivot] in values:
            for column, entry in solved[number].items():
                if column >= len(keys):
                    scale = normal(values[keys[pivot]] * reduced.domain.to_sympy(entry))
                    result.add_factors(rows[column - len(keys)][0], weights_of(scale))
    return result
