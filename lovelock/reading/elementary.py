r"""Find the elementary functions of a product, and how far the argument of each reaches.

Without brackets, an argument is one factor after an optional number, as in \sin 2\phi. Where a
reader might take the next factor for a part of it too, the formula is refused.
"""

from __future__ import annotations

from collections.abc import Callable, Collection

from lovelock.algebra.elementary import ELEMENTARY
from lovelock.errors import LovelockError
from lovelock.names import RESERVED_FUNCTIONS
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.nodes import Factor, Group, Node, Number, Operator, Symbol
from lovelock.syntax.tokens import Gap, Kind, joined

_WITH_BRACKETS = "put the argument in brackets"


def elementary_name(symbol: Symbol, following: Factor | None, own: Collection[str]) -> str | None:
    """Return SymPy's name for the function that a symbol is. ``own`` are the user's names."""
    name = lexicon.FUNCTIONS.get(symbol.word)
    if name not in ELEMENTARY or symbol.core.kind is Kind.QUOTED or symbol.fonts:
        return None
    if symbol.core.kind is Kind.COMMAND or symbol.word in RESERVED_FUNCTIONS:
        return name
    # A coupling, a field or an unknown function may be called sec.
    if following is None or following.joint or symbol.word in own:
        return None
    is_apart = following.node.at.gap & Gap.KERN and not is_bracket(following.node)
    return None if is_apart else name


def is_bracket(node: Node) -> bool:
    """Whether a factor is a bracket, or the power of one."""
    return isinstance(nodes.base_of(node), Group) and node.at.text in lexicon.BRACKETS


def exponent_of(symbol: Symbol) -> Node | None:
    r"""Return the 2 of \sin^2."""
    if symbol.primes or symbol.scripts[1:] or any(script.is_lower for script in symbol.scripts):
        raise LovelockError(f"{symbol.word} takes a power, but no subscript or prime")
    if not symbol.scripts:
        return None
    if joined(symbol.scripts[0].tokens) == "-1":
        raise LovelockError(
            f"ambiguous: {symbol.word}^{{-1}} may be the inverse function, which is not "
            "supported; write a reciprocal as a fraction"
        )
    return symbol.scripts[0].expression


def check_argument(word: str, argument: Node) -> None:
    """Refuse a factor without brackets that cannot be a whole argument."""
    if isinstance(nodes.base_of(argument), Operator):
        raise LovelockError(f"{word} of a derivative needs brackets around its whole argument")
    scripts = argument.scripts if isinstance(argument, Symbol) and argument.is_braced else ()
    if any(script.column and not script.is_lower for script in scripts):
        raise LovelockError(f"ambiguous: this power may be inside {word}; {_WITH_BRACKETS}")


def is_multiple(node: Node) -> bool:
    """Whether a factor is a plain number or a fraction of two, which the argument goes on after."""
    parts = node.parts if isinstance(node, nodes.Quotient) else [node]
    return all(isinstance(nodes.unwrapped(part), Number) for part in parts)


def check_end(word: str, following: Factor, starts_anew: Callable[[Symbol], bool]) -> None:
    """Refuse a factor after an argument without brackets, if it may belong to that argument."""
    node = nodes.base_of(following.node)
    if following.joint != nodes.OVER:
        is_apart = following.joint or node.at.gap & Gap.KERN
        if is_apart or isinstance(node, Group | Operator | nodes.Measure):
            return
        if isinstance(node, Symbol) and starts_anew(node):
            return
    raise LovelockError(f"ambiguous: {word} may reach past its first factor; {_WITH_BRACKETS}")
