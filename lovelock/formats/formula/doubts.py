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

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from lovelock.formats.formula.text.layout import LINE_BREAK
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.slots import Tensor
from lovelock.formats.formula.tree import Node, Token, children, holds
from lovelock.names import GREEK_CHARACTER, flipped, name_of, parts

Product = Sequence[tuple[str, Node]]
Doubt = tuple[int, str]

_COORDINATES = frozenset(
    ["t", "r", "u", "v", "w", "x", "y", "z", "theta", "vartheta", "phi", "varphi", "psi", "chi"]
)
_OPERATORS = {"d": "a differential", "delta": "a variation", "Delta": "a Laplacian or a difference"}
_WORD_OR_OPERATOR = re.compile(
    r"\\(?:text|operatorname)|(?:\\mathrm\s*+\{|\{\s*+\\rm)\s*+[dei]\s*+\}"
)
_OPENING = re.compile(r"(?:\{\s*+(?:\\left\s*+)?)?[(\[]")
_BRACKETED_NUMBER = re.compile(r"[(\[] *+[0-9]++(?:[.-][0-9]++)*+[a-z]? *+[)\]]")
_SIZE = re.compile(r"\\(?:left|[bB]igg?l?|!)")
_END_OF_DISPLAY = re.compile(r"\$|(?<!\\)\\[\])]|\\end\s*+\{(?!split|\w+ed(?:at)?\})")
# TeX cannot hold a long sum in one environment, so the package writes several, like this.
_OWN_CONTINUATION = re.compile(
    r"\s*+\\end\{align\*\}\s*+(?:\\endgroup\s*+)?(?:\\begingroup\\allowdisplaybreaks\s*+)?"
    r"\\begin\{align\*\}\s*+& (?:[-+] |\\quad \\times )"
)


def review_gap(source: Source, last: Token, token: Token, gap: str) -> None:
    """Doubt what joins two tokens, where that does not show in the tree."""
    start = token.position - len(gap)
    if _END_OF_DISPLAY.search(gap) and not _OWN_CONTINUATION.match(source.text, start):
        cause = "two displays are taken for one formula; put one in each file, or join them"
        source.doubt(token.position, cause)
    elif last.type == token.type == "SIGN" and last.value < 0:
        # A program prints a negative number with its sign tight: a - -2 b.
        is_tight = gap == " " and not source.text[token.position + 1 :][:1].isspace()
        if LINE_BREAK.search(gap) or (token.value < 0 and not is_tight):
            cause = "two signs in a row are multiplied; if one only repeats the other, remove it"
            source.doubt(token.position, cause)


def doubt_of_partial(source: Source, position: int, indices: Sequence[str]) -> None:
    """∂_t and V_{,φ} are seldom gradients."""
    for name in map(name_of, indices):
        if name in (*_COORDINATES, *source.fields, "R", "X"):
            cause = f"{name} is taken for an abstract index, but looks like a variable"
            source.doubt(position, f"{cause}; write the derivative of a function as in V'(phi)")


def review(source: Source, node: Node) -> None:
    """Doubt every role in a tree that lacks its look."""
    if node.kind == "product":
        for position, cause in _doubts(source, node.value):
            source.doubt(position, cause)
    for child in children(node):
        if child.kind != "tensor":
            review(source, child)


def _doubts(source: Source, product: Product) -> Iterator[Doubt]:
    if not source.is_exported:
        yield from _of_indices(source, product)
    for place, (_, node) in enumerate(product):
        if cause := _of_factor(source, product, place):
            yield node.position, cause
        is_coupling = source.is_typeset and _base(node).kind == "symbol"
        if is_coupling and (cause := _of_coupling(source, product, place)):
            yield node.position, cause
    if source.is_typeset and (cause := _of_quotient(product)):
        yield product[0][1].position, cause


def _base(node: Node) -> Node:
    return node.value[0] if node.kind == "power" else node


