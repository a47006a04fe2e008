"""The normal form with derivatives, against values on random Taylor polynomials of the metric."""

import itertools
from fractions import Fraction

import flint
import pytest
import sympy

import lovelock
from lovelock import (
    Field,
    Function,
    LimitError,
    LovelockError,
    basis,
    exp,
    export,
    express,
    integrate_by_parts,
    nabla,
    parse,
    simplify,
    vary,
)
from lovelock.cli.main import run
from tests import jets, reference

FIELDS = [Field(name, *kind) for name, kind in jets.FIELDS.items()]
CURVATURE = ("Riemann", "Riemann", "Ricci", "Scalar")
phi, R = Field("phi"), parse("R")
X = parse(r"-(\nabla\phi)^2/2")


def read(text):
    return parse(text, fields=FIELDS)


def as_json(polynomial):
    return export(polynomial, "json")


def random_product(rng, choices, weight, free=(), more=(), ranks=jets.RANKS):
    """A product of this weight or the next, with at least one derivative."""
    while True:
        heads = [rng.choice(choices) for _ in range(rng.randint(1, 3))]
        derivatives = weight - 2 * sum(head not in jets.FIELDS for head in heads)
        heads += more
        if derivatives > 0 and sum(map(ranks.get, heads)) + derivatives >= len(free):
            return jets.random_product(rng, heads, derivatives, free, ranks)


def disguised_zero(rng, factors):
    """One identity at one factor of a product, written out here from its definition."""
    place = rng.randrange(len(factors))
    (head, own, outer), others = factors[place], factors[:place] + factors[place + 1 :]
    choices = []
    if head in ("Riemann", "Weyl", "Q"):
        choices.append(
            [(1, [[head, [own[0], *own[1:][n:], *own[1:][:n]], outer]]) for n in range(3)]
        )
    if outer and head in ("Riemann", "F"):
        turns = ([outer[-1], *own[:2]][n:] + [outer[-1], *own[:2]][:n] for n in range(3))
        choices.append([(1, [[head, [*t[1:], *own[2:]], [*outer[:-1], t[0]]]]) for t in turns])
    if len(outer) > 1:
        terms = [(1, [[head, own, outer]]), (-1, [[head, own, [outer[1], outer[0], *outer[2:]]]])]
        inner = [*outer[2:], *own]
        for n, index in enumerate(inner):
            slots = [*inner[:n], "y", *inner[n + 1 :]]
            cut = len(outer) - 2
            terms.append(
                (-1, [["Riemann", [index, "-y", *outer[:2]], []], [head, slots[cut:], slots[:cut]]])
            )
        choices.append(terms)
    return [(sign, others + new) for sign, new in rng.choice(choices)] if choices else []


@pytest.fixture(scope="module")
def space():
    return jets.Space(3, 8, fields=jets.FIELDS, n=-3)


@pytest.mark.parametrize(
    ("choices", "weight", "free"),
    [
        (CURVATURE, 6, ()),
        (CURVATURE, 8, ()),
        (CURVATURE, 5, ("-a",)),
        (CURVATURE, 6, ("a", "-b")),
        ((*CURVATURE, "Weyl"), 5, ("a", "-b", "c")),
        (tuple(jets.RANKS.keys() - {"Metric"}), 4, ()),
        (("phi", "psi", "F", "Riemann"), 5, ("-a",)),
    ],
    ids=lambda each: str(each) if isinstance(each, int) else str(len(each)),
)
def test_it_keeps_the_value_and_is_a_normal_form(choices, weight, free, space, rng):
    for _ in range(6):
        products = [random_product(rng, sorted(choices), weight, free) for _ in range(3)]
        terms = [(rng.randint(1, 9), factors) for factors in products]
        form = simplify(jets.document(terms))
        assert space.same(jets.document(terms), as_json(form))
        assert str(simplify(form)) == str(form)
        zeros = [term for factors in products for term in disguised_zero(rng, factors)]
        assert space.same(jets.document(zeros), jets.document([]))
        assert str(simplify(jets.document(zeros + terms))) == str(form)


