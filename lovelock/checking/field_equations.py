"""Compare an equation of tensors with the field equations of the document's theories."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import sympy

from lovelock.algebra.contents import other_heads
from lovelock.algebra.fields import Field, RicciScalar, metric
from lovelock.algebra.polynomial import Polynomial
from lovelock.calculus import replacement
from lovelock.calculus.derivatives import nabla
from lovelock.calculus.tensors import Einstein
from lovelock.checking.claims import Claim
from lovelock.checking.context import Context
from lovelock.checking.corrections import Comparison
from lovelock.checking.sources import Scale, coefficient_of_ricci, scales
from lovelock.checking.stated import DIMENSION, named_dimension
from lovelock.checking.theories import (
    SOURCE,
    SOURCE_SCALE,
    Theory,
    is_stress,
    redeclared,
    with_one_source,
)
from lovelock.checking.trials import Doubt, Finding, Outcome, Trial
from lovelock.errors import LovelockError
from lovelock.identities.equations.given import Imposed
from lovelock.identities.stages import Options
from lovelock.reading.papers.measures import Grade
from lovelock.syntax import nodes

#: Only the nearest theories can make an equation suspect.
_MOST_ACCUSERS = 3
#: An action is fresh for so many displays.
_FRESH = 4
_TRACE = Field("Ttrace")
_CURRENTS = ("J", "j")


def compared_with_theories(context: Context, claim: Claim) -> Finding | None:
    """Return whether a claim is a field equation, or a definition is a part of one."""
    value = claim.value
    has_derivatives = any(head.derivatives for head in other_heads(value))
    rank = len(value.free_indices)
    if not (value.degree or has_derivatives or value.fields) or rank > 2:
        return None
    if claim.link is None and rank != 2:
        return None
    trees = [claim.paper.formulas[claim.number].members[place].tree for place in claim.places]
    if any(tree is not None and nodes.holds(tree, nodes.Variation) for tree in trees):
        return None
    theories = context.theories.around(claim.number)
    # The first equation after an action is meant as that action's, even if an older one gives it.
    fresh = [each for each in theories if _is_fresh(context, each, claim)]
    finding = context.finding(claim, _trials(context, claim, fresh))
    if len(fresh) == len(theories) or (finding and finding.outcome is not Outcome.REMARK):
        return finding
    return context.finding(claim, _trials(context, claim, theories))


def _is_fresh(context: Context, theory: Theory, claim: Claim) -> bool:
    is_before = theory.stated is None and theory.number < claim.number
    is_close = context.paper.distance(theory.number, claim.number) <= _FRESH
    return is_before and is_close and not theory.has_given_equations


def _trials(context: Context, claim: Claim, theories: list[Theory]) -> Iterator[Trial]:
    for place, theory in enumerate(theories):
        with suppress(LovelockError):
            own = claim.without(_foreign_stresses(claim, theory.content))
            may_accuse = place < _MOST_ACCUSERS and context.theories.may_accuse(
                theory, claim.number
            )
            yield from _Pair(context, own, theory, is_whole=True).trials(may_accuse)
            if theory.gravity_alone is not None and claim.link is not None:
                pair = _Pair(context, own, theory.gravity_alone, is_whole=False)
                yield from pair.trials(may_accuse)


def remember_if_einsteins(context: Context, claim: Claim) -> None:
    """Take an equation for the metric as a theory of its own, if no action has given it."""
    claim = claim.without(_foreign_stresses(claim, Polynomial()))
    value = claim.value
    if len(value.free_indices) != 2:
        return
    sources = [field for field in value.fields if is_stress(field.name, field.rank)]
    if all(field in sources or not field.rank for field in value.fields):
        equation = with_one_source(value, sources)
        if coefficient_of_ricci(context.expression(equation, Options()), context.paper) != 0:
            context.theories.add_stated(claim.number, equation)


def _foreign_stresses(claim: Claim, theory: Polynomial) -> list[int]:
    """Return the definitions of stress tensors that are about other matter than a theory's."""
    own = {each.name for each in (*theory.fields, *theory.free_symbols)}
    foreign = []
    for number in sorted(claim.sides.used):
        definition = claim.paper.definitions.shaped[number]
        if is_stress(definition.key[0], 2) and not definition.key[1]:
            foreign.append(number)
        if not is_stress(*definition.key):
            continue
        value = claim.paper.member(number, 1 - definition.side).readings[0].value[Grade()]
        fields = [each for each in value.fields if not is_stress(each.name, each.rank)]
        is_fluid = any(each.rank and each.name not in own for each in fields)
        names = {each.name for each in fields or value.free_symbols}
        if is_fluid or (own.isdisjoint(names) and (fields or not value.fields)):
            foreign.append(number)
    return foreign


