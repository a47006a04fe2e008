"""The other ways to do the same work. Each function returns (seconds, size of the result)."""

import itertools
import re
import subprocess
import tempfile
from pathlib import Path
from time import perf_counter

from tests import oracles


def node_insertion(order):
    start = perf_counter()
    size = len(oracles.node_insertion(order))
    return perf_counter() - start, size


def cadabra_density(order, meld=False):
    """The time to L_n, or with ``meld`` the time of that step alone."""
    import cadabra2 as cdb

    __cdbkernel__ = cdb.create_scope()  # noqa: F841 (Cadabra looks for it among the locals)
    cdb.Indices(cdb.Ex("{a, a#}"), cdb.Ex(""))
    cdb.KroneckerDelta(cdb.Ex(r"\delta{#}"))
    cdb.RiemannTensor(cdb.Ex("R_{a1 a2 a3 a4}"))
    cdb.Symmetric(cdb.Ex("R_{a1 a2}"))
    rows = [f"a{slot}" for slot in range(1, 2 * order + 1)]
    columns = [f"a{slot}" for slot in range(2 * order + 1, 4 * order + 1)]
    delta = " ".join(itertools.chain(*zip(rows, columns, strict=True)))
    tensors = [" ".join(columns[v : v + 2] + rows[v : v + 2]) for v in range(0, 2 * order, 2)]
    expr = cdb.Ex(rf"\delta_{{{delta}}} " + " ".join(f"R_{{{each}}}" for each in tensors))
    traces = cdb.Ex(
        "R_{a1 a2 a3 a2} -> R_{a1 a3}, R_{a2 a1 a2 a3} -> R_{a1 a3}, "
        "R_{a1 a2 a2 a3} -> -R_{a1 a3}, R_{a2 a1 a3 a2} -> -R_{a1 a3}"
    )
    start = perf_counter()
    for step in (cdb.expand_delta, cdb.distribute, cdb.eliminate_kronecker):
        step(expr)
    for rule in (traces, cdb.Ex("R_{a1 a1} -> R")):
        cdb.substitute(expr, rule)
    for step in (cdb.sort_product, cdb.canonicalise, cdb.rename_dummies, cdb.collect_terms):
        step(expr)
    if meld:
        start = perf_counter()
        cdb.meld(expr)
    return perf_counter() - start, len(list(expr.top().terms()))


def form_density(order):
    rows = [f"i{slot}" for slot in range(2 * order)]
    columns = [f"j{slot}" for slot in range(2 * order)]
    tensors = [",".join(columns[v : v + 2] + rows[v : v + 2]) for v in range(0, 2 * order, 2)]
    program = f"""
        Off statistics;
        Indices {",".join(rows + columns)};
        CTensor R;
        Local L = e_({",".join(rows)})*e_({",".join(columns)})*
            {"*".join(f"R({t})" for t in tensors)};
        contract;
        sum {",".join(rows + columns)};
        .sort
        #do pass = 1, 2
        antisymmetrize R 1,2;
        antisymmetrize R 3,4;
        symmetrize R (1,2),(3,4);
        .sort
        renumber 1;
        .sort
        #enddo
        #$terms = termsin_(L);
        #write "terms: %$", $terms
        .end
    """
    with tempfile.TemporaryDirectory() as directory:
        Path(directory, "density.frm").write_text(re.sub(r"(?m)^ +", "", program))
        start = perf_counter()
        run = subprocess.run(["form", "density.frm"], cwd=directory, capture_output=True, text=True)
        return perf_counter() - start, int(re.search(r"terms: (\d+)\n", run.stdout)[1])


def sympy_density(order):
    from sympy.tensor import tensor

    kind = tensor.TensorIndexType("L", dummy_name="L")
    riemann = tensor.TensorHead("R", [kind] * 4, tensor.TensorSymmetry.riemann())
    i = [tensor.TensorIndex(f"i{slot}", kind) for slot in range(2 * order)]
    start, terms = perf_counter(), {}
    for p in itertools.permutations(range(2 * order)):
        # Permutations that differ within a pair give the same term, so one of them will do.
        if all(p[v] < p[v + 1] for v in range(0, 2 * order, 2)):
            factors = [
                riemann(i[p[v]], i[p[v + 1]], -i[v], -i[v + 1]) for v in range(0, 2 * order, 2)
            ]
            product = tensor.TensMul(*factors).doit().canon_bp()
            terms[product.nocoeff] = (
                terms.get(product.nocoeff, 0) + oracles.parity(p) * product.coeff
            )
    return perf_counter() - start, len(terms)


