"""A model that runs every design through all scenarios, and reports one figure for each KPI."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from h2opt.definition.scenarios import Scenario, ScenarioSettings
from h2opt.definition.variables import Floats
from h2opt.errors import H2optError
from h2opt.evaluation.evaluator import Evaluated, Model, in_parts
from h2opt.evaluation.totals_cache import Memory
from h2opt.objectives import Statistic, Vocabulary
from h2opt.objectives.statistics import summarise
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns

# Designs times scenarios that are held at once.
_MOST_ROWS = 250_000
_NAMES_LISTED = 6


class ScenarioModel(Model):
    """`evaluate` gives the statistic over the scenarios. `inputs` and `site` stay the study's."""

    def __init__(
        self,
        study: Model,
        models: Mapping[str, Model],
        scenarios: Sequence[Scenario],
        settings: ScenarioSettings,
    ) -> None:
        """`study` is the model without scenarios, and `models` has one for each."""
        super().__init__(study.plant, study.inputs, study._given, study._pinned)
        self.study, self.models, self.scenarios, self.settings = study, models, scenarios, settings
        for model in self.models.values():
            model.memory = self.memory
        self._own = {name for each in scenarios for name in (*each.parameters, *each.paths)}
        weights = np.array([each.weight for each in scenarios], dtype=float)
        self.weights = weights / weights.sum()
        # What the plant itself demands must hold in every scenario, whatever the statistic.
        limits = Model(self.plant, self.inputs, self._given).constraints()
        self._strict = {each.column: "lower" if "<" in each.sign else "higher" for each in limits}

    def each(self, change: Callable[[Model], Model]) -> "ScenarioModel":
        """The same scenarios, with each one's model changed."""
        models = {name: change(model) for name, model in self.models.items()}
        return ScenarioModel(self.study, models, self.scenarios, self.settings)

    def scaled(self, name: str, factor: float) -> Model:
        return self.each(lambda model: model.scaled(name, factor))

    @property
    def vocabulary(self) -> Vocabulary:
        own, paths = self.study.vocabulary, {name for each in self.scenarios for name in each.paths}
        if own.yearly:
            own = replace(own, yearly=own.yearly | paths, operating=own.operating | paths)
        return replace(own, over_scenarios=self.settings.statistic)

    def steps(self, values: Values) -> int:
        return sum(model.steps(values) for model in self.models.values())

    @property
    def hours(self) -> float:
        return float(self.weights @ [model.hours for model in self.models.values()])

    @property
    def note(self) -> str:
        """What the KPIs are, in plain words."""
        names, share = list(self.models), f"{100 * self.settings.share:g} %"
        listed = "; ".join(names if len(names) <= _NAMES_LISTED else [names[0], "...", names[-1]])
        what = {
            "mean": "its mean",
            "worst": "its worst value",
            "quantile": f"the best value in its worst {share}",
            "cvar": f"the mean of its worst {share} (CVaR)",
        }[self.settings.statistic]
        weighted = " weighted" if np.ptp(self.weights) > 1e-12 else ""
        alone = "simulated from a fresh start and appraised as if it repeated for the plant's life"
        alone = "a whole life of its own" if self.vocabulary.yearly else alone
        text = (
            f"Each KPI is {what} over {len(names)}{weighted} scenario{'s' * (len(names) > 1)} "
            f"({listed}), each {alone}. Objectives and constraints see those figures."
        )
        if self.settings.statistic == "mean":
            return text
        return (
            f"{text} They may come from different scenarios, so they need not add up. A KPI with "
            "no better direction is a mean."
        )

    def remember(self, memory: Memory) -> None:
        for model in self.models.values():
            model.remember(memory)

    def cash_flow(self, design: Mapping[str, float]) -> pd.DataFrame:
        """The cash flow in each scenario, as no one table would give the statistics."""
        tables = {name: model.cash_flow(design) for name, model in self.models.items()}
        return pd.concat(tables, names=["scenario"])

    def years(self, design: Mapping[str, float]) -> pd.DataFrame:
        tables = {name: model.years(design) for name, model in self.models.items()}
        return pd.concat(tables, names=["scenario"])

    def evaluate(
        self,
        designs: Columns,
        count: int,
        *,
        n_jobs: int = 1,
        advance: Callable[[int], None] = lambda done: None,
        with_terms: bool = False,
        statistics: Sequence[Statistic] = (),
    ) -> Evaluated:
        for name in self._own.intersection(designs):
            raise H2optError(f"{name} cannot be varied, because a scenario sets it.")

        def summarised(part: Columns, size: int) -> Evaluated:
            cases = {
                name: model.evaluate(part, size, n_jobs=n_jobs, statistics=statistics)
                for name, model in self.models.items()
            }
            advance(size)
            return self._summary(cases, statistics)

        return in_parts(summarised, designs, count, _MOST_ROWS // len(self.models))

    def _summary(self, cases: Mapping[str, Evaluated], asked: Sequence[Statistic]) -> Evaluated:
        problems = np.full(len(next(iter(cases.values())).problems), "", dtype=object)
        for name, case in cases.items():
            failed = (case.problems != "") & (problems == "")
            problems[failed] = f"In the scenario {name}: " + case.problems[failed]

        def over_scenarios(name: str, statistic: str, better: str | None) -> Floats:
            values = np.stack([case.kpis[name] for case in cases.values()], axis=1)
            return summarise(values, self.weights, statistic, self.settings.share, better)

        kpis, usual = {}, self.settings.statistic
        for kpi in self.kpis:
            statistic = "worst" if kpi.name in self._strict else usual
            kpis[kpi.name] = over_scenarios(
                kpi.name, statistic, self._strict.get(kpi.name, kpi.better)
            )
        for each in asked:
            if each.kind == "p90":
                kpis[each.name] = each.over(*self._pooled(list(cases.values()), each.name))
            else:
                is_own = each.is_stated or each.kpi in self._strict
                kpis[each.name] = over_scenarios(
                    each.name, each.kind if is_own else usual, each.better
                )
        for column in kpis.values():
            column[problems != ""] = np.nan
        return Evaluated(kpis, problems)

    def _pooled(self, cases: list[Evaluated], name: str) -> tuple[Floats, Floats]:
        """A figure in every year of every scenario, and the weight of each."""
        values, weights = [], []
        for case, weight in zip(cases, self.weights, strict=True):
            runs = [key.removeprefix("weight") for key in case.samples if key.startswith("weight ")]
            values += [case.samples[name + run] for run in runs] or [case.kpis[name]]
            shares = [case.samples["weight" + run] for run in runs] or [np.ones(len(case.problems))]
            weights += [weight * share for share in shares]
        return np.stack(values, axis=1), np.stack(weights, axis=1)
