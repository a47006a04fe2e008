"""Count digraphs without listing them."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from math import factorial
from typing import Literal, overload

from lovelock import limits
from lovelock.graphs.burnside import Burnside
from lovelock.graphs.selection import Selection

# The graphs with some number of nodes, by their cuts and by a mark: roots or components.
Row = dict[tuple[int, int], Fraction]


@overload
def count(
    nodes: int,
    *,
    connected: bool = ...,
    loops: bool = ...,
    multiarcs: bool = ...,
    cuts: int = ...,
    degree: int = ...,
    labeled: bool = ...,
    by: None = ...,
) -> int: ...
@overload
def count(
    nodes: int,
    *,
    connected: bool = ...,
    loops: bool = ...,
    multiarcs: bool = ...,
    cuts: int = ...,
    degree: int = ...,
    labeled: bool = ...,
    by: Literal["components", "roots"],
) -> list[int]: ...
def count(
    nodes: int,
    *,
    connected: bool = False,
    loops: bool = True,
    multiarcs: bool = True,
    cuts: int = 0,
    degree: int = 2,
    labeled: bool = False,
    by: Literal["components", "roots"] | None = None,
) -> int | list[int]:
    """Return the number of graphs that :func:`digraphs` would list, without listing them.

    The number comes from Burnside's lemma.

    Parameters
    ----------
    nodes : int
        The number of nodes, with the leaves of a cut graph included.
    connected : bool
        If true, take the connected graphs alone.
    loops : bool
        If false, take the graphs without loops alone.
    multiarcs : bool
        If false, take the graphs without repeated arcs alone.
    cuts : {0, 1, 2}
        The number of cut arcs. Each cut stands for one free index up and one down.
    degree : int
        The number of arcs that enter and leave each node.
    labeled : bool
        If true, count each numbering of the nodes as a graph of its own.
    by : {"components", "roots"}, optional
        Return a row of a table: the numbers of graphs with 1, 2, ..., ``nodes`` components, or with
        0, 1, ..., ``nodes`` marked nodes.

    Returns
    -------
    int or list of int
        A list if ``by`` is given.

    Examples
    --------
    >>> from lovelock import count
    >>> count(12), count(5, labeled=True)
    (133674712, 6210)
    >>> count(5, by="components")
    [50, 24, 8, 2, 1]

    References
    ----------
    R. J. Mathar, "2-regular Digraphs of the Lovelock Lagrangian", arXiv:1903.12477 (2019).
    """
    selection = Selection(nodes, connected, loops, multiarcs, cuts, degree).checked()
    nodes, connected, loops, multiarcs, cuts, degree = selection
    labeled = limits.flag(labeled, "labeled")
    most = limits.COUNTED_NODES if loops else limits.COUNTED_NODES_WITHOUT_LOOPS
    limits.at_most(nodes, most[degree], "the number of nodes to count")
    if by is not None:
        limits.one_of(by, ("components", "roots"), "by")
    burnside = Burnside(degree, loops, multiarcs)

    def row(size: int, cut_numbers: Iterable[int]) -> Row:
        result: Row = defaultdict(Fraction)
        for c in cut_numbers:
            if size >= 2 * c:
                for lengths, share in burnside.terms(size - 2 * c, c, labeled):
                    for roots, ways in enumerate(_subsets(lengths) if by == "roots" else [1]):
                        result[c, roots] += share * ways
        return result

    if connected or by == "components":
        rows = _connected([row(size, range(cuts + 1)) for size in range(nodes + 1)], labeled, cuts)
        if by == "components":
            rows = [{(c, 1): value for (c, _), value in each.items()} for each in rows]
        final = (rows if connected else _multisets(rows, labeled, cuts))[nodes]
    else:
        final = row(nodes, [cuts])
    scale = factorial(nodes) if labeled else 1
    numbers = [int(final.get((cuts, mark), 0) * scale) for mark in range(nodes + 1)]
    return numbers[0] if by is None else numbers[by == "components" :]


def _subsets(lengths: tuple[int, ...]) -> list[int]:
    """The coefficients of the product of 1 + x^length: the sets of nodes that stay fixed."""
    ways = [1]
    for length in lengths:
        ways = [a + b for a, b in zip(ways + [0] * length, [0] * length + ways, strict=True)]
    return ways


# All graphs A and connected graphs C obey n A_n = sum_k B_k A_(n-k). For labeled graphs (the Bell
# transform) B_n = n C_n; unlabeled ones (the multiset transform) add d C_d(x^(n/d)) for d | n.


def _add_product(total: Row, first: Row, second: Row, scale: Fraction | int, cuts: int) -> None:
    for (c, mark), value in first.items():
        for (other_c, other_mark), other in second.items():
            if c + other_c <= cuts:
                total[c + other_c, mark + other_mark] += scale * value * other


def _repeats(connected: list[Row], n: int, labeled: bool, cuts: int) -> Row:
    """The part of B_n that comes from repeated smaller components."""
    total: Row = defaultdict(Fraction)
    for d in range(1, n):
        if n % d == 0 and not labeled:
            for (c, mark), value in connected[d].items():
                if c * n // d <= cuts:
                    total[c * n // d, mark * n // d] += d * value
    return total


def _connected(everything: list[Row], labeled: bool, cuts: int) -> list[Row]:
    connected: list[Row] = [{}]
    b: list[Row] = [{}]
    for n in range(1, len(everything)):
        b.append(defaultdict(Fraction, {key: n * value for key, value in everything[n].items()}))
        for k in range(1, n):
            _add_product(b[n], b[k], everything[n - k], -1, cuts)
        repeats = _repeats(connected, n, labeled, cuts)
        connected.append({key: (b[n][key] - repeats[key]) / n for key in [*b[n], *repeats]})
    return connected


def _multisets(connected: list[Row], labeled: bool, cuts: int) -> list[Row]:
    one = {(0, 0): Fraction(1)}
    everything: list[Row] = [one]
    b: list[Row] = [{}]
    for n in range(1, len(connected)):
        b.append(_repeats(connected, n, labeled, cuts))
        _add_product(b[n], connected[n], one, n, cuts)
        everything.append(defaultdict(Fraction))
        for k in range(1, n + 1):
            _add_product(everything[n], b[k], everything[n - k], Fraction(1, n), cuts)
    return everything
