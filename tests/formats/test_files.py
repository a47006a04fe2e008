"""Files as people save them."""

import bz2
import contextlib
import gzip
import lzma
import os
import zipfile
from pathlib import Path

import pytest
import sympy

import lovelock
from lovelock import CutGraph, LovelockError, ParseError, density, digraphs, load, load_graphs

SAMPLES = Path(__file__).parents[1] / "samples"
READERS = {
    "action.txt": load,
    "action.tex": load,
    "action.json": load,
    "action.wl": load,
    "action.cdb": load,
    "density2.jsonl": load,
    "Reg3.txt": load_graphs,
    "graphs3.jsonl": load_graphs,
    "black_hole.toml": lambda path: lovelock.load_metric(path).matrix,
}


@pytest.mark.parametrize("name", READERS)
def test_encodings_line_ends_blank_lines_and_comments(name, tmp_path):
    read, text, path = READERS[name], (SAMPLES / name).read_text(), tmp_path / name
    expected = read(SAMPLES / name)
    for encoding in ("utf-8", "utf-16-le", "utf-16-be"):
        for mark, line_end in (("", "\r\n"), ("\ufeff", "\r"), ("\ufeff# Größe\n\n", " \n\n")):
            path.write_bytes((mark + text.replace("\n", line_end)).encode(encoding))
            assert read(path) == expected
    path.write_bytes(gzip.compress(text.encode("utf-16")))
    assert read(path) == expected


@pytest.mark.parametrize("name", READERS)
def test_titles_and_code_pages_outside_comments_are_refused(name, tmp_path):
    text, path = (SAMPLES / name).read_text(), tmp_path / name
    path.write_text("Results for the paper\n" + text)
    if name.endswith(".tex"):  # words beside a display make a document
        assert READERS[name](path) == READERS[name](SAMPLES / name)
    else:
        with pytest.raises(ParseError, match="line 1"):
            READERS[name](path)
    path.write_bytes(("# Größe\nµ " + text).encode("cp1252"))
    with pytest.raises(ParseError, match=r"line 2: .*save it as UTF-8"):
        READERS[name](path)


@pytest.mark.parametrize("name", READERS)
def test_a_comment_may_be_in_any_code_page(name, tmp_path):
    (tmp_path / name).write_bytes("# Größe\n".encode("cp1252") + (SAMPLES / name).read_bytes())
    assert READERS[name](tmp_path / name) == READERS[name](SAMPLES / name)


@pytest.mark.parametrize("text", ["R % Müller", "(* by\nMüller *) RicciScalarCD[]"])
def test_so_may_a_comment_in_latex_or_mathematica(text, tmp_path):
    (tmp_path / "a").write_bytes(text.encode("latin-1"))
    assert load(tmp_path / "a") == density(1)


@pytest.mark.parametrize("name", READERS)
def test_damaged_files_are_read_or_refused(name, tmp_path, rng):
    data, path, refused = (SAMPLES / name).read_bytes(), tmp_path / name, 0
    for _ in range(150):
        at, source = rng.randrange(len(data)), rng.randrange(len(data))
        path.write_bytes(data[:at] + data[source : source + rng.randrange(3)] + data[at + 1 :])
        try:
            READERS[name](path)
        except LovelockError:
            refused += 1
    assert refused > 20


@pytest.mark.parametrize("suffix", ["", ".gz", ".bz2", ".xz", ".zip"])
def test_compression_by_suffix(suffix, tmp_path):
    path = tmp_path / f"L.jsonl{suffix}"
    lovelock.save(density(4), path)
    first = path.read_bytes()
    assert load(path) == density(4) and first.startswith(b"{") == (not suffix)
    lovelock.save(density(4), path)
    assert path.read_bytes() == first
    if suffix:
        path.write_bytes(first[:-20])
        with pytest.raises(ParseError, match="damaged"):
            load(path)


PACKERS = {".gz": gzip.compress, ".bz2": bz2.compress, ".xz": lzma.compress}


