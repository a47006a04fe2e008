"""Lovelock densities, field equations and Riemann polynomials, through graphs.

>>> import lovelock
>>> lovelock.density(2)
R^2 - 4 R^{a}_{b} R^{b}_{a} + R^{ab}_{cd} R^{cd}_{ab}
>>> lovelock.simplify("R_{abcd} R^{acbd}")
1/2 R^{ab}_{cd} R^{cd}_{ab}
>>> lovelock.Metric.named("schwarzschild").density(2)
48*M**2/r**6

The names listed here are the public interface. The modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lovelock import built as _built  # noqa: F401
from lovelock.algebra.coloured import ColouredDigraph
from lovelock.algebra.fields import Field, Ricci, RicciScalar, Riemann, Weyl, indices, metric
from lovelock.algebra.functions import Function, exp, log
from lovelock.algebra.monomial import Monomial
from lovelock.algebra.polynomial import Polynomial
from lovelock.algebra.term import Term
from lovelock.algebra.waves import cos, cosh, sin, sinh, tan, tanh
from lovelock.calculus.derivatives import nabla
from lovelock.calculus.perturbation import perturb
from lovelock.calculus.redefinition import redefine
from lovelock.calculus.replacement import replace
from lovelock.calculus.rewriting import derivative, restrict, to_riemann, to_weyl
from lovelock.calculus.tensors import Einstein, dual, epsilon
from lovelock.calculus.variation import vary
from lovelock.errors import (
    DependentBasisError,
    LimitError,
    LovelockError,
    LovelockWarning,
    MissingDependencyError,
    NoDigraphError,
    OutsideSpanError,
    ParseError,
    RunError,
)
from lovelock.formats.gallery import draw
from lovelock.formats.graph_lists import load_graphs, save_graphs
from lovelock.formats.polynomials import export, load, parse, save
from lovelock.graphs.bogdanos import BogdanosGraph
from lovelock.graphs.counting import count
from lovelock.graphs.cycle_index import CycleIndex
from lovelock.graphs.digraph import CutGraph, Digraph
from lovelock.graphs.listing import digraphs
from lovelock.identities.listing import basis
from lovelock.identities.normal_forms import express, integrate_by_parts, simplify
from lovelock.splitting.calls import compactify, foliate, rescale
from lovelock.theory.batch import Batch
from lovelock.theory.conversions import from_graph, to_bogdanos, to_graph
from lovelock.theory.densities import density, iter_batches, iter_terms
from lovelock.theory.relatives import boundary, generalized_delta
from lovelock.theory.tensors import iter_p_tensor_terms, iter_tensor_terms, p_tensor, tensor

if TYPE_CHECKING:
    from lovelock.black_holes.shifts import entropy_shift
    from lovelock.black_holes.solution import BlackHole, black_hole
    from lovelock.calculus.vacua import Vacuum, vacuum, wald_density
    from lovelock.checking.verdicts import check
    from lovelock.formats.documents.verdicts import Verdict
    from lovelock.formats.sympy_tensors import from_sympy, to_sympy
    from lovelock.geometry.curvature import Curvature
    from lovelock.geometry.gravity import Theory
    from lovelock.geometry.metric import Metric
    from lovelock.geometry.metric_file import load_metric

__version__ = "1.2.0"

# These modules import SymPy or opt_einsum, which takes longer than a small density does.
_LAZY = {
    "entropy_shift": "black_holes.shifts",
    "BlackHole": "black_holes.solution",
    "black_hole": "black_holes.solution",
    "Vacuum": "calculus.vacua",
    "vacuum": "calculus.vacua",
    "wald_density": "calculus.vacua",
    "Verdict": "formats.documents.verdicts",
    "check": "checking.verdicts",
    "from_sympy": "formats.sympy_tensors",
    "to_sympy": "formats.sympy_tensors",
    "Curvature": "geometry.curvature",
    "Theory": "geometry.gravity",
    "Metric": "geometry.metric",
    "load_metric": "geometry.metric_file",
}

__all__ = [
    "Batch",
    "BlackHole",
    "BogdanosGraph",
    "ColouredDigraph",
    "Curvature",
    "CutGraph",
    "CycleIndex",
    "DependentBasisError",
    "Digraph",
    "Einstein",
    "Field",
    "Function",
    "LimitError",
    "LovelockError",
    "LovelockWarning",
    "Metric",
    "MissingDependencyError",
    "Monomial",
    "NoDigraphError",
    "OutsideSpanError",
    "ParseError",
    "Polynomial",
    "Ricci",
    "RicciScalar",
    "Riemann",
    "RunError",
    "Term",
    "Theory",
    "Vacuum",
    "Verdict",
    "Weyl",
    "basis",
    "black_hole",
    "boundary",
    "check",
    "compactify",
    "cos",
    "cosh",
    "count",
    "density",
    "derivative",
    "digraphs",
    "draw",
    "dual",
    "entropy_shift",
    "epsilon",
    "exp",
    "export",
    "express",
    "foliate",
    "from_graph",
    "from_sympy",
    "generalized_delta",
    "indices",
    "integrate_by_parts",
    "iter_batches",
    "iter_p_tensor_terms",
    "iter_tensor_terms",
    "iter_terms",
    "load",
    "load_graphs",
    "load_metric",
    "log",
    "metric",
    "nabla",
    "p_tensor",
    "parse",
    "perturb",
    "redefine",
    "replace",
    "rescale",
    "restrict",
    "save",
    "save_graphs",
    "simplify",
    "sin",
    "sinh",
    "tan",
    "tanh",
    "tensor",
    "to_bogdanos",
    "to_graph",
    "to_riemann",
    "to_sympy",
    "to_weyl",
    "vacuum",
    "vary",
    "wald_density",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module 'lovelock' has no attribute {name!r}")
        return getattr(import_module(f"lovelock.{_LAZY[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
