"""Bound the work of expanding a formula, so that one too large is refused at once."""

from __future__ import annotations

from collections.abc import Callable
from math import comb, prod
from typing import NamedTuple

from lovelock import limits
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import power_work
from lovelock.errors import LovelockError
from lovelock.reading.brackets import Permuted, permutes, without_largest_delta
from lovelock.scalars.coefficients import Coefficient
from lovelock.syntax import nodes
from lovelock.syntax.diagnostics import located
from lovelock.syntax.nodes import Derivative, Node, Tensor


class Size(NamedTuple):
    """Bounds on what a node expands to. The degree of a coefficient is -1."""

    terms: int
    degree: int


class Bounds:
    """Adds up the work on one formula. ``exponent`` gives an exponent's value, if constant."""

    def __init__(self, exponent: Callable[[Node], Coefficient | None]) -> None:
        self._exponent = exponent
        self._work = 0

    def size(self, node: Node) -> Size:
        """Return bounds on a node. The first place that is too large is refused."""
        try:
            size = self._size(node)
            limits.at_most(size.degree, limits.DEGREE, "the degree")
            limits.at_most(self._work, limits.PRODUCT_TERMS, "the number of products to expand")
        except LovelockError as error:
            raise located(error, node.position) from None
        return size

    def _size(self, node: Node) -> Size:
        if isinstance(node, nodes.Sum | nodes.Group):
            sizes = list(map(self.size, node.parts))
            terms = sum(s.terms for s in sizes if s.degree >= 0) + any(s.degree < 0 for s in sizes)
            return Size(terms, max(size.degree for size in sizes))
        if isinstance(node, nodes.Product | Tensor):
            return self._product([factor.node for factor in nodes.factors_of(node)])
        if isinstance(node, nodes.Power):
            return self._power(*node.parts)
        if isinstance(node, nodes.Call | Derivative):
            # The size of a derivative is checked as it grows.
            sizes = [Size(1, 0) if isinstance(n, Tensor) else self.size(n) for n in node.parts]
            is_call = isinstance(node, nodes.Call)
            return Size(1, 0) if is_call else Size(sizes[0].terms, max(sizes[0].degree, 0))
        if isinstance(node, nodes.Curvatures):
            return Size(len(node.at.value), max(len(term[1]) for term in node.at.value))
        if isinstance(node, nodes.Known):
            return Size(max(len(node.value), 1), node.value.degree)
        return Size(1, -1)

    def _power(self, base_node: Node, exponent_node: Node) -> Size:
        base = self.size(base_node)
        self.size(exponent_node)
        times = self._exponent(exponent_node)
        if base.degree < 0 and times is not None:
            return base
        if type(times) is not int or times < 0:
            return Size(1, 0)
        limits.at_most(base.degree * times, limits.DEGREE, "the degree")
        limits.at_most(times, limits.EXPONENT, "the exponent")
        if base.terms > 1:
            self._work += power_work(base.terms, times, base.degree)
        return Size(comb(base.terms + times - 1, times), base.degree * times)

    def _product(self, factors: list[Node]) -> Size:
        tensors = [each for each in factors if isinstance(each, Tensor)]
        sizes = [self.size(each) for each in factors if not isinstance(each, Tensor)]
        degrees = [HEADS[t.head].degree if t.head in HEADS else 0 for t in tensors]
        degrees += [size.degree for size in sizes if size.degree >= 0]
        limits.at_most(len(factors), 3 * limits.DEGREE, "the number of factors")
        indices = sum(len(tensor.indices) for tensor in tensors)
        limits.at_most(indices, 6 * limits.DEGREE, "the number of indices")
        _, tensors = without_largest_delta(tensors)
        terms = prod(size.terms for size in sizes)
        if permutes(tensors) and not any(isinstance(each, Derivative) for each in factors):
            terms *= len(Permuted(tensors))
        # Going once through a bracket costs no more than reading it did.
        if terms > max((size.terms for size in sizes), default=1):
            self._work += terms * max(1, sum(degrees) // 16)
        return Size(terms, sum(degrees) if degrees else -1)
