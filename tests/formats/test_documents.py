"""Whole documents. The identities are textbook ones, and each mistake was put in on purpose."""

import json

import pytest

from lovelock import LovelockError, LovelockWarning, check, density, load, parse, simplify, tensor
from lovelock.cli.main import run

GAUSS_BONNET = r"R^2 - 4 R_{\mu\nu} R^{\mu\nu} + R_{\mu\nu\rho\sigma} R^{\mu\nu\rho\sigma}"
VARIED = r"2 R R_{ab} - \frac12 g_{ab} R^2 + 2 g_{ab} \Box R - 2 \nabla_a \nabla_b R"
PAPER = r"""\documentclass{article}
\def\be{\begin{equation}}  \def\ee{\end{equation}}
\def\m{\mu} \def\n{\nu} \let\r\rho
\newcommand{\p}[1]{\left(#1\right)}
\newcommand\sq[2][R]{#1_{#2} #1^{#2}}
\input{defs}
\begin{document}
We take $\alpha > 0$, at a cost of 5\%. % $$R = 1$$
\be\label{action}
  S = \frac{1}{2\kappa^2} \int_M \mathrm{d}^Dx \sqrt{-g}\, \p{R - 2\Lambda + \alpha \GB} ,
\ee
where $\GB \equiv R^2 - 4\sq{\m\n} + \sq{\m\n\r\sigma}$. Its equations hold
\begin{align}
  H_{\m\n} &= 2 R R_{\m\n} - 4 R_{\m\r} R^\r{}_\n - 4 R^{\r\sigma} R_{\m\r\n\sigma} \nonumber \\
    &\quad + 2 R_\m{}^{\r\sigma\lambda} R_{\n\r\sigma\lambda} - \tfrac12 g_{\m\n} \GB , \label{H} \\
  \nabla^a H_{ab} &= 0 , \qquad H^a_a = \frac{4 - D}{2} \GB . \label{trace}
\end{align}
\begin{verbatim} $$ R = 2 $$ \end{verbatim}
\[ \boxed{G_{\m\n} + \Lambda g_{\m\n} + \alpha H_{\m\n} = \kappa^2 T_{\m\n}} \tag{E} \]
\begin{equation} \Gamma^a_{bc} = 0 \end{equation}
\end{document}
"""


@pytest.fixture
def paper(tmp_path):
    (tmp_path / "defs.tex").write_text("\\newcommand{\\GB}{\\mathcal{G}}\n")
    (tmp_path / "paper.tex").write_text(PAPER)
    return tmp_path / "paper.tex"


@pytest.fixture
def verdicts(tmp_path):
    def of(*displays, before="", **options):
        path = tmp_path / "one.tex"
        path.write_text(before + "".join(f"\\[ {each} \\]\n" for each in displays))
        return check(path, **options)

    return of


def test_each_formula_of_a_paper_has_its_verdict(paper):
    assert [(row.line, row.label, row.number, row.verdict) for row in check(paper)] == [
        (10, "action", "1", "defines"),
        (12, None, None, "defines"),
        (14, "H", "2", "defines"),
        (16, "trace", "3", "holds"),
        (16, "trace", "3", "holds"),
        (19, None, "E", "holds"),
        (20, None, "4", "unread"),
    ]


def test_a_formula_is_loaded_with_all_that_serves_it(paper):
    action = parse(r"\frac{1}{2\kappa^2}") * (parse(r"R - 2\Lambda") + "alpha" * density(2))
    for choice in ("action", 1, "(1)", "#1", "line:10"):
        assert simplify(load(paper, equation=choice) - action) == 0
    assert simplify(load(paper, equation="H") - tensor(2).reindex({"a": "-mu", "-b": "-nu"})) == 0
    with pytest.warns(LovelockWarning, match="T is not defined"):
        assert [field.name for field in load(paper, equation="E").fields] == ["T"]
    for choice, cause in (
        (None, "among action, H"),
        ("trace", "there are 2"),
        (9, "no equation 9"),
        (4, "line 20: a Christoffel"),
        (1.5, "a label or a number"),
    ):
        with pytest.raises(LovelockError, match=cause):
            load(paper, equation=choice)


def test_the_commands(paper, capsys):
    assert run(["check", str(paper), "--format", "jsonl"]) == 0
    rows = list(map(json.loads, capsys.readouterr().out.splitlines()))
    assert [row["verdict"] for row in rows] == [row.verdict for row in check(paper)]
    assert list(rows[0])[:4] == ["line", "label", "verdict", "detail"]
    assert run(["check", str(paper)]) == 0
    assert capsys.readouterr().out.startswith("line 10 (1) action: defines: S\n")
    assert run(["simplify", str(paper), "--equation", "H", "--dim", "4"]) == 0
    assert capsys.readouterr().out == "0\n"


