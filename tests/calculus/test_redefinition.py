"""The redefinition is put into the leading action, which must then give back the correction."""

import pytest

from lovelock import Field, LovelockError, parse, perturb, redefine, replace, simplify, vary

h, chi = Field("h", 2, "symmetric"), Field("chi")


@pytest.mark.parametrize(
    "correction",
    [
        r"R^2 + R_{ab} \nabla^a \phi \nabla^b \phi",
        r"(\Box\phi)^2 + \phi^2 (\nabla\phi)^2",
        r"R \Box R",
    ],
)
def test_the_redefinition_removes_the_rest(correction):
    leading = parse(r"R - \frac12 (\nabla\phi)^2 - \frac12 m^2 \phi^2")
    reduced, (of_metric, of_scalar) = redefine(correction, [vary(leading), vary(leading, "phi")])
    # Taking X from the inverse metric adds it to the metric.
    change = perturb(leading, action=True, matter={"phi": "chi"})
    change = replace(replace(change, h("-a", "b"), of_metric), chi, -of_scalar)
    total = parse(correction, fields="phi") + change
    assert simplify(total - reduced, by_parts=True) == 0 != simplify(change, by_parts=True)


def test_quadratic_gravity():
    """In four dimensions, a R² + b R_ab R^ab goes by g^ab -> g^ab - b R^ab + (a + b/2) R g^ab."""
    reduced, (multiplier,) = redefine("a R^2 + b R_{cd} R^{cd}", vary("R"), dim=4)
    assert (reduced, multiplier) == (0, parse(r"b R^b_a - (a + b/2) R \delta^b_a"))


@pytest.mark.parametrize(
    ("on", "cause"), [(None, "needs the field"), ("R = 1", "inside a function")]
)
def test_refusals(on, cause):
    with pytest.raises(LovelockError, match=cause):
        redefine("f(R)", on)
