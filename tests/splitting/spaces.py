"""Explicit metrics in the full dimension, as random Taylor polynomials, and their bases.

All that a base holds is computed from components and from definitions, by ``tests/jets.py``. The
directions across the base are the first coordinates. Both sides are compared with their first
derivatives, which is what shows a wrong power of a scale that is 1 at the point.
"""

import math
import re

import numpy as np
import sympy

from lovelock import export, parse
from tests.jets import FIELDS, LETTERS, RANKS, P, Space, document, powers, random_product

ORDER = 5


class Given(Space):
    """A space with a given metric, whose fields come from a function of their names."""

    def __init__(self, metric, field_of, seed, sign=1, **values):
        self.dim, self.order, self.sign, self.seed = len(metric), ORDER, sign, seed
        self.values, self._known, self._field_of = {"D": self.dim, **values}, {}, field_of
        self.flat = np.array([sign] + [1] * (self.dim - 1))
        self.g = metric % P
        self._connect(ORDER)

    def _undifferentiated(self, name):
        if name in ("Metric", "Riemann", "Ricci", "Scalar", "Weyl", "Epsilon"):
            return super()._undifferentiated(name)
        return self._field_of(name)


def exponential(space, scalar):
    return space._series(scalar % P, lambda k: pow(math.factorial(k), -1, P))


def scaled(space, scalar, tensor):
    slots = LETTERS[: tensor.ndim - 1]
    return space.times(f",{slots}->{slots}", scalar, tensor)


def in_slot(space, matrix, tensor, slot):
    """Contract the last index of a vector or a matrix with one slot."""
    slots = LETTERS[: tensor.ndim - 1]
    new = "Z" * (matrix.ndim - 2)
    formula = f"{new}{slots[slot]},{slots}->{slots.replace(slots[slot], new)}"
    return space.times(formula, matrix, tensor)


def places(space, across, tensor):
    """Where the monomials without the first coordinates stand."""
    listed = powers(space.dim, space.order_of(tensor))
    return [place for place, each in enumerate(listed) if not any(each[:across])]


def restricted(space, across, tensor):
    """The components along the base, on the base."""
    return tensor[(slice(across, None),) * (tensor.ndim - 1)][..., places(space, across, tensor)]


def embedded(base, across, tensor):
    """A tensor of the base, as one of the full space that does not depend on the fibre."""
    dim, rank = base.dim + across, tensor.ndim - 1
    listed = powers(dim, base.order_of(tensor))
    result = np.zeros((dim,) * rank + (len(listed),), dtype=np.int64)
    mine = [place for place, each in enumerate(listed) if not any(each[:across])]
    result[(*(slice(across, None),) * rank, mine)] = tensor
    return result


def value(space, polynomial):
    """The components with all indices down, and their first derivatives."""
    return space.jet(export(polynomial, "json"), 1)


def agree(one, other):
    return bool(((one - other) % P == 0).all())


class Rescaled:
    """e^{2 by} g."""

    def __init__(self, dim, seed, by="phi"):
        self.base = Space(dim, ORDER, seed, FIELDS)
        self.factor = exponential(self.base, 2 * self.base.tensor(by, 0))
        metric = scaled(self.base, self.factor, self.base.g)
        self.full = Given(metric, lambda name: self.base.tensor(name, 0), seed, sign=-1)

    def holds(self, given, result):
        ours = value(self.base, result)
        # The two metrics lower an index differently.
        for _ in (index for index in given.free_indices if index[0] != "-"):
            ours = scaled(self.base, self.factor, ours)
        return agree(value(self.full, given), ours)


