"""A tensor that a user declares."""

from typing import cast

from lovelock.algebra.kinds.head import Place
from lovelock.algebra.kinds.tensor import Tensor


class DeclaredField(Tensor):
    """It keeps its traces, and stays fixed with its indices down when the metric changes."""

    is_field = True
    differentiated_order = Place.FIELD_DERIVATIVE

    def describe(self) -> None:
        self.letter = self.name
        self.order = Place.FIELD if self.rank else Place.SCALAR_FIELD
        self.role = f"a field of rank {self.rank}"
        if self.potential is not None:
            self.role += f" (d{cast(Tensor, self.potential).name})"
        elif self.symmetry != "none":
            self.role += f" ({self.symmetry})"
