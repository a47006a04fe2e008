"""Numerical curvature arrays, and the values of polynomials on them."""

from __future__ import annotations

import numbers
from fractions import Fraction
from typing import Any

import numpy as np
import opt_einsum
from numpy.typing import ArrayLike

from lovelock import limits
from lovelock.algebra.contents import other_heads, written_factors
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.arrays import Array
from lovelock.einsum_paths import contraction_path, subscripts
from lovelock.errors import LovelockError
from lovelock.geometry import terms
from lovelock.geometry.axes import warn_of_axes
from lovelock.geometry.wedge import Geometry, dense_power, partial_trace
from lovelock.hints import Numerical
from lovelock.scalars.coefficients import Coefficient, is_rational

# Each sum of the tensor and these rearrangements of it must vanish.
_IDENTITIES = {
    "R_abcd = -R_bacd": [(1, "bacd")],
    "R_abcd = -R_abdc": [(1, "abdc")],
    "R_abcd = R_cdab": [(-1, "cdab")],
    "R_abcd + R_acdb + R_adbc = 0": [(1, "acdb"), (1, "adbc")],
}


class Curvature(Geometry[Numerical]):
    """Numerical components of a curvature tensor, on which polynomials are evaluated.

    Integers and fractions give exact results. Floating-point arrays must have the symmetries of the
    Riemann tensor to half their digits.

    Parameters
    ----------
    riemann : array_like
        The components R_abcd with all indices down, in the shape ``(..., D, D, D, D)``. The leading
        axes are a batch, and come back in front of each result.
    metric : array_like, optional
        The components g_ab, in the shape ``(D, D)`` or ``(..., D, D)``. The default is the unit
        matrix.

    Examples
    --------
    >>> import numpy as np
    >>> from lovelock import Curvature
    >>> g = np.eye(4, dtype=int)
    >>> sphere = np.einsum("ac,bd->abcd", g, g) - np.einsum("ad,bc->abcd", g, g)
    >>> Curvature(sphere).density(2)
    24
    """

    def __init__(self, riemann: ArrayLike, metric: ArrayLike | None = None) -> None:
        riemann = _numbers(riemann, "the curvature")
        if riemann.ndim < 4 or len(set(riemann.shape[-4:])) != 1 or not riemann.shape[-1]:
            raise LovelockError(
                f"the curvature has the shape {riemann.shape}, not (..., D, D, D, D)"
            )
        self._batch, self._dim = riemann.shape[:-4], riemann.shape[-1]
        dim = limits.at_most(self._dim, limits.DIMENSION, "the dimension")
        metric = _numbers(np.eye(dim, dtype=int) if metric is None else metric, "the metric")
        if metric.shape not in ((dim, dim), (*self._batch, dim, dim)):
            raise LovelockError(
                f"the metric has the shape {metric.shape}; it must be square, {dim} by {dim}, "
                "alone or one for each curvature"
            )
        riemann, metric = riemann.reshape(-1, dim, dim, dim, dim), metric.reshape(-1, dim, dim)
        for identity, others in _IDENTITIES.items():
            rest = sum(sign * np.einsum(f"n{order}->nabcd", riemann) for sign, order in others)
            if not _vanishes(riemann + rest, riemann):
                raise LovelockError(
                    f"the curvature lacks the symmetry {identity}; give it with all indices down"
                )
        if not _vanishes(metric - metric.transpose(0, 2, 1), metric):
            raise LovelockError("the metric is not symmetric")
        if inexact := [array.dtype for array in (riemann, metric) if array.dtype != object]:
            kind = np.result_type(float, *inexact)
            try:
                riemann, metric = riemann.astype(kind), metric.astype(kind)
            except OverflowError:
                raise LovelockError("an exact entry fits no float; make all exact") from None
        shape = (len(riemann), dim, dim)
        self._lower = np.broadcast_to(metric, shape)
        self._upper = np.broadcast_to(_inverse(metric), shape)
        self._mixed = self._moved(self._moved(riemann, 0, False), 1, False)
        self._tensors: dict[tuple[str, terms.Positions], Array] = {}

    @property
    def dim(self) -> int:
        """The dimension."""
        return self._dim

    def evaluate(self, polynomial: Polynomial | str) -> Numerical:
        """Return the value of a polynomial on these components, term by term.

        Parameters
        ----------
        polynomial : Polynomial or str
            A polynomial in the curvature. ``D`` is the dimension.

        Returns
        -------
        number or numpy.ndarray
            The axes of the batch come first, and then the polynomial's ``free_indices``.

        Examples
        --------
        >>> import numpy as np
        >>> from lovelock import Curvature
        >>> g = np.eye(4, dtype=int)
        >>> sphere = np.einsum("ac,bd->abcd", g, g) - np.einsum("ad,bc->abcd", g, g)
        >>> Curvature(sphere).evaluate("R_{ab} R^{ab}")
        36
        """
        polynomial = checked_polynomial(polynomial)
        warn_of_axes(polynomial)
        return self._result(self._evaluated(polynomial))

    def _evaluated(self, polynomial: Polynomial) -> Array:
        polynomial, free = terms.in_dimension(polynomial, self._dim)
        if other_heads(polynomial):
            raise LovelockError(
                "only polynomials in the curvature can be evaluated on an array, without "
                "derivatives, fields, functions or the Levi-Civita tensor; use a Metric"
            )
        result = self._zeros(len(free))
        for term in polynomial:
            found = [terms.slots(factor) for factor in written_factors(term)]
            value = self._number(term.coefficient)
            if found:
                labels = tuple(each for _, _, each in found)
                path, largest = contraction_path(labels, free, self._dim)
                self._check_size(largest)
                batched = subscripts([("", *each) for each in labels], ("", *free))
                arrays = [self._tensor(head, positions) for head, positions, _ in found]
                value = value * opt_einsum.contract(
                    batched, *arrays, optimize=path, backend="numpy"
                )
            result += value
        return result

    def _check_size(self, size: int) -> None:
        advice = "evaluate a smaller batch at a time"
        limits.at_most(
            size * len(self._mixed), limits.ARRAY_ELEMENTS, "the size of an array", advice
        )

    def _zeros(self, rank: int) -> Array:
        self._check_size(self._dim**rank)
        return np.zeros((len(self._mixed),) + (self._dim,) * rank, dtype=self._mixed.dtype)

    def _number(self, value: Coefficient) -> Any:
        if not is_rational(value) and value.free_symbols:
            raise LovelockError(f"the coefficient {value} is symbolic; put in numbers with subs")
        if self._mixed.dtype == object:
            return value
        if is_rational(value) and self._mixed.real.dtype == np.longdouble:
            return np.longdouble(str(value.numerator)) / np.longdouble(str(value.denominator))
        try:
            number = complex(value)
        except (OverflowError, TypeError):
            raise LovelockError(f"the coefficient {limits.brief(value)} fits no float") from None
        if number.imag and self._mixed.dtype.kind != "c":
            raise LovelockError(f"the coefficient {value} is complex, and the arrays are real")
        return number if number.imag else number.real

    def _moved(self, tensor: Array, slot: int, lower: bool) -> Array:
        last = np.moveaxis(tensor, slot + 1, -1)
        rows = last.reshape(len(last), self._dim ** (last.ndim - 2), self._dim)
        moved = rows @ (self._lower if lower else self._upper)
        return np.moveaxis(moved.reshape(last.shape), -1, slot + 1)

    def _tensor(self, head: str, positions: terms.Positions) -> Array:
        if (head, positions) not in self._tensors:
            if head == "Weyl":
                tensor = self._evaluated(terms.weyl_tensor(self._dim))
            elif head == "Metric":
                tensor = self._zeros(2) + np.eye(self._dim, dtype=int)
            else:
                trace = {"Riemann": "nabcd->nabcd", "Ricci": "nabcb->nac", "Scalar": "nabab->n"}
                tensor = np.einsum(trace[head], self._mixed)
            for slot, lower in terms.moves(positions):
                tensor = self._moved(tensor, slot, lower)
            self._tensors[head, positions] = tensor
        return self._tensors[head, positions]

    def _delta(self, factors: int, cuts: int, scale: Fraction) -> Any:
        result = self._zeros(2 * cuts)
        if 2 * factors + cuts <= self._dim:
            power = dense_power(self._mixed, factors, cuts)
            for key, value in partial_trace(power, self._dim, cuts).items():
                np.moveaxis(result, 0, -1)[key] = value * self._number(scale)
        return self._result(result)

    def _result(self, values: Array) -> Any:
        if values.dtype == object:
            values = np.frompyfunc(_exact, 1, 1)(values)
        elif not np.isfinite(values).all():
            raise LovelockError("the result overflows; use other units, or exact numbers")
        return values.reshape(self._batch + values.shape[1:])[()]


