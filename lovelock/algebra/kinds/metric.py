"""The metric, which with mixed indices is Kronecker's delta."""

from lovelock.algebra.kinds.head import Head, Place, Terms
from lovelock.algebra.kinds.tensor import Tensor


class Metric(Tensor):
    """Its trace is the dimension."""

    letter = "g"
    spellings = {"xact": "metric", "form": "d_"}
    order = Place.METRIC
    is_constant = True
    trace = "Dimension"

    def variation(self, slots: tuple[str, ...], h: Head) -> Terms:
        return [(1, ((h, slots),))]
