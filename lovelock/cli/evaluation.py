"""``lovelock evaluate``"""

import os
from argparse import Namespace
from collections.abc import Iterator
from itertools import product
from typing import Any

import sympy

from lovelock.algebra.heads import HEADS
from lovelock.algebra.polynomial import Polynomial
from lovelock.cli.terminal import emit, source_polynomial
from lovelock.errors import LovelockError, reading
from lovelock.formats.polynomials import parse
from lovelock.formats.suffixes import promised_format
from lovelock.geometry.axes import lone_tensor
from lovelock.geometry.gravity import Theory
from lovelock.geometry.metric import Metric
from lovelock.geometry.metric_file import load_metric
from lovelock.geometry.printing import component_lines, label
from lovelock.geometry.reading.named import LEAST_DIMENSION
from lovelock.names import is_lower, name_of, standard_indices

_LOVELOCK_TENSORS = {"density": ("L", 0), "tensor": ("E", 2), "p_tensor": ("P", 4)}


def _metric(options: Namespace) -> Metric:
    if options.metric in LEAST_DIMENSION:
        return Metric.named(options.metric, 4 if options.dim is None else options.dim)
    if not os.path.exists(options.metric):
        names = ", ".join(LEAST_DIMENSION)
        raise LovelockError(f"the metric {options.metric} is neither a file nor one of {names}")
    metric = load_metric(options.metric)
    if options.dim not in (None, metric.dim):
        raise LovelockError(f"{options.metric} has {metric.dim} dimensions, not {options.dim}")
    return metric


def _theory(couplings: str, dim_name: str | None) -> Theory:
    values = []
    for order, text in enumerate(couplings.split(",")):
        with reading(f"the coupling of order {order}"):
            values.append(parse(text, dim_name=dim_name)._constant("it"))
    return Theory(values)


def _array_components(value: Any, metric: Metric) -> dict[tuple[Any, ...], Any]:
    if not isinstance(value, sympy.NDimArray):
        return {(): value}
    keys = product(range(metric.dim), repeat=value.rank())
    return {
        tuple(metric.coordinates[a] for a in key): value[key] for key in keys if value[key] != 0
    }


def _comment(text: str, as_latex: bool) -> str:
    return f"{'%' if as_latex else '#'} {text}\n"


def _equation_lines(metric: Metric, theory: Theory, as_latex: bool) -> Iterator[str]:
    def named(key: tuple[Any, Any]) -> str:
        return label("E", (False, True), [symbol.name for symbol in key], as_latex)

    equations = theory._equations(metric)
    yield component_lines("E", (False, True), equations, as_latex)
    for key, repeats in equations._repeats.items():
        left_out = ", ".join(map(named, repeats))
        yield _comment(f"left out as equal to {named(key)}: {left_out}", as_latex)


def _formula_lines(metric: Metric, polynomial: Polynomial, as_latex: bool) -> Iterator[str]:
    """A lone tensor keeps its letter and the order of its slots. Anything else is called T."""
    free = polynomial.free_indices
    head, slots = lone_tensor(polynomial) or ("", free)
    letter, positions = HEADS[head].letter if head else "T", list(map(is_lower, slots))
    order = [free.index(index) for index in slots]
    found = {
        tuple(key[n] for n in order): v for key, v in metric._result(polynomial).components.items()
    }
    if slots and found:
        axes = label(letter, positions, list(map(name_of, slots)), as_latex)
        yield _comment(f"the components of {axes}" + ", the given formula" * (not head), as_latex)
    named = {tuple(metric.coordinates[a] for a in key): found[key] for key in sorted(found)}
    yield component_lines(letter, positions, named, as_latex)


def evaluate(options: Namespace) -> None:
    """Print a scalar, or the nonzero components of a tensor."""
    format = options.format or promised_format(options.output, ("text", "latex"), "text")
    metric, as_latex = _metric(options), format != "text"
    if options.equations is not None:
        lines = list(
            _equation_lines(metric, _theory(options.equations, options.dim_name), as_latex)
        )
    elif options.source is not None:
        polynomial = source_polynomial(options, [symbol.name for symbol in metric.coordinates])
        lines = list(_formula_lines(metric, polynomial, as_latex))
    else:
        name = next(name for name in _LOVELOCK_TENSORS if getattr(options, name) is not None)
        letter, rank = _LOVELOCK_TENSORS[name]
        components = _array_components(getattr(metric, name)(getattr(options, name)), metric)
        positions = list(map(is_lower, standard_indices(rank)))
        lines = [component_lines(letter, positions, components, as_latex)]
    emit(lines, options.output)
