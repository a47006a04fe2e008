"""Products up to the order of their derivatives, and the curvature that a change of order costs.

The *class* of a product is its canonical form with the derivatives on each factor taken to commute,
and with Ricci tensors and scalars as traces. Each class has one *standard* product. Any other
differs from it by terms with one more factor.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from lovelock.algebra.canonical import Component, Wiring, labellings, other_blocks
from lovelock.algebra.contraction import as_riemann_traces
from lovelock.algebra.heads import HEADS, Block, Factor, Factors, Head, with_derivatives
from lovelock.algebra.presentation import factors_of
from lovelock.names import name_of
from lovelock.scalars.coefficients import Rational

_DUMMY = "0"  # no canonical form and no user has this name


class _Commuting(Head):
    """A head whose derivatives are one symmetric block."""

    ordered: str


@lru_cache(maxsize=4096)
def _commuting(ordered: str) -> str:
    data = HEADS[ordered]
    if data.derivatives < 2 or data.blocks[0].stop == data.derivatives:
        return ordered
    head = _Commuting(ordered + " commuting")
    vars(head).update(vars(data), ordered=ordered)
    own = (block for block in data.blocks if block.start >= data.derivatives)
    head.blocks = (Block(0, data.derivatives, True), *own)
    return head


def _wiring(factors: Sequence[Factor]) -> Wiring:
    return Wiring([(_commuting(head), indices) for head, indices in factors])


class Labelled(NamedTuple):
    """The class of a product, the sign between the two, and the class's number for each block."""

    sign: int
    component: Component
    wiring: Wiring
    numbers: list[int]


def labelled(factors: Sequence[Factor]) -> Labelled:
    """The class of a product whose curvature is all in Riemann tensors; sign 0 if it vanishes."""
    wiring = _wiring(factors)
    component, sign, numbers = labellings(wiring)
    return Labelled(sign, component, wiring, numbers[0])


def standard_product(component: Component) -> Factors:
    """The one product that stands for a class."""
    written = factors_of((component,))
    wiring = Wiring(written)
    numbers = [*range(len(wiring.partners)), *range(-len(wiring.free), 0)]
    return tuple(
        (getattr(head, "ordered", head), (*outer, *indices[len(outer) :]))
        for (head, indices), outer in zip(written, _standard_orders(wiring, numbers), strict=True)
    )


def _standard_orders(wiring: Wiring, numbers: Sequence[int]) -> list[list[str]]:
    """Each factor's derivatives as in ∇_a □ ∇^b V_b: gradients, then boxes, then divergences."""
    orders = []
    heads = [head for head, _ in wiring.factors]
    for factor, others in enumerate(other_blocks(heads)):
        outer = wiring.factors[factor][1][: HEADS[heads[factor]].derivatives]
        ranked = []
        for index, partner in zip(outer, wiring.partners[others[0]] if outer else (), strict=True):
            is_own = partner in others or partner >> 1 == factor
            kind = 1 if partner == others[0] else 2 * is_own
            # Parallel indices tie, and their names order them alike at both ends.
            ranked.append((kind, numbers[partner], name_of(index), index))
        orders.append([index for *_, index in sorted(ranked)])
    return orders


def commutator_terms(factors: Factors) -> Iterator[tuple[Rational, Factors]]:
    """A product less its standard product, or all of it if its class vanishes."""
    if all(_commuting(head) == head for head, _ in factors):
        return
    wiring = _wiring(as_riemann_traces(factors))
    # A class vanishes because the product can be reordered to two of opposite signs.
    targets = _against_antisymmetric(wiring) if not wiring.sign else None
    targets = targets or [_standard_orders(wiring, each) for each in labellings(wiring)[2]]
    weight = 1 if len(targets) == 1 else Fraction(1, 2)
    for orders in targets:
        current = list(factors)
        for place, order in enumerate(orders):
            head, indices = current[place]
            others = (*current[:place], *current[place + 1 :])
            for product in _reordered(head, list(indices), order):
                yield weight, others + product
            current[place] = head, (*order, *indices[len(order) :])


def _against_antisymmetric(wiring: Wiring) -> list[list[list[str]]] | None:
    """The orders as given, and with two derivatives exchanged that meet an antisymmetric block."""
    heads = [head for head, _ in wiring.factors]
    given = [list(indices[: HEADS[head].derivatives]) for head, indices in wiring.factors]
    for factor, others in enumerate(other_blocks(heads)):
        partners = wiring.partners[others[0]] if given[factor] else []
        for one, other in combinations(range(len(partners)), 2):
            if partners[one] == partners[other] and partners[one] not in wiring.symmetric:
                order = list(given[factor])
                order[one], order[other] = order[other], order[one]
                return [given, [*given[:factor], order, *given[factor + 1 :]]]
    return None


def _reordered(head: str, indices: list[str], order: list[str]) -> Iterator[Factors]:
    """The commutators that bring the derivatives into an order.

    The outermost goes to its place first. Later exchanges then lie under few derivatives each.
    """
    for target, index in enumerate(order):
        for slot in reversed(range(target, indices.index(index, target))):
            if name_of(indices[slot]) != name_of(index):
                yield from _commutator(head, indices, slot)
            indices[slot : slot + 2] = index, indices[slot]


def _commutator(head: str, indices: list[str], slot: int) -> Iterator[Factors]:
    """∇...[∇_c, ∇_d] T, with [∇_c, ∇_d] V_a = R_{aecd} V^e for each index of T."""
    outer, pair, inner = indices[:slot], indices[slot : slot + 2], indices[slot + 2 :]
    data = HEADS[head]
    base = data.with_derivatives(data.derivatives - slot - 2)
    for chosen in range(2**slot) if inner else ():
        on_curvature = [index for bit, index in enumerate(outer) if chosen >> bit & 1]
        on_tensor = [index for bit, index in enumerate(outer) if not chosen >> bit & 1]
        for place, index in enumerate(inner):
            curvature: Factor = ("Riemann", (index, "-" + _DUMMY, *pair))
            tensor: Factor = (base, (*inner[:place], _DUMMY, *inner[place + 1 :]))
            yield with_derivatives(curvature, on_curvature), with_derivatives(tensor, on_tensor)
