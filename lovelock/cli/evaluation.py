"""``lovelock evaluate``"""

import os
import re
from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import Any

from lovelock.algebra.contents import constant_of
from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial
from lovelock.cli.terminal import emit, is_file, source_polynomial, working
from lovelock.errors import LovelockError, reading
from lovelock.formats.polynomials import parse
from lovelock.formats.suffixes import promised_format
from lovelock.geometry.axes import lone_tensor
from lovelock.geometry.components.results import NUMERICALLY_ZERO, Result
from lovelock.geometry.gravity import Theory
from lovelock.geometry.metric import Metric
from lovelock.geometry.metric_file import read_metric_file
from lovelock.geometry.printing import component_lines, label, variation_label
from lovelock.geometry.reading.named import LEAST_DIMENSION, known_name
from lovelock.geometry.wedge import wedge_trace
from lovelock.names import is_lower, name_of, standard_indices

_LOVELOCK_TENSORS = {"density": ("L", 0), "tensor": ("E", 2), "p_tensor": ("P", 4)}
#: These names meant a metric even beside a file of that name, before there were others.
_NEVER_FILES = ("schwarzschild", "kerr", "static", "flrw", "de-sitter", "sphere")
_LINE_ELEMENT = re.compile(r"d.*[\^² ]", re.DOTALL)


def name_value_pairs(entries: Sequence[str], flag: str) -> dict[str, str]:
    """The entries NAME=VALUE of an option."""
    pairs = [entry.partition("=")[::2] for entry in entries]
    found = {name.strip(): value for name, value in pairs if name.strip() and value.strip()}
    if len(found) < len(pairs):
        raise LovelockError(f"{flag} takes NAME=VALUE, once for each name")
    return found


def wants_latex(options: Namespace) -> bool:
    """Whether ``--format``, or else the name of the output file, asks for LaTeX."""
    return (options.format or promised_format(options.output, ("text", "latex"), "text")) != "text"


def series_of(options: Namespace) -> tuple[str | None, int]:
    """The names that ``--small`` gives, and ``--order``."""
    if options.order is not None and not options.small:
        raise LovelockError("--order is that of a series; name its parameter with --small")
    return " ".join(options.small) or None, 1 if options.order is None else options.order


def _metric(options: Namespace) -> tuple[Metric, bool]:
    """The metric, and whether it is a named one."""
    given, define, dim = options.metric, name_value_pairs(options.define, "--define"), options.dim
    is_named = given in _NEVER_FILES or bool(known_name(given) and not os.path.isfile(given))
    if options.metric_equation is not None and (is_named or not os.path.exists(given)):
        raise LovelockError(f"--metric-equation picks from a document, and {given[:60]} is none")
    if is_named:
        metric = Metric.named(given, 4 if dim is None else dim, define=define)
    elif os.path.exists(given):
        metric = read_metric_file(given, define, dim, options.metric_equation)
    elif _LINE_ELEMENT.search(given) and not is_file(given):
        with reading("the line element"):
            metric = Metric.from_line_element(given, define=define, dim=dim)
    else:
        names = ", ".join(LEAST_DIMENSION)
        raise LovelockError(f"the metric {given} is neither a file nor one of {names}")
    fields = name_value_pairs(options.given, "--given")
    if fields:
        metric = metric.with_fields(**fields)
    small, order = series_of(options)
    if small:
        metric = metric.truncated(small, order)
    if options.hypersurface is not None:
        metric = metric.hypersurface(options.hypersurface, normal=options.normal)
    elif options.normal is not None:
        raise LovelockError("--normal is that of a --hypersurface, and there is none")
    return metric, is_named


def _theory(couplings: str, dim_name: str | None) -> Theory:
    values = []
    for order, text in enumerate(couplings.split(",")):
        with reading(f"the coupling of order {order}"):
            values.append(constant_of(parse(text, dim_name=dim_name), "it"))
    return Theory(values)


