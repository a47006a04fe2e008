"""The bridge to sympy.tensor, against expressions built with SymPy's own operators."""

import itertools

import pytest
import sympy
from sympy.tensor.tensor import (
    TensAdd,
    TensMul,
    TensorHead,
    TensorIndexType,
    TensorSymmetry,
    canon_bp,
    tensor_indices,
)

import lovelock
from lovelock import LovelockError, density, from_sympy, parse, to_sympy
from tests import oracles

M = TensorIndexType("M", dummy_name="m", dim=5)
a, b, c, d, e, f = INDICES = tensor_indices("a b c d e f", M)
K = TensorHead("K", [M] * 4, TensorSymmetry.riemann())
T = TensorHead("T", [M] * 2, TensorSymmetry.fully_symmetric(2))
Ric = TensorHead("Ric", [M] * 2, TensorSymmetry.fully_symmetric(2))
R, alpha = sympy.symbols("R alpha")


@pytest.mark.parametrize("n", [1, 2, pytest.param(3, marks=pytest.mark.slow)])
def test_canon_bp_of_the_permutation_sum(n):
    i, collected = INDICES, {}
    for p in itertools.permutations(range(2 * n)):
        factors = [K(i[p[v]], i[p[v + 1]], -i[v], -i[v + 1]) for v in range(0, 2 * n, 2)]
        term = TensMul(*factors).doit().canon_bp()
        collected[term.nocoeff] = collected.get(term.nocoeff, 0) + oracles.parity(p) * term.coeff
    theirs = TensAdd(*(number * product / 2**n for product, number in collected.items())).doit()
    assert len(collected) == len(density(n))
    assert canon_bp(theirs - to_sympy(density(n), riemann=K)) == 0
    assert from_sympy(theirs) == density(n)


@pytest.mark.parametrize(
    "polynomial",
    [density(0), density(1) * 0, density(4), lovelock.tensor(2), lovelock.p_tensor(2)],
    ids=len,
)
def test_round_trips(polynomial):
    assert from_sympy(to_sympy(polynomial)) == polynomial
    assert from_sympy(to_sympy(polynomial, scalar=R)) == polynomial
    assert from_sympy(to_sympy(polynomial, riemann=K, ricci=T), ricci=T) == polynomial
    assert parse(str(to_sympy(polynomial))) == polynomial


def test_symbolic_coefficients_and_weyl():
    polynomial = alpha * lovelock.to_weyl(density(2)) + 1
    assert from_sympy(to_sympy(polynomial)) == polynomial
    assert parse(str(to_sympy(polynomial))) == polynomial


def test_results_equal_what_the_operators_build():
    ours = to_sympy(density(2), riemann=K, ricci=Ric, scalar=R)
    theirs = R**2 - 4 * Ric(a, -b) * Ric(b, -a) + K(a, b, -c, -d) * K(c, d, -a, -b)
    assert ours == theirs and (ours - theirs).expand().doit() == 0


def test_the_default_heads_survive_canon_bp():
    assert from_sympy(canon_bp(to_sympy(density(3)))) == density(3)


def test_nested_sums_metrics_and_the_dimension():
    einstein = Ric(a, -b) - R * M.delta(a, -b) / 2
    assert from_sympy(einstein) == lovelock.tensor(1)
    assert from_sympy(einstein * Ric(b, -a) * alpha) == parse("alpha (R_{ab} R^{ab} - R^2/2)")
    assert from_sympy(M.metric(a, b) * M.metric(-a, -b) * (R + 1) ** 2) == parse("5 (R + 1)^2")
    assert from_sympy(sympy.Symbol("D") * M.metric(a, b) * Ric(-a, -b)) == parse("D R")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: T(a, -a), "unknown tensor T"),
        (lambda: TensMul(Ric(a, b), Ric(-a, c), Ric(-a, d)), "three times|Repeated|indices"),
        (lambda: Ric(a, -a) * sympy.asin(R), "not a polynomial"),
        (lambda: 0.5 * Ric(a, -a), "not exact"),
        (lambda: "R", "parse reads text"),
    ],
)
def test_bad_expressions_are_refused(make, cause):
    with pytest.raises(LovelockError, match=cause):
        from_sympy(make())


def test_bad_heads_are_refused():
    with pytest.raises(LovelockError, match="rank 4"):
        to_sympy(density(1), riemann=T)
    with pytest.raises(LovelockError, match="rank 0"):
        to_sympy(density(1), scalar=TensorHead("S", []))


@pytest.mark.parametrize(
    ("rank", "options", "cause"),
    [
        (2, {"symmetry": TensorSymmetry.fully_symmetric(-2)}, "symmetry that the Ricci"),
        (4, {"symmetry": TensorSymmetry.fully_symmetric(4)}, "symmetry that the Riemann"),
        (4, {"symmetry": TensorSymmetry.fully_symmetric(-4)}, "symmetry that the Riemann"),
        (4, {"symmetry": TensorSymmetry.direct_product(2, 2)}, "symmetry that the Riemann"),
        (2, {"comm": 1}, "not to commute"),
        (4, {"symmetry": TensorSymmetry.riemann(), "comm": 2}, "not to commute"),
    ],
)
def test_a_head_that_contradicts_its_name_is_refused(rank, options, cause):
    # SymPy caches heads without regard to comm, so each case has an index type of its own.
    kind = TensorIndexType(f"M{rank}{len(cause)}")
    head = TensorHead("R", [kind] * rank, **options)
    with pytest.raises(LovelockError, match=cause):
        from_sympy(head(*tensor_indices("a b c d", kind)[:rank]))
    with pytest.raises(LovelockError, match=cause):
        to_sympy(density(2), **{"ricci" if rank == 2 else "riemann": head})


def test_a_head_with_fewer_symmetries_passes():
    for symmetry in (TensorSymmetry.no_symmetry(4), TensorSymmetry.direct_product(-2, -2)):
        assert from_sympy(TensorHead("R", [M] * 4, symmetry)(a, b, -a, -b)) == density(1)


def test_the_index_type_gives_the_dimension_and_must_have_a_metric():
    assert to_sympy("D (D - 1) R", riemann=K, scalar=R) == 20 * R
    for symmetry in (-1, 0):
        kind = TensorIndexType("S", metric_symmetry=symmetry)
        head = TensorHead("Ric", [kind] * 2)
        with pytest.raises(LovelockError, match="symmetric metric"):
            to_sympy(density(2), ricci=head)
        with pytest.raises(LovelockError, match="symmetric metric"):
            from_sympy(head(*tensor_indices("i j", kind)))
