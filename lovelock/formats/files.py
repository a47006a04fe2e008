"""The one place where files are decoded, and the one where they are written."""

import bz2
import codecs
import errno
import gzip
import lzma
import os
import re
import secrets
import shutil
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import IO, Any

from lovelock import limits
from lovelock.errors import LovelockError, ParseError, RunError
from lovelock.formats import archives
from lovelock.syntax.characters import clean_text

PathLike = str | os.PathLike[str]

#: Quick settings, and no name or date, so that the bytes are the same from run to run.
COMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 3, file, mtime=0),
    ".bz2": lambda file: bz2.BZ2File(file, "wb"),
    ".xz": lambda file: lzma.LZMAFile(file, "wb", preset=1),  # noqa: SIM115
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ASCII_RUN = re.compile(rb"[ -~]{12}")
_INPUTENC = re.compile(rb"^ *\\usepackage *\[ *([\w-]+) *\] *\{inputenc\}", re.MULTILINE)
#: Names that LaTeX has for code pages, and Python has not.
_CODE_PAGES = {"ansinew": "cp1252", "applemac": "mac-roman"}
_TEX = re.compile(r"\$|\\\[|\\(?:begin|input|include)\{")
_WORD_END = re.compile(r"[A-Za-z] ?\Z")
_WORD_START = re.compile(r"\ufffd? ?[A-Za-z]")
_COMMENT = re.compile(r"[%#].*|\(\*(?s:.*?)(?:\*\)|\Z)")


def checked_path(path: PathLike) -> Path:
    """A user's argument as a path."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path) or not str(path):
        raise LovelockError(f"expected the name of a file, not {limits.brief(path)}")
    return Path(path)


def content_suffix(path: PathLike) -> str:
    """The suffix that tells the format: ``.json`` for ``L9.json.gz``."""
    name = checked_path(path)
    return Path(name.stem if _is_packed(name) else name).suffix.lower()


def _is_packed(path: PathLike) -> bool:
    return Path(path).suffix.lower() in (*COMPRESSORS, ".zip")


def read_text(path: PathLike, is_tex: bool = False) -> str:
    """The text of a file, which may be compressed."""
    try:
        with checked_path(path).open("rb") as file:
            return read_stream(file, str(path), is_tex)
    except OSError as error:
        raise LovelockError(f"cannot read {path}: {error.strerror or error}") from None


def read_stream(stream: IO[bytes], name: str, is_tex: bool = False) -> str:
    """The text of an open binary stream."""
    data = archives.joined_blocks(iter(lambda: stream.read(1 << 22), b""), name)
    return _decoded(archives.unpacked(data, name, _is_packed(name)), name, is_tex)


def _encoding(data: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if not even + odd:
        return "utf-8"
    if 8 * (even + odd) < len(start) and _ASCII_RUN.search(start):
        line = start.partition(b"\0")[0].count(b"\n") + 1
        raise ParseError(f"{name}, line {line}: a zero byte has no place in text")
    return "utf-16-be" if even > odd else "utf-16-le"


def _decoded(data: bytes, name: str, is_tex: bool) -> str:
    encoding = _encoding(data, name)
    try:
        return clean_text(data.decode(encoding))
    except UnicodeDecodeError:
        text = clean_text(data.decode(encoding, "replace"))
    if declared := _INPUTENC.search(data):
        page = declared[1].decode()
        with suppress(LookupError, UnicodeDecodeError):
            return clean_text(data.decode(_CODE_PAGES.get(page, page)))
    # What a comment says does not matter, so neither does its code page.
    bare = _COMMENT.sub(lambda match: "\n" * match[0].count("\n"), text)
    before, unknown, after = bare.partition("\ufffd")
    # Nor does the prose of a document. The reader refuses a formula that holds such a character.
    is_prose = _WORD_END.search(before[-20:]) or _WORD_START.match(after)
    if encoding == "utf-8" and (
        is_tex or r"\begin{document}" in text or (is_prose and _TEX.search(text))
    ):
        return text
    if unknown or encoding != "utf-8":
        line = before.count("\n") + 1
        raise ParseError(
            f"{name}, line {line}: the text is neither UTF-8 nor UTF-16; save it as UTF-8"
        )
    return text


@contextmanager
def replacing(path: PathLike, owner: str = "") -> Iterator[IO[bytes]]:
    """A file that takes the place of ``path`` only once it is whole and on the disk.

    Until then it is a draft beside it, whose name matches ``.OWNER*.tmp``.
    """
    given = checked_path(path)
    if given.exists() and not given.is_file() and not given.is_dir():
        with given.open("wb") as device:  # a pipe or a terminal cannot be replaced
            yield device
        return
    target = given.resolve()
    draft = target.with_name(f".{owner}{target.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        if target.is_dir():
            raise LovelockError(f"cannot write {path}: it is a directory")
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        kind = RunError if is_full else LovelockError
        raise kind(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


@contextmanager
def _zipped(file: IO[bytes], name: str) -> Iterator[IO[bytes]]:
    member = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
    member.compress_type, member.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
    with (
        zipfile.ZipFile(file, "w") as archive,
        archive.open(member, "w", force_zip64=True) as inner,
    ):
        yield inner


def write_text(path: PathLike, parts: Iterable[str], owner: str = "") -> None:
    """Write text as UTF-8, compressed if the suffix asks for it."""
    name = checked_path(path)
    wrappers = COMPRESSORS | {".zip": lambda file: _zipped(file, name.stem)}
    with (
        replacing(name, owner) as file,
        wrappers.get(name.suffix.lower(), nullcontext)(file) as stream,
    ):
        for part in parts:
            stream.write(part.encode())