def test_markdown(tmp_path):
    path = tmp_path / "notes.md"
    path.write_text(
        "# Notes\n\nIt costs $5, or 100%, and `$$R = 1$$` is code.\n\n```python\n$$R = 2$$\n```\n\n"
        "$$\nK = R_{abcd} R^{abcd}\n+ 0\n$$ (kretschmann)\n\n"
        "```math\nK = 2 R_{abcd} R^{acbd}\n```\n\n"
        "> \\[\n> R^2\n> \\]\n"
    )
    assert [(row.line, row.label, row.verdict) for row in check(path)] == [
        (10, "kretschmann", "defines"),
        (15, None, "holds"),
        (19, None, "expression"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        rf"\int d^4x \sqrt{{-g}}\, ({GAUSS_BONNET})",
        rf"S[g] = \int_{{\mathcal M}} \left[{GAUSS_BONNET}\right] "
        r"\sqrt{|g|}\,\mathrm{d}^{D}x.",
        rf"I = 16\pi \int \frac{{d^4x \sqrt{{-\det g}}}}{{16\pi}} L_2, \quad L_2 = {GAUSS_BONNET}",
        r"\int_M \mathcal{L}_{\rm GB}\, dV \quad \text{where} \quad "
        rf"\mathcal L_\text{{GB}} = {GAUSS_BONNET}",
        r"S = \int d^4x\, \mathcal{L} \text{ with } "
        rf"\mathcal{{L}} = \sqrt{{-g}} ({GAUSS_BONNET})",
        rf"\int d^4x \sqrt g R^2_{{GB}}, \qquad R^2_{{GB}} \equiv {GAUSS_BONNET}",
        rf"E_4 = {GAUSS_BONNET} = C_{{abcd}} C^{{abcd}} - 2 R_{{ab}} R^{{ab}} + \frac23 R^2",
        r"\def\R#1.{R_{#1}R^{#1}} $$a_2(x) = R^2 - 4\R ab. + "
        r"\underbrace{\R abcd.}_{\text{Kretschmann}}$$",
    ],
)
def test_ways_to_write_one_action(text):
    assert simplify(parse(text) - density(2)) == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\int d^4x \sqrt{-g} R + \alpha R^2", "all terms under it"),
        (r"\int d^4x R", "volume element"),
        (r"\int d^4x \sqrt{-g} \sqrt{-g} R", "volume element"),
        (r"\int_0^\infty dr R", "integral"),
        (r"L_1 = R, \qquad L_2 = R^2", "only one equation"),
    ],
)
def test_what_is_no_one_integrand(text, cause):
    with pytest.raises(LovelockError, match=cause):
        parse(text)


def test_what_is_left_out_of_an_action_is_said():
    bulk = r"S = \int d^4x \sqrt{-g} R"
    for rest, cause in (
        (r"\cdot (1 + \ldots)", "the dots stand for"),
        (r"+ S_m[g, \psi]", "S_m. is left out"),
        (r"+ 2 \int_{\partial M} d^3x \sqrt{h} K", "boundary is left out"),
    ):
        with pytest.warns(LovelockWarning, match=cause):
            assert parse(bulk + rest) == density(1)
    assert parse(r"\int d^{d+1}x \sqrt{-g}\, (R + d (d - 1))") == parse("R + (D - 1) (D - 2)")


