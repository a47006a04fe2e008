"""Formulas from the literature, as they are printed there, and properties of every split."""

import pytest
import sympy

from lovelock import (
    Field,
    Polynomial,
    Riemann,
    compactify,
    density,
    exp,
    foliate,
    generalized_delta,
    nabla,
    parse,
    replace,
    rescale,
    simplify,
    tensor,
    vary,
)
from lovelock.splitting import sums
from tests.splitting.spaces import random_polynomial

D, n = sympy.symbols("D n")
K, phi = Field("K", 2, "symmetric"), Field("phi")
X = r"(\nabla\phi)^2"
SPLITS = {
    "rescale": lambda p: rescale(p, "sigma"),
    "fibre": lambda p: compactify(p, "n", curvature="k", radion="sigma"),
    "circle": lambda p: compactify(p, 1, radion="sigma", gauge="W"),
    "foliate": lambda p: foliate(p, name="J"),
    "radial": lambda p: foliate(p, name="J", normal="spacelike"),
}


def test_gauss_bonnet_under_a_conformal_change():
    """The standard formula, which components in five dimensions confirm in another test."""
    stated = parse(
        rf"Lovelock(2) + (D-3) (8 R^{{ab}} (\nabla_a\nabla_b\phi - \nabla_a\phi \nabla_b\phi)"
        rf" - 4 R \Box\phi - 2 (D-4) R {X} + (D-2) (4 (\Box\phi)^2"
        r" - 4 \nabla_a\nabla_b\phi \nabla^a\nabla^b\phi"
        r" + 8 \nabla^a\nabla^b\phi \nabla_a\phi \nabla_b\phi"
        rf" + 4 (D-3) {X} \Box\phi + (D-1) (D-4) ({X})^2))"
    )
    assert simplify(rescale(density(2)) * exp(4 * phi) - stated) == 0
    assert rescale(density(2), action=True) == simplify(stated * exp((D - 4) * phi))


def test_gauss_bonnet_on_a_fibre():
    """As in H. Lü and Y. Pang, "Horndeski gravity as D → 4 limit of Gauss-Bonnet"."""
    stated = parse(
        r"e^{n\phi} (Lovelock(2) - 2 n (n-1) (2 G^{ab} \nabla_a\phi \nabla_b\phi - k R e^{-2\phi})"
        rf" - n (n-1) (n-2) (2 {X} \Box\phi + (n-1) ({X})^2)"
        rf" + n (n-1) (n-2) (n-3) (2 k {X} e^{{-2\phi}} + k^2 e^{{-4\phi}}))"
    )
    ours = compactify(density(2), n, curvature="k", action=True)
    assert ours != stated
    assert simplify(ours - stated, by_parts=True) == 0


def test_kaluza_and_kleins_scalar_curvature():
    stated = rf"R - \frac14 e^{{2\phi}} F_{{ab}} F^{{ab}} - 2 \Box\phi - 2 {X}"
    assert compactify("R", 1, gauge="F") == parse(stated, fields="F:2:closed")
    assert compactify("R", 1, gauge="F=dA") == parse(stated, fields=["A:1", "F=dA"])


def test_the_scalar_curvature_on_slices():
    stated = r"R + (K^a_a)^2 - 3 K_{ab} K^{ab} + 2 \dot K^a_a - 2 \Box N / N"
    assert foliate("R") == parse(stated, fields=[K, "Kdot:2:symmetric"])


@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_hamiltonian_constraint_is_the_density_of_gausss_tensor(order):
    gauss = Riemann("a", "b", "c", "d") + K("a", "c") * K("b", "d") - K("a", "d") * K("b", "c")
    stated = replace(density(order), Riemann("a", "b", "c", "d"), gauss)
    assert foliate(2 * tensor(order), along=["a", "b"]) == simplify(stated)


def test_weyls_tensor_is_invariant():
    assert rescale("C^a{}_{bcd}") == simplify("C^a{}_{bcd}")


def test_the_einstein_frame_of_a_scalar_tensor_theory():
    ours = rescale(r"\phi R", r"-\frac{\ln\phi}{D - 2}", action=True)
    stated = parse(rf"R - \frac{{D - 1}}{{D - 2}} {X}/\phi^2")
    assert simplify(ours - stated, by_parts=True) == 0


