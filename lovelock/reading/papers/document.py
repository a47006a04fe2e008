"""The formulas of a document, and what they show about its names."""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from lovelock import limits
from lovelock.reading.papers.definitions import Definitions, is_action
from lovelock.reading.papers.formulas import Formula, formulas_of, members_of
from lovelock.reading.roles import calls_in, differentiated_names
from lovelock.reading.settings import Settings
from lovelock.reading.slots import rank_of
from lovelock.syntax import nodes
from lovelock.syntax.diagnostics import Place, Sources, Unreadable
from lovelock.syntax.displays import displays
from lovelock.syntax.markdown import markdown_tokens
from lovelock.syntax.nodes import Call, Name
from lovelock.syntax.tex import FileReader, expanded, expanded_document


class Document:
    """``formulas`` holds those of the displays, and the equations that stand in the text."""

    def __init__(
        self, text: str, read_file: FileReader | None, is_markdown: bool, settings: Settings
    ) -> None:
        limits.at_most(len(text), limits.DOCUMENT_CHARACTERS, "the length of the document")
        self.settings = settings
        self.sources = Sources(with_columns=False)
        try:
            if is_markdown:
                self.sources.add(text)
                tokens = expanded(markdown_tokens(text), self.sources)
            else:
                tokens = expanded_document(text, self.sources, read_file)
            self.formulas = list(formulas_of(displays(tokens, text)))
        except Unreadable as refusal:
            raise self.sources.error(refusal) from None
        limits.at_most(len(self.formulas), limits.DOCUMENT_FORMULAS, "the number of formulas")

    def place(self, formula: Formula) -> Place:
        """Return the line and the file of a formula."""
        return self.sources.place(formula.position)

    def shown(self) -> list[int]:
        """Return the numbers of the formulas that stand in displays."""
        return [number for number, formula in enumerate(self.formulas) if not formula.is_inline]

    @cached_property
    def usage(self) -> Usage:
        """What all formulas together show. Their members are read when this is first asked for."""
        for formula in self.formulas:
            formula.members = members_of(formula.statement, self.settings.fields)
        return Usage(self.formulas, self.settings)


class Usage:
    """How a document uses its names. A formula asks only where it leaves a role open itself."""

    def __init__(self, formulas: list[Formula], settings: Settings) -> None:
        #: The first formula that differentiates each name, and that has it with two indices.
        self.scalars: dict[str, int] = {}
        self.matrices: dict[str, int] = {}
        #: The calls of each function whose arguments are plain names, one for each list of those.
        self.calls: dict[str, dict[tuple[str, ...], Call]] = defaultdict(dict)
        #: The actions that call each function.
        self.actions_with: dict[str, list[int]] = defaultdict(list)
        for number, formula in enumerate(formulas):
            trees = formula.trees
            for name in differentiated_names(trees):
                self.scalars.setdefault(name.name, number)
            for node in (node for tree in trees for node in nodes.walk(tree)):
                if isinstance(node, Name) and rank_of(node.rows) == 2:
                    self.matrices.setdefault(node.name, number)
            for function in calls_in(trees) if is_action(formula) else ():
                self.actions_with[function].append(number)
            for call in (call for calls in calls_in(trees).values() for call in calls):
                names = [
                    part.name for part in call.parts if isinstance(part, Name) and not part.rows
                ]
                if len(names) == len(call.parts):
                    self.calls[call.name].setdefault(tuple(names), call)
        for word in ("g", "e", "D", "d", "delta", "epsilon", "varepsilon", "dots"):
            self.scalars.pop(word, None)
        self.definitions = Definitions(formulas, settings.fields, self.scalars)