@pytest.mark.parametrize(
    ("formula", "verdict", "detail"),
    [
        (r"\nabla^\mu G_{\mu\nu} = 0", "holds", ""),
        (r"G_{ab} \equiv R_{ab} - \frac12 g_{ab} R", "holds", ""),
        (r"[\nabla_a, \nabla_b] V^c = R^c{}_{dab} V^d", "holds", ""),
        (r"[\nabla_a, \nabla_b] V^c = R_{abd}{}^c V^d", "differs", "the remainder is"),
        (r"R_{abcd} R^{abcd} = 2 R_{abcd} R^{acbd} = 3 R^2", "differs", "equality 2"),
        (GAUSS_BONNET + " = 0", "holds", "only in D = 2, 3;"),
        (r"C_{acde} C_b{}^{cde} = \frac14 g_{ab} C_{cdef} C^{cdef}", "holds", "only in D = 4;"),
        (r"\nabla^a R_{abcd} = 0", "holds", "on an Einstein space"),
        (r"R_{abcd} = C_{abcd}", "holds", "only in vacuum;"),
        (
            r"R_{acde} R_b{}^{cde} = \frac14 g_{ab} R_{cdef} R^{cdef}",
            "holds",
            "Einstein space in D = 4",
        ),
        (r"g^{ab} G_{ab} = (1 - n/2) R", "holds", "only if n is the dimension"),
        (r"\int \sqrt{g} R \Box R = -\int \sqrt{g} (\nabla R)^2", "holds", "under the integral"),
        (r"R \Box R = -(\nabla R)^2", "differs", "remainder"),
        (r"\int \sqrt{g} \xi \Box R = 0", "holds", "with xi constant"),
        (r"\int \sqrt{g} R^2 = R^2", "differs", "∫ (R^2)"),
        (r"G_{\mu\nu} = 8\pi G_N T_{\mu\nu}", "differs", "taken as arbitrary: T"),
        (r"T_{ab} - T_{ba} = 0", "differs", "arbitrary"),
        (r"E_{ab} = 0", "differs", "E_{ab}"),
        (r"R + \alpha' R^2 + \mathcal{L}_m", "expression", "calL_m"),
        (r"R^2 + \cdots = R^2", "differs", "arbitrary: dots"),
        (r"f(R) = R + \alpha R^2", "defines", "f(R)"),
        (r"\delta R = \delta R", "unread", "variation"),
        (r"R \Delta R = \Delta R^2", "unread", "Laplacian"),
        (r"R_{tt} = R", "unread", "component"),
        (r"\tilde R_{abcd} \tilde R^{abcd} = 1", "unread", "not defined"),
        (r"R \approx 0", "unread", "only an equality"),
        (r"R^2 = R^2 + \text{total derivative}", "unread", ""),
        (r"R_{ab} = R_{ac}", "unread", "different free indices"),
        (r"H_{ab} = R_{ac}", "unread", "different free indices"),
    ],
)
def test_verdicts(formula, verdict, detail, verdicts):
    (row,) = verdicts(formula)
    assert row.verdict == verdict and detail in row.detail
    assert (row.remainder is None) == ("remainder" not in row.detail)


@pytest.mark.parametrize(
    ("displays", "expected"),
    [
        ([r"L_1 = R, \qquad L_2 = R^2 \quad\text{and}\quad L_2 = L_1^2"], "defines defines holds"),
        (
            [r"\begin{aligned} A &= R & B &= R^2 \\ -B &= -A^2 \\ &= -R^2 \end{aligned}"],
            "defines defines holds",
        ),
        ([r"\begin{split} 2 R^2 = R^2 \\ + R^2 = 2 R R \end{split} \qquad (D = 4)"], "holds"),
        (
            [
                r"S_{ab} := R_{ab} - g_{ab} R/D",
                r"S^c_c = 0",
                r"\nabla^c S_{cd} = S_{dc}{}^{;c}",
                "S = 0",
            ],
            "defines holds holds holds",
        ),
        (
            [r"F_{ab} = \partial_a A_b - \partial_b A_a", r"\nabla_{[a} F_{bc]} = 0"],
            "defines holds",
        ),
        ([r"R^2 \equiv Q", r"Q = R^2", r"Q = R"], "defines holds differs"),
        ([r"A = B R", r"B = A R", r"A = B + 1"], "defines defines differs"),
        ([r"\Box\phi = 1", r"\int \sqrt{g}\, \phi \nabla^a V_a = 0"], "differs differs"),
        (
            [
                r"L = G_4(\phi, X) R, \quad X = -\frac12 (\nabla\phi)^2",
                r"\nabla_a G_4 = G_{4\phi} \nabla_a \phi"
                r" + \frac{\partial G_4}{\partial X} \nabla_a X",
            ],
            "defines defines holds",
        ),
        (
            [
                r"S = \int \sqrt{g} R^2",
                rf"\delta S = \int \sqrt{{g}} ({VARIED}) \delta g^{{ab}}",
                rf"\delta S = \int \sqrt{{g}} ({VARIED}) g^{{ca}} g^{{db}} \delta g_{{cd}}",
            ],
            "defines holds differs",
        ),
        ([r"R = 0 \rightarrow R = R"], "holds holds"),
        ([r"\Lambda = 3", r"\Lambda R = 3 R"], "defines differs"),
        (
            [
                r"L = f(R)",
                r"\nabla_a f = f_R \nabla_a R",
                r"\Box f_R = f_{RR} \Box R + f_{RRR} (\nabla R)^2",
            ],
            "defines holds holds",
        ),
        ([r"P = \Gamma^a_{ab} V^b", r"\int \sqrt{g} P \nabla^a V_a = 0"], "unread differs"),
    ],
)
def test_formulas_serve_each_other(displays, expected, verdicts):
    assert " ".join(row.verdict for row in verdicts(*displays)) == expected


