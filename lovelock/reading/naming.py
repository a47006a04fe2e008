"""Turn typeset symbols into names with their indices, into powers and into calls."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from lovelock import limits
from lovelock.algebra.elementary import ELEMENTARY
from lovelock.algebra.fields import Field
from lovelock.errors import LovelockError
from lovelock.names import dotted_name, is_index_letter, parts
from lovelock.reading import elementary, functions
from lovelock.reading.scripts import Scripts, Use, base_name, is_bracketed
from lovelock.reading.slots import rank_of
from lovelock.syntax import lexicon, nodes
from lovelock.syntax.diagnostics import Code, Doubts, Unreadable, located
from lovelock.syntax.dialects import Notation
from lovelock.syntax.head_names import split_function
from lovelock.syntax.indices import COMPONENTS, index_rows, label_of
from lovelock.syntax.nodes import Call, Factor, Group, Name, Node, Operator, Power, Script, Symbol
from lovelock.syntax.tokens import Gap, Kind, joined, spelling

_EXTREMES = lexicon.commands("max min sup inf")


class Naming:
    """Names the symbols of one formula, whose ``members`` stand between its equals signs."""

    def __init__(
        self,
        members: Sequence[Node],
        notation: Notation,
        fields: Mapping[str, Field],
        doubts: Doubts,
        in_document: bool = False,
    ) -> None:
        self._notation = notation
        self._fields = fields
        self._own_names = {*fields, *notation.functions}
        self.doubts = doubts
        self._in_document = in_document
        self._scripts = Scripts(members, notation, fields, in_document)
        self._functions = notation.functions
        self._scalars = {name for name, field in fields.items() if not field.rank}
        #: The plain names that stand in a bracket after each letter.
        self._arguments: dict[str, set[str]] = {}
        for product in (n for m in members for n in nodes.walk(m) if isinstance(n, nodes.Product)):
            for symbol, after in zip(product.parts, product.parts[1:], strict=False):
                if isinstance(symbol, Symbol) and (bracket := _touching_bracket(after)):
                    names = [base_name(each) for each in bracket.parts if isinstance(each, Symbol)]
                    self._arguments.setdefault(symbol.word, set()).update(names)

    def named(self, node: Node) -> Node:
        """Return the tree without its ``Symbol`` nodes, and with the indices of its operators."""
        try:
            if isinstance(node, Symbol):
                return self._symbol(node)
            if isinstance(node, nodes.Product):
                return self._product(nodes.factors_of(node))
            if isinstance(node, Operator):
                return self._operator(node)
            if isinstance(node, Power):
                if node.at.text == "\\sqrt" and determinant_in(node.parts[0], False) == "g":
                    return nodes.Measure(node.at, volume=1)
                if self._is_eulers_number(node.parts[0]) and nodes.holds(node.parts[1], Symbol):
                    if not _is_bare(node.parts[0]) or node.at.text == "\\sqrt":
                        return node.with_parts(self.named)
                    return Call(node.at, [self.named(node.parts[1])], "exp", is_elementary=True)
        except LovelockError as error:
            raise located(error, node.position) from None
        return node.with_parts(self.named)

    def _operator(self, operator: Operator) -> Operator:
        if not operator.scripts:
            return operator
        first = operator.scripts[0]
        if not first.is_lower and (digits := joined(first.tokens)).isdigit():
            if len(digits) > 2 or int(digits) % 2 or not 0 < int(digits) <= limits.DERIVATIVES:
                raise LovelockError("a power of a derivative must be even, as in ∇^2 for □")
            return operator.having(boxes=int(digits) // 2, scripts=())
        rows = index_rows(operator.scripts, self._notation.dialect)
        if not rows or not (operator.is_postfix or rank_of(rows) == len(rows[0].slots)):
            raise LovelockError("a derivative takes indices, with no comma or semicolon")
        return operator.having(rows=rows, scripts=())

    # Calls

    def _product(self, factors: list[Factor]) -> Node:
        done = []
        pending = factors[::-1]
        while pending:
            factor = pending.pop()
            try:
                done.append(factor._replace(node=self._factor(factor.node, pending)))
            except LovelockError as error:
                raise located(error, factor.node.position) from None
        return nodes.product_of(done)

    def _factor(self, node: Node, pending: list[Factor]) -> Node:
        """Return a factor, together with those of the ``pending`` ones that are its arguments."""
        symbol = nodes.base_of(node)
        if not isinstance(symbol, Symbol) or node.at.text == "\\sqrt":
            return self.named(node)
        following = pending[-1] if pending else None
        name = elementary.elementary_name(symbol, following, self._own_names)
        if following is None or following.joint:
            return self.named(node)
        if name is not None and not elementary.is_bracket(following.node):
            call = self._elementary(symbol, name, [self._bare_argument(symbol.word, pending)])
            return self._raised(call, node)
        if name is not None:
            arguments = map(self.named, nodes.base_of(following.node).parts)
            call = self._elementary(symbol, name, list(arguments))
        elif (called := self._called(symbol, following.node)) is not None:
            call = called
        else:
            return self.named(node)
        return self._raised(self._raised(call, node), pending.pop().node)

    def _raised(self, call: Node, written: Node) -> Node:
        """Return a call with the exponent that its name or its bracket has."""
        is_power = isinstance(written, Power)
        return nodes.raised(call, self.named(written.parts[1])) if is_power else call

    def _elementary(self, symbol: Symbol, name: str, arguments: list[Node]) -> Node:
        exponent = elementary.exponent_of(symbol)
        call = Call(symbol.at, arguments, name, is_elementary=True)
        return call if exponent is None else nodes.raised(call, self.named(exponent))

    def _bare_argument(self, word: str, pending: list[Factor]) -> Node:
        """Take the factors of an argument that has no brackets."""
        taken: list[Factor] = []
        while not taken or (
            elementary.is_multiple(taken[0].node) and not taken[1:] and _is_tight_name(pending)
        ):
            factor = pending.pop()
            elementary.check_argument(word, factor.node)
            taken.append(factor._replace(node=self._factor(factor.node, pending)))
        if pending:
            elementary.check_end(word, pending[-1], self._starts_anew)
        return Group(taken[0].node.at._replace(text="{"), [nodes.product_of(taken)])

    def _starts_anew(self, symbol: Symbol) -> bool:
        """Whether a symbol is a function or a tensor, and so no part of an argument before it."""
        return symbol.word in lexicon.FUNCTIONS or Use.INDICES in self._scripts.uses(symbol)

    def _called(self, symbol: Symbol, after: Node) -> Node | None:
        """Return the call that a symbol and the next factor are together, if they are one."""
        group = nodes.base_of(after)
        if symbol.word == lexicon.DENSITY and _is_bare(symbol) and elementary.is_bracket(after):
            return Call(symbol.at, list(map(self.named, group.parts)), symbol.word)
        is_cut = after.at.is_tight and after.at.kind in (Kind.LATIN, Kind.DIGITS)
        if (
            is_cut
            and self._notation.dialect == "text"
            and symbol.tokens[-1].kind is Kind.LATIN
            and symbol.scripts
            and self._scripts.uses(symbol)[-1] is Use.LABEL
        ):
            raise LovelockError("ambiguous: where does this label end? Put it in braces")
        if (bracket := _touching_bracket(after)) is None or symbol.is_braced or symbol.dots:
            return None
        _refuse_command(symbol)
        marked = self._function(symbol)
        if marked is None or marked.call.name in self._fields:
            if marked is not None and symbol.primes:
                _refuse_unclear_call(symbol, bracket)
            return None
        call = marked.call
        if self._notation.dialect == "cadabra" and split_function(call.name)[1]:
            name, places = split_function(call.name)
            call = call.having(name=name, places=places)
        elif not (marked.is_sure or call.name in self._functions) and not functions.takes_arguments(
            symbol, call, bracket
        ):
            _refuse_unclear_call(symbol, bracket)
            return None
        self._functions.add(call.name)
        call = call.having(parts=list(map(self.named, bracket.parts)))
        return nodes.raised(call, self._exponent(marked.power) if marked.power else None)

    def _function(self, symbol: Symbol) -> functions.Marked | None:
        variables = {*lexicon.VARIABLES, *self._scalars, *self._arguments.get(symbol.word, ())}
        marked = functions.as_function(symbol, variables, self._notation.dialect)
        if marked is None:
            return None
        for script, use in zip(symbol.scripts, self._scripts.uses(symbol), strict=True):
            is_variables = script.is_lower and marked.call.by
            if use is Use.INDICES and not is_variables:
                return None
            if script is marked.power and use is not Use.EXPONENT:
                return None
        return marked

    # Names

    def _is_eulers_number(self, node: Node) -> bool:
        is_e = isinstance(node, Symbol) and base_name(node) == "e" and not node.primes
        return is_e and "e" not in self._fields and node.at.kind is not Kind.QUOTED

    def _exponential(self, symbol: Symbol) -> Node | None:
        """Return e^x as a call, unless x is a number or the index of a frame."""
        if len(symbol.scripts) != 1 or symbol.scripts[0].is_lower:
            return None
        script = symbol.scripts[0]
        is_italic = symbol.core.kind is Kind.LATIN
        if (
            is_italic
            and len(script.tokens) == 1
            and is_index_letter(script.tokens[0].text)
            and (not self._in_document or self._scripts.uses(symbol) == [Use.INDICES])
        ):
            return Name(symbol.at, name="e", rows=index_rows([script], "latex"), symbol=symbol)
        if not nodes.holds(script.expression, Symbol):
            return None
        return Call(symbol.at, [self.named(script.expression)], "exp", is_elementary=True)

    def _exponent(self, script: Script) -> Node:
        first = script.tokens[0].text
        if (
            first.startswith("0")
            and joined(script.tokens) != "0"
            and "." not in joined(script.tokens)
        ):
            raise LovelockError(COMPONENTS)
        node = self.named(script.expression)
        return Group(script.at._replace(text="{"), [node]) if node.parts else node

    def _symbol(self, symbol: Symbol) -> Node:
        _refuse_command(symbol)
        is_own = symbol.word in self._own_names or symbol.core.kind is Kind.QUOTED
        if lexicon.FUNCTIONS.get(symbol.word) in ELEMENTARY and not is_own:
            cause = f"{symbol.word} is taken for a name; for the function, give it brackets"
            self.doubts.add(symbol.position, cause)
        if symbol.dots:
            symbol = self._dotted(symbol)
        if self._is_eulers_number(symbol) and (exponential := self._exponential(symbol)):
            return exponential
        is_tensor = base_name(symbol) in lexicon.CURVATURES or base_name(symbol) in self._fields
        marked = None if is_tensor else self._function(symbol)
        if marked is not None and (marked.call.by or symbol.primes > 1):
            uses = [Use.EXPONENT if s is marked.power else Use.LABEL for s in symbol.scripts]
            return self._name(symbol, uses, marked.call, False)
        symbol, has_right_star = _without_right_star(symbol)
        return self._name(symbol, self._scripts.uses(symbol), None, has_right_star)

    def _dotted(self, symbol: Symbol) -> Symbol:
        """A dot is part of the name of a declared field, such as the Kdot of a foliation."""
        name = dotted_name(base_name(symbol), symbol.dots)
        if name not in self._fields:
            cause = r"a dot is no covariant derivative; write \nabla"
            raise Unreadable(symbol.position, cause, Code.UNSUPPORTED)
        core = symbol.core._replace(kind=Kind.QUOTED)
        return replace(symbol, core=core, word=name, fonts=(), accents=(), dots=0, prescript="")

    def _name(self, symbol: Symbol, uses: list[Use], call: Call | None, has_star: bool) -> Node:
        used: dict[Use, list[Script]] = {use: [] for use in Use}
        for script, use in zip(symbol.scripts, uses, strict=True):
            used[use].append(script)
        rows = index_rows(used[Use.INDICES], self._notation.dialect)
        name = Name(
            symbol.at,
            name=self._labelled(symbol, used[Use.LABEL], bool(rows), call is not None),
            rows=rows,
            is_quoted=symbol.core.kind is Kind.QUOTED,
            has_right_star=has_star,
            as_call=call,
            symbol=symbol,
        )
        node: Node = name
        if rows and not rank_of(rows):
            operator = Operator(symbol.at, rows=rows, is_postfix=True)
            node = nodes.Derivative(symbol.at, [name.having(rows=())], operator=operator)
        if any(map(self._scripts.may_be_index, used[Use.LABEL])) and call is None:
            cause = f"the subscript of {spelling(symbol.tokens)[:40]} is taken for a label"
            remedy = "set a label upright, or declare a tensor with --field"
            self.doubts.add(symbol.position, f"{cause}, but may be an index; {remedy}", Code.ROLE)
        if len(used[Use.EXPONENT]) > 1:
            raise Unreadable(used[Use.EXPONENT][1].at.position, lexicon.REFUSALS["^"])
        for script in used[Use.EXPONENT]:
            node = nodes.raised(node, self._exponent(script))
            if joined(script.tokens) in ("0", "1") and symbol.word not in ("R", "e"):
                cause = "is taken for a power, but looks like a component; write indices as letters"
                self.doubts.add(symbol.position, f"{spelling(symbol.tokens)[:40]} {cause}")
        return node

    def _labelled(
        self, symbol: Symbol, labels: list[Script], has_indices: bool, is_derivative: bool
    ) -> str:
        name = base_name(symbol) + "prime" * symbol.primes
        if len({(script.is_lower, script.column) for script in labels}) < len(labels):
            raise LovelockError("a letter cannot have two subscripts or superscripts in one place")
        for script in labels:
            _check_label(script, self._in_document, is_derivative)
            if script.is_lower:
                continue
            if script.tokens[0].text in (*lexicon.STARS, "\\dagger"):
                cause = "a complex conjugate is not supported; a dual needs its indices"
                raise Unreadable(symbol.position, cause, Code.UNSUPPORTED)
            if is_bracketed(script) and not has_indices and not self._in_document:
                cause = "ambiguous: this superscript may be a label or a power"
                raise Unreadable(script.at.position, cause)
        label = "".join(map(label_of, labels))
        # x{}_2 is how the package writes the name x2.
        is_apart = len(labels) == 1 and labels[0].column and label.isdigit() and not has_indices
        if is_apart and (labels[0].at.gap & Gap.APART or not (self._in_document or symbol.fonts)):
            return name + label
        return f"{name}_{label}" if label else name


def determinant_in(node: Node, allows_labels: bool) -> str | None:
    """Return the letter of -g, |g|, det g and the like, where they stand under a root."""
    found = []
    has_det = False
    for each in nodes.walk(node):
        if isinstance(each, Symbol) and each.word in ("det", "x"):
            has_det |= each.word == "det"
        elif isinstance(each, Symbol):
            found.append(each)
        elif not each.parts or (isinstance(each, nodes.Sum | nodes.Quotient) and each.parts[1:]):
            return None
    if len(found) != 1 or found[0].core.kind is Kind.QUOTED or found[0].primes:
        return None
    for script in found[0].scripts:
        text = joined(script.tokens)
        is_label = allows_labels and len(text.strip("()")) == 1 and text not in "tr01"
        if not is_label and not (text in ("munu", "ab") and (has_det or allows_labels)):
            return None
    return base_name(found[0])


def _check_label(script: Script, in_document: bool, is_derivative: bool) -> None:
    """Refuse what is no label, and so is more likely indices with a mistake in them."""
    first = script.tokens[0]
    for token in script.tokens:
        is_known = token.text in (*lexicon.SIGN_NAMES, *lexicon.FONTS, *lexicon.ACCENTS, *_EXTREMES)
        is_stray = token.text in ("[", "]", ";") or (token is first and token.text in ",)^_")
        is_unknown = token.kind is Kind.COMMAND and not is_known and not in_document
        if (is_stray and not is_derivative) or is_unknown or token.gap & Gap.ROW:
            raise LovelockError(f"{token.typed} is neither an index nor a part of a label")
    if not label_of(script):
        raise LovelockError("this script holds neither indices nor a label")


def _is_bare(node: Node) -> bool:
    return isinstance(node, Symbol) and not (node.scripts or node.primes or node.has_star)


def _is_tight_name(pending: list[Factor]) -> bool:
    """Whether the next factor is a plain name, with no space in front that parts it."""
    if not pending or pending[-1].joint or pending[-1].node.at.gap & Gap.KERN:
        return False
    node = pending[-1].node
    return isinstance(node, Symbol) and node.word not in lexicon.FUNCTIONS


def _touching_bracket(node: Node) -> Group | None:
    bracket = node.parts[0] if isinstance(node, Power) and node.at.text == "(" else node
    is_round = isinstance(bracket, Group) and bracket.at.text == "(" and bracket.at.is_tight
    return bracket if isinstance(bracket, Group) and is_round else None


def _refuse_command(symbol: Symbol) -> None:
    if symbol.core.kind is Kind.COMMAND:
        cause = f"the command {symbol.core.typed} is not supported"
        if lexicon.FUNCTIONS.get(symbol.word) in ELEMENTARY:
            cause = f"{symbol.core.typed} needs an argument"
        raise Unreadable(symbol.position, cause, Code.UNSUPPORTED)


def _refuse_unclear_call(symbol: Symbol, bracket: Group) -> None:
    """A bracket after a name may hold an argument, as in ζ(3) or O(R^3)."""
    word = symbol.word
    if symbol.scripts or (word in lexicon.CURVATURES and word not in ("g", "delta")):
        return
    if functions.lone_argument(bracket) or word in ("O", "Gamma") or parts(word) is None:
        raise LovelockError(f"ambiguous: {word}(...) may be a function; use * or a space")


def _without_right_star(symbol: Symbol) -> tuple[Symbol, bool]:
    """The star of R^*_{abcd} or R^{*abcd} makes a dual."""
    first = symbol.scripts[0] if symbol.scripts else None
    if first is None or first.is_lower or first.tokens[0].text not in lexicon.STARS:
        return symbol, False
    rest = (
        [Script(first.at, first.tokens[1:], first.column, first.parse)] if first.tokens[1:] else []
    )
    scripts = [*rest, *symbol.scripts[1:]]
    return (symbol.having(scripts=scripts), True) if scripts else (symbol, False)
