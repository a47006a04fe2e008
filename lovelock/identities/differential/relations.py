"""The identities that one product takes part in. Each is exact, with its derivatives in order."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from lovelock.algebra.heads import HEADS, Factor, Factors, with_derivatives
from lovelock.names import flipped, name_of


class Relation(NamedTuple):
    """Signed products that add up to zero, or else to the divergence of ``current``."""

    terms: list[tuple[int, Factors]]
    #: A vector, and its free index.
    current: tuple[Factors, str] | None = None
    #: For a Bianchi identity: its factor, and the half that a derivative takes turns with.
    factor: int = 0
    half: int | None = None


def bianchi_identities(factors: Factors, is_cyclic: bool) -> Iterator[Relation]:
    """The cyclic identity, ∇_[e R_ab]cd = 0 and dF = 0, at each factor.

    In every term of the last two, the pair that takes turns is written first.
    """
    for place, (head, indices) in enumerate(factors):
        data, before, after = HEADS[head], factors[:place], factors[place + 1 :]
        outer, own = indices[: data.derivatives], indices[data.derivatives :]
        if is_cyclic and data.width == 2 and len(set(map(name_of, own))) == 4:
            turned = ((head, (*outer, own[0], *each)) for each in _rotations(own[1:]))
            yield Relation([(1, (*before, each, *after)) for each in turned], factor=place)
        if data.name == "Riemann":
            pairs = [(own[:2], own[2:]), (own[2:], own[:2])]
        else:
            pairs = [(own, own[:0])] * (data.symmetry == "closed")
        for (rest, index), half in product(_each_derivative(outer), range(len(pairs))):
            pair, other = pairs[half]
            terms = [
                ((-1) ** (n * len(pair)), (*before, (head, (*rest, *turn, *other)), *after))
                for n, turn in enumerate(_rotations((index, *pair)))
            ]
            yield Relation(terms, factor=place, half=half)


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
