"""Black holes against known values, the covariant field equations, and Lovelock's closed forms."""

import pickle

import pytest
import sympy
from sympy import Rational, pi

from lovelock import (
    Field,
    LovelockError,
    Metric,
    Theory,
    black_hole,
    parse,
    simplify,
    vary,
    wald_density,
)
from lovelock.black_holes import ansatz

D, Q, T, h, k, r, alpha, beta, eta, gamma, cosmological, coupling = sympy.symbols(
    "D Q T h k r alpha beta eta gamma Lambda lambda"
)
CUBIC = "R^{ab}_{cd} R^{cd}_{ef} R^{ef}_{ab}"
QUARTIC = r"(C^{hmnk} C_{pmnq} + \frac12 C^{hkmn} C_{pqmn}) C_h{}^{rsp} C^q{}_{rsk}"
EINSTEINIAN = (
    r"R - \lambda \, (12 R_a{}^c{}_b{}^d R_c{}^e{}_d{}^f R_e{}^a{}_f{}^b + R_{ab}{}^{cd}"
    r" R_{cd}{}^{ef} R_{ef}{}^{ab} - 12 R_{abcd} R^{ac} R^{bd} + 8 R_a^b R_b^c R_c^a)"
)
#: J. Oliva and S. Ray's density of five dimensions.
QUASI_TOPOLOGICAL = (
    r"R + \mu \, (-\frac76 R^{ab}_{cd} R^{ce}_{bf} R^{df}_{ae} - R_{ab}{}^{cd} R_{cd}{}^{be} R^a_e"
    r" - \frac12 R_{ab}{}^{cd} R^a_c R^b_d + \frac13 R^a_b R^b_c R^c_a"
    r" - \frac12 R R^a_b R^b_a + R^3/12)"
)
MAXWELL = "F_{ab} F^{ab}"


def same(one, other):
    return sympy.cancel(sympy.expand(one - other)) == 0


@pytest.mark.parametrize(
    ("action", "options", "expected"),
    [
        (
            f"R + eta {CUBIC}",
            {"dim": 4, "small": "eta", "order": 2},
            (
                1 / h - 3 * eta / h**5 - 603 * eta**2 / (22 * h**9),
                2 * h + 10 * eta / h**3 - 27 * eta**2 / (11 * h**7),
                1 + 12 * eta / h**4,
            ),
        ),
        (
            "R + eta R_{abcd;e} R^{abcd;e}",
            {"dim": 4, "small": eta},
            (1 / h + 3 * eta / h**5, 2 * h + 6 * eta / h**3, 1 + 12 * eta / h**4),
        ),
        (
            rf"R + 12 + \gamma {QUARTIC}",
            {"dim": 5, "k": 0, "small": ["gamma"]},
            (4 * h * (1 + 15 * gamma), 3 * h**4 * (1 + 75 * gamma), 1 + 60 * gamma),
        ),
        ("R + 2", {"dim": 3, "k": 0}, (2 * h, h**2, 1)),
    ],
)
def test_known_thermodynamics(action, options, expected):
    """The entropies were found from the first law, by integrating the equations in SymPy."""
    hole = black_hole(action, **options)
    found = (4 * pi * hole.temperature, hole.mass, hole.entropy)
    assert all(map(same, found, expected)) and (hole.radius, hole.conditions) == (h, ())
    assert (hole.charge, hole.potential, hole.equation) == (None, None, None)


def test_the_metric_of_the_cubic_correction():
    hole = black_hole(f"R + eta {CUBIC}", 4, small="eta")
    assert same(hole.lapse, 1 - 27 * eta * h**2 / r**6)
    stated = 1 - h / r + eta * (54 * h**2 / r**6 - 49 * h**3 / r**7 - 5 / (h**3 * r))
    assert same(hole.blackening, stated) and same(hole.metric.matrix[1, 1], 1 / stated)


def test_einsteinian_cubic_gravity():
    """The horizon's expansion of Bueno and Cano, which the series confirms."""
    hole, a = black_hole(EINSTEINIAN, 4), 4 * pi * T
    assert hole.temperature == T and same(*hole.conditions, 6 * coupling * a**2 + a * h**3 - h**2)
    assert same(hole.mass, 2 * h - 12 * coupling * a**2 / h - 4 * coupling * a**3)
    assert same(hole.entropy, 1 - 6 * coupling * a * (a + 4 / h) / h**2)
    series = black_hole(EINSTEINIAN, 4, small="lambda", order=2)
    for exact, expanded in ((hole.conditions[0], 0), (hole.mass, series.mass)):
        rest = sympy.expand(exact.subs(T, series.temperature) - expanded)
        assert [rest.coeff(coupling, n) for n in range(3)] == [0, 0, 0]


