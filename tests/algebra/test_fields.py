"""Fields, derivatives and functions in the algebra, against values on random Taylor polynomials."""

import itertools
import json
import pickle
from fractions import Fraction

import pytest
import sympy

import lovelock
from lovelock import (
    Einstein,
    Field,
    Function,
    LimitError,
    LovelockError,
    Monomial,
    NoDigraphError,
    Polynomial,
    Ricci,
    RicciScalar,
    Riemann,
    Weyl,
    dual,
    epsilon,
    exp,
    export,
    indices,
    metric,
    nabla,
    parse,
    replace,
    simplify,
)
from lovelock.algebra.fields import field_of
from lovelock.algebra.heads import epsilon_head
from tests import jets, oracles

a, b, c, d, e, f = indices("a b c d e f")
phi, psi, V, T, K, B, F = (
    Field(name, *jets.FIELDS[name]) for name in ["phi", "psi", "V", "T", "K", "B", "F"]
)
R, X = RicciScalar, -nabla(-a, phi) * nabla(a, phi) / 2
alpha, n = sympy.symbols("alpha n")
RANKS = jets.RANKS | {"Epsilon": 3}


@pytest.fixture(scope="module")
def space():
    return jets.Space(3, 7, fields=jets.FIELDS, n=-3)


def as_json(polynomial):
    return export(polynomial, "json")


def random_product(rng, free, most=3):
    while True:
        heads = [rng.choice([*jets.RANKS, "Epsilon"]) for _ in range(rng.randint(1, most))]
        if set(heads) - {"Metric", "Epsilon"} and sum(map(RANKS.get, heads)) >= len(free):
            return jets.random_product(rng, heads, rng.randint(0, 3), free, RANKS)


def disguised(rng, factors):
    """A sign, and the same product with other dummies, positions, slots and order."""
    names = sorted(
        {i.lstrip("-") for _, *lists in factors for each in lists for i in each if "x" in i}
    )
    new = {}
    for name, number in zip(names, rng.sample(range(99), len(names)), strict=True):
        new[name], new["-" + name] = rng.sample([f"y{number}", f"-y{number}"], 2)
    sign, result = 1, []
    for head, own, outer in rng.sample(factors, len(factors)):
        kind = {
            "Epsilon": "closed",
            "Ricci": "symmetric",
            "Riemann": "riemann",
            "Weyl": "riemann",
        }.get(head) or jets.FIELDS.get(head, (0, "symmetric"))[1]
        orders = list(itertools.permutations(range(len(own))))
        if kind in ("none", "riemann"):
            orders = [o for o in orders if kind == "riemann" and o[0] ^ 1 == o[1]] or orders[:1]
        order = rng.choice(orders)
        sign *= 1 if kind == "symmetric" else oracles.parity(order)
        if not own and len(outer) > 1 and rng.random() < 0.5:
            outer = [*outer[:-2], outer[-1], outer[-2]]
        result.append(
            [head, [new.get(own[k], own[k]) for k in order], [new.get(i, i) for i in outer]]
        )
    return sign, result


@pytest.mark.parametrize("free", [(), ("-a",), ("a", "-b")], ids=len)
def test_slot_symmetries_keep_the_value_and_give_one_form(free, space, rng):
    nonzero = 0
    for _ in range(120):
        factors = random_product(rng, free)
        given = jets.document([("3/2*alpha", factors)])
        form = simplify(given, "symmetries")
        assert space.same(given, as_json(form)), given
        sign, other = disguised(rng, factors)
        twin = simplify(jets.document([(f"{3 * sign}/2*alpha", other)]), "symmetries")
        assert str(twin) == str(form) or given.count("Epsilon") > 2
        nonzero += bool(form)
    assert nonzero > 50


