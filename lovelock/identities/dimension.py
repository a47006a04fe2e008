"""The identities that hold in one dimension only.

The monomials that are independent in general are evaluated, in order of preference, on random
curvature tensors modulo a prime. Each that is independent of those before it stays in the basis.
The others are solved for, and further primes lift the solutions to fractions.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice

from lovelock.algebra.combination import Combination
from lovelock.algebra.heads import HEADS
from lovelock.errors import LimitError, RunError
from lovelock.identities.bases import monomials
from lovelock.identities.random_values import Samples, primes, reconstructed, row_reduce
from lovelock.kernel.codes import Key
from lovelock.kernel.products import heads_of
from lovelock.scalars.weights import number_of

_SPARE_SAMPLES = 8
_CONFIRMATIONS = 2
_MOST_PRIMES = 200


def has_identities(degree: int, rank: int, dim: int) -> bool:
    """Whether there are dim + 1 pairs of indices to antisymmetrize; refuses past the limits."""
    if 2 * degree + rank // 2 <= dim:
        return False
    most = {0: 7 if dim <= 4 else 6 if dim <= 6 else 5, 2: 4, 4: 3}.get(rank, -1)
    if degree > most:
        raise LimitError(
            f"degree {degree} with {rank} free indices in {dim} dimensions is past the limit for "
            "the identities of one dimension: scalars to degree 7 in D <= 4, 6 in D <= 6 and 5 in "
            "any D; two free indices to degree 4, and four to degree 3"
        )
    return True


def independent(candidates: Sequence[Key], free: tuple[str, ...], dim: int) -> list[Key]:
    """The candidates that do not depend on those before them."""
    count = min(len(candidates), 100) + _SPARE_SAMPLES
    prime = next(primes())
    while True:
        pivots, _ = row_reduce(map(Samples(dim, count, free, prime).values, candidates), prime)
        if len(pivots) + _SPARE_SAMPLES <= count:
            return [candidates[place] for place in pivots]
        count = min(len(candidates), 3 * count) + _SPARE_SAMPLES


def _relations(
    basis: list[Key], wanted: list[Key], free: tuple[str, ...], dim: int
) -> list[Fraction]:
    """The weight of each element of the basis in each wanted monomial, one after the other."""
    count = len(basis) + _SPARE_SAMPLES
    residues, modulus = [0] * (len(basis) * len(wanted)), 1
    guess: list[Fraction] | None = None
    confirmed = 0
    for prime in islice(primes(), _MOST_PRIMES):
        samples = Samples(dim, count, free, prime)
        pivots, weights = row_reduce(map(samples.values, basis + wanted), prime)
        if pivots != list(range(len(basis))):
            continue  # the prime divides a determinant
        found = [weight for column in weights for weight in column]
        if guess is not None and all(
            (value.numerator - weight * value.denominator) % prime == 0
            for value, weight in zip(guess, found, strict=True)
        ):
            confirmed += 1
            if confirmed == _CONFIRMATIONS:
                return guess
            continue
        step = modulus * pow(modulus, -1, prime)
        modulus *= prime
        residues = [(r + (w - r) * step) % modulus for r, w in zip(residues, found, strict=True)]
        guess, confirmed = _fractions(residues, modulus), 0
    raise RunError(f"the identities of {dim} dimensions could not be confirmed")


def _fractions(residues: Iterable[int], modulus: int) -> list[Fraction] | None:
    values = []
    for residue in residues:
        value = reconstructed(residue, modulus)
        if value is None:
            return None
        values.append(value)
    return values


def dimensional_normal_forms(
    combinations: list[Combination], free: tuple[str, ...], dim: int
) -> list[Combination]:
    """Reduce cyclic normal forms by the identities of one dimension."""
    by_degree: dict[int, set[Key]] = {}
    for combination in combinations:
        for key in combination.terms:
            degree = sum(HEADS[head].degree for head in heads_of(key))
            by_degree.setdefault(degree, set()).add(key)
    rules: dict[Key, list[tuple[Key, Fraction]]] = {}
    for degree in [degree for degree in by_degree if has_identities(degree, len(free), dim)]:
        candidates, present = monomials(degree, free, cyclic=True), by_degree[degree]
        last = max(place for place, key in enumerate(candidates) if key in present)
        basis = independent(candidates[: last + 1], free, dim)
        wanted = sorted(present.difference(basis))
        weights = iter(_relations(basis, wanted, free, dim) if wanted else ())
        rules |= {key: list(zip(basis, weights, strict=False)) for key in wanted}
    results = [Combination() for _ in combinations]
    for combination, result in zip(combinations, results, strict=True):
        for key, mine in combination.terms.items():
            for element, weight in rules.get(key, [(key, 1)]):
                if weight:
                    result.add(element, mine, number_of(weight))
    return results
