"""Tensors on a periodic metric, in floating point, with derivatives by Fourier transform.

Terms come as JSON, so this shares no code with the package. Everything depends on two coordinates,
which are the last two axes of each array. All indices are down.
"""

import itertools
import json
import math
import zlib

import numpy as np
import sympy

from tests.jets import FIELDS
from tests.oracles import parity

SIZE = 20
LETTERS = "abcdefghijklmnopqrstuvwxyz"
_X, _Y = np.meshgrid(*[np.arange(SIZE) * 2 * np.pi / SIZE] * 2, indexing="ij")
_WAVES = np.array([f(x) for x in (_X, _Y, _X + _Y) for f in (np.sin, np.cos)] + [_X * 0 + 1])


def einsum(formula, *operands):
    left, right = formula.split("->")
    formula = left.replace(",", "...,") + f"...->{right}..."
    return np.einsum(formula, *operands, optimize="greedy")


def wave(name, dim, rank, symmetry):
    """A random smooth tensor. For a closed form, it is the potential."""
    rank -= symmetry == "closed"
    random = np.random.default_rng(zlib.crc32(name.encode()))
    raw = np.tensordot(random.uniform(-1, 1, (dim,) * rank + (len(_WAVES),)), _WAVES, 1)
    if symmetry == "riemann":
        one, other = (wave(name + end, dim, 2, "symmetric") for end in "12")
        half = einsum("ac,bd->abcd", one, other) + einsum("ac,bd->abcd", other, one)
        return half - half.swapaxes(2, 3)
    return raw if symmetry == "none" else _summed(raw, symmetry != "symmetric")


def _summed(tensor, is_signed):
    rank = tensor.ndim - 2
    orders = itertools.permutations(range(rank))
    total = sum(parity(o) ** is_signed * tensor.transpose(*o, rank, rank + 1) for o in orders)
    return total / math.factorial(rank)


def taylor(function, order, radius=0.02, points=6):
    """The coefficient of ε^order, by Cauchy's formula: a finite difference on a circle."""
    steps = radius * np.exp(2j * np.pi * np.arange(points) / points)
    return sum(function(step) / step**order for step in steps).real / points


class Grid:
    """A random Lorentzian geometry, in which ``changes`` are added to the metric g or to fields."""

    def __init__(self, dim, **changes):
        self.dim, self._changes, self._known = dim, changes, {}
        flat = np.diag([-1.0] + [1.0] * (dim - 1))[..., None, None]
        self.g = g = flat + 0.05 * wave("g", dim, 2, "symmetric") + changes.get("g", 0)
        self.inverse = np.linalg.inv(g.transpose(2, 3, 0, 1)).transpose(2, 3, 0, 1)
        self.volume = np.sqrt(-np.linalg.det(g.transpose(2, 3, 0, 1)))
        d = self.partial(g)
        first = (einsum("bac->abc", d) + einsum("cab->abc", d) - d) / 2
        self.gamma = gamma = einsum("ad,dbc->abc", self.inverse, first)
        half = einsum("cadb->abcd", self.partial(gamma)) + einsum("ace,edb->abcd", gamma, gamma)
        self.riemann = einsum("ae,ebcd->abcd", g, half - half.swapaxes(2, 3))

    def partial(self, tensor):
        result, k = np.zeros((self.dim, *tensor.shape), complex), np.fft.fftfreq(SIZE, 1 / SIZE)
        k[SIZE // 2] = 0
        result[0] = np.fft.ifft(1j * k[:, None] * np.fft.fft(tensor, axis=-2), axis=-2)
        result[1] = np.fft.ifft(1j * k * np.fft.fft(tensor))
        return result

    def nabla(self, tensor):
        slots = LETTERS[2 : tensor.ndim]
        return self.partial(tensor) - sum(
            einsum(f"ba{slot},{slots.replace(slot, 'b')}->a{slots}", self.gamma, tensor)
            for slot in slots
        )

    def raised(self, tensor, slot):
        slots = LETTERS[1 : tensor.ndim - 1]
        return einsum(
            f"a{slots[slot]},{slots}->{slots.replace(slots[slot], 'a')}", self.inverse, tensor
        )

    def _undifferentiated(self, name):
        dim = self.dim
        if name in ("Metric", "Riemann"):
            return self.g if name == "Metric" else self.riemann
        if name == "Ricci":
            return einsum("ac,abcd->bd", self.inverse, self.riemann)
        if name == "Scalar":
            return einsum("ab,ab->", self.inverse, self.tensor("Ricci"))
        if name == "Weyl":
            rest = self.tensor("Ricci") - self.tensor("Scalar") * self.g / (2 * dim - 2)
            half = einsum("ac,bd->abcd", rest, self.g) + einsum("ac,bd->abcd", self.g, rest)
            return self.riemann - (half - half.swapaxes(2, 3)) / (dim - 2)
        if name == "Epsilon":
            symbol = np.zeros((dim,) * dim)
            for order in itertools.permutations(range(dim)):
                symbol[order] = parity(order)
            return symbol[..., None, None] * self.volume
        rank, symmetry = (FIELDS | {"h": (2, "symmetric")})[name]
        field = 0.3 * wave(name, dim, rank, symmetry) + self._changes.get(name, 0)
        return rank * _summed(self.partial(field), True) if symmetry == "closed" else field

    def tensor(self, name, derivatives=0):
        if (name, derivatives) not in self._known:
            self._known[name, derivatives] = (
                self.nabla(self.tensor(name, derivatives - 1))
                if derivatives
                else self._undifferentiated(name)
            )
        return self._known[name, derivatives]

    def _number(self, text):
        expr = sympy.parse_expr(text, {n: sympy.Symbol(n) for n in ("alpha", "beta", "D")})
        return float(expr.subs({"D": self.dim, "alpha": 0.7, "beta": -1.3}))

    def _function(self, head):
        arguments = [sum(map(self._term, terms)) for terms in head["arguments"]]
        if "power" in head:
            return arguments[0] ** self._number(head["power"])
        if head["function"] == "exp":
            return np.exp(arguments[0])
        # An unknown function is the exponential of a linear form.
        slopes = [0.4, -0.3, 0.2][: len(arguments)]
        scale = math.prod(a**n for a, n in zip(slopes, head["orders"], strict=True))
        return scale * np.exp(sum(a * x for a, x in zip(slopes, arguments, strict=True)))

    def _term(self, term):
        arrays, names = [np.full((SIZE, SIZE), self._number(term["coefficient"]))], [[]]
        for head, own, *outer in term["factors"]:
            indices = [*(outer[0] if outer else ()), *own]
            is_function = isinstance(head, dict)
            array = (
                self._function(head) if is_function else self.tensor(head, len(indices) - len(own))
            )
            for slot, index in enumerate(indices):
                array = array if index.startswith("-") else self.raised(array, slot)
            arrays.append(array)
            names.append([index.lstrip("-") for index in indices])
        every = list(itertools.chain(*names))
        letter = dict(zip(sorted(set(every)), LETTERS, strict=False))
        free = "".join(letter[name] for name in letter if every.count(name) == 1)
        return einsum(",".join("".join(map(letter.get, n)) for n in names) + "->" + free, *arrays)

    def value(self, document):
        """The components of a JSON document, with its free indices in place and sorted by name."""
        return sum(map(self._term, json.loads(document)["terms"]))

    def integral(self, scalar):
        return np.mean(self.volume * scalar)
