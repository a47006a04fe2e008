"""Habits of papers that a formula by itself does not have: measures, arguments, curls and δ."""

from __future__ import annotations

from fractions import Fraction

from lovelock.reading.naming import determinant_in
from lovelock.reading.papers.measures import BOUNDARY, BULK
from lovelock.reading.scripts import base_name
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.diagnostics import Code, Unreadable
from lovelock.syntax.nodes import (
    Call,
    Derivative,
    Factor,
    Group,
    Integral,
    Measure,
    Name,
    Node,
    Number,
    Operator,
    Power,
    Product,
    Quotient,
    Sum,
    Symbol,
    Variation,
    factors_of,
    product_of,
    unwrapped,
)
from lovelock.syntax.tokens import LETTER_KINDS, Gap, joined, spelling

#: The name that stands for the terms after the last one that is written.
DOTS = "dots"

_POINTS = lexicon.words("x y z X xi sigma")
_VARIABLES = lexicon.VARIABLES | lexicon.words("psi chi vartheta")
_VOLUMES = lexicon.words("V v mu vol Vol")
_FUNCTIONALS = lexicon.words("S I W Gamma calS calL calI L")


class Measures:
    """Puts ``Measure`` nodes into one member of a formula, and takes off idle arguments."""

    def __init__(self, member: Node) -> None:
        integrals = [node for node in nodes.walk(member) if isinstance(node, Integral)]
        self._has_integral = bool(integrals)
        self._has_boundary = BOUNDARY in map(_domain, integrals)
        self._domain = BULK
        #: The dimension of the measure of the whole space, as it is typed.
        self.dim: str | None = None

    def marked(self, node: Node) -> Node:
        """Return the tree with its measures."""
        if isinstance(node, Integral):
            self._domain = _domain(node)
            return Measure(node.at, domain=self._domain)
        if power := self._power_of_volume(node):
            return Measure(node.at, volume=power)
        if isinstance(node, Product):
            return self._product(_without_idle_arguments(factors_of(node)))
        if isinstance(node, Sum) and len(node.parts) > 1 and _is_omission(node.parts[-1]):
            dots = Name(node.parts[-1].at, name=DOTS)
            return node.having(parts=[*map(self.marked, node.parts[:-1]), dots])
        if self._has_integral and isinstance(node, Symbol) and node.word.lower() in ("vol", "dvol"):
            return Measure(node.at, volume=1)
        return node.with_parts(self.marked)

    def _power_of_volume(self, node: Node) -> int:
        if isinstance(node, Power):
            base, exponent = node.parts
        elif isinstance(node, Symbol) and base_name(node) == "g" and len(node.scripts) == 1:
            is_half = joined(node.scripts[0].tokens).lstrip("-") in ("1/2", "\\frac{1}{2}")
            return (-1 if node.scripts[0].tokens[0].text == "-" else 1) if is_half else 0
        else:
            return 0
        letter = determinant_in(base, allows_labels=True)
        if letter != "g" and not (self._has_boundary and letter in ("h", "gamma")):
            return 0
        exponent, sign = unwrapped(exponent), 1
        if isinstance(exponent, Sum) and len(exponent.parts) == 1:
            sign = exponent.signs[0]
            exponent = exponent.parts[0]
        leaves = [getattr(n, "value", None) for n in nodes.walk(exponent) if not n.parts]
        return sign if leaves in ([Fraction(1, 2)], [1, 2]) else 0

    def _product(self, factors: list[Factor]) -> Node:
        done: list[Factor] = []
        times = 0
        pending = factors[::-1]
        while pending:
            factor = pending.pop()
            node, variable = factor.node, pending[-1].node if pending else None
            is_differential = isinstance(node, Symbol) and base_name(node) == "d"
            if self._has_integral and is_differential and isinstance(variable, Symbol):
                assert isinstance(node, Symbol)
                pending.pop()
                if variable.word == "V" and [f.node.at.text for f in pending[-2:]] == ["l", "o"]:
                    del pending[-2:]
                times += variable.word in ("t", "tau", "eta")
                node = self._differential(node, variable)
            else:
                node = self.marked(node)
            # A sum in brackets often starts a row of its own.
            goes_on = bool(done) and isinstance(done[-1].node, Measure)
            goes_on |= isinstance(node, Measure) or (
                isinstance(node, Group) and not node.at.gap & Gap.QUAD
            )
            joint = "" if factor.joint == nodes.LINE_BREAK and goes_on else factor.joint
            done.append(factor._replace(node=node, joint=joint))
        if times and self.dim is None:
            raise _no_whole_space(factors[0].node, "the time alone")
        if times and self.dim is not None and self._domain == BULK:
            self.dim = str(int(self.dim) + times) if self.dim.isdigit() else f"{self.dim}+{times}"
        return product_of(done)

    def _differential(self, sign: Symbol, variable: Symbol) -> Measure:
        if variable.word in _VOLUMES:
            return Measure(sign.at, volume=1)
        orders = [each for each in (*sign.scripts, *variable.scripts) if not each.is_lower]
        is_point = variable.word in _POINTS and len(orders) == len(
            [*sign.scripts, *variable.scripts]
        )
        if not is_point and variable.word not in ("t", "tau", "eta"):
            raise _no_whole_space(sign, spelling(variable.tokens))
        if is_point and orders and self._domain == BULK and self.dim is None:
            self.dim = joined(orders[0].tokens).strip("(){}")
        return Measure(sign.at)


