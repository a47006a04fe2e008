"""Generalized deltas with any tensors, against the permutation sum and values on random tensors."""

import itertools
import math
from fractions import Fraction
from functools import cache

import numpy as np
import opt_einsum
import pytest
import sympy

from lovelock import (
    Einstein,
    Field,
    LimitError,
    LovelockError,
    Metric,
    Monomial,
    Polynomial,
    Ricci,
    Riemann,
    Weyl,
    boundary,
    density,
    generalized_delta,
    metric,
    nabla,
    p_tensor,
    parse,
    simplify,
    tensor,
)
from tests import oracles

K, S, M = Field("K", 2, "symmetric"), Field("S", 2, "symmetric"), Field("M", 2)
F, v, w, phi = Field("F", 2, "antisymmetric"), Field("v", 1), Field("w", 1), Field("phi")
FIELDS = [K, S, M, F, v, w, phi]
HESSIAN = nabla("a", nabla("-b", phi))
GRADIENTS = nabla("a", phi) * nabla("-b", phi)
VECTORS = v("a") * w("-b")
FORMS = F("a", "b") * F("-c", "-d")

#: Each tensor, with its factors for the indices that the permutation sum hands it.
FACTORS = {
    Riemann: lambda *i: [("Riemann", i)],
    Weyl: lambda *i: [("Weyl", i)],
    Ricci: lambda *i: [("Ricci", i)],
    metric: lambda *i: [("Metric", i)],
    **{each: lambda *i, head=each: [(head, i)] for each in (K, S, M, F)},
    HESSIAN: lambda *i: [(phi, [], i)],
    GRADIENTS: lambda *i: [(phi, [], i[:1]), (phi, [], i[1:])],
    VECTORS: lambda *i: [(v, i[:1]), (w, i[1:])],
    FORMS: lambda *i: [(F, i[:2]), (F, i[2:])],
}


def width(each):
    return (each.rank if isinstance(each, Field) else len(each.free_indices)) // 2


def permutation_sum(tensors, rank):
    cuts, pairs = rank // 2, sum(map(width, tensors))
    ups = [*"abcd"[:cuts], *(f"i{slot}" for slot in range(pairs))]
    terms = []
    for p in itertools.permutations(range(cuts + pairs)):
        factors = [("Metric", [ups[p[n]], "-" + "abcd"[cuts + n]]) for n in range(cuts)]
        places = iter(range(cuts, cuts + pairs))
        for each in tensors:
            mine = list(itertools.islice(places, width(each)))
            factors += FACTORS[each](*(ups[p[n]] for n in mine), *("-" + ups[n] for n in mine))
        terms.append((oracles.parity(p), Monomial(factors)))
    return Polynomial(terms)


@pytest.mark.parametrize(
    ("tensors", "rank"),
    [
        ([], 0),
        ([], 4),
        ([K] * 6, 0),
        ([Riemann, K, K, K, K], 0),
        ([Riemann, Riemann, K, K], 0),
        ([Riemann, Riemann, K], 2),
        ([Riemann, K, K], 4),
        ([Riemann, K, S, M, M], 0),
        ([Riemann, HESSIAN, HESSIAN, HESSIAN, GRADIENTS], 0),
        ([Riemann, HESSIAN, GRADIENTS], 4),
        ([Riemann, K, K, VECTORS], 0),
        ([Riemann, VECTORS, GRADIENTS], 2),
        ([GRADIENTS, GRADIENTS, K], 0),
        ([Riemann, Weyl, Ricci, metric], 0),
        ([Riemann, FORMS, K], 2),
        ([F, F, F, Riemann], 2),
        ([metric, metric, K], 4),
    ],
    ids=str,
)
def test_the_permutation_sum(tensors, rank):
    found, expected = generalized_delta(tensors, rank), permutation_sum(tensors, rank)
    # Equal lengths show that the terms which skip collection are distinct.
    assert len(found) == len(expected) and found - expected == 0


