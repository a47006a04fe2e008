"""The commands and their options."""

import argparse
import re
from collections.abc import Sequence
from typing import Any

from lovelock import __version__
from lovelock.algebra.printing.latex import PAGE_WIDTH
from lovelock.formats import files, graph_lists, polynomials
from lovelock.formats.suffixes import SUFFIXES
from lovelock.geometry.reading.named import LEAST_DIMENSION
from lovelock.identities.equations.given import SPACES
from lovelock.identities.stages import IDENTITIES
from lovelock.theory.relatives import NORMALS

_SHORT_OPTIONS = ("-", "-h", "-o")
_SHIELD = "\0"  # no argument can hold it
_SOURCE = "a formula, a file, or - for standard input"


def _whole(text: str) -> int:
    digits = text.removeprefix(_SHIELD)
    if not re.fullmatch("[0-9]{1,100}", digits):
        raise argparse.ArgumentTypeError(f"must be a whole number, 0 or more, not {digits[:40]!r}")
    return int(digits)


def _dimension(text: str) -> int | str:
    is_symbolic = re.fullmatch(r"[0-9]*[A-Za-z][\w\s+*-]{0,40}", text)
    return text if is_symbolic else _whole(text)


def _shard(text: str) -> tuple[int, int]:
    if not re.fullmatch("[0-9]{1,18}/[0-9]{1,18}", text):
        raise argparse.ArgumentTypeError("must be I/M, such as 0/8, with I from 0 to M - 1")
    index, total = text.split("/")
    return int(index), int(total)


def _command(commands: Any, name: str, summary: str, example: str) -> Any:
    command = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=f"example: lovelock {name} {example}",
        allow_abbrev=False,
    )
    command.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        required=name == "draw",
        help="a picture: .svg, .png or .pdf"
        if name == "draw"
        else "write here, whole or not at all; .gz, .bz2, .xz and .zip compress",
    )
    _strict(command, argparse.SUPPRESS)
    return command


def _strict(parser: Any, default: object) -> None:
    parser.add_argument(
        "--strict", action="store_true", default=default, help="treat every warning as an error"
    )


def _repeated(command: Any, flag: str, metavar: str, meaning: str) -> None:
    command.add_argument(
        flag, action="append", default=[], metavar=metavar, help=f"{meaning}; may be repeated"
    )


def _text_or_latex(command: Any) -> None:
    command.add_argument(
        "--format", choices=("text", "latex", "tex"), help="default: by FILE, else text"
    )


def _series(command: Any, meaning: str) -> None:
    _repeated(command, "--small", "NAME", meaning)
    command.add_argument("--order", type=_whole, metavar="N", help="of that series (default: 1)")


def _notation(command: Any) -> None:
    command.add_argument(
        "--format",
        choices=[*SUFFIXES, *polynomials.ALIASES],
        help="default: by the suffix of FILE, else text",
    )
    command.add_argument(
        "--indices", choices=("latin", "greek"), default="latin", help="the alphabet, in LaTeX"
    )
    command.add_argument(
        "--width",
        type=_whole,
        default=PAGE_WIDTH,
        metavar="POINTS",
        help="the width of a line of LaTeX (default: %(default)s)",
    )


def _field(command: Any) -> None:
    _repeated(
        command,
        "--field",
        "NAME[:RANK[:SYMMETRY]]",
        "a field: symmetric, antisymmetric, riemann or closed; or F=dA",
    )


def _fields(command: Any) -> None:
    _field(command)
    command.add_argument(
        "--signature", metavar="lorentzian|euclidean", help="for epsilon (default: lorentzian)"
    )


def _reading(command: Any, picks_one: bool = True) -> None:
    _fields(command)
    if picks_one:
        command.add_argument(
            "--equation", metavar="LABEL|NUMBER", help="the formula to take from a document"
        )
    command.add_argument(
        "--dim-name", metavar="NAME", help="what the formula calls the dimension, such as n or d+1"
    )


def _parallel(command: Any) -> None:
    command.add_argument("--jobs", type=_whole, default=1, metavar="J", help="worker processes")
    command.add_argument("--shard", type=_shard, metavar="I/M", help="only part I of M, from 0")


def _filters(command: Any) -> None:
    command.add_argument("--cuts", type=_whole, default=0, metavar="1|2", help="cut so many arcs")
    command.add_argument("--connected", action="store_true", help="only connected graphs")
    command.add_argument("--no-loops", dest="loops", action="store_false", help="without loops")
    command.add_argument(
        "--no-multiarcs", dest="multiarcs", action="store_false", help="without parallel arcs"
    )
    command.add_argument("--degree", type=_whole, default=2, metavar="K", help="K-regular, not 2")


