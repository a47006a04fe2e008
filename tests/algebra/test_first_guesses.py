"""What a SymPy user would try without reading the manual. Expected values are worked by hand."""

import pickle
import pydoc
from fractions import Fraction

import pytest
import sympy

import lovelock
from lovelock import LovelockError, Metric, Theory, density, parse, simplify, tensor

alpha, beta, D = sympy.symbols("alpha beta D")
R, L = density(1), density(2)
ACTION = R + alpha * L + alpha**2 * beta * R**3 / (D - 1)


def test_subs_takes_sympys_forms():
    p, expected = alpha * R + beta, 2 * R + beta
    for arguments in ((alpha, 2), ("alpha", "2"), ({alpha: 2},), ([(alpha, 2)],), ({("α", 2)},)):
        assert p.subs(*arguments) == expected
    assert p.subs(zip([alpha, beta], [0, 3], strict=True)) == 3
    assert p.subs([(alpha, beta), (beta, 5)]) == 5 * R + 5
    swapped = beta * R + alpha
    assert p.subs([(alpha, beta), (beta, alpha)], simultaneous=True) == swapped
    assert p.subs({alpha: beta, beta: alpha}) == swapped
    assert (alpha**2 * R).subs(alpha**2, beta) == beta * R


def test_symbols_and_coefficients():
    assert ACTION.free_symbols == {alpha, beta, D} and L.free_symbols == set()
    assert ACTION.coeff("R_{ab} R^{ab}") == -4 * alpha
    assert ACTION.coeff(L[2].monomial) == ACTION.coeff(R, 2) == alpha
    assert L.coeff("R_{abcd} R^{abdc}") == -1 and L.coeff("8 R_{ab}^2") == Fraction(-1, 2)
    assert L.coeff(R) == 0 and (L + 7).coeff(1) == 7
    assert [ACTION.coeff(alpha, n) for n in range(4)] == [R, L, beta * R**3 / (D - 1), 0]
    assert ACTION.coeff(alpha**2) == ACTION.coeff("alpha", 2)
    assert ((alpha + 1) ** 2 * R / alpha).coeff(alpha, -1) == R


def test_a_function_of_each_coefficient():
    p = (D**2 - 1) * R + 6
    expanded = p.applyfunc(sympy.expand)
    assert str(expanded) == "6 + (D^2 - 1) R"
    assert str(expanded.applyfunc(sympy.factor)) == "6 + (D - 1)*(D + 1) R"
    assert expanded == p and hash(expanded) == hash(p) and simplify(expanded - p) == 0
    assert p.applyfunc(lambda value: value.diff(D)) == 2 * D * R


def test_arithmetic_on_terms_and_monomials():
    assert L[0] + L[1] == sum(L[:2]) == L - L[2] == parse("R^2 - 4 R_{ab} R^{ab}")
    assert 2 * L[1] == L[1] * 2 == -(L[1] / Fraction(-1, 2)) == parse("-8 R_{ab} R^{ab}")
    assert alpha * L[0].monomial - 1 == alpha * R**2 - 1 and 1 - L[0] == 1 - R**2
    assert L[0] * L[0].monomial == L[0] ** 2 == R**4


def test_a_string_stands_for_its_polynomial(tmp_path):
    text, p = "R_{ab} R^{ab}", parse("R_{ab} R^{ab}")
    sphere = Metric.named("sphere", 2)
    for call in (
        simplify,
        lovelock.to_weyl,
        lovelock.to_riemann,
        lovelock.derivative,
        lovelock.to_graph,
        lovelock.to_bogdanos,
        lovelock.to_sympy,
        lovelock.export,
        sphere.evaluate,
        lambda x: lovelock.restrict(x, "einstein"),
        lambda x: lovelock.express(x, ["R^2", x]),
        lambda x: (L + x, x - L, x * L),
    ):
        assert call(text) == call(p)
    lovelock.save(text, tmp_path / "a.json")
    assert lovelock.load(tmp_path / "a.json") == p


def test_rewriting_in_one_dimension():
    assert lovelock.to_weyl(L, dim=4) == parse("2/3 R^2 - 2 R_{ab}^2 + C_{abcd}^2")
    assert lovelock.restrict(L, "einstein", dim=4) == parse("R_{abcd}^2")
    with pytest.raises(LovelockError, match="divides by zero at D = 2"):
        lovelock.to_riemann("C_{abcd}", dim=2)


@pytest.mark.parametrize(
    ("other", "changes"),
    [
        ("R_{ab}", {"-a": "a"}),
        ("R_{mn}", {"-m": "a", "-n": "-b"}),
        ("R^b_c", {"b": "-b", "-c": "a"}),
    ],
)
def test_the_error_of_unlike_indices_shows_the_remedy(other, changes):
    with pytest.raises(LovelockError) as caught:
        tensor(1) - parse(other)
    assert f".reindex({changes})" in str(caught.value)
    assert tensor(1) - parse(other).reindex(changes) == parse(r"-\delta^a_b R/2")


@pytest.mark.parametrize("name", ["alpha", "D"])
def test_a_symbol_is_its_name(name):
    plain, positive = sympy.Symbol(name), sympy.Symbol(name, positive=True)
    assert positive * R - parse(f"{name} R") == 0 == simplify(positive * R - plain * R)
    assert positive * R == plain * R and hash(positive * R) == hash(plain * R)
    assert (positive * R)[0].coefficient is positive
    for mixed in (
        positive * R + plain * L,
        positive * (R / plain + plain * L),
        (positive * R + beta).subs(beta, plain),
    ):
        assert mixed.free_symbols == {positive} and parse(lovelock.export(mixed)) == mixed
    assert lovelock.express(positive * R, [plain * R]) == (1,)


def test_a_symbol_meets_its_namesake_wherever_that_comes_from():
    dim = sympy.Symbol("D", integer=True)
    assert simplify("C_{abcd}^2" - lovelock.to_riemann("C_{abcd}^2").subs(D, dim)) == 0
    assert sympy.Symbol("α") * R - alpha * R == 0
    length = sympy.Symbol("L", positive=True)
    de_sitter = Metric.named("de-sitter")
    assert de_sitter.evaluate(R - 12 / length**2) == 0
    assert Theory([-6 / length**2, 1]).field_equations(de_sitter) == {}
    assert Metric([[length**2, 0], [0, "L^2 sin(x)^2"]], ["x", "y"]).matrix.free_symbols == {
        length,
        sympy.Symbol("x"),
    }


def test_mathematics_in_jupyter_and_sympy():
    assert sympy.latex(L - L[2]) == r"R^{2} - 4\, R^{a}{}_{b} R^{b}{}_{a}"
    assert sympy.latex(L[1]) == r"-4\, R^{a}{}_{b} R^{b}{}_{a}"
    equations = Theory([0, 1]).field_equations(Metric.named("de-sitter"))
    for shown, part in (
        (L[1], "-4"),
        (L[0].monomial, "R^{2}"),
        (lovelock.basis(2), r"[1] \quad & R^{a}{}_{b}"),
        (lovelock.basis(6), "289 more elements"),
        (Metric.named("sphere", 2), r"ds^{2} &= L^{2}\, d\theta^{2}"),
        (equations, r"E^{t}{}_{t} &= -\frac{3}{L^{2}}"),
    ):
        assert part in shown._repr_latex_()
    for container, kind in ((lovelock.basis(2), tuple), (equations, dict)):
        assert repr(container) == repr(kind(container))
        assert type(pickle.loads(pickle.dumps(container))) is kind


def test_help_opens_with_an_example():
    assert ">>> lovelock.density(2)" in pydoc.render_doc(lovelock)[:400]
