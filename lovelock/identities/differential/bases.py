"""The independent monomials of one weight."""

from collections.abc import Iterator, Sequence
from itertools import product

from lovelock.algebra.canonical import canonical
from lovelock.algebra.heads import HEADS, are_plain
from lovelock.algebra.kinds.head import Factors
from lovelock.algebra.presentation import simplicity_key
from lovelock.identities import bases
from lovelock.identities.differential.multigraphs import (
    distributions,
    spanning_products,
    without_loops,
)
from lovelock.identities.differential.reduction import Reduction
from lovelock.identities.differential.spaces import Rules, Space
from lovelock.kernel.codes import Key
from lovelock.kernel.products import heads_of


def monomials(
    weight: int, free: tuple[str, ...], fields: Sequence[str], reduction: Reduction, dim: int | None
) -> list[Key]:
    """Those in which ``reduction`` writes its results.

    Each of ``fields`` that has indices is a factor once. A scalar one is a factor any number of
    times, and always differentiated.
    """
    _, scalar = canonical((("Scalar", ()),))
    return [
        tuple(sorted(key + scalar * power))
        for power in (range(weight // 2 + 1) if reduction.on.has_constant_scalar else [0])
        for tensors, derivatives in _contents(weight - 2 * power, fields)
        for key in independent_products(tensors, derivatives, free, reduction, dim)
    ]


def _contents(weight: int, fields: Sequence[str]) -> Iterator[tuple[list[str], int]]:
    """The undifferentiated tensors of each kind of term, and the derivatives that are left."""
    scalars = sorted({head for head in fields if not HEADS[head].rank})
    tensors = [head for head in fields if HEADS[head].rank]
    for degree in range(weight // 2 + 1):
        derivatives = weight - 2 * degree
        for numbers in product(range(derivatives + 1), repeat=len(scalars)):
            if sum(numbers) <= derivatives:
                copies = [
                    head
                    for head, number in zip(scalars, numbers, strict=True)
                    for _ in range(number)
                ]
                yield sorted(["Riemann"] * degree + tensors + copies), derivatives


def independent_products(
    tensors: list[str],
    derivatives: int,
    free: tuple[str, ...],
    reduction: Reduction,
    dim: int | None = None,
) -> list[Key]:
    """Those of exactly these tensors, with so many derivatives on them."""
    rules = reduction.rules_for(tensors, reduction.by_parts and derivatives > 0)
    if not derivatives and not reduction.on.constrains_curvature and set(tensors) <= {"Riemann"}:
        return bases.independent_monomials(len(tensors), free, dim)
    loopless = without_loops(tensors, reduction)
    found = {
        spans
        for heads in distributions(tensors, derivatives)
        for factors in spanning_products(heads, free, loopless)
        if (spans := _spans(factors, reduction, rules)) is not None
    }
    products = {
        tuple(sorted(sum(choice, ())))
        for spans in found
        for choice in product(*(each.basis if isinstance(each, Space) else each for each in spans))
    }
    keys = sorted(products, key=simplicity_key)
    if dim is None:
        return keys
    from lovelock.identities.differential.antisymmetry import Sector, identities_of

    sectors = [Sector.of(key, rules, dim, reduction.on) for key in keys]
    return [key for key, each in zip(keys, sectors, strict=True) if key not in identities_of(each)]


def _spans(
    factors: Factors, reduction: Reduction, rules: Rules
) -> tuple[Space | frozenset[Key], ...] | None:
    """For each unit of a product, its space or the basis products that it holds, unless it is 0."""
    sign, key = canonical(factors)
    if not sign:
        return None
    spans: list[Space | frozenset[Key]] = []
    for unit in reduction.units(key, rules):
        heads = heads_of(unit)
        # By parts, a space also holds the terms in which a scalar field has lost its derivatives.
        has_scalar_field = any(HEADS[head].is_field and not HEADS[head].rank for head in heads)
        if has_scalar_field if rules.is_whole else are_plain(heads):
            spans.append(frozenset(reduction.leading(unit, rules)))
        elif (place := reduction.locate(unit, rules)) is not None:
            spans.append(place[1])
        else:
            return None
    return tuple(spans)