def _identities(command: Any) -> None:
    command.add_argument(
        "--using",
        choices=IDENTITIES,
        default="bianchi",
        help="bianchi adds the Bianchi identities and commutation",
    )
    _further_identities(command)


def _further_identities(command: Any) -> None:
    command.add_argument("--dim", type=_whole, metavar="D", help="add this dimension's identities")
    command.add_argument("--by-parts", action="store_true", help="drop total derivatives")
    _repeated(
        command,
        "--on",
        "SPACE|EQUATION|FILE",
        f"{', '.join(SPACES)}, an equation, or a formula that vanishes",
    )


def _add_polynomials(commands: Any) -> None:
    for name, summary in (
        ("density", "print the Lovelock density L_N, one term for each digraph"),
        ("tensor", "print the Lovelock tensor E^a_b of order N"),
        ("p-tensor", "print P^ab_cd, the derivative of L_N by the Riemann tensor"),
    ):
        command = _command(commands, name, summary, "3 --format latex")
        command.add_argument("order", type=_whole, metavar="N", help="the order")
        _notation(command)
        if name == "density":
            _parallel(command)
            command.add_argument(
                "--compress",
                choices=[suffix[1:] for suffix in files.COMPRESSORS],
                help="compress the parts of a run into a directory; -o DIRECTORY/ starts such a "
                "run, or resumes it",
            )


def _add_boundary(commands: Any) -> None:
    summary = "print Myers's boundary term for L_N, in K and the boundary's own curvature"
    command = _command(commands, "boundary", summary, "2 --junction")
    command.add_argument("order", type=_whole, metavar="N", help="the order")
    _notation(command)
    command.add_argument(
        "--normal", choices=NORMALS, default="spacelike", help="its kind (default: spacelike)"
    )
    command.add_argument(
        "--junction", action="store_true", help="the tensor conjugate to the boundary's metric"
    )
    command.add_argument("--name", default="K", help="of the extrinsic curvature (default: K)")


def _add_graphs(commands: Any) -> None:
    graphs = _command(commands, "graphs", "list the digraphs on N nodes", "4 --connected")
    count = _command(commands, "count", "count the digraphs on N nodes", "9 --by components")
    for command in (graphs, count):
        command.add_argument("nodes", type=_whole, metavar="N", help="the nodes, leaves included")
        _filters(command)
    graphs.add_argument(
        "--format", choices=graph_lists.FORMATS, help="default: by the suffix of FILE, else reg"
    )
    _parallel(graphs)
    count.add_argument("--labeled", action="store_true", help="count labeled graphs")
    count.add_argument("--by", choices=("components", "roots"), help="print a row of the table")
    command = _command(
        commands, "to-graph", "print each term as a signed digraph", "'R_{ab} R^{ab}'"
    )
    command.add_argument("source", metavar="SOURCE", help=_SOURCE)
    _reading(command)
    command = _command(commands, "from-graph", "print the product of a digraph", "'[0,0] [0,0]'")
    command.add_argument(
        "source", metavar="ARCS", help="arcs after an optional factor, a file of such lines, or -"
    )
    _notation(command)
    _field(command)
    command = _command(commands, "draw", "draw a gallery, or the terms of a formula", "3 -o L3.svg")
    command.add_argument("source", metavar="N|SOURCE", help=f"a number of nodes, or {_SOURCE}")
    command.add_argument("--bogdanos", action="store_true", help="draw the bipartite graphs")
    command.add_argument("--columns", type=_whole, metavar="C", help="the graphs in one row")
    _filters(command)
    _reading(command)


def _add_algebra(commands: Any) -> None:
    summary = "print the normal form of a formula, 0 if it vanishes"
    command = _command(commands, "simplify", summary, "'2 R_{abcd} R^{acbd} = R_{abcd} R^{abcd}'")
    command.add_argument("source", metavar="SOURCE", help=_SOURCE)
    _identities(command)
    _notation(command)
    _reading(command)
    dropped = command.add_mutually_exclusive_group()
    dropped.add_argument(
        "--vector", action="store_true", help="print the vector whose divergence --by-parts drops"
    )
    dropped.add_argument(
        "--redefinition",
        type=_whole,
        metavar="N",
        help="print what multiplies the Nth --on in all that is dropped by parts, from 1",
    )
    summary = "list the independent monomials of degree N, or of one weight"
    command = _command(commands, "basis", summary, "--weight 6 --dim 4")
    size = command.add_mutually_exclusive_group(required=True)
    size.add_argument("degree", nargs="?", type=_whole, metavar="N", help="the degree")
    size.add_argument(
        "--weight", type=_whole, metavar="W", help="2 for each curvature, 1 for each derivative"
    )
    command.add_argument("--rank", type=_whole, default=0, metavar="R", help="the free indices")
    _identities(command)
    _fields(command)
    command.add_argument("--odd", action="store_true", help="with one epsilon; needs --dim")