def _no_whole_space(node: Node, variable: str) -> Unreadable:
    cause = f"an integral over {variable} is not supported; only one over the whole space is"
    return Unreadable(node.position, cause, Code.UNSUPPORTED)


def _domain(integral: Integral) -> str:
    if any(not script.is_lower for script in integral.scripts):
        raise _no_whole_space(integral, "an interval")
    texts = [token.text for script in integral.scripts for token in script.tokens]
    return BOUNDARY if integral.at.text == "\\oint" or "\\partial" in texts else BULK


def _is_omission(term: Node) -> bool:
    """Whether a term is dots, or O(...)."""
    if isinstance(term, Product) and len(term.parts) == 2 and isinstance(term.parts[1], Group):
        return isinstance(term.parts[0], Symbol) and term.parts[0].word == "O"
    return isinstance(term, nodes.Dots)


def _without_idle_arguments(factors: list[Factor]) -> list[Factor]:
    """The point at which a field is taken, and what an action depends on, make no function."""
    done: list[Factor] = []
    for factor in factors:
        symbol = done[-1].node if done and not factor.joint else None
        bracket = nodes.base_of(factor.node)
        if isinstance(symbol, Symbol) and isinstance(bracket, Group) and _are_idle(symbol, bracket):
            node: Node = symbol.having(arguments=bracket.parts)
            if bracket is not factor.node:
                node = nodes.raised(node, factor.node.parts[1])
            done[-1] = done[-1]._replace(node=node)
        else:
            done.append(factor)
    return done


def _are_idle(symbol: Symbol, bracket: Group) -> bool:
    first, is_round = bracket.parts[0], bracket.at.text == "("
    if symbol.word in lexicon.FUNCTIONS or symbol.word in ("d", "O", "det") or symbol.arguments:
        return False
    if isinstance(first, Symbol) and not bracket.commas and not first.scripts and not first.primes:
        is_point = base_name(first) in ("x", "g") and is_round and bracket.at.is_tight
        if is_point and (symbol.word != "delta" or symbol.scripts):
            return True
    if base_name(symbol) not in _FUNCTIONALS or bracket.at.text not in ("(", "["):
        return False
    are_fields = all(
        isinstance(factor.node, Symbol | Operator)
        for part in bracket.parts
        for factor in factors_of(part)
    )
    is_tensor = isinstance(first, Symbol) and (first.word == "g" or _has_several_indices(first))
    is_listed = bool(bracket.commas) or is_tensor or (not is_round and isinstance(first, Symbol))
    return are_fields and is_listed


def _has_several_indices(symbol: Symbol) -> bool:
    return any(sum(t.kind in LETTER_KINDS for t in each.tokens) > 1 for each in symbol.scripts)


