"""From factors with names to their canonical form in integers, and back."""

from collections.abc import Sequence
from functools import lru_cache

from lovelock.algebra.kinds.head import Factor, Factors
from lovelock.kernel.codes import Key, Product
from lovelock.kernel.draft import Draft
from lovelock.kernel.products import dummies_in, head_codes, named_factors


def canonical(factors: Sequence[Factor]) -> tuple[int, Key]:
    """The sign and canonical form of a product, with the sign 0 if it vanishes.

    Products have one form if they differ by slot symmetries and the names of dummies. Traces are
    taken, but that of the metric must not occur.
    """
    draft = Draft()
    key = draft.key_of(factors)
    return (0, ()) if key is None else (draft.sign, key)


def packed(factors: Sequence[Factor]) -> Product:
    """A product as it stands, even if it vanishes."""
    return Draft().product_of(factors)


@lru_cache(maxsize=1024)
def _numbered_dummies(first: int, number: int) -> list[tuple[str, str]]:
    return [(f"0.{n}", f"-0.{n}") for n in range(first, first + number)]


def factors_of(key: Key) -> Factors:
    """Factors whose product is exactly a canonical form. No user has the names of their dummies."""
    factors: list[Factor] = []
    used = 0
    for product in key:
        dummies = _numbered_dummies(used, dummies_in(product))
        factors += named_factors(product, range(len(head_codes((product,)))), False, dummies)
        used += len(dummies)
    return tuple(factors)
