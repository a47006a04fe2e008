"""On plausible input a public call returns or raises a LovelockError, and never gives nan."""

import inspect
import itertools
import shutil
import warnings
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import networkx
import numpy as np
import pytest
import sympy

import lovelock
from lovelock import Curvature, Digraph, LovelockError, Metric, Theory, density, parse

x, y, D = sympy.symbols("x y D")
GRAPH = Digraph([(0, 0), (0, 1), (1, 0), (1, 1)])
K = lovelock.Field("K", 2, "symmetric")
FLAT = np.zeros((2,) * 4)
POLYNOMIAL = parse("x R_{ab}/(D - 2) + R g_{ab}")

#: Right arguments of every call, and the slips next to them.
VALUES = [
    *(0, 1, 2, -1, 2.0, 0.5, True, None, Fraction(1, 2), np.int64(2), float("nan"), 1j),
    *("", "2", "R", "x", "D", "R_{ab}", "C_{abcd}^2", "dx^2 + x dy^2", "a.json", "a.png", "."),
    *("latex", "einstein", "symmetries", "sphere", "roots", b"R"),
    *(x, D, D - 4, 1 / (D - 4), sympy.S.Zero, sympy.S(4), sympy.I, sympy.oo, sympy.nan),
    *(sympy.sin(x), sympy.Function("f")(x), sympy.Abs(x), sympy.Eq(x, 1), sympy.factor),
    *([], [1], [0, 1], ["x", "y"], [x, y], [[1, 0], [0, 1]], [[x, 1], [1, 0]], [[0]], (0, 2)),
    *({}, {"x": 0}, {D: 2}, {"-a": "c"}, {x: 1 / (D - 4)}, {1, 2}, [(0, 0), (0, 0)], [None]),
    *(sympy.eye(2), sympy.diag(sympy.Abs(x), sympy.log(y)), np.eye(2), FLAT, FLAT.astype(int)),
    *(density(2), density(2)[1], density(2)[1].monomial, POLYNOMIAL, density(1) * 0, [density(2)]),
    *("-a", "K:2", lovelock.Field("phi"), lovelock.Field("F", 2, "closed"), lovelock.Riemann),
    *(lovelock.Ricci("-a", "-b"), parse(r"f(R) e^{\phi} \Box\phi \epsilon_{ab}/R")),
    *(GRAPH, GRAPH.cut((0, 1)), [GRAPH], GRAPH.to_networkx(), networkx.path_graph(2)),
    *([(0, 0)], {0: K}, [K, "R^a_b"], {K: 2}, "timelike", lovelock.to_graph(K("a", "-b"))[1]),
    *(lovelock.BogdanosGraph.from_digraph(GRAPH), Metric.named("sphere", 2)),
]
OBJECTS = [
    POLYNOMIAL,
    parse(r"x f(x R) \Box\phi \nabla_a R^x"),
    lovelock.Function("f"),
    GRAPH,
    GRAPH.cut((0, 1)),
    lovelock.BogdanosGraph.from_digraph(GRAPH),
    Metric.named("flrw", 3),
    Curvature(FLAT),
    Theory([x, 1, 1 / (D - 3)]),
    Theory({y: 1}),
]
#: Arguments for the calls that none of the values will do for.
KNOWN_TO_WORK = [
    {"degree": 2},
    {"equation": "t"},
    {"small": "k"},
    {"lagrangian": "R", "dim": 4},
    {"correction": "R", "metric": "schwarzschild"},
    {"scale": sympy.Function("a")(x), "time": x, "dim": 4},
    {"arcs": GRAPH.cut((0, 1)).arcs},
    {"path": "graphs.txt"},
    {"path": "metric.toml"},
    {"graph": GRAPH.cut((0, 1)).to_networkx()},
    {"graph": lovelock.BogdanosGraph.from_digraph(GRAPH).to_networkx()},
]


def calls():
    for name in lovelock.__all__:
        call = getattr(lovelock, name)
        is_tensor = isinstance(call, lovelock.Field)
        if not is_tensor and not name.endswith(
            ("Error", "Warning", "Term", "Batch", "CycleIndex", "Vacuum", "BlackHole")
        ):
            yield pytest.param(call, id=name)
    for number, each in enumerate(OBJECTS):
        for name, member in inspect.getmembers(type(each), inspect.isroutine):
            if each is OBJECTS[-1] and name == "field_equations":
                continue  # always refused, as the next test shows
            if not name.startswith("_") and inspect.signature(getattr(each, name)).parameters:
                yield pytest.param(getattr(each, name), id=f"{member.__qualname__}-{number}")


def test_a_symbolic_order_is_refused_in_components():
    with pytest.raises(LovelockError, match="order"):
        OBJECTS[-1].field_equations(Metric.named("sphere", 2))


def starred(call):
    parameters = inspect.signature(call).parameters.values()
    return next((each.name for each in parameters if each.kind is each.VAR_POSITIONAL), None)


def outcome(call, arguments):
    """Whether the call gave a result."""
    try:
        with warnings.catch_warnings(action="ignore"):
            result = call(*arguments.pop(starred(call), ()), **arguments)
            if isinstance(result, Iterator):
                result = list(itertools.islice(result, 3))
    except LovelockError:
        return False
    assert not {"nan", "zoo"} & set(str(result).replace("*", " ").strip("[]()").split())
    return True


@pytest.mark.parametrize("call", list(calls()))
def test_only_the_packages_own_errors_come_out(call, rng, tmp_path, monkeypatch):
    """Find arguments that work, and then put every value in each place in turn."""
    monkeypatch.chdir(tmp_path)
    lovelock.save("R", "a.json")
    lovelock.save_graphs([GRAPH], "graphs.txt")
    shutil.copy(Path(__file__).parent / "samples" / "black_hole.toml", "metric.toml")
    parameters = inspect.signature(call).parameters.values()
    required = [each.name for each in parameters if each.default is each.empty]

    def wrap(name, value):
        return [value] * rng.randint(1, 2) if name == starred(call) else value

    guesses = ({name: wrap(name, rng.choice(VALUES)) for name in required} for _ in range(3000))
    known = [each for each in KNOWN_TO_WORK if each.keys() <= {p.name for p in parameters}]
    tries = itertools.chain(guesses, (each for each in known if each.keys() >= {*required}))
    working = next((each for each in tries if outcome(call, dict(each))), None)
    assert working is not None, "no arguments were found that work"
    for parameter, value in itertools.product(parameters, VALUES):
        outcome(call, working | {parameter.name: wrap(parameter.name, value)})
