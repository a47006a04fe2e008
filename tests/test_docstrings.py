"""What ``help()`` and an editor show of each public function, class and method."""

import doctest
import inspect
import re

import pytest

import lovelock
from tests.test_public_api import MADE_BY_THE_PACKAGE


def callables():
    for name in lovelock.__all__:
        value = getattr(lovelock, name)
        if not isinstance(value, lovelock.Field):
            yield name, value
        for member, method in inspect.getmembers(value) if inspect.isclass(value) else ():
            is_ours = getattr(method, "__module__", None) and "lovelock" in method.__module__
            if is_ours and inspect.isroutine(method) and not re.match("_(?!_call__)", member):
                yield f"{name}.{member}", method


PUBLIC = dict(callables())


def takes_arguments_from_users(name, value):
    is_error = inspect.isclass(value) and issubclass(value, Exception)
    return not is_error and name not in (*MADE_BY_THE_PACKAGE, "Verdict")


def listed_under(title, text):
    section = re.search(rf"^{title}\n-+\n(.*?)(\n\n|\Z)", text, re.MULTILINE | re.DOTALL)
    heads = re.findall(r"^(\S.*?) : ", section[1], re.MULTILINE) if section else []
    return [name.lstrip("*") for head in heads for name in head.split(", ")]


def faults_of(name, value):
    text = inspect.getdoc(value)
    if "Examples\n--------\n>>> " not in text:
        yield "no example"
    for reference in text.partition("References\n----------\n")[2].split("\n\n"):
        if reference and not re.search(r"\((19|20)\d\d\)", reference):
            yield "a reference without its year"
    if not takes_arguments_from_users(name, value):
        return
    signature = inspect.signature(value)
    if listed_under("Parameters", text) != [x for x in signature.parameters if x != "self"]:
        yield "other parameters than the signature has"
    has_result = str(signature.return_annotation) != "None"
    if has_result != bool(re.search(r"^(Returns|Yields)\n-", text, re.MULTILINE)):
        yield "no result"
    if re.search(r"(?<![\w.])Any\b(?!\]\])", str(signature)) and name != "indices":
        yield "Any in place of a type"


def test_each_docstring_has_its_parameters_its_result_and_an_example():
    assert len(PUBLIC) > 130
    assert [(name, x) for name, value in PUBLIC.items() for x in faults_of(name, value)] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", PUBLIC)
def test_an_example_imports_all_that_it_needs(name):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), {}, name, None, 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example).failed == 0
