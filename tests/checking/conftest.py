import pytest

from lovelock import check


@pytest.fixture
def paper(tmp_path):
    """Write displays, one to a line. A text in dollars stays in the running text."""

    def of(*parts):
        lines = (each if each.startswith("$") else f"\\[ {each} \\]" for each in parts)
        (tmp_path / "paper.tex").write_text("\n".join(lines) + "\n")
        return tmp_path / "paper.tex"

    return of


@pytest.fixture
def checked(paper):
    return lambda *parts, **options: check(paper(*parts), **options)


@pytest.fixture
def outcomes(checked):
    """The verdicts in one line, with "suspect" in the place of a suspect's."""

    def of(*parts):
        return " ".join("suspect" if row.suspect else row.verdict for row in checked(*parts))

    return of
