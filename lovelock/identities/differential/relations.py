"""The identities that one product takes part in. Each is exact, with its derivatives in order."""

from collections.abc import Iterator
from typing import NamedTuple

from lovelock.algebra.contraction import as_riemann_traces
from lovelock.algebra.heads import HEADS, Factor, Factors, with_derivatives
from lovelock.names import flipped, name_of


class Relation(NamedTuple):
    """Signed products that add up to zero, or else to the divergence of ``current``."""

    terms: list[tuple[int, Factors]]
    #: A vector, and its free index.
    current: tuple[Factors, str] | None = None


def bianchi_identities(factors: Factors) -> Iterator[Relation]:
    """The cyclic identity, ∇_[e R_ab]cd = 0 and dF = 0, at each factor."""
    whole = as_riemann_traces(factors)
    for place, (head, indices) in enumerate(whole):
        data = HEADS[head]
        outer, own = indices[: data.derivatives], indices[data.derivatives :]
        sums: list[list[tuple[int, tuple[str, ...]]]] = []
        if HEADS[factors[place][0]].width == 2:
            sums.append([(1, (*outer, own[0], *turned)) for turned in _rotations(own[1:])])
        for rest, index in _each_derivative(outer):
            if data.name == "Riemann":
                for pair, other in ((own[:2], own[2:]), (own[2:], own[:2])):
                    sums.append([(1, (*rest, *t, *other)) for t in _rotations((index, *pair))])
            elif data.symmetry == "closed":
                turns = enumerate(_rotations((index, *own)))
                sums.append([((-1) ** (n * data.rank), (*rest, *turned)) for n, turned in turns])
        before, after = factors[:place], factors[place + 1 :]
        for terms in sums:
            yield Relation([(sign, (*before, (head, slots), *after)) for sign, slots in terms])


def divergences(factors: Factors) -> Iterator[Relation]:
    """For each derivative, the divergence of the vector that is left without it."""
    for place, (head, indices) in enumerate(factors):
        data = HEADS[head]
        for rest, index in _each_derivative(indices[: data.derivatives]):
            lower: Factor = data.with_derivatives(len(rest)), (*rest, *indices[data.derivatives :])
            vector = (*factors[:place], lower, *factors[place + 1 :])
            terms = [
                (1, (*vector[:n], with_derivatives(factor, [index]), *vector[n + 1 :]))
                for n, factor in enumerate(vector)
                if not HEADS[factor[0]].is_constant
            ]
            yield Relation(terms, (vector, flipped(index)))


def _rotations(indices: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    return (indices[turn:] + indices[:turn] for turn in range(len(indices)))


def _each_derivative(outer: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    """The other derivatives, and one. Of those that a symmetry exchanges, one will do."""
    # The dummies of a canonical form are named by their two blocks, and then by a count.
    slots = {name_of(index).rpartition(".")[0] or index: n for n, index in enumerate(outer)}
    return ((outer[:n] + outer[n + 1 :], outer[n]) for n in slots.values())
