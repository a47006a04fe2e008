"""Tokens and their places. The expected cuts are those of chapter 7 of Knuth's "The TeXbook"."""

import pytest

from lovelock.syntax.diagnostics import Sources, Unreadable
from lovelock.syntax.lexer import document_tokens, formula_tokens
from lovelock.syntax.tokens import Kind


def texts(tokens):
    return [token.text for token in tokens if token.kind is not Kind.SPACE]


def test_a_command_is_all_its_letters_or_one_other_character():
    assert texts(formula_tokens(r"\thetab\,\\x^{12}")) == [
        *(r"\thetab", r"\,", r"\\", "x", "^", "{", "12", "}")
    ]


@pytest.mark.parametrize(
    "unread",
    [
        "% $ \n",
        r"\verb|$|",
        r"\lstinline{$x}",
        r"\lstinline[style=a]!$!",
        r"\url{a$b%c}",
        "\\begin{Verbatim}\n$\n\\end{Verbatim}",
    ],
)
def test_what_tex_does_not_read_gives_no_token(unread):
    assert texts(document_tokens(f"1{unread}2", 0)) == ["1", "2"]


def test_a_program_has_identifiers_and_nested_comments():
    tokens = formula_tokens(r"c\[Alpha]1 (* a (* b *) *) x_1[a]", is_program=True)
    assert texts(tokens) == ["cα1", "x_1", "[", "a", "]"]


def test_a_position_names_its_file_and_its_line():
    sources = Sources(with_columns=True)
    sources.add("one\ntwo")
    *_, last = document_tokens("a\n\n  +", sources.add("a\n\n  +", "part"))
    assert str(sources.error(Unreadable(last.position, "why"))) == (
        "part, line 3, column 3: why\n      +\n      ^"
    )
