"""Carry out macros, groups, conditionals and included files, as TeX does."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from pathlib import PurePath

from lovelock import limits
from lovelock.errors import LimitError, LovelockError, ParseError
from lovelock.syntax import lexicon, macros, packages
from lovelock.syntax.conditionals import CONDITIONAL_WORDS, Conditionals
from lovelock.syntax.diagnostics import Code, Sources, Unreadable
from lovelock.syntax.lexer import document_tokens
from lovelock.syntax.lexicon import commands
from lovelock.syntax.macros import Input, Macro, OpenFile
from lovelock.syntax.meanings import Meaning, Meanings
from lovelock.syntax.tokens import Kind, Token, joined

#: Gives the text of a file in the folder of the document, or None if there is no such file.
FileReader = Callable[[PurePath], str | None]

_DEFINITIONS: dict[str, Callable[[Input], Macro | None]] = {
    **dict.fromkeys(commands("def gdef edef xdef"), macros.plain_macro),
    **dict.fromkeys(
        commands("newcommand renewcommand providecommand DeclareRobustCommand"), macros.latex_macro
    ),
    **dict.fromkeys(
        commands("newcommandx renewcommandx"), partial(macros.latex_macro, has_keys=True)
    ),
    **dict.fromkeys(
        commands("NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand"),
        macros.document_macro,
    ),
    "\\DeclareMathOperator": macros.operator_macro,
    "\\DeclarePairedDelimiter": macros.paired_macro,
}
_PACKAGES = commands("usepackage RequirePackage")
_IMPORTS = commands("import subimport inputfrom includefrom subinputfrom subincludefrom")
_INCLUDES = commands("input include subfile") | _PACKAGES | _IMPORTS
_NEW_VERBATIM = commands("lstnewenvironment DefineVerbatimEnvironment excludecomment")
_GROUPING = ("{", "}", "$", "$$")


def expanded(
    tokens: Iterable[Token], sources: Sources, read_file: FileReader | None = None
) -> Iterator[Token]:
    """Yield the tokens that are left when TeX has obeyed all that it can.

    A macro or a file that fails leaves one ``REFUSED`` token, and the rest is still read.
    """
    return _Expander(iter(tokens), sources, read_file, _package_macros()).tokens()


def expanded_document(text: str, sources: Sources, read_file: FileReader | None) -> Iterator[Token]:
    """Yield the same for a whole LaTeX file, which may name environments that are not read."""
    expander = _Expander(iter(()), sources, read_file, _package_macros())
    expander.input.files[0].tokens = document_tokens(text, sources.add(text), expander.verbatim)
    return expander.tokens()


@cache
def _package_macros() -> Mapping[str, Meaning]:
    expander = _Expander(document_tokens(packages.DEFINITIONS, 0), Sources(False), None, {})
    for _ in expander.tokens():
        pass
    return expander.meanings.own


class _Expander:
    def __init__(
        self,
        tokens: Iterator[Token],
        sources: Sources,
        read_file: FileReader | None,
        known: Mapping[str, Meaning],
    ) -> None:
        self.input = Input(tokens)
        self.meanings = Meanings(known)
        self.verbatim = set(lexicon.VERBATIM)
        self._conditionals = Conditionals(self.input, self.meanings)
        self._sources = sources
        self._read_file = read_file
        self._is_global = False
        self._has_begun = False
        self._total_work = 0
        # The last command that stood in a file, and what its expansion has cost so far.
        self._outer = Token("", 0, Kind.COMMAND)
        self._work = 0
        self._taken_before = 0

    def tokens(self) -> Iterator[Token]:
        files = self.input.files
        while files:
            is_outer = not files[-1].pending
            token = self.input.next()
            if token is None:
                files.pop()
            elif token.kind is not Kind.COMMAND:
                if token.text in _GROUPING or token.kind is Kind.SPACE:
                    self.meanings.follow(token)
                yield token
            else:
                if is_outer:
                    self._outer = token
                    self._work = 0
                    self._taken_before = self.input.taken
                try:
                    result = self._obeyed(token)
                except Unreadable:
                    raise
                except LovelockError as error:
                    result = self._refused(token, error)
                if result is not None:
                    yield result

    def _refused(self, token: Token, error: LovelockError) -> Token | None:
        """A macro that fails in the prose matters only if it takes a display with it."""
        self._spend(token, len(self.input.files[-1].pending))
        is_lost = token.text in _INCLUDES or self.meanings.is_math
        if isinstance(error, LimitError) and token.text not in _INCLUDES:
            pending = self.input.files[-1].pending
            is_lost |= any(each.text in ("$$", "\\[", "\\begin", "=") for each in pending)
            pending.clear()
        refusal = Token(str(error), token.position, Kind.REFUSED, value=token.text in _INCLUDES)
        return refusal if is_lost else None

    def _spend(self, token: Token, work: int) -> None:
        self._total_work += work
        if self._total_work > limits.DOCUMENT_MACRO_TOKENS:
            cause = f"all macros together are past the limit of {limits.DOCUMENT_MACRO_TOKENS:,}"
            raise Unreadable(token.position, cause, Code.LIMIT)

    def _obeyed(self, token: Token) -> Token | None:
        """Carry out a command, and return what it leaves for the page."""
        meaning = self.meanings.get(token.text)
        if isinstance(meaning, Macro):
            self._expand(token, meaning)
            return None
        if isinstance(meaning, str):
            raise ParseError(meaning)
        if meaning is not None:
            token = meaning._replace(position=token.position)
        name = token.text
        if name in ("\\begin", "\\end"):
            return self._environment(token)
        if name in _DEFINITIONS:
            self._define(token)
        elif name in _INCLUDES:
            self._include(name)
        elif name in CONDITIONAL_WORDS or self._conditionals.starts_here(name):
            self._conditionals.obey(name)
        elif not self._is_other_primitive(token):
            self.meanings.follow(token)
            return token
        return None

    def _is_other_primitive(self, token: Token) -> bool:
        """Carry out any other command that TeX obeys at once, and tell whether it is one."""
        name, source = token.text, self.input
        if name == "\\let":
            self._let()
        elif name in ("\\newenvironment", "\\renewenvironment"):
            source.skip("*")
            environment = source.word()
            self._keep(f"\\begin{{{environment}}}", macros.latex_macro(source))
            self._keep(f"\\end{{{environment}}}", Macro(source.argument()))
        elif name in _NEW_VERBATIM:
            self.verbatim.add(source.word())
        elif name == "\\global":
            self._is_global = True
        elif name == "\\endinput":
            source.files[-1].is_last_line = True
        elif name == "\\expandafter":
            first = source.argument() if source.peek() != "{" else []
            self._expand_once()
            source.push(first)
        elif name == "\\csname":
            self._push_command(token)
        elif name == "\\documentclass" and self._has_begun:
            # The preamble of a subfile serves only when that file is set by itself.
            source.until(["\\begin", *"{document}"])
        else:
            return name in ("\\long", "\\protected", "\\noexpand")
        return True

    def _expand(self, use: Token, macro: Macro) -> None:
        # A long argument is no sign of a macro that never ends.
        taken = self.input.taken
        body = macro.applied(use, self.input, limits.DOCUMENT_MACRO_TOKENS // 10)
        self._work += len(body) + 1
        self._spend(use, len(body) + 1 + self.input.taken - taken)
        if self._work > limits.MACRO_TOKENS + 10 * (self.input.taken - self._taken_before):
            cause = f"the macro {self._outer.text} never ends, or grows past the limit"
            if not getattr(self.meanings.get(self._outer.text), "parameters", True):
                self.meanings.set(self._outer.text, cause, is_global=True)
            self.input.push(body[: limits.MACRO_TOKENS])
            raise LimitError(cause)
        self.input.push(body)

    def _expand_once(self) -> None:
        name = self.input.peek()
        meaning = self.meanings.get(name)
        if isinstance(meaning, Macro):
            self._expand(self.input.argument()[0], meaning)
        elif name == "\\csname":
            self._push_command(self.input.argument()[0])

    def _push_command(self, token: Token) -> None:
        name = joined(self.meanings.written_out(self.input.until(["\\endcsname"])))
        self.input.push([token._replace(text="\\" + name.strip())])

    def _keep(self, name: str, meaning: Meaning) -> None:
        if self._conditionals.is_undecided and self.meanings.differs(name, meaning):
            meaning = f"the meaning of {name} rests on a condition that cannot be decided"
        self.meanings.set(name, meaning, self._is_global)
        self._is_global = False

    def _define(self, command: Token) -> None:
        self.input.skip("*")
        name = self.input.word()
        macro = _DEFINITIONS[command.text](self.input)
        self._is_global |= command.text in ("\\gdef", "\\xdef")
        if macro is None:
            self._keep(name, f"the macro {name} has a kind of argument that is not supported")
        elif command.text in ("\\edef", "\\xdef"):
            body = self.meanings.written_out(macro.body)
            self._spend(command, len(body))
            self._keep(name, macro._replace(body=body))
        elif command.text != "\\providecommand" or not self.meanings.is_defined(name):
            self._keep(name, macro)

    def _let(self) -> None:
        """The new name gets the meaning of this moment."""
        name = self.input.word()
        self.input.skip("=")
        self.input.peek()
        if (other := self.input.single()) is not None:
            meaning = self.meanings.get(other.text)
            self._keep(name, other if meaning is None else meaning)

    def _environment(self, command: Token) -> Token | None:
        name = joined(self.meanings.written_out(self.input.argument())).strip()
        is_start = command.text == "\\begin"
        macro = self.meanings.get(f"{command.text}{{{name}}}")
        token = Token(name, command.position, Kind.BEGIN if is_start else Kind.END)
        if name == "document":
            self._has_begun = True
            if not is_start:
                self.input.files.pop()
            return token
        if not isinstance(macro, Macro):
            self.meanings.follow(token)
            return token
        if is_start:
            self.meanings.follow(token)
        else:
            self.input.push([Token("\\endgroup", command.position, Kind.COMMAND)])
        self._expand(command, macro)
        return None

    def _include(self, command: str) -> None:
        source = self.input
        source.optional()
        folders = [source.files[-1].folder, PurePath()]
        if command in _IMPORTS:
            source.skip("*")
            inner = self._file_name()
            folders = [folders[0] / inner if command.startswith("\\sub") else PurePath(inner)]
        if command in _PACKAGES:
            for name in reversed(self._file_name().split(",")):
                self._open(name.strip(), ".sty", folders, command)
            return
        name = self._file_name()
        if not self._open(name, ".tex", folders, command):
            raise ParseError(f"{name[:80]} is not read, as it is no file in the document's folder")

    def _file_name(self) -> str:
        if self.input.peek() == "{":
            return joined(self.meanings.written_out(self.input.argument())).strip().strip('"')
        name = ""
        while (token := self.input.single()) is not None:
            if not re.fullmatch(r"[\w./-]", token.text):
                self.input.push([token])
                break
            name += token.text
        return name

    def _open(self, name: str, suffix: str, folders: list[PurePath], command: str) -> bool:
        """Go on reading in a file, if there is one of this name."""
        if self._read_file is None or not 0 < len(name) < 200:
            return False
        for folder in folders:
            for path in (folder / (name + suffix), folder / name):
                if (text := self._read_file(path)) is None:
                    continue
                limits.at_most(len(self.input.files), limits.NESTING, "the depth of included files")
                offset = self._sources.add(text.ljust(1000), str(folder / name))
                if self._sources.size > limits.DOCUMENT_CHARACTERS:
                    limit = f"the limit of {limits.DOCUMENT_CHARACTERS:,} characters"
                    raise Unreadable(offset, f"the document is past {limit}", Code.LIMIT)
                tokens = document_tokens(text, offset, self.verbatim)
                inner = path.parent if command == "\\subfile" else folder
                self.input.files.append(OpenFile(tokens, inner))
                return True
        return False