@pytest.mark.parametrize(
    "heads", ["S S", "H H S S", "K K K B B", "H H H H", "S S S S", "Q Q", "B B B"]
)
def test_equal_factors_keep_their_value(heads, space, rng):
    """Here the automorphisms decide what vanishes."""
    for _ in range(40):
        factors = jets.random_product(rng, heads.split(), rng.choice([0, 0, 2]))
        given = jets.document([(1, factors)])
        assert space.same(given, as_json(simplify(given, "symmetries")))
        sign, other = disguised(rng, factors)
        assert simplify(jets.document([(1, factors), (-sign, other)]), "symmetries") == 0


def test_what_vanishes_by_symmetry():
    S, H = Field("S", 3, "symmetric"), Field("H", 3, "antisymmetric")
    for zero in (
        B(a, -a),
        B(a, b) * K(-a, -b),
        B(a, -b) * B(b, -c) * B(c, -a),
        H(a, b, c) * S(-a, -b, d),
        B(a, b) * nabla(-a, nabla(-b, phi)),
        nabla(-c, Weyl(a, b, -a, d)),
        epsilon(a, b, c) * V(-a) * V(-b),
    ):
        assert zero == 0
    assert T(a, b) != T(b, a) and B(a, b) * nabla(-a, nabla(-b, V(c))) != 0
    assert nabla(-c, Riemann(a, b, -b, d)) == -nabla(-c, Ricci(a, d))


G = Function("G")
SCALARS = [
    Function("f")(R),
    Function("f")(R, lovelock.density(2)) * phi,
    G.diff(1)(phi, X) * nabla(a, nabla(-a, phi)),
    exp(-2 * phi + X) * R,
    (1 + alpha * R) ** -2 * psi**n * psi,
    X**-2 * X / R + Function("U")(exp(phi) / psi),
    dual(B)(a) * V(-a) * Function("f")(epsilon(a, b, c) * nabla(-a, B(-b, -c))),
]


@pytest.mark.parametrize("scalar", SCALARS, ids=str)
def test_nabla_is_the_derivative(scalar, space):
    for polynomial in (scalar, scalar * T(-b, -c) + nabla(-b, V(-c))):
        expected = space.nabla(space.jet(as_json(polynomial), 1))
        assert (space.jet(as_json(nabla(-a, polynomial)), 0) == expected).all() and expected.any()


def test_nabla_of_random_products(space, rng):
    for _ in range(40):
        given = jets.document([(1, random_product(rng, ("-b",)))])
        expected = space.nabla(space.jet(given, 1))
        assert (space.jet(as_json(nabla("-a", given)), 0) == expected).all()
        assert simplify(nabla(b, given) - nabla(-a, given) * metric(a, b), "symmetries") == 0


def test_exponentials_and_powers_merge():
    half = Fraction(1, 2)
    for one, other in (
        (exp(phi) * exp(-phi), 1),
        (exp(phi + alpha) ** 2, sympy.exp(2 * alpha) * exp(2 * phi)),
        (exp(phi) ** -half, exp(-phi / 2)),
        (phi**n * phi / phi**3, phi ** (n - 2)),
        (X**half * X**half, X),
        (X**half * X, X ** Fraction(3, 2)),
        (X**half / X, X**-half),
        (1 / (2 * phi * R) * R, 1 / phi / 2),
        ((1 + R) ** half * (1 + R) ** Fraction(3, 2), (1 + R) ** 2),
        ((phi**n * alpha).subs(n, 2), alpha * phi**2),
        (G(alpha * R).subs(alpha, 2), G(2 * R)),
        (nabla(-a, X**half), X**-half * nabla(-a, X) / 2),
        (simplify(G("2 R_{abcd} R^{acbd}")), G("R_{abcd}^2")),
    ):
        assert one == other
    assert (phi**2) ** half != phi and (phi**n * G(alpha * R)).free_symbols == {alpha, n}