def _inner(node: Node) -> Product | None:
    """The factors of a node, if it is one product with no sign."""
    while node.kind == "sum" and len(node.value) == 1 and node.value[0][0] > 0:
        node = node.value[0][1]
        if node.kind == "product" and len(node.value) == 1:
            node = node.value[0][1]
    return None if node.kind == "sum" else node.value if node.kind == "product" else [("*", node)]


def _letter(node: Node | None) -> str | None:
    """The name of a coupling that is one letter, with nothing to mark it as a coupling."""
    found = parts(node.value) if node is not None and node.kind == "symbol" else None
    return found.letter if found is not None and not any(found[1:]) else None


def _neighbour(product: Product, place: int, step: int) -> Node | None:
    """The factor on one side, if no operator stands between."""
    joint = max(place, place + step)
    return product[place + step][1] if 0 < joint < len(product) and not product[joint][0] else None


def _of_coupling(source: Source, product: Product, place: int) -> str | None:
    node = _base(product[place][1])
    name, typed = node.value, source.text[node.position : node.position + 40]
    before, after = _neighbour(product, place, -1), _neighbour(product, place, 1)
    taken = f"{name} is taken for a coupling, but"
    if _WORD_OR_OPERATOR.match(typed):
        return f'{taken} is set as a word or an operator; write "{name}" if it is a coupling'
    if after is None or typed.startswith('"'):
        return None
    gap = source.gaps.get(after.position, "")
    is_spaced, acts = bool(_SIZE.sub("", gap)), holds(after, "tensor")
    if _letter(product[place][1]) and _letter(after):
        is_greek_pair = not gap and name in GREEK_CHARACTER and after.value in GREEK_CHARACTER
        is_on_letter = len(_letter(before) or "") == 1 and node.position not in source.gaps
        if before is not None and (
            _base(before).kind == "tensor" or (is_greek_pair and is_on_letter)
        ):
            return (
                f"{name} and {after.value} are taken for couplings, but look like indices whose "
                "positions were lost, as in text from a PDF; write them with _ and ^"
            )
    found = parts(name)
    if found is not None and found.letter in _OPERATORS and not re.search("[0-9]", name):
        is_ascii = typed[0].isascii() and typed[0] != "\\"
        touches = not is_spaced if is_ascii else not gap.startswith(r"\,")
        is_operand = acts or (name == "d" and _base(after).kind == "symbol")
        if name == "delta" or (touches and is_operand):
            return f"{taken} is often {_OPERATORS[found.letter]} here; write * after a coupling"
    if acts and _letter(node) and before is not None and holds(before, "tensor"):
        return f"{taken} stands between tensors like an operator; move a coupling to the front"
    if after.kind == "sum" and _OPENING.match(source.text, after.position):
        # Brackets that a product would not need hold an argument.
        inner, is_latin = _inner(after), len(found.letter if found else "") == 1
        is_lone = inner is not None and len(inner) == 1 and inner[0][1].kind != "power"
        is_needless = inner is not None and (acts or is_lone) and (is_lone or bool(_letter(node)))
        if (is_needless and (not is_spaced or (is_latin and is_lone))) or (
            acts and name in ("f", "F")
        ):
            return f"{taken} looks like a function of the bracket; write * after a coupling"
    return None


def _of_quotient(product: Product) -> str | None:
    """d ... / d ... is a derivative, however it is spaced."""
    for place, (operator, node) in enumerate(product):
        if operator == "/":
            above, below = _inner(product[0][1]), _inner(node)
            top = _letter(_base(above[0][1])) if above else None
            has_variable = below is not None and len(below) + len(product) - place > 2
            if top in _OPERATORS and below and has_variable and top == _letter(below[0][1]):
                return f"{top} is taken for a coupling, but this looks like a derivative"
    return None


def doubt_of_number(text: str, product: Product, place: int) -> str | None:
    """A number needs no brackets, unless it is that of an equation."""
    node = product[place][1]
    if node.kind == "sum" and (number := _BRACKETED_NUMBER.match(text, node.position)):
        has_operator = any(each for each, _ in product[max(place, 1) : place + 2])
        if not has_operator and text[node.position - 1 : node.position] != "{":
            return (
                f"{number[0]} is taken for its value, but looks like the number of an equation; "
                "remove it, or its brackets"
            )
    return None