class Fibred:
    """ds² + e^{2 radion} dΣ², or with ``gauge`` ds² + e^{2 radion} (dy + A)², where W = dA."""

    def __init__(self, dim, fibre, seed, curvature=0, gauge=False):
        fields = FIELDS | {"radion": (0, "none")}
        self.base = base = Space(dim, ORDER, seed, fields, sign=1, n=fibre, k=curvature)
        self.fibre, whole = fibre, Space(dim + fibre, 2)
        metric = embedded(base, fibre, base.g)
        factor = embedded(base, fibre, exponential(base, 2 * base.tensor("radion", 0)))
        squares = [sum(each) == 2 and 2 in each[:fibre] for each in powers(dim + fibre, ORDER)]
        round_factor = whole._constant(1, ORDER) + curvature * pow(4, -1, P) * np.array(squares)
        factor = whole.times(",->", factor, whole._power(round_factor % P, -2))
        potential = base._random("potential", 1, ORDER) * gauge
        potential[..., 0] = 0
        base._known["W", 0] = (base.partial(potential) - base.partial(potential).swapaxes(0, 1)) % P
        #: The vectors of the base, lifted to be orthogonal to the fibre.
        self.lift = np.eye(dim + fibre, dtype=np.int64)[..., None] * whole._constant(1, ORDER)
        self.lift[:, 0] = (self.lift[:, 0] - embedded(base, fibre, potential)) % P
        for direction in range(fibre):
            form = embedded(base, fibre, potential)
            form[direction, 0] = 1
            metric = metric + scaled(whole, factor, whole.times("a,b->ab", form, form))
        self.full = Given(
            metric,
            lambda name: embedded(base, fibre, base.tensor(name, 0)),
            seed,
            n=fibre,
            k=curvature,
        )

    def holds(self, given, result):
        theirs = value(self.full, given)
        for slot in range(theirs.ndim - 1):
            theirs = in_slot(self.full, self.lift, theirs, slot)
        return agree(restricted(self.full, self.fibre, theirs), value(self.base, result))


class Foliated:
    """A random metric, with lapse and shift, and its slices of constant first coordinate."""

    def __init__(self, dim, square, seed):
        self.full = full = Space(dim, ORDER, seed, FIELDS | {"A": (1, "none")}, sign=square)
        slope = full.partial(full.tensor("A", 0))
        full._known["E", 0] = (slope - slope.swapaxes(0, 1)) % P

        def root(k):
            number = sympy.binomial(sympy.Rational(-1, 2), k)
            return int(number.p) * pow(int(number.q), -1, P)

        self.lapse = full._series(square * full.inverse[0, 0] % P, root)
        lower = np.zeros_like(full.g[0])
        lower[0] = square * self.lapse % P
        self.normal = in_slot(full, full.inverse, lower, 0)
        identity = np.eye(dim, dtype=np.int64)[..., None] * full._constant(1, ORDER)
        self.projector = (identity - square * full.times("a,b->ab", lower, self.normal)) % P
        self.extrinsic = self.projected(full.nabla(lower), ())
        self.base = Given(
            restricted(full, 1, full.g), lambda name: restricted(full, 1, self.field(name)), seed
        )

    def projected(self, tensor, along):
        for slot in reversed(range(tensor.ndim - 1)):
            by = self.normal if slot in along else self.projector
            tensor = in_slot(self.full, by, tensor, slot)
        return tensor

    def field(self, name):
        """What a name of the result stands for. The extrinsic curvature is called J."""
        if match := re.fullmatch("(.*?)(d*)dot", name):
            return self.lie_derivative(self.field(match[1] + (match[2] and match[2][1:] + "dot")))
        if name in ("N", "J"):
            return self.lapse if name == "N" else self.extrinsic
        field, normals, digits = re.fullmatch("(.*?)(n*)([0-9]*)", name).groups()
        along = [int(digit) - 1 for digit in digits] or range(len(normals))
        return self.projected(self.full.tensor(field, 0), along)

    def lie_derivative(self, tensor):
        full = self.full
        result = in_slot(full, self.normal, full.partial(tensor), 0)
        for slot in range(tensor.ndim - 1):
            term = in_slot(full, full.partial(self.normal), tensor, slot)
            result = result + term[..., : result.shape[-1]]
        return result % P

    def holds(self, given, result, along=()):
        names = sorted(index.lstrip("-") for index in given.free_indices)
        theirs = self.projected(value(self.full, given), [names.index(each) for each in along])
        return agree(restricted(self.full, 1, theirs), value(self.base, result))


def random_polynomial(rng, free=(), most=10):
    """A nonzero product of curvature and fields, with at most four derivatives on the metric."""
    curvature = ["Riemann", "Riemann", "Ricci", "Scalar", "Weyl"]
    others = ["phi", "psi", "V", "T", "K", "B", "F", "S", "H"]
    while True:
        heads = rng.choices(curvature, k=rng.randint(0, 2)) + rng.choices(
            others, k=rng.randint(0, 2)
        )
        if not heads or sum(map(RANKS.get, heads)) < len(free):
            continue
        factors = random_product(rng, heads, rng.randint(0, 2), free)
        is_heavy = any(head == "Weyl" and len(outer) > 1 for head, _, outer in factors)
        if (
            is_heavy
            or any(len(outer) > 2 for _, _, outer in factors)
            or sum(map(RANKS.get, heads)) > most
        ):
            continue
        if polynomial := parse(document([(1, factors)])):
            return polynomial