def _add_calculus(commands: Any) -> None:
    vary = _command(
        commands, "vary", "print the field equations of a Lagrangian", "'R + alpha R^2'"
    )
    summary = "print a term of the expansion in g + epsilon h"
    perturb = _command(commands, "perturb", summary, "'R_{ab}' --order 1")
    for command in (vary, perturb):
        command.add_argument("source", metavar="SOURCE", help=_SOURCE)
        _notation(command)
        _reading(command)
    vary.add_argument("--by", metavar="FIELD", help="a field, or else the metric")
    vary.add_argument("--dim", type=_whole, metavar="D", help="add this dimension's identities")
    perturb.add_argument("--order", type=_whole, default=1, metavar="K", help="(default: 1)")
    perturb.add_argument("--action", action="store_true", help="with the volume element")
    perturb.add_argument(
        "--curvature", metavar="VALUE", help="a background of this constant curvature; 0 is flat"
    )
    perturb.add_argument("--transverse-traceless", action="store_true", help="in that gauge")
    _further_identities(perturb)
    of_metric = perturb.add_mutually_exclusive_group()
    of_metric.add_argument("--name", default="h", help="of the metric's perturbation (default: h)")
    of_metric.add_argument("--fixed-metric", action="store_true", help="perturb the matter alone")
    _repeated(perturb, "--matter", "FIELD=NAME", "perturb a field too, as in phi=chi")


def _add_splits(commands: Any) -> None:
    summary = "write a formula of the metric e^(2 phi) g by the curvature of g"
    rescale = _command(commands, "rescale", summary, "'Lovelock(2)' --action")
    summary = "write a formula of a warped product by the curvature of its base"
    compactify = _command(commands, "compactify", summary, "R --fibre n --curvature k")
    summary = "write a formula by the curvature of slices, their K and their lapse"
    foliate = _command(commands, "foliate", summary, "'G_{ab}' --along a,b")
    for command in (rescale, compactify, foliate):
        command.add_argument("source", metavar="SOURCE", help=_SOURCE)
        _notation(command)
        _reading(command)
        by_parts = ", and by parts" if command is foliate else ""
        command.add_argument(
            "--action", action="store_true", help=f"with the volume element{by_parts}"
        )
    for command, flag in ((rescale, "--by"), (compactify, "--radion")):
        command.add_argument(
            flag, default="phi", metavar="SCALAR", help="a field, or any scalar (default: phi)"
        )
    fibre = compactify.add_mutually_exclusive_group(required=True)
    fibre.add_argument("size", nargs="?", metavar="N", help="the same as --fibre N")
    fibre.add_argument("--fibre", metavar="N", help="its dimension: a number or a symbol")
    compactify.add_argument(
        "--curvature", default="0", metavar="VALUE", help="that of the fibre (default: 0)"
    )
    compactify.add_argument(
        "--gauge", metavar="NAME", help="the field strength of a circle, such as F or F=dA"
    )
    foliate.add_argument(
        "--normal", choices=NORMALS, default="timelike", help="its kind (default: timelike)"
    )
    _repeated(foliate, "--along", "INDICES", "free indices to contract with the normal")
    foliate.add_argument("--name", default="K", help="of the extrinsic curvature (default: K)")
    foliate.add_argument("--lapse", default="N", metavar="NAME", help="(default: N)")


