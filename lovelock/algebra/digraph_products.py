"""From a product of Riemann tensors to its graph and back, with the sign.

List the lower indices of all factors, and then the upper ones; the second list is a permutation
of the first. The product times the sign of that permutation is the same however the factors and
the indices in each pair are ordered. That signed product is what a graph stands for.
"""

from collections import Counter
from collections.abc import Sequence

from lovelock.algebra.canonical import Wiring
from lovelock.algebra.contraction import as_riemann_traces
from lovelock.algebra.heads import HEADS, Factor, Factors
from lovelock.algebra.printing.text import product
from lovelock.errors import LovelockError, NoDigraphError
from lovelock.graphs import permutations
from lovelock.graphs.digraph import CutGraph, Digraph
from lovelock.graphs.symmetry import Shape
from lovelock.names import (
    by_spelling,
    checked_index,
    fresh_names,
    name_of,
    standard_indices,
)

_HEAD_BY_LOOPS = ("Riemann", "Ricci", "Scalar")


def graph_of_factors(factors: Factors) -> tuple[int, Digraph | CutGraph]:
    """The sign and graph of a product without traces, whose metrics are free."""
    if any(head == "Weyl" for head, _ in factors):
        raise NoDigraphError("a Weyl tensor has no digraph; rewrite it with to_riemann first")
    for head in (HEADS[head] for head, _ in factors if type(head) is not str):
        what = (
            "a function of scalars" if head.arguments
            else "a covariant derivative" if head.derivatives
            else f"the field {head.name}" if head.is_field
            else "the Levi-Civita tensor"
        )  # fmt: skip
        raise NoDigraphError(
            f"{product(factors)} has no digraph: each node is a Riemann tensor, and it holds {what}"
        )
    upright = as_riemann_traces(_upright(factors))
    nodes = [indices for head, indices in upright if head == "Riemann"]
    bare = [indices for head, indices in upright if head == "Metric"]
    upper = [index for indices in nodes for index in indices[:2]]
    lower = [index for indices in nodes for index in indices[2:]]
    times = Counter(map(name_of, upper + lower))
    sources = [i for i in upper if times[name_of(i)] == 1] + [pair[0] for pair in bare]
    sinks = [i for i in lower if times[name_of(i)] == 1] + [pair[1] for pair in bare]
    leaves = sorted(sources, key=by_spelling) + sorted(sinks, key=by_spelling)

    inner, cuts = len(nodes), len(sources)
    target = {name_of(index): slot for slot, index in enumerate(upper + leaves[cuts:])}
    target.update({name_of(source): target[name_of(sink)] for source, sink in bare})
    permutation = [target[name_of(index)] for index in lower + leaves[:cuts]]
    tails = [slot // 2 for slot in range(2 * inner)] + list(range(inner, inner + cuts))
    heads = tails[: 2 * inner] + list(range(inner + cuts, inner + 2 * cuts))
    arcs = sorted((tails[slot], heads[image]) for slot, image in enumerate(permutation))
    shape = Shape(inner + 2 * cuts, tuple(arcs), tuple(enumerate(leaves, inner)))
    return permutations.sign(permutation), (CutGraph if cuts else Digraph)._of(shape)


def _upright(factors: Factors) -> list[Factor]:
    """Exchange the two halves of some factors, so that each dummy joins a first to a second."""
    wiring = Wiring(factors)
    sides = [-1] * len(factors)
    for start in range(len(factors)):
        if sides[start] < 0:
            reached, consistent = wiring.spread(start, sides)
            if not consistent:
                raise NoDigraphError(
                    f"{product([factors[f] for f in sorted(reached)])} has no digraph: no raising "
                    "and lowering gives each factor one pair of indices up and the other down, "
                    "because the pairs form a ring of odd length; simplify may rewrite it by "
                    "the cyclic identity"
                )
            # Of the two directions, take the one nearer to the written positions.
            if 2 * wiring.misplaced(reached, sides) > sum(len(factors[f][1]) for f in reached):
                for factor in reached:
                    sides[factor] ^= 1
    return [
        (head, indices[len(indices) // 2 :] + indices[: len(indices) // 2] if side else indices)
        for (head, indices), side in zip(factors, sides, strict=True)
    ]


def leaf_indices(graph: CutGraph) -> dict[int, str]:
    """The index of each leaf. Leaves without names become a, b, ..., sources first."""
    if graph.names:
        return {leaf: checked_index(name) for leaf, name in graph.names.items()}
    leaves = graph.sources + graph.sinks
    return dict(zip(leaves, standard_indices(len(leaves)), strict=True))


def factors_of_graph(graph: Digraph | CutGraph) -> tuple[int, Factors]:
    """The product that a graph stands for, as a sign and factors in the order of the nodes."""
    sources: Sequence[int] = ()
    sinks: Sequence[int] = ()
    names: dict[int, str] = {}
    if isinstance(graph, CutGraph):
        sources, sinks = graph.sources, graph.sinks
        names = leaf_indices(graph)
    elif graph.degree != 2:
        raise LovelockError(f"a {graph.degree}-regular digraph stands for no product of tensors")
    fresh = fresh_names([name_of(index) for index in names.values()])
    upper: dict[int, list[tuple[bool, int, str]]] = {node: [] for node in range(graph.nodes)}
    lower: dict[int, list[tuple[bool, tuple[int, str, str], int, str]]] = {
        node: [] for node in upper
    }
    result: list[Factor] = []
    # A loop takes the last slot of both pairs, where it is Ricci's trace with a plus sign.
    entering = sorted(graph.arcs, key=lambda arc: (arc[1], arc[0] == arc[1], arc[0] not in names))
    for number, (tail, head) in enumerate(entering):
        if tail in names and head in names:
            result.append(("Metric", (names[tail], names[head])))
        free = names.get(tail) or names.get(head)
        index = free or ("" if tail == head else next(fresh))
        upper[head].append((tail == head, number, index))
        lower[tail].append((tail == head, by_spelling(index), number, free or "-" + index))
    result.sort(key=lambda factor: by_spelling(factor[1][0]))

    ends: list[int] = []
    starts: list[int] = []
    for node in range(graph.nodes):
        if node not in names:
            lower[node].sort()
            if all(index in names.values() for _, _, index in upper[node]):
                upper[node].sort(key=lambda slot: by_spelling(slot[2]))
            ends += [number for _, number, _ in upper[node]]
            starts += [number for _, _, number, _ in lower[node]]
            indices = [index for is_loop, *_, index in (*upper[node], *lower[node]) if not is_loop]
            result.append((_HEAD_BY_LOOPS[2 - len(indices) // 2], tuple(map(str, indices))))
    starts += [lower[leaf][0][2] for leaf in sorted(sources, key=lambda v: by_spelling(names[v]))]
    ends += [upper[leaf][0][1] for leaf in sorted(sinks, key=lambda v: by_spelling(names[v]))]
    return permutations.sign(starts) * permutations.sign(ends), tuple(result)
