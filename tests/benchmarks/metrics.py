"""The Ricci tensor of hard metrics, beside Maxima's ctensor. Exits with 1 if a target is missed."""

import re
import subprocess
import sys

import sympy

from lovelock import Metric
from tests.benchmarks.harness import FIRST_RELEASE, duration, row, script_seconds
from tests.geometry import test_solutions as solutions

PATIENCE = 120  # seconds
KERR_NEWMAN_DE_SITTER = """
-Q/P (dt - a (1 - x^2) dphi/X)^2 + P (dr^2/Q + dx^2/T) + T/P (a dt - (r^2 + a^2) dphi/X)^2
Q = (r^2 + a^2)(1 - l r^2) - 2 m r + q^2, T = (1 - x^2)(1 + l a^2 x^2)
P = r^2 + a^2 x^2, X = 1 + l a^2
"""
CHEN_LU_POPE = """
(r^2 + y^2) (dr^2/X + dy^2/Y) - X/(r^2 + y^2) (dt + y^2 dphi)^2 + Y/(r^2 + y^2) (dt - r^2 dphi)^2
+ c/(r^2 y^2) * (dt + (y^2 - r^2) dphi - r^2 y^2 dpsi)^2
X = l r^4 + b r^2 - 2 m + c/r^2, Y = l y^4 - b y^2 + 2 n - c/y^2
"""
HARD = {
    "Kerr-AdS, D = 5": solutions.KERR_ADS,
    "Kerr-NUT-AdS, D = 5": CHEN_LU_POPE,
    "Kerr-Newman-de Sitter": KERR_NEWMAN_DE_SITTER,
    "Plebański-Demiański": solutions.PLEBANSKI_DEMIANSKI,
    "black ring": solutions.BLACK_RING,
    "Tomimatsu-Sato, p = 3/5": solutions.TOMIMATSU_SATO + ", p = 3/5",
}


def ours(metric, formula="R_{ab}", **options):
    prepare = (
        "from sympy import *\nfrom lovelock import Metric, parse\n"
        f"given = {sympy.srepr(metric.matrix)}, {sympy.srepr(metric.coordinates)}\n"
        f"formula = parse({formula!r})"
    )
    return script_seconds(prepare, "Metric(*given).evaluate(formula)", **options)


def maxima(metric):
    names = {
        s: sympy.Symbol(f"v{n}") for n, s in enumerate([*metric.coordinates, *metric.constants])
    }
    rows = ", ".join(map(str, metric.matrix.xreplace(names).tolist())).replace("**", "^")
    script = (
        f"load(ctensor)$ ratfac: true$ dim: {metric.dim}$"
        f"ct_coords: {[*names.values()][: metric.dim]}$"
        f"lg: matrix({rows})$ start: elapsed_real_time()$ cmetric()$ ricci(false)$"
        'print("seconds", elapsed_real_time() - start)$'
    )
    try:
        printed = subprocess.check_output(
            ["maxima", "--very-quiet"], input=script, text=True, timeout=PATIENCE
        )
    except subprocess.TimeoutExpired:
        return None
    return float(re.search(r"seconds ([0-9.]+)", printed)[1])


def main():
    row("Ricci tensor of", "lovelock", "Maxima", "ratio")
    row(*["---"] * 4)
    ratios = []
    for name, text in HARD.items():
        metric = Metric.from_line_element(text)
        mine, theirs = ours(metric), maxima(metric)
        ratios.append((theirs or PATIENCE) / mine)
        more = "" if theirs else "over "
        row(name, duration(mine), more + duration(theirs or PATIENCE), f"{more}{ratios[-1]:,.0f}×")
    print()
    for name, metric, formula in (
        ("Ricci of Tomimatsu-Sato, symbolic p", solutions.TOMIMATSU_SATO, "R_{ab}"),
        ("R of two-centre Majumdar-Papapetrou", solutions.TWO_CENTRES, "R"),
        ("its Ricci tensor", solutions.TWO_CENTRES, "R_{ab}"),
        ("Bach tensor of Kerr", None, "∇^c ∇^d C_{acbd} + 1/2 R^{cd} C_{acbd}"),
    ):
        metric = Metric.from_line_element(metric) if metric else Metric.named("kerr")
        row(name, duration(ours(metric, formula)))
    metric = Metric.from_line_element(solutions.KERR_ADS)
    gain = ours(metric, commit=FIRST_RELEASE, runs=1) / ours(metric)
    print(f"Kerr-AdS against commit {FIRST_RELEASE}: {gain:.0f}×")
    return int(min(ratios) < 5 or gain < 25)


if __name__ == "__main__":
    sys.exit(main())
