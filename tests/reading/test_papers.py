"""An action from a document: what other formulas may and may not do to its names.

Each expected value is the same action as a formula by itself.
"""

import pytest

from lovelock import LovelockError, LovelockWarning, check, load, parse, simplify

ACTION = r"\int d^4x \sqrt{-g}\,"
FILLER = ["R = R"] * 25


@pytest.fixture
def paper(tmp_path):
    """A document of some displays. What starts with a space is prose."""

    def of(*parts):
        text = "".join(part if part[0] == " " else f"\\[ {part} \\]\n" for part in parts)
        (tmp_path / "paper.tex").write_text(text)
        return tmp_path / "paper.tex"

    return of


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([rf"S_{{EH}} = {ACTION} R", rf"S_{{EH}} = {ACTION} R \label{{it}}"], "R"),
        ([rf"A = {ACTION} R^2", rf"A = {ACTION} R \label{{it}}"], "R"),
        (
            [r"v^a = \Lambda^a{}_b w^b", rf"I = {ACTION} (R - 2\Lambda) \label{{it}}"],
            r"R - 2\Lambda",
        ),
        (
            [r"\frac{\partial Z}{\partial\beta} = 0", r"\mathcal{L} = \beta R^2 \label{it}"],
            r"\beta R^2",
        ),
        ([r"Q = \frac{\partial\mathcal{L}}{\partial y}", r"\mathcal{L} = R \label{it}"], "R"),
        ([r"\psi = R^2", r"L = \psi R \label{it}"], "R^3"),
        ([r"\chi = R^2", r"L = \chi R \label{it}"], "R^3"),
        # The roles of a formula and of its definitions are one.
        (
            [r"L = \Box\phi - V \label{it}", " where ", r"V = m^2 \phi^2"],
            r"\Box\phi - m^2 \phi^2",
        ),
        ([r"Y = (\nabla\phi)^2", r"L = Y + \phi^2 \label{it}"], r"(\nabla\phi)^2 + \phi^2"),
        (
            [r"\phi = R^2", r"L = \phi R - (\nabla\phi)^2 \label{it}"],
            r"\phi R - (\nabla\phi)^2",
        ),
        # A clause with "where" goes before an earlier definition.
        ([r"Q = R^3", "R = R", r"L = Q \label{it}", " where $Q = R^2$. "], "R^2"),
        # Far away, a plain letter is another thing.
        ([r"L = m^2 R \label{it}", *FILLER, r"m^2 = \mu^2 + \chi^2", r"\Box\chi = 0"], "m^2 R"),
        ([rf"S = {ACTION} \mathcal{{L}} = {ACTION} R^2 \label{{it}}"], "R^2"),
        ([r"L = c_{13} R + C_{41} R^2 \label{it}"], 'c_13 R + "C_41" R^2'),
        ([r"{\cal L}_2 = R^2", r"L = \mathcal{L}_2 \label{it}"], "R^2"),
        ([r"\nabla^a T_{ab} = 0", r"E = k T \label{it}"], "k T"),
        (["f(r) = 1 - r", r"L = f R^2 \label{it}"], "f R^2"),
        ([r"S = \int dt\, d^3x \sqrt{-g}\, R \label{it}"], "R"),
        ([r"S = \int \mathop{\mathrm{d}\!}{}^4x \sqrt{-g}\, R \label{it}"], "R"),
        ([r"S = \int \dd[4]{x} (-g)^{1/2} \qty(R + 1) \label{it}"], "R + 1"),
    ],
)
def test_an_action_has_its_own_roles(parts, expected, paper):
    assert load(paper(*parts), equation="it") == parse(expected)


@pytest.mark.parametrize(
    ("parts", "expected", "cause"),
    [
        ([r"\Box\beta = 0", r"L = \beta R^2 \label{it}"], r"\beta R^2", "line 1 differentiates"),
        ([r"\mathcal{P} = R^3", *FILLER, r"L = \mathcal{P} \label{it}"], "R^3", "far from here"),
        (["T_{ab} = R_{ab}", r"L = k T \label{it}"], "k R", "trace of the tensor"),
        (["W = R^2", r"W = R^2 \label{it}"], "0", "only repeats"),
        ([r"\alpha = R/4", r"L = \alpha R \label{it}"], r"\alpha R", "line 1 defines it"),
        ([r"L = R + \mathcal{O}(R^2) \label{it}"], "R", "left out"),
        ([r"L = 2 (q^0)^2 R \label{it}"], "2 R", "component"),
    ],
)
def test_what_another_formula_might_change_is_said(parts, expected, cause, paper):
    with pytest.warns(LovelockWarning, match=cause):
        assert load(paper(*parts), equation="it") == parse(expected)


