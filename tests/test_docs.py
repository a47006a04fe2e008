"""The manual and the example scripts do what they show."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import lovelock
from lovelock import limits
from tests import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FLAGS = doctest.NORMALIZE_WHITESPACE

# Textbook values. In five dimensions the Boulware-Deser temperature is r/(2π(r² + 4α)).
EXAMPLES = {
    "boulware_deser.py": ["unsolved: {}", "h/(2*pi*(4*alpha + h^2))", "12*alpha/h^2 + 1"],
    "chern_simons.py": [
        "Gauss-Bonnet is conserved: True",
        "Chern-Simons is conserved: True",
        "□phi + f'(phi) R^2",
    ],
    "contraction_to_digraph.py": ["automorphisms: 6", "the same product: True"],
    "cosmology.py": ["36*(k + Derivative(a(t), t)**2)/a(t)**2", "rho + p there: 0"],
    "cubic_identity.py": ["D = 4: holds", "D = 5: holds", "D = 6: fails"],
    "cubic_search.py": ["8 cubic densities, 1 with second-order equations", "Lovelock's: True"],
    # As in R. A. Hennigar, M. B. J. Poshteh and R. B. Mann, "Shadows, Signals, and Stability in
    # Einsteinian Cubic Gravity", whose coupling is six times this one.
    "einsteinian_cubic_gravity.py": [
        "0 = -2*Lambda*r^2/3 + 2*k + 4*lambda*(3*f(r)*f''(r) - f'(r)^2)*f'(r)/r"
        " - 12*lambda*(-2*k*f(r)*f''(r) + k*f'(r)^2 + 2*f(r)^2*f''(r))/r^2"
        " + 24*lambda*(-k + f(r))*f(r)*f'(r)/r^3 - 2*f(r)",
        "N = 1 0 = Lambda*h^4 + 96*pi^2*T^2*k*lambda + 4*pi*T*h^3 - h^2*k",
    ],
    "iib_free_energy.py": ["-F/(pi T)^4 = 1 + 15*gamma + O(gamma**2)"],
    "shear_viscosity.py": ["eta/s = (1 - 4*lambda)/(4*pi)"],
    "regge_wheeler.py": ["theta phi: 0", "V/f = -6*M/r**3 + ell*(ell + 1)/r**2"],
    "horndeski_waves.py": [
        "c^2 = (G_4 - G_5X*X*phiddot - G_5phi*X)"
        "/(G_4 - 2*G_4X*X - sqrt(2)*G_5X*X**(3/2)*H(t) + G_5phi*X)"
    ],
    "chern_simons_rotation.py": ["scalar: 5/8 times 1 2 18/5", "metric: 5/8 times 1 12/7 27/10"],
    "quasi_topological.py": [
        "order 3: 7 densities, of which 0",
        "its equation: -(f - k)**2*(-2*f + 3*f'*r + 2*k)/r**3",
        "its equation: 4*(f - k)**3*(-f + f'*r + k)/r**5",
    ],
    "euler_characteristics.py": ["chi(S^4) = 2", "chi(S^2 x S^2) = 4", "chi(CP^2) = 3"],
    "euler_with_boundary.py": [
        *(f"chi(ball) in D = {dim}: 1 " for dim in (4, 6)),
        *(f"chi(hemisphere) in D = {dim}: 1 + 0 = 1 " for dim in (4, 6)),
        "5/16 + 11/16 = 1 ",
    ],
    "galileons.py": ["L4: order 2; 3 without", "L5: order 2; 3 without", "Horndeski: order 2"],
    "f_of_r.py": ["f'(R) R^{a}_{b}", "the textbook's: True", "1/(6*alpha)"],
    "first_density.py": ["-12 R R^{a}_{b} R^{b}_{a}", r"\begin{align*}"],
    "kerr.py": ["Ricci-flat: True", "48*M**2*", "/(a**2*cos(theta)**2 + r**2)**6"],
    "quadratic_gravity.py": ["4 times the Bach tensor: True", "traceless: True", "-1/beta"],
    "string_couplings.py": [
        "4 derivatives: 8 = 2 + 3 + 3",
        "6 derivatives: 60 = 7 + 22 + 24 + 7",
        "8 derivatives: 872 = 33 + 213 + 409 + 193 + 24",
    ],
    "four_dimensional_gauss_bonnet.py": ["Lü and Pang's: True"],
    "galileons_from_lovelock.py": [f"L_{n}, by the number of Hessians" for n in (2, 3, 4)],
    "jordan_to_einstein.py": ["(-omega - 3/2) ∇_{a}chi ∇^{a}chi + R"],
    "weyl_invariant_actions.py": ["D = 4: 2 of 3", "D = 6: 4 of 10", "D = 8: 11 of 43"],
    "gauss_bonnet_constraints.py": ["it is a divergence: True", "it comes from the lapse: True"],
    # The density is quasi-topological in general D, and trivial in six dimensions.
    "quasi_topological_any_dimension.py": ["equation of f: True", "times (D - 6)*(D - 3)*(D - 2)*"],
    "paper_tables.py": [
        f"{n} | " + " ".join(map(str, row))
        for table in (
            reference.UNLABELED_BY_COMPONENTS,
            reference.LABELED_BY_COMPONENTS,
            reference.ROOTED,
        )
        for n, row in table.items()
    ]
    + [f"{n} | " + " ".join(map(str, row)) for (_, n), row in reference.CUTS.items()],
}


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def output_of(command, **options):
    paths = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.check_output(
        command, text=True, env=os.environ | paths | {"MPLBACKEND": "agg"}, **options
    )


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_the_examples_on_a_page(page, tmp_path, monkeypatch):
    """Blocks marked sh install the package or run benchmarks, and are left to those."""
    monkeypatch.chdir(tmp_path)
    for kind, text in blocks(page):
        if kind in ("toml", "latex"):
            Path(text.split()[1]).write_text(text)
    python = "\n".join(text for kind, text in blocks(page) if kind == "python")
    examples = doctest.DocTestParser().get_doctest(python, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed == 0
    for kind, text in blocks(page):
        assert kind in ("python", "console", "json", "toml", "latex", "sh")
        if kind == "json":
            assert lovelock.parse(text)
        elif kind == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE):
                assert output_of(command, shell=True) == shown


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_example_scripts(script, tmp_path):
    printed = " ".join(output_of([sys.executable, script], cwd=tmp_path).split())
    assert [text for text in EXAMPLES[script.name] if text not in printed] == []
    assert (tmp_path / "boulware_deser.png").exists() == (script.name == "boulware_deser.py")


@pytest.mark.external
def test_the_manual_builds_without_a_warning(tmp_path):
    pytest.importorskip("myst_parser")
    output_of([sys.executable, "-m", "sphinx", "-W", "-q", ROOT / "docs", tmp_path])
    assert "lovelock.Metric.euler_lagrange" in (tmp_path / "reference.html").read_text()


def test_links_lead_somewhere():
    links = [(p, link) for p in PAGES for link in re.findall(r"\]\(([^)#]+)", p.read_text())]
    assert links and [link for page, link in links if not (page.parent / link).exists()] == []


def test_the_manual_has_every_name():
    api = (ROOT / "docs/api.md").read_text()
    assert [name for name in lovelock.__all__ if f"`{name}" not in api] == []


#: The words around each limit on its page.
STATED = {
    "LISTED_ORDER": "digraphs | order {}, the last",
    "GRAPH_NODES": "one graph | {} nodes",
    "GRAPH_DEGREE": "nodes, degree {} |",
    "GROUP_ELEMENTS": "and {} automorphisms",
    "CYCLE_INDEX_NODES": "cycle index | {} nodes",
    "DRAWN_NODES": "pictures | {} nodes",
    "DRAWN_GRAPHS": ", {} in a PDF",
    "GRAPHS_IN_ONE_IMAGE": "; {} graphs in an SVG",
    "HELD_DENSITY_ORDER": "`density` in memory | order {} |",
    "HELD_TENSOR_ORDER": "`p_tensor` in memory | order {} |",
    "DELTA_PAIRS": "delta | {} pairs",
    "DELTA_PRODUCTS": "; {} products of the terms",
    "DELTA_GRAPHS": "symmetry | {}, in one call",
    "BOUNDARY_ORDER": "`boundary` | order {},",
    "JUNCTION_ORDER": "and {} for the junction",
    "TERMS": "in a result * | {} |",
    "TERMS_ON_THE_WAY": "on the way to a result * | {} |",
    "PRODUCT_TERMS": "power or formula | {};",
    "DEGREE": "any exponent | {} |",
    "ESTIMATED_WORK": "{} units of estimated work",
    "COUNTED_WORK": "{} counted steps",
    "MARKED_TERMS": "{} terms among which one is to blame",
    "EXPONENT": "any exponent | {} |",
    "FREE_INDICES": "| free indices | {} |",
    "RANK": "arguments of a function | {} |",
    "DERIVATIVES": "one factor or function | {} |",
    "FUNCTION_DEPTH": "inside functions | {} deep",
    "NAME_LENGTH": "a name | {} characters",
    "NUMBER_DIGITS": "a number | {} digits",
    "COEFFICIENT_TERMS": "linear, {} terms",
    "COEFFICIENT_DEGREE": "coefficient * | degree {};",
    "COEFFICIENT_SYMBOLS": "and {} symbols",
    "SYMPY_TERMS": "`to_sympy` | {} |",
    "CYCLIC_FACTORS": "identity | {} Riemann",
    "WEIGHT": "derivatives or fields | {} |",
    "BY_PARTS_WEIGHT": "by parts | {} |",
    "VARIED_WEIGHT": "to vary | {} |",
    "CHAINED_WEIGHT": "chain rule makes * | {} |",
    "PERTURBED_ORDER": "a perturbation | {} |",
    "RELATED_PRODUCTS": "one another * | {} |",
    "SLOTS_IN_ONE_DIMENSION": "on fields: {} for D ≤ 4",
    "CURVATURE_WEIGHT_IN_ONE_DIMENSION": "| weight {} for D ≤ 4",
    "SLOTS_IN_A_BASIS": "each scalar field: {} |",
    "WEYL_FACTORS": "and Riemann | {} in one term",
    "SPAN_ELEMENTS": "G(φ, X) * | {} |",
    "EQUATIONS": "consequences | {}, with",
    "EQUATION_RANK": "with {} free indices each",
    "ANGLE_MULTIPLE": "up to {} times",
    "RELATED_FUNCTIONS": "Of more than {} denominators",
    "SPLIT_ORDER": "density or tensor | {} |",
    "BLACK_HOLE_TERMS": "`entropy_shift` | {} |",
    "BLACK_HOLE_WEIGHT": "one of those terms | {} |",
    "BLACK_HOLE_FACTOR_WEIGHT": "factors of such a term | {} |",
    "SPLIT_GRAPHS": "| {} for one tensor",
    "SPLIT_WEIGHT": "product to split | {};",
    "WARPED_WEIGHT": "heaviest factors | {};",
    "FOLIATED_WEIGHT": "on slices {} |",
    "SPLIT_NORMAL_TERMS": "more than {} terms is collected",
    "SYMBOLIC_DIMENSION_ORDER": "symbolic dimension | {};",
    "FORMULA_CHARACTERS": "a formula | {} characters",
    "FILE_BYTES": "unpacked | {} bytes",
    "LISTED_GRAPHS": "bytes, {} terms or graphs",
    "DOCUMENT_CHARACTERS": "a document | {} characters",
    "DISPLAY_TOKENS": ", {} tokens in a display",
    "DOCUMENT_FORMULAS": "files, {} formulas",
    "MACRO_TOKENS": "macros | {} tokens",
    "DOCUMENT_MACRO_TOKENS": "and {} in all",
    "NESTING": "brackets {} deep",
    "DIMENSION": "| dimension | {} |",
    "ARRAY_ELEMENTS": "numerical array * | {} |",
    "SYMBOLIC_COMPONENTS": "symbolic result | {} |",
    "METRIC_CHARACTERS": "in a metric | {} characters",
    "METRIC_NAMES": "; {} names",
    "METRIC_EXPONENT": "exponents to {};",
    "METRIC_DEGREE": "of a component | {} |",
    "METRIC_VARIABLES": "their derivatives * | {} |",
    "METRIC_TERMS": "on the way * | {}, from",
    "METRIC_PRODUCT": "from {} products",
    "SERIES_ORDER": "of a series | {} |",
    "THEORY_ORDER": "of a theory | {} |",
    "COUNTED_NODES": "| counted | {} | {} | {} | {} | {} | {} |",
    "COUNTED_NODES_WITHOUT_LOOPS": "without loops | {} | {} | {} | {} | {} | {} |",
    "LISTED_NODES": "| listed | {} | 16 | {} | {} | {} | {} |",
    "BASIS_DEGREE": "| degree {}, {}, {}, {};",
    "BASIS_WEIGHT": "weight {} at rank 4, and {} at rank 6",
}


@pytest.mark.parametrize("name", [name for name in vars(limits) if name.isupper()])
def test_the_manual_states_each_limit_in_its_place(name):
    page, limit = (ROOT / "docs/limits.md").read_text(), getattr(limits, name)
    numbers = list(limit.values()) if isinstance(limit, dict) else [limit]
    assert STATED[name].format(*(f"{number:,}" for number in numbers)) in page
    assert STATED[name].format(*(f"{2 * number:,}" for number in numbers)) not in page
