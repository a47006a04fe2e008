"""Split a generalized delta of Riemann tensors without expanding it first.

Under a delta the blocks of the curvature commute, so a power of their sum is a multinomial. The
indices that point across make a delta of their own, which is a number. What is left is a delta of
the base with several kinds of tensor, and so a sum over coloured digraphs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import permutations
from math import factorial, prod
from typing import Any, NamedTuple

from lovelock import limits
from lovelock.algebra.combination import Combination
from lovelock.algebra.derivations import in_rule_slots
from lovelock.algebra.factors import renamed
from lovelock.algebra.heads import HEADS, tensor_head
from lovelock.algebra.kinds.head import Factor, Factors, Terms
from lovelock.names import name_of
from lovelock.scalars.coefficients import Coefficient
from lovelock.scalars.weights import weights_of
from lovelock.splitting.blocks import NO_LEGS, Blocks, Piece
from lovelock.splitting.densities import Delta
from lovelock.splitting.split import Split
from lovelock.theory.deltas import expanded, expected_terms
from lovelock.theory.nodes import Contraction, Node, contraction_of

# Codazzi's block has three indices, and is no node of a digraph. A vector and a matrix stand in for
# its W_abc, and are joined afterwards. No user's fields have these names.
_VECTOR = tensor_head("vector of Codazzi", 1, "none")
_MATRIX = tensor_head("matrix of Codazzi", 2, "symmetric")
_JOINED = HEADS[_MATRIX].with_derivatives(1)


class _Form(NamedTuple):
    """A piece of R^ab_cd, where those of the four indices that are in ``across`` point across."""

    piece: Piece
    across: str = ""

    @property
    def lower_in_base(self) -> int:
        return 2 - len({"a", "b"} & set(self.across))

    @property
    def lower_across(self) -> int:
        return 2 - self.lower_in_base


def _forms(split: Split) -> list[_Form]:
    """Return Riemann's tensor as it acts under a delta, which antisymmetrizes it."""
    gauss, codazzi, mixed, fibre = split.curvature
    weighted = [(1, piece, "") for piece in gauss]
    weighted += [(4, piece, "bd") for piece in mixed]
    weighted += [(2, piece, "abcd") for piece in fibre]
    if codazzi:
        for vector, matrix, across in (("-a", ("-b", "-c"), "d"), ("-c", ("-d", "-a"), "b")):
            factors = ((_VECTOR, (vector,)), (_MATRIX, matrix))
            weighted.append((4, Piece(1, factors, power=codazzi[0].power), across))
    return [
        _Form(piece._replace(coefficient=weight * piece.coefficient), across)
        for weight, piece, across in weighted
        if piece.coefficient != 0
    ]


def _numbers(forms: Sequence[_Form], total: int, base: int, across: int) -> Iterator[list[int]]:
    """Yield how often each form is taken, with at most so many indices of each kind in a row."""
    if not forms:
        if not total:
            yield []
        return
    form = forms[0]
    for number in range(total + 1):
        base_left = base - number * form.lower_in_base
        across_left = across - number * form.lower_across
        if min(base_left, across_left) < 0:
            return
        for others in _numbers(forms[1:], total - number, base_left, across_left):
            yield [number, *others]


def split_delta(
    split: Split, delta: Delta, along: frozenset[str], base_dim: int | None = None
) -> Blocks:
    """Return the block of a delta in which just the free indices ``along`` point across.

    If the base has a known dimension, the deltas that vanish in it are left out.
    """
    forms = _forms(split)
    enough = 2 * delta.order
    across = split.across.dim if isinstance(split.across.dim, int) else enough
    scalars: dict[tuple[Any, ...], Blocks] = {}
    for numbers in _numbers(forms, delta.order, enough if base_dim is None else base_dim, across):
        chosen = [form for form, number in zip(forms, numbers, strict=True) for _ in range(number)]
        contraction = _contraction(split, delta.free, along, chosen)
        if contraction is None or any(_vanishes(*each) for each in contraction.nodes.items()):
            continue
        orders = factorial(delta.order) // prod(map(factorial, numbers))
        blocks = scalars.setdefault(tuple(sorted(contraction.nodes.items())), Blocks(split.across))
        block = blocks.block(NO_LEGS, sum(form.piece.power for form in chosen))
        block.add_factors(contraction.spectators, weights_of(contraction.scale), orders)
    expected = sum(expected_terms(Contraction(1, (), dict(nodes))) for nodes in scalars)
    limits.at_most(expected, limits.SPLIT_GRAPHS, "the expected number of graphs")
    result = Blocks(split.across, map(name_of, delta.free))
    for nodes, blocks in scalars.items():
        graphs = _graphs(split, dict(nodes))
        for _, power, terms in blocks:
            result.block(NO_LEGS, power).add_product(graphs, terms.added_up())
    return result


