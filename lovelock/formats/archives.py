"""Unpack a file whole, or not at all."""

import bz2
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from lovelock import limits
from lovelock.errors import LovelockError, ParseError

# The standard library's file objects stop in silence at a later stream that they cannot start.
_DECOMPRESSORS: dict[bytes, Callable[[], Any]] = {
    b"\x1f\x8b": lambda: zlib.decompressobj(wbits=31),
    b"BZh": bz2.BZ2Decompressor,
    b"\xfd7zXZ": lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ),
}
_ZIP = b"PK\x03\x04"
_BLOCK = 1 << 16
_TEXT_BYTES = bytes([9, 10, 12, 13, 26, *range(32, 256)])


def unpacked(data: bytes, name: str, is_named_packed: bool) -> bytes:
    """The content of gzip, bzip2, xz or zip data. Any other data comes back as it is."""
    try:
        if data.startswith(_ZIP):
            data, is_named_packed = _unzipped(data, name), False
        for magic, decompressor in _DECOMPRESSORS.items():
            if data.startswith(magic):
                return joined_blocks(_streams(data, decompressor), name)
    except LovelockError:
        raise
    # zipfile raises errors of half a dozen kinds on a damaged directory.
    except (
        OSError,
        EOFError,
        RuntimeError,
        ValueError,
        zlib.error,
        lzma.LZMAError,
        zipfile.BadZipFile,
    ) as error:
        raise ParseError(f"{name} is a damaged or unreadable archive: {error}") from None
    # A browser may unpack a download and keep its name, so plain text passes.
    if is_named_packed and not _is_plain_text(data):
        raise ParseError(f"{name} is a damaged archive: its first bytes are missing or wrong")
    return data


def _is_plain_text(data: bytes) -> bool:
    if any(magic.startswith(data) for magic in (_ZIP, *_DECOMPRESSORS)):
        return False
    return data.startswith((b"\xff\xfe", b"\xfe\xff")) or not data.translate(None, _TEXT_BYTES)


def joined_blocks(blocks: Iterator[bytes], name: str) -> bytes:
    """All blocks together, unless they grow past the limit of a file."""
    found, size = [], 0
    for block in blocks:
        found.append(block)
        size += len(block)
        limits.at_most(size, limits.FILE_BYTES, f"the size in bytes of {name}, so far,")
    return b"".join(found)


def _streams(data: bytes, new_decompressor: Callable[[], Any]) -> Iterator[bytes]:
    position = 0
    while position < len(data):
        decompressor = new_decompressor()
        while not decompressor.eof:
            if position == len(data):
                raise EOFError("it ends in the middle of a stream")
            block = data[position : position + _BLOCK]
            position += len(block)
            yield decompressor.decompress(block, limits.FILE_BYTES + 1)
        position -= len(decompressor.unused_data)
        # Zero bytes may pad a stream.
        while data[position : position + 1] == b"\0":
            position += 1


def _unzipped(data: bytes, name: str) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # macOS adds hidden companions to the archives that it makes.
        members = [m for m in archive.namelist() if m[-1:] != "/" and Path(m).name[:1] != "."]
        if len(members) != 1:
            raise ParseError(f"{name} holds {len(members)} files; zip exactly one")
        with archive.open(members[0]) as member:
            content = joined_blocks(iter(lambda: member.read(_BLOCK), b""), name)
        if len(content) != archive.getinfo(members[0]).file_size:
            raise EOFError("its file is shorter than its directory says")
        return content
