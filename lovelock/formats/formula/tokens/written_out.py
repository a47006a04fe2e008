"""Typed tensors that stand for sums: Einstein's, duals, and anything under a derivative.

Such a tensor keeps its place in a product until the index brackets have been expanded.
"""

from collections.abc import Callable, Sequence
from itertools import islice

from lovelock import limits
from lovelock.algebra.contraction import in_slots
from lovelock.algebra.heads import Head, Terms, epsilon_head
from lovelock.algebra.leibniz import differentiate
from lovelock.algebra.monomial import pair_dummies
from lovelock.calculus.tensors import Einstein, dual_terms
from lovelock.formats.formula.tokens.slots import Tensor
from lovelock.names import fresh_names, name_of

Indices = tuple[str, ...]


class WrittenOut(Head):
    """A head that gives its terms once it has its indices."""

    name = letter = ""
    terms: Callable[[Indices], Terms]
    #: So many of the last slots are the free indices of a bracket, in no meaningful order.
    hidden = 0

    @classmethod
    def of(cls, terms: Callable[[Indices], Terms], hidden: int = 0) -> "WrittenOut":
        """The head with these terms."""
        head = cls("written out")
        head.terms, head.hidden = terms, hidden
        return head


def terms_of(head: str, indices: Indices) -> Terms:
    """The terms of any typed tensor."""
    if isinstance(head, WrittenOut):
        return head.terms(indices)
    return [(1, pair_dummies([(head, indices)]))]


def completed(typed: Tensor, head: str) -> Tensor:
    """Typed indices with their head. Those after a semicolon are derivatives, innermost first."""
    own = len(typed.indices) - typed.derivatives
    if not typed.derivatives:
        return typed._replace(head=head)
    written = WrittenOut.of(lambda i: differentiate(i[own:][::-1], terms_of(head, i[:own])))
    return Tensor(written, typed.indices, typed.marks)


EINSTEIN = WrittenOut.of(lambda indices: Einstein(*indices)._pairs())


def dual_head(head: str, rank: int, signature: int, left: bool, right: bool) -> str:
    """The head of a dual with so many indices."""
    dual_terms(head, list(islice(fresh_names(), rank)), signature, left, right)  # may refuse
    return WrittenOut.of(lambda indices: dual_terms(head, indices, signature, left, right))


def levi_civita(rank: int, signature: int) -> str:
    """The head of a typed epsilon."""
    return epsilon_head(
        limits.whole_number(rank, "the rank of the Levi-Civita tensor", 2), signature
    )


def of_sum(terms: Terms, free: Indices) -> Tensor:
    """The value of a bracket, as one tensor."""
    head = WrittenOut.of(lambda new: in_slots(terms, dict(zip(free, new, strict=True))), len(free))
    return Tensor(head, free)


def under(outer: Tensor, boxes: int, inner: Tensor) -> Tensor:
    """A tensor under the derivatives with the indices of ``outer``, or under some □s."""
    size = len(outer.indices)

    def terms(indices: Indices) -> Terms:
        names = islice(fresh_names(set(map(name_of, indices))), boxes)
        pairs = [index for name in names for index in ("-" + name, name)]
        return differentiate([*indices[:size], *pairs], terms_of(inner.head, indices[size:]))

    marks = (*_marks(outer), *_marks(inner)) if outer.marks or inner.marks else ()
    head = WrittenOut.of(terms, getattr(inner.head, "hidden", 0))
    return Tensor(head, outer.indices + inner.indices, marks)


def _marks(tensor: Tensor) -> Sequence[tuple[str, str]]:
    return tensor.marks or [("", "")] * len(tensor.indices)
