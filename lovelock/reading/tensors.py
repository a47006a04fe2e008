"""Give a name with indices its head, and its indices their slots."""

from __future__ import annotations

from lovelock import limits
from lovelock.algebra.fields import Field, head_of
from lovelock.algebra.heads import epsilon_head
from lovelock.errors import LovelockError
from lovelock.reading import slots
from lovelock.reading.scope import Meaning, Scope, unknown_tensor
from lovelock.reading.scripts import base_name
from lovelock.reading.written_out import EINSTEIN, dual_head, with_semicolons
from lovelock.syntax import lexicon
from lovelock.syntax.head_names import EPSILONS
from lovelock.syntax.nodes import Name, Tensor
from lovelock.syntax.tokens import Kind

_STACKED_IN_CADABRA = (
    "the two rows of this delta are paired, with Cadabra's weight 1/p!, but its expand_delta pairs "
    r"neighbouring indices; write \delta^{a}_{b}^{c}_{d}"
)
_WITHOUT_WEIGHT = "this delta is taken without 1/p!, as in LaTeX; end the line with ; for Cadabra's"


def is_built_in(word: str, rank: int) -> bool:
    """Whether the notations know a word with so many indices."""
    if word == "delta" or word in lexicon.EPSILONS:
        return rank > 1
    return rank == 2 if word in lexicon.EINSTEIN else rank in lexicon.CURVATURES.get(word, ())


def declared_word(name: Name, rank: int, scope: Scope) -> str:
    """Return the usual word for a name, by Cadabra's properties. They may also declare a field."""
    declared = scope.notation.declared
    if scope.notation.dialect != "cadabra" or name.name in scope.fields:
        return name.name
    symmetry = declared.field_symmetry(name.name, rank)
    if symmetry is None:
        return declared.meaning(name.name, rank)
    scope.declare(Field(name.name, rank, symmetry))
    return name.name


def tensor_of(name: Name, scope: Scope) -> Tensor:
    """Return the tensor that a name with indices, or a curvature scalar, is."""
    rank = slots.rank_of(name.rows)
    word = declared_word(name, rank, scope)
    if word == "delta" and name.symbol and not name.is_quoted and (delta := _delta(name, scope)):
        return delta
    has_left_star = name.symbol is not None and name.symbol.has_star
    is_dual = has_left_star or name.has_right_star
    if is_dual and not rank:
        raise LovelockError("a dual needs its indices, as in {}^*R_{abcd}")
    own_rank = scope.fields[word].rank if word in scope.fields else 4
    is_known = word in scope.fields or word in lexicon.TENSOR_WORDS
    head, is_symmetric = _meaning(name, word, own_rank if is_dual and is_known else rank, scope)
    order = slots.ordered(name.rows, is_symmetric and not is_dual, scope.notation.dialect)
    if order.has_comma:
        raise LovelockError(slots.PARTIAL)
    if is_dual:
        head = dual_head(head, rank, scope.settings.sign, has_left_star, name.has_right_star)
    elif order.is_lower_first and scope.notation.is_typeset and not _has_pairs(head):
        cause = f"the lower indices of {word} are taken to come first, as they are typed"
        scope.doubts.add(name.position, cause + "; stagger them with {}")
    return Tensor(name.at, (), with_semicolons(head, order), order.indices, order.marks)


def meaning_of(field: Field) -> Meaning:
    """Return the meaning of the name of a field."""
    return Meaning(head_of(field), field.symmetry == "symmetric")


def _has_pairs(head: str) -> bool:
    """Whether the two halves of the slots can be exchanged, as those of Riemann's tensor can."""
    return head in ("Riemann", "Weyl") or bool(getattr(head, "width", 0) == 2)


def _meaning(name: Name, word: str, rank: int, scope: Scope) -> Meaning:
    if meaning := scope.defined_tensor(name, rank):
        return meaning
    field = scope.fields.get(word)
    is_declared = word in scope.settings.fields or not (
        scope.in_document or is_built_in(word, rank)
    )
    if field is not None and (field.rank or not rank or (is_declared and not scope.in_document)):
        if rank != field.rank:
            raise LovelockError(f"the field {word} takes {field.rank} indices, not {rank}")
        return meaning_of(field)
    is_quoted = name.is_quoted or name.at.kind is Kind.QUOTED
    is_known = word in lexicon.TENSOR_WORDS and not is_quoted
    if is_known and (is_built_in(word, rank) or not scope.in_document or word == "R"):
        return _built_in(word, rank, scope.settings.sign)
    if scope.notation.dialect == "sympy" and word in EPSILONS:
        return _built_in("epsilon", rank, scope.settings.sign if word == "Epsilon" else 1)
    # T^m_{ab} is a field of its own, of the kind that T was declared to be.
    kind = scope.fields.get(base_name(name.symbol)) if name.symbol else None
    if kind is not None and kind.rank == rank and not name.symbol.primes:  # type: ignore[union-attr]
        scope.declare(Field(word, rank, kind.symmetry))
        return meaning_of(scope.fields[word])
    return scope.unknown_tensor(name, rank)


def _built_in(word: str, rank: int, signature: int) -> Meaning:
    if word in lexicon.EPSILONS:
        limits.whole_number(rank, "the rank of the Levi-Civita tensor", 2)
        return Meaning(epsilon_head(rank, signature), False)
    if word in lexicon.EINSTEIN:
        if rank != 2:
            raise unknown_tensor(word, rank)
        return Meaning(EINSTEIN, True)
    heads = lexicon.CURVATURES[word]
    if rank not in heads:
        *others, last = map(str, heads)
        allowed = f"{', '.join(others)} or {last}" if others else last
        raise LovelockError(f"{word} takes {allowed} indices, not {rank}")
    return Meaning(heads[rank], rank != 4)


def _delta(name: Name, scope: Scope) -> Tensor | None:
    notation = scope.notation
    indices = slots.generalized_delta(name.rows, notation.dialect)
    if indices is None:
        return None
    if len(name.rows) == 2 and notation.dialect == "cadabra":
        scripts = name.symbol.scripts if name.symbol else ()
        if any(all(token.is_tight for token in script.tokens[1:]) for script in scripts):
            raise LovelockError("ambiguous: Cadabra's generalized delta carries 1/p!; use LaTeX")
        scope.doubts.add(name.position, _STACKED_IN_CADABRA)
    elif len(name.rows) == 2 and notation.may_be_cadabra:
        scope.doubts.add(name.position, _WITHOUT_WEIGHT)
    return Tensor(name.at, head="Delta", indices=indices)