@pytest.mark.parametrize("dim", [7, "D"])
def test_lovelocks_closed_forms(dim):
    theory = Theory([0, 1, 0, beta] if dim == "D" else [-2 * cosmological, 1, alpha, beta])
    hole, value = black_hole(theory.lagrangian(), dim, k="k"), D if dim == "D" else dim
    assert same(hole.temperature, theory.temperature(h, value, k))
    assert same(hole.entropy, theory.wald_entropy(h, value, k))
    assert same(*(each.subs(D, 9) for each in (hole.mass, theory.mass(h, value, k))))
    assert theory.field_equations(hole.metric) == {} and hole.equation is not None


CASES = [
    (f"R + eta {CUBIC}", 4, {"small": "eta", "order": 3}),
    (f"R - 2 Lambda + eta {CUBIC}", 5, {"small": "eta", "order": 2, "k": -1}),
    (f"R + eta {CUBIC}", "D", {"small": "eta", "k": "k"}),
    (r"R + 6 + a R^2 + b R_{ab} R^{ab} + c R_{abcd} R^{abcd}", 5, {"small": "a b c", "order": 2}),
    (r"R + \eta R^{abcd} \Box R_{abcd} + 2 \eta R^3", 4, {"small": "eta", "order": 2}),
    (r"(R + 6 e^{\eta R})/2", 4, {"small": "eta", "order": 2}),
    (rf"R - {MAXWELL} + c R_{{abcd}} F^{{ab}} F^{{cd}}", 4, {"small": "c", "order": 2}),
    (rf"R + 6 - {MAXWELL}/4 + c ({MAXWELL})^2", "D", {"small": "c"}),
    (rf"R - {MAXWELL} + c \nabla_a F_{{bc}} \nabla^a F^{{bc}}", 5, {"small": "c"}),
    (
        r"R - \frac12 (\nabla\phi)^2 + \alpha e^{\phi} Lovelock(2)",
        4,
        {"small": "alpha", "order": 3},
    ),
    (rf"R - 2 Lambda + alpha Lovelock(2) - {MAXWELL}", 6, {}),
    (r"R + alpha Lovelock(2) - \frac12 (\nabla\phi)^2 - \phi^2", 6, {"k": 1}),
    (f"{EINSTEINIAN} - {MAXWELL}", 4, {}),
    (QUASI_TOPOLOGICAL, 5, {"k": "k"}),
    ("Lovelock(2) + 1", 6, {}),
]


@pytest.mark.parametrize(("action", "dim", "options"), CASES, ids=range(len(CASES)))
def test_the_covariant_equations_and_the_first_law(action, dim, options):
    """The solver varies a reduced action. Here ``vary`` gives the equations, and SymPy the law."""
    lagrangian = parse(action, fields="F:2:closed")
    hole = black_hole(action, dim, **options)
    for by in (None, *lagrangian.fields):
        assert not any(sympy.flatten([hole.metric.evaluate(vary(lagrangian, by))]))
    if hole.conditions:
        return
    size = 6 if dim == "D" else dim
    mass, temperature, entropy, energy = (
        each.subs(D, size) for each in (hole.mass, hole.temperature, hole.entropy, hole.free_energy)
    )
    entropy *= 4 * pi * h ** (size - 2)
    work = 0 if hole.charge is None else hole.potential.subs(D, size) * hole.charge.diff(Q)
    rests = [mass.diff(x) - temperature * entropy.diff(x) - y for x, y in ((h, 0), (Q, work))]
    rests.append(mass - temperature * entropy - energy)
    small, mark = sympy.symbols(options.get("small", "none"), seq=True), sympy.Dummy()
    for rest in rests:
        rest = sympy.expand(sympy.cancel(rest).subs({each: mark * each for each in small}))
        assert not any(rest.coeff(mark, n) for n in range(options.get("order", 1) + 1))


def test_reissner_and_nordstroms_black_hole():
    hole = black_hole(parse(f"R - {MAXWELL}", fields=["A:1", "F=dA"]), 4)
    assert same(hole.blackening, 1 - hole.mass / (2 * r) + Q**2 / r**2)
    assert (hole.potential, hole.charge) == (Q / h, 4 * Q)
    assert hole.metric.evaluate(MAXWELL) == -2 * Q**2 / r**4


def test_the_hair_of_scalar_gauss_bonnet_gravity():
    """With h = 2M, the scalar of □φ = -α𝒢 is 2α (1/(Mr) + 1/r² + 4M/(3r³))."""
    hole = black_hole(r"R - \frac12 (\nabla\phi)^2 + \alpha\phi Lovelock(2)", 4, small="alpha")
    stated = 2 * alpha * (2 / (h * r) + 1 / r**2 + Rational(2, 3) * h / r**3)
    assert same(hole.metric.evaluate(Field("phi")), stated)


def test_a_symbolic_dimension_agrees_with_a_fixed_one():
    general, fixed = (black_hole(rf"R + \gamma {QUARTIC}", dim, small="gamma") for dim in ("D", 6))
    for name in ("blackening", "lapse", "temperature", "mass", "entropy"):
        assert same(getattr(general, name).subs(D, 6), getattr(fixed, name))


