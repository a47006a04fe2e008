"""Normal forms and bases, against values on random curvature, SymPy and published counts."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy.combinatorics import Permutation
from sympy.combinatorics.tensor_can import canonicalize, riemann_bsgs

import lovelock
from lovelock import LimitError, Monomial, Polynomial, basis, density, express, parse, simplify
from tests import oracles, reference

FREE = [(), ("a", "-b"), ("-a", "-b", "c", "-d")]
HEADS = ("Riemann", "Riemann", "Ricci", "Weyl")


def single(factors, coefficient=1):
    return Polynomial([(coefficient, Monomial(factors))])


def random_terms(rng, degree, free, heads=HEADS, size=4):
    return [
        (rng.randint(1, 9), oracles.random_factors(rng, degree, free, heads)) for _ in range(size)
    ]


def total(terms):
    return Polynomial((number, Monomial(factors)) for number, factors in terms)


def cyclic_sum(factors, place):
    head, (a, b, c, d) = factors[place]
    orders = ([a, b, c, d], [a, c, d, b], [a, d, b, c])
    return [[*factors[:place], (head, order), *factors[place + 1 :]] for order in orders]


@pytest.mark.parametrize("free", FREE, ids=len)
@pytest.mark.parametrize(
    ("using", "dim"), [("symmetries", None), ("bianchi", None), ("bianchi", 3), ("bianchi", 4)]
)
def test_simplifying_keeps_the_value_and_is_a_normal_form(free, using, dim, rng):
    riemann = oracles.random_curvature(dim or 5, seed=4)
    for degree in (2, 3, 3) if free else (3, 4, 5):
        terms = random_terms(rng, degree, free)
        result = simplify(total(terms), using, dim)
        assert np.all(oracles.value(result, riemann) == oracles.value(total(terms), riemann))
        assert str(simplify(result, using, dim)) == str(result)
        others = [(number, *oracles.disguised(rng, factors)) for number, factors in terms[::-1]]
        other = total((number * sign, factors) for number, sign, factors in others)
        assert str(simplify(other, using, dim)) == str(result)


@pytest.mark.parametrize("degree", [2, 3, 4])
def test_symmetries_agree_with_butler_portugal(degree, rng):
    """Products fall into the same classes, with the same signs and the same zeros."""
    pairs, zeros = set(), 0
    for _ in range(120):
        factors = oracles.random_factors(rng, degree, ("a", "b"))
        number = {"a": 0, "b": 1}
        slots = [
            number[i] if i in number else 2 + 2 * int(i.lstrip("-x")) + (i[0] == "-")
            for _, indices in factors
            for i in indices
        ]
        g = Permutation([*slots, 4 * degree, 4 * degree + 1])
        theirs = canonicalize(g, range(2, 4 * degree), 0, (*riemann_bsgs, degree, 0))
        ours = simplify(single(factors), "symmetries")
        assert (ours == 0) == (theirs == 0)
        if theirs == 0:
            zeros += 1
        else:
            sign = 1 if theirs[-1] > theirs[-2] else -1
            pairs.add((tuple(theirs[:-2]), ours[0].monomial, ours[0].coefficient * sign))
    assert zeros and len(pairs) == len({p[0] for p in pairs}) == len({p[1] for p in pairs})


def test_zero_test_agrees_with_canon_bp(rng):
    for _ in range(12):
        factors = oracles.connected_factors(rng, 3)
        for sign, other in (oracles.disguised(rng, factors), (1, cyclic_sum(factors, 0)[1])):
            parts = [lovelock.to_sympy(single(each)) for each in (factors, other)]
            theirs = sympy.tensor.tensor.canon_bp(parts[0] - sign * parts[1])
            ours = simplify(single(factors) - single(other, sign), "symmetries")
            assert (ours == 0) == (theirs == 0)


@pytest.mark.parametrize(("one", "other"), [("a", "a_0"), ("a_1", "a_{01}")])
def test_free_indices_with_like_names_keep_one_order(one, other):
    """Ricci is symmetric, and Riemann antisymmetric in its first pair."""
    assert parse(f"R_{{{one} {other}}} - R_{{{other} {one}}}") == 0
    straight, crossed = parse(f"R_{{{one} {other} c d}}"), parse(f"-R_{{{other} {one} c d}}")
    assert straight == crossed and str(simplify(straight)) == str(simplify(crossed))


def test_degree_50_under_symmetries(rng):
    factors = oracles.connected_factors(rng, 50)
    sign, other = oracles.disguised(rng, factors)
    result = simplify(single(factors), "symmetries")
    assert len(result) == 1 and str(result) == str(simplify(single(other, sign), "symmetries"))


def test_densities_under_pair_symmetry():
    found = [len(simplify(density(n), "symmetries")) for n in range(8)]
    assert found == reference.DENSITY_TERMS_WITH_PAIR_SYMMETRY


def test_the_basis_prefers_digraphs():
    assert simplify(density(4)) == density(4) and len(simplify(density(4))) == 25
    assert simplify(lovelock.tensor(3)) == lovelock.tensor(3)


@pytest.mark.parametrize("degree", [4, 6, 9, 12])
def test_the_cyclic_identity_at_any_factor(degree, rng):
    for head in ("Riemann", "Weyl"):
        factors = oracles.connected_factors(rng, degree, head)
        assert simplify(sum(map(single, cyclic_sum(factors, rng.randrange(degree))))) == 0


def test_a_normal_form_of_degree_12_keeps_its_value(rng):
    product, riemann = single(oracles.connected_factors(rng, 12)), oracles.random_curvature(4, 12)
    assert oracles.value(simplify(product), riemann) == oracles.value(product, riemann) != 0


@pytest.mark.parametrize("steps", [(1, 2), (1, 5), (1, 1), (1, 3)])
def test_symmetric_skeletons_keep_their_value(steps, rng):
    n, riemann = 8, oracles.random_curvature(3, seed=5)
    for _ in range(3):
        ends = [
            [f"p{v}", f"q{v}", f"-p{(v + steps[0]) % n}", f"-q{(v + steps[1]) % n}"]
            for v in range(n)
        ]
        product = single([("Riemann", rng.sample(each, 4)) for each in ends])
        assert oracles.value(simplify(product), riemann) == oracles.value(product, riemann)


def test_weyl_tensors_too_many_to_expand_stay(rng):
    factors, riemann = oracles.connected_factors(rng, 9, "Weyl"), oracles.random_curvature(4, 3)
    first, second, third = map(single, cyclic_sum(factors, 0))
    result = simplify(first)
    assert "R" not in str(result) and str(result) == str(simplify(-second - third))
    assert oracles.value(result, riemann) == oracles.value(first, riemann) != 0
    assert "C" not in str(simplify(parse("(C_{abcd} C^{abcd})^4")))


def test_sizes_of_bases():
    assert [len(basis(n)) for n in range(1, 8)] == reference.INDEPENDENT_SCALARS
    assert [len(basis(n, "symmetries")) for n in range(1, 7)] == reference.SCALARS_UP_TO_SYMMETRIES
    assert basis(0) == (1,) and basis(2, rank=1) == ()


@pytest.mark.parametrize("dim", reference.SCALARS_BY_DIMENSION)
@pytest.mark.parametrize("most", [5, pytest.param(7, marks=pytest.mark.slow)])
def test_sizes_of_bases_in_one_dimension(dim, most):
    expected = reference.SCALARS_BY_DIMENSION[dim][:most]
    assert [len(basis(n, dim=dim)) for n in range(1, len(expected) + 1)] == expected


@pytest.mark.parametrize(
    ("degree", "rank", "dim"), [(2, 2, 5), (2, 2, 3), (1, 4, 4), (1, 4, 3), (2, 4, 3)]
)
def test_tensor_bases_are_independent_and_span(degree, rank, dim, rng):
    elements = basis(degree, dim=dim, rank=rank)
    samples = [oracles.random_curvature(dim, seed) for seed in range(4)]
    rows = [np.concatenate([oracles.value(e, r).ravel() for r in samples]) for e in elements]
    assert np.linalg.matrix_rank(np.array(rows, dtype=float)) == len(elements)
    free = elements[0].free_indices
    result = simplify(total(random_terms(rng, degree, free, ("Riemann",), 40)), dim=dim)
    assert {term.monomial for term in result} <= {e[0].monomial for e in elements}


@pytest.mark.slow
def test_dimensional_identities_at_the_limits():
    assert simplify(density(7), dim=4) == simplify(density(5), dim=9) == 0
    assert simplify(lovelock.tensor(4), dim=8) == simplify(lovelock.p_tensor(4), dim=7) == 0


@pytest.mark.slow
def test_degree_7_in_four_dimensions(rng):
    product, riemann = single(oracles.connected_factors(rng, 7)), oracles.random_curvature(4, 6)
    assert oracles.value(simplify(product, dim=4), riemann) == oracles.value(product, riemann)


def test_dim_is_the_value_of_d():
    dim = sympy.Symbol("D", positive=True)
    assert simplify((dim - 4) * density(5) ** 2 + density(1), dim=4) == density(1)
    assert simplify(parse("C_{abcd}"), dim=3) == 0
    assert simplify(density(6), dim=12) == simplify(density(6))


def test_express():
    dim = sympy.Symbol("D")
    squares = [parse(text) for text in ("C_{abcd} C^{abcd}", "R_{ab} R^{ab}", "R^2")]
    one, ricci, scalar = express(density(2), squares)
    assert one == 1 and ricci.equals(-4 * (dim - 3) / (dim - 2))
    assert scalar.equals(dim * (dim - 3) / ((dim - 1) * (dim - 2)))
    assert express(density(2), squares, dim=4) == (1, -2, Fraction(2, 3))
    assert express(density(1) * 0, []) == ()
    with pytest.raises(lovelock.OutsideSpanError, match="outside the span"):
        express(density(2), squares[:2])
    with pytest.raises(lovelock.DependentBasisError, match="position 3"):
        express(density(2), [*squares, density(2)])
    with pytest.raises(lovelock.DependentBasisError, match="position 0"):
        express(density(2), squares, dim=3)


@pytest.mark.parametrize("free", FREE, ids=len)
def test_weyl_rewriting_keeps_the_value(free, rng):
    polynomial, riemann = total(random_terms(rng, 3, free)), oracles.random_curvature(5, seed=7)
    for rewrite, absent in ((lovelock.to_weyl, "Riemann"), (lovelock.to_riemann, "Weyl")):
        result = rewrite(polynomial)
        assert np.all(oracles.value(result, riemann) == oracles.value(polynomial, riemann))
        assert all(head != absent for term in result for head, _ in term.monomial.factors)


def test_restrictions_keep_the_value_on_their_spaces(rng):
    weyl = oracles.value(parse("C_{abcd}"), oracles.random_curvature(4, seed=8)) * 6
    einstein = weyl + oracles.value(parse("g_{ac} g_{bd} - g_{ad} g_{bc}"), weyl)
    polynomial = total(random_terms(rng, 3, ("a", "-b"), size=12))
    for space, riemann in (("ricci-flat", weyl), ("einstein", einstein)):
        result = lovelock.restrict(polynomial, space)
        assert np.all(oracles.value(result, riemann) == oracles.value(polynomial, riemann))
        assert all(head != "Ricci" for term in result for head, _ in term.monomial.factors)
    assert lovelock.restrict(density(2), "ricci-flat") == parse("R_{abcd} R^{abcd}")


def test_the_derivative_of_a_density_is_the_p_tensor():
    assert [lovelock.derivative(density(n)) for n in range(5)] == list(
        map(lovelock.p_tensor, range(5))
    )


def test_the_derivative_is_the_slope(rng):
    """For a cubic, the five-point difference quotient is exact."""
    polynomial = total(random_terms(rng, 3, (), size=10))
    riemann, step = (oracles.random_curvature(4, seed) for seed in (9, 10))
    at = {t: oracles.value(polynomial, riemann + t * step) for t in (-2, -1, 1, 2)}
    slope = lovelock.derivative(polynomial)
    assert (
        12 * (oracles.value(slope, riemann) * step).sum() == 8 * (at[1] - at[-1]) - at[2] + at[-2]
    )
    p = oracles.value(slope, riemann)
    assert not (p + p.transpose(0, 2, 3, 1) + p.transpose(0, 3, 1, 2)).any()


def test_limits_and_bad_options(rng):
    for make in (
        lambda: simplify(single(oracles.connected_factors(rng, 15))),
        lambda: lovelock.to_riemann(single(oracles.connected_factors(rng, 9, "Weyl"))),
        lambda: simplify(density(1) ** 8, dim=4),
        lambda: simplify(density(6), dim=8),
        lambda: basis(9),
        lambda: basis(6, dim=8),
    ):
        with pytest.raises(LimitError, match="limit"):
            make()
    for options, cause in (
        ({"using": "magic"}, "one of symmetries, bianchi"),
        ({"using": "symmetries", "dim": 4}, "need the cyclic"),
        ({"dim": 0}, "1 or more"),
        ({"dim": 2}, "not defined in 2 dimensions"),
    ):
        with pytest.raises(lovelock.LovelockError, match=cause):
            simplify(parse("C_{abcd}"), **options)