def _add_evaluate(commands: Any) -> None:
    summary = "evaluate a polynomial or the field equations on a metric"
    command = _command(
        commands, "evaluate", summary, "--metric static --dim 5 --equations 0,1,alpha"
    )
    command.add_argument(
        "--metric",
        required=True,
        metavar="NAME|FILE|TEXT",
        help=f"{', '.join(LEAST_DIMENSION)}; a TOML file; or a line element, or a file of one",
    )
    command.add_argument(
        "--metric-equation", metavar="LABEL|NUMBER", help="the line element to take from a document"
    )
    command.add_argument(
        "--dim",
        type=_dimension,
        metavar="D",
        help="of a named metric (default: 4), or of one with dΩ; a number, or a symbol such as D",
    )
    command.add_argument(
        "--hypersurface",
        metavar="EQUATION",
        help="evaluate on a surface such as r=const, which has its extrinsic curvature K",
    )
    _series(command, "a constant of the metric to expand in")
    command.add_argument("--normal", choices=NORMALS, help="of that surface, if it is not evident")
    _repeated(command, "--define", "NAME=VALUE", "a part, a function or a constant of the metric")
    _repeated(command, "--given", "FIELD=VALUE", "the value of a field, such as 'A=Q/r dt' or F=dA")
    _text_or_latex(command)
    what = command.add_mutually_exclusive_group(required=True)
    what.add_argument("source", nargs="?", metavar="SOURCE", help=_SOURCE)
    for name in ("density", "tensor", "p-tensor"):
        what.add_argument(f"--{name}", type=_whole, metavar="N", help=f"the {name} of order N")
    what.add_argument(
        "--equations", metavar="A0,A1,...", help="the field equations of the sum of A_n L_n"
    )
    what.add_argument("--christoffel", action="store_true", help="the Christoffel symbols")
    what.add_argument("--determinant", action="store_true", help="the determinant of the metric")
    how = command.add_mutually_exclusive_group()
    how.add_argument("--reduced", action="store_true", help="SOURCE times the volume element")
    how.add_argument(
        "--euler-lagrange", action="store_true", help="vary that by each unknown function"
    )
    _reading(command)


def _add_black_holes(commands: Any) -> None:
    summary = "solve for the static black hole of a Lagrangian, and give its thermodynamics"
    hole = _command(commands, "black-hole", summary, "'R + alpha Lovelock(2)' --dim 5")
    summary = "print the first-order change of a black hole's entropy under a correction"
    shift = _command(commands, "entropy-shift", summary, "'(R_{abcd} R^{abcd})^2' --metric kerr")
    for command in (hole, shift):
        command.add_argument("source", metavar="SOURCE", help=_SOURCE)
        command.add_argument(
            "--dim", type=_dimension, default=4, metavar="D", help="or a symbol (default: 4)"
        )
        _text_or_latex(command)
        _reading(command)
    hole.add_argument("--k", default="1", help="the horizon's curvature (default: 1)")
    _series(hole, "a coupling to expand in")
    hole.add_argument("--draw", metavar="FILE", help="also draw it, as .svg, .png or .pdf")
    _repeated(hole, "--value", "NAME=NUMBER", "a coupling, or the radius h, in that picture")
    shift.add_argument("--metric", required=True, metavar="NAME", help="a named black hole")
    _repeated(shift, "--define", "NAME=VALUE", "its mass, spin or charge")


def _add_check(commands: Any) -> None:
    summary = "look for mistakes in the formulas of a LaTeX or Markdown document"
    command = _command(commands, "check", summary, "paper.tex")
    command.add_argument("source", metavar="FILE", help="a document, or - for standard input")
    command.add_argument(
        "--format",
        choices=("summary", "text", "jsonl", "html"),
        help="default: summary on a terminal, else by the suffix of the output, else text",
    )
    command.add_argument(
        "--all", action="store_true", help="show every row in a summary, and not just the suspects"
    )
    command.add_argument(
        "--fail", action="store_true", help="exit with status 1 if any formula is suspect"
    )
    _reading(command, picks_one=False)


def build_parser() -> argparse.ArgumentParser:
    """The parser of the whole command line."""
    parser = argparse.ArgumentParser(
        prog="lovelock",
        description="Lovelock densities, field equations and Riemann polynomials, through graphs.",
        epilog="Start with: lovelock density 3. Each command has its own --help.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"lovelock {__version__}")
    _strict(parser, False)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add in (
        _add_polynomials,
        _add_boundary,
        _add_graphs,
        _add_algebra,
        _add_calculus,
        _add_splits,
        _add_evaluate,
        _add_black_holes,
        _add_check,
    ):
        add(commands)
    return parser


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    """Read a command line, in which a formula may begin with a minus sign."""
    shielded = [
        _SHIELD + word if re.match("-(?!-)", word) and word not in _SHORT_OPTIONS else word
        for word in words
    ]
    parser = build_parser()
    options, unknown = parser.parse_known_args(shielded)
    if unknown:
        listed = " ".join(unknown).replace(_SHIELD, "")
        parser.error(f"unrecognized arguments: {listed}; put a formula in quotes")
    for name, value in vars(options).items():
        if isinstance(value, str):
            setattr(options, name, value.removeprefix(_SHIELD))
        elif isinstance(value, list):
            setattr(options, name, [each.removeprefix(_SHIELD) for each in value])
    return options
