"""Where the formulas of a document start and end."""

import pytest

from lovelock.syntax.diagnostics import Sources
from lovelock.syntax.displays import displays
from lovelock.syntax.markdown import markdown_tokens
from lovelock.syntax.statements import statements
from lovelock.syntax.tex import expanded, expanded_document
from lovelock.syntax.tokens import joined


def formulas(text, is_markdown=False):
    sources = Sources(False)
    if is_markdown:
        tokens = expanded(markdown_tokens(text), sources)
    else:
        tokens = expanded_document(text, sources, None)
    shown = [each for each in displays(tokens, text) if not each.is_inline]
    return [joined(found.tokens) for each in shown for found in statements(each.tokens)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\begin{align} a &= 1,\\[1ex] b &= 2 \end{align}", ["a=1", "b=2"]),
        (r"\begin{align} a &= 1 \\ &+ 2 \\ &= 3 \end{align}", ["a=1+2=3"]),
        (r"\[ a = 1 \qquad b = 2 \quad\text{where } c \equiv 3 \]", ["a=1", "b=2", "c:=3"]),
        (r"\begin{empheq}[box=\fbox]{align} a &= 1 \end{empheq}", ["a=1"]),
        (r"\def\be#1\ee{\[#1\]} \be a = 32 \ee", ["a=32"]),
        (r"\newenvironment{q}{\[}{\]} \begin{q} a \end{q}", ["a"]),
        ("It costs $5.\n\n\\[ a \\]", ["a"]),
        (r"\[ \boxed{a = \left(1\right)} \]", ["a=(1)"]),
    ],
)
def test_latex(text, expected):
    assert formulas(text) == expected


def test_an_equation_in_an_unknown_environment_is_reported():
    first, second = formulas(r"\begin{maths} a = \frac12 \end{maths} \[ b \]")
    assert "no display that is known" in first and second == "b"


@pytest.mark.parametrize(
    "prose",
    ["`$HOME`", "```sh\n$ ls\n```", r"\\(n\\)", "$5 or $6", "    $ indented", "<!-- $$ -->"],
)
def test_markdown_loses_no_display_to_its_prose(prose):
    assert formulas(f"{prose}\n\n$$ a $$\n\n{prose}\n\n\\\\[ b \\\\]\n", True) == ["a", "b"]