class _Lines:
    """The lines of results on one metric."""

    def __init__(self, metric: Metric, as_latex: bool) -> None:
        self._metric, self._as_latex = metric, as_latex
        #: Whether a component of a tensor has been written.
        self.has_indices = False

    def comment(self, text: str) -> str:
        return f"{'%' if self._as_latex else '#'} {text}\n"

    def _label(self, letter: str, positions: Sequence[bool], key: Sequence[int]) -> str:
        names = [self._metric.coordinates[a].name for a in key]
        self.has_indices |= bool(key)
        return label(letter, positions, names, self._as_latex) if key else ""

    def labelled(self, result: Result) -> Iterator[str]:
        """What vanishes numerically is named, and not printed."""
        shown = {key: x for key, x in result.components.items() if key not in result.vanishing}
        if shown or not result.vanishing:
            yield component_lines(shown, self._as_latex)
        for key in result.vanishing:
            yield self.comment(f"{key or 'the result'} {NUMERICALLY_ZERO}")

    def components(self, letter: str, positions: Sequence[bool], result: Result) -> Iterator[str]:
        return self.labelled(result.with_keys(lambda key: self._label(letter, positions, key)))

    def equations(self, theory: Theory) -> Iterator[str]:
        result, repeats = theory._equations(self._metric).distinct()
        yield from self.components("E", (False, True), result)
        for keys in ([key, *others] for key, others in repeats.items()):
            first, *others = (self._label("E", (False, True), key) for key in keys)
            yield self.comment(f"left out as equal to {first}: {', '.join(others)}")

    def formula(self, polynomial: Polynomial) -> Iterator[str]:
        """A lone tensor keeps its letter and the order of its slots. Anything else is called T."""
        free, lone = polynomial.free_indices, lone_tensor(polynomial)
        head, slots = lone if lone and not HEADS[lone[0]].derivatives else ("", free)
        letter, positions = HEADS[head].letter if head else "T", list(map(is_lower, slots))
        order = [free.index(index) for index in slots]
        result = self._metric._result(polynomial).with_keys(lambda k: tuple(k[n] for n in order))
        if slots and result.components:
            axes = label(letter, positions, list(map(name_of, slots)), self._as_latex)
            yield self.comment(f"the components of {axes}" + ", the given formula" * (not head))
        ordered = result._replace(components=dict(sorted(result.components.items())))
        yield from self.components(letter, positions, ordered)


def _lines(metric: Metric, options: Namespace, lines: _Lines, as_latex: bool) -> Iterator[str]:
    if options.source is None and (options.reduced or options.euler_lagrange):
        raise LovelockError("--reduced and --euler-lagrange take the Lagrangian as SOURCE")
    if options.equations is not None:
        return lines.equations(_theory(options.equations, options.dim_name))
    if options.christoffel:
        return lines.components("Gamma", (False, True, True), metric._christoffel())
    if options.determinant:
        return lines.labelled(Result({"": metric.determinant}))
    if options.source is None:
        name = next(name for name in _LOVELOCK_TENSORS if getattr(options, name) is not None)
        letter, rank = _LOVELOCK_TENSORS[name]
        result = metric._traced_power(*wedge_trace(name, getattr(options, name)))
        return lines.components(letter, list(map(is_lower, standard_indices(rank))), result)
    names = [symbol.name for symbol in metric.coordinates]
    polynomial = source_polynomial(options, names, metric._declared())
    if options.euler_lagrange:
        result = metric._euler_lagrange(polynomial, options.signature)
        return lines.labelled(result.with_keys(lambda each: variation_label(each, as_latex)))
    if options.reduced:
        return lines.components("", (), metric._reduced(polynomial, options.signature))
    return lines.formula(polynomial)


def _may_be_parts(constants: Sequence[Any]) -> bool:
    """Parts of a line element go by capital Greek letters, and a few others."""
    letters = {symbol.name.partition("_")[0] for symbol in constants}
    return any(re.fullmatch("[A-Z][a-z]+|rho|[fhABFHNUVW]", each) for each in letters - {"Lambda"})


def evaluate(options: Namespace) -> None:
    """Print a scalar, or the nonzero components of a tensor."""
    as_latex = wants_latex(options)
    with working():
        metric, is_named = _metric(options)
        writer = _Lines(metric, as_latex)
        lines = list(_lines(metric, options, writer, as_latex))
    for fibre in metric._reading.fibres if writer.has_indices else ():
        last = metric.coordinates[fibre.last]
        lines.append(writer.comment(f"{fibre.dim} more directions are like {last}"))
    if not is_named and _may_be_parts(metric.constants):
        lines.append(writer.comment(f"taken as constants: {', '.join(map(str, metric.constants))}"))
    emit(lines, options.output)