def _vanishes(node: Node, number: int) -> bool:
    """Whether a delta antisymmetrizes a vector with itself."""
    return number > 1 and node.width == 1 and len(node.factors) == 2 and not node.dummies


def _contraction(
    split: Split, free: tuple[str, ...], along: frozenset[str], chosen: Sequence[_Form]
) -> Contraction | None:
    """Return the delta of the base that some forms leave, unless those across vanish."""
    half = len(free) // 2
    # In the rows of the delta, an index that points across is None.
    rows: list[list[str | None]] = [
        [None if name_of(index) in along else index for index in row]
        for row in (free[:half], free[half:])
    ]
    factors: Factors = ()
    for number, form in enumerate(chosen):
        names = {letter: f"@{number}{letter}" for letter in "abcdm"}
        factors += _raised(renamed(form.piece.factors, names), {names["c"], names["d"]})
        rows[0] += [None if each in form.across else names[each] for each in "ab"]
        rows[1] += [None if each in form.across else "-" + names[each] for each in "cd"]
    places = [[place for place, index in enumerate(row) if index is None] for row in rows]
    scale = _across_value(split, len(places[0]), chosen, len(along))
    if len(places[0]) != len(places[1]) or scale == 0:
        return None
    scale *= (-1) ** sum(places[0] + places[1]) * prod(form.piece.coefficient for form in chosen)
    indices = [index for row in rows for index in row if index is not None]
    contraction = contraction_of(indices, factors)
    assert contraction is not None, "every form is made of nodes"
    return contraction._replace(scale=contraction.scale * scale)


def _across_value(split: Split, size: int, chosen: Sequence[_Form], along: int) -> Coefficient:
    """Return the value of the delta with ``size`` pairs of indices that point across."""
    dim, square = split.across
    value = prod(dim - number for number in range(size))
    if along or any(len(form.across) == 1 for form in chosen):
        # Two unit vectors meet, and each free index along them brings the metric g_nn.
        value *= square ** (1 + along)
    return value


def _raised(factors: Factors, names: set[str]) -> Factors:
    return tuple(
        (head, tuple(name_of(index) if name_of(index) in names else index for index in indices))
        for head, indices in factors
    )


def _graphs(split: Split, nodes: dict[Node, int]) -> Combination:
    """Return the delta with some nodes, written out."""
    terms, _ = expanded([Contraction(1, (), nodes)])
    if not any(head == _MATRIX for node in nodes for head, _ in node.factors):
        return Combination(terms)
    joined = Combination(each for term in terms for each in _with_codazzi_joined(*term))
    ((_, _, potential),) = split.codazzi_potential
    rule = potential.renamed("abc", in_rule_slots(_JOINED)[1])
    return joined.replaced({_JOINED: rule}.get)


def _with_codazzi_joined(coefficient: Coefficient, factors: Factors) -> Terms:
    """Return a product with each vector joined to a matrix, as the mean of the ways to do so."""
    vectors = [indices for head, indices in factors if head == _VECTOR]
    matrices = [indices for head, indices in factors if head == _MATRIX]
    others = tuple(factor for factor in factors if factor[0] not in (_VECTOR, _MATRIX))
    terms: Terms = []
    for order in permutations(matrices):
        joined: list[Factor] = [(_JOINED, u + m) for u, m in zip(vectors, order, strict=True)]
        terms.append((Fraction(coefficient, factorial(len(order))), (*others, *joined)))
    return terms