def _exact(value: Any) -> Any:
    """A rational number as an ``int`` or a ``Fraction``."""
    if not isinstance(value, numbers.Rational):
        return value
    top, bottom = int(value.numerator), int(value.denominator)
    return top if bottom == 1 else Fraction(top, bottom)


def _numbers(given: Any, what: str) -> Array:
    """Floating-point numbers as they are, and exact ones as objects, which cannot overflow."""
    try:
        array = np.asarray(given)
        if array.dtype.kind == "f" and not isinstance(given, np.ndarray):
            # NumPy makes floats of integers that need both the signed and the unsigned type.
            objects = np.asarray(given, dtype=object)
            array = objects if all(isinstance(v, numbers.Rational) for v in objects.flat) else array
    except ValueError:
        raise LovelockError(f"{what} is not a rectangular array") from None
    limits.at_most(array.size, limits.ARRAY_ELEMENTS, f"the size of {what}")
    if array.dtype.kind in "fc":
        if not np.isfinite(array).all():
            raise LovelockError(f"{what} holds values that are not finite")
        return array
    if array.dtype.kind not in "iuO" or not all(
        isinstance(v, numbers.Rational) for v in array.flat
    ):
        raise LovelockError(f"{what} must hold floating-point numbers, or integers and fractions")
    return np.asarray(np.frompyfunc(_exact, 1, 1)(array))


