"""What a formula reaches in its document: its definitions, and the arguments of its functions."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from lovelock.reading.papers.definitions import Key, is_action, is_near, keys_in
from lovelock.reading.papers.document import Document
from lovelock.reading.roles import calls_in, differentiated_names, function_of
from lovelock.syntax import nodes
from lovelock.syntax.nodes import Call, Name, Node

#: The functions that papers write without their arguments.
_USUAL_FUNCTIONS = re.compile("[fFVU]|G_[2-5]")
#: Bare letters that are a trace, if the document has them with two indices.
TRACES = ("T", "K", "h", "S")
_MOST_DEFINITIONS = 100
#: For so many displays after an action, its functions need no arguments.
_AFTER_ACTION = 8


class Reach:
    """The trees that bear on the roles of the names in one formula."""

    def __init__(self, document: Document, number: int) -> None:
        self._document = document
        self._usage = document.usage
        self._number = number
        self._is_action = is_action(document.formulas[number])
        self._serving: dict[tuple[Key, int], list[int]] = {}
        self.trees = document.formulas[number].trees
        #: The names that are differentiated or varied, and those that are called.
        self.varied = {name.name for name in differentiated_names(self.trees)}
        self.functions = set(calls_in(self.trees))
        self._arguments = {name.name for name in self._names_under(Call)}
        #: The keys that have a definition, and the ranks that each name has.
        self.served: set[Key] = set()
        self.ranks: dict[str, set[int]] = defaultdict(set)
        #: Bare functions that the document gives several lists of arguments.
        self.ambiguous: set[str] = set()
        self._add_definitions(number)
        self._add_arguments()
        #: Whether the formula is one about tensors at all, and not just about some numbers.
        self.has_tensors = any(map(_has_tensors, self.trees))

    def _add_definitions(self, number: int) -> None:
        definitions = self._usage.definitions
        own = definitions.shaped[number].side if number in definitions.numbers else None
        members = self._document.formulas[number].members
        if own is not None:
            self.trees = [m.tree for n, m in enumerate(members) if m.tree is not None and n != own]
        pending = [(tree, number) for tree in self.trees]
        seen = {number}
        while pending:
            tree, user = pending.pop(0)
            for name, rank in keys_in(tree):
                self.ranks[name].add(rank)
                may_be_trace = not rank and name in (*TRACES, "F")
                for key in [(name, rank), (name, 2)][: 1 + may_be_trace]:
                    for found in self.serving(key, user)[:1]:
                        self.served.add(key)
                        side = definitions.shaped[found].side
                        inner = self._document.formulas[found].members[1 - side].tree
                        if found in seen or inner is None or len(seen) >= _MOST_DEFINITIONS:
                            continue
                        seen.add(found)
                        self.trees.append(inner)
                        pending.append((inner, found))
        self.varied |= {name.name for name in differentiated_names(self.trees)}
        self.functions |= set(calls_in(self.trees))

    def serving(self, key: Key, user: int) -> list[int]:
        """Return the definitions that may serve a name in some formula, the best one first."""
        if (key, user) not in self._serving:
            found = self._usage.definitions.serving(key, user)
            self._serving[key, user] = found if found and self._may_serve(found[0], user) else []
        return self._serving[key, user]

    def _may_serve(self, number: int, user: int) -> bool:
        definitions, formulas = self._usage.definitions, self._document.formulas
        found = definitions.shaped[number]
        name, rank = found.key
        if rank:
            return True
        if name in self.functions or (name in self.varied and not found.varies):
            return False
        if is_near(formulas, number, user):
            return True
        if _USUAL_FUNCTIONS.fullmatch(name) and name in self._usage.calls:
            return formulas[number].statement.is_explicit
        if definitions.may_be_field(number) and (name in self.varied or name in self._arguments):
            return (
                not self._is_action and abs(formulas[number].display - formulas[user].display) < 2
            )
        return True

    def _add_arguments(self) -> None:
        """f_R or a bare V has the arguments that the document gives to the function."""
        bare = [name for name in self._names_under(Node) if (name.name, 0) not in self.served]
        for name in sorted(bare, key=lambda name: name.as_call is None):
            function = function_of(name)
            is_marked = function != name.name
            if function in self.functions or function in self._document.settings.fields:
                continue
            is_usual = _USUAL_FUNCTIONS.fullmatch(function) and function not in self.varied
            if is_marked or is_usual or self._follows_action_with(function):
                calls = self._usage.calls.get(function, {})
                by = set(name.as_call.by if name.as_call else ())
                fitting = [call for names, call in calls.items() if by <= set(names)]
                if not is_marked and self._is_action and calls.keys() & {("t",), ("r",)}:
                    fitting = [call for names, call in calls.items() if names[0] not in ("t", "r")]
                if len(fitting) == 1:
                    self.trees.append(fitting[0])
                    self.functions.add(function)
                elif fitting and (is_marked or function in ("f", "V", "U")):
                    self.ambiguous.add(function)
        has_x = any(name.name == "X" for name in bare)
        if has_x and not any(name.name == "X" for name in self._names_under(Call)):
            for calls in self._usage.calls.values():
                for names, call in calls.items():
                    if names[1:] == ("X",) and call.name not in self.functions:
                        self.trees.append(call)
                        return

    def _follows_action_with(self, function: str) -> bool:
        formulas = self._document.formulas
        return not self._is_action and any(
            0 < formulas[self._number].display - formulas[action].display <= _AFTER_ACTION
            for action in self._usage.actions_with.get(function, ())
        )

    def _names_under(self, *kinds: type[Node]) -> Iterator[Name]:
        pending = [(tree, Node in kinds) for tree in reversed(self.trees)]
        while pending:
            node, is_inside = pending.pop()
            if is_inside and isinstance(node, Name) and not node.rows:
                yield node
            is_inside = is_inside or isinstance(node, kinds)
            pending += [(part, is_inside) for part in reversed(node.parts)]

    def fields(self, is_cautious: bool) -> Iterator[Name]:
        """Yield the names that are fields, although the formula only leaves that open.

        They stand in a function, under a derivative or as a variable, and are differentiated
        elsewhere. To a cautious reader it does not matter where they stand.
        """
        has_varied_definition = any((name, 0) in self.served for name in self.varied)
        is_anywhere = is_cautious or has_varied_definition
        kinds = (Node,) if is_anywhere else (Call, nodes.Derivative, nodes.Variation)
        for name in self._names_under(*kinds):
            word = name.name
            is_taken = (word, 0) in self.served or function_of(name) in self.functions
            if (
                word in self._usage.scalars
                and word not in ("X", "Lambda")
                and not is_taken
                and not name.is_quoted
            ):
                is_trace = word in TRACES and word in self._usage.matrices and self.has_tensors
                if 2 not in self.ranks.get(word, ()) and not is_trace:
                    yield name


def _has_tensors(tree: Node) -> bool:
    if any(rank or name == "R" for name, rank in keys_in(tree)):
        return True
    return nodes.holds(tree, nodes.Derivative, nodes.Measure)
