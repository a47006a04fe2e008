"""Replace a tensor by a polynomial."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from lovelock import limits
from lovelock.algebra.contents import other_heads, pair_of, pairs_of
from lovelock.algebra.contraction import as_riemann_traces, in_slots, multiply
from lovelock.algebra.factors import index_names
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Head, Terms
from lovelock.algebra.leibniz import differentiate
from lovelock.algebra.like_terms import check_same_indices
from lovelock.algebra.polynomial import (
    Polynomial,
    checked_polynomial,
    map_arguments,
    sum_of_products,
)
from lovelock.errors import LovelockError
from lovelock.identities.normal_forms import simplify
from lovelock.names import fresh_names


def replace(polynomial: Any, old: Any, new: Any) -> Polynomial:
    """Put ``new`` for one tensor, also under derivatives and inside functions.

    ``old`` is the tensor with distinct indices. ``new`` has the same free indices, and the same
    symmetries. The traces of a curvature tensor are replaced with it.

    >>> from lovelock import Field, indices, nabla
    >>> a, b = indices("a b")
    >>> phi, K = Field("phi"), Field("K", 2, "symmetric")
    >>> replace(nabla(a, K(-a, -b)) * K(a, -a), K(-a, -b), nabla(-a, nabla(-b, phi)))
    □∇_{b}phi □phi
    """
    given, pattern, value = map(checked_polynomial, (polynomial, old, new))
    sign, factors = pair_of(pattern[0]) if len(pattern) == 1 else (0, ())
    if sign != 1 or len(factors) != 1 or len(factors[0][1]) != len(pattern.free_indices):
        raise LovelockError(f"replace takes one tensor with distinct indices, not {pattern!r}")
    head, slots = HEADS[factors[0][0]], factors[0][1]
    if head.is_constant or head.arguments:
        raise LovelockError(f"{pattern!r} cannot be replaced; a field or a curvature tensor can")
    if value:
        check_same_indices(pattern.free_indices, value.free_indices, "the replacement")
    for sign, swapped in _symmetries(head, slots):
        if simplify(value - sign * value.reindex(swapped)):
            raise LovelockError(
                f"{value!r} lacks a symmetry of {pattern!r}, so the result would depend on how "
                "each term is written; symmetrize or antisymmetrize it"
            )
    for other in other_heads(given):
        if other.name == head.name and other.with_derivatives(0) != head.with_derivatives(0):
            raise LovelockError(f"{head.name} is declared in two ways")
    return _replaced(given, head, slots, pairs_of(value))


def _symmetries(head: Head, slots: tuple[str, ...]) -> Iterator[tuple[int, dict[str, str]]]:
    """Exchanges of indices that generate the slot symmetries, each with its sign."""
    for start, stop, is_symmetric in head.blocks:
        for one, other in zip(slots[start:stop], slots[start + 1 : stop], strict=False):
            yield 1 if is_symmetric else -1, {one: other, other: one}
    if head.width:
        own = slots[head.derivatives :]
        yield 1, dict(zip(own, own[head.width :] + own[: head.width], strict=True))
        if head.width == 2:
            yield -1, {own[0]: own[1], own[1]: own[0]}


def _replaced(given: Polynomial, head: Head, slots: tuple[str, ...], new: Terms) -> Polynomial:
    terms: Terms = []
    inner = partial(_replaced, head=head, slots=slots, new=new)
    for coefficient, factors in pairs_of(given):
        product: Terms = [(coefficient, ())]
        for factor in factors:
            if HEADS[factor[0]].arguments:
                image = pairs_of(map_arguments(sum_of_products([(1, (factor,))]), inner))
            else:
                image = _image(factor, head, slots, new)
            product = multiply(product, image)
        terms += product
        limits.at_most(len(terms), limits.PRODUCT_TERMS, "the size of the result")
    return sum_of_products(terms)


def _image(factor: Factor, head: Head, slots: tuple[str, ...], new: Terms) -> Terms:
    mine, indices = HEADS[factor[0]], factor[1]
    is_trace = head.trace is not None and mine.riemann_traces > head.riemann_traces
    if not (is_trace or mine.name == head.name) or mine.derivatives < head.derivatives:
        return [(1, (factor,))]
    if is_trace and not head.riemann_traces:
        ((_, indices),) = as_riemann_traces([factor])
    elif is_trace:
        name = next(fresh_names(index_names([factor])))
        indices = (*indices, name, "-" + name)
    outer = len(indices) - len(slots)
    terms = in_slots(new, dict(zip(slots, indices[outer:], strict=True)))
    return differentiate(indices[:outer], terms)
