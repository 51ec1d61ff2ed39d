"""Wet and dry years: one design in each scenario, and each scenario's design in the others."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from h2opt.analysis.answer import Analysis, amount, feasible, row_notes, sentences
from h2opt.analysis.kpi_choice import find_kpi, reporting, short_list
from h2opt.analysis.subject_design import (
    Subject,
    at_design,
    design_sentence,
    searchable,
    searched,
    subject_notes,
)
from h2opt.definition.keywords import UNSET, names_typos, passed
from h2opt.errors import H2optError, blamed_on
from h2opt.evaluation.progress import progress_bar
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.evaluation.scoring import Problem
from h2opt.objectives import ObjectiveSpec, is_feasible
from h2opt.searches.loop import optimise
from h2opt.searches.result_data import Initial

ALL = "all scenarios"


def each_alone(study: RunnableStudy) -> dict[str, RunnableStudy]:
    """Each scenario as a study of its own. It raises if there are none."""
    if not study.scenarios:
        raise H2optError(
            "The study has no scenarios. Add a [scenarios] table with years = true, named ones "
            "or draws."
        )
    return {name: study.scenario(name) for name in study.scenarios}


def spread(subject: Subject, kpi: str | None = None) -> Analysis:
    """The design's KPIs in each scenario.

    Parameters
    ----------
    subject : Study or Result
        A study, whose own values are then the design, or a result, for its best design.
    kpi : str, optional
        The KPI in question. By default the one optimised.

    Returns
    -------
    Analysis
        `table` has a row for each scenario.

    Examples
    --------
    >>> import h2opt
    >>> draws = {"hydrogen_price_per_kg": [4, 8]}
    >>> study = h2opt.load("river").set(end="2019-02-01", scenarios={"draws": draws})
    >>> list(h2opt.analysis.spread(study).table.index)
    ['hydrogen_price_per_kg=4', 'hydrogen_price_per_kg=8']
    """
    study = at_design(subject)
    cases, rows, is_met = each_alone(study), {}, []
    lead = find_kpi(first := next(iter(cases.values())), kpi)
    for name, alone in cases.items():
        with blamed_on(f"In the scenario {name}"):
            found = reporting(alone, lead).evaluate(pd.DataFrame(index=[0]))
        rows[name] = found.iloc[0]
        is_met.append(feasible(alone, found)[0])
    data = pd.DataFrame(rows).T.rename_axis("scenario")
    weights = np.array([each.weight for each in study.aligned.scenarios])
    data = data.assign(weight=weights / weights.sum(), feasible=is_met)

    values = data[lead.name]
    mean = float(np.sum(values.to_numpy() * data["weight"].to_numpy()))
    ends = [
        f"{amount(study, value, lead.unit)} ({name})"
        for name, value in values.sort_values(na_position="first").iloc[[0, -1]].items()
    ]
    text = (
        f"Its {lead.name} runs from {ends[0]} to {ends[1]}, with a mean of "
        f"{amount(study, mean, lead.unit)}."
    )
    design = design_sentence(subject)
    notes = [note for note in subject_notes(subject) if note != study.notes[0]]
    return Analysis(
        "Scenario by scenario",
        sentences(design, text),
        data[[*short_list(first, lead), *["feasible"] * (not all(is_met))]],
        data,
        (*row_notes(data, data["feasible"], "scenarios"), *notes),
        lambda plots: plots.spread(study, values, lead, mean),
        design,
    )


@names_typos
def regret(
    subject: Subject,
    /,
    *,
    method: str | None = UNSET,
    objective: ObjectiveSpec | None = UNSET,
    constraints: str | Sequence[str] | None = UNSET,
    scales: Mapping[str, float] = UNSET,
    seed: int = UNSET,
    max_evaluations: int = UNSET,
    population: int | None = UNSET,
    stall_iterations: int = UNSET,
    tolerance: float = UNSET,
    initial: Initial | None = UNSET,
    inertia: float = UNSET,
    cognitive: float = UNSET,
    social: float = UNSET,
    every_year: bool = UNSET,
    n_jobs: int = UNSET,
    progress: bool | None = None,
    cluster: Any = None,
    out: str | os.PathLike[str] | None = None,
    resume: bool = False,
    overwrite: bool = False,
    report: bool = True,
) -> Analysis:
    """What the best design for each scenario loses in the others, on the objective.

    Parameters
    ----------
    subject : Study or Result
        A study to search, or a finished search.
    method, objective, constraints, scales, seed, max_evaluations, population : optional
        As in `Study.optimise`.
    stall_iterations, tolerance, initial, inertia, cognitive, social, every_year, n_jobs : optional
        As in `Study.optimise`.
    progress, cluster, out, resume, overwrite, report : optional
        As in `Study.optimise`.

    Returns
    -------
    Analysis
        `table` has a row for each design, the last being the best over all scenarios. `data` has a
        row for each design in each scenario, with its KPIs.

    Examples
    --------
    >>> import h2opt
    >>> draws = {"hydrogen_price_per_kg": [4, 8]}
    >>> study = h2opt.load("river").set(end="2019-02-01", scenarios={"draws": draws})
    >>> h2opt.analysis.regret(study, method="grid").table.index[-1]
    'all scenarios'
    """
    each_alone(searchable(subject))
    overall = searched(subject, **passed(locals(), "subject"))
    study, goal = searchable(overall), overall.goals[0]
    alone, designs = each_alone(study), {}
    with progress_bar("Scenarios", len(alone), show=progress) as advance:
        for name, each in alone.items():
            with blamed_on(f"In the scenario {name}"):
                designs[name] = optimise(each, progress=False).design
            advance(1)
    sizes = pd.DataFrame({**designs, ALL: overall.design}).T.rename_axis("designed_for")

    parts = []
    for name, each in alone.items():
        problem = Problem(each, each.search)
        sizes_free = sizes[list(problem.space.variables)]
        batch = problem.evaluate(sizes_free.to_numpy(dtype=float))
        is_met = is_feasible(batch.scores, batch.violation)
        scores = pd.Series(np.where(is_met, batch.scores[:, 0], np.nan))
        labels = {"designed_for": sizes.index, "scenario": name}
        loss = {"loss": scores - scores.min(), "feasible": is_met}
        parts.append(pd.DataFrame({**labels, **batch.columns, **loss}))
    data = pd.concat(parts, ignore_index=True)
    losses = pd.DataFrame({name: part["loss"] for name, part in zip(alone, parts, strict=True)})
    losses.index = sizes.index
    table = pd.concat([sizes_free, losses], axis=1)

    worst = losses.max(axis=1, skipna=False)
    text = [f"Each cell is the {goal.label} lost against the best design for that scenario."]
    if losses.iloc[:-1].notna().any(axis=None):
        designed_for = losses.iloc[:-1].max(axis=1).dropna().idxmax()
        row = losses.loc[[designed_for]].iloc[0]
        text.append(
            f"The largest loss is {amount(study, row.max(), goal.unit)}, by the design for "
            f"{designed_for} in {row.idxmax()}."
        )
    if np.isfinite(worst[ALL]):
        text.append(f"The design for {ALL} loses at most {amount(study, worst[ALL], goal.unit)}.")
    if worst.isna().any():
        text.append("Where there is no figure, the design breaks a constraint or fails.")
    return Analysis(
        "One scenario's design in the others",
        sentences(*text),
        table,
        data,
        overall.notes,
        lambda plots: plots.regret(study, losses, goal),
    )
