"""What the name of a file promises about its content."""

from collections.abc import Collection

from lovelock.errors import warn
from lovelock.formats import files

#: Each format of polynomials, with the suffix that its files are given.
SUFFIXES = {
    "text": ".txt",
    "latex": ".tex",
    "json": ".json",
    "jsonl": ".jsonl",
    "sympy": ".py",
    "xact": ".wl",
    "cadabra": ".cdb",
    "form": ".frm",
}
_FORMATS = {suffix: format for format, suffix in SUFFIXES.items() if format != "text"}
_FORMATS |= {".latex": "latex", ".ltx": "latex", ".ndjson": "jsonl", ".m": "xact", ".wls": "xact"}
_FORMATS |= {".dot": "dot", ".gv": "dot", ".html": "html", ".htm": "html"}
_PICTURES = ".pdf .svg .png .jpg .jpeg .gif .eps .ps .dvi"
_DOCUMENTS = ".nb .cdf .mx .cnb .ipynb .mw .mpl .mac .doc .docx .odt .rtf"
_DATA = ".csv .tsv .xls .xlsx .xml .yaml .yml .toml .graphml .gml .pkl .pickle .npy .npz .h5 .mat"
_ARCHIVES = ".tar .tgz .zst .lz4 .lzma .7z .rar .gzip .bz"
_FOREIGN = frozenset(f"{_PICTURES} {_DOCUMENTS} {_DATA} {_ARCHIVES}".split())


def promised_format(path: files.PathLike | None, offered: Collection[str], plain: str) -> str:
    """The format that a suffix stands for, or ``plain`` if it stands for none.

    A suffix that stands for something not ``offered`` gets ``plain`` too, with a warning.
    """
    suffix = "" if path is None else files.content_suffix(path)
    format = _FORMATS.get(suffix, plain)
    if suffix not in _FOREIGN and format in offered:
        return format
    usual = [SUFFIXES.get(each, ".txt" if each == plain else f".{each}") for each in offered]
    advice = "; draw makes pictures" if suffix in (".pdf", ".svg", ".png") else ""
    warn(
        f"{path} gets plain text: this result has no {suffix} form; use {', '.join(usual)}{advice}"
    )
    return plain
