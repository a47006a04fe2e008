"""Standard input and output, and the progress bar."""

import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager

from lovelock.algebra.fields import Field, with_potentials
from lovelock.algebra.polynomial import Polynomial
from lovelock.errors import LovelockError
from lovelock.formats import files, polynomials, runs
from lovelock.identities.equations.given import SPACES, is_word
from lovelock.progress import reported_to
from lovelock.reading.settings import Settings
from lovelock.syntax.characters import clean_text

_FILE_NAME = re.compile(r"[\w ./~-]*\w\.[A-Za-z]{2,5}|(?:\.{1,2}|~)?/[\w./-]*|[\w./-]+/")


def is_file(source: str) -> bool:
    """Whether SOURCE names a file. A name that no formula could be counts even if it is missing."""
    if os.path.isdir(source):
        # A folder that happens to be called R does not hide the formula R.
        return "/" in source or os.path.exists(os.path.join(source, runs.MANIFEST))
    return os.path.exists(source) or bool(_FILE_NAME.fullmatch(source))


def source_text(source: str) -> str:
    """The text that SOURCE stands for."""
    if source == "-":
        if sys.stdin is None:
            raise LovelockError("standard input is closed")
        return files.read_stream(sys.stdin.buffer, "standard input")
    return files.read_text(source) if is_file(source) else clean_text(source)


def source_polynomial(
    options: Namespace, coordinates: Collection[str] = (), defaults: Collection[Field] = ()
) -> Polynomial:
    """The polynomial that SOURCE stands for."""
    settings = Settings.of(options.field, options.signature, options.dim_name, coordinates)
    reader = polynomials.Reader(settings._replace(defaults=defaults), options.equation)
    source = options.source
    return reader.load(source) if is_file(source) else reader.parse(source_text(source))


def equation_fields(options: Namespace) -> list[Field]:
    """The fields that the equations of ``--on`` have by themselves."""
    reader = _equation_reader(options, ())
    texts = (source_text(each) for each in options.on if each not in (*SPACES, "-"))
    return [field for text in texts for field in reader.fields_of(text)]


def source_equations(options: Namespace, fields: Collection[Field]) -> list[str | Polynomial]:
    """What each ``--on`` stands for, where some more ``fields`` count as declared."""
    reader = _equation_reader(options, [*fields, *equation_fields(options)])
    equations: list[str | Polynomial] = []
    for source in options.on:
        if is_file(source) and source not in SPACES:
            equations.append(reader.load(source))
        else:
            equations.append(source if is_word(source) else reader.parse(source_text(source)))
    return equations


def _equation_reader(options: Namespace, fields: Collection[Field]) -> polynomials.Reader:
    settings = Settings.of(options.field, options.signature, getattr(options, "dim_name", None))
    return polynomials.Reader(settings._replace(defaults=with_potentials(fields), is_equation=True))


def emit(parts: Iterable[str], output: str | None) -> None:
    """Write to a file or to standard output."""
    if output is not None and output != "-":
        files.write_text(output, parts)
        return
    for part in parts:
        sys.stdout.write(part)
        sys.stdout.flush()


@contextmanager
def progress(
    total: Callable[[], int | None], unit: str, output: str | None
) -> Iterator[Callable[[int], object]]:
    """A function to report work to. A bar shows after a second, on a terminal free of results."""
    if not sys.stderr.isatty() or (output is None and sys.stdout.isatty()):
        yield int
        return
    from tqdm import tqdm

    with tqdm(total=total(), unit=f" {unit}", unit_scale=True, delay=1, leave=False) as bar:
        yield bar.update


@contextmanager
def working() -> Iterator[None]:
    """Count steps whose total is not known. The bar is gone before the result is printed."""
    with progress(lambda: None, "products", "") as advance, reported_to(advance):
        yield
