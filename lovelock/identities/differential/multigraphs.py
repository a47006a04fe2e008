"""List products that span all contractions of some tensors."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, combinations_with_replacement, permutations, product

from lovelock.algebra.canonical import canonical
from lovelock.algebra.heads import HEADS
from lovelock.algebra.kinds.head import Factor, Factors, Head
from lovelock.graphs.nauty import ColouredGraph
from lovelock.identities.differential.reduction import Reduction
from lovelock.names import flipped, standard_indices

Matrix = list[list[int]]


def rows_of(head: Head) -> int:
    """The most indices of a tensor that can be antisymmetrized, when derivatives commute."""
    if head.obeys_bianchi:
        return 2
    own = {"symmetric": 1, "riemann": 2}.get(head.symmetry, head.rank)
    return own + (head.derivatives > 0 and head.symmetry != "closed")


def without_loops(heads: Iterable[str], reduction: Reduction) -> set[str]:
    """Those of some tensors whose traces, divergences and box are all fixed by the equations."""
    found = set()
    for bare in {HEADS[head].with_derivatives(0) for head in heads} if reduction.on else ():
        rules = reduction.rules_for([bare], by_parts=False)
        keys = (canonical([factor]) for factor in _with_one_loop(HEADS[bare]))
        if not any(sign and reduction.leading(key, rules) for sign, key in keys):
            found.add(bare)
    return found


def _with_one_loop(head: Head) -> Iterator[Factor]:
    for derivatives in range(1 if head.is_constant else 3):
        names = list(standard_indices(derivatives + head.rank))
        for one, other in combinations(range(len(names)), 2):
            # Each derivative takes part in the loop.
            if all(slot in (one, other) for slot in range(derivatives)):
                indices = (*names[:other], flipped(names[one]), *names[other + 1 :])
                yield head.with_derivatives(derivatives), indices


def spanning_products(
    heads: Sequence[str], free: Sequence[str], loopless: Collection[str], apart: int = 0
) -> Iterator[Factors]:
    """Products of these tensors that span all others, by the Bianchi identities and commutation.

    Curvature comes as Riemann tensors. No ``loopless`` tensor is contracted with itself, and the
    first ``apart`` tensors share no index.
    """
    data = [HEADS[head] for head in heads]
    degrees = [head.rank + head.derivatives for head in data] + [1] * len(free)
    if sum(degrees) % 2:
        return
    most = [[min(one, other) for other in degrees] for one in degrees]
    for a, one in enumerate(data):
        is_traceless = one.with_derivatives(0) in loopless or (
            _is_form(one) and not one.derivatives
        )
        most[a][a] = 0 if is_traceless else degrees[a] // 2
        for b, other in enumerate(data):
            if a != b and _is_form(one) and not one.derivatives:
                most[a][b] = most[b][a] = min(most[a][b], rows_of(other) * (max(a, b) >= apart))
    kinds, seen = [*heads, *free], set()
    for matrix in _matrices(degrees, kinds, most, [[0] * len(degrees) for _ in degrees], 0, 0):
        if (form := _canonical_matrix(matrix, kinds)) not in seen:
            seen.add(form)
            yield from _products(matrix, heads, free)


def _is_form(head: Head) -> bool:
    return head.symmetry in ("antisymmetric", "closed") or head.rank == 1


def _matrices(
    left: list[int], kinds: list[str], most: Matrix, matrix: Matrix, row: int, column: int
) -> Iterator[Matrix]:
    """Fill the upper triangle with numbers of edges, until no vertex has a slot left."""
    size = len(left)
    if column == size and row < size:
        if not left[row]:
            yield from _matrices(left, kinds, most, matrix, row + 1, row + 1)
        return
    if row == size:
        yield matrix
        return
    is_loop = row == column
    top = min(most[row][column], left[row] // 2 if is_loop else min(left[row], left[column]))
    # Of two later vertices that nothing has told apart yet, the first gets no fewer edges.
    before = column - 1
    if (
        before > row
        and kinds[before] == kinds[column]
        and all(matrix[r][before] == matrix[r][column] for r in range(row))
    ):
        top = min(top, matrix[row][before])
    least = 0 if is_loop else max(0, left[row] - sum(left[column + 1 :]))
    for edges in range(least, top + 1):
        matrix[row][column] = matrix[column][row] = edges
        left[row] -= edges
        left[column] -= edges
        yield from _matrices(left, kinds, most, matrix, row, column + 1)
        left[row] += edges
        left[column] += edges
    matrix[row][column] = matrix[column][row] = 0


def _canonical_matrix(matrix: Matrix, kinds: list[str]) -> tuple[int, ...]:
    size = len(kinds)
    adjacency: dict[int, list[int]] = {vertex: [] for vertex in range(size)}
    cells: dict[tuple[int, str, int], set[int]] = {}
    for a in range(size):
        cells.setdefault((0, kinds[a], matrix[a][a]), set()).add(a)
        for b in range(a):
            if matrix[a][b]:
                cells.setdefault((1, "", matrix[a][b]), set()).add(len(adjacency))
                adjacency[len(adjacency)] = [a, b]
    order = (
        ColouredGraph(adjacency, [cells[c] for c in sorted(cells)]).canonical_order()[:size]
        if size
        else []
    )
    return tuple(matrix[a][b] for a in order for b in order)


def _products(matrix: Matrix, heads: Sequence[str], free: Sequence[str]) -> Iterator[Factors]:
    size = len(heads)
    legs: list[list[tuple[str, str]]] = [[] for _ in heads]
    metrics: list[Factor] = []
    for a, b in combinations_with_replacement(range(len(matrix)), 2):
        for edge in range(matrix[a][b]):
            name = f"{a}.{b}.{edge}"
            if a >= size:
                metrics.append(("Metric", (free[a - size], free[b - size])))
            elif b >= size:
                legs[a].append((free[b - size], free[b - size]))
            else:
                # Beside each index stands what tells it from the others at its own tensor.
                for mine, other, index in ((a, b, name), (b, a, flipped(name))):
                    is_one_block = (
                        len(HEADS[heads[other]].blocks) == 1 and not HEADS[heads[other]].width
                    )
                    is_one_block |= not HEADS[heads[other]].rank
                    legs[mine].append((index, str(other) if is_one_block and a != b else name))
    choices = []
    for a, head in enumerate(heads):
        forms = [str(b) for b in range(size) if matrix[a][b] == 2 and _is_bare_form(heads[b])]
        choices.append(_arrangements(head, legs[a], forms))
    return ((*metrics, *choice) for choice in product(*choices))


def _is_bare_form(head: str) -> bool:
    return _is_form(HEADS[head]) and not HEADS[head].derivatives


def _arrangements(head: str, legs: list[tuple[str, str]], forms: list[str]) -> list[Factor]:
    """Ways to put the legs into the slots that span all others.

    Each of ``forms`` marks two legs that are antisymmetrized at their other end.
    """
    data, places = HEADS[head], range(len(legs))
    choices: Iterator[Sequence[int]]
    if data.obeys_bianchi and forms:
        # Two such legs can be taken for a column of the tableau, and two more for the other one.
        one, *others = ([n for n in places if legs[n][1] == form] for form in forms)
        first, *left = (place for place in places if place not in one)
        choices = ((*one, *other) for other in others[:1] or [[first, place] for place in left])
    elif data.obeys_bianchi:
        # The standard tableaux of the shape [k + 2, 2], by their second rows.
        seconds = (pair for pair in combinations(places[1:], 2) if pair[1] > 2)
        choices = ((0, c, 2 if c == 1 else 1, d) for c, d in seconds)
    elif data.symmetry == "riemann":
        quads = combinations(places, 4)
        choices = (each for a, b, c, d in quads for each in ((a, b, c, d), (a, c, b, d)))
    elif data.symmetry == "closed":
        choices = ((0, *rest) for rest in combinations(places[1:], data.rank - 1))
    else:
        choices = (permutations if data.symmetry == "none" else combinations)(places, data.rank)
    found: dict[tuple[str, ...], Factor] = {}
    for own in choices:
        outer = [legs[place][0] for place in places if place not in own]
        indices = (*outer, *(legs[place][0] for place in own))
        found.setdefault(tuple(legs[place][1] for place in own), (head, indices))
    return list(found.values())


def distributions(
    heads: Sequence[str], derivatives: int, least: int = 0
) -> Iterator[tuple[str, ...]]:
    """Each way to deal derivatives out to some tensors, of which equal ones stand together.

    A scalar field gets at least one, and the Levi-Civita tensor none.
    """
    if not heads:
        yield from [()] * (not derivatives)
        return
    data = HEADS[heads[0]]
    for number in range(max(least, not data.rank), 1 + derivatives * (not data.is_constant)):
        is_same = heads[1:2] == heads[:1]
        for rest in distributions(heads[1:], derivatives - number, number * is_same):
            yield data.with_derivatives(number), *rest