def _of_factor(source: Source, product: Product, place: int) -> str | None:
    operator, node = product[place]
    if cause := doubt_of_number(source.text, product, place):
        return cause
    if not place or not source.is_typeset:
        return None
    before = product[place - 1][1]
    is_field = _base(node).kind == "tensor" and getattr(_base(node).value.head, "is_field", False)
    if (
        is_field
        and product[place - 1][0] == "/"
        and not operator
        and node.position not in source.gaps
    ):
        return "this is taken to stand above the stroke before it; add brackets or a space"
    if node.kind == "number" and not operator and holds(before, "tensor", "symbol"):
        return (
            "a number after a letter is taken for a factor, but may be an exponent or a label "
            "whose position was lost; write ^, _ or *"
        )
    if operator == "*" and _base(node).kind == "tensor":
        gap = source.gaps.get(node.position, "")
        star = node.position - len(gap) - 1
        if source.text[star] == "*" and "\n" not in (other := source.gaps.get(star, "")) + gap:
            is_pair = len(_base(node).value.indices) == 4 and holds(before, "tensor")
            if bool(gap.replace(r"\!", "")) != bool(other) or (source.is_latex and is_pair):
                return r"* is taken for a product, but is often a dual here; write \cdot or nothing"
    return None


def _of_indices(source: Source, product: Product) -> Iterator[Doubt]:
    tensors: list[tuple[int, Tensor, bool]] = []
    for _, node in product:
        inner = _inner(_base(node)) if node.kind == "power" else None
        lone = inner[0][1] if inner and len(inner) == 1 else node
        if lone.kind == "tensor" and lone.value.indices:
            tensors.append((lone.position, lone.value, lone is not node))
    written = Counter(index for _, tensor, _ in tensors for index in tensor.indices)
    names = set(map(name_of, written))
    are_coordinates = names <= source.coordinates and len(names) < written.total()
    is_plain = not are_coordinates and len(written) == written.total()
    for position, tensor, is_squared in tensors:
        mine = [name_of(index) for index in tensor.indices]
        if is_plain and not is_squared and len(set(mine)) == len(mine):
            continue
        if is_squared and tensor.head == "Metric":
            yield position, _as_label(mine)
        for index, name in zip(tensor.indices, mine, strict=True):
            is_level = (is_squared and flipped(index) not in written) or written[index] > 1
            if is_level or mine.count(name) > 1 or are_coordinates:
                is_letter = _is_index_letter(name, names, is_squared)
                component = _as_component(mine, name, source)
                if (component or is_level) and (name in source.coordinates or not is_letter):
                    yield position, component or _as_label(mine)
                    break


def _is_index_letter(name: str, others: set[str], is_squared: bool) -> bool:
    """Letters of coordinates and labels count only in the company of their neighbours."""
    found = parts(name)
    if found is None or found.digits or found.subscript:
        return True
    letter = found.letter
    if letter not in _COORDINATES and (len(letter) > 1 or (letter.islower() and not is_squared)):
        return True
    near = (each.letter for other in others if (each := parts(other)))
    return any(
        0 < abs(_rank(letter) - _rank(other)) <= 2 and not {letter, other} <= _COORDINATES
        for other in near
    )


def _rank(letter: str) -> int:
    return ord("l" if letter == "ell" else GREEK_CHARACTER.get(letter.removeprefix("var"), letter))


def _as_component(names: list[str], name: str, source: Source) -> str | None:
    found = parts(name)
    if name not in source.coordinates and (found is None or found.letter not in _COORDINATES):
        return None
    return (
        f"{' '.join(names)} are taken for abstract indices, and {name} is summed over, but they "
        "look like a component; evaluate gives all components of a tensor with indices a, b, ..."
    )


def _as_label(names: list[str]) -> str:
    return (
        f"{' '.join(names)} are taken for indices and summed over, but look like a label; write a "
        r"coupling as in g_{\rm YM}, and a sum with one index up and one down"
    )