def test_values_where_the_weyl_tensor_is_not_zero(rng):
    space = jets.Space(4, 5, fields=jets.FIELDS)
    products = (
        jets.random_product(rng, [rng.choice(["Weyl", "Riemann"]), "Riemann", "V"], 3)
        for _ in itertools.count()
    )
    # The jets of this space hold three derivatives of the curvature.
    within = (each for each in products if max(len(outer) for *_, outer in each) <= 3)
    for factors in itertools.islice(within, 10):
        given = jets.document([(1, factors)])
        assert space.same(given, as_json(simplify(given)))


#: Which pairings of a Riemann tensor's slots are kept is a matter of no preference. Here the basis
#: has the two others, by the cyclic identity.
OTHER_PAIRINGS = {r"R^a{}_{bcd} V^b": r"R^a{}_{cbd} V^b - R^a{}_{dbc} V^b"}


@pytest.mark.parametrize(
    ("left", "right"),
    [
        # Textbook identities, in the forms that the basis should prefer.
        (r"\nabla^a R_{ab}", r"\frac12 \nabla_b R"),
        (r"\nabla^a \nabla^b R_{ab}", r"\frac12 \Box R"),
        (r"\nabla^d R_{abcd}", r"\nabla_b R_{ac} - \nabla_a R_{bc}"),
        (
            r"\nabla^a G_{ab} + \nabla_{[b} R_{cd]ef} K^{ce} T^{df} + \nabla_{[b} F_{cd]} B^{cd}",
            "0",
        ),
        (r"[\nabla_c, \nabla_d] V^a", r"R^a{}_{bcd} V^b"),
        (r"\Box \nabla_a \phi", r"\nabla_a \Box \phi + R_{ab} \nabla^b \phi"),
        (r"\nabla^a \nabla^b B_{ab}", "0"),
        (r"R_{abcd} B^{ac} B^{bd}", r"\frac12 R_{abcd} B^{ab} B^{cd}"),
        (
            r"(g_{ab} \Box - \nabla_a \nabla_b) f(R) g^{ab}",
            r"(D - 1) (f'(R) \Box R + f''(R) (\nabla R)^2)",
        ),
    ],
)
def test_what_the_basis_prefers(left, right):
    form = simplify(read(left))
    assert form == simplify(read(right))
    assert form == read(OTHER_PAIRINGS.get(right, right))


def test_the_divergence_of_the_weyl_tensor_is_the_cotton_tensor():
    schouten = r"(R_{#} - \frac{R g_{#}}{2 (D - 1)})"
    curl = rf"\nabla_b {schouten.replace('#', 'ac')} - \nabla_a {schouten.replace('#', 'bc')}"
    assert simplify(rf"\nabla^d C_{{abcd}} = \frac{{D - 3}}{{D - 2}} [{curl}]") == 0


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_the_lovelock_tensor_and_the_p_tensor_are_conserved(order):
    for tensor in (lovelock.tensor(order), lovelock.p_tensor(order)):
        assert simplify(nabla("-a", tensor)) == 0
    assert (
        order == 1
        or simplify(nabla("-a", lovelock.tensor(order) - lovelock.tensor(order)[-1])) != 0
    )


