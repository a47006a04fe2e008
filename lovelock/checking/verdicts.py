"""A verdict on each formula of a document."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lovelock.checking.budget import Budget, Overrun
from lovelock.checking.context import Context
from lovelock.checking.judgement import Judgement
from lovelock.checking.metrics.judging import OnMetrics
from lovelock.checking.tensors import judged_as_tensors
from lovelock.errors import LovelockError, collected_warnings
from lovelock.formats import files
from lovelock.formats.documents import open_document
from lovelock.formats.documents.verdicts import Verdict
from lovelock.hints import Declarations
from lovelock.reading.papers.document import Document
from lovelock.reading.papers.formulas import Formula
from lovelock.reading.settings import Settings
from lovelock.syntax.diagnostics import printable
from lovelock.syntax.displays import UNKNOWN_NUMBER

_RAN_OUT = "the budget of work ran out"


class Row(NamedTuple):
    """A verdict, with what a report shows beside it."""

    verdict: Verdict
    formula: Formula
    #: Whether the formula holds, or defines something that agrees with an action.
    is_confirmed: bool
    has_run_out: bool
    #: What is to be changed, if it is suspect.
    correction: str
    #: What this formula is the first to show about the whole document.
    note: str


def check(
    path: files.PathLike,
    *,
    fields: Declarations = (),
    signature: int | str | None = None,
    dim_name: str | None = None,
) -> list[Verdict]:
    r"""Return a verdict on each displayed formula of a LaTeX or Markdown file.

    An equation is compared with the identities of the curvature, with the field equations of the
    document's actions, and with those equations on its line elements. It is ``suspect`` if one
    small change would make it true, and its ``detail`` then names that change.

    Parameters
    ----------
    path : str or path
        The document. It may include files from its own folder.
    fields : list of Field or str
        The fields of the text, each as a :class:`Field` or as a declaration such as
        ``"F:2:antisymmetric"``.
    signature : int or str, optional
        The sign of det g, on which products of ε depend. It is -1 by default.
    dim_name : str, optional
        The name that the text has for the dimension ``D``, such as ``"n"`` or ``"d+1"``.

    Returns
    -------
    list of Verdict
        One for each formula, in the order of the text.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from lovelock import check
    >>> with TemporaryDirectory() as folder:
    ...     paper = Path(folder, "paper.tex")
    ...     _ = paper.write_text(r"\[ \nabla^a G_{ab} = 0 \] \[ \nabla^a R_{ab} = \nabla_b R \]")
    ...     [(row.verdict, row.suspect) for row in check(paper)]
    [('holds', False), ('differs', True)]
    """
    settings, text = Settings.of(fields, signature, dim_name), files.read_text(path)
    return [row.verdict for row in rows(open_document(text, files.checked_path(path), settings))]


def rows(document: Document) -> Iterator[Row]:
    """Return the rows in the order of the text. Each is worked out when it is asked for.

    A definition in the running text gets a row only if a display uses it.
    """
    if not document.shown():
        raise LovelockError("the document has no displayed formula")
    return filter(None, map(Checker(document).row, range(len(document.formulas))))


class Checker:
    """Judges the formulas of one document. What it finds in one bears on those after it."""

    def __init__(self, document: Document) -> None:
        self._context = Context(document)
        self._on_metrics = OnMetrics(self._context)
        self._has_noted_signs = False

    def _judged(self, number: int) -> Judgement:
        judgement = judged_as_tensors(self._context, number)
        if judgement.is_confirmed or judgement.correction:
            return judgement
        return self._on_metrics.judged(number, judgement)

    def row(self, number: int) -> Row | None:
        """Return the row of a formula, or None for one in the running text that nothing uses."""
        context = self._context
        formula = context.paper.formulas[number]
        context.budget = Budget()
        try:
            # A doubt about a reading is in its row, and the algebra's own are about trials.
            with collected_warnings():
                if formula.is_inline and not context.paper.is_used(number):
                    return None
                with context.budget.counting():
                    judgement = self._judged(number)
        except Overrun:
            judgement = Judgement("unread", "")
        details = [judgement.detail]
        has_run_out = context.budget.has_run_out and not judgement.is_confirmed
        if context.budget.has_run_out and _RAN_OUT not in judgement.detail:
            details.append(f"{_RAN_OUT}, so not all was tried")
        note = ""
        if judgement.needs_signs and not self._has_noted_signs:
            self._has_noted_signs = True
            signs = context.convention.signs.described()
            note = f"the document has a convention with {signs}, and is read with that"
            details.append(note)
        line, _, file = context.paper.document.place(formula)
        tag = None if formula.number == UNKNOWN_NUMBER else formula.number
        label, tag, name = (each and printable(each) for each in (formula.label, tag, file or None))
        verdict = Verdict(
            line,
            label,
            judgement.verdict,
            printable("; ".join(filter(None, details))),
            tag,
            name,
            judgement.remainder,
            bool(judgement.correction),
        )
        correction = printable(judgement.correction)
        return Row(verdict, formula, judgement.is_confirmed, has_run_out, correction, note)
