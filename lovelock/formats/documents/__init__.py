"""Open a LaTeX or Markdown document, with the files that it includes."""

from __future__ import annotations

from functools import partial
from pathlib import Path, PurePath
from typing import TYPE_CHECKING

from lovelock.formats import files
from lovelock.reading.settings import Settings
from lovelock.syntax.characters import clean_text

if TYPE_CHECKING:
    from lovelock.reading.papers.document import Document


def open_document(text: str, path: Path | None, settings: Settings) -> Document:
    """Return the document of a text. It may include files from the folder of ``path``."""
    from lovelock.reading.papers.document import Document
    from lovelock.syntax.dialects import is_markdown

    read_file = partial(_included, path.parent) if path else None
    suffix = files.content_suffix(path) if path else ""
    return Document(clean_text(text), read_file, is_markdown(text, suffix), settings)


def _included(folder: Path, name: PurePath) -> str | None:
    """A document cannot reach outside its own folder, not even through a link."""
    try:
        path = (folder / name).resolve()
        is_inside = path.is_relative_to(folder.resolve()) and path.is_file()
    except (OSError, ValueError):
        return None
    return files.read_text(path, is_tex=True) if is_inside else None