@pytest.mark.parametrize(
    ("display", "cause"),
    [
        (rf"I = {ACTION} \mathcal{{L}}(g_{{ab}}, R_{{abcd}})", "function of tensors"),
        (rf"I = {ACTION} \mathcal{{L}}(R_{{abcd}})", "function of tensors"),
        (rf"I = {ACTION} (R + \mathcal{{L}}(g, \nabla R))", "function of tensors"),
        (rf"I = {ACTION} \mathcal{{L}}", "Lagrangian calL is not defined"),
        (r"L = \bar\psi \Gamma^a \nabla_a \psi", "Dirac"),
        (r"L = R + \dots + R^9", "without dots"),
        (r"\mathcal{L}_\xi g_{ab} = 0", "Lie derivatives"),
        (r"L = \frac{dx}{dt}", "derivative by a variable"),
        (r"L = F^a_{\mu\nu} F^{a\mu\nu}", "two alphabets"),
    ],
)
def test_a_refusal_gives_the_true_cause(display, cause, paper):
    with pytest.raises(LovelockError, match=f"line 1: .*{cause}"):
        load(paper(display), equation="#1")


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([r"\psi = R^2", r"\nabla_a \psi = 2 R \nabla_a R"], "defines holds"),
        (
            [r"\begin{aligned} A &= R,\\[1ex] B &= R^2 \end{aligned}", "B = A^2"],
            "defines defines holds",
        ),
        (
            [
                r"\frac{1}{\sqrt{-g}} \frac{\delta \left(\sqrt{-g} {{{{{R}}}}}\right)}"
                r"{\delta g^{ab}} = G_{ab}"
            ],
            "holds",
        ),
        # The Bianchi identity of a field strength, and ** = -1 on it in Lorentzian signature.
        (
            [
                r"F_{ab} = 2 \partial_{[a} A_{b]}",
                r"\nabla_a {}^*F^{ab} = 0",
                r"{}^*F_{ab}\, {}^*F^{ab} = -F^2",
            ],
            "defines holds holds",
        ),
        ([r"\nabla_a \xi = 0", r"\int \sqrt{g}\, \xi \nabla^a V_a = 0"], "differs differs"),
        ([r"\beta = R^2", r"\beta R = R^3"], "defines holds"),
        ([r"R = \unknown", r"R = R"], "unread holds"),
    ],
)
def test_verdicts(parts, expected, paper):
    assert " ".join(row.verdict for row in check(paper(*parts))) == expected


def test_the_dual_of_a_defined_form_is_that_of_a_declared_one(paper):
    path = paper(r"F_{ab} = u_a v_b - u_b v_a", r"L = {}^*F^{ab} B_{ab} \label{it}")
    fields = ["u:1", "v:1", "B:2:antisymmetric"]
    expected = parse(r"2 u_a v_b\, {}^*B^{ab}", fields=fields)
    assert simplify(load(path, equation="it", fields=fields) - expected) == 0


def test_indices_at_one_level_make_tensors(paper):
    with pytest.warns(LovelockWarning, match="rank 3"):
        assert load(paper("U_{mnp} V_{mnq}"), equation="#1").free_indices == ("-p", "-q")


def test_a_search_for_special_dimensions_that_would_not_end_is_left_out(paper):
    (row,) = check(paper(r"X^m{}_{[ij} X^l{}_{k]m} = 0"))
    assert row.verdict == "differs" and "budget of work ran out" in row.detail


@pytest.mark.parametrize("page", ["latin-1", "cp1252"])
def test_a_letter_of_another_code_page_costs_at_most_its_formula(page, tmp_path):
    (tmp_path / "a.tex").write_bytes("Poincaré says \\[ R = R \\] \\[ R = µ \\]".encode(page))
    first, second = check(tmp_path / "a.tex")
    assert (first.verdict, second.verdict) == ("holds", "unread") and "UTF-8" in second.detail


def test_a_book_is_ordinary_input(tmp_path):
    (tmp_path / "a.tex").write_text(("Some words here " * 200 + "\n\n") * 800 + r"\[ R = R \]")
    assert [(row.line, row.verdict) for row in check(tmp_path / "a.tex")] == [(1601, "holds")]


def test_a_label_cannot_send_codes_to_the_terminal(paper):
    assert check(paper("R = R \\label{a\x1b[2J}"))[0].label == "a [2J"
