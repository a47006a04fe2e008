"""Every public name is a promise. ``python -m tests.test_public_api`` prints today's."""

import argparse
import ast
import inspect
from pathlib import Path

import lovelock
from lovelock.cli.arguments import build_parser

#: How these are built is no promise.
MADE_BY_THE_PACKAGE = ("Term", "Batch", "CycleIndex", "Vacuum", "BlackHole")


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return inspect.Signature([each.replace(annotation=each.empty) for each in parameters])


def members(name, kind):
    if issubclass(kind, Exception):
        yield f"class {name}({', '.join(base.__name__ for base in kind.__bases__)})"
        return
    yield f"class {name}{'' if name in MADE_BY_THE_PACKAGE else signature(kind)}"
    for member in sorted({*dir(kind), *getattr(kind, "__dataclass_fields__", ())}):
        if not member.startswith("_"):
            value = getattr(kind, member, None)
            yield f"{name}.{member}{signature(value) if callable(value) else ''}"


def surface():
    for name in sorted(lovelock.__all__):
        value = getattr(lovelock, name)
        if inspect.isclass(value):
            yield from members(name, value)
        else:
            yield name if isinstance(value, lovelock.Field) else f"{name}{signature(value)}"
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        for action in parser._actions[1:]:
            choices = f" {{{','.join(action.choices)}}}" if action.choices else ""
            yield f"lovelock {command} {' '.join(action.option_strings) or action.metavar}{choices}"


def test_names_and_signatures_are_pinned():
    assert list(surface()) == (Path(__file__).parent / "public_api.txt").read_text().splitlines()


def test_every_public_name_is_documented():
    assert [name for name in lovelock.__all__ if not getattr(lovelock, name).__doc__] == []
    assert set(dir(lovelock)) == {*lovelock.__all__, "__version__"}


def test_other_folders_use_the_algebra_without_underscores():
    package = Path(lovelock.__file__).parent
    classes = (lovelock.Polynomial, lovelock.Term, lovelock.Monomial, lovelock.Field)
    # Graphs and metrics have an _of too.
    hidden = {name for each in classes for name in dir(each) if name[1].isalpha()} - {"_of"}
    uses = [
        f"{path.name}: {ast.unparse(node)}"
        for path in package.rglob("*.py")
        if "algebra" not in path.relative_to(package).parts
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Attribute) and node.attr.startswith("_") and node.attr in hidden
        if ast.unparse(node.value) != "self"
    ]
    assert "_written" in hidden and uses == []


if __name__ == "__main__":
    print(*surface(), sep="\n")
