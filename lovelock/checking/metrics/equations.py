"""Compare an equation in the functions of a line element with the field equations on it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import Any

import sympy

from lovelock import limits
from lovelock.checking.context import Context
from lovelock.checking.metrics.elements import Element
from lovelock.checking.metrics.jets import Jets
from lovelock.checking.metrics.quantities import DENSITY, PRESSURE, Quantities
from lovelock.checking.metrics.settings import VACUUM, Fluid, Setting
from lovelock.checking.summands import summands_of, with_marks
from lovelock.checking.trials import Doubt, Trial
from lovelock.errors import LovelockError

_RADIATION = re.compile("r|R|rad.*|gamma")
_VACUUM_ENERGY = re.compile("Lambda|vac.*")
_MOST_CONSTANTS = 4
_THIRD = sympy.Rational(1, 3)


class ScalarClaim:
    """One member of a formula minus the next, read on a line element."""

    def __init__(
        self,
        context: Context,
        jets: Jets,
        number: int,
        link: int,
        element: Element,
        names: Quantities,
    ) -> None:
        self._context = context
        self._jets = jets
        self._number = number
        self._link = link
        self._element = element
        self._names = names
        self._statement = context.paper.formulas[number].statement
        self.value = self._difference(self._statement.members)
        self._has_constant = any(map(jets.is_constant, self.value.free_symbols))
        self.marked = cache(self._marked)

    def flattened(self, expr: Any) -> Any:
        """Return an expression in independent variables."""
        coordinates = self._element.reading.coordinates
        return self._jets.flattened(expr, coordinates, list(self._names.fluids.values()))

    def _difference(self, members: list[Any]) -> Any:
        left, right = map(self._names.value, members[self._link : self._link + 2])
        return self.flattened(left - right)

    def _marked(self) -> tuple[Any, Any]:
        found = summands_of(self._number, self._statement, [self._link, self._link + 1])
        summands = [each for each in found if each.is_linear]
        limits.at_most(len(summands), limits.MARKED_TERMS, "the number of terms")
        return self._difference(with_marks(self._statement, summands).members), summands

    @property
    def is_algebra(self) -> bool:
        """Whether the equation holds no derivative, density or pressure."""
        return not any(map(self._jets.is_structure, self.value.free_symbols))

    def as_identity(self, may_accuse: bool) -> Iterator[Trial]:
        """Yield the trial that compares a curvature with its value on the line element."""
        words = f"is an identity on the line element in {self._where}"
        may_accuse = may_accuse and self._names.has_curvature and not self._names.is_in_doubt
        yield Trial(
            self.value, self.marked, (), words, Doubt.COEFFICIENTS if may_accuse else Doubt.NONE
        )

    @property
    def _where(self) -> str:
        return self._context.paper.where(self._element.number)

    def as_field_equation(
        self, setting: Setting, may_accuse: bool, conditions: tuple[str, ...]
    ) -> Iterator[Trial]:
        """Yield a trial for each kind of matter that the equation may be about."""
        theory = setting.theory
        words = f"follows from {theory.words} on the line element in {self._where}"
        may_accuse = may_accuse and not self._names.is_in_doubt
        for place, fluid in enumerate(self._fluids(setting)):
            with suppress(LovelockError):
                truths = setting.flat_equations(fluid, self._jets)
                if not truths:
                    continue
                doubt = Doubt.COMPONENTS if theory.stated is None else Doubt.TERMS
                # For one special fluid, any few terms with numbers in front are nearly an equation.
                if place and not self._has_constant:
                    doubt = Doubt.COEFFICIENTS
                if fluid.is_guess or not may_accuse:
                    doubt = Doubt.NONE
                said = (*conditions, *filter(None, [fluid.words]))
                trial = Trial(
                    self.value, self.marked, truths, words, doubt, said, is_guess=fluid.is_guess
                )
                for values, said in setting.dimensions():
                    yield replace(trial.given(values, *said), variants=self._variants)

    def _variants(self, trial: Trial) -> Iterator[Trial]:
        for each in self._context.with_stated_values(trial, self._number, self._jets):
            yield replace(each, variants=self._special_cases)
        yield from self._special_cases(trial)

    def _special_cases(self, trial: Trial) -> Iterator[Trial]:
        """Yield the trial without those constants, such as k and Λ, that the equation lacks."""
        own, theirs = trial.symbols()
        if trial.is_guess or self._names.is_in_doubt or not own <= theirs:
            return
        lacking = [each for each in theirs - own if each.is_Symbol and self._jets.is_constant(each)]
        constants = sorted(lacking, key=str)
        most = Doubt.TERMS if self._has_constant else Doubt.COEFFICIENTS
        for size in (1, 2):
            for chosen in combinations(constants[:_MOST_CONSTANTS], size):
                words = "if " + " = ".join(each.name for each in chosen) + " = 0"
                case = trial.given(dict.fromkeys(chosen, sympy.S.Zero), words)
                yield replace(case, doubt=min(trial.doubt, most), is_guess=True)

    def _fluids(self, setting: Setting) -> Iterator[Fluid]:
        """Yield the most general matter first."""
        named = dict(self._names.fluids)
        densities = {name: each for name, each in named.items() if DENSITY.fullmatch(name)}
        pressures = [each for name, each in named.items() if PRESSURE.fullmatch(name)]
        if not setting.theory.has_gravity:
            yield from [] if named else [VACUUM]
            return
        density = sympy.Add(*densities.values()) if densities else self._new_fluid("rho")
        words = "for a perfect fluid" if named else ""
        if pressures:
            yield Fluid(density, sympy.Add(*pressures), words)
            return
        yield Fluid(density, self._new_fluid("p"), words)
        if not named:
            has_matter = setting.theory.matter is not None or setting.theory.stated is not None
            yield VACUUM._replace(words="without other matter" if has_matter else "")
        for name in ("w", "omega"):
            if sympy.Symbol(name) in self.value.free_symbols - setting.theory.content.free_symbols:
                yield Fluid(density, sympy.Symbol(name) * density, f"for p = {name} rho")
        pressure = _usual_pressure(densities)
        yield Fluid(density, pressure, "for dust" if pressure == 0 else "with the usual pressures")
        for ratio in (_THIRD, -1, 1):
            yield Fluid(density, ratio * density, f"if p = {ratio} rho", is_guess=True)

    def _new_fluid(self, name: str) -> Any:
        """Return a density or a pressure that the equation does not have."""
        return sympy.Function(name)(*self._element.variables)


def _usual_pressure(densities: Mapping[str, Any]) -> Any:
    """Return the pressure of the densities whose labels name radiation or the vacuum."""
    pressure = sympy.S.Zero
    for name, density in densities.items():
        label = name.partition("_")[2]
        if _RADIATION.fullmatch(label):
            pressure += density / 3
        elif _VACUUM_ENERGY.fullmatch(label):
            pressure -= density
    return pressure
