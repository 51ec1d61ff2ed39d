"""The rule beside the optimal plans, and the front between cost and CO2."""

import math
from dataclasses import dataclass
from itertools import pairwise, product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from h2opt.definition.study_definition import period
from h2opt.evaluation.foresight import planned_period, planner
from h2opt.evaluation.runnable_study import RunnableStudy, SimulationData
from h2opt.formatting import aligned, number, quantity
from h2opt.objectives import total_violation
from h2opt.planning.bounds import design_study
from h2opt.searches.result_data import ResultData
from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.finance.accounts import sold_kg
from h2opt.simulator.parameters import Parameter
from h2opt.simulator.planning import SOLVER_STATUS, abatement_cost_per_t

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from h2opt.plots.destination import Where


COST, CO2, WEIGHT = "energy_cost_per_kg", "co2_kg_per_kg", "co2_weight_per_t"
_POINTS = Parameter("points", 0, "", "", low=2, high=200, integer=True)
# Plans whose CO2 differs by less than this share are one point on the front.
_ALIKE = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class Plans:
    """One design run in several ways: "rule", "tuned rule", "cheapest" and "cleanest".

    The tuned rule has the settings that are cheapest in hindsight. It is left out if none serve.

    Attributes
    ----------
    study : Study
        The study with the design's sizes set.
    runs : dict of Simulation
        Each way of running it, by name.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("station").set(end="2019-01-03")
    >>> h2opt.planning.compare_plans(study).table.index[-2:].tolist()
    ['cheapest', 'cleanest']
    """

    study: RunnableStudy
    runs: dict[str, SimulationData]

    @property
    def table(self) -> pd.DataFrame:
        """A row of KPIs for each way."""
        return pd.DataFrame({name: run.kpis for name, run in self.runs.items()}).T

    @property
    def tuned_settings(self) -> dict[str, float]:
        """The tuned rule's parameters."""
        tuned = self.runs.get("tuned rule")
        names = planner(self.study).rule_settings
        return {name: tuned.study.model.fixed[name] for name in names} if tuned else {}

    @property
    def forecast_value_per_kg(self) -> float:
        """What the cheapest plan saves over the tuned rule per kg made, or NaN if there is none."""
        costs = dict(zip(self.runs, _cost_per_kg_made(self.table, self.study), strict=True))
        return float(costs.get("tuned rule", math.nan) - costs["cheapest"])

    @property
    def abatement_cost_per_t(self) -> float:
        """What the cleanest plan pays for each tonne of CO2 that it saves over the cheapest."""
        return _abatement(self.runs["cheapest"].kpis, self.runs["cleanest"].kpis)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader of these figures should know, in plain words."""
        notes = list(self.runs["cheapest"].notes)
        if "tuned rule" not in self.runs:
            notes.append(
                "No setting of the rule meets the demand with these sizes, so a forecast is worth "
                "more than a saving: it allows a smaller plant."
            )
        return tuple(notes)

    def __repr__(self) -> str:
        study, table = self.study, self.table
        shown = [k for k in study.model.kpis if k.headline or k.name.endswith("_cost_per_kg")]
        rows = [["", *self.runs, ""]]
        for kpi in shown:
            cells = [quantity(value, kpi.unit, study.currency) for value in table[kpi.name]]
            rows.append([kpi.name, *(cell for cell, _ in cells), max(unit for _, unit in cells)])
        statuses = [SOLVER_STATUS[int(status)] for status in table["solver_status"]]
        gaps = zip(table["solver_status"], 100 * table["solver_gap"], strict=True)
        rows.append(["solver_status", *statuses, ""])
        rows.append(["solver_gap", *(f"{gap:.4f}" if ran else "" for ran, gap in gaps), "%"])

        sizes = (f"{k} = {number(study.model.fixed[k])}" for k in planner(study).sizes)
        lines = [f"{study.name}: {period(study)}", ", ".join(sizes), "", aligned(rows), ""]
        if settings := self.tuned_settings:
            value, kg = self.forecast_value_per_kg, table["hydrogen_produced_kg"]["cheapest"]
            lines += [
                f"Value of a perfect forecast: {number(value)} {study.currency} per kg made, over "
                f"the tuned rule, or {number(value * kg)} {study.currency} in the period.",
                f"Tuned rule: {', '.join(f'{k} = {v:g}' for k, v in settings.items())}.",
            ]
        if math.isfinite(cost := self.abatement_cost_per_t):
            lines.append(f"The cleanest plan saves CO2 at {number(cost)} {study.currency}/t.")
        return "\n".join(lines).rstrip()


def compare_plans(design: ResultData | SimulationData | RunnableStudy) -> Plans:
    """Run one design by the rule and on the cheapest and cleanest plans. Raises if none serves.

    Parameters
    ----------
    design : Result, Simulation or Study
        A search's best design, a simulated one, or the one that a study's own values describe.

    Returns
    -------
    Plans
        The runs, and the value of a forecast.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("station").set(end="2019-01-03")
    >>> "cheapest" in h2opt.planning.compare_plans(study).runs
    True
    """
    study = design_study(design)
    plans, study = planner(study).plans, planned_period(study)
    optimal = {name: study.simulate(**plans[name]) for name in ("cheapest", "cleanest")}
    ruled = study.set(**plans["rule"])
    runs = {"rule": ruled.simulate()}
    if settings := _tune(ruled):
        runs["tuned rule"] = ruled.simulate(**settings)
    return Plans(study, {**runs, **optimal})


def _tune(study: RunnableStudy) -> dict[str, float]:
    """The cheapest settings of the rule that keep the plant's constraints, its own among them."""
    model, options = study.model, planner(study).rule_settings
    own = tuple(model.fixed[name] for name in options)
    tried = study.evaluate(pd.DataFrame([own, *product(*options.values())], columns=list(options)))
    columns = {str(name): column.to_numpy() for name, column in tried.items()}
    serving = tried[total_violation(model.constraints(), columns, len(tried)) == 0]
    if serving.empty:
        return {}
    best = serving.iloc[int(np.argmin(_cost_per_kg_made(serving, study)))]
    return {name: float(best[name]) for name in options}


