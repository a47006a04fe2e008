"""What foliate drops from an action is a total derivative, and for Lovelock's it is Myers's."""

import pytest
import sympy

from lovelock import Field, Metric, boundary, density, foliate, parse, perturb, replace, simplify

N = Field("N")
ACTIONS = [
    "R",
    r"f(\phi) R + (\nabla\phi)^2",
    r"\phi Lovelock(2)",
    r"G^{ab} \nabla_a\phi \nabla_b\phi",
    r"(\nabla\phi)^2 \Box\phi",
    r"\phi \Box\phi",
]


@pytest.mark.parametrize("normal", ["timelike", "spacelike"])
@pytest.mark.parametrize("order", [1, 2, 3])
def test_the_dropped_term_is_the_derivative_of_myerss(order, normal):
    """∫L + ∮Q is the ADM action. From slice to slice, Q changes with δh = 2 N K, δK = N Kdot."""
    myers = boundary(order, normal=normal)
    extrinsic, rate = Field("K", 2, "symmetric"), Field("Kdot", 2, "symmetric")
    change = perturb(myers, action=True, matter={"K": "S"})
    for name, new in (("h", 2 * N * extrinsic("a", "b")), ("S", N * rate("a", "b"))):
        change = replace(change, Field(name, 2, "symmetric")("a", "b"), new)
    adm = foliate(density(order), normal=normal, action=True)
    assert {field.name for field in adm.fields} == {"K", "N"}
    assert simplify(N * foliate(density(order), normal=normal) + change - adm, by_parts=True) == 0


@pytest.mark.parametrize("order", [2, 3, 4])
def test_the_closed_form_agrees_with_integrating_by_parts(order):
    general = foliate(Field("phi") * density(order), action=True)
    constant = [term for term in general if (Field("phi"), ()) in term.monomial.factors]
    assert sum(constant) == Field("phi") * foliate(density(order), action=True)


@pytest.mark.parametrize("text", ACTIONS)
def test_second_order_theories_lose_their_accelerations(text):
    names = {field.name for field in foliate(parse(text, fields="phi"), action=True).fields}
    assert names <= {"K", "N", "phi", "phidot"}


def test_a_theory_of_higher_order_keeps_just_its_own():
    ours = foliate("R + alpha R^2", action=True)
    assert ours.coeff("alpha", 0) == foliate("R", action=True)
    assert ours.coeff("alpha") == simplify(N * foliate("R^2"))
    assert foliate(r"\phi \Box^2 \phi - (\Box\phi)^2", action=True) == 0


def test_maxwells_action():
    ours = foliate(parse(r"-\frac14 F_{ab} F^{ab}", fields="F:2:closed"), action=True)
    stated = r"N (\frac12 Fn_a Fn^a - \frac14 F_{ab} F^{ab})"
    assert ours == parse(stated, fields=["F:2:closed", "Fn:1", "N"])


@pytest.mark.parametrize(
    "text", [*ACTIONS[1:], "Lovelock(2)", pytest.param(r"R \Box R", marks=pytest.mark.slow)]
)
def test_the_equations_of_a_metric_with_two_variables_stay(text):
    """The slices of -L² dt² + a² dx² + b² (dy² + dz² + dw²), where all depends on t and x."""
    t, x = sympy.symbols("t x")
    lapse, a, b, scalar = (sympy.Function(name)(t, x) for name in ("L", "a", "b", "u"))
    if "Box R" in text:
        a = b
    space = [a**2, b**2, b**2, b**2][: 4 if "Lovelock" in text else 2]
    names = [x, *sympy.symbols("y z w")][: len(space)]
    whole = Metric(sympy.diag(-(lapse**2), *space), [t, *names]).with_fields(phi=scalar)
    fields = {"N": lapse, "phi": scalar, "K": sympy.diag(*space).diff(t) / (2 * lapse)}
    for name in list(fields):
        for dots in range(1, 4):
            previous = fields[name + "d" * (dots - 1) + "ot" * (dots > 1)]
            fields[name + "d" * dots + "ot"] = previous.diff(t) / lapse
    given = parse(text, fields="phi")
    adm = foliate(given, action=True)
    slices = Metric(sympy.diag(*space), names)
    slices = slices.with_fields(**{field.name: fields[field.name] for field in adm.fields})
    volume = a * b ** (len(space) - 1)
    difference = sympy.expand(volume * (slices.evaluate(adm) - lapse * whole.evaluate(given)))
    assert difference != 0
    for function in {lapse, a, b, scalar}:
        assert euler_lagrange(difference, function) == 0


def euler_lagrange(lagrangian, function):
    total = lagrangian.diff(function)
    for each in lagrangian.atoms(sympy.Derivative):
        if each.expr == function:
            total += (-1) ** each.derivative_count * lagrangian.diff(each).diff(*each.variables)
    return sympy.expand(total.doit())