def with_variations(node: Node) -> Node:
    """Return a named tree with δg, δS, δS/δφ and df/dR as nodes of their own."""
    if isinstance(node, Quotient):
        top, bottom = (factors_of(unwrapped(part)) for part in node.parts)
        if (
            _is_letter(top[0].node, "delta")
            and _is_letter(bottom[0].node, "delta")
            and top[1:]
            and bottom[1:]
        ):
            action = with_variations(product_of([top[1]._replace(joint="*"), *top[2:]]))
            return Variation(node.at, [action, product_of(bottom[1:])])
        if derivative := _by_variable(top, bottom):
            return derivative.having(at=node.at)
    node = node.with_parts(with_variations)
    if not isinstance(node, Product):
        return node
    done: list[Factor] = []
    for factor in factors_of(node):
        if done and done[-1].joint == nodes.OVER and _is_letter(done[-1].node, "delta"):
            cause = r"write a functional derivative as \frac{\delta S}{\delta g^{ab}}"
            raise Unreadable(done[-1].node.position, cause)
        is_varied = done and not factor.joint and _is_letter(done[-1].node, "delta", "delta_g")
        if is_varied and _can_be_varied(factor.node):
            done[-1] = done[-1]._replace(node=Variation(done[-1].node.at, [factor.node]))
        else:
            done.append(factor)
    return product_of(done)


def _is_letter(node: Node, *names: str) -> bool:
    return isinstance(node, Name) and node.name in names and not node.rows


def _can_be_varied(node: Node) -> bool:
    if not isinstance(node, Name):
        return False
    if node.name == "g":
        return [len(row.slots) for row in node.rows] == [2]
    return not node.rows and node.name.partition("_")[0] in ("S", "I")


def _by_variable(top: list[Factor], bottom: list[Factor]) -> Node | None:
    """Return f_R for df/dR, and G_{XX} for ∂²G/∂X²."""
    if len(top) != 2 or len(bottom) % 2 or not all(map(_is_d, [top[0], *bottom[::2]])):
        return None
    by: list[str] = []
    for _, node, _ in bottom[1::2]:
        variable = nodes.base_of(node)
        times = getattr(node.parts[1], "value", 0) if isinstance(node, Power) else 1
        if not isinstance(variable, Name) or variable.rows or times not in range(1, 10):
            return None
        by += [variable.name] * times
    function = top[1].node
    if isinstance(function, Call) and not function.is_elementary:
        return function.having(by=(*function.by, *by))
    if not isinstance(function, Name) or function.rows or not set(by) <= _VARIABLES:
        return None
    call = Call(function.at, (), function.name, (), tuple(by))
    name = function.name + ("" if "_" in function.name else "_") + "".join(by)
    return None if function.name in ("R", *by) else function.having(name=name, as_call=call)


def _is_d(factor: Factor) -> bool:
    node = nodes.base_of(factor.node)
    is_whole = not isinstance(factor.node, Power) or isinstance(factor.node.parts[1], Number)
    is_partial = isinstance(node, Operator) and node.is_partial and not node.rows
    return is_whole and (is_partial or _is_letter(node, "d"))


def with_covariant_curls(node: Node) -> Node:
    """Return a tree with ∇ for ∂ where the two agree: in ∂_a A_b - ∂_b A_a and in ∂_{[a} A_{b]}."""
    node = node.with_parts(with_covariant_curls)
    if (
        (curl := _curl(node))
        and curl[0].before == "["
        and curl[-1].after == "]"
        and not any(slot.before or slot.after for slot in curl[1:-1])
    ):
        return _covariant(node)
    if not isinstance(node, Sum):
        return node
    parts = list(node.parts)
    for place in range(1, len(parts)):
        one, other = parts[place - 1 : place + 1]
        slots = _curl(one)
        if (
            len(slots) == 2
            and slots == _curl(other)[::-1]
            and node.signs[place] != node.signs[place - 1]
            and getattr(one.parts[0], "name", "") == getattr(other.parts[0], "name", "")
        ):
            parts[place - 1 : place + 1] = map(_covariant, (one, other))
    return node.having(parts=parts)


def _curl(node: Node) -> list[nodes.Slot]:
    """Return the indices of a partial derivative of a tensor, if all are at one level."""
    if not isinstance(node, Derivative) or not node.operator.is_partial:
        return []
    if not isinstance(tensor := node.parts[0], Name) or not tensor.rows or not node.operator.rows:
        return []
    rows = [*node.operator.rows, *tensor.rows]
    if len({row.is_lower for row in rows}) > 1 or len(rows[0].slots) > 1:
        return []
    return [slot._replace(gap=0) for row in rows for slot in row.slots]


def _covariant(node: Node) -> Node:
    assert isinstance(node, Derivative)
    return node.having(operator=node.operator.having(is_partial=False))
