"""Typed tensors that stand for sums: Einstein's, duals, defined ones, and any under a derivative.

Such a tensor keeps its place in a product until the index brackets have been expanded.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import islice

from lovelock.algebra.contents import pairs_of
from lovelock.algebra.contraction import in_slots, multiply
from lovelock.algebra.factors import pair_dummies
from lovelock.algebra.heads import epsilon_head
from lovelock.algebra.kinds.head import Head, Terms
from lovelock.algebra.leibniz import differentiate
from lovelock.algebra.polynomial import sum_of_products
from lovelock.calculus.tensors import Einstein, dual_terms
from lovelock.errors import LovelockError
from lovelock.names import fresh_names, name_of
from lovelock.reading.slots import Marks, Order
from lovelock.syntax.nodes import Tensor

Indices = tuple[str, ...]


class WrittenOut(Head):
    """A head that gives its terms once it has its indices."""

    name = letter = ""
    terms: Callable[[Indices], Terms]
    #: So many of the last slots are the free indices of a bracket, in no meaningful order.
    hidden = 0

    @classmethod
    def of(cls, terms: Callable[[Indices], Terms], hidden: int = 0) -> WrittenOut:
        """Return the head with these terms."""
        head = cls("written out")
        head.terms = terms
        head.hidden = hidden
        return head


EINSTEIN = WrittenOut.of(lambda indices: pairs_of(Einstein(*indices)))


def terms_of(head: str, indices: Indices) -> Terms:
    """Return the terms of any typed tensor."""
    if isinstance(head, WrittenOut):
        return head.terms(indices)
    return [(1, pair_dummies([(head, indices)]))]


def with_semicolons(head: str, order: Order) -> str:
    """Return the head of a tensor together with the derivatives after its semicolon."""
    if not order.derivatives:
        return head
    own = len(order.indices) - order.derivatives
    return WrittenOut.of(lambda i: differentiate(i[own:][::-1], terms_of(head, i[:own])))


def dual_head(head: str, rank: int, signature: int, left: bool, right: bool) -> str:
    """Return the head of a dual with so many indices, or refuse if there is no such dual."""
    if isinstance(head, WrittenOut):
        return _dual_of_sum(head, rank, signature)
    dual_terms(head, list(islice(fresh_names(), rank)), signature, left, right)
    return WrittenOut.of(lambda indices: dual_terms(head, indices, signature, left, right))


def _dual_of_sum(head: str, rank: int, signature: int) -> str:
    """Return the head of the dual of a 2-form that a definition gives."""
    if rank != 2 or sum_of_products([*terms_of(head, ("a", "b")), *terms_of(head, ("b", "a"))]):
        raise LovelockError("only the curvature, a declared form or a defined 2-form has a dual")
    epsilon: Terms = [(Fraction(1, 2), ((epsilon_head(4, signature), ("a", "b", "c", "d")),))]
    return sum_head(multiply(epsilon, terms_of(head, ("-c", "-d"))), ("a", "b"))


def sum_head(terms: Terms, slots: Indices, hidden: int = 0) -> str:
    """Return the head of a sum whose free indices are its slots."""
    return WrittenOut.of(lambda new: in_slots(terms, dict(zip(slots, new, strict=True))), hidden)


def under(outer: Order, boxes: int, inner: Tensor) -> Tensor:
    """Return a tensor under the derivatives with the indices of ``outer``, or under some □s."""
    size = len(outer.indices)

    def terms(indices: Indices) -> Terms:
        names = islice(fresh_names(set(map(name_of, indices))), boxes)
        pairs = [index for name in names for index in ("-" + name, name)]
        return differentiate([*indices[:size], *pairs], terms_of(inner.head, indices[size:]))

    marks = (*_marks(outer), *_marks(inner)) if outer.marks or inner.marks else ()
    head = WrittenOut.of(terms, getattr(inner.head, "hidden", 0))
    return Tensor(inner.at, head=head, indices=outer.indices + inner.indices, marks=marks)


def _marks(tensor: Tensor | Order) -> Marks:
    return tensor.marks or (("", ""),) * len(tensor.indices)