FUNCTIONS = [
    1,
    phi,
    exp(-2 * phi),
    phi**-2 * Function("U")(phi),
    Function("f")(R),
    Function("G")(phi, X),
    exp(X),
    pytest.param(Function("f")(R, "R_{ab}^2"), marks=pytest.mark.slow),
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=str)
def test_by_parts_drops_exactly_the_divergences(function, space, rng):
    for choices, weight in (
        (CURVATURE, 6 if function in FUNCTIONS[:5] else 4),
        (("phi", "phi", "Ricci"), 4),
        (("V", "F", "phi"), 2),
    ):
        for _ in range(3):
            scalar = function * parse(jets.document([(1, random_product(rng, choices, weight))]))
            vector = function * parse(
                jets.document([(1, random_product(rng, choices, weight - 1, ("a",)))])
            )
            form, current = integrate_by_parts(scalar)
            dropped = space.nabla(space.jet(as_json(current), 1)) if current else None
            trace = 0 if dropped is None else space.flat @ dropped[..., 0].diagonal()
            assert (
                space.jet(as_json(scalar), 0) - space.jet(as_json(form), 0) - trace
            ) % jets.P == 0
            assert str(simplify(scalar + nabla("-a", vector), by_parts=True)) == str(form)
            assert simplify(form, by_parts=True) == form


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (r"\Box R + \phi \Box \phi", r"-(\nabla\phi)^2"),
        (r"e^{-2\phi} \Box\phi", r"2 e^{-2\phi} (\nabla\phi)^2"),
        (r"f(R) \Box R", r"-f'(R) (\nabla R)^2"),
        (r"G^{ab} \nabla_a \nabla_b \phi", "0"),
        (r"\nabla^a\phi \nabla^b\phi \nabla_a\nabla_b\phi", r"-\frac12 (\nabla\phi)^2 \Box\phi"),
        (r"(\nabla_a\nabla_b\phi)^2", r"(\Box\phi)^2 - R^{ab} \nabla_a\phi \nabla_b\phi"),
        (
            r"G_X(\phi, X) \nabla^a\phi \nabla^b\phi \nabla_a\nabla_b\phi",
            r"G(\phi, X) \Box\phi + G_\phi (\nabla\phi)^2",
        ),
        # T. Kobayashi, M. Yamaguchi and J. Yokoyama, "Generalized G-inflation": this is G_4 = X.
        (
            r"-(\nabla\phi)^2 R/2 + (\Box\phi)^2 - (\nabla_a\nabla_b\phi)^2",
            r"G^{ab} \nabla_a\phi \nabla_b\phi",
        ),
    ],
)
def test_by_parts_as_in_the_literature(left, right):
    assert simplify(read(left), by_parts=True) == read(right)


@pytest.mark.parametrize(
    ("dim", "choices", "weight", "free", "more"),
    [
        (2, CURVATURE, 8, (), []),
        (3, CURVATURE, 8, (), []),
        (3, CURVATURE, 6, ("a", "-b"), []),
        (3, ("phi", "B", "V", "Riemann"), 4, (), []),
        (3, CURVATURE, 5, (), ["Epsilon"]),
        (2, ("phi", "K", "Riemann"), 4, ("-a",), ["Epsilon"]),
        (4, ("Riemann",), 6, (), ["Epsilon"]),
        (4, ("Riemann",), 6, ("a", "-b"), []),
    ],
)
def test_one_dimension_keeps_the_value(dim, choices, weight, free, more, rng):
    space = jets.Space(dim, weight + 1 - (dim == 4), fields=jets.FIELDS)
    ranks = jets.RANKS | {"Epsilon": dim}
    for _ in range(3):
        terms = [(n, random_product(rng, choices, weight, free, more, ranks)) for n in (1, 2, 3)]
        form = simplify(jets.document(terms), dim=dim)
        assert space.same(jets.document(terms), as_json(form))
        assert str(simplify(form, dim=dim)) == str(form)


@pytest.mark.parametrize(
    ("dim", "weight", "options"),
    [(2, 8, {}), (3, 6, {}), (3, 4, {"fields": ["phi"]}), (3, 7, {"odd": True})],
)
def test_a_basis_of_one_dimension_is_independent_there(dim, weight, options):
    elements = [as_json(each) for each in basis(weight=weight, dim=dim, **options)]
    spaces = (jets.Space(dim, weight, seed, jets.FIELDS) for seed in range(len(elements) + 1))
    values = [[int(space.jet(each, 0)[0]) for each in elements] for space in spaces]
    assert flint.nmod_mat(values, jets.P).rank() == len(elements) > 0


@pytest.mark.parametrize(
    ("zero", "dim"),
    [
        (r"\nabla_e C_{abcd}", 3),
        (r"\Box G_{ab}", 2),
        (r"\nabla_e (C_{acdf} C_b{}^{cdf} - \frac14 g_{ab} C_{cdfg} C^{cdfg})", 4),  # Lanczos
        (r"\delta^{abc}_{def} K^d_a K^e_b \nabla^f \nabla_c \phi", 2),  # Cayley and Hamilton
        (r"\delta^{abcde}_{fghij} R^{fg}_{ab} R^{hi}_{cd} \nabla^j \nabla_e \phi", 4),
    ],
)
def test_identities_of_one_dimension(zero, dim):
    assert simplify(read(zero), dim=dim) == 0 != simplify(read(zero), dim=dim + 1)


