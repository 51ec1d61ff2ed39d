"""A design's income beside the most that any controller could earn."""

import math
from collections.abc import Iterator, Mapping

import pandas as pd

from h2opt.errors import H2optError
from h2opt.evaluation.foresight import (
    limit_signs,
    period_notes,
    refuse_scenarios,
    split_constraints,
)
from h2opt.evaluation.progress import progress_bar
from h2opt.evaluation.runnable_study import RunnableStudy, SimulationData, period_of
from h2opt.searches.result_data import ResultData
from h2opt.simulator.parameters import Parameter
from h2opt.simulator.planning import Bounded, Effort, Limits, described, refuse_extended

_BLOCKS = Parameter("blocks", 0, "", "", low=1, integer=True)
_TIME_LIMIT = Parameter("time_limit_s", 0, "s", "", low=0.001)
_LCOH_NOTE = "No controller has an LCOH below lcoh_bound_per_kg. Its plan may not earn the most."
_NO_LCOH_NOTE = (
    "LCOH has no lower bound here: the plant can pay for itself on power alone, so the less "
    "hydrogen it makes, the lower its LCOH."
)


def design_study(design: ResultData | SimulationData | RunnableStudy) -> RunnableStudy:
    """The study whose parameters describe a result's best design, a simulation's, or its own."""
    if isinstance(design, ResultData):
        return design.study.set(**design.design)
    if isinstance(design, SimulationData):
        return design.study
    if not isinstance(design, RunnableStudy):
        raise H2optError(f"Give a result, a simulation or a study, not a {type(design).__name__}.")
    return design


def _worse(sign: str, one: float, other: float) -> float:
    return min(one, other) if sign == ">=" else max(one, other)


def _limits(
    asked: Limits, signs: Mapping[str, str], kpis: "pd.Series[float]", *, free_sizes: bool
) -> dict[str, float]:
    """The study's limits, or else the design's service. One design's bound must cover it."""
    limits = {"demand_met": kpis["demand_met"], **asked} if "demand_met" in signs else dict(asked)
    if not free_sizes:
        limits = {kpi: _worse(signs[kpi], limit, kpis[kpi]) for kpi, limit in limits.items()}
    return {kpi: float(limit) for kpi, limit in limits.items() if math.isfinite(limit)}


def _limit_notes(
    limits: Limits, signs: Mapping[str, str], kpis: "pd.Series[float]", others: list[str]
) -> Iterator[str]:
    if kept := {k: x for k, x in limits.items() if x > 0 or signs[k] == "<="}:
        yield f"The bound keeps {described(kept, signs)}."
    if missed := {k: x for k, x in limits.items() if _worse(signs[k], x, kpis[k]) != x}:
        yield f"This design misses {described(missed, signs)}, so it may do better than the bound."
    if others:
        yield f"The bound does not apply {' or '.join(others)}, which can only loosen it."


def _surplus_notes(kpis: "pd.Series[float]", income: float, lcoh_per_kg: float) -> Iterator[str]:
    """A rule's store is only nearly cyclic, so a design on its bounds can pass them by a little."""
    pairs = (kpis["income"], income), (lcoh_per_kg, kpis["lcoh_per_kg"])
    surplus_kg = kpis["hydrogen_produced_kg"] - kpis["hydrogen_delivered_kg"]
    if surplus_kg >= 1 and any(x > y and not math.isclose(x, y, rel_tol=1e-6) for x, y in pairs):
        yield (
            f"This design passes the bound. It makes {surplus_kg:,.0f} kg more than it delivers, "
            "and may earn on that, while the bound's store must end as it began."
        )