@pytest.mark.parametrize("split", SPLITS)
@pytest.mark.parametrize("given", [density(3), tensor(3), density(4) - 5 * density(2)], ids=len)
def test_deltas_agree_with_their_expanded_terms(given, split, monkeypatch):
    by_graphs = SPLITS[split](given)
    monkeypatch.setattr(sums, "lovelock_parts", lambda terms: ([], terms))
    assert simplify(by_graphs - SPLITS[split](given)) == 0


@pytest.mark.parametrize(
    "given",
    [
        density(4),
        simplify(density(4)) * phi * "alpha",
        density(3) + 7 * parse("R^3"),
        tensor(3).reindex({"a": "-m", "-b": "-n"}),
        generalized_delta({Riemann: 2}, rank=4),
    ],
    ids=len,
)
def test_lovelocks_tensors_are_not_split_term_by_term(given, monkeypatch):
    sizes, plain = [], sums.Splitter._term_by_term

    def counted(splitter, terms):
        sizes.append(len(terms.terms))
        return plain(splitter, terms)

    monkeypatch.setattr(sums.Splitter, "_term_by_term", counted)
    assert rescale(given, "sigma") != 0
    assert max(sizes) == 1


@pytest.mark.parametrize("split", SPLITS)
@pytest.mark.parametrize("case", range(4))
def test_a_split_respects_the_identities(split, case, rng):
    given = random_polynomial(rng, ["a"][: case % 2], most=8)
    assert simplify(SPLITS[split](given - simplify(given))) == 0


@pytest.mark.parametrize("along", ["", "a", "a b", "b d"])
def test_bianchis_identities_on_slices(along):
    second = parse(r"\nabla_a R_{bcde} + \nabla_b R_{cade} + \nabla_c R_{abde}")
    assert foliate(second, along=along) == 0
    closed = parse(
        r"\nabla_d (\nabla_a F_{bc} + \nabla_b F_{ca} + \nabla_c F_{ab})", fields="F:2:closed"
    )
    assert foliate(closed, along=along) == 0


@pytest.mark.parametrize("case", range(4))
def test_two_conformal_changes_make_one(case, rng):
    given = random_polynomial(rng, ["a", "-b"][: case % 3], most=8)
    assert rescale(rescale(given, "sigma"), "-sigma") == simplify(given)
    assert rescale(rescale(given, "sigma"), "tau") == rescale(given, Field("sigma") + Field("tau"))


def test_two_flat_fibres_with_one_radion_make_one():
    first = compactify("R_{ab} R^{ab} + D R", "n")
    assert compactify(first, "m", radion=phi) == compactify("R_{ab} R^{ab} + D R", "n + m")
    assert compactify(density(2), 0) == simplify(density(2))


def test_the_radions_equation_is_a_trace_of_the_higher_one():
    """Varying φ varies the fibre's metric, so it gives -2 e^{nφ} E^i_i."""
    lagrangian = parse("R + alpha R_{ab} R^{ab}")
    equations = vary(lagrangian)
    whole = compactify(equations.reindex({"-b": "-a"}), 3, curvature="k", action=True)
    in_base = compactify(equations, 3, curvature="k").reindex({"-b": "-a"}) * exp(3 * phi)
    reduced = compactify(lagrangian, 3, curvature="k", action=True)
    assert simplify(vary(reduced, "phi") + 2 * (whole - in_base)) == 0


def test_a_divergence_stays_a_divergence():
    divergence = nabla("-a", parse(r"R^{ab} \nabla_b \psi"))
    assert simplify(rescale(divergence, action=True), by_parts=True) == 0
    assert simplify(compactify(divergence, 1, gauge="F", action=True), by_parts=True) == 0
    assert foliate(divergence, action=True) == 0


def test_nothing_splits_into_nothing():
    assert [split(Polynomial()) for split in SPLITS.values()] == [0] * len(SPLITS)
    assert foliate("Lambda", action=True) == "Lambda" * Field("N")
