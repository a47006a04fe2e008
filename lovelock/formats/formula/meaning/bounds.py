"""Bound the work of expanding a formula, so that one too large is refused at once."""

from collections.abc import Callable
from math import comb, prod
from typing import NamedTuple

from lovelock import limits
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import power_work
from lovelock.errors import LovelockError
from lovelock.formats.formula.meaning.brackets import Permuted, permutes, without_largest_delta
from lovelock.formats.formula.tree import Node, Text, children
from lovelock.scalars.coefficients import Coefficient


class Size(NamedTuple):
    """Bounds on what a node expands to. The degree of a coefficient is -1."""

    terms: int
    degree: int


_ONE = Size(1, -1)


class Bounds:
    """Adds up the work on one source. ``exponent`` gives an exponent's value, if constant."""

    def __init__(self, source: Text, exponent: Callable[[Node], Coefficient | None]) -> None:
        self._source, self._exponent = source, exponent
        self._work = 0

    def size(self, node: Node) -> Size:
        """Bounds on a node. Raises ``LimitError`` at the first place that is too large."""
        try:
            size, work = self._bounds(node)
            limits.at_most(size.degree, limits.DEGREE, "the degree")
            self._work += work
            limits.at_most(self._work, limits.PRODUCT_TERMS, "the number of products to expand")
        except LovelockError as error:
            raise self._source.placed(node.position, error) from None
        return size

    def _bounds(self, node: Node) -> tuple[Size, int]:
        if node.kind == "sum":
            sizes = [self.size(each) for _, each in node.value]
            terms = sum(s.terms for s in sizes if s.degree >= 0) + any(s.degree < 0 for s in sizes)
            return Size(terms, max(size.degree for size in sizes)), 0
        if node.kind == "power":
            base, _ = map(self.size, node.value)
            exponent = self._exponent(node.value[1])
            if base.degree < 0 and exponent is not None:
                return base, 0
            if type(exponent) is not int or exponent < 0:
                return Size(1, 0), 0
            times = exponent
            limits.at_most(base.degree * times, limits.DEGREE, "the degree")
            limits.at_most(times, limits.EXPONENT, "the exponent")
            work = power_work(base.terms, times, base.degree) if base.terms > 1 else 0
            return Size(comb(base.terms + times - 1, times), base.degree * times), work
        if node.kind in ("call", "derivative"):
            # The size of a derivative is checked as it grows.
            sizes = [Size(1, 0) if n.kind == "tensor" else self.size(n) for n in children(node)]
            is_call = node.kind == "call"
            return Size(1, 0) if is_call else Size(sizes[0].terms, max(sizes[0].degree, 0)), 0
        if node.kind not in ("product", "tensor"):
            return Size(1, -1), 0
        nodes = [each for _, each in node.value] if node.kind == "product" else [node]
        tensors = [each.value for each in nodes if each.kind == "tensor"]
        sizes = [self.size(each) for each in nodes if each.kind != "tensor"]
        degrees = [HEADS[t.head].degree if t.head in HEADS else 0 for t in tensors]
        degrees += [size.degree for size in sizes if size.degree >= 0]
        limits.at_most(len(nodes), 3 * limits.DEGREE, "the number of factors")
        limits.at_most(
            sum(len(t.indices) for t in tensors), 6 * limits.DEGREE, "the number of indices"
        )
        _, tensors = without_largest_delta(tensors)
        is_whole = all(each.kind != "derivative" for each in nodes)
        terms = prod(s.terms for s in sizes) * (
            len(Permuted(tensors)) if permutes(tensors) and is_whole else 1
        )
        # Going once through a bracket costs no more than reading it did.
        work = (
            terms * max(1, sum(degrees) // 16)
            if terms > max(s.terms for s in [*sizes, _ONE])
            else 0
        )
        return Size(terms, sum(degrees) if degrees else -1), work