@pytest.mark.parametrize("sign", [-1, 1])
def test_products_of_epsilons_and_duals(sign):
    space = jets.Space(4, 2, fields=jets.FIELDS, sign=sign)
    one = epsilon(a, b, c, d, signature=sign)
    for product in (
        one * epsilon(-b, -e, -a, -f, signature=sign),
        one * epsilon(-e, -f, "-g", -a, signature=sign) * B(e, f) * K(-b, "g"),
        dual(Riemann, "both", signature=sign)(a, b, -a, -c),
    ):
        assert space.same(as_json(product), as_json(simplify(product)))
        assert "epsilon" not in str(simplify(product))
    assert simplify(one * one) == 24 * sign
    # The trace of the double dual is Einstein's tensor (Misner, Thorne and Wheeler, §13.5).
    assert (
        simplify(dual(Riemann, "both", signature=sign)(c, a, -c, -b) + sign * Einstein(a, -b)) == 0
    )
    star = dual(B, signature=sign)
    assert simplify(star(a, b) * star(-a, -b)) == sign * B(a, b) * B(-a, -b)


def test_replacing_a_tensor(space):
    hessian = nabla(-a, nabla(-b, phi))
    assert replace(K(a, -a) ** 2 - K(a, b) * K(-a, -b), K(-a, -b), hessian) == parse(
        r"(\Box\phi)^2 - (\nabla_a\nabla_b\phi)^2"
    )
    # The dummies of the new value are the indices of the old one.
    new = psi * Ricci(-a, c) * Ricci(-c, -b)
    assert replace(nabla(c, K(-c, d)) * K(-d, -b), K(-a, -b), new) == nabla(
        e, new.reindex({"-a": -e, "-b": f})
    ) * new.reindex({"-a": -f})
    assert replace(G(phi, X) * phi, phi, phi + psi) == (phi + psi) * G(
        phi + psi, replace(X, phi, phi + psi)
    )
    assert replace(X, nabla(-a, phi), V(-a)) == -V(a) * V(-a) / 2
    assert replace(nabla(a, F(-a, -b)), F(-a, -b), nabla(-a, V(-b)) - nabla(-b, V(-a))) == parse(
        r"\Box V_b - \nabla^a \nabla_b V_a", fields=[V]
    )
    sphere = alpha * (metric(a, c) * metric(b, d) - metric(a, d) * metric(b, c))
    value = replace(lovelock.density(2) + nabla(a, nabla(-a, R)), Riemann(a, b, c, d), sphere)
    assert value.subs("D", 5) == 120 * alpha**2
    assert replace(R + phi * Ricci(a, b) * K(-a, -b), Ricci(a, b), 0) == 0


def test_rewriting_passes_through_derivatives_and_functions():
    space = jets.Space(4, 4, fields=jets.FIELDS)
    polynomial = nabla(a, Weyl(-a, b, c, d)) * nabla(e, Riemann(-e, -b, -c, -d)) * G("C_{abcd}^2")
    for rewrite in (lovelock.to_riemann, lovelock.to_weyl, simplify):
        assert space.same(as_json(polynomial), as_json(rewrite(polynomial)))
    assert "C" not in str(lovelock.to_riemann(polynomial))
    assert lovelock.derivative(phi * G(R)) == phi * G.diff()(R) * lovelock.p_tensor(1)


