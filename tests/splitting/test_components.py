"""Every split against the components of an explicit metric in the full dimension."""

from functools import cache

import pytest

from lovelock import (
    Field,
    compactify,
    density,
    foliate,
    p_tensor,
    parse,
    rescale,
    simplify,
    tensor,
)
from tests.splitting.spaces import Fibred, Foliated, Rescaled, random_polynomial

rescaled, fibred, foliated = cache(Rescaled), cache(Fibred), cache(Foliated)
FREE = [(), (), ("a",), ("a", "-b"), ("-a", "-b", "c")]
NORMALS = {"timelike": -1, "spacelike": 1}
WITH_FUNCTIONS = [
    r"f(R) \Box\phi",
    r"G(\phi, X) \nabla_a\phi / R^2",
    r"e^{2\phi} \nabla^a f(R) \nabla_a\phi + D \Box\phi",
    r"\phi^{D} (\nabla\phi)^2 Lovelock(2)",
]
DELTAS = [
    density(2),
    tensor(2),
    tensor(2).reindex({"a": "-b", "-b": "-a"}),
    p_tensor(3).reindex({"b": "-c", "-c": "b"}),
    simplify(density(2)) * "alpha" + "R^2",
]


@pytest.mark.parametrize("case", range(10))
def test_rescaling_random_products(case, rng):
    given = random_polynomial(rng, FREE[case % 5])
    assert rescaled(4, 1).holds(given, rescale(given))


@pytest.mark.parametrize("case", range(10))
def test_a_fibre_under_random_products(case, rng):
    given = random_polynomial(rng, FREE[case % 5])
    result = compactify(given, "n" if case % 2 else 2, curvature="k", radion="radion")
    assert fibred(3, 2, 2, 7).holds(given, result)


@pytest.mark.parametrize("case", range(10))
def test_a_gauge_field_under_random_products(case, rng):
    given = random_polynomial(rng, FREE[case % 5])
    result = compactify(given, 1, radion="radion", gauge="W")
    assert fibred(3, 1, 3, gauge=True).holds(given, result)


@pytest.mark.parametrize("normal", NORMALS)
@pytest.mark.parametrize("case", range(10))
def test_foliating_random_products(case, normal, rng):
    given = random_polynomial(rng, FREE[case % 5], most=8)
    along = [index.lstrip("-") for index in given.free_indices if rng.random() < 0.5]
    result = foliate(given, normal=normal, along=along, name="J")
    assert foliated(4, NORMALS[normal], 4).holds(given, result, along)


@pytest.mark.parametrize("given", [*map(parse, WITH_FUNCTIONS), *DELTAS], ids=lambda _: "")
def test_functions_and_lovelocks_tensors(given):
    assert rescaled(5, 1).holds(given, rescale(given))
    result = compactify(given, "n", curvature="k", radion="radion")
    assert fibred(3, 2, 2, 7).holds(given, result)
    result = compactify(given, 1, radion="radion", gauge="W")
    assert fibred(4, 1, 3, gauge=True).holds(given, result)
    names = [index.lstrip("-") for index in given.free_indices]
    for along in {(), (*names[:1],), (*names[:2],), (*names[-1:],), (*names[::3],)}:
        for normal, square in NORMALS.items():
            result = foliate(given, normal=normal, along=along, name="J")
            assert foliated(5, square, 4).holds(given, result, along)


@pytest.mark.parametrize(
    "text",
    [
        r"\epsilon^{abcd} R_{abef} R_{cd}{}^{ef}",
        r"\epsilon_{abcd} F^{cd}",
        r"D \epsilon^{abcd} \nabla_b C_{cdef} F^{ef}",
        r"(\epsilon^{abcd} F_{ab} F_{cd})^2",
    ],
)
def test_the_levi_civita_tensor(text):
    lorentzian, euclidean = (parse(text, fields="F:2:closed", signature=s) for s in (-1, 1))
    along = [index.lstrip("-") for index in lorentzian.free_indices[:1]]
    assert rescaled(4, 1).holds(lorentzian, rescale(lorentzian))
    for each in ([], along):
        result = foliate(lorentzian, along=each, name="J")
        assert foliated(4, -1, 4).holds(lorentzian, result, each)
        result = foliate(euclidean, normal="spacelike", along=each, name="J")
        assert foliated(4, 1, 4).holds(euclidean, result, each)
    result = compactify(euclidean, 1, radion="radion", gauge="W")
    assert fibred(3, 1, 3, gauge=True).holds(euclidean, result)
    result = compactify(euclidean, 2, curvature=7, radion="radion")
    assert fibred(2, 2, 2, 7).holds(euclidean, result)


@pytest.mark.parametrize("text", ["E_{ab} E^{ab}", r"\nabla^a E_{ab} + A_b", r"\Box E_{ab} A^a"])
def test_a_form_that_is_tied_to_its_potential(text):
    given = parse(text, fields=["A:1", "E=dA"])
    for along in {(), (*(index.lstrip("-") for index in given.free_indices),)}:
        result = foliate(given, along=along, name="J")
        assert foliated(4, -1, 4).holds(given, result, along)
        assert "En" not in result.fields


def test_a_field_with_the_symmetries_of_the_curvature():
    curved = Field("Q", 4, "riemann")
    given = curved("a", "b", "c", "d") * parse(r"\nabla_a \nabla_c R_{bd}")
    assert rescaled(4, 1).holds(given, rescale(given))
    assert fibred(3, 2, 2, 7).holds(given, compactify(given, 2, curvature=7, radion="radion"))


def test_the_oracle_sees_a_wrong_power_of_the_scale():
    given = parse("R")
    assert not rescaled(4, 1).holds(given, rescale(given, action=True))
    assert not fibred(3, 2, 2, 7).holds(given, compactify(given, 2, radion="radion"))
    assert not foliated(4, -1, 4).holds(given, foliate(given, name="J") * Field("N"))
