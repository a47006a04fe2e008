"""One term of a polynomial."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from lovelock.algebra.coloured import AnyGraph
from lovelock.algebra.digraph_products import graph_of_factors
from lovelock.algebra.kinds.head import Factors
from lovelock.algebra.monomial import Monomial
from lovelock.algebra.operand import Operand
from lovelock.algebra.printing import text
from lovelock.algebra.printing.notation import leading
from lovelock.graphs.digraph import Digraph
from lovelock.scalars.coefficients import Coefficient


class Term(Operand):
    """One term of a polynomial: a coefficient times a monomial.

    You get terms by iterating over a :class:`Polynomial`, and from :func:`iter_terms`. Arithmetic
    on a term gives a polynomial.

    Examples
    --------
    >>> from lovelock import density
    >>> term = density(2)[1]
    >>> term.coefficient, term.monomial, term.digraph
    (-4, R^{a}_{b} R^{b}_{a}, Digraph([(0, 0), (0, 1), (1, 0), (1, 1)]))
    """

    __slots__ = ("_coefficient", "_factors", "_graph")

    def __init__(
        self, coefficient: Coefficient, factors: Factors, graph: AnyGraph | None = None
    ) -> None:
        self._coefficient, self._factors, self._graph = coefficient, factors, graph

    @property
    def coefficient(self) -> Coefficient:
        """An ``int``, a ``Fraction`` or a SymPy expression, sign included."""
        return self._coefficient

    @property
    def monomial(self) -> Monomial:
        """The product of tensors."""
        return Monomial._of(self._written())

    @property
    def digraph(self) -> AnyGraph:
        """The graph of the monomial. Raises ``NoDigraphError`` if it has none."""
        return self._origin() or graph_of_factors(self._written())[1]

    def _written(self) -> Factors:
        return self._factors

    def _term(self) -> tuple[Coefficient, Factors]:
        return self._coefficient, self._written()

    def _origin(self) -> AnyGraph | None:
        """The graph that this term was made from, if it was."""
        return self._graph

    def _heads(self) -> tuple[Sequence[int], int] | None:
        """For a term made from a digraph: the heads of the sorted arcs, and |A|."""
        if not isinstance(self._graph, Digraph):
            return None
        return [head for _, head in self._graph.arcs], self._graph.automorphism_order

    def _with(self, coefficient: Coefficient) -> Term:
        return Term(coefficient, self._factors, self._graph)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        return (self._coefficient, self._written()) == (other._coefficient, other._written())

    def __hash__(self) -> int:
        return hash((self._coefficient, self._written()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Term, (self._coefficient, self._written(), self._origin())

    def __repr__(self) -> str:
        return leading(text.term(self._coefficient, self._written()))