def test_names_that_are_taken():
    hole = black_hole("R - 2 h + theta Lovelock(2) + f + k", 5)
    assert hole.radius.name == "r_h" and sympy.Symbol("theta") not in hole.metric.coordinates
    assert Theory(parse_couplings("f + k - 2 h", "1", "theta")).field_equations(hole.metric) == {}


def parse_couplings(*texts):
    return [parse(text)[0].coefficient for text in texts]


def test_walds_density_with_derivatives():
    assert wald_density(r"R \Box R") == parse(r"2 \Box R")
    assert wald_density(r"\phi R_{ab} \nabla^a\nabla^b\phi + \Box R") == simplify(
        parse(r"-\frac12 \phi\, n_{ac} n_b{}^c \nabla^a\nabla^b\phi", fields="n:2:antisymmetric")
    )


def test_born_infeld_electrodynamics():
    """Gauss's law gives the field Q/√(r⁴ + b Q²), whose integral is the potential."""
    b = sympy.Symbol("b")
    action = rf"R + \frac{{4}}{{b}} (1 - \sqrt{{1 + b {MAXWELL}/2}})"
    hole = black_hole(action, 4, small="b", order=2)
    field = Q / r**2 - b * Q**3 / (2 * r**6) + 3 * b**2 * Q**5 / (8 * r**10)
    assert same(hole.potential, -sympy.integrate(field, r).subs(r, h))
    assert hole.entropy == 1 and hole.lapse == 1


def test_a_wrong_entropy_does_not_get_out(monkeypatch):
    monkeypatch.setattr(ansatz, "wald_density", lambda *_, **__: parse("1"))
    for options in ({}, {"small": "alpha"}):
        with pytest.raises(LovelockError, match="fails the first law"):
            black_hole("R + alpha Lovelock(2)", 6, **options)


def test_a_wide_root_is_broken_into_lines():
    hole = black_hole(f"R - 2 Lambda + alpha Lovelock(2) - {MAXWELL}", "D")
    blackening = hole._text(as_latex=True).split("N &=")[0]
    assert r"\sqrt" not in blackening and r"\Bigr)^{1/2} \bigr]" in blackening
    assert r"- \Bigl(-" in " ".join(blackening.split()) and blackening.count(r"\\") >= 3


def test_pickles_and_notebooks():
    hole = pickle.loads(pickle.dumps(black_hole(EINSTEINIAN, 4)))
    assert isinstance(hole.metric, Metric) and hole.metric.evaluate(vary(EINSTEINIAN))[0, 0] == 0
    assert r"\frac{4 G}{A} S &=" in hole._repr_latex_() and "\nmass = " in repr(hole)


@pytest.mark.parametrize(
    ("action", "options", "cause"),
    [
        (f"R + eta {CUBIC}", {}, r"variation by f still asks for: .*f''\(r\).* small"),
        (f"R + eta {CUBIC}", {"small": "alpha"}, "alpha is no coupling"),
        (f"R + eta {CUBIC} + a R^2", {"small": "eta"}, "must have the usual term R"),
        (f"R - {MAXWELL} + c ({MAXWELL})^2", {}, "Gauss's law is not Maxwell's"),
        (f"R + 2 - {MAXWELL}", {"dim": 3}, "logarithm"),
        (r"R + 6 - (\nabla\phi)^2 + a \phi Lovelock(2)", {"small": "a"}, r"phi\(r\) is left with"),
        (r"R - (\nabla\phi)^2 - \phi^2 + a \phi Lovelock(2)", {"small": "a"}, "do not solve it"),
        (r"R - (\nabla\phi)^2 + \phi Lovelock(2)", {}, "variation by phi"),
        ("f(R)", {}, "no polynomial, as it holds the function f;"),
        (r"\sqrt{1 + R}", {}, "no polynomial, as it holds a root"),
        ("R", {"k": 0}, "no horizon with a temperature"),
        ("R", {"dim": 2}, "3 or more"),
        ("R", {"k": "r"}, "a symbol of its own"),
        ("R + r", {}, "name of a coordinate"),
        ("R_{ab}", {}, "must be a scalar"),
        ("1", {}, "do not fix a temperature"),
        ("R + a Lovelock(7)", {"dim": 16}, "past the limit of 1,000"),
        ("R + a R^11", {"small": "a"}, "the weight of a term is 22"),
        (r"R + a R_{ab} \Box^4 R^{ab}", {"small": "a"}, "two heaviest factors of a term is 12"),
        (parse("R + A_a A^a", fields="A:1"), {}, "cannot have Field"),
    ],
)
def test_refusals(action, options, cause):
    with pytest.raises(LovelockError, match=cause):
        black_hole(action, **{"dim": 4, **options})
