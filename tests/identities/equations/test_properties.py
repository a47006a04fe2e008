"""What any normal form modulo equations must do, on seeded random input."""

import pytest

from lovelock import basis, express, integrate_by_parts, nabla, redefine, simplify
from tests.identities.equations.kinds import NAMES, kind, random_multiple, random_product

each_kind = pytest.mark.parametrize("name", NAMES)


@each_kind
def test_a_multiple_of_a_derivative_of_an_equation_vanishes(name, rng):
    given = kind(name)
    for order in (0, 1, 1, 2, 2, 2 if name == "Killing" else 3):
        multiple = random_multiple(rng, given, order, rng.choice([(), ("a",)]))
        assert simplify(multiple, on=given.equations) == 0
        # Off shell the derivatives change places, and the equation no longer shows.
        assert simplify(simplify(multiple), on=given.equations) == 0


@each_kind
def test_adding_one_changes_no_normal_form(name, rng):
    given = kind(name)
    for order in (1, 2):
        product = random_product(rng, given.heads, 2)
        form = simplify(product, on=given.equations)
        changed = simplify(product + 3 * random_multiple(rng, given, order))
        assert str(simplify(changed, on=given.equations)) == str(form)
        assert simplify(form, on=given.equations) == form


@each_kind
def test_by_parts_a_divergence_vanishes_with_them(name, rng):
    given = kind(name)
    for derivatives in (1, 2):
        vector = random_product(rng, given.heads, derivatives, ["a"], most=3)
        total = simplify(nabla("-a", vector) + random_multiple(rng, given, 1), on=given.equations)
        assert simplify(total, on=given.equations, by_parts=True) == 0


@each_kind
def test_the_vector_accounts_for_all_that_is_dropped(name, rng):
    given = kind(name)
    product = random_product(rng, given.heads, 2, most=3)
    reduced, vector = integrate_by_parts(product, on=given.equations)
    assert simplify(product - reduced - nabla("-a", vector), on=given.equations) == 0


@each_kind
def test_the_redefinition_accounts_for_all_that_is_dropped(name, rng):
    """This is decided off shell, so it proves each step that used an equation."""
    given = kind(name)
    product = random_product(rng, given.heads, 2) + random_multiple(rng, given, 1)
    reduced, multipliers = redefine(product, given.equations)
    used = sum(x * e for x, e in zip(multipliers, given.equations, strict=True))
    assert simplify(product - reduced - used, by_parts=True) == 0
    assert reduced == simplify(product, on=given.equations, by_parts=True)


@pytest.mark.parametrize("name", ["Killing", "unit", "Maxwell", "Einstein-Maxwell", "scalar"])
def test_the_identities_of_one_dimension_go_with_them(name, rng):
    given = kind(name)
    for _ in range(3):
        product = random_product(rng, given.heads, 0, most=2)
        changed = simplify(product + random_multiple(rng, given, 0), dim=3)
        forms = [simplify(each, on=given.equations, dim=3) for each in (product, changed)]
        assert forms[0] == forms[1]


@pytest.mark.parametrize(
    ("name", "fields", "weight"),
    [("Killing in vacuum", ["V:1"] * 2, 4), ("transverse", ["K:2:symmetric"] * 2, 4)],
)
@pytest.mark.parametrize("by_parts", [False, True])
def test_a_basis_is_independent_and_spans(name, fields, weight, by_parts):
    options = {"on": kind(name).equations, "by_parts": by_parts}
    on_shell = basis(weight=weight, fields=fields, **options)
    everything = basis(weight=weight, fields=fields)
    assert 0 < len(on_shell) < len(everything)
    total = sum(each * (number + 1) ** 2 for number, each in enumerate(everything))
    values = express(total, on_shell, **options)
    assert sum(x * y for x, y in zip(values, on_shell, strict=True)) == simplify(total, **options)


def test_the_order_of_the_equations_does_not_matter(rng):
    given = kind("string frame")
    product = random_product(rng, given.heads, 3, most=3)
    assert simplify(product, on=given.equations) == simplify(product, on=given.equations[::-1])