@pytest.mark.parametrize(
    "function", [X ** sympy.Symbol("n") * exp(X), 1 / X, (1 + X) ** Fraction(1, 2)], ids=str
)
def test_divergences_beside_powers_are_dropped(function):
    for vector in (r"\nabla^a\phi", r"\Box\phi \nabla^a\phi + R^{ab} \nabla_b\phi"):
        assert simplify(nabla("-a", function * parse(vector)), by_parts=True) == 0
    assert simplify(function * nabla("a", nabla("-a", phi)) * R, by_parts=True) != 0


def test_the_dropped_vector_in_one_dimension(space, rng):
    for _ in range(4):
        scalar = parse(jets.document([(1, random_product(rng, ("Riemann", "phi"), 6))]))
        form, current = integrate_by_parts(scalar, dim=3)
        assert space.same(as_json(scalar), as_json(form + nabla("-a", current)))


def test_identities_with_an_epsilon():
    for zero in (
        r"{}^*C_{abcd} - C^*_{abcd}",
        r"F_{ac} {}^*F^{bc} - \frac14 \delta^b_a F_{cd} {}^*F^{cd}",
        r"{}^*R^{abcd} R_{abcd} - {}^*C^{abcd} C_{abcd}",
    ):
        assert simplify(read(zero), dim=4) == 0
    assert simplify(r"\nabla_a {}^*R^{abcd}") == simplify(read(r"\nabla_a {}^*F^{ab}")) == 0
    for density in (lovelock.density(2), parse("{}^*R^{abcd} R_{abcd}")):
        assert simplify(density, dim=4, by_parts=True) != 0


@pytest.mark.parametrize(("on", "constant"), [("ricci-flat", 0), ("einstein", 5)])
def test_on_shell_keeps_the_value_there(on, constant, rng):
    space = jets.Space(4, 5, fields=jets.FIELDS, einstein=constant)
    assert not ((space.ricci - constant * space.g[..., : space.ricci.shape[-1]]) % jets.P).any()
    for heads in (
        ["Riemann"] * 2,
        ["Riemann", "Ricci", "Weyl"],
        ["Riemann", "phi"],
        ["F", "F", "Scalar"],
    ):
        for free, dim in itertools.product([(), ("a", "-b")], [None, 4]):
            given = jets.document([(n, jets.random_product(rng, heads, 2, free)) for n in (1, 2)])
            form = simplify(given, on=on, dim=dim)
            assert space.same(given, as_json(form)) and "Ricci" not in as_json(form)
            assert (
                simplify(form, on=on, dim=dim) == form == simplify(simplify(given), on=on, dim=dim)
            )


def test_effective_actions():
    # In four dimensions one cubic term is left (M. H. Goroff and A. Sagnotti).
    options = {"dim": 4, "on": "ricci-flat", "by_parts": True}
    cubic = parse("R^{ab}_{cd} R^{cd}_{ef} R^{ef}_{ab}")
    assert basis(weight=6, **options) == (cubic,)
    assert express(r"\nabla_e R_{abcd} \nabla^e R^{abcd}", [cubic], **options) == (3,)
    assert express("R_{acbd} R^{cedf} R_e{}^a{}_f{}^b", [cubic], **options) == (Fraction(1, 2),)
    assert simplify(r"f(R) + \Box R + \nabla_a R_{bc} \nabla^a R^{bc}", on="einstein") == parse(
        "f(R)"
    )
    assert simplify(r"f(R) \Box \phi", on="einstein", by_parts=True) == 0


SIZES = [
    pytest.param(
        options, 2 + 2 * n, size, marks=[pytest.mark.slow] * (n > 3), id=f"{options}-{2 + 2 * n}"
    )
    for options, sizes in reference.BY_WEIGHT
    for n, size in enumerate(sizes)
    if n < 5 or "odd" not in options
]


