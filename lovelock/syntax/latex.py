"""The words of LaTeX, of plain text and of Cadabra: letters with what is written on them."""

from __future__ import annotations

from lovelock.syntax import lexicon
from lovelock.syntax.arithmetic import Parser
from lovelock.syntax.diagnostics import Code, Doubts, Unreadable
from lovelock.syntax.nodes import Curvatures, Dots, Integral, Node, Operator, Script, Symbol
from lovelock.syntax.tokens import LETTER_KINDS, WORD_KINDS, Gap, Kind, Token, closing_brace, joined
from lovelock.syntax.words import Words

_DECORATIONS = {*lexicon.FONTS, *lexicon.ACCENTS, *lexicon.DOTS_ABOVE}
_NAMED_COMMANDS = {*("\\" + name for name in lexicon.FUNCTIONS), "\\det"} - {"\\sqrt"}
_OPERATOR_WORDS = {"nabla": "\\nabla", "partial": "\\partial", "Box": "\\Box"}
_LEVELS = ("^", "_")
_LONGEST_SCRIPT = 2000
_MOST_SCRIPTS = 50


class TypesetParser(Parser):
    """Reads typeset mathematics. ``words`` says where a name ends in a run of letters."""

    def __init__(self, tokens: list[Token], words: Words, doubts: Doubts, depth: int = 0) -> None:
        super().__init__(tokens, doubts, depth)
        self._words = words
        self._is_latex = words.dialect == "latex"
        self._split_until = 0

    def takes_one_digit(self) -> bool:
        return self._is_latex

    def is_line_break(self, token: Token) -> bool:
        if self._words.ignores_line_breaks:
            return False
        if super().is_line_break(token._replace(gap=token.gap & ~Gap.NEWLINE)):
            return True
        if not token.gap & Gap.NEWLINE or self._words.is_enclosed:
            return False
        if not self._is_latex:
            return True
        # LaTeX runs on over a line end, but a line of bare words is more likely a title.
        for place in reversed(range(self.at)):
            before = self.tokens[place]
            if before.kind is not Kind.LATIN and before.text not in (":", ".", "-"):
                return False
            if before.gap & Gap.NEWLINE:
                break
        return True

    def starts_exponent(self) -> bool:
        if self.token.text == "^":
            return not self._star_length() and not self._starts_postfix()
        return self.token.text == "**"

    def word(self, is_argument: bool) -> Node | None:
        token = self.token
        if token.kind is Kind.CURVATURES:
            return Curvatures(self.take())
        if token.text == "...":
            return Dots(self.take())
        if token.text in ("\\int", "\\oint"):
            return Integral(self.take(), scripts=self._scripts()[0])
        if self.at and self._starts_postfix():
            return Operator(token, scripts=self._scripts()[0], is_postfix=True)
        start = self.at
        has_star = self._skip_star()
        prescript = "" if has_star else self._prescript()
        node = self._core(is_argument)
        if prescript:
            if not isinstance(node, Symbol):
                cause = "a label in front is supported on a letter, but not on anything else"
                raise Unreadable(token.position, cause, Code.UNSUPPORTED)
            node.prescript = prescript
        if node is None and has_star:
            cause = "a dual needs a tensor with its indices after the star"
            raise Unreadable(token.position, cause)
        if node is None:
            return None
        if isinstance(node, Operator):
            return self._operator(node)
        if isinstance(node, Symbol):
            # One letter after \frac or ^ takes nothing that follows it, but in a program.
            if not is_argument or self.tokens[start - 1].text == "**" or not self._is_latex:
                self._decorate(node, is_argument)
            node.at = token
            node.has_star |= has_star
            node.tokens = self.tokens[start : self.at]
        return node

    # Letters

    def _core(self, is_argument: bool) -> Node | None:
        """Read a letter or a word with its fonts and accents, or read nothing."""
        token = self.token
        text = token.text
        if token.kind is Kind.LATIN:
            return self._in_run(is_argument)
        if token.kind is Kind.GREEK or token.kind in WORD_KINDS:
            self.at += 1
            return self._named(token, text + self._tail() if token.kind is Kind.GREEK else text)
        if text in lexicon.OPERATORS or self._words.derivative(text) is not None:
            return Operator(self.take())
        if text in _NAMED_COMMANDS:
            return Symbol(token, core=self.take(), word=text[1:])
        if text in lexicon.DIFFERENTIALS:
            return self._differential()
        if text not in _DECORATIONS and text not in ("{", "\\tensor"):
            return None
        self.descend(token)
        node = self._braced() if text == "{" else self._decorated()
        self.depth -= 1
        return node

    def _named(self, token: Token, word: str) -> Node:
        if token.kind is not Kind.QUOTED and self._words.derivative(word) is not None:
            return Operator(token._replace(text=word))
        return Symbol(token, core=token, word=word)

    def _tail(self) -> str:
        length = self._words.tail_length(self.tokens, self.at)
        return "".join([self.take().text for _ in range(length)])

    def _in_run(self, is_argument: bool) -> Node:
        token = self.token
        length = 1
        if not (is_argument and self._is_latex):
            is_split = self.at < self._split_until
            length, end = self._words.first_name(self.tokens, self.at, is_split, self.doubts)
            self._split_until = max(self._split_until, end)
        word = "".join([self.take().text for _ in range(length)])
        if word in _OPERATOR_WORDS:
            return Operator(token._replace(text=_OPERATOR_WORDS[word]))
        if word == "sqrt" and not self._is_latex:
            return self.root(token)
        return self._named(token, word + self._tail())

    def _differential(self) -> Symbol:
        r"""Read ``\dd``, whose order may stand in square brackets."""
        token = self.take()
        symbol = Symbol(token, core=token._replace(text="d", kind=Kind.UPRIGHT), word="d")
        ahead = [each.text for each in self.tokens[self.at : self.at + 8]]
        if ahead[0] == "[" and "]" in ahead[2:]:
            order = self.tokens[self.at + 1 : self.at + ahead.index("]")]
            symbol.scripts = [Script(token._replace(text="^"), order, 0, self._parsed)]
            self.at += len(order) + 2
        if self.token.text == "{" and (
            end := closing_brace(self.tokens[self.at : self.at + 60], 0)
        ):
            # The braces of \dd{t^2} only set the spacing.
            inner = self.tokens[self.at + 1 : self.at + end]
            if not any(each.text in ("+", "-", "/", "\\frac") for each in inner[:2] + inner[-2:-1]):
                self.tokens[self.at : self.at + end + 1] = inner
        return symbol

    def _braced(self) -> Node | None:
        """Read braces that hold one symbol and nothing else, as in {R^a}_b."""
        start, split_until = self.at, self._split_until
        self.at += 1
        may_be_symbol = self.token.text not in (*lexicon.BRACKETS, "...") or self.token.text == "{"
        node = self._core(is_argument=False) if may_be_symbol and self._is_short() else None
        if isinstance(node, Symbol):
            self._decorate(node, is_argument=False)
            node.is_braced = True
        elif isinstance(node, Operator) and self.token.text in _LEVELS:
            node = self._operator(node)
        is_closed = isinstance(node, Symbol | Operator) and self.skip("}")
        if is_closed and not (isinstance(node, Symbol) and self._raises_a_power(node)):
            return node
        self.at, self._split_until = start, split_until
        return None

    def _raises_a_power(self, symbol: Symbol) -> bool:
        """Whether a symbol with a superscript gets a second one, and one of the two is a number."""
        upper = [script.tokens[0] for script in symbol.scripts if not script.is_lower]
        if not upper or self.token.text not in ("^", "**"):
            return False
        following = self.tokens[self.at + 1 + (self.tokens[self.at + 1].text == "{")]
        return any(token.kind is Kind.DIGITS or token.text == "-" for token in (*upper, following))

    def _is_short(self) -> bool:
        """Whether the open brace closes after one word. This keeps the parser linear."""
        depth = 1
        for place in range(self.at, min(self.at + 200, len(self.tokens))):
            text = self.tokens[place].text
            if depth == 1 and text in ("+", "-", "(", "\\frac", "\\sqrt", "\\over"):
                if self.tokens[place - 1].text not in _LEVELS:
                    return False
            elif text in ("{", "}"):
                depth += 1 if text == "{" else -1
                if not depth:
                    return True
        return False

    def _decorated(self) -> Node:
        command = self.take()
        if command.text == "\\tensor":
            self.skip("*")
        node = self._core(is_argument=True)
        # Where there are several connections, a ring marks that of Levi-Civita.
        if command.text == "\\mathring" and isinstance(node, Operator) and not node.is_partial:
            return node
        if not isinstance(node, Symbol):
            what = "derivative" if isinstance(node, Operator) else "expression"
            cause = f"{command.typed} on this {what} is not supported; it may stand on one letter"
            raise Unreadable(command.position, cause, Code.UNSUPPORTED)
        node.is_braced = False
        if command.text in lexicon.FONTS:
            node.fonts = (lexicon.FONTS[command.text], *node.fonts)
        elif command.text in lexicon.ACCENTS:
            node.accents = (lexicon.ACCENTS[command.text], *node.accents)
        node.dots += lexicon.DOTS_ABOVE.get(command.text, 0)
        return node

    def _operator(self, operator: Operator) -> Operator:
        """A derivative takes one script, and □ none."""
        text = operator.at.text
        declared = self._words.derivative(text)
        operator.is_partial = text == "\\partial" if declared is None else declared
        operator.is_call = self._words.dialect == "cadabra"
        if text == "\\Box":
            operator.boxes = 1
        elif self.token.text in _LEVELS and not operator.scripts:
            level = self.take()
            content = self._content(level, is_one_index=True)
            if content is None:
                self.at -= 1
            else:
                operator.scripts = [Script(level, content, 0, self._parsed)]
        return operator

    # Scripts

    def _decorate(self, symbol: Symbol, is_argument: bool) -> None:
        if symbol.word == "d" and symbol.core.typed.startswith("\\") and symbol.scripts:
            return
        column = symbol.scripts[-1].column + 1 if symbol.scripts else int(symbol.is_braced)
        scripts, primes = self._scripts(column, is_argument)
        symbol.scripts = [*symbol.scripts, *scripts]
        symbol.primes += primes
        if primes and not scripts:
            symbol.word += self._tail() if not self._words.is_scalar else ""

    def _scripts(self, column: int = 0, only_lower: bool = False) -> tuple[list[Script], int]:
        """Read scripts and primes up to the next thing that is none."""
        scripts: list[Script] = []
        primes = 0
        in_bundle = False
        while True:
            token = self.token
            if len(scripts) > _MOST_SCRIPTS:
                cause = "these indices are past the limit of any tensor"
                raise Unreadable(token.position, cause, Code.LIMIT)
            if token.text == "'":
                self.at += 1
                primes += 1
            elif not in_bundle and self._skip_bundle_start():
                in_bundle = True
            elif in_bundle and self.skip("}"):
                in_bundle = False
                column += 1
            elif token.text == "_" or (token.text == "^" and not only_lower):
                # A star belongs to this letter only as its first script, and else to the next.
                is_apart = token.gap & (Gap.APART | Gap.KERN)
                if self._star_length() and (scripts or is_apart or not token.is_tight):
                    break
                if (content := self._content(self.take())) is None:
                    self.at -= 1
                    break
                column += 1 if is_apart or in_bundle else 0
                while content and content[0].text == "'" and token.text == "^":
                    content = content[1:]
                    primes += 1
                scripts += [Script(token, content, column, self._parsed)] if content else []
            else:
                break
        if in_bundle:
            raise Unreadable(self.token.position, "these braces should hold only indices")
        return scripts, primes

    def _skip_bundle_start(self) -> bool:
        start = self.at + (self.token.text == "\\indices")
        if self.tokens[start].text != "{" or self.tokens[start + 1].text not in _LEVELS:
            return False
        following = [token.text for token in self.tokens[start + 2 : start + 4]]
        if following[following[0] == "{"] in lexicon.STARS:
            return False
        self.at = start + 1
        return True

    def _content(self, level: Token, is_one_index: bool = False) -> list[Token] | None:
        """Take the tokens of a script. Leave an exponent such as (1/2) or -1 to the arithmetic."""
        start = self.at
        if self.token.text == "{":
            end = closing_brace(self.tokens, start)
            if end is None:
                raise Unreadable(self.token.position, "a bracket is not closed")
            if end - start > _LONGEST_SCRIPT:
                cause = "these indices are past the limit of any tensor"
                raise Unreadable(level.position, cause, Code.LIMIT)
            self.at = end + 1
            return self.tokens[start + 1 : end]
        length = self._bare_length(level, is_one_index)
        if not length and level.text == "_":
            raise Unreadable(level.position, "a subscript is missing")
        self.at += length
        return self.tokens[start : self.at] if length else None

    def _bare_length(self, level: Token, is_one_index: bool) -> int:
        token, following = self.tokens[self.at : self.at + 2]
        if token.kind is Kind.DIGITS:
            if level.text == "^" and self._is_decimal_point(self.at + 1):
                return 0
            if self._is_latex and len(token.text) > 1:
                cause = "ambiguous: LaTeX takes only the first digit; add braces"
                raise Unreadable(token.position, cause)
        if token.kind in (*LETTER_KINDS, Kind.DIGITS):
            return self._words.script_length(self.tokens, self.at, level.text == "_", is_one_index)
        if token.text in _DECORATIONS:
            end = closing_brace(self.tokens, self.at + 1) if following.text == "{" else self.at + 1
            return (end or self.at) + 1 - self.at if following.text else 0
        if token.text in ("+", "-") and level.text == "^":
            return int(self._words.is_lone_sign(self.tokens, self.at))
        is_word = token.kind in WORD_KINDS or token.kind is Kind.PROSE
        return int(is_word or token.text in lexicon.SIGN_NAMES or token.text == "'")

    def _parsed(self, tokens: list[Token]) -> Node:
        parser = TypesetParser(tokens, self._words, self.doubts, self.depth)
        parser.descend(tokens[0])
        return parser.whole()

    # Stars and semicolons

    def _star_length(self) -> int:
        """Return the number of tokens of a star that is raised, or stands in braces, or both."""
        if self._words.is_scalar:
            return 0
        texts = "".join(
            "*" if token.text in lexicon.STARS else token.text[:1] or " "
            for token in self.tokens[self.at : self.at + 6]
        )
        forms = ("^*", "^{*}", "{*}", "{^*}", "{^{*}}")
        return next((len(form) for form in forms if texts.startswith(form)), 0)

    def _skip_star(self) -> bool:
        token = self.token
        if token.text in lexicon.STARS and self.tokens[self.at + 1].text != "*":
            return self.take() is token
        length = self._star_length() if token.text in ("^", "{") else 0
        self.at += length
        return length > 0

    def _prescript(self) -> str:
        """Take the (3) of {}^{(3)}R, and return it as a label."""
        if self.token.text != "^" or not self.token.gap & Gap.APART or self._words.is_scalar:
            return ""
        level = self.take()
        label = joined(self._content(level) or []).strip("()")
        if not (label.isascii() and label.isalnum()):
            raise Unreadable(level.position, lexicon.REFUSALS["^"])
        return label

    def _starts_postfix(self) -> bool:
        level, brace, mark = (token.text for token in self.tokens[self.at : self.at + 3])
        return level in _LEVELS and brace == "{" and mark in (";", ",")
