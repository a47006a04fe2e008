"""Exact values of anything, on random Taylor polynomials of the metric and the fields.

Arithmetic is modulo a prime. Terms come as JSON, and all is computed from Christoffel's formula, so
this shares no code with the package. The last axis of a tensor lists its Taylor coefficients.
"""

import itertools
import json
import math
import zlib
from functools import cache

import numpy as np
import sympy

from tests.oracles import parity

P = 1_000_003
LETTERS = "abcdefghijklmnopqrstuvwxyABCDEFGHIJKLMNOPQRSTUVWXY"


@cache
def powers(dim, order):
    every = itertools.product(range(order + 1), repeat=dim)
    return sorted((each for each in every if sum(each) <= order), key=lambda e: (sum(e), e))


@cache
def splits(dim, order):
    """For each monomial, the places of the two factors of all its splittings."""
    place = {each: n for n, each in enumerate(powers(dim, order))}
    found = []
    for whole in place:
        parts = list(itertools.product(*(range(n + 1) for n in whole)))
        rests = [tuple(a - b for a, b in zip(whole, part, strict=True)) for part in parts]
        found.append(([place[part] for part in parts], [place[rest] for rest in rests]))
    return found


class Space:
    """A random geometry near one point, where the metric is diag(sign, 1, 1, ...).

    ``order`` is that of the metric. ``einstein`` asks for R_ab = einstein g_ab. Each field is
    given as (rank, symmetry), and each symbol has a random value, unless it is among ``values``.
    """

    def __init__(self, dim, order, seed=0, fields=(), sign=-1, einstein=None, **values):
        self.dim, self.order, self.sign, self.seed = dim, order, sign, seed
        self.values, self.fields, self._known = {"D": dim, **values}, dict(fields), {}
        self.flat = np.array([sign] + [1] * (dim - 1))
        h = self._random("metric", 2, order)
        self.g = (h + h.swapaxes(0, 1)) % P
        self.g[..., 0] = np.diag(self.flat) % P
        if einstein is not None:
            self._solve(einstein)
        self._connect(order)

    def size(self, order):
        return math.comb(self.dim + order, order)

    def order_of(self, tensor):
        return next(n for n in itertools.count() if self.size(n) == tensor.shape[-1])

    def _random(self, name, rank, order):
        random = np.random.default_rng([self.seed, zlib.crc32(name.encode())])
        return random.integers(P, size=(self.dim,) * rank + (self.size(order),))

    def times(self, formula, left, right):
        """``einsum`` for two tensors of Taylor polynomials."""
        one, other, result = formula.replace("->", ",").split(",")
        order = min(self.order_of(left), self.order_of(right))
        formula = f"{one}z,{other}z->{result}"
        columns = [
            np.einsum(formula, left[..., i], right[..., j]) for i, j in splits(self.dim, order)
        ]
        return np.stack(columns, axis=-1) % P

    def partial(self, tensor):
        """The new index comes first."""
        order = self.order_of(tensor)
        place = {each: n for n, each in enumerate(powers(self.dim, order))}
        lower = powers(self.dim, order - 1)
        return np.stack(
            [
                tensor[..., [place[(*e[:a], e[a] + 1, *e[a + 1 :])] for e in lower]]
                * np.array([e[a] + 1 for e in lower])
                % P
                for a in range(self.dim)
            ]
        )

    def _connect(self, order):
        g = self.g[..., : self.size(order)]
        self.inverse = np.zeros_like(g)
        self.inverse[..., 0] = g[..., 0]
        for _ in range(order.bit_length()):  # Newton's steps
            twice = self.times("ab,bc->ac", self.times("ab,bc->ac", self.inverse, g), self.inverse)
            self.inverse = (2 * self.inverse - twice) % P
        d = self.partial(g)
        first = (
            (np.einsum("bacz->abcz", d) + np.einsum("cabz->abcz", d) - d) % P * pow(2, -1, P) % P
        )
        self.gamma = self.times("ad,dbc->abc", self.inverse, first)
        half = np.einsum("cadbz->abcdz", self.partial(self.gamma))
        half = half + self.times("ace,edb->abcd", self.gamma, self.gamma)[..., : half.shape[-1]]
        mixed = (half - half.swapaxes(2, 3)) % P
        self.riemann = self.times("ae,ebcd->abcd", g, mixed)
        self.ricci = np.einsum("abadz->bdz", mixed) % P

    def _solve(self, constant):
        """Correct the metric, order by order, until it is Einstein's."""
        import flint

        pairs = list(itertools.combinations_with_replacement(range(self.dim), 2))
        for order in range(2, self.order + 1):
            self._connect(order)
            low, top = (
                slice(self.size(order - 3) if order > 2 else 0, self.size(order - 2)),
                range(self.size(order - 1), self.size(order)),
            )
            unknowns, columns = list(itertools.product(pairs, top)), []
            for (a, b), place in unknowns:
                h = np.zeros_like(self.g[..., : self.size(order)])
                h[a, b, place] = h[b, a, place] = 2
                d = self.partial(self.partial(h))
                mixed = np.einsum("c,cacbz->abz", self.flat, d)
                traces = np.einsum("c,ccabz->abz", self.flat, d) + np.einsum(
                    "c,abccz->abz", self.flat, d
                )
                columns.append(((mixed + mixed.swapaxes(0, 1) - traces) // 2)[..., low].ravel())
            columns.append((constant * self.g[..., low] - self.ricci[..., low]).ravel())
            reduced, rank = flint.nmod_mat((np.array(columns).T % P).tolist(), P).rref()
            for row in reduced.tolist()[:rank]:
                (a, b), place = unknowns[next(n for n, value in enumerate(row) if int(value))]
                self.g[a, b, place] = self.g[b, a, place] = (
                    self.g[a, b, place] + 2 * int(row[-1])
                ) % P

    def nabla(self, tensor):
        """The covariant derivative of a tensor with all indices down. The new index is first."""
        result, slots = self.partial(tensor), LETTERS[2 : tensor.ndim + 1]
        cut = tensor[..., : result.shape[-1]]
        for slot in slots:
            term = self.times(f"ba{slot},{slots.replace(slot, 'b')}->a{slots}", self.gamma, cut)
            result = result[..., : term.shape[-1]] - term
        return result % P

    def number(self, text):
        expr = sympy.parse_expr(
            text, {n: sympy.Symbol(n) for n in ("alpha", "beta", "D", "n", "Lambda")}
        )
        known = {
            s: self.values.get(s.name, zlib.crc32(s.name.encode()) % 97) for s in expr.free_symbols
        }
        return expr.subs(known)

    def _residue(self, text):
        value = self.number(text)
        return int(value.p) * pow(int(value.q), -1, P) % P

    def _constant(self, value, order):
        return np.array([value % P] + [0] * (self.size(order) - 1))

    def _series(self, scalar, coefficient):
        """Σ coefficient(k) (scalar - its value at the point)^k."""
        order, small = self.order_of(scalar), np.concatenate([[0], scalar[1:]])
        total, power = 0, self._constant(1, order)
        for k in range(order + 1):
            total, power = (total + coefficient(k) % P * power) % P, self.times(",->", power, small)
        return total

    def _power(self, scalar, exponent):
        start = int(scalar[0])
        return self._series(
            scalar, lambda k: int(sympy.binomial(exponent, k)) * pow(start, exponent - k, P)
        )

    def _wedge(self, one, other):
        half = self.times("ac,bd->abcd", one, other) + self.times("ac,bd->abcd", other, one)
        return (half - half.swapaxes(2, 3)) % P

    def _undifferentiated(self, name):
        if name in ("Metric", "Riemann", "Ricci"):
            return {"Metric": self.g, "Riemann": self.riemann, "Ricci": self.ricci}[name]
        if name == "Scalar":
            return self.times("ab,ab->", self.inverse, self.ricci)
        if name == "Weyl":
            trace = self.times(",ab->ab", self.tensor("Scalar", 0), self.g)
            schouten = (self.ricci - trace * pow(2 * self.dim - 2, -1, P)) % P
            return (self.riemann - self._wedge(schouten, self.g) * pow(self.dim - 2, -1, P)) % P
        if name == "Epsilon":
            # To first order, the volume element is 1 + tr(g - its value)/2.
            volume = (
                np.einsum("a,aaz->z", self.flat, self.g[..., : self.size(1)])
                % P
                * pow(2, -1, P)
                % P
            )
            volume[0], result = 1, np.zeros((self.dim,) * self.dim + (len(volume),), dtype=np.int64)
            for order in itertools.permutations(range(self.dim)):
                result[order] = parity(order) * volume % P
            return result
        rank, symmetry = self.fields[name]
        if symmetry == "riemann":
            squares = (self._random(f"{name}{n}", 2, self.order) for n in range(self.dim**2))
            return sum(self._wedge(*[(h + h.swapaxes(0, 1)) % P] * 2) for h in squares) % P
        raw = self._random(name, rank, self.order)
        if symmetry == "closed":
            raw = self.partial(self._random(name, rank - 1, self.order + 1))
        orders = [tuple(range(rank))] if symmetry == "none" else itertools.permutations(range(rank))
        signed = (
            (parity(o) if symmetry != "symmetric" else 1) * raw.transpose(*o, rank) for o in orders
        )
        return sum(signed) % P

    def tensor(self, name, derivatives):
        if (name, derivatives) not in self._known:
            found = (
                self.nabla(self.tensor(name, derivatives - 1))
                if derivatives
                else self._undifferentiated(name)
            )
            self._known[name, derivatives] = found
        return self._known[name, derivatives]

    def _function(self, head, order):
        arguments = [self._sum(terms, order)[0] for terms in head["arguments"]]
        if "power" in head:
            return self._power(arguments[0], int(self.number(head["power"])))
        if head["function"] == "exp":
            # Setting its value at the point to 1 keeps exp(a + b) = exp(a) exp(b).
            return self._series(arguments[0], lambda k: pow(math.factorial(k), -1, P))
        # An unknown function is a high power of a linear form.
        slopes = [int(n) for n in self._random(head["function"], 0, 9)[: len(arguments)]]
        form = (
            sum(a * x % P for a, x in zip(slopes, arguments, strict=True))
            + self._constant(1, order)
        ) % P
        times = sum(head["orders"])
        scale = math.perm(20, times) * math.prod(
            a**n for a, n in zip(slopes, head["orders"], strict=True)
        )
        return self._power(form, 20 - times) * (scale % P) % P

    def _term(self, term, order):
        operands = [(self._constant(self._residue(term["coefficient"]), order), [])]
        for head, own, *outer in term["factors"]:
            outer = outer[0] if outer else []
            array = (
                self._function(head, order)
                if isinstance(head, dict)
                else self.tensor(head, len(outer))
            )
            assert array.shape[-1] >= self.size(order), "the metric needs a higher order"
            operands.append(
                (array[..., : self.size(order)], [i.lstrip("-") for i in (*outer, *own)])
            )
        result, labels = operands.pop(0)
        while operands:
            array, names = operands.pop(
                max(range(len(operands)), key=lambda n: len({*operands[n][1]} & {*labels}))
            )
            # All indices are down, so an inverse metric stands between the two of each pair.
            for name in dict.fromkeys(names):
                slots = LETTERS[: len(names)]
                mine = [slots[n] for n, each in enumerate(names) if each == name]
                if len(mine) == 2:
                    left = "".join(c for c in slots if c not in mine)
                    array = self.times(f"{slots},{''.join(mine)}->{left}", array, self.inverse)
                    names = [each for each in names if each != name]
                elif name in labels:
                    array = self.times(
                        f"{slots},{mine[0]}Z->{slots.replace(mine[0], 'Z')}", array, self.inverse
                    )
            letter = dict(zip(dict.fromkeys(labels + names), LETTERS, strict=False))
            kept = sorted({*labels} ^ {*names})
            one, other, out = ("".join(map(letter.get, each)) for each in (labels, names, kept))
            result, labels = self.times(f"{one},{other}->{out}", result, array), kept
        return result, labels

    def _sum(self, terms, order):
        values = [self._term(term, order) for term in terms] or [(self._constant(0, order), [])]
        return sum(array for array, _ in values) % P, values[0][1]

    def jet(self, document, order):
        """A JSON document's Taylor polynomial, with its free indices down and sorted by name."""
        return self._sum(
            (json.loads(document) if isinstance(document, str) else document)["terms"], order
        )[0]

    def same(self, one, other):
        """Whether two JSON documents have the same value at the point."""
        return bool((self.jet(one, 0) == self.jet(other, 0)).all())


FIELDS = {
    "phi": (0, "none"),
    "psi": (0, "none"),
    "V": (1, "none"),
    "T": (2, "none"),
    "K": (2, "symmetric"),
    "B": (2, "antisymmetric"),
    "F": (2, "closed"),
    "S": (3, "symmetric"),
    "H": (3, "antisymmetric"),
    "Q": (4, "riemann"),
}
RANKS = {"Scalar": 0, "Ricci": 2, "Riemann": 4, "Weyl": 4, "Metric": 2} | {
    n: r for n, (r, _) in FIELDS.items()
}


def document(terms):
    """Pairs (coefficient, factors) as a JSON document of version 2."""
    fields = {name: {"rank": rank, "symmetry": kind} for name, (rank, kind) in FIELDS.items()}
    listed = [{"coefficient": str(value), "factors": factors} for value, factors in terms]
    return json.dumps({"version": 2, "fields": fields, "terms": listed})


def random_product(random, heads, derivatives, free=(), ranks=RANKS):
    """Factors for JSON, with the derivatives dealt out at random and the slots paired at random."""
    outer, varying = (
        [0] * len(heads),
        [n for n, h in enumerate(heads) if h not in ("Metric", "Epsilon")],
    )
    slots = sum(ranks[head] for head in heads) + derivatives
    for _ in range(derivatives + (slots + len(free)) % 2):
        outer[random.choice(varying)] += 1
    dummies = [f"x{n}" for n in range((slots + 1 - len(free)) // 2)]
    indices = [*free, *dummies, *("-" + name for name in dummies)]
    random.shuffle(indices)
    left = iter(indices)
    return [
        [head, list(itertools.islice(left, ranks[head])), list(itertools.islice(left, k))]
        for head, k in zip(heads, outer, strict=True)
    ]
