"""Weyl's tensor."""

from typing import Any

from lovelock.algebra.kinds.head import Head, Place, Terms
from lovelock.algebra.kinds.tensor import Tensor


class Weyl(Tensor):
    """Riemann's tensor less its traces. It is written by those before it is varied."""

    letter = "C"
    spellings = {"xact": "WeylCD"}
    order = Place.WEYL
    degree = 1
    is_traceless = True

    def variation(self, slots: tuple[str, ...], h: Head) -> Terms:
        raise NotImplementedError

    def on_constant_curvature(self, slots: tuple[str, ...], k: Any, dim: Any) -> Terms:
        return []