@pytest.mark.parametrize(
    "macros",
    [
        r"\def\x{\x}",
        r"\def\x{\x\x}",
        r"\def\y#1{\y{#1#1}} \def\x{\y{R}}",
        r"\newcommand{\y}[1]{#1#1#1#1#1#1#1#1} \def\x{\y{\y{\y{\y{\y{\y{\y{\y{\y{R}}}}}}}}}}",
        r"\def\a{R+R+R+R+R+R+R+R+}\def\b{\a\a\a\a\a\a\a\a\a}\def\c{\b\b\b\b\b\b\b\b\b}"
        r"\def\d{\c\c\c\c\c\c\c\c\c}\def\e{\d\d\d\d\d\d\d\d\d}\def\x{\e\e\e\e\e\e\e\e\e R}",
    ],
)
def test_a_macro_without_end_costs_only_its_own_row(macros, verdicts):
    first, second = verdicts(r"R = \x", "R = R", before=macros)
    assert (first.verdict, second.verdict) == ("unread", "holds") and "macro" in first.detail


def test_nothing_outside_the_folder_is_read(tmp_path):
    (tmp_path / "secret.tex").write_text("$$ R = R $$")
    (folder := tmp_path / "paper").mkdir()
    (folder / "link.tex").symlink_to(tmp_path / "secret.tex")
    (folder / "part.tex").write_text("\n$$ R^2 $$")
    names = ["../secret", tmp_path / "secret.tex", "link", "part"]
    (folder / "main.tex").write_text("".join(f"\\input{{{name}}}\n" for name in names))
    rows = check(folder / "main.tex")
    assert sorted((row.verdict, row.line, row.file) for row in rows) == [
        ("expression", 2, "part"),
        *(("unread", line, None) for line in (1, 2, 3)),
    ]
    with pytest.raises(LovelockError, match=r"line 1: \.\./secret is not read"):
        load(folder / "main.tex")
    with pytest.raises(LovelockError, match="not read"):
        parse(rf"\input{{{tmp_path / 'secret'}}}")
    (folder / "part.tex").write_text(r"\input{part}")
    assert "depth of included files" in " ".join(row.detail for row in check(folder / "part.tex"))


def test_numbers_follow_latex(tmp_path):
    path = tmp_path / "a.tex"
    body = (
        r"\section{A} \begin{equation} R \end{equation} \begin{equation*} R \end{equation*}"
        r"\section{B} \begin{subequations} "
        r"\begin{align} A &= R \\ B &= R \end{align} \end{subequations}"
        r"\begin{gather} P = R \notag \\ Q = R \end{gather}"
    )
    for preamble, numbers in (
        ("", ["1", None, "2a", "2b", None, "3"]),
        (r"\numberwithin{equation}{section}", ["1.1", None, "2.1a", "2.1b", None, "2.2"]),
        (r"\setcounter{equation}{7}", [None] * 6),
    ):
        path.write_text(preamble + body)
        assert [row.number for row in check(path)] == numbers


@pytest.mark.parametrize(
    "trial", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 30))]
)
def test_a_damaged_paper_gives_verdicts_or_a_clear_error(trial, paper, rng):
    pieces = [
        *"{}[]()$&=^_,%#\\\n\0",
        r"\\",
        r"\end{align}",
        r"\def",
        r"\int",
        r"\equiv",
        r"\input",
        r"\newcommand",
        r"\text{",
    ]
    for _ in range(12):
        text = PAPER
        for _ in range(rng.randint(1, 5)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(["", *pieces]) + text[at + rng.choice([0, 1, 9]) :]
        paper.write_text(text)
        try:
            rows = check(paper)
        except LovelockError as error:
            assert str(error)
        else:
            assert {row.verdict for row in rows} <= {
                "defines",
                "holds",
                "differs",
                "expression",
                "unread",
            }


def test_commands_declared_by_letters(verdicts):
    before = r"\NewDocumentCommand{\Ric}{m m}{R_{#1#2}} \NewDocumentCommand\odd{s m}{#2}"
    rows = verdicts(r"g^{ab} \Ric{a}{b} = R", r"\odd{R} = R", before=before)
    assert [row.verdict for row in rows] == ["holds", "unread"]