def test_random_choices_of_tensors(rng):
    for _ in range(40):
        rank = rng.choice([0, 2, 4])
        tensors = rng.choices(list(FACTORS), k=4)
        while sum(map(width, tensors)) + rank // 2 > 5:
            tensors.pop()
        found, expected = generalized_delta(tensors, rank), permutation_sum(tensors, rank)
        assert len(found) == len(expected) and found - expected == 0


@pytest.mark.parametrize("n", range(1, 6))
def test_lovelocks_own_tensors(n):
    assert generalized_delta({Riemann: n}) == 2**n * density(n)
    assert generalized_delta({Riemann: n - 1}, 2) == -(2**n) * tensor(n - 1)
    assert n * generalized_delta({Riemann: n - 1}, 4) == 2**n * p_tensor(n)


@pytest.mark.parametrize(
    ("counts", "rank"),
    [
        ({K: 14}, 0),
        ({K: 8, Riemann: 3}, 0),
        ({K: 2, Riemann: 6}, 0),
        ({HESSIAN: 9, GRADIENTS: 1, Riemann: 2}, 0),
        ({K: 9, Riemann: 2}, 2),
        ({K: 4, Riemann: 2}, 4),
    ],
    ids=str,
)
def test_the_sizes_of_the_coefficients_add_up_to_the_number_of_permutations(counts, rank):
    pairs = rank // 2 + sum(width(each) * number for each, number in counts.items())
    found = generalized_delta(counts, rank)
    assert sum(abs(term.coefficient) for term in found) == math.factorial(pairs)


