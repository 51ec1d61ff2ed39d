"""Sizing with perfect foresight: relax the switches, fix the sizes found, and plan those."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from h2opt.definition.settings import SearchSettings
from h2opt.definition.variables import Floats, Variable
from h2opt.errors import H2optError
from h2opt.evaluation.foresight import planned_period, sizer, split_constraints
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.evaluation.scoring import Problem
from h2opt.formatting import number
from h2opt.objectives import merit_order
from h2opt.searches.adapter import Search
from h2opt.simulator.planning import Ranges, Relaxed


class Linear(Search):
    """Proposes the relaxation's sizes, and larger ones if those have no plan."""

    title = "Linear program"
    black_box = False
    exhaustive = True

    @classmethod
    def study_for(cls, study: RunnableStudy, settings: SearchSettings) -> RunnableStudy:
        """The study that this method searches: one on the rule is put on the cheapest plan."""
        plant, study = sizer(study), planned_period(study)
        objective = Problem(study, settings).objectives[0].label
        limits, others = split_constraints(study, settings.constraints)
        for text in others:
            raise H2optError(f"lp cannot apply the constraint {text!r}. {plant.other_limits}")
        if not (changes := plant.planned(study.model.fixed, objective, limits)):
            return study
        study = study.set(**changes)
        # Fixed and not removed, since a caller looks for each of its variables in the result.
        unused = {k: study.parameters[k] for k in plant.rule_settings if k in study.variables}
        return study.set(**unused) if unused else study

    def __init__(self, problem: Problem, initial: Floats) -> None:
        super().__init__(problem, initial)
        self._model, self._plant = problem.model, sizer(problem.study)
        self._objective = problem.objectives[0]
        self._refuse_what_is_not_linear()
        self._batches, self._asked = self._propose(), 0
        self._limit = self._best = math.inf
        self._limits, _ = split_constraints(problem.study, self.settings.constraints)
        self._points, self._design = np.empty((0, len(self.space))), dict[str, float]()

    @property
    def notes(self) -> tuple[str, ...]:
        """How near the best sizes the answer is proven to be."""
        if not math.isfinite(self._best):
            return ()
        label, limit = self._objective.label, self._objective.sign * self._limit
        gap = abs(self._best - limit) / (max(abs(self._best), abs(limit)) or 1)
        return (
            f"Sizing: the relaxation is optimal at {label} = {number(self._limit)}, and this "
            f"design is within {100 * gap:.3f} % of it.",
            *self._under_the_rule(),
        )

    def _under_the_rule(self) -> Iterator[str]:
        """What the best sizes give without foresight, so that the two are not confused."""
        design = {name: np.array([size]) for name, size in self._design.items()}
        ruled = self._model.evaluate({**design, "dispatch": np.array(["rule"], object)}, 1)
        names = dict.fromkeys([self._objective.label, "demand_met", *self._limits])
        if ruled.problems[0] == "":
            listed = ", ".join(f"{name} = {number(ruled.kpis[name][0])}" for name in names)
            yield (
                f"Run by the rule, with its settings not tuned, the same sizes give {listed}. "
                "Every other figure here is the plan's. The default search sizes for the rule."
            )

    def ask(self) -> Floats:
        # The loop's budget for a method that ends by itself is the size of the grid.
        is_over = math.isfinite(self._best) or self._asked >= self.space.grid_size
        designs = [] if is_over else next(self._batches, [])
        self._asked += len(designs)
        rows = [[self._value(name, sizes) for name in self.space.variables] for sizes in designs]
        self._points = np.array(rows, float).reshape(-1, len(self.space))
        return self._points

    def tell(self, scores: Floats, violation: Floats) -> None:
        self._best = float(np.min(scores[violation == 0, 0], initial=math.inf))
        point = self.space.snap(self._points)[merit_order(scores, violation)[0]]
        self._design = dict(zip(self.space.variables, point, strict=True))

    def _refuse_what_is_not_linear(self) -> None:
        for name in self.space.variables:
            if name not in (*self._plant.sizes, *self._plant.rule_settings):
                raise H2optError(
                    f"lp chooses only {', '.join(self._plant.sizes)}. Fix {name}, or sweep it."
                )
        better = self._model.vocabulary.better.get(self._objective.label)
        if better and (better == "lower") != (self._objective.sign > 0):
            raise H2optError(f"lp can only make {self._objective.label} {better}.")

    def _propose(self) -> Iterator[list[dict[str, float]]]:
        model, variables = self._model, self.space.variables
        ranges = {
            name: (variables[name].min, variables[name].max)
            if name in variables
            else (model.fixed[name], model.fixed[name])
            for name in self._plant.sizes
        }
        model.check(model.fixed.replace(1, **{name: high for name, (_, high) in ranges.items()}))
        self._limit, sizes = self._relax(ranges)

        # A size from a list is tried on both sides, with the others chosen anew.
        listed = [k for k in sizes if k in variables and _is_discrete(variables[k])]
        designs = [] if listed else [sizes]
        for chosen in product(*(_either_side(variables[k], sizes[k]) for k in listed)):
            fixed = {name: (size, size) for name, size in zip(listed, chosen, strict=True)}
            try:
                designs += [self._relax({**ranges, **fixed}).sizes] if listed else []
            except H2optError:
                if all(size >= sizes[name] for name, (size, _) in fixed.items()):
                    raise
        yield designs

        largest = model.fixed.replace(1, **designs[-1])
        for larger in self._plant.enlarged(model.site(model.fixed), largest):
            if free := {name: size for name, size in larger.items() if name in variables}:
                yield [{**designs[-1], **free}]

    def _relax(self, ranges: Ranges) -> Relaxed:
        model = self._model
        site = model.site(model.fixed)
        return self._plant.relax(site, model.fixed, ranges, self._objective.label)

    def _value(self, name: str, sizes: dict[str, float]) -> float:
        """A size is rounded up, since it often lies at the edge of what serves."""
        if name not in sizes:
            return float(self._model.fixed[name])
        if _is_discrete(variable := self.space.variables[name]):
            return _either_side(variable, sizes[name])[-1]
        if sizes[name] < 1e-9:
            return 0.0
        scale = 10.0 ** (5 - math.floor(math.log10(sizes[name])))
        return math.ceil(sizes[name] * scale - 1e-6) / scale


def _is_discrete(variable: Variable) -> bool:
    return variable.integer or bool(variable.values)


def _either_side(variable: Variable, size: float) -> list[float]:
    """The values that a variable can take next below and next above a size, in that order."""
    values = np.array(variable.values or (math.floor(size), math.ceil(size)), float)
    below, above = values[values <= size][-1:], values[values >= size][:1]
    return sorted({*below.tolist(), *above.tolist()})