def _cost_per_kg_made(table: pd.DataFrame, study: RunnableStudy) -> Any:
    """Per kg sold, runs that end with more or less in the tank could not be compared."""
    made_kg = table["hydrogen_produced_kg"].to_numpy()
    kg = sold_kg(made_kg, table["hydrogen_delivered_kg"].to_numpy(), study.model.fixed)
    return table[COST].to_numpy() * ratio(kg, made_kg, 1.0)


def _abatement(cheaper: Any, cleaner: Any) -> float:
    saved = float(cheaper[CO2]) - float(cleaner[CO2])
    saved = saved if saved > _ALIKE * cheaper[CO2] else 0.0
    return float(abatement_cost_per_t(float(cleaner[COST]) - float(cheaper[COST]), saved))


def co2_front(
    design: ResultData | SimulationData | RunnableStudy | Plans, points: int = 9
) -> pd.DataFrame:
    """Up to `points` optimal plans, from the cheapest to the cleanest: a row of KPIs for each.

    Each is the cheapest plan at its `co2_weight_per_t`. `mean_abatement_per_t` is the cost of the
    CO2 saved since the first row, and `marginal_abatement_per_t` since the row before.

    Parameters
    ----------
    design : Result, Simulation, Study or Plans
        A search's best design, a simulated one, or the one that a study's own values describe.
    points : int, default 9
        The most plans to find, from 2 to 200.

    Returns
    -------
    pandas.DataFrame
        A row for each plan.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("station").set(end="2019-01-03")
    >>> h2opt.planning.co2_front(study, 3)["co2_kg_per_kg"].is_monotonic_decreasing
    True
    """
    points = int(_POINTS.check_number(points, "points"))
    study = design.study if isinstance(design, Plans) else design_study(design)
    plans, study = planner(study).plans, planned_period(study)

    def point(plan: str, weight: float) -> dict[str, Any]:
        steering = {WEIGHT: weight} if plan == "cheapest" else {}
        is_known = weight in (study.parameters[WEIGHT], math.inf)
        if isinstance(design, Plans) and is_known:
            return {WEIGHT: weight, **design.runs[plan].kpis}
        return {WEIGHT: weight, **study.simulate(**plans[plan], **steering).kpis}

    found = _undominated([point("cheapest", 0.0), point("cleanest", math.inf)])
    tried: set[float] = set()
    for _ in range(points - 2):
        # Two neighbours cost the same at one weight, and the optimum there lies between them.
        areas = {
            _abatement(a, b): (b[COST] - a[COST]) * (a[CO2] - b[CO2]) for a, b in pairwise(found)
        }
        untried = areas.keys() - tried
        if not untried:
            break
        tried.add(weight := max(untried, key=areas.__getitem__))
        most = study.model.plant.parameters[WEIGHT].high
        found = _undominated([*found, point("cheapest", min(weight, most))])

    table = pd.DataFrame(found)
    table.insert(1, "mean_abatement_per_t", [np.nan, *(_abatement(found[0], b) for b in found[1:])])
    table.insert(
        2, "marginal_abatement_per_t", [np.nan, *(_abatement(*p) for p in pairwise(found))]
    )
    return table


def _undominated(found: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """From cheap to clean, without those that save no CO2 for their cost."""
    kept: list[dict[str, Any]] = []
    for each in sorted(found, key=lambda each: (each[COST], each[CO2])):
        if not kept or each[CO2] < kept[-1][CO2] * (1 - _ALIKE):
            kept.append(each)
    return kept


def plot_co2_front(study: RunnableStudy, front: pd.DataFrame, *, ax: "Where" = None) -> "Figure":
    """The figure of `co2_front`: cost against CO2, and what each further tonne saved costs.

    Parameters
    ----------
    study : Study
        It gives the figure its currency and caption.
    front : pandas.DataFrame
        What `co2_front` returned.
    ax : list of two matplotlib Axes, optional
        Where to draw. By default in a new figure, which `pyplot.show` shows.

    Returns
    -------
    matplotlib.figure.Figure
        The figure that was drawn in. It opens no window until it is shown.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("station").set(end="2019-01-03")
    >>> front = h2opt.planning.co2_front(study, 3)
    >>> h2opt.planning.plot_co2_front(study, front).savefig("co2_front.png")
    """
    from h2opt.plots.destination import for_user
    from h2opt.plots.planning import cost_against_co2

    return for_user(lambda: cost_against_co2(study, front), ax)
