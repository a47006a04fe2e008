"""Plain text and LaTeX."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from lovelock.algebra.contents import written_factors
from lovelock.algebra.factors import renamed
from lovelock.algebra.kinds.head import Factors
from lovelock.algebra.printing import latex, text
from lovelock.algebra.printing.notation import leading
from lovelock.algebra.term import Term
from lovelock.formats.outline import Outline
from lovelock.formats.rows import LatexRows, Layout, Line
from lovelock.formats.writer import FEWEST_FACTORS, SumWriter, Writer, chunks
from lovelock.names import GREEK, GREEK_NAME, fresh_names, parts
from lovelock.theory.batch import Batch

_GREEK_INDICES = "μνρσαβγλκτηξζθφχψω"
# Without amssymb, LaTeX's \Box is an error message.
_BOX = r"\ifdefined\square\else\def\Box{\mathord{\ooalign{$\sqcap$\cr$\sqcup$}}}\fi" + "\n"
_LINES_THAT_FIT_A_PAGE = 12
_LINES_IN_ONE_ALIGN = 250  # TeX holds a whole environment in its memory


def align_environments(rows: Iterable[str]) -> str:
    """Rows in as many ``align*`` environments as TeX needs. Long ones may break across pages."""
    blocks = []
    for lines in chunks(rows, _LINES_IN_ONE_ALIGN):
        block = "\\begin{align*}\n" + " \\\\\n".join(lines) + "\n\\end{align*}\n"
        if len(lines) > _LINES_THAT_FIT_A_PAGE:
            block = f"\\begingroup\\allowdisplaybreaks\n{block}\\endgroup\n"
        blocks.append(block)
    return "".join(blocks)


class TextWriter(SumWriter):
    """Plain text, one term a line."""

    def __init__(self, outline: Outline) -> None:
        self.opening = outline.comments("# {}")

    def term(self, term: Term) -> str:
        return text.term(term.coefficient, written_factors(term))

    def line(self) -> Line:
        return Line(text.product, " ")


@lru_cache(maxsize=4)
def _latex_rows(order: int, width: float, names: tuple[tuple[str, str], ...]) -> LatexRows:
    new_names = dict(names)

    def spelled(factors: Factors) -> str:
        return "".join(latex.Latex().factors(renamed(factors, new_names)))

    breaks = latex.SIGN_WIDTH, latex.CONTINUATION, latex.CONTINUATION_WIDTH
    return LatexRows(Layout(spelled, latex.width, width, *breaks), order)


class LatexWriter(Writer):
    """``align*`` environments, which need only amsmath."""

    nothing = "\\begin{align*}\n& 0\n\\end{align*}\n"

    def __init__(self, outline: Outline, greek: bool, width: float) -> None:
        self._width = width
        self._names: dict[str, str] = {}
        self._notation = latex.Latex()
        self.opening = outline.comments("% {}") + _BOX * outline.has_box
        if greek:
            names = [*outline.couplings, *(head.name for head in outline.heads)]
            used = {found.letter for name in names if (found := parts(name))}
            letters = [n for n in map(GREEK_NAME.__getitem__, _GREEK_INDICES) if n not in used] or [
                "iota"
            ]
            self._notation = latex.Latex(letters)
            latin = [name for name in outline.indices if name not in GREEK]
            self._names = dict(zip(latin, fresh_names(outline.indices, letters), strict=False))

    def part(self, items: Iterable[Term]) -> str:
        terms = ((term.coefficient, written_factors(term)) for term in items)
        if self._names:
            terms = ((value, renamed(factors, self._names)) for value, factors in terms)
        return align_environments(
            "& " + line for line in latex.lines(terms, self._width, self._notation)
        )

    @property
    def has_table(self) -> bool:
        return True

    def parts(self, batch: Batch) -> Iterator[str]:
        order = batch.permutations.shape[1] // 2
        if order < FEWEST_FACTORS:
            return super().parts(batch)
        rows = _latex_rows(order, self._width, tuple(self._names.items()))
        return map(align_environments, chunks(rows.lines(batch), _LINES_IN_ONE_ALIGN))

    def first(self, part: str) -> str:
        before, mark, terms = part.partition("& ")
        return before + mark + leading(terms)
