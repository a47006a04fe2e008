"""Turn the symbols of a scalar into names, differentials and what may be calls."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from lovelock.errors import LovelockError
from lovelock.names import parts, plain_name
from lovelock.reading.scalars.pieces import Origin
from lovelock.reading.scripts import is_bracketed
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.diagnostics import Unreadable, located
from lovelock.syntax.indices import label_of
from lovelock.syntax.latex import TypesetParser
from lovelock.syntax.nodes import Factor, Group, Node, Operator, Power, Script, Symbol, raised
from lovelock.syntax.tokens import LETTER_KINDS, WORD_KINDS, Kind, Token, joined
from lovelock.syntax.words import ScalarWords

#: Among the known words, this lets a space stand after the d of a differential in plain text.
SPACED_DIFFERENTIALS = "d "
_SPACE_INDICES = lexicon.words("a b i j k l m n A B I J")
_SPACETIME_INDICES = lexicon.words("mu nu alpha beta rho sigma")
_FONT_NAMES = {"bf": "vec"}


class Typed(NamedTuple):
    """A name in ASCII, with the marks of its derivatives."""

    name: str
    is_differential: bool = False
    primes: int = 0
    dots: int = 0
    by: tuple[str, ...] = ()
    subscript: Script | None = None

    @property
    def is_derivative(self) -> bool:
        """Whether it has any such mark."""
        return bool(self.primes or self.dots or self.by)

    @property
    def key(self) -> str:
        """What a definition of it goes under. A prime on a differential is part of the name."""
        return "d " + self.name + "prime" * self.primes if self.is_differential else self.name


@dataclass(eq=False)
class Quantity(Node):
    """A name or a differential."""

    typed: Typed = field(kw_only=True)


@dataclass(eq=False)
class Applied(Node):
    """A name with a bracket after it, which may yet be a product; or a function, by SymPy's name.

    A sine without brackets has no parts until its argument has been found.
    """

    head: Typed | str = ""
    exponent: Node | None = None
    bracket: Token | None = None


def names_in(node: Node) -> Iterator[tuple[Typed, Node]]:
    """Yield each name, with its node."""
    for each in nodes.walk(node):
        if isinstance(each, Quantity):
            yield each.typed, each
        elif isinstance(each, Applied):
            if isinstance(each.head, Typed):
                yield each.head, each
            if each.exponent is not None:
                yield from names_in(each.exponent)


def tree_of(tokens: list[Token], origin: Origin, words: Collection[str]) -> Node:
    """Return the tree of a scalar. A run of letters is one name if it is among ``words``."""
    parser = TypesetParser(tokens, ScalarWords(origin.dialect, words), origin.doubts)
    return _Quantities(origin, words).converted(parser.whole())


class _Quantities:
    def __init__(self, origin: Origin, words: Collection[str]) -> None:
        self._origin = origin
        self._words = words

    def converted(self, node: Node) -> Node:
        if isinstance(node, nodes.Product | Symbol | Operator) or (
            isinstance(node, Power)
            and isinstance(node.parts[0], Symbol)
            and node.at.text != "\\sqrt"
        ):
            return self._product(nodes.factors_of(node))
        if isinstance(node, nodes.Dots | nodes.Integral):
            raise Unreadable(node.position, "write out every term, without dots or integrals")
        if isinstance(node, Group) and node.commas:
            raise Unreadable(node.commas[0].position, lexicon.REFUSALS[node.commas[0].text])
        if isinstance(node, nodes.Quotient) and (factors := _as_partial_derivative(node)):
            return Group(node.at, [self._product(factors)])
        node = node.with_parts(self.converted)
        if isinstance(node, nodes.Quotient):
            top, bottom = node.parts
            return Group(node.at, [nodes.product_of([Factor("*", top), Factor("/", bottom)])])
        is_bars = isinstance(node, Group) and node.at.text == "|"
        return Applied(node.at, node.parts, "Abs") if is_bars else node

    def _product(self, factors: list[Factor]) -> Node:
        done = []
        pending = _with_flat_spaces(factors)[::-1]
        while pending:
            factor = pending.pop()
            try:
                done.append(factor._replace(node=self._factor(factor.node, pending)))
            except LovelockError as error:
                raise located(error, factor.node.position) from None
        return nodes.product_of(done)

    def _factor(self, node: Node, pending: list[Factor]) -> Node:
        """Return a factor, together with those of the ``pending`` ones that belong to it."""
        first = node.at
        by: list[str] = []
        while isinstance(node, Operator):
            variables = [token for script in node.scripts for token in script.tokens]
            if not node.is_partial or not variables or _symbol(_next(pending)) is None:
                raise LovelockError(r"write a derivative as in f'(r), or \partial_r f")
            by += [token.text for token in variables]
            node = pending.pop().node
        if (symbol := _symbol(node)) is None:
            return node if isinstance(nodes.base_of(node), Quantity) else self.converted(node)
        if symbol.word == "d" and symbol is node and (letters := _scaled_time(_next(pending))):
            bracket = pending.pop().node
            step = nodes.product_of([Factor("", each) for each in (letters[0], node, letters[1])])
            whole = Group(first, [step])
            return self.converted(raised(whole, bracket.parts[1] if bracket.parts[1:] else None))
        is_differential = self._is_differential(node, _next(pending))
        if is_differential:
            node = pending.pop().node
            symbol = _symbol(node) or symbol
        outer = self.converted(node.parts[1]) if isinstance(node, Power) else None
        if self._is_function(symbol):
            return self._function(symbol, outer, pending)
        after = nodes.base_of(following) if (following := _next(pending)) else None
        is_called = isinstance(after, Group) and following is not None and following.at.text == "("
        is_called = is_called and not is_differential and not symbol.is_braced
        typed, exponent = self._typed(symbol, is_called)
        typed = typed._replace(by=(*typed.by, *by))
        if is_differential:
            typed = typed._replace(is_differential=True)
        if exponent is not None and outer is not None:
            raise LovelockError(lexicon.REFUSALS["^"])
        if symbol.core.kind in WORD_KINDS and typed == Typed("e"):
            return raised(nodes.Constant(first, name="E", is_number=True), exponent or outer)
        if is_called and not typed.is_differential:
            return self._call(Applied(first, (), typed, exponent or outer), pending.pop().node)
        return raised(Quantity(first, typed=typed), exponent or outer)

    def _is_differential(self, node: Node, following: Node | None) -> bool:
        if not isinstance(node, Symbol) or node.word != "d" or node.scripts or node.primes:
            return False
        is_sure = node.core.kind in WORD_KINDS and node.core.kind is not Kind.QUOTED
        name = _symbol(following)
        if name is None or self._is_function(name):
            if is_sure:
                raise LovelockError("a differential takes a name; define one for an expression")
            return False
        if not is_sure and name.core.kind is Kind.UPRIGHT and name.word in ("d", "e"):
            return False
        may_be_spaced = self._origin.dialect == "latex" or SPACED_DIFFERENTIALS in self._words
        is_plain = node.fonts in ((), ("bf",)) and not node.accents and not node.dots
        return is_plain and (may_be_spaced or name.at.is_tight)

    def _is_function(self, symbol: Symbol) -> bool:
        is_named = symbol.core.kind is Kind.LATIN and symbol.word in self._words
        return symbol.word in lexicon.FUNCTIONS and not is_named

    def _function(self, symbol: Symbol, exponent: Node | None, pending: list[Factor]) -> Node:
        name = lexicon.FUNCTIONS[symbol.word]
        if symbol.primes or any(script.is_lower for script in symbol.scripts) or symbol.scripts[1:]:
            raise LovelockError(f"{name} takes a power, but no subscript or prime")
        if symbol.scripts:
            exponent = self.converted(symbol.scripts[0].expression)
        function = Applied(symbol.at, (), name, exponent)
        following = _next(pending)
        if isinstance(following, Symbol) and following.is_braced:
            # What stands after the braces of \sin{\theta}^2 belongs to the sine.
            outer = [each for each in following.scripts if each.column and not each.is_lower]
            inner = following.having(
                scripts=[each for each in following.scripts if each not in outer]
            )
            following = raised(Group(inner.at, [inner]), outer[0].expression if outer else None)
        if following is not None and following.at.text in lexicon.BRACKETS:
            pending.pop()
            return self._call(function, following)
        if symbol.word == name and name[1:] in lexicon.WAVES and symbol.core.kind is Kind.LATIN:
            raise LovelockError(f"ambiguous: write {name}(x), or a*{name[1:]}(x)")
        return function

    def _call(self, function: Applied, following: Node) -> Node:
        bracket = nodes.base_of(following)
        call = function.having(parts=list(map(self.converted, bracket.parts)), bracket=bracket.at)
        return call if bracket is following else raised(call, self.converted(following.parts[1]))

    def _typed(self, symbol: Symbol, is_called: bool) -> tuple[Typed, Node | None]:
        """Return the name of a symbol, and its exponent."""
        word, words = symbol.word, self._words
        is_differential = False
        if symbol.core.kind is Kind.COMMAND or symbol.has_star:
            raise LovelockError(f"{symbol.at.typed} is not supported here")
        if symbol.core.kind in WORD_KINDS and word not in words and not parts(word):
            is_differential = word[0] == "d" and parts(word[1:]) is not None
            if not is_differential and symbol.core.kind is not Kind.QUOTED:
                cause = f"{word} is taken for a name; if it is one, list it among the parameters"
                self._origin.doubts.add(symbol.position, cause)
        letter, bar, tail = word[is_differential:].partition("_")
        fonts = [_FONT_NAMES.get(font, font) for font in symbol.fonts]
        name = "".join([*fonts, letter, *symbol.accents, bar, tail])
        typed = Typed(name, is_differential, symbol.primes, symbol.dots)
        exponents: list[Script] = []
        for script in symbol.scripts:
            text = joined(script.tokens)
            if script.is_lower and text.startswith(","):
                by = [token.text for token in script.tokens if token.kind in LETTER_KINDS]
                typed = typed._replace(by=(*typed.by, *by))
            elif script.is_lower or text in ("+", "-") or text in lexicon.STARS:
                label = label_of(script)
                is_joined = f"{typed.name}_{label}" not in words and typed.name + label in words
                name = typed.name + label if is_joined else f"{typed.name}_{label}"
                typed = typed._replace(name=plain_name(name, "a symbol"), subscript=script)
            elif text.isdigit() and len(text) == 1 and f"{typed.name}^" in words and not exponents:
                typed = typed._replace(name=typed.name + text)
            elif is_called and is_bracketed(script) and len(text) == 3 and text[1].isdigit():
                typed = typed._replace(primes=typed.primes + int(text[1]))
            else:
                exponents.append(script)
        if exponents[1:]:
            raise Unreadable(exponents[1].at.position, lexicon.REFUSALS["^"])
        if exponents and word == "e":
            return typed, self.converted(self._with_whole_denominator(exponents[0].expression))
        return typed, self.converted(exponents[0].expression) if exponents else None

    def _with_whole_denominator(self, node: Node) -> Node:
        """An exponential such as e^{-r/2m} has no room for a fraction."""
        if isinstance(node, nodes.Sum):
            return node.with_parts(self._with_whole_denominator)
        factors = nodes.factors_of(node)
        strokes = [place for place, factor in enumerate(factors) if factor.joint == nodes.OVER]
        if len(strokes) != 1 or isinstance(factors[strokes[0] - 1].node, nodes.Number):
            return node
        above, below = factors[: strokes[0] + 1], factors[strokes[0] + 1 :]
        if not below or any(each.joint or not isinstance(each.node, Symbol) for each in below):
            return node
        cause = "all that follows the stroke is taken to stand below it; add brackets"
        self._origin.doubts.add(below[0].node.position, cause)
        return nodes.product_of([*above, *(each._replace(joint=nodes.OVER) for each in below)])


def _next(pending: list[Factor]) -> Node | None:
    return pending[-1].node if pending and not pending[-1].joint else None


def _symbol(node: Node | None) -> Symbol | None:
    """Return the symbol that a factor is, or is a power of."""
    if node is None or node.at.text == "\\sqrt":
        return None
    base = nodes.base_of(node)
    return base if isinstance(base, Symbol) else None


def _scaled_time(node: Node | None) -> Sequence[Node]:
    """Return the two letters of the (ct) in d(ct), and none for anything else."""
    if node is None or node.at.text != "(":
        return ()
    letters = nodes.unwrapped(nodes.base_of(node)).parts
    is_plain = all(isinstance(each, Symbol) and not each.scripts for each in letters)
    return letters if is_plain and [each.at.text for each in letters] == ["c", "t"] else ()


def _as_partial_derivative(quotient: nodes.Quotient) -> list[Factor]:
    """Return the factors of ∂_r f for ∂f/∂r, and none for any other fraction."""
    top, bottom = (nodes.factors_of(nodes.unwrapped(part)) for part in quotient.parts)
    sign, variable = top[0].node, bottom[-1].node
    is_partial = all(
        isinstance(n, Operator) and n.is_partial and not n.scripts for n in (sign, bottom[0].node)
    )
    if (
        not is_partial
        or len(bottom) != 2
        or not isinstance(variable, Symbol)
        or variable.tokens[1:]
    ):
        return []
    script = Script(variable.at._replace(text="_"), [variable.at], 0, lambda tokens: variable)
    return [top[0]._replace(node=sign.having(scripts=[script])), *top[1:]]


def _with_flat_spaces(factors: list[Factor]) -> list[Factor]:
    """Put one differential squared for δ_ij dx^i dx^j, for η_μν dx^μ dx^ν and for dx_i dx^i."""
    found = [
        (place, node, node.scripts[0])
        for place, (_, node, _) in enumerate(factors)
        if place and isinstance(node, Symbol) and len(node.scripts) == 1
        if getattr(factors[place - 1].node, "word", "") == "d"
        if joined(node.scripts[0].tokens) in _SPACE_INDICES | _SPACETIME_INDICES
    ]
    if len(found) != 2 or found[0][1].word != found[1][1].word:
        return factors
    taken = {place - step for place, _, _ in found for step in (0, 1)}
    indices = sorted(joined(script.tokens) for _, _, script in found)
    kind = "mink" if indices[0] in _SPACETIME_INDICES else "flat"
    if indices[0] != indices[1]:
        metrics = [
            (place, node.word)
            for place, (joint, node, _) in enumerate(factors)
            if isinstance(node, Symbol) and node.word in ("delta", "eta") and joint != nodes.OVER
            if not (node.fonts or node.accents)
            if sorted(token.text for each in node.scripts for token in each.tokens) == indices
        ]
        if len(metrics) != 1:
            return factors
        taken.add(metrics[0][0])
        kind = "mink" if metrics[0][1] == "eta" else "flat"
    elif found[0][2].is_lower == found[1][2].is_lower and (found[0][2].is_lower or kind == "mink"):
        return factors
    others = [f.node for place, f in enumerate(factors) if place not in taken]
    scripts = [each for node in others if isinstance(node, Symbol) for each in node.scripts]
    if any(token.text in indices and each.is_lower for each in scripts for token in each.tokens):
        return factors
    at = factors[min(taken)].node.at
    square = raised(
        Quantity(at, typed=Typed(kind + found[0][1].word, True)), nodes.Number(at, value=2)
    )
    rest = [factor for place, factor in enumerate(factors) if place not in taken]
    return [*(f._replace(joint=f.joint or "*") for f in rest[:1]), *rest[1:], Factor("*", square)]
