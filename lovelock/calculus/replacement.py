"""Replace a tensor by a polynomial."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from lovelock import limits
from lovelock.algebra.contents import all_terms, other_heads, pair_of, pairs_of, written_factors
from lovelock.algebra.contraction import as_riemann_traces, in_slots, multiply
from lovelock.algebra.factors import index_names
from lovelock.algebra.fields import Field, RicciScalar
from lovelock.algebra.functions import Function, Unknown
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
from lovelock.algebra.potentials import by_potentials
from lovelock.algebra.upward import upward
from lovelock.calculus.concrete import with_function
from lovelock.calculus.constants import constants_of
from lovelock.calculus.rewriting import to_riemann
from lovelock.errors import LovelockError
from lovelock.hints import Formula
from lovelock.identities.normal_forms import simplify
from lovelock.names import fresh_names, parts, plain_name

#: A function whose arguments are all plain names.
_CALL = re.compile(r"\s*(\\?[^\W\d][\w{}]{0,40})\(((?:\s*\\?[^\W\d]\w{0,40}\s*,?){1,16}+)\)\s*")


def replace(polynomial: Formula, old: Formula, new: Formula) -> Polynomial:
    """Return a polynomial with one tensor or one unknown function replaced.

    The replacement reaches under derivatives and inside functions. The traces of a curvature tensor
    are replaced with it. Before that, Weyl's tensor is written by Riemann's, and a form F = dA by
    its potential. All derivatives of a function are replaced with it, whatever their arguments are.

    Parameters
    ----------
    polynomial : Polynomial or str
        The formula in which to replace.
    old : Polynomial, Field or str
        A tensor with distinct indices, or an unknown function of some variables.
    new : Polynomial, Field, number or str
        A tensor with the same free indices and symmetries, or a scalar in those variables.

    Returns
    -------
    Polynomial
        The formula after the replacement, multiplied out.

    Examples
    --------
    >>> from lovelock import Field, indices, nabla, replace
    >>> a, b = indices("a b")
    >>> phi, K = Field("phi"), Field("K", 2, "symmetric")
    >>> replace(nabla(a, K(-a, -b)) * K(a, -a), K(-a, -b), nabla(-a, nabla(-b, phi)))
    □∇_{b}phi □phi
    >>> replace("f''(R) + f(R^2)", "f(x)", "x + alpha x^2")
    2*alpha + R^2 + alpha R^4
    """
    given, pattern, value = _read(polynomial, old, new)
    sign, factors = pair_of(pattern[0]) if len(pattern) == 1 else (0, ())
    if sign != 1 or len(factors) != 1 or len(factors[0][1]) != len(pattern.free_indices):
        raise LovelockError(f"replace takes one tensor with distinct indices, not {pattern!r}")
    head, slots = HEADS[factors[0][0]], factors[0][1]
    if isinstance(head, Unknown):
        return with_function(given, head, value)
    if head.is_constant or head.arguments:
        raise LovelockError(
            f"{pattern!r} cannot be replaced; a field, the curvature or an unknown function can"
        )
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
    # What is made of the tensor changes with it.
    if head.degree and not head.is_traceless and "Weyl" in _tensor_names(given):
        given = to_riemann(given)
    forms = (each for each in other_heads(given) if each.potential == head.with_derivatives(0))
    given = by_potentials(given, [form.name for form in forms])
    return _replaced(given, head, slots, pairs_of(value))


def _read(polynomial: Any, old: Any, new: Any) -> list[Polynomial]:
    """Return the three arguments. The letters in f(x, y) are variables in the new function too."""
    given = checked_polynomial(polynomial)
    call = _CALL.fullmatch(old) if isinstance(old, str) else None
    if call is None or not _may_be_function(plain_name(call[1], "a function"), given):
        return [given, *_with_fields_of(given, [old, new])]
    names = [plain_name(each.strip(), "a variable") for each in call[2].split(",")]
    variables = [RicciScalar if name == "R" else Field(name) for name in names]
    pattern = Function(call[1])(*variables)
    fields = [each for each in variables if each is not RicciScalar]
    if isinstance(new, str):
        return [given, pattern, *upward.parse_together([new], [], [*fields, *given.fields])]
    value = checked_polynomial(new)
    if clash := sorted({field.name for field in fields} & set(constants_of(value))):
        raise LovelockError(f"{clash[0]} is a constant in {value!r}; make it a Field, or give text")
    return [given, pattern, value]


def _may_be_function(name: str, given: Polynomial) -> bool:
    """Whether a name with a bracket is no tensor with its indices, as SymPy would print one."""
    is_there = any(isinstance(head, Unknown) and head.name == name for head in other_heads(given))
    return is_there or (parts(name) is not None and name != "R" and name not in given.fields)


def _with_fields_of(given: Polynomial, formulas: list[Any]) -> list[Polynomial]:
    listed = [each if isinstance(each, str) else checked_polynomial(each) for each in formulas]
    return list(upward.parse_together(listed, [], given.fields))


def _tensor_names(polynomial: Polynomial) -> set[str]:
    terms = all_terms(polynomial)
    return {HEADS[head].name for term in terms for head, _ in written_factors(term)}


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
