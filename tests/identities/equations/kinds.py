"""One set of equations of each kind, and random multiples of their derivatives."""

from functools import cache
from typing import NamedTuple

from lovelock import Field, nabla, parse, vary
from tests import jets

FIELDS = [Field(name, *kind) for name, kind in jets.FIELDS.items()]


def read(text):
    """A formula, or the left side of an equation less its right side."""
    left, _, right = text.partition("=")
    return parse(left, fields=FIELDS) - parse(right or "0", fields=FIELDS)


class Kind(NamedTuple):
    equations: list
    #: The tensors that random products are made of.
    heads: tuple


def varied(action, *fields):
    return [vary(read(action), each) for each in (None, *fields)]


KILLING = r"\nabla_a V_b + \nabla_b V_a"
_KINDS = {
    "traceless": lambda: Kind([read("K^a_a")], ("K", "Riemann")),
    "transverse": lambda: Kind([read("K^a_a"), read(r"\nabla^a K_{ab}")], ("K", "Riemann")),
    "one divergence": lambda: Kind([read(r"\nabla^b T_{ab} = V_a")], ("T", "V", "Ricci")),
    "de Donder": lambda: Kind([read(r"\nabla^a K_{ab} = \frac12 \nabla_b K")], ("K", "Riemann")),
    "symmetry": lambda: Kind([read("T_{ab} - T_{ba} = B_{ab}")], ("T", "B", "Riemann")),
    "Killing": lambda: Kind([read(KILLING)], ("V", "Riemann", "Ricci")),
    "Killing in vacuum": lambda: Kind([read(KILLING), read("R_{ab}")], ("V", "Riemann")),
    "unit": lambda: Kind([read("V^a V_a = -1")], ("V", "V", "Riemann")),
    "wave": lambda: Kind([read(r"\Box\phi = U'(\phi) + \xi R \phi")], ("phi", "Riemann")),
    "wave with a source": lambda: Kind([read(r"\Box\phi = m^2 \phi + \psi")], ("phi", "psi")),
    "Maxwell": lambda: Kind([read(r"\nabla^a F_{ab} = V_b")], ("F", "V", "Riemann")),
    "Maxwell's potential": lambda: Kind(
        [read(r"\Box V_b - \nabla^a \nabla_b V_a")], ("V", "Riemann")
    ),
    "Proca": lambda: Kind(
        [read(r"\Box V_b - \nabla^a \nabla_b V_a = m^2 V_b + \nabla_b \psi")], ("V", "psi", "Ricci")
    ),
    "Einstein": lambda: Kind([read(r"G_{ab} + \Lambda g_{ab} - K_{ab}")], ("K", "Riemann")),
    "Einstein space": lambda: Kind([read("R_{ab} = R g_{ab}/D")], ("Riemann", "Scalar")),
    "scalar": lambda: Kind(varied(r"R - (\nabla\phi)^2 - U(\phi)", "phi"), ("phi", "Riemann")),
    "massless": lambda: Kind(varied(r"R - (\nabla\phi)^2", "phi"), ("phi", "Riemann")),
    "Einstein-Maxwell": lambda: Kind(varied("R - F_{ab} F^{ab}", "F"), ("F", "Riemann")),
    "non-minimal": lambda: Kind(
        varied(r"(1 + \phi^2) R - (\nabla\phi)^2", "phi"), ("phi", "Riemann")
    ),
    "string frame": lambda: Kind(
        varied(r"e^{-2\phi} (R + 4 (\nabla\phi)^2 - F_{ab} F^{ab})", "phi", "F"),
        ("phi", "F", "Riemann"),
    ),
}
NAMES = list(_KINDS)


@cache
def kind(name):
    return _KINDS[name]()


def random_product(rng, heads, derivatives, free=(), most=2):
    """A product that is not zero by its symmetries alone."""
    while True:
        chosen = [rng.choice(heads) for _ in range(rng.randint(1, most))]
        needed = max(derivatives, len(free) - sum(map(jets.RANKS.get, chosen)))
        if product := parse(jets.document([(1, jets.random_product(rng, chosen, needed, free))])):
            return product


def random_multiple(rng, given, order, free=(), most=1):
    """A derivative of one of the equations, times a product, with the slots paired at random."""
    while True:
        equation = rng.choice(given.equations)
        names = (f"y{number}" for number in range(99))
        equation = equation.reindex({index: next(names) for index in equation.free_indices})
        for _ in range(order):
            equation = nabla(next(names), equation)
        slots = list(equation.free_indices)
        rng.shuffle(slots)
        if len(slots) > 1 and rng.random() < 0.4:
            equation = equation.reindex({slots.pop(): "-" + slots.pop()})
        if equation:
            outer = [*free, *("-" + name for name in slots)]
            return equation * random_product(rng, given.heads, rng.randint(0, 1), outer, most)
