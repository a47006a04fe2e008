"""From a product of tensors to its graph and back, with the sign.

List the lower indices of all factors, and then the upper ones; the second list is a permutation
of the first. The product times the sign of that permutation is the same however the factors and
the indices in each pair are ordered. That signed product is what a graph stands for.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from lovelock.algebra.coloured import AnyGraph, colour_of, fits_a_node, graph_of_shape
from lovelock.algebra.contraction import as_riemann_traces
from lovelock.algebra.factors import with_indices
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Factors
from lovelock.algebra.printing.text import product
from lovelock.errors import LovelockError, NoDigraphError
from lovelock.graphs import permutations
from lovelock.graphs.digraph import Digraph
from lovelock.graphs.graph import Graph
from lovelock.graphs.symmetry import Colour, Shape
from lovelock.names import (
    by_spelling,
    checked_index,
    fresh_names,
    is_lower,
    name_of,
    standard_indices,
)

_HEAD_BY_LOOPS = ("Riemann", "Ricci", "Scalar")


def graph_of_factors(factors: Factors) -> tuple[int, AnyGraph]:
    """The sign and graph of a product without traces, whose metrics are free."""
    _check_heads(factors)
    sign, nodes, bare = _nodes(factors)
    upper = [index for node in nodes for index in node.upper]
    lower = [index for node in nodes for index in node.lower]
    times = Counter(map(name_of, upper + lower))
    sources = [i for i in upper if times[name_of(i)] == 1] + [pair[0] for pair in bare]
    sinks = [i for i in lower if times[name_of(i)] == 1] + [pair[1] for pair in bare]
    leaves = sorted(sources, key=by_spelling) + sorted(sinks, key=by_spelling)

    inner, cuts = len(nodes), len(sources)
    target = {name_of(index): slot for slot, index in enumerate(upper + leaves[cuts:])}
    target.update({name_of(source): target[name_of(sink)] for source, sink in bare})
    permutation = [target[name_of(index)] for index in lower + leaves[:cuts]]
    owners = [number for number, node in enumerate(nodes) for _ in node.upper]
    tails = owners + list(range(inner, inner + cuts))
    heads = owners + list(range(inner + cuts, inner + 2 * cuts))
    arcs = sorted((tails[slot], heads[image]) for slot, image in enumerate(permutation))
    colours = tuple((number, node.colour) for number, node in enumerate(nodes) if node.colour)
    shape = Shape(inner + 2 * cuts, tuple(arcs), tuple(enumerate(leaves, inner)), colours)
    return sign * permutations.sign(permutation), graph_of_shape(shape)


def _check_heads(factors: Factors) -> None:
    if any(head == "Weyl" for head, _ in factors):
        raise NoDigraphError("a Weyl tensor has no digraph; rewrite it with to_riemann first")
    for head in (HEADS[h] for h, _ in factors if type(h) is not str and not fits_a_node(h)):
        slots = head.rank + head.derivatives
        what = (
            "a function of scalars" if head.arguments
            else f"the field {head.name} with {slots} indices" if head.is_field
            else "a covariant derivative of the curvature" if head.derivatives
            else "the Levi-Civita tensor"
        )  # fmt: skip
        raise NoDigraphError(
            f"{product(factors)} has no digraph: each node is a curvature tensor, a matrix or a "
            f"pair of vectors, and it holds {what}"
        )


class _Node(NamedTuple):
    upper: Sequence[str]
    lower: Sequence[str]
    colour: Colour | None = None


def _nodes(factors: Factors) -> tuple[int, list[_Node], list[tuple[str, ...]]]:
    """A sign, the nodes, and the bare arcs."""
    upright, order = _upright(factors)
    vectors = [(factors[f], upright[f][1]) for f in order if len(factors[f][1]) == 1]
    ups, downs = ([f for f, both in vectors if (both[0] == f[1][0]) == up] for up in (True, False))
    sign, nodes, bare = 1, [], []
    for given, (head, slots) in zip(factors, as_riemann_traces(upright), strict=True):
        if type(given[0]) is str and head == "Metric":
            bare.append(slots)
        elif type(given[0]) is str:
            nodes.append(_Node(slots[:2], slots[2:]))
        elif len(given[1]) > 1:
            more, colour = colour_of((given,), slots)
            nodes.append(_Node(slots[: len(slots) // 2], slots[len(slots) // 2 :], colour))
            sign *= more
    for up, down in zip(ups, downs, strict=True):
        nodes.append(_Node(up[1], down[1], colour_of((up, down), up[1] + down[1])[1]))
    return sign, nodes, bare


def _upright(factors: Factors) -> tuple[list[Factor], list[int]]:
    """Exchange the two halves of some factors, so that each dummy joins a first to a second.

    A vector gets an index of its own for its other half, and any matrix is written as a metric.
    The numbers of the factors are returned too, component by component.
    """
    halved = [
        (head, each) if type(head) is str
        else ("Riemann", each) if len(each) == 4
        else ("Metric", each) if len(each) == 2
        else ("Metric", (str(f), *each) if is_lower(each[0]) else (*each, f"-{f}"))
        for f, (head, each) in enumerate(factors)
    ]  # fmt: skip
    sides = [-1] * len(factors)
    parts = []
    ends = _ends(halved)
    for start in range(len(factors)):
        if sides[start] < 0:
            reached, consistent = _spread(halved, ends, start, sides)
            if not consistent:
                raise NoDigraphError(
                    f"{product([factors[f] for f in sorted(reached)])} has no digraph: no raising "
                    "and lowering gives each factor one pair of indices up and the other down, "
                    "because the pairs form a ring of odd length; simplify may rewrite it by "
                    "the cyclic identity"
                )
            # Of the two directions, take the one nearer to the written positions.
            if _is_mostly_misplaced([(halved[f][1], sides[f]) for f in reached]):
                for factor in reached:
                    sides[factor] ^= 1
            parts.append(reached)
    _balance(factors, parts, sides)
    return [
        (head, indices[len(indices) // 2 :] + indices[: len(indices) // 2] if side else indices)
        for (head, indices), side in zip(halved, sides, strict=True)
    ], [factor for part in parts for factor in part]


def _ends(factors: Sequence[Factor]) -> dict[str, list[tuple[int, int]]]:
    """For each name of an index, the factors that bear it, each with the half that does."""
    ends: dict[str, list[tuple[int, int]]] = {}
    for factor, (_, indices) in enumerate(factors):
        for slot, index in enumerate(indices):
            ends.setdefault(name_of(index), []).append((factor, 2 * slot // len(indices)))
    return ends


def _spread(
    factors: Sequence[Factor], ends: dict[str, list[tuple[int, int]]], start: int, sides: list[int]
) -> tuple[list[int], bool]:
    """Turn over (side 1) or leave (side 0) each factor that is connected to ``start``.

    Returns those factors, and whether every dummy then joins a first half to a second.
    """
    sides[start] = 0
    reached = [start]
    is_consistent = True
    for factor in reached:
        for index in factors[factor][1]:
            if len(ends[name_of(index)]) < 2:
                continue
            (one, one_half), (other, other_half) = ends[name_of(index)]
            neighbour = other if one == factor else one
            side = sides[factor] ^ one_half ^ other_half ^ 1
            if sides[neighbour] < 0:
                sides[neighbour] = side
                reached.append(neighbour)
            elif sides[neighbour] != side:
                is_consistent = False
    return reached, is_consistent


def _is_mostly_misplaced(factors: list[tuple[tuple[str, ...], int]]) -> bool:
    """Whether most indices must move for the first halves to be up, after some are turned over."""
    moves = [
        is_lower(index) != (2 * slot >= len(indices)) ^ side
        for indices, side in factors
        for slot, index in enumerate(indices)
    ]
    return 2 * sum(moves) > len(moves)


def _balance(factors: Factors, parts: list[list[int]], sides: list[int]) -> None:
    """Turn some components over, so that as many vectors stand up as down."""
    vectors = {f: is_lower(each[0]) for f, (_, each) in enumerate(factors) if len(each) == 1}
    choices: dict[int, list[int]] = {0: []}
    for part in parts if vectors else ():
        surplus = sum((-1) ** (vectors[f] ^ sides[f]) for f in part if f in vectors)
        turned = {total - surplus: each + part for total, each in choices.items()}
        choices = turned | {total + surplus: each for total, each in choices.items()}
    if 0 not in choices:
        raise NoDigraphError(
            f"{product(factors)} has no digraph: its vectors do not form pairs, one up and one down"
        )
    for factor in choices[0]:
        sides[factor] ^= 1


def leaf_indices(graph: Graph) -> dict[int, str]:
    """The index of each leaf. Leaves without names become a, b, ..., sources first."""
    if graph._shape.names:
        return {leaf: checked_index(name) for leaf, name in graph._shape.names}
    leaves = sum(graph._shape.leaves(), ())
    return dict(zip(leaves, standard_indices(len(leaves)), strict=True))


def factors_of_graph(graph: AnyGraph) -> tuple[int, Factors]:
    """The product that a graph stands for, as a sign and factors in the order of the nodes."""
    if isinstance(graph, Digraph) and graph.degree != 2:
        raise LovelockError(f"a {graph.degree}-regular digraph stands for no product of tensors")
    (sources, sinks), names = graph._shape.leaves(), leaf_indices(graph)
    colours = dict(graph._shape.colours)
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
        index = free or ("" if tail == head and head not in colours else next(fresh))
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
            if node in colours:
                slots = [index for *_, index in (*upper[node], *lower[node])]
                new = dict(zip(standard_indices(len(slots)), map(str, slots), strict=True))
                result += with_indices(colours[node].factors, new)
                continue
            indices = [index for is_loop, *_, index in (*upper[node], *lower[node]) if not is_loop]
            result.append((_HEAD_BY_LOOPS[2 - len(indices) // 2], tuple(map(str, indices))))
    starts += [lower[leaf][0][2] for leaf in sorted(sources, key=lambda v: by_spelling(names[v]))]
    ends += [upper[leaf][0][1] for leaf in sorted(sinks, key=lambda v: by_spelling(names[v]))]
    return permutations.sign(starts) * permutations.sign(ends), tuple(result)