@pytest.mark.parametrize(("options", "weight", "size"), SIZES)
def test_sizes_of_bases(options, weight, size):
    assert len(basis(weight=weight, **options)) == size


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"dim": 3},
        {"by_parts": True},
        {"on": "einstein"},
        {"by_parts": True, "on": "einstein", "dim": 4},
    ],
    ids=str,
)
def test_simplify_writes_in_the_basis(options, rng):
    elements = basis(weight=6, fields=["phi"], **options)
    assert all(simplify(each, **options) == each for each in elements)
    products = [
        jets.random_product(rng, heads, k) for heads, k in ((["Riemann"] * 2, 2), (["Riemann"], 4))
    ]
    polynomial = parse(jets.document([(1, each) for each in products])) + nabla(
        "a", nabla("-a", X**2)
    )
    form, values = simplify(polynomial, **options), express(polynomial, elements, **options)
    assert sum(value * each for value, each in zip(values, elements, strict=True)) == form


def test_bases_with_tensor_fields():
    # Counted by hand: with dF = 0, (∇F)² is a multiple of the divergence squared plus curvature.
    assert len(basis(weight=0, fields=["F:2:closed"] * 4)) == 2
    assert len(basis(weight=2, fields=["F:2:closed"] * 2, by_parts=True)) == 4
    assert basis(weight=1, fields=["V:1"]) == (read(r"\nabla_a V^a"),)
    assert basis(weight=3, rank=1) == (parse(r"\nabla^a R"),) and basis(weight=3) == ()


def test_the_commands(capsys):
    for words, shown in (
        (["simplify", r"R \Box R", "--by-parts"], "-∇_{a}R ∇^{a}R\n"),
        (["simplify", r"R \Box R", "--by-parts", "--vector"], "R ∇^{a}R\n"),
        (["simplify", r"\Box R_{ab} + R_{ab}", "--on", "einstein"], "1/D g_{ab} R\n"),
        (["basis", "--weight", "2", "--field", "phi", "--by-parts"], "∇_{a}phi ∇^{a}phi\nR\n"),
        (
            ["basis", "--weight", "4", "--dim", "4", "--odd"],
            f"{basis(weight=4, dim=4, odd=True)[0]}\n",
        ),
    ):
        assert run(words) == 0 and capsys.readouterr() == (shown, "")


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: simplify("R_{ab}", by_parts=True), "only a scalar"),
        (lambda: simplify("R", "symmetries", by_parts=True), "use bianchi"),
        (lambda: simplify("R", on="vacuum"), "on takes ricci-flat, einstein, flat"),
        (lambda: simplify("R", on="einstein", dim=2), "3 dimensions"),
        (lambda: simplify("1/R", on="ricci-flat"), "division by zero"),
        (lambda: basis(), "either the degree or the weight"),
        (lambda: basis(2, by_parts=True), "basis of one weight"),
        (lambda: basis(weight=4, odd=True), "needs the dimension"),
        (lambda: basis(weight=4, rank=2, by_parts=True), "only scalars"),
    ],
)
def test_bad_options(make, cause):
    with pytest.raises(LovelockError, match=cause):
        make()


@pytest.mark.parametrize(
    "make",
    [
        lambda: simplify(r"\Box^7 R"),
        lambda: simplify(r"R^5 \Box R", by_parts=True),
        lambda: simplify(r"R^5 \Box R", dim=4),
        lambda: simplify(r"R^5 \Box \phi", dim=4),
        lambda: basis(weight=14),
        lambda: basis(weight=12, rank=2),
        lambda: basis(weight=12, dim=5),
        lambda: basis(weight=10, dim=4, rank=2),
        lambda: basis(weight=12, dim=4, odd=True),
    ],
)
def test_limits(make):
    with pytest.raises(LimitError, match="limit"):
        make()


@pytest.mark.parametrize("name", ["Khelper", "helper", "varied", "commuting", "Dimension"])
def test_the_name_of_a_field_does_not_matter(name):
    """Cayley-Hamilton in two dimensions: 2 tr K^3 = 3 tr K tr K^2 - (tr K)^3."""
    K = Field(name, 2, "symmetric")
    trace, square = K("a", "-a"), K("a", "-b") * K("b", "-a")
    cube = K("a", "-b") * K("b", "-c") * K("c", "-a")
    assert simplify(2 * cube - 3 * trace * square + trace**3, dim=2) == 0
    assert vary(square, by=K) == 2 * K("a", "b")
