"""The names of indices and couplings.

A name is letters, digits and underscores, so no notation can mistake it for code. An index is its
name, with ``-`` in front if it is lower.
"""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

from lovelock import limits
from lovelock.errors import LovelockError

LATIN = "abcdefghijklmnpqrstuvwxyz"  # o reads as zero
_GREEK = (
    "alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ iota ι "
    "kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ varrho ϱ sigma σ varsigma ς tau τ upsilon υ phi φ "
    "varphi ϕ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ "
    "Phi Φ Psi Ψ Omega Ω ell ℓ hbar ℏ"
)
#: Each letter that LaTeX has a command for, from its Unicode character.
GREEK_NAME = dict(zip(_GREEK.split()[1::2], _GREEK.split()[::2], strict=True))
GREEK_NAME["ε"] = "epsilon"
GREEK = frozenset(_GREEK.split()[::2])
GREEK_CHARACTER = {name: letter for letter, name in GREEK_NAME.items()}
ACCENTS = ("hat", "bar", "tilde", "prime")

#: The functions whose names nothing else can bear.
RESERVED_FUNCTIONS = ("exp", "log", "ln", "sin", "cos")
#: What the notations mean by some words, so that no coupling can bear these names.
_RESERVED = (
    dict.fromkeys(("R", "Ric", "Ricci", "Riem", "Riemann", "Weyl", "Scalar"), "the curvature")
    | dict.fromkeys(("tr", "Tr", "det"), "an unsupported operator")
    | dict.fromkeys(RESERVED_FUNCTIONS, "a function, and needs an argument")
    | {"pi": "the number sympy.pi"}
)
_HEAD_WORDS = "D Metric metric KD RicciScalar Epsilon Einstein nabla Box partial sqrt delta"
_NO_FIELDS = {*_RESERVED, *_HEAD_WORDS.split(), "g", "epsilon", "varepsilon"} - {"pi"}
_NO_FUNCTIONS = {*_RESERVED, *_HEAD_WORDS.split(), "d", "O", "Delta"}

NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*(?<!_)")
_LETTER = "|".join(sorted(GREEK, key=lambda name: (-len(name), name))) + "|[A-Za-z]"
_PARTS = re.compile(rf"({_LETTER})({'|'.join(ACCENTS)}|)([0-9]*)(?:_([A-Za-z0-9]+))?")


class Parts(NamedTuple):
    """A name that is one letter with decorations: ``alphatilde2``, ``mu_1``, ``G_N``."""

    letter: str
    accent: str
    digits: str
    subscript: str


@lru_cache(maxsize=4096)
def parts(name: str) -> Parts | None:
    """The letter and decorations of a name, or ``None`` for a word such as ``mass``."""
    match = _PARTS.fullmatch(name)
    if match is None or (match[3] and match[4]):
        return None
    return Parts(*match.groups(""))


def dotted_name(name: str, dots: int) -> str:
    """The name of a field under dots: ``Kdot``, ``Kddot``, ``Kdddot``, ..."""
    return name + "d" * dots + "ot"


@lru_cache(maxsize=4096)
def plain_name(name: str, what: str) -> str:
    r"""The ASCII spelling of a name: ``α``, ``\alpha`` and ``alpha`` are all ``alpha``."""
    spelled = re.sub("(?<![₀-₉])(?=[₀-₉])", "_", name)
    spelled = "".join(
        GREEK_NAME.get(c) or GREEK_NAME.get(normal := unicodedata.normalize("NFKC", c), normal)
        for c in spelled
    )
    if command := re.match(r"\\([A-Za-z]+)", spelled):
        spelled = spelled[1:] if command[1] in GREEK else spelled
    spelled = re.sub(r"_\{(\w+)\}$", r"_\1", spelled).replace("'", "prime")
    if not NAME.fullmatch(spelled) or len(spelled) > limits.NAME_LENGTH:
        raise LovelockError(
            f"{limits.brief(name)} cannot be the name of {what}: use a letter, then letters, "
            f"digits or inner underscores, {limits.NAME_LENGTH} at most"
        )
    return spelled


