"""Write a polynomial in any notation, and read it back from text or from a file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Literal

from lovelock import limits
from lovelock.algebra.fields import Field, with_potentials
from lovelock.algebra.polynomial import Polynomial, checked_polynomial
from lovelock.algebra.printing.latex import PAGE_WIDTH
from lovelock.algebra.upward import upward
from lovelock.errors import LovelockError, ParseError, reading, warn
from lovelock.formats import files, runs
from lovelock.formats.documents import open_document
from lovelock.formats.json_reader import is_json, read_json
from lovelock.formats.json_terms import JsonLinesWriter, JsonWriter
from lovelock.formats.outline import Outline
from lovelock.formats.programs.cadabra import CadabraWriter
from lovelock.formats.programs.form import FormWriter
from lovelock.formats.programs.sympy_script import SympyWriter
from lovelock.formats.programs.xact import XActWriter
from lovelock.formats.suffixes import SUFFIXES, promised_format
from lovelock.formats.typeset import LatexWriter, TextWriter
from lovelock.formats.writer import Writer, chunks
from lovelock.garbage import uncollected
from lovelock.hints import Declarations
from lovelock.reading.settings import Settings
from lovelock.scalars.coefficients import symbol
from lovelock.syntax.characters import clean_text
from lovelock.theory.tally import Tally

Alphabet = Literal["latin", "greek"]

#: Other names for formats.
ALIASES = {"tex": "latex", "mathematica": "xact"}
_WRITERS: dict[str, Callable[[Outline], Writer]] = {
    "text": TextWriter,
    "json": JsonWriter,
    "jsonl": JsonLinesWriter,
    "sympy": SympyWriter,
    "xact": XActWriter,
    "cadabra": CadabraWriter,
    "form": FormWriter,
}
_NARROWEST = 100


def chosen_format(format: str | None, path: files.PathLike | None) -> str:
    """The format that is named, or else the one that the name of the file promises."""
    if format is None or (isinstance(format, str) and not format):
        return promised_format(path, SUFFIXES, "text")
    return ALIASES.get(limits.one_of(format, [*SUFFIXES, *ALIASES], "the format"), format)


def writer_for(format: str, outline: Outline, indices: str, width: int) -> Writer:
    """The writer of one format."""
    format = chosen_format(format, None)
    greek = limits.one_of(indices, ("latin", "greek"), "indices") == "greek"
    if format == "latex":
        return LatexWriter(outline, greek, limits.whole_number(width, "the width", _NARROWEST))
    if greek or limits.whole_number(width, "the width") != PAGE_WIDTH:
        raise LovelockError("Greek indices and the width of a line apply to LaTeX only")
    return _WRITERS[format](outline)


def document(polynomial: Polynomial | str, format: str, indices: str, width: int) -> Iterator[str]:
    """The text of a file, piece by piece."""
    polynomial = checked_polynomial(polynomial)
    writer = writer_for(format, Outline.of(polynomial), indices, width)
    return writer.document(map(writer.part, chunks(polynomial)))


def export(
    polynomial: Polynomial | str,
    format: str = "text",
    *,
    indices: Alphabet = "latin",
    width: int = PAGE_WIDTH,
) -> str:
    r"""Return a polynomial as text, as LaTeX, as JSON, or as a script for another system.

    Parameters
    ----------
    polynomial : Polynomial or str
        The formula to write.
    format : str
        ``text``, ``latex``, ``json``, ``jsonl``, ``sympy``, ``xact``, ``cadabra`` or ``form``.
        ``tex`` and ``mathematica`` are other names for ``latex`` and ``xact``.
    indices : {"latin", "greek"}
        The alphabet of the indices in LaTeX.
    width : int
        The width of a line of LaTeX, in points.

    Returns
    -------
    str
        The text, with the declarations that the other system needs.

    Examples
    --------
    >>> from lovelock import export, tensor
    >>> print(export(tensor(1), "latex", indices="greek"), end="")
    \begin{align*}
    & -\frac{1}{2}\, \delta^{\mu}_{\nu} R + R^{\mu}{}_{\nu}
    \end{align*}
    """
    return "".join(document(polynomial, format, indices, width))


def save(
    polynomial: Polynomial | str,
    path: files.PathLike,
    format: str | None = None,
    *,
    indices: Alphabet = "latin",
    width: int = PAGE_WIDTH,
) -> None:
    """Write a polynomial to a file. An older file is replaced only once the new one is whole.

    Parameters
    ----------
    polynomial : Polynomial or str
        The formula to write.
    path : str or path
        The file. A last suffix ``.gz``, ``.bz2``, ``.xz`` or ``.zip`` compresses it.
    format : str, optional
        A format of :func:`export`. By default the suffix gives it.
    indices : {"latin", "greek"}
        The alphabet of the indices in LaTeX.
    width : int
        The width of a line of LaTeX, in points.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from lovelock import density, load, save
    >>> with TemporaryDirectory() as folder:
    ...     save(density(3), Path(folder, "cubic.json.gz"))
    ...     load(Path(folder, "cubic.json.gz")) == density(3)
    True
    """
    files.write_text(path, document(polynomial, chosen_format(format, path), indices, width))


def parse(
    text: str,
    *,
    fields: Declarations = (),
    signature: int | str | None = None,
    dim_name: str | None = None,
) -> Polynomial:
    r"""Return the polynomial that a formula stands for.

    The text is never run as code. A reading that is doubtful draws a :class:`LovelockWarning`.

    Parameters
    ----------
    text : str
        A formula in LaTeX, plain or Unicode text, xAct, Cadabra or SymPy's printed form; or a
        polynomial in JSON.
    fields : list of Field or str
        The fields of the text, each as a :class:`Field` or as a declaration such as
        ``"F:2:antisymmetric"``.
    signature : int or str, optional
        The sign of det g, on which products of ε depend. It is -1 by default.
    dim_name : str, optional
        The name that the text has for the dimension ``D``, such as ``"n"`` or ``"d+1"``.

    Returns
    -------
    Polynomial
        The formula, multiplied out. An equation gives its left side minus its right side.

    Raises
    ------
    ParseError
        If the text cannot be read, or is ambiguous.

    Examples
    --------
    >>> from lovelock import parse
    >>> parse(r"\tfrac12 R_{\mu\nu} R^{\mu\nu} - \alpha R^2")
    -alpha R^2 + 1/2 R_{mu nu} R^{mu nu}
    >>> parse(r"\delta^a_a - n", dim_name="n")
    0
    >>> parse(r"\nabla^a (\phi K_{ab})", fields=["phi", "K:2:symmetric"])
    phi ∇^{a}K_{ab} + ∇^{a}phi K_{ab}
    """
    if not isinstance(text, str):
        raise LovelockError(f"parse takes a string, not {limits.brief(text)}; load reads a file")
    return Reader(Settings.of(fields, signature, dim_name)).parse(text)


def parse_together(
    formulas: Sequence[Polynomial | str],
    equations: Sequence[Polynomial | str],
    fields: Iterable[Field],
) -> list[Polynomial]:
    """Return the polynomials of some formulas, and then those of some equations.

    A name that is a field in one of them is a field in all.
    """
    given = [(each, Settings()) for each in formulas]
    given += [(each, Settings(is_equation=True)) for each in equations]
    known = [*fields]
    known += [field for each, _ in given if isinstance(each, Polynomial) for field in each.fields]
    for each, settings in given:
        if isinstance(each, str):
            known += Reader(settings._replace(defaults=with_potentials(known))).fields_of(each)
    return [
        Reader(settings._replace(defaults=with_potentials(known))).parse(each)
        if isinstance(each, str)
        else each
        for each, settings in given
    ]


upward.parse = parse
upward.parse_quietly = lambda text, fields: Reader(Settings(defaults=fields)).quietly(text)
upward.parse_together = parse_together


def load(
    path: files.PathLike,
    *,
    fields: Declarations = (),
    signature: int | str | None = None,
    dim_name: str | None = None,
    equation: str | int | None = None,
) -> Polynomial:
    r"""Return the polynomial in a file, in a document, or in the directory of a finished run.

    Parameters
    ----------
    path : str or path
        A file in any notation of :func:`parse`, in UTF-8 or UTF-16, and perhaps compressed. A
        directory is read as the sum of its parts.
    fields : list of Field or str
        The fields of the text, each as a :class:`Field` or as a declaration such as
        ``"F:2:antisymmetric"``.
    signature : int or str, optional
        The sign of det g, on which products of ε depend. It is -1 by default.
    dim_name : str, optional
        The name that the text has for the dimension ``D``, such as ``"n"`` or ``"d+1"``.
    equation : str or int, optional
        The label or the number of one formula in a LaTeX or Markdown document. The formula is read
        with the document's macros and definitions.

    Returns
    -------
    Polynomial
        The formula. An integral gives its integrand.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> from lovelock import load
    >>> with TemporaryDirectory() as folder:
    ...     paper = Path(folder, "paper.tex")
    ...     _ = paper.write_text(r"\[ S = \int d^4x \sqrt{-g}\, R^2 \label{action} \]")
    ...     load(paper, equation="action")
    R^2
    """
    return Reader(Settings.of(fields, signature, dim_name), equation).load(path)


class Reader:
    """Reads polynomials with one set of options."""

    def __init__(self, settings: Settings, equation: str | int | None = None) -> None:
        self._settings, self._equation = settings, equation

    def parse(self, text: str) -> Polynomial:
        """The polynomial of a text."""
        return _after_warnings(*self._read(text, is_json(clean_text(text)), None), "")

    def quietly(self, text: str) -> Polynomial:
        """A first look at a text: its polynomial without warnings, or zero if it is unreadable."""
        try:
            return self._read(text, is_json(clean_text(text)), None)[0]
        except ParseError:
            return Polynomial()

    def fields_of(self, text: str) -> tuple[Field, ...]:
        """The fields that a text has by itself, or none if it cannot be read so."""
        return self.quietly(text).fields

    def load(self, path: files.PathLike) -> Polynomial:
        """The polynomial of a file, or of a run directory."""
        if files.checked_path(path).is_dir():
            return _load_run(Path(path))
        text = files.read_text(path)
        # A file that is named as JSON gets JSON's messages, and without lines it is zero.
        suffix = files.content_suffix(path)
        is_named = suffix == ".jsonl" or (suffix == ".json" and bool(text.strip()))
        with reading(path):
            polynomial, doubts = self._read(text, is_named or is_json(text), Path(path))
        return _after_warnings(polynomial, doubts, f"{path}: ")

    @uncollected()
    def _read(self, text: str, as_json: bool, path: Path | None) -> tuple[Polynomial, list[str]]:
        if as_json and self._equation is None:
            limits.at_most(len(text), limits.FILE_BYTES, "the length of the JSON")
            polynomial = read_json(clean_text(text), self._settings)
            name, shift = self._settings.dim_name, self._settings.dim_shift
            return polynomial.subs(name, symbol("D") - shift) if name else polynomial, []
        from lovelock.reading.formulas import read_formula
        from lovelock.syntax import dialects

        # What reads as one formula is one, so no file changes its meaning by looking like more.
        if self._equation is None and not dialects.is_document(text):
            try:
                return read_formula(text, self._settings)
            except ParseError:
                is_named = path is not None and files.content_suffix(path) in (".md", ".markdown")
                if not dialects.may_be_document(text, is_named):
                    raise
        from lovelock.reading.papers.choice import chosen_polynomial

        return chosen_polynomial(open_document(text, path, self._settings), self._equation)


def _after_warnings(polynomial: Polynomial, doubts: list[str], place: str) -> Polynomial:
    for doubt in doubts:
        warn(place + doubt)
    return polynomial


def _load_run(directory: Path) -> Polynomial:
    parts, expected = runs.finished_parts(directory)
    whole = Polynomial([term for part in parts for term in load(part)])
    if Tally(len(whole), sum(abs(term.coefficient) for term in whole)) != expected:
        raise ParseError(
            f"the run in {directory} is damaged: its parts do not add up to {runs.COMPLETE}; "
            "give its command again"
        )
    return whole