def bound(
    design: ResultData | SimulationData | RunnableStudy,
    *,
    free_sizes: bool = False,
    blocks: int = 1460,
    time_limit_s: float = 600,
) -> "pd.Series[float]":
    """A design's income, the bound that no controller can exceed, and the share of it reached.

    Parameters
    ----------
    design : Result, Simulation or Study
        A search's best design, a simulated one, or the one that a study's own values describe.
    free_sizes : bool, default False
        Let the bound cover all sizes within the ranges of the study's variables.
    blocks : int, default 1460
        Blocks of time. More give a tighter bound, more slowly.
    time_limit_s : float, default 600
        The solver's time limit, in seconds.

    Returns
    -------
    pandas.Series
        "income", "income_bound", "share_of_bound" and "headroom", and for the hybrid plant
        "lcoh_per_kg" and "lcoh_bound_per_kg". ``attrs["notes"]`` says what they mean.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> bool(h2opt.planning.bound(study, blocks=31)["headroom"] >= 0)
    True
    """
    study = design_study(design)
    if not isinstance(plant := study.model.plant, Bounded):
        raise H2optError(f"The {plant.name} plant has no bound on its income.")
    refuse_scenarios(study, "A bound")
    refuse_extended(plant, "bounds")
    notes, study = list(period_notes(study)), period_of(study)
    model = study.model
    blocks = int(_BLOCKS.check_number(blocks, "blocks"))
    time_limit_s = _TIME_LIMIT.check_number(time_limit_s, "time_limit_s")
    kpis = study.simulate().kpis
    income, ageing = kpis["income"], kpis.get("ageing_cost", 0.0)
    search = design.settings if isinstance(design, ResultData) else study.search
    asked, others = split_constraints(study, search.constraints)
    signs = limit_signs(study)
    limits = _limits(asked, signs, kpis, free_sizes=free_sizes)

    ranges = {name: (model.fixed[name], model.fixed[name]) for name in plant.sizes}
    variables = (design.study if isinstance(design, ResultData) else study).variables
    free = [name for name in ranges if name in variables and not variables[name].is_fixed]
    if free_sizes:
        if not free:
            raise H2optError(
                f"No size is free: give a range to one of {', '.join(ranges)} under [variables]."
            )
        for name in free:
            ends = variables[name].min, variables[name].max, model.fixed[name]
            ranges[name] = min(ends), max(ends)
        model.check(model.fixed.replace(**{name: high for name, (_, high) in ranges.items()}))

    site = model.site(model.fixed)
    with progress_bar("Bound", 1, show=None):
        found = plant.bounds(site, model.fixed, ranges, limits, Effort(blocks, time_limit_s))
    limit, sizes = found["income"]
    if not math.isfinite(limit):
        raise H2optError(
            "The solver found no bound. Look for a size, price or input that is many orders of "
            "magnitude off."
        )
    # A plan can reach the bound, and must not pass it by rounding.
    limit = max(limit, income) if math.isclose(limit, income) else limit
    costs = {}
    if "lcoh_per_kg" in found:
        least, cheapest_sizes = found["lcoh_per_kg"]
        costs = {"lcoh_per_kg": kpis["lcoh_per_kg"], "lcoh_bound_per_kg": least}
        notes.append(_LCOH_NOTE if least > -math.inf else _NO_LCOH_NOTE)
        if free_sizes and cheapest_sizes:
            sizes = cheapest_sizes
            notes.append("The sizes are those of the least LCOH.")
    notes += _limit_notes(limits, signs, kpis, others)
    notes += _surplus_notes(kpis, limit, costs.get("lcoh_bound_per_kg", -math.inf))
    if relaxed := list(plant.relaxations(model.fixed)):
        notes.append(f"What the bound relaxes: {'; '.join(relaxed)}.")
    has_share = limit > 0 and income >= 0
    figures = {
        "income": income,
        "income_bound": limit,
        "share_of_bound": income / limit if has_share else math.nan,
        "headroom": limit - income,
        **costs,
        **{f"bound_{name}": sizes[name] for name in free if free_sizes},
    }
    series = pd.Series(figures, name="bound", dtype=float)
    covered = "any sizes within the study's ranges" if free_sizes else "these sizes"
    series.attrs["notes"] = (
        f"No controller can earn more than the bound with {covered} while serving as well as this "
        "design. The bound has perfect foresight and relaxed physics, so part of the headroom is "
        "out of reach. Solver status: optimal, gap 0 %.",
        *(
            [f"The bound's stacks do not age, which makes {ageing:,.0f} of the headroom."]
            if ageing > 0
            else []
        ),
        *notes,
        *(() if has_share else ("A loss is no share of the bound: read the headroom.",)),
    )
    if isinstance(design, ResultData) and design.is_outdated:
        series.attrs["notes"] += ("Both figures come from the corrected model, not the saved one.",)
    return series