def streams(suffix):
    lines = lovelock.export(density(3), "jsonl").encode().splitlines(keepends=True)
    return [PACKERS[suffix](b"".join(part)) for part in (lines[:3], lines[3:])]


@pytest.mark.parametrize("padding", [0, 4, 512])
@pytest.mark.parametrize("suffix", PACKERS)
def test_every_stream_of_a_file_is_read(suffix, padding, tmp_path):
    path = tmp_path / f"L.jsonl{suffix}"
    path.write_bytes(b"".join(stream + bytes(padding) for stream in streams(suffix)))
    assert load(path) == density(3)


@pytest.mark.parametrize("suffix", [*PACKERS, ".zip"])
def test_a_packed_file_that_is_cut_or_damaged_anywhere_is_refused(suffix, tmp_path, rng):
    path = tmp_path / f"L.jsonl{suffix}"
    lovelock.save(density(3), path)
    parts = streams(suffix) if suffix in PACKERS else [path.read_bytes()]
    data, unchecked = b"".join(parts), 0
    for at in range(len(data)):
        # A cut between two streams leaves a whole file.
        if at != len(parts[0]):
            path.write_bytes(data[:at])
            with pytest.raises(ParseError, match="damaged"):
                load(path)
        byte = ord("#") if at == 0 else data[at] ^ rng.randrange(1, 256)
        path.write_bytes(data[:at] + bytes([byte]) + data[at + 1 :])
        with contextlib.suppress(ParseError):
            assert load(path) == density(3)
            unchecked += 1
    # No checksum covers the dates and flags in a header, and none of them changes the content.
    assert unchecked <= (90 if suffix == ".zip" else 16)


def test_text_that_a_browser_has_unpacked_reads(tmp_path):
    (tmp_path / "L.txt.gz").write_text("R\n")
    assert load(tmp_path / "L.txt.gz") == density(1)


def test_zero_as_json_lines_is_an_empty_file(tmp_path):
    lovelock.save(density(1) * 0, tmp_path / "zero.jsonl")
    assert load(tmp_path / "zero.jsonl") == 0


def test_a_failed_write_keeps_the_old_file(tmp_path):
    path = tmp_path / "L.json"
    path.write_text("precious")
    with pytest.raises(LovelockError, match="cannot be exported"):
        lovelock.save(density(2) + sympy.I * density(1) ** 9, path)
    with pytest.raises(LovelockError, match="expected a Digraph"):
        lovelock.save_graphs([*digraphs(8), None], path)
    assert path.read_text() == "precious" and os.listdir(tmp_path) == ["L.json"]


def test_paths_that_cannot_be_used(tmp_path):
    for path in (tmp_path, tmp_path / "no" / "file"):
        with pytest.raises(LovelockError, match="cannot write"):
            lovelock.save(density(1), path)
        with pytest.raises(LovelockError, match="cannot read"):
            load(path)


