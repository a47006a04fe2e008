"""The public steps between a product of tensors and its graphs."""

from lovelock import limits
from lovelock.algebra.coloured import AnyGraph
from lovelock.algebra.contents import written_factors
from lovelock.algebra.digraph_products import factors_of_graph, graph_of_factors
from lovelock.algebra.factors import pair_dummies
from lovelock.algebra.monomial import Monomial
from lovelock.algebra.polynomial import Polynomial, checked_polynomial, sum_of_products
from lovelock.algebra.term import Term
from lovelock.errors import LovelockError, NoDigraphError
from lovelock.graphs.bogdanos import BogdanosGraph
from lovelock.graphs.digraph import Digraph
from lovelock.scalars.coefficients import Coefficient, normal


def to_graph(product: Polynomial | Term | Monomial | str) -> tuple[Coefficient, AnyGraph]:
    """A signed factor and a graph, such that ``factor * from_graph(graph)`` is the product.

    The factor of a monomial is +1 or -1. Free indices give a cut graph with named leaves, and
    fields a coloured one.

    >>> from lovelock import parse
    >>> to_graph(parse("R_{ab} R^{ab}"))
    (-1, Digraph([(0, 0), (0, 1), (1, 0), (1, 1)]))
    """
    polynomial = checked_polynomial(product)
    if not polynomial:
        raise NoDigraphError("the product has no digraph, because its symmetries make it zero")
    if len(polynomial) > 1:
        raise NoDigraphError(f"a sum of {len(polynomial)} terms has no one digraph; convert each")
    sign, graph = graph_of_factors(written_factors(polynomial[0]))
    return normal(sign * polynomial[0].coefficient), graph


def to_bogdanos(product: Polynomial | Term | Monomial | str) -> tuple[Coefficient, BogdanosGraph]:
    """Like :func:`to_graph`, with the Bogdanos graph of a product without free indices."""
    factor, graph = to_graph(product)
    if not isinstance(graph, Digraph):
        raise NoDigraphError(
            "a product with free indices or fields has no Bogdanos graph; use to_graph"
        )
    return factor, BogdanosGraph.from_digraph(graph)


def from_graph(graph: AnyGraph | BogdanosGraph) -> Polynomial:
    """The product that a graph stands for, with the sign that it has in the generalized delta.

    Isomorphic graphs give equal results. Leaves without names become a, b, ... in their order,
    sources first.

    >>> from_graph(Digraph([(0, 0), (0, 1), (1, 0), (1, 1)]))
    -R^{a}_{b} R^{b}_{a}
    """
    if isinstance(graph, BogdanosGraph):
        graph = graph.to_digraph()
    if not isinstance(graph, AnyGraph):
        raise LovelockError(
            "expected a Digraph, a CutGraph, a ColouredDigraph or a BogdanosGraph, not "
            + limits.brief(graph)
        )
    sign, factors = factors_of_graph(graph)
    return sum_of_products([(sign, pair_dummies(factors))])
