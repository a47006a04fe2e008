"""The one rule for when a reading is doubtful.

The reader has three roles to give to what it does not know: a letter becomes a coupling, a repeated
letter a summed index, and whatever stands next to something else a factor. **A role is sure only
where the text has the look of it.** Anywhere else the reading is kept, and draws a warning.

- A coupling is an italic letter that stands in front and acts on nothing.
- A summed index stands once up and once down on two tensors, or is one of a run of index letters.
- A factor is joined to the one before it as factors are: numbers first, on one display, by a sign
  that is spaced evenly.

The package's own output always has that look.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from lovelock.names import GREEK_CHARACTER, flipped, name_of, parts
from lovelock.reading.scope import Scope
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.diagnostics import Unreadable
from lovelock.syntax.nodes import Constant, Factor, Group, Node, Number, Sum, Tensor, base_of
from lovelock.syntax.tokens import Gap, Kind

Product = Sequence[Factor]

_OPERATORS = {"d": "a differential", "delta": "a variation", "Delta": "a Laplacian or a difference"}


def review(term: Node, scope: Scope, is_braced: bool = False) -> None:
    """Doubt every role in a tree that lacks its look."""
    if isinstance(term, Sum):
        for part in term.parts:
            review(part, scope)
        return
    product = nodes.factors_of(term)
    for position, cause in _doubts(product, scope, is_braced):
        scope.doubts.add(position, cause)
    for factor in product:
        _review_inside(factor.node, scope)


def _review_inside(node: Node, scope: Scope) -> None:
    if isinstance(node, nodes.Derivative) and not scope.notation.has_calls:
        _doubt_partial(node.operator, scope)
    for part in node.parts:
        if isinstance(node, Sum | Group | nodes.Call):
            review(part, scope, node.at.text == "{")
        else:
            _review_inside(part, scope)


def _doubt_partial(operator: nodes.Operator, scope: Scope) -> None:
    """∂_t and V_{,φ} are seldom gradients."""
    slots = [slot for row in operator.rows for slot in row.slots]
    if operator.is_partial or any(slot.derivative == "," for slot in slots):
        for name in (slot.name for slot in slots):
            if name in (*lexicon.COORDINATES, *lexicon.VARIABLES, *scope.fields):
                cause = f"{name} is taken for an abstract index, but looks like a variable"
                remedy = "write the derivative of a function as in V'(phi)"
                scope.doubts.add(operator.position, f"{cause}; {remedy}")


def _doubts(product: Product, scope: Scope, is_braced: bool) -> Iterator[tuple[int, str]]:
    notation = scope.notation
    if not notation.is_exported:
        yield from _of_indices(product, scope)
    for place, (_, node, _) in enumerate(product):
        cause = None if is_braced and not place else doubt_of_number(product, place)
        if place and notation.is_typeset:
            cause = cause or _of_factor(product, place, notation.dialect)
        base = base_of(node)
        if notation.is_typeset and isinstance(base, Constant) and base.symbol is not None:
            cause = cause or _of_coupling(product, place, base, scope)
        if cause:
            yield node.position, cause
    if notation.is_typeset and (cause := _of_quotient(product)):
        if scope.in_document:
            cause = "a derivative by a variable, such as dx/dt, is not supported"
            raise Unreadable(product[0].node.position, cause)
        yield product[0].node.position, cause


def _varies(node: Node) -> bool:
    return any(
        isinstance(each, Tensor | nodes.Curvatures)
        or (isinstance(each, nodes.Known) and bool(each.value.degree or each.value.fields))
        for each in nodes.walk(node)
    )


def _inner(node: Node) -> Product | None:
    """Return the factors of a node, if it is one product with no sign."""
    node = nodes.unwrapped(node)
    if isinstance(node, Sum):
        return _inner(node.parts[0]) if list(node.signs) == [1] else None
    return nodes.factors_of(node)


def _letter(node: Node | None) -> str:
    """Return the name of a coupling that is one letter, with nothing to mark it as a coupling."""
    found = parts(node.name) if isinstance(node, Constant) and not node.is_number else None
    return found.letter if found is not None and not any(found[1:]) else ""


def _neighbour(product: Product, place: int, step: int) -> Node | None:
    """Return the factor on one side, if no sign stands between."""
    joint = max(place, place + step)
    is_beside = 0 < joint < len(product) and not product[joint].joint
    return product[place + step].node if is_beside else None


def _of_coupling(product: Product, place: int, node: Constant, scope: Scope) -> str | None:
    assert node.symbol is not None
    name, core = node.name, node.symbol.core
    before, after = _neighbour(product, place, -1), _neighbour(product, place, 1)
    taken = f"{name} is taken for a coupling, but"
    if core.kind is Kind.TEXT or (core.kind is Kind.UPRIGHT and name in ("d", "e", "i")):
        return f'{taken} is set as a word or an operator; write "{name}" if it is a coupling'
    if (
        after is None
        or core.kind is Kind.QUOTED
        or (node.symbol.is_braced and not scope.in_document)
    ):
        return None
    if name == "delta" and core.kind is not Kind.UPRIGHT and after.at.text in ("R", "C", "W", "g"):
        raise Unreadable(
            node.position, r"ambiguous: a variation? Write a coupling delta as {\delta}"
        )
    if _letter(product[place].node) and _letter(after) and before is not None:
        is_greek_pair = after.at.is_tight and {name, _letter(after)} <= GREEK_CHARACTER.keys()
        is_on_letter = len(_letter(before)) == 1 and node.at.is_tight
        has_semicolon = isinstance(before, nodes.Derivative) and before.operator.is_postfix
        if isinstance(base_of(before), Tensor) or has_semicolon or (is_greek_pair and is_on_letter):
            return (
                f"{name} and {_letter(after)} are taken for couplings, but look like indices whose "
                "positions were lost, as in text from a PDF; write them with _ and ^"
            )
    acts = _varies(after)
    letter = node.symbol.word if parts(name) and not any(map(str.isdigit, name)) else ""
    if letter in _OPERATORS:
        touches = after.at.is_tight if core.kind is Kind.LATIN else not after.at.gap & Gap.THIN
        is_operand = acts or (name in ("d", "Delta") and isinstance(base_of(after), Constant))
        if name == "delta" or (touches and is_operand and not scope.notation.is_exported):
            return f"{taken} is often {_OPERATORS[letter]} here; write * after a coupling"
    if acts and _letter(node) and before is not None and _varies(before):
        return f"{taken} stands between tensors like an operator; move a coupling to the front"
    if _looks_called(node, after, acts):
        return f"{taken} looks like a function of the bracket; write * after a coupling"
    return None


def _looks_called(node: Constant, after: Node, acts: bool) -> bool:
    """Brackets that a product would not need hold an argument."""
    bracket = after.parts[0] if isinstance(after, Group) and after.at.text == "{" else after
    if not isinstance(bracket, Group) or bracket.at.text not in ("(", "["):
        return False
    inner = _inner(bracket)
    if acts and node.name in ("f", "F"):
        return True
    if inner is None:
        return False
    if len(inner) == 1 and not isinstance(inner[0].node, nodes.Power):
        lone = inner[0].node
        is_variable = isinstance(lone, Constant) or (
            isinstance(lone, Tensor) and lone.at.text != "R"
        )
        return after.at.is_tight or is_variable or node.at.kind is Kind.LATIN
    return acts and bool(_letter(node)) and after.at.is_tight


def _of_quotient(product: Product) -> str | None:
    """d ... / d ... is a derivative, however it is spaced."""
    for place, (joint, node, _) in enumerate(product):
        if joint == nodes.OVER:
            above, below = _inner(product[0].node), _inner(node)
            top = _letter(base_of(above[0].node)) if above else ""
            has_variable = below is not None and len(below) + len(product) - place > 2
            is_upright = above is not None and above[0].node.at.kind is Kind.UPRIGHT
            is_operator = top in _OPERATORS or (top == "D" and is_upright)
            if is_operator and below and has_variable and top == _letter(below[0].node):
                return f"{top} is taken for a coupling, but this looks like a derivative"
    return None


def doubt_of_number(product: Product, place: int) -> str | None:
    """Return the doubt about a number in brackets, which may be that of an equation."""
    node = product[place].node
    if not isinstance(node, Group) or node.at.text not in ("(", "["):
        return None
    inner = node.parts[0]
    first, *others = inner.parts if isinstance(inner, Sum | nodes.Product) else [inner]
    if not isinstance(first, Number) or inner.at is not first.at or len(others) > 1:
        return None
    if first.at.gap & Gap.NEWLINE:
        return None
    for other in others:
        is_section = isinstance(inner, Sum) and inner.signs[1] < 0 and isinstance(other, Number)
        is_lettered = isinstance(inner, nodes.Product) and not inner.joints[1][0]
        is_lettered = is_lettered and other.at.kind is Kind.LATIN and other.at.text.islower()
        if other.parts or not other.at.is_tight or not (is_section or is_lettered):
            return None
    if any(factor.joint for factor in product[max(place, 1) : place + 2]):
        return None
    return (
        "this bracket is taken for its value, but looks like the number of an equation; remove it, "
        "or its brackets"
    )


def _of_factor(product: Product, place: int, dialect: str) -> str | None:
    joint, node, sign = product[place]
    before, base = product[place - 1], base_of(node)
    is_field = isinstance(base, Tensor) and getattr(base.head, "is_field", False)
    if is_field and before.joint == nodes.OVER and not joint and node.at.is_tight:
        return "this is taken to stand above the stroke before it; add brackets or a space"
    is_boxed = isinstance(node, nodes.Derivative) and node.operator.boxes > 0
    if is_boxed and joint == nodes.OVER and getattr(before.node, "value", None) == 1:
        return "this is taken for 1/(□ ...), since the inverse of □ is not supported; add brackets"
    if isinstance(node, Number) and not joint and nodes.holds(before.node, Tensor, Constant):
        return (
            "a number after a letter is taken for a factor, but may be an exponent or a label "
            "whose position was lost; write ^, _ or *"
        )
    if sign is None or sign.text != "*" or not isinstance(base, Tensor):
        return None
    is_pair = dialect == "latex" and len(base.indices) == 4 and _varies(before.node)
    is_uneven = node.at.is_tight != sign.is_tight
    if (is_uneven or is_pair) and not (sign.gap | node.at.gap) & Gap.NEWLINE:
        return r"* is taken for a product, but is often a dual here; write \cdot or nothing"
    return None


def _of_indices(product: Product, scope: Scope) -> Iterator[tuple[int, str]]:
    tensors: list[tuple[Tensor, bool]] = []
    for _, node, _ in product:
        lone = nodes.unwrapped(node.parts[0]) if isinstance(node, nodes.Power) else node
        if isinstance(lone, Tensor) and lone.indices:
            tensors.append((lone, lone is not node))
    written = Counter(index for tensor, _ in tensors for index in tensor.indices)
    names = set(map(name_of, written))
    are_coordinates = names <= scope.coordinates and len(names) < written.total()
    for tensor, is_squared in tensors:
        own = [name_of(index) for index in tensor.indices]
        if is_squared and tensor.head == "Metric":
            yield tensor.position, _as_label(own)
        for index, name in zip(tensor.indices, own, strict=True):
            is_level = (is_squared and flipped(index) not in written) or written[index] > 1
            if not (is_level or own.count(name) > 1 or are_coordinates):
                continue
            if name in scope.coordinates or not _is_index_letter(name, names, is_squared):
                is_component = (
                    name in scope.coordinates or _base_letter(name) in lexicon.COORDINATES
                )
                if is_component or is_level:
                    yield (
                        tensor.position,
                        _as_component(own, name) if is_component else _as_label(own),
                    )
                    break


def _base_letter(name: str) -> str:
    found = parts(name)
    return found.letter if found else ""


def _is_index_letter(name: str, others: set[str], is_squared: bool) -> bool:
    """Letters of coordinates and labels count only in the company of their neighbours."""
    found = parts(name)
    if found is None or found.digits or found.subscript:
        return True
    letter = found.letter
    if letter not in lexicon.COORDINATES and (
        len(letter) > 1 or (letter.islower() and not is_squared)
    ):
        return True
    return any(
        0 < abs(_place(letter) - _place(other)) <= 2 and not {letter, other} <= lexicon.COORDINATES
        for other in filter(None, map(_base_letter, others))
    )


def _place(letter: str) -> int:
    return ord("l" if letter == "ell" else GREEK_CHARACTER.get(letter.removeprefix("var"), letter))


def _as_component(names: list[str], name: str) -> str:
    return (
        f"{' '.join(names)} are taken for abstract indices, and {name} is summed over, but they "
        "look like a component; evaluate gives all components of a tensor with indices a, b, ..."
    )


def _as_label(names: list[str]) -> str:
    return (
        f"{' '.join(names)} are taken for indices and summed over, but look like a label; write a "
        r"coupling as in g_{\rm YM}, and a sum with one index up and one down"
    )
