"""A lone name on the left of an equation, which is a label and no term."""

import re
from typing import NamedTuple

from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus.tensors import Einstein
from lovelock.errors import LovelockError
from lovelock.formats.formula.text.layout import BRACED, LAYOUT
from lovelock.formats.formula.text.source import Source
from lovelock.formats.formula.tokens.scripts import ACCENT, GREEK_LETTER, read_scripts
from lovelock.formats.formula.tokens.slots import indices_of
from lovelock.names import GREEK, GREEK_NAME, name_of

_LABEL = re.compile(
    rf"{LAYOUT}(?P<whole>(?:{ACCENT})?"
    rf"(?P<name>(?:\\(?:math(?:cal|scr|frak|bb|bf|rm|sf)|text)\s*+)(?:{BRACED}|[A-Za-z])"
    rf"|\{{\s*+(?:\\(?:math)?cal\s*+(?:\{{\w\}}\s*+)?|(?=\\?[A-Za-z]))\\?[A-Za-z]*+\s*+\}}"
    rf"|\\?[A-Za-z][A-Za-z0-9]*+|{GREEK_LETTER})"
    rf"(?P<scripts>(?:\s*+(?:\{{\s*+\}}\s*+)?[_^]\s*+(?:(?:\\[A-Za-z]++\s*+)?{BRACED}|\\?\w++)"
    r"|[²³¹\u1d2c-\u1d6a\u2070-\u209c])*+)(?P<call>\[[-\w, ]*+\])?)"
    rf"{LAYOUT}(?:(?P<defines>:=|≡|\\equiv|\\coloneqq)|=(?!=)|(?(call)==|(?!)))(?:{LAYOUT}=(?!=))?"
)
#: Letters that stand for a coupling or the dimension far more often than for a whole formula.
_CONSTANTS = {name for name in GREEK if name.islower()} - {"chi"} | {"Lambda", "D"}


class Label(NamedTuple):
    """The left side as it is typed, and where the formula starts after it."""

    typed: str
    name: str
    indices: tuple[str, ...]
    position: int
    end: int
    is_definition: bool


def label_of(source: Source) -> Label | None:
    """The label of ``L_2 = ...``. A tensor that can be read is none."""
    label = _LABEL.match(source.text) if source.dialect != "coefficient" else None
    if label is None:
        return None
    name, scripts = label["name"].strip("{\\ }"), label["scripts"]
    bare = re.sub(r"\\(?:rm|text|mathrm)\s*+\{?\s*+\w+", "", scripts)
    has_indices = re.search(rf"[A-Za-z]|{GREEK_LETTER}", bare) or label["call"]
    is_known = (
        re.fullmatch(r"R+|(Ric|Riem|Weyl)\w*|mathrm\{R", name)
        or (
            has_indices
            and (re.fullmatch(r"[CWgδ]|delta|metric\w*", name) or source.declared.has(name))
        )
        or (GREEK_NAME.get(name, name) in source.fields and not label["defines"])
    )
    is_power = re.fullmatch(r"\s*\^\s*\{?\s*[0-9]+\s*\}?|[²³]", scripts) and name not in ("C", "W")
    # In Cadabra := assigns, so any name may stand before it.
    is_assigned = source.dialect == "cadabra" and label["defines"] and not scripts and name != "R"
    if ((is_known and not label["accent"]) or is_power) and not is_assigned:
        return None
    name = "" if label["accent"] else GREEK_NAME.get(name, name)
    typed = " ".join(label["whole"].split())
    indices = _indices(source, label)
    return Label(typed, name, indices, label.start("whole"), label.end(), bool(label["defines"]))


def _indices(source: Source, label: re.Match[str]) -> tuple[str, ...]:
    if label["call"]:
        return tuple(re.findall(r"-?[^\W_]+", label["call"].replace(" ", "")))
    start = label.start("scripts")
    try:
        return indices_of(
            [each[:3] for each in read_scripts(source, start).scripts], source.dialect
        )
    except LovelockError:
        return ()


def doubt_of_label(label: Label, right: Polynomial, couplings: set[str]) -> str | None:
    """Why the left side may be one side of an equation, and not a name for the other."""
    free = right.free_indices
    is_tensor = len(label.indices) > 1 and (
        bool(free)
        or all(name_of(i) in GREEK for i in label.indices)
        or label.name in ("G", "E", "T")
    )
    if label.is_definition:
        return None
    if is_tensor and label.name == "G" and len(label.indices) == 2:
        if right == Einstein(*label.indices):
            return None
        why = "it is often Einstein's tensor"
    elif is_tensor and not right.degree and not right.fields:
        why = "the right side has no curvature for it to name"
    elif is_tensor and free and not set(map(name_of, free)) <= set(map(name_of, label.indices)):
        why = "the right side has other free indices"
    elif (
        not label.indices
        and label.typed.lstrip("\\") in (label.name, *GREEK_NAME)
        and label.name in _CONSTANTS | couplings
    ):
        why = "it looks like a coupling"
    else:
        return None
    return (
        f"the left side {label.typed[:40]} is dropped as a label, but {why}; write := for a "
        "definition, or bring all terms to one side"
    )
