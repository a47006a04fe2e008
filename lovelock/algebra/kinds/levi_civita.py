"""The Levi-Civita tensor."""

from fractions import Fraction

from lovelock.algebra.kinds.head import Head, Place, Terms
from lovelock.algebra.kinds.tensor import Tensor

_HALF = Fraction(1, 2)


class LeviCivita(Tensor):
    """√|g| times the permutation symbol. There is one for each dimension and signature."""

    letter = "epsilon"
    spellings = {"xact": "epsilonmetric", "cadabra": r"\epsilon", "words": "the Levi-Civita tensor"}
    order = Place.LEVI_CIVITA
    is_constant = True
    fixes_dimension = True

    def describe(self) -> None:
        self.role = f"one with {self.rank} indices and the signature {self.signature:+}"

    def variation(self, slots: tuple[str, ...], h: Head) -> Terms:
        return [(_HALF, ((h, ("m", "-m")), (self, slots)))]