def feyngraph_connected(order):
    import feyngraph

    model = feyngraph.Model.empty()
    model.add_particle("phi", "phi~", 0, 1, 1, "phi", "phi", "dashed", False)
    model.add_vertex("quartic", ["phi", "phi", "phi~", "phi~"], [1, 0, 3, 2], {"g": 1})
    start = perf_counter()
    size = len(feyngraph.generate_diagrams([], [], order + 1, model))
    return perf_counter() - start, size


def sympy_canonical(monomials):
    from sympy.combinatorics import Permutation
    from sympy.combinatorics.tensor_can import canonicalize, riemann_bsgs

    degree = len(monomials[0])
    slots = 4 * degree
    given = [
        Permutation(
            [2 * int(i.lstrip("-x")) + (i[0] == "-") for _, each in factors for i in each]
            + [slots, slots + 1]
        )
        for factors in monomials
    ]
    start = perf_counter()
    forms = [canonicalize(g, range(slots), 0, (*riemann_bsgs, degree, 0)) for g in given]
    return perf_counter() - start, sum(form != 0 for form in forms)


def cadabra_canonical(monomials):
    import cadabra2 as cdb

    __cdbkernel__ = cdb.create_scope()  # noqa: F841 (Cadabra looks for it among the locals)
    cdb.Indices(cdb.Ex("{x, x#}"), cdb.Ex(""))
    cdb.RiemannTensor(cdb.Ex("R_{x1 x2 x3 x4}"))
    given = [
        cdb.Ex(" ".join(f"R_{{{' '.join(each).replace('-', '')}}}" for _, each in factors))
        for factors in monomials
    ]
    start = perf_counter()
    for expr in given:
        cdb.canonicalise(expr)
    return perf_counter() - start, sum(str(expr) != "0" for expr in given)


def cadabra_variation(terms):
    """The time to the unreduced equations of pairs (coefficient, indices of Riemann tensors).

    Each Riemann tensor is varied by one rule, and all derivatives are moved off h.
    """
    import cadabra2 as cdb

    __cdbkernel__ = cdb.create_scope()  # noqa: F841 (Cadabra looks for it among the locals)
    cdb.Indices(cdb.Ex("{a, b, c, d, e, f, g, i, j, k, l, m, n, p, q, x#}"), cdb.Ex(""))
    cdb.RiemannTensor(cdb.Ex("R_{a b c d}"))
    cdb.Symmetric(cdb.Ex("h_{a b}"))
    cdb.Derivative(cdb.Ex(r"\nabla{#}"))
    written = (
        f"({value}) " + " ".join(f"R_{{{' '.join(each)}}}" for each in tensors)
        for value, tensors in terms
    )
    expr = cdb.Ex(" + ".join(written))
    # With the inverse metrics of its four indices shared out, one half to each end.
    rule = cdb.Ex(
        r"R_{a b c d} -> 1/2 \nabla_{c}{\nabla_{b}{h_{a d}}} - 1/2 \nabla_{c}{\nabla_{a}{h_{b d}}}"
        r" - 1/2 \nabla_{d}{\nabla_{b}{h_{a c}}} + 1/2 \nabla_{d}{\nabla_{a}{h_{b c}}}"
        r" - 1/2 R_{a b m d} h_{m c} - 1/2 R_{a b c m} h_{m d}"
    )
    steps = (
        cdb.distribute,
        cdb.sort_product,
        cdb.canonicalise,
        cdb.rename_dummies,
        cdb.collect_terms,
    )
    start = perf_counter()
    cdb.vary(expr, rule)
    for step in steps:
        step(expr)
    integral = cdb.Ex(r"\int{@(expr)}{y}")
    for away in (r"\nabla_{a}{h_{b c}}", "h_{a b}"):
        cdb.integrate_by_parts(integral, cdb.Ex(away))
        cdb.product_rule(integral)
        for step in steps:
            step(integral)
    return perf_counter() - start, str(integral).count("h_")
