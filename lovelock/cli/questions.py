"""The commands with one answer: counts, conversions, normal forms and pictures."""

import re
from argparse import Namespace
from collections.abc import Iterable, Iterator
from typing import Any

from lovelock.algebra.fields import Field, declared_fields
from lovelock.algebra.heads import LORENTZIAN
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.term import Term
from lovelock.calculus import perturbation, redefinition, variation
from lovelock.cli.listings import chosen_format, selection_of
from lovelock.cli.terminal import (
    emit,
    equation_fields,
    source_equations,
    source_polynomial,
    source_text,
    working,
)
from lovelock.errors import LovelockError, reading
from lovelock.formats import gallery, graph_lists, polynomials
from lovelock.formats.json_reader import is_json, read_coefficient
from lovelock.formats.json_terms import coefficient_text
from lovelock.formats.outline import Outline
from lovelock.formats.suffixes import SUFFIXES, promised_format
from lovelock.graphs import counting
from lovelock.graphs.listing import digraphs
from lovelock.graphs.selection import Selection
from lovelock.identities import listing, normal_forms
from lovelock.theory import conversions, relatives

_FACTOR = re.compile(r"([^\[\]>,]*?[^\[\]>,\s])\s+(\[.*)")


def print_polynomial(polynomial: Polynomial, options: Namespace) -> None:
    """Write a result in the chosen format."""
    format = chosen_format(options)
    emit(polynomials.document(polynomial, format, options.indices, options.width), options.output)


def _print_plain(lines: Iterable[str], options: Namespace) -> None:
    promised_format(options.output, ["text"], "text")
    emit(["".join(f"{line}\n" for line in lines)], options.output)


def count(options: Namespace) -> None:
    """``lovelock count``"""
    selection = selection_of(options, options.nodes)._asdict()
    result = counting.count(**selection, labeled=options.labeled, by=options.by)
    if options.by:
        _print_plain([" ".join(map(str, result))], options)
    else:
        # One number is also valid LaTeX, JSON or Mathematica.
        promised_format(options.output, SUFFIXES, "text")
        emit([f"{result}\n"], options.output)


def simplify(options: Namespace) -> None:
    """``lovelock simplify``"""
    chosen_format(options)  # a warning about the name comes before the work
    polynomial = source_polynomial(options, defaults=equation_fields(options))
    on = source_equations(options, polynomial.fields)
    number = options.redefinition
    if (options.vector or number is not None) and options.using != "bianchi":
        raise LovelockError("integrating by parts needs the cyclic identity too: use bianchi")
    if number is not None and not 1 <= number <= len(on):
        raise LovelockError(f"--redefinition {number} needs an --on of that number, from 1")
    with working():
        if number is not None:
            result = redefinition.redefine(polynomial, on, options.dim)[1][number - 1]
        elif options.vector:
            result = normal_forms.integrate_by_parts(polynomial, options.dim, on=on)[1]
        else:
            result = normal_forms.simplify(
                polynomial, options.using, options.dim, by_parts=options.by_parts, on=on
            )
    print_polynomial(result, options)


def boundary(options: Namespace) -> None:
    """``lovelock boundary``"""
    chosen_format(options)
    chosen = {name: getattr(options, name) for name in ("normal", "junction", "name")}
    with working():
        result = relatives.boundary(options.order, **chosen)
    print_polynomial(result, options)


def basis(options: Namespace) -> None:
    """``lovelock basis``"""
    names = ("degree", "using", "dim", "rank", "weight", "by_parts", "odd")
    chosen = {name: getattr(options, name) for name in names}
    chosen["on"] = source_equations(options, ())
    with working():
        monomials = listing.basis(
            **chosen, fields=options.field, signature=options.signature or LORENTZIAN
        )
    _print_plain(map(str, monomials), options)


def vary(options: Namespace) -> None:
    """``lovelock vary``"""
    chosen_format(options)
    by, defaults = options.by, list[Field]()
    if by not in (None, "g", "metric"):
        (by,) = declared_fields(by)
        options.field = options.field + [options.by] * (":" in options.by)
        defaults = [Field(by)]
    lagrangian = source_polynomial(options, defaults=defaults)
    with working():
        equations = variation.vary(lagrangian, by, dim=options.dim)
    print_polynomial(equations, options)


def _field_and_name(text: str) -> tuple[str, str]:
    field, sign, name = text.partition("=")
    if not sign:
        raise LovelockError(f"--matter takes a field and a new name, as in phi=chi; not {text!r}")
    return field.strip(), name.strip()


def perturb(options: Namespace) -> None:
    """``lovelock perturb``"""
    chosen_format(options)
    names = ("action", "curvature", "transverse_traceless", "by_parts", "dim")
    chosen = {name: getattr(options, name) for name in names}
    chosen["name"] = None if options.fixed_metric else options.name
    chosen["matter"] = matter = dict(map(_field_and_name, options.matter))
    polynomial = source_polynomial(
        options, defaults=[*equation_fields(options), *map(Field, matter)]
    )
    new = perturbation.perturbations_of(polynomial, chosen["name"], matter).values()
    chosen["on"] = source_equations(options, [*polynomial.fields, *new])
    with working():
        result = perturbation.perturb(polynomial, options.order, **chosen)
    print_polynomial(result, options)


def to_graph(options: Namespace) -> None:
    """``lovelock to-graph``"""
    polynomial = source_polynomial(options)
    lines = Outline.of(polynomial).comments("# {}").splitlines() if polynomial.fields else []
    for factor, graph in map(conversions.to_graph, polynomial if polynomial else [polynomial]):
        written = coefficient_text(factor).replace(" ", "")
        lines.append(f"{'' if written[0] == '-' else '+'}{written} {graph_lists.arc_list(graph)}")
    _print_plain(lines, options)


def _signed_terms(text: str, fields: list[str]) -> Iterator[Term]:
    lines = [] if is_json(text) else list(graph_lists.numbered_lines(text))
    if not any(_FACTOR.fullmatch(line) for _, line in lines):
        for graph in graph_lists.read_graphs(text, fields):
            yield from conversions.from_graph(graph)
        return
    read_colour = graph_lists.colour_reader(text, fields)
    for number, line in lines:
        with reading(f"line {number}"):
            match = _FACTOR.fullmatch(line)
            factor = read_coefficient({"+": "1", "-": "-1"}.get(match[1], match[1])) if match else 1
            yield from factor * conversions.from_graph(
                graph_lists.read_arcs(match[2] if match else line, read_colour)
            )


def from_graph(options: Namespace) -> None:
    """``lovelock from-graph``"""
    terms = list(_signed_terms(source_text(options.source), options.field))
    if not terms:
        raise LovelockError("there are no arcs; give them as in '[0,1] [0,1] [1,0] [1,0]'")
    print_polynomial(Polynomial(terms), options)


def draw(options: Namespace) -> None:
    """``lovelock draw``"""
    items: Iterable[Any]
    if re.fullmatch("-?[0-9]{1,100}", options.source):
        items = digraphs(**selection_of(options, int(options.source))._asdict())
    elif selection_of(options, 0) != Selection(0):
        raise LovelockError("the filters choose among the graphs on N nodes, not among terms")
    else:
        items = source_polynomial(options)
    gallery.draw(items, options.output, columns=options.columns, bogdanos=options.bogdanos)
