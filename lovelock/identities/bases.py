"""List the monomials of one degree, from the skeletons of the digraphs."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, product

from lovelock.algebra.canonical import canonical, packed
from lovelock.algebra.contraction import as_riemann_traces, contract_traces, rename_dummies_away
from lovelock.algebra.digraph_products import factors_of_graph
from lovelock.algebra.factors import free_indices, index_names, pair_dummies, with_indices
from lovelock.algebra.kinds.head import Factors
from lovelock.algebra.presentation import simplicity_key
from lovelock.graphs.listing import digraphs
from lovelock.graphs.symmetry import Shape
from lovelock.identities.cyclic import pairs_of_pairs, quads_of, space
from lovelock.kernel.codes import Key, Product, Skeleton
from lovelock.kernel.pairings import product_on, skeleton_of
from lovelock.kernel.products import head_codes
from lovelock.names import name_of


def monomials(degree: int, free: tuple[str, ...], cyclic: bool) -> list[Key]:
    """Independent products, those with the fewest Riemann tensors and the simplest first."""
    keys = [
        tuple(sorted(open_part + closed))
        for used in range(degree + 1)
        for open_part in _open_products(used, free, cyclic)
        for closed in _closed_products(degree - used, degree, cyclic)
    ]
    return sorted(keys, key=lambda key: (sum(map(pairs_of_pairs, key)), simplicity_key(key)))


def independent_monomials(degree: int, free: tuple[str, ...], dim: int | None) -> list[Key]:
    """The basis under the cyclic identity, and under those of one dimension if it is given."""
    if len(free) % 2:
        return []
    if dim is not None:
        from lovelock.identities.dimension import has_identities, independent

        if has_identities(degree, len(free), dim):
            return independent(monomials(degree, free, cyclic=True), free, dim)
    return monomials(degree, free, cyclic=True)


def _open_products(degree: int, free: tuple[str, ...], cyclic: bool) -> Iterator[Key]:
    """Products in which every component has a free index."""
    if not free and not degree:
        yield ()
    for size in range(1, len(free), 2):
        for others in combinations(free[1:], size):
            rest = tuple(index for index in free[1:] if index not in others)
            for used in range(degree + 1):
                for tail in _open_products(degree - used, rest, cyclic):
                    for component in _connected(used, (free[0], *others), cyclic):
                        yield component, *tail


def _closed_products(degree: int, largest: int, cyclic: bool) -> Iterator[Key]:
    """Products of scalars of degree ``largest`` at most, each once."""
    if not degree:
        yield ()
    for size in range(1, min(degree, largest) + 1):
        for tail in _closed_products(degree - size, size, cyclic):
            for component in _connected(size, (), cyclic):
                if not tail or len(head_codes(tail[:1])) < size or tail[0] <= component:
                    yield component, *tail


@lru_cache(maxsize=256)
def _connected(degree: int, free: tuple[str, ...], cyclic: bool) -> tuple[Product, ...]:
    if not degree:
        return canonical((("Metric", free),))[1] if len(free) == 2 else ()
    if cyclic:
        return tuple(c for skeleton in _skeletons(degree, free) for c in space(skeleton).basis())
    found = {
        component: None
        for skeleton in _skeletons(degree, free)
        for pairings in product(range(3), repeat=quads_of(skeleton))
        for component in product_on(skeleton, pairings)[1] or ()
    }
    return tuple(found)


@lru_cache(maxsize=256)
def _skeletons(degree: int, free: tuple[str, ...]) -> tuple[Skeleton, ...]:
    """The connected skeletons.

    Every 4-regular multigraph has an Euler tour, so it underlies a digraph. Joining the last two
    free indices of a skeleton gives one with fewer, so cutting an edge of those finds them all.
    """
    if free:
        products = [cut for s in _skeletons(degree, free[:-2]) for cut in _cuts(s, free[-2:])]
    else:
        products = [factors_of_graph(graph)[1] for graph in digraphs(degree, connected=True)]
    # No cut disconnects a graph whose degrees are all even, but free indices change that.
    connected = filter(_is_connected, products)
    return tuple(sorted({skeleton_of(packed(factors))[0] for factors in connected}))


def _cuts(skeleton: Skeleton, ends: tuple[str, ...]) -> Iterator[Factors]:
    """The products with one dummy of a skeleton made into two free indices."""
    first = len(skeleton.heads)
    names = [*[""] * first, *skeleton.free, *map(str, range(2 * first))]
    written = [
        (head, tuple(names[edge] for edge in edges))
        for head, edges in zip(skeleton.heads, skeleton.edges, strict=True)
    ]
    whole = tuple(as_riemann_traces(pair_dummies(written)))
    whole = rename_dummies_away(whole, set(map(name_of, ends)))
    free = set(map(name_of, free_indices(whole)))
    for name in index_names(whole):
        for one, other in (ends, ends[::-1]) if name not in free else ():
            yield contract_traces(with_indices(whole, {name: one, "-" + name: other}))[2]


def _is_connected(factors: Factors) -> bool:
    holder: dict[str, int] = {}
    arcs = [
        (holder.setdefault(name_of(index), place), place)
        for place, (_, indices) in enumerate(factors)
        for index in indices
    ]
    return len(Shape(len(factors), tuple(arcs)).components()) == 1
