"""Uncertain parameters: the spread that they give a design's KPIs, and which of them matter."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from pydantic import Field

from h2opt.analysis.answer import Analysis, amount, feasible, row_notes, sentences
from h2opt.analysis.kpi_choice import find_kpi, headline_kpis, reporting, short_list
from h2opt.analysis.subject_design import Subject, at_design, design_sentence, subject_notes
from h2opt.definition.distributions import Distribution, parse_distribution
from h2opt.definition.study_definition import FACTORS, unmoved_parameters
from h2opt.definition.variables import MAX_GRID, Floats, Space, Variable
from h2opt.errors import H2optError
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.evaluation.totals_cache import Memory
from h2opt.formatting import unit_label
from h2opt.simulator.plant import Kpi
from h2opt.simulator.settings import Settings, Whole, checked

_PERCENTILES = {"p10": 0.1, "p50": 0.5, "p90": 0.9}
_DEFAULT_SWING = 0.2
_NOTABLE_CUT = 0.01
_TRIAL_DRAWS = 256
_HOW_TO_DECLARE = "Add an [uncertainty] table, with lines like NAME = { min = 0.8, max = 1.5 }."
# Keeps a draw off the very ends, where an unbounded distribution has no usable value.
_EDGE = 1e-12


class _Sampling(Settings):
    samples: Whole = Field(ge=16, le=1_000_000)
    seed: Whole = Field(ge=0, lt=2**32)


def uncertainty(
    subject: Subject,
    /,
    kpi: str | None = None,
    *,
    samples: int = 2000,
    seed: int = 0,
    **distributions: Any,
) -> Analysis:
    """P10, P50 and P90 of the design's KPIs, and the chance that each is below 0.

    Parameters
    ----------
    subject : Study or Result
        A study, whose own values are then the design, or a result, for its best design.
    kpi : str, optional
        The KPI in question. By default the one optimised.
    samples : int, default 2000
        How many draws.
    seed : int, default 0
        The same seed gives the same draws.
    **distributions
        Distributions of the plant's parameters, added to the study's `[uncertainty]`.

    Returns
    -------
    Analysis
        `table` has a row for each main KPI. `data` has the draws, which form a Latin hypercube.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> price = {"min": 6, "max": 10}
    >>> len(h2opt.analysis.uncertainty(study, samples=200, hydrogen_price_per_kg=price).data)
    200
    """
    checked(_Sampling, {"samples": samples, "seed": seed})
    study = at_design(subject).set(uncertainty=distributions)
    lead, beliefs = _lead(study, kpi), _distributions(study)
    study = reporting(study, lead)
    box = Space(dict.fromkeys(beliefs, Variable(0, 1)))
    data = _draw(study, beliefs, box.sample(samples, np.random.default_rng(seed)))

    kpis, rows = headline_kpis(study, lead), {}
    for each in kpis:
        values = data[each.name].to_numpy()
        # A figure that does not exist, like the IRR of a loss, ranks as the worst.
        ranked = np.sort(values) if each.better == "lower" else -np.sort(-values)[::-1]
        rows[each.name] = {
            "unit": unit_label(each.unit, study.currency),
            **{name: ranked[int(np.ceil(at * samples)) - 1] for name, at in _PERCENTILES.items()},
            "mean": values.mean() if np.isfinite(values).all() else np.nan,
            "chance_below_zero": np.mean((values < 0) | (np.isnan(values) & (each.name == "irr"))),
        }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("kpi")
    percentiles = {name: rows[lead.name][name] for name in _PERCENTILES}
    low, middle, high = (amount(study, value, lead.unit) for value in percentiles.values())
    losses = [
        f"{100 * rows[each.name]['chance_below_zero']:.3g} % on {each.name}"
        for each in kpis
        if each.unit == "money" and each.better == "higher"
    ]
    design = design_sentence(subject, beliefs)
    text = sentences(
        design,
        f"In {samples:,} independent draws of {', '.join(beliefs)}, {lead.name} has a P50 of "
        f"{middle}. A tenth of the draws lie below {low} (P10), and a tenth above {high} (P90).",
        f"The chance of a loss is {' and '.join(losses)}." if losses else "",
    )
    return Analysis(
        "Uncertainty",
        text,
        table,
        data,
        (*row_notes(data, feasible(study, data), "draws"), *_notes(subject, beliefs)),
        lambda plots: plots.uncertainty(study, data[lead.name], lead, percentiles),
        design,
    )


def tornado(subject: Subject, /, kpi: str | None = None, **distributions: Any) -> Analysis:
    """The KPI with each uncertain parameter in turn at its P10 and its P90, widest swing first.

    A study with no `[uncertainty]` has each price and cost moved by 20 % instead.

    Parameters
    ----------
    subject : Study or Result
        A study, whose own values are then the design, or a result, for its best design.
    kpi : str, optional
        The KPI in question. By default the one optimised.
    **distributions
        Distributions of the plant's parameters, added to the study's `[uncertainty]`.

    Returns
    -------
    Analysis
        `table` has each parameter's two values, the KPI at each, and the swing.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> price = {"min": 6, "max": 10}
    >>> list(h2opt.analysis.tornado(study, hydrogen_price_per_kg=price).table)
    ['low', 'high', 'at_low', 'at_high', 'swing']
    """
    study = at_design(subject).set(uncertainty=distributions)
    lead, beliefs = _lead(study, kpi), {}
    study = reporting(study, lead)
    if study.settings.uncertainty:
        beliefs = _distributions(study)
        ends = {name: each.quantile(np.array([0.1, 0.9])) for name, each in beliefs.items()}
        how = "Each parameter goes in turn to its P10 and its P90"
    else:
        ends = dict(_money_swings(study))
        swing = f"{100 * _DEFAULT_SWING:g} %"
        how = f"No uncertainty is declared, so each price and cost moves in turn by {swing}"
        if paths := [name for name in study.settings.by_year if name not in FACTORS]:
            how += f", but for those that follow a path ({', '.join(paths)})"
    base = float(study.evaluate(pd.DataFrame(index=[0]))[lead.name].iloc[0])
    if not np.isfinite(base):
        raise H2optError(f"tornado: this design has no finite {lead.name}. Choose another KPI.")
    rows = {}
    for name, values in ends.items():
        at = _all_evaluated(study, {name: values})[lead.name].to_numpy().tolist()
        rows[name] = {"low": values[0], "high": values[1], "at_low": at[0], "at_high": at[1]}
        rows[name]["swing"] = float(np.max([*at, base])) - float(np.min([*at, base]))
    if not beliefs and not any(row["swing"] for row in rows.values()):
        raise H2optError(f"No price or cost moves {lead.name}. {_HOW_TO_DECLARE}")
    data = pd.DataFrame.from_dict(rows, orient="index").rename_axis("parameter")
    data = data.sort_values("swing", ascending=False, na_position="first", kind="stable")
    table = data if beliefs else data[data["swing"] != 0]
    most = f"It depends most on {table.index[0]}." if table["swing"].iloc[0] else "None moves it."
    text = (
        f"{how}. The others keep the study's values, at which {lead.name} is "
        f"{amount(study, base, lead.unit)}. {most}"
    )
    design = design_sentence(subject, beliefs)
    return Analysis(
        f"What moves {lead.name}",
        sentences(design, text),
        table,
        data,
        tuple(_notes(subject, beliefs)),
        lambda plots: plots.tornado(study, table, lead, base),
        design,
    )


def sobol(
    subject: Subject,
    /,
    kpi: str | None = None,
    *,
    samples: int = 1024,
    seed: int = 0,
    **distributions: Any,
) -> Analysis:
    """The share of the KPI's variance due to each uncertain parameter, alone and in all.

    Parameters
    ----------
    subject : Study or Result
        A study, whose own values are then the design, or a result, for its best design.
    kpi : str, optional
        The KPI in question. By default the one optimised.
    samples : int, default 1024
        It is rounded up to a power of 2. The cost is that times (parameters + 2) designs.
    seed : int, default 0
        The same seed gives the same draws.
    **distributions
        Distributions of the plant's parameters, added to the study's `[uncertainty]`.

    Returns
    -------
    Analysis
        `table` has each parameter's share alone and in total, with their margins.

    Examples
    --------
    >>> import h2opt
    >>> study = h2opt.load("river").set(end="2019-02-01")
    >>> price = {"min": 6, "max": 10}
    >>> len(h2opt.analysis.sobol(study, samples=64, hydrogen_price_per_kg=price).data)
    192
    """
    from SALib.analyze.sobol import analyze
    from SALib.sample.sobol import sample

    checked(_Sampling, {"samples": samples, "seed": seed})
    study = at_design(subject).set(uncertainty=distributions)
    lead, beliefs = _lead(study, kpi), _distributions(study)
    study = reporting(study, lead)
    samples = 1 << (int(samples) - 1).bit_length()
    if (count := samples * (len(beliefs) + 2)) > MAX_GRID:
        raise H2optError(f"samples: that is {count:,} designs, and the limit is {MAX_GRID:,}.")
    box = {"num_vars": len(beliefs), "names": list(beliefs), "bounds": [[0, 1]] * len(beliefs)}
    # SALib takes a seed of 0 to mean NumPy's global generator.
    options = {"calc_second_order": False, "seed": seed + 1}
    data = _draw(study, beliefs, sample(box, samples, **options))
    values = data[lead.name].to_numpy()
    if not np.isfinite(values).all() or np.ptp(values) == 0:
        raise H2optError(
            f"sobol: {lead.name} is constant, or not finite in every draw, so it has no variance "
            "to share out. Choose another KPI."
        )
    found = analyze(box, values, **options)
    columns = {"alone": "S1", "alone_margin": "S1_conf", "total": "ST", "total_margin": "ST_conf"}
    table = pd.DataFrame(
        {name: found[key] for name, key in columns.items()},
        index=pd.Index(list(beliefs), name="parameter"),
    ).sort_values("total", ascending=False)
    text = (
        f"Shares of the variance of {lead.name} in {count:,} designs: alone (first order), and in "
        "total with all interactions. Margins are those of a 95 % bootstrap interval. "
        f"{table.index[0]} matters most."
    )
    design = design_sentence(subject, beliefs)
    return Analysis(
        f"Sobol indices of {lead.name}",
        sentences(design, text),
        table,
        data,
        tuple(_notes(subject, beliefs)),
        lambda plots: plots.sobol(study, table, lead),
        design,
    )


def _lead(study: RunnableStudy, name: str | None) -> Kpi:
    """The KPI named or optimised. A price does not move a cost per kg, so then it is another."""
    lead, parameters = find_kpi(study, name), study.model.plant.parameters
    if name is not None or {parameters[k].stage for k in study.settings.uncertainty} != {"money"}:
        return lead
    study.model.remember(Memory())  # The real draws then re-price the same run.
    beliefs = _distributions(study)
    box = Space(dict.fromkeys(beliefs, Variable(0, 1)))
    data = _draw(study, beliefs, box.sample(_TRIAL_DRAWS, np.random.default_rng(0)))
    kpis = {each.name: each for each in headline_kpis(study, lead)}
    usual = (kpis[name] for name in short_list(study, lead) if name in kpis)
    return next((each for each in usual if data[each.name].nunique(dropna=False) > 1), lead)


def _distributions(study: RunnableStudy) -> dict[str, Distribution]:
    if not study.settings.uncertainty:
        raise H2optError(f"The study has no uncertain parameters. {_HOW_TO_DECLARE}")
    parameters = study.model.plant.parameters
    return {
        name: parse_distribution(entry, parameters[name], f"uncertainty.{name}")
        for name, entry in study.settings.uncertainty.items()
    }


def _money_swings(study: RunnableStudy) -> Iterator[tuple[str, Floats]]:
    unmoved = unmoved_parameters(study)
    for name, each in study.model.plant.parameters.items():
        if each.stage == "money" and each.is_number and name not in unmoved:
            ends = study.model.fixed[name] * np.array([1 - _DEFAULT_SWING, 1 + _DEFAULT_SWING])
            yield (
                name,
                np.clip(np.sort(ends.round() if each.integer else ends), each.low, each.high),
            )


def _draw(
    study: RunnableStudy, beliefs: Mapping[str, Distribution], shares: Floats
) -> pd.DataFrame:
    columns = zip(beliefs.items(), np.clip(shares, _EDGE, 1 - _EDGE).T, strict=True)
    return _all_evaluated(study, {name: each.quantile(at) for (name, each), at in columns})


def _all_evaluated(study: RunnableStudy, designs: Mapping[str, Any]) -> pd.DataFrame:
    """Leaving out the draws that fail would bias every figure, so one failure ends it."""
    data = study.evaluate(designs)
    if "problem" in data:
        problems = data["problem"][data["problem"] != ""]
        raise H2optError(
            f"uncertainty: {len(problems):,} of {len(data):,} draws cannot be evaluated, so "
            f"narrow the distributions. The first: {problems.iloc[0]}"
        )
    return data


def _notes(subject: Subject, beliefs: Mapping[str, Distribution]) -> Iterator[str]:
    for name, each in beliefs.items():
        if each.cut_share > _NOTABLE_CUT:
            yield (
                f"{100 * each.cut_share:.2g} % of the distribution of {name} lies outside its "
                f"valid values ({each.parameter.allowed}) and is cut off, which shifts its mean."
            )
    yield from subject_notes(subject, beliefs)