def dimensions_of(theory: Theory) -> list[tuple[int | None, tuple[str, ...]]]:
    """Return the dimensions that the equations of a theory may be meant in, each in words."""
    if theory.dim is not None and theory.dim.isdecimal() and int(theory.dim) > 1:
        return [(int(theory.dim), ())]
    return [(None, ()), (4, ("in D = 4",))]


class _Pair:
    """One claim beside one theory."""

    def __init__(self, context: Context, claim: Claim, theory: Theory, is_whole: bool) -> None:
        self._context = context
        self._theory = theory
        self._is_whole = is_whole
        self._claim = claim
        fields = self._claim.value.fields
        self._sources = [
            field
            for field in fields
            if is_stress(field.name, field.rank) and field not in theory.lagrangian.fields
        ]
        #: The constants that are rather the trace of a stress tensor.
        self._traces = [
            symbol
            for symbol in sorted(claim.value.free_symbols - theory.content.free_symbols, key=str)
            if is_stress(symbol.name, 2)
        ]
        #: A trace that some other formula gives a value is read as a scalar field.
        self._trace_fields = {
            field: _TRACE
            for field in fields
            if not field.rank and is_stress(field.name, 2) and field not in theory.content.fields
        }
        self._has_matter = bool(self._sources or self._traces or self._trace_fields)
        #: The currents of unknown matter, whose terms are not compared.
        self._currents = {
            field: field
            for field in fields
            if field.rank == 1 and field.name[0] in _CURRENTS and field not in theory.content.fields
        }
        self._value = self._adapted(self._claim.value)
        self._rank = len(self._value.free_indices)
        own = {SOURCE, *theory.content.fields}
        # To be safe, a claim takes a letter for a field if any formula differentiates it.
        constants = {symbol.name for symbol in theory.content.free_symbols}
        self._foreign = [
            field
            for field in self._value.fields
            if field not in own and field.name not in constants
        ]

    def _adapted(self, polynomial: Polynomial) -> Polynomial:
        known = redeclared(redeclared(polynomial, self._currents, scale=0), self._theory.forms)
        if not self._trace_fields:
            return with_one_source(known, self._sources)
        known = with_one_source(redeclared(known, self._trace_fields), self._sources)
        return replacement.replace(known, _TRACE, SOURCE("a", "-a"))

    def trials(self, may_accuse: bool) -> Iterator[Trial]:
        """Yield the comparisons, those with the fewest assumptions first."""
        theory = self._theory
        is_lost = self._sources and SOURCE not in self._value.fields
        if is_lost or self._foreign:
            return
        if not self._is_whole and not (self._has_matter and self._is_apart()):
            return
        doubt = Doubt.ALL if theory.stated is None else Doubt.TERMS
        if not may_accuse or (theory.is_part and self._claim.link is not None):
            doubt = Doubt.NONE
        values = named_dimension(theory.dim)
        for symbol in self._traces:
            trace = self._context.expression(SOURCE("a", "-a"), Options())
            values[symbol] = trace / len(self._traces)
        for dim, in_dimension in dimensions_of(theory):
            for options, imposed in self._options(dim):
                for trial in self._in_one_basis(options, doubt):
                    trial = trial.given(values, *in_dimension, *imposed)
                    if dim is not None:
                        trial = trial.given({DIMENSION: sympy.Integer(dim)})
                    is_first = _is_fresh(self._context, theory, self._claim) and self._rank == 2
                    yield replace(trial, is_first=is_first, variants=self._with_stated_values)

    def _is_apart(self) -> bool:
        """Whether a field can be both in the equation and in its unknown matter.

        That is usual for the equation of the metric, if the field has a plain kinetic term.
        """
        shared = set(self._theory.lagrangian.fields)
        return not shared or (self._rank == 2 and self._theory.has_plain_matter)

    def _with_stated_values(self, trial: Trial) -> Iterator[Trial]:
        context = self._context
        return context.with_stated_values(trial, self._claim.number, context.paper.variables)

    def _options(self, dim: int | None) -> Iterator[tuple[Options, tuple[str, ...]]]:
        """Yield the identities that may be needed, and those that the document imposes in words."""
        yield Options(), ()
        context = self._context
        if dim is not None and max(self._theory.content.degree, self._value.degree) * 2 >= dim:
            yield Options(dim=dim), ()
        if conditions := context.stated.conditions(self._claim):
            imposed = Imposed(tuple(each.value for each in conditions), is_complete=False)
            yield (
                Options(on=imposed),
                tuple(f"given {context.paper.where(each.number)}" for each in conditions),
            )

    def _in_one_basis(self, options: Options, doubt: Doubt) -> Iterator[Trial]:
        context, theory = self._context, self._theory

        @cache
        def marked() -> tuple[Any, Any]:
            polynomial, summands = self._claim.marked
            return context.expression(self._adapted(polynomial), options), summands

        value = context.expression(self._value, options)
        if value == 0:
            return
        conditions = [f"with {form.name} a closed form" for form in theory.forms]
        if self._currents:
            conditions.append("with the current left as it is")
        if not self._is_whole:
            conditions.append("with its other fields as part of the unknown matter")
        trial = Trial(value, marked, (), f"follows from {theory.words}", doubt, tuple(conditions))
        if self._claim.link is None:
            yield from self._as_piece(trial, options)
            return
        truths = [context.expression(each, options) for each in self._truths()]
        if not truths:
            return
        trial = replace(trial, truths=truths)
        if theory.stated is None:
            for scale in self._scales(value):
                scaled = trial.given({SOURCE_SCALE: scale.value}, *scale.conditions)
                if scale.is_open:
                    trace = context.expression(SOURCE("a", "-a"), Options())
                    scaled = scaled.given({trace: sympy.S.Zero})
                yield replace(scaled, on_success=partial(self._remember, scale))
        elif Comparison(value, truths, context.paper.variables.is_structure).is_multiple:
            yield replace(trial, words=f"repeats {theory.words}", is_guess=True)
        else:
            yield trial

    def _remember(self, scale: Scale) -> None:
        self._theory.has_given_equations |= self._rank == 2
        if scale.value != 0 and self._rank == 2 and scale.value not in self._theory.scales:
            self._theory.scales.append(scale.value)

    def _scales(self, value: Any) -> list[Scale]:
        context, theory = self._context, self._theory
        if not self._has_matter or not theory.has_gravity:
            is_left_out = theory.matter is not None and (
                self._rank == 2 or self._has_ricci_scalar(value)
            )
            return [Scale(sympy.S.Zero, ("without matter",) if is_left_out else ())]
        tensor = context.expression(theory.metric_equation(context.budget), Options())
        return list(scales(context.paper, theory, tensor, value, self._claim.number))

    def _has_ricci_scalar(self, value: Any) -> bool:
        return value.has(self._context.expression(+RicciScalar, Options()))

    def _truths(self) -> list[Polynomial]:
        """Return the theory's equations that have the rank of the claim, the main one first."""
        theory, budget = self._theory, self._context.budget
        of_fields = theory.field_equations(budget)
        scalars = [each for each in of_fields if not each.free_indices]
        if self._rank == 1:
            vectors = [each for each in of_fields if len(each.free_indices) == 1]
            if theory.has_gravity and self._sources and theory.is_sure:
                vectors.append(nabla("-b", SOURCE("a", "b")))
            return [*vectors, *scalars]
        if not theory.has_gravity:
            return scalars if not self._rank else []
        tensor = theory.metric_equation(budget)
        scalars.append(tensor.reindex({"b": "-a"}))
        if not self._rank:
            return scalars
        return [tensor, *(each * metric("a", "b") for each in scalars)]

    def _as_piece(self, trial: Trial, options: Options) -> Iterator[Trial]:
        """A definition may be the variation of a part of the action, up to a factor."""
        context, theory = self._context, self._theory
        is_stress_tensor = is_stress(*context.paper.definitions.shaped[self._claim.number].key)
        has_derivatives = any(head.derivatives for head in other_heads(self._value))
        is_telling = len(self._value) > 1 or (is_stress_tensor and has_derivatives)
        if theory.stated is not None or not is_telling:
            return
        for piece in theory.pieces(context.budget):
            truths = [piece]
            # An effective stress tensor may leave a multiple of Einstein's to the other side.
            if is_stress_tensor and piece.degree and piece.fields:
                truths.append(Einstein("a", "b"))
            if self._sources:
                truths.append(SOURCE("a", "b"))
            is_comparable = is_stress_tensor or len(piece) > 3
            yield replace(
                trial,
                truths=[context.expression(each, options) for each in truths],
                words=f"is the variation of a part of {theory.words}, up to a factor",
                doubt=trial.doubt if is_comparable else Doubt.NONE,
            )