def test_factors_pickles_and_declarations():
    polynomial = SCALARS[2] * nabla(-c, Ricci(a, -b)) * dual(F)(c, b) * X**n * exp(psi)
    assert pickle.loads(pickle.dumps([polynomial, K, G, Riemann])) == [polynomial, K, G, Riemann]
    assert (
        Polynomial((t.coefficient, Monomial(t.monomial.factors)) for t in polynomial) == polynomial
    )
    assert polynomial.fields == (F, phi, psi) and repr(F) == "Field('F', 2, 'closed')"
    term = json.loads(as_json(nabla(-c, nabla(-d, Ricci(a, -b))) * nabla(e, phi)))["terms"][0]
    assert term["factors"] == [["Ricci", ["a", "-b"], ["-c", "-d"]], ["phi", [], ["e"]]]
    assert nabla(-c, K(a, b))[0].monomial.factors == (("K", ("a", "b"), ("-c",)),)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: K(a), "K takes 2 indices, not 1"),
        (lambda: K * phi, "K takes 2 indices, not 0"),
        (lambda: K(a, -a) + Field("K"), "K is used both as a field of rank 0"),
        (lambda: K(a, b) * Field("K", 2)(c, d), r"K is used both as .*\(symmetric\)"),
        (lambda: sympy.Symbol("phi") * phi, "phi is used both as a constant and as a field"),
        (lambda: parse("phi R") + phi, "both as a constant"),
        (lambda: G(phi) * Field("G"), "both as a"),
        (lambda: G(phi) + G(phi, X), "function of 1 scalar"),
        (lambda: sympy.pi * Field("pi"), "pi is used both"),
        (lambda: epsilon(a, b) * epsilon(c, d, e), "Levi-Civita tensor is used both"),
        (lambda: epsilon(a, b) * epsilon(c, d, signature=1), "signature"),
        (lambda: simplify(epsilon(a, b, c), dim=4), "has 3 indices, not 4"),
        (lambda: epsilon(a), "2 indices or more"),
        (lambda: epsilon(a, b, signature=0), "sign of det g"),
        (lambda: Field("R"), "cannot be called R"),
        (lambda: Field("K", 2, "riemann"), "rank 4"),
        (lambda: Field("K", 2, "hermitian"), "one of none, symmetric"),
        (lambda: G(V(a)), "must be a scalar"),
        (lambda: G.diff(1)(phi), "at least 2"),
        (lambda: 1 / (phi - phi), "division by zero"),
        (lambda: dual(K)(a, b), "no such dual"),
        (lambda: phi.__pos__().subs("phi", 1), "use replace"),
        (lambda: replace(R, K(-a, -b), nabla(-a, V(-b))), "lacks a symmetry"),
        (lambda: replace(R, K(-a, -b), Ricci(-a, -c)), "different free indices"),
        (lambda: replace(R, K(a, -a), R), "distinct indices"),
        (lambda: lovelock.Metric.named("kerr").evaluate(X), "phi has no value"),
    ],
)
def test_bad_input_is_named(make, cause):
    with pytest.raises(LovelockError, match=cause):
        make()


@pytest.mark.parametrize(
    ("product", "cause"),
    [
        (nabla(a, R) * nabla(-a, R), "covariant derivative"),
        (nabla(a, phi), "do not form pairs"),
        (phi * R, "field phi"),
        (G(R), "function"),
        (epsilon(a, b), "Levi"),
    ],
)
def test_why_a_term_has_no_digraph(product, cause):
    for call in (lovelock.to_graph, lovelock.draw):
        with pytest.raises(NoDigraphError, match=cause):
            call(product)


def test_limits():
    nested = phi
    with pytest.raises(LimitError, match="depth"):
        for _ in range(20):
            nested = G(nested)
    for make in (
        lambda: Field("A", 17),
        lambda: parse(r"\Box^{21} R"),
        lambda: phi ** Fraction(1, 999),
    ):
        with pytest.raises(LovelockError, match=r"limit|up to"):
            make()


def test_equality_is_transitive():
    values = [Field("K", 2), Field("K", 1), Field("K"), Field("K", 2, "symmetric"), "K"]
    values += [lovelock.Riemann, "Riemann", "Epsilon"]
    values += [field_of(epsilon_head(rank, 1)) for rank in (2, 3)]
    for one, middle, other in itertools.product(values, repeat=3):
        if one == middle == other:
            assert one == other and hash(one) == hash(other)
    assert Field("K") == "K" and lovelock.Riemann == "Riemann" and Field("K", 2) != Field("K", 1)
    fields = Field("K", 2)("a", "b").fields
    assert "K" in fields and Field("K", 2) in fields and Field("K", 1) not in fields