def test_saving_through_a_link_keeps_the_link_and_the_mode(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    lovelock.save(density(1), link)
    assert link.is_symlink() and real.read_text() == "R\n" and real.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", ["list.txt", "list.txt.zip", "list.jsonl", "list.json"])
@pytest.mark.parametrize(
    "options",
    [
        {"nodes": 0},
        {"nodes": 5},
        {"nodes": 5, "cuts": 1},
        {"nodes": 6, "cuts": 2},
        {"nodes": 3, "degree": 3},
    ],
    ids=str,
)
def test_lists_of_graphs_read_back(name, options, tmp_path):
    lovelock.save_graphs(digraphs(**options), tmp_path / name)
    assert [g.arcs for g in load_graphs(tmp_path / name)] == [g.arcs for g in digraphs(**options)]


def test_named_leaves_need_json_lines(tmp_path):
    graphs = [CutGraph([(0, 1)], {0: "a", 1: "-b"})]
    lovelock.save_graphs(graphs, tmp_path / "cut.jsonl")
    assert load_graphs(tmp_path / "cut.jsonl") == graphs
    with pytest.raises(LovelockError, match="use the jsonl format"):
        lovelock.save_graphs(graphs, tmp_path / "cut.txt")


def test_filtering_v_lines_as_mathar_does(tmp_path):
    lovelock.save_graphs(digraphs(5), tmp_path / "Reg5.txt")
    lines = (tmp_path / "Reg5.txt").read_text().splitlines()
    assert sum(line.startswith("V0") for line in lines) == 27
    assert sum(line.startswith("V0 0") for line in lines) == 5
    assert sum(" 0" in line for line in lines) == 15


def test_reg_lists_with_any_spacing(tmp_path):
    with zipfile.ZipFile(tmp_path / "Reg2.txt.zip", "w") as archive:
        text = "[0,0][0,1][1,0][1,1]\nV0 2 (t_1^2 + t_2)/2\n"
        text += "\t[ 0 , 1 ], [0,1] [1,0]  [1,0]\nV 2\t0  (t[1]**2+1*t[2])/2"
        archive.writestr("Reg2.txt", text)
        archive.writestr("__MACOSX/._Reg2.txt", "")
    assert set(load_graphs(tmp_path / "Reg2.txt.zip")) == set(digraphs(2, connected=True))


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("[0,0] [0,1", "line 3: expected arcs"),
        ("[0,0] [0,1] [1,0]", "line 3: .*not 2-regular"),
        ("[0,0] [0,-1]", "line 3: .*whole number"),
        ("[0,0] [0,0]\nV0 2 (t1)/1", "line 4: .*1 multiarcs and 2 loops"),
        ("[0,0] [0,0]\nV1 2 (t1^2)/1", r"line 4: .*cycle index \(t1\)/1"),
        ("[0,0] [0,0]\nV1 2 (x)", "line 4: expected a V line"),
        ("V1 2 (t1)/1", "line 3: .*must follow"),
    ],
)
def test_a_bad_line_is_reported_by_number(lines, cause, tmp_path):
    (tmp_path / "Reg").write_text("[0,0] [0,0]\nV1 2 (t1)/1\n" + lines)
    with pytest.raises(ParseError, match=cause):
        load_graphs(tmp_path / "Reg")


def test_files_too_long_to_hold_are_refused_before_they_are_read(tmp_path):
    for read, line in ((load, '{"coefficient": 1}\n'), (load_graphs, "[0,0]\n")):
        (tmp_path / "long").write_text(line * 250_001)
        with pytest.raises(lovelock.LimitError, match="250,001"):
            read(tmp_path / "long")


@pytest.mark.parametrize("name", READERS)
def test_a_stray_zero_byte_is_no_sign_of_utf_16(name, tmp_path):
    (tmp_path / name).write_bytes(b"# one line\n# and another\0\n" + (SAMPLES / name).read_bytes())
    with pytest.raises(ParseError, match="line 2: a zero byte"):
        READERS[name](tmp_path / name)


def test_utf_16_with_little_ascii(tmp_path):
    (tmp_path / "R.txt").write_bytes(("# " + "曲率标量" * 20 + "\nR").encode("utf-16-le"))
    assert load(tmp_path / "R.txt") == density(1)


@pytest.mark.parametrize(("option", "page"), [("latin1", "latin1"), ("applemac", "mac-roman")])
def test_a_manuscript_may_declare_its_code_page(option, page, tmp_path):
    text, path = (SAMPLES / "manuscript.tex").read_text(), tmp_path / "old.tex"
    path.write_bytes(text.replace("{amsmath}", f"[{option}]{{inputenc}}").encode(page))
    assert lovelock.check(path) == lovelock.check(SAMPLES / "manuscript.tex")
    for wrong in ("utf8", "unheard", "hex"):
        path.write_bytes(text.replace("{amsmath}", f"[{wrong}]{{inputenc}}").encode(page))
        assert lovelock.check(path) == lovelock.check(SAMPLES / "manuscript.tex")


@pytest.mark.parametrize("text", ["", "Only words.\n\nAnd more of them."])
def test_a_check_of_nothing_is_no_success(text, tmp_path):
    (tmp_path / "notes.md").write_text(text)
    with pytest.raises(LovelockError, match="no displayed formula"):
        lovelock.check(tmp_path / "notes.md")