def coupling_name(name: str) -> str:
    """The ASCII spelling of the name of a symbol in a coefficient."""
    spelled = plain_name(name, "a coupling")
    if spelled in _RESERVED:
        meaning = _RESERVED[spelled]
        raise LovelockError(f"a coupling cannot be called {spelled}, which stands for {meaning}")
    return spelled


def field_name(name: str) -> str:
    """The ASCII spelling of the name of a field. The Galileon is called pi, so that may be."""
    return _own_name(name, "a field", _NO_FIELDS)


def function_name(name: str) -> str:
    """The ASCII spelling of the name of an unknown function."""
    spelled = _own_name(name, "a function", _NO_FUNCTIONS)
    if "prime" in spelled:
        raise LovelockError(f"a function cannot be called {spelled}: a prime marks its derivative")
    return spelled


def _own_name(name: str, what: str, taken: Collection[str]) -> str:
    spelled = plain_name(name, what)
    if spelled in taken:
        raise LovelockError(f"{what} cannot be called {spelled}, which the notations use already")
    return spelled


def is_index_letter(typed: str) -> bool:
    """Whether a superscript that is just this letter is an index far more often than a power."""
    letter = GREEK_NAME.get(typed, typed.removeprefix("\\"))
    return letter in (*"abcdefghijlmABIJMN", "mu", "nu", "rho")


def checked_index(index: Any) -> str:
    """A user's index in its ASCII spelling."""
    if not isinstance(index, str):
        raise LovelockError(f"an index is a string such as 'a' or '-b', not {limits.brief(index)}")
    return "-" * is_lower(index) + plain_name(name_of(index), "an index")


def name_of(index: str) -> str:
    """The index without its position."""
    return index.removeprefix("-")


def is_lower(index: str) -> bool:
    """Whether the index stands down."""
    return index.startswith("-")


def flipped(index: str) -> str:
    """The index in the other position."""
    return index[1:] if is_lower(index) else "-" + index


def fresh_names(taken: Collection[str] = (), letters: Collection[str] = LATIN) -> Iterator[str]:
    """a, b, ..., z, a_1, b_1, ..., without the names that are taken."""
    for turn in count():
        for letter in letters:
            name = f"{letter}_{turn}" if turn else letter
            if name not in taken:
                yield name


def standard_indices(rank: int) -> tuple[str, ...]:
    """The free indices of a tensor: the first half up, the second half down."""
    names = zip(range(rank), fresh_names(), strict=False)
    return tuple(name if 2 * place < rank else "-" + name for place, name in names)


def by_spelling(index: str) -> tuple[int, str, str]:
    """A sort key that puts a, b, ..., z before a_1. No two names tie, not even a and a_0.

    The sign of a saved graph with named leaves rests on this order, so it can never change.
    """
    name = name_of(index)
    base, _, number = name.partition("_")
    return (int(number), base, name) if number.isdigit() else (0, name, name)


def alphabetical(indices: Iterable[str]) -> tuple[str, ...]:
    """Indices in the order of their spelling, but those of each alphabet in its own order.

    So gamma comes before delta, ell after k, and m9 before m10.
    """
    ordered = sorted(indices, key=by_spelling)
    if all(len(name_of(index)) == 1 for index in ordered):
        return tuple(ordered)
    places = [_place_in_alphabet(name_of(index)) for index in ordered]
    queues = {alphabet: list[str]() for alphabet, *_ in places}
    for (alphabet, *_), index in sorted(zip(places, ordered, strict=True), reverse=True):
        queues[alphabet].append(index)
    return tuple([queues[alphabet].pop() for alphabet, *_ in places])


@lru_cache(maxsize=4096)
def _place_in_alphabet(name: str) -> tuple[str, int, int, str, int, str]:
    found = parts(name)
    if found is None or found.letter == "hbar":
        return name, 0, 0, "", 0, name
    letter = "l" if found.letter == "ell" else found.letter.removeprefix("var")
    rank = ord(letter) if len(letter) == 1 else ord(GREEK_CHARACTER[letter])
    alphabet = " Latin" if len(letter) == 1 else " Greek"
    return alphabet, by_spelling(name)[0], rank, found.accent, int(found.digits or -1), name
