"""Macros, groups, conditionals and files, against what TeX's rules put on the page."""

import pytest

from lovelock.syntax.diagnostics import Sources
from lovelock.syntax.tex import expanded_document
from lovelock.syntax.tokens import Kind


def page(text, files=None):
    tokens = expanded_document(text, Sources(False), lambda path: (files or {}).get(str(path)))
    shown = ("!" if token.kind is Kind.REFUSED else token.text for token in tokens)
    return "".join(shown).replace(" ", "").replace("\n", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\newcommand{\a}[2][x]{#1-#2} \a{y} \a[u]v", "x-yu-v"),
        (r"\def\a#1.#2;{#2#1} \a x{.}y.z;", "zx{.}y"),
        (r"\def\a{\def\b##1{(##1)}} \a \b x", "(x)"),
        (r"\let\oldcite\cite \renewcommand{\cite}[1]{[\oldcite{#1}]} \cite a", r"[\cite{a}]"),
        (r"\let\t\phi \let\phi\varphi \let\varphi\t \phi\varphi", r"\varphi\phi"),
        (r"\def\a{1} \let\b\a \def\a{2} \a\b", "21"),
        (r"\def\k{1} {\def\k{2}\k} \k {\gdef\k{3}} \k", "{2}1{}3"),
        (r"\def\a{1} \edef\b{\a} \def\a{2} \b", "1"),
        (r"\def\thetab{b} \thetab\theta b", r"b\thetab"),
        (r"\expandafter\def\csname ab\endcsname{1} \ab", "1"),
        (r"\providecommand\a{1} \providecommand\a{2} \a", "1"),
        (r"\newcolumntype{C}{>{$}c<{$}} x", "x"),
        (r"\let\ifdraft\iffalse \ifdraft a\else b\fi c", "bc"),
        (r"\newif\ifa \atrue \ifa 1\iffalse 2\fi\else 3\fi \afalse \ifa 4\fi", "1"),
        (r"\def\a{\ifmmode m\else t\fi} \a $\a$", "t$m$"),
        (r"\ifnum 1>2 a\else b\fi", "b"),
        ("a \\endinput b\nc", "ab"),
        (r"a \end{document} b", "adocument"),
    ],
)
def test_what_is_left_for_the_page(text, expected):
    assert page(text) == expected


def test_files_are_read_where_they_are_named():
    files = {"a.tex": r"\def\x{1}", "sub/b.tex": r"\x \input{c}", "sub/c.tex": "2", "m.sty": "0"}
    assert page(r"\usepackage{m,amsmath} \input a \import{sub/}{b} \input{d} 3", files) == "012!3"


@pytest.mark.parametrize("definition", [r"\def\x{\x}", r"\ifodd\a \def\x{1}\else \def\x{2}\fi"])
def test_a_macro_that_fails_costs_only_its_own_place(definition):
    assert page(definition + r" $\x$ b").endswith("$!$b")