def _vanishes(difference: Array, scale: Array) -> bool:
    if scale.dtype == object:
        return not (difference != 0).any()
    axes = tuple(range(1, scale.ndim))
    tolerance = np.finfo(scale.dtype).eps ** 0.5 * np.abs(scale).max(axis=axes)
    return bool((np.abs(difference).max(axis=axes) <= tolerance).all())


def _inverse(metric: Array) -> Array:
    singular = LovelockError("the metric is singular: its determinant is zero")
    if metric.dtype != object:
        # Scale the rows first, so that coordinates of very different sizes pass.
        sizes = np.abs(metric).max(axis=2, keepdims=True)
        if not sizes.all():
            raise singular
        rows = (metric / sizes).astype(complex if metric.dtype.kind == "c" else float)
        if (np.linalg.matrix_rank(rows) < metric.shape[1]).any():
            raise singular
        if rows.dtype == metric.dtype:
            return np.linalg.inv(metric)
        # LAPACK has no long doubles. Each of Newton's steps doubles the digits that are right.
        inverse = np.linalg.inv(rows) / sizes.transpose(0, 2, 1)
        for _ in range(3):
            inverse = 2 * inverse - inverse @ metric @ inverse
        return inverse
    import sympy

    matrices = [sympy.Matrix(each.tolist()) for each in metric]
    if any(matrix.det() == 0 for matrix in matrices):
        raise singular
    return _numbers([matrix.inv().tolist() for matrix in matrices], "the metric").reshape(
        metric.shape
    )
