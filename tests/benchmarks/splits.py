"""Changed and split metrics, each job once from a cold start.

The last column is the same job with Lovelock's tensors taken term by term.
"""

from tests.benchmarks.core import measured
from tests.benchmarks.harness import duration, row

CUBIC = "sum(sympy.Symbol(f'c{n}') * each for n, each in enumerate(basis(3)))"
BY_TERMS = (
    "setattr(__import__('lovelock.limits').limits, 'SPLIT_ORDER', 0) or {}"  # none is recognized
)
SPLITS = {
    "`rescale`": "rescale(given)",
    "`compactify`, symbolic fibre": "compactify(given, 'n', curvature='k')",
    "`foliate`": "foliate(given)",
    "`foliate`, `action=True`": "foliate(given, action=True)",
}


def main():
    row("split", "the general cubic action", "$L_6$", "$L_6$, term by term", "ratio")
    row(*["---"] * 5)
    for name, work in SPLITS.items():
        cubic = measured(CUBIC, work)[0]
        by_graphs = measured("density(6)", work)[0]
        cells = [name, duration(cubic), duration(by_graphs)]
        if "action" in work:
            row(*cells, "", "")
            continue
        by_terms = measured(BY_TERMS.format("density(6)"), work)[0]
        row(*cells, duration(by_terms), f"{by_terms / by_graphs:.0f}×")


if __name__ == "__main__":
    main()