def by_minors(arrays, ups, downs, dim):
    """The contraction with Euclidean components, one tensor at a time by Laplace's expansion."""

    @cache
    def minor(rows, columns, done):
        if not rows:
            return 1
        array, total = arrays[done], 0
        for i, j in itertools.product(
            itertools.combinations(range(len(rows)), array.ndim // 2), repeat=2
        ):
            entry = array[(*(columns[n] for n in j), *(rows[n] for n in i))]
            left = (
                tuple(x for n, x in enumerate(s) if n not in t)
                for s, t in [(rows, i), (columns, j)]
            )
            total += (-1) ** sum(i + j) * len(i) ** 2 * entry * minor(*left, done + 1)
        return total

    total = 0
    for chosen in itertools.combinations(range(dim), len(ups) + sum(a.ndim // 2 for a in arrays)):
        if {*ups, *downs} <= set(chosen):
            rows, columns = (tuple(i for i in chosen if i not in each) for each in (ups, downs))
            sign = oracles.parity((*ups, *rows)) * oracles.parity((*downs, *columns))
            total += sign * minor(rows, columns, 0)
    return total


def component(polynomial, arrays, values):
    """One component, modulo 2^64, which NumPy's integers wrap around at."""
    total, free = 0, [index.lstrip("-") for index in polynomial.free_indices]
    for term in polynomial:
        operands = []
        for head, indices in term.monomial.factors:
            names = [index.lstrip("-") for index in indices]
            where = tuple(values[free.index(n)] if n in free else slice(None) for n in names)
            operands += [np.asarray(arrays[head][where]), [n for n in names if n not in free]]
        total += term.coefficient * int(opt_einsum.contract(*operands, [], optimize="greedy"))
    return total % 2**64


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize(
    ("tensors", "values"),
    [
        ([Riemann] * 3 + [K] * 2, ()),
        ([Riemann] * 2 + [K, K, M, VECTORS], ()),
        ([Riemann] * 2 + [K] * 3, (0, 1)),
        ([Riemann] + [K] * 4, (0, 1, 1, 2)),
        pytest.param([Riemann] * 4 + [K] * 2, (), marks=pytest.mark.slow),
        pytest.param([Riemann] * 2 + [K] * 5 + [VECTORS], (3, 3), marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_values_on_random_tensors(tensors, values):
    dim = sum(map(width, tensors)) + len(values) // 2
    random, riemann = np.random.default_rng(dim), oracles.random_curvature(dim, dim)
    square, other, vectors = (random.integers(-3, 4, (dim, dim)) for _ in range(3))
    arrays = {"K": square + square.T, "M": other, "v": vectors[0], "w": vectors[1]}
    arrays |= {"Riemann": riemann.astype(np.int64), "Metric": np.eye(dim, dtype=np.int64)}
    arrays["Ricci"] = np.trace(arrays["Riemann"], axis1=1, axis2=3)
    arrays["Scalar"] = np.trace(arrays["Ricci"])
    given = [np.outer(*vectors[:2]) if t is VECTORS else arrays[t.name] for t in tensors]
    cuts = len(values) // 2
    expected = by_minors([each.astype(object) for each in given], values[:cuts], values[cuts:], dim)
    found = component(generalized_delta(tensors, len(values)), arrays, values)
    assert expected != 0 and found == expected % 2**64


def test_sums_are_multiplied_out():
    x = sympy.Symbol("x")
    gauss = Riemann("a", "b", "-c", "-d") + x * K("a", "-c") * K("b", "-d")
    expected = sum(
        math.comb(3, k) * x**k * generalized_delta({Riemann: 3 - k, K: 2 * k}) for k in range(4)
    )
    assert generalized_delta({gauss: 3}) == expected
    assert simplify(generalized_delta([Einstein("a", "-b")] * 2), dim=4) == simplify(
        "R^2 - R_{ab} R^{ab}"
    )
    square = phi * K("a", "-c") * K("c", "-b")
    assert generalized_delta([square, "R^m_n"]) == parse(
        r"\phi (R K_{ab} K^{ab} - R^a_b K^b_c K^c_a)", fields=FIELDS
    )
    assert generalized_delta([K, 0 * K("a", "-b")]) == 0


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        (([v],), LovelockError, "vectors in pairs"),
        ((["R_{ab}"],), LovelockError, "as many down"),
        (("R^a_b",), LovelockError, "a list"),
        (([K], 1), LovelockError, "even"),
        (({K: -1},), LovelockError, "whole number"),
        ((["R^a{}_c{}^b{}_d"],), LovelockError, "antisymmetric"),
        (({K: 10**9},), LimitError, "pairs of indices"),
        (({Riemann: 12},), LimitError, "number of graphs"),
        (({Riemann: 5, F: 7},), LimitError, "number of graphs"),
    ],
)
def test_refusals(arguments, error, cause):
    with pytest.raises(error, match=cause):
        generalized_delta(*arguments)


def typed_delta(upper, lower):
    return rf"\delta^{{{' '.join(upper)}}}_{{{' '.join(lower)}}}"


def test_the_reader_lists_graphs_for_fourteen_pairs():
    upper, lower = ([f"{letter}_{{{n}}}" for n in range(14)] for letter in "ab")
    factors = [f"R^{{{lower[n]} {lower[n + 1]}}}_{{{upper[n]} {upper[n + 1]}}}" for n in (0, 2, 4)]
    factors += [f"K^{{{lower[n]}}}_{{{upper[n]}}}" for n in range(6, 14)]
    found = parse(rf"-\frac18 {typed_delta(upper, lower)} {' '.join(factors)}", fields=[K])
    assert sum(abs(term.coefficient) for term in found) == math.factorial(14) // 8
    assert len(found) == len(generalized_delta({Riemann: 3, K: 8}))


#: Typed tensors, with a place for each index.
TYPED = [
    *("R{}{}{}{}", "R{}{}{}{}", "C{}{}{}{}", "R{}{}", "K{}{}", "M{}{}", "F{}{}", "g{}{}", "v{}"),
    *("w{}", r"\nabla{}\nabla{}\phi", r"\nabla{}\phi", "G{}{}", "(K{0}{1} - 2 M{1}{0})", "R"),
]


def test_the_reader_agrees_with_the_determinant_on_random_products(rng):
    """The indices fall anywhere: on the delta twice, between two tensors, or free."""
    nonzero = 0
    for _ in range(150):
        size, chosen = rng.randint(2, 4), rng.choices(TYPED, k=rng.randint(1, 4))
        ranks = [2 if "{0}" in each else each.count("{}") for each in chosen]
        upper, lower = list("abcd"[:size]), list("efhi"[:size])
        names = [*upper, *lower, "m", "m", "n"]
        if rng.random() < 0.2:
            lower[-1] = rng.choice([*upper, lower[0]])
            names = [name for name in names if name not in (lower[-1], "efhi"[size - 1])]
        rng.shuffle(names)
        if rng.random() < 0.6:  # pairs in one position, as people write them
            names.sort(key=lambda name: rng.random() + 0.8 * (name in upper))
        if sum(ranks) > len(names):
            continue
        scripts = (f"{{}}{'_' if name in upper else '^'}{{{name}}}" for name in names)
        rest = " ".join(
            t.format(*itertools.islice(scripts, n)) for t, n in zip(chosen, ranks, strict=True)
        )
        determinant = " ".join(
            f"{'+-'[oracles.parity(p) < 0]} "
            + " ".join(rf"\delta^{{{upper[n]}}}_{{{lower[m]}}}" for n, m in enumerate(p))
            for p in itertools.permutations(range(size))
        )
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("lovelock.formats.polynomials.warn", lambda _: None)
            found = parse(f"{typed_delta(upper, lower)} {rest}", fields=FIELDS)
            expected = parse(f"({determinant}) {rest}", fields=FIELDS)
        assert len(found) == len(expected) and found - expected == 0, rest
        nonzero += bool(found)
    assert nonzero > 50


def test_the_reader_takes_brackets_beside_a_delta():
    def gauss(a, b, c, d):
        return rf"(\frac12 R^{{{a}{b}}}_{{{c}{d}}} - t^2 K^{a}_{c} K^{b}_{d})"

    text = rf"\delta^{{abcdefmnp}}_{{hijklqrsu}} K^h_a {gauss(*'ijbc')} {gauss(*'klde')}"
    integrand = parse(f"{text} {gauss(*'qrfm')} {gauss(*'sunp')}", fields=[K])
    assert sum(10 * integrand.coeff("t", k) / (k + 1) for k in range(0, 9, 2)) == boundary(5)


def test_published_boundary_terms():
    """Myers's term, and the junction tensor of S. C. Davis, with his J and P written out."""

    def read(text):
        return parse(text, fields=[K])

    assert boundary(0) == 0 and boundary(1) == read("2 K") == -boundary(1, normal="timelike")
    assert boundary(1, junction=True) == read(r"K^a_b - \delta^a_b K")
    assert boundary(2) == read(
        "4 K K_{ab} K^{ab} - 8/3 K^a_b K^b_c K^c_a - 4/3 K^3 - 8 G_{ab} K^{ab}"
    )
    j = read("2 K K^a_c K^c_b + K_{cd} K^{cd} K^a_b - 2 K^a_c K^c_d K^d_b - K^2 K^a_b") / 3
    p = read(
        r"R^a{}_{cdb} + R_{cd} \delta^a_b - R_{cb} \delta^a_d - R^a_d g_{cb} + R^a_b g_{cd}"
        r" + \frac12 R (\delta^a_d g_{cb} - \delta^a_b g_{cd})"
    )
    davis = 3 * j - j.reindex({"-b": "-a"}) * metric("a", "-b") + 2 * p * K("c", "d")
    assert simplify(boundary(2, junction=True) - 2 * davis) == 0


def on_diagonal(polynomial, extrinsic, sectional):
    """The value, or the components along the diagonal, where K and the curvature are diagonal."""
    dim, delta = len(extrinsic), np.eye(len(extrinsic), dtype=int).astype(object)
    planes = np.einsum("ac,bd->abcd", delta, delta) - np.einsum("ad,bc->abcd", delta, delta)
    arrays = {"K": np.diag(extrinsic), "Metric": delta, "Riemann": planes * sectional}
    arrays["Ricci"] = np.trace(arrays["Riemann"], axis1=1, axis2=3)
    total = np.zeros((dim,) * len(polynomial.free_indices), dtype=object)
    for term in polynomial:
        operands, number = [], term.coefficient
        for head, indices in term.monomial.factors:
            if indices:
                operands += [arrays[head], [ord(index[-1]) - ord("a") for index in indices]]
            else:
                number *= np.trace(arrays["Ricci"])
        total = total + number * opt_einsum.contract(*operands, [0, 1][: np.ndim(total)])
    return np.diag(total) if np.ndim(total) else total


@pytest.mark.parametrize("normal", ["spacelike", "timelike"])
@pytest.mark.parametrize(("order", "sizes"), [(1, (2, 1)), (2, (3, 2)), (3, (4, 2))])
def test_the_action_needs_no_velocities_on_the_boundary(order, sizes, normal):
    """On two spheres with radii a(r) and b(r), the bulk comes from the curvature of the metric."""
    r = sympy.Symbol("r")
    radii = [sympy.Function(name)(r) for name in "ab"]
    coordinates, entries, blocks = [r], [1 if normal == "spacelike" else -1], []
    for radius, size in zip(radii, sizes, strict=True):
        angles = sympy.symbols(f"{radius.name}:{size}")
        coordinates += angles
        entries += [radius**2 * sympy.prod(map(sympy.sin, angles[:n])) ** 2 for n in range(size)]
        blocks += [radius] * size
    volume = sympy.prod(blocks)
    extrinsic = np.array([radius.diff(r) / radius for radius in blocks])
    sectional = np.array([[int(one == other) * one**-2 for one in blocks] for other in blocks])
    bulk = volume * Metric(sympy.diag(*entries), coordinates).density(order)
    edge = volume * on_diagonal(boundary(order, normal=normal), extrinsic, sectional)
    lagrangian = sympy.expand(bulk + edge.diff(r))
    assert not any(lagrangian.has(radius.diff(r, 2)) for radius in radii)
    junction = on_diagonal(boundary(order, normal=normal, junction=True), extrinsic, sectional)
    for radius, size in zip(radii, sizes, strict=True):
        # δh^{ab} = -2 h^{ab} δa/a on the sphere of radius a
        momentum = -2 * size * volume * junction[blocks.index(radius)] / radius
        assert sympy.expand(lagrangian.diff(radius.diff(r)) - momentum) == 0


@pytest.mark.parametrize("order", [*range(1, 7), pytest.param(7, marks=pytest.mark.slow)])
def test_the_euler_number_of_a_ball(order):
    """There K = δ and the boundary is a unit sphere, on which each term counts closed loops."""
    dim, total = 2 * order - 1, 0
    for term in boundary(order):
        factors = term.monomial.factors
        graph = [(h, [index.lstrip("-") for index in indices]) for h, indices in factors]
        total += term.coefficient * on_unit_sphere(graph, dim)
    area = Fraction(2, math.factorial(order - 1))  # without π^n
    assert total * area == 4**order * math.factorial(order)


def on_unit_sphere(factors, dim):
    scale, choices = 1, []
    for head, names in factors:
        scale *= {"Scalar": dim * (dim - 1), "Ricci": dim - 1}.get(head, 1)
        if len(names) == 4:
            a, b, c, d = names
            choices.append([(1, {a: c, b: d}), (-1, {a: d, b: c})])
        elif names:
            choices.append([(1, {names[0]: names[1]})])
    total = 0
    for chosen in itertools.product(*choices):
        following, loops = {k: x for _, each in chosen for k, x in each.items()}, 0
        while following:
            name, loops = next(iter(following)), loops + 1
            while name in following:
                name = following.pop(name)
        total += math.prod(sign for sign, _ in chosen) * dim**loops
    return scale * total


def test_the_terms_of_a_boundary_are_distinct():
    for found in (boundary(5), boundary(4, junction=True, name="k")):
        assert len(Polynomial(found)) == len(found)
    with pytest.raises(LimitError, match="junction tensor"):
        boundary(8, junction=True)
    with pytest.raises(LovelockError, match="spacelike, timelike"):
        boundary(2, normal="null")
