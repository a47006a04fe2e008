"""``lovelock evaluate``"""

import os
from argparse import Namespace
from itertools import product
from typing import Any

import sympy

from lovelock.algebra.names import is_lower, standard_indices
from lovelock.cli.terminal import emit, source_polynomial
from lovelock.errors import LovelockError, reading
from lovelock.formats.polynomials import parse
from lovelock.formats.suffixes import promised_format
from lovelock.geometry.gravity import Theory
from lovelock.geometry.metric import Metric
from lovelock.geometry.metric_file import load_metric
from lovelock.geometry.named import LEAST_DIMENSION
from lovelock.geometry.printing import component_lines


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


def _theory(couplings: str) -> Theory:
    values = []
    for order, text in enumerate(couplings.split(",")):
        with reading(f"the coupling of order {order}"):
            polynomial = parse(text)
            if any(term.monomial.factors for term in polynomial):
                raise LovelockError("it holds a tensor")
        values.append(polynomial[0].coefficient if polynomial else 0)
    return Theory(values)


def evaluate(options: Namespace) -> None:
    """Print a scalar, or the nonzero components of a tensor."""
    format = options.format or promised_format(options.output, ("text", "latex"), "text")
    metric, free = _metric(options), standard_indices(2)
    value: Any
    if options.equations is not None:
        letter, value = "E", _theory(options.equations).field_equations(metric)
    elif options.density is not None:
        letter, value = "L", metric.density(options.density)
    elif options.tensor is not None:
        letter, value = "E", metric.tensor(options.tensor)
    elif options.p_tensor is not None:
        letter, value, free = "P", metric.p_tensor(options.p_tensor), standard_indices(4)
    else:
        polynomial = source_polynomial(options.source)
        letter, value, free = "T", metric.evaluate(polynomial), polynomial.free_indices
    if isinstance(value, sympy.NDimArray):
        value = {
            tuple(metric.coordinates[place] for place in key): value[key]
            for key in product(range(metric.dim), repeat=len(free))
            if value[key] != 0
        }
    components = value if isinstance(value, dict) else {(): value}
    positions = [is_lower(index) for index in free]
    lines = component_lines(letter, positions, components, format != "text")
    emit([lines], options.output)
