"""Results that an earlier model computed: noticing them, and keeping them apart from today's.

A store holds a fingerprint of the code that computed it. Where that is not today's, a few of its
designs are simulated again. So nobody has to remember to raise a revision number.
"""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from h2opt import definition, evaluation, simulator
from h2opt.definition.variables import Floats
from h2opt.errors import H2optError
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.searches.result_data import EVERY_YEAR, Earlier, ResultData
from h2opt.storage.snapshot import restore_study
from h2opt.storage.stored_plant import EarlierPlant, with_kpis

CORRECTED = "The model was corrected after this result was saved"
SPOT_CHECKS = 4
"""Stored designs that are simulated again, to notice a model that has changed."""

# Room for another processor's rounding, and for nothing else.
_SAME = 1e-9
# Where a design takes longer than this, as a plan does, the best alone is checked.
_QUICK_SECONDS = 0.05
_NAMES_LISTED = 3
_AGAIN = "For today's figures, search again: result.study.optimise()."
_ROUNDING = 1e-13


def _fingerprint() -> str:
    digest = hashlib.sha256()
    for package in (simulator, definition, evaluation):
        for file in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(file.read_bytes())
    return digest.hexdigest()


# At import, so that an upgrade under a running notebook does not relabel the old code.
FINGERPRINT = _fingerprint()


def agree(these: Floats, those: Floats) -> bool:
    """Whether two sets of figures differ by rounding at most."""
    # What should be 0 is often the rounding of a difference, which is as large as the figures are.
    largest = np.max(np.abs(those), where=np.isfinite(those), initial=1.0)
    return bool(np.allclose(these, those, _SAME, _ROUNDING * largest, equal_nan=True))


def is_from_other_code(facts: Mapping[str, Any]) -> bool:
    """Whether a store's plant is one of ours, and its code is not today's."""
    return isinstance(facts["study"]["settings"]["plant"], str) and (
        facts.get("model") != FINGERPRINT
    )


def study_as_saved(
    facts: Mapping[str, Any], tables: Mapping[str, Any], kind: type[RunnableStudy], why: str = ""
) -> RunnableStudy:
    """The study with only the parameters and KPIs that it was saved with. It cannot simulate."""
    settings = facts["study"]["settings"]
    refusal = why or (
        "This result was saved by an earlier model, and figures simulated now are not shown beside "
        f"its own. {_AGAIN}"
    )
    plant = EarlierPlant(settings, facts["columns"], refusal)
    return restore_study({**facts["study"], "settings": {**settings, "plant": plant}}, tables, kind)


def under_todays_model(
    saved: ResultData, facts: Mapping[str, Any], tables: Mapping[str, Any]
) -> ResultData:
    """A result whose study is `study_as_saved`, with one that can simulate in its place."""
    kind = type(saved.study)
    try:
        study = restore_study(facts["study"], tables, kind)
    except H2optError as error:
        note = f"{CORRECTED}, and no longer takes its study: {error} The figures are as saved."
        frozen = study_as_saved(facts, tables, kind, note)
        return replace(saved, study=frozen, earlier=Earlier(saved.study, facts, note, True))

    shown = saved.study
    if change := _change(saved, study):
        note = f"{CORRECTED}: {change}. The figures here are as saved. {_AGAIN}"
        study = restore_study(
            facts["study"],
            tables,
            kind,
            "The model was corrected after this study's result was saved. The figures here come "
            "from the corrected model, so they differ from the saved ones.",
        )
    elif new := [each.name for each in study.model.kpis if each.name not in saved.evaluations]:
        note = (
            f"This result was saved before its plant reported {_some(new)}. The model still gives "
            "the figures that it holds."
        )
        shown = with_kpis(study, saved.evaluations.columns)
    else:
        return replace(saved, study=study)
    return replace(saved, study=study, earlier=Earlier(shown, facts, note, bool(change)))


def _change(saved: ResultData, study: RunnableStudy) -> str:
    """How today's model differs on the best design and a few others, or "" if it does not."""
    table, rows = saved.evaluations, [saved.front.index[0]]
    if saved.seconds[-1] < _QUICK_SECONDS * len(table):
        table = table[table[EVERY_YEAR]] if EVERY_YEAR in table else table
        valid = table.index[table["problem"] == ""] if "problem" in table else table.index
        rows += list(valid[np.linspace(0, len(valid) - 1, SPOT_CHECKS).astype(int)])
    before = table.loc[rows]
    try:
        now = study.evaluate(before[list(study.variables)], n_jobs=1)
    except H2optError as error:
        return f"it now refuses these designs ({error})"
    changed = [
        each.name
        for each in sorted(saved.study.model.kpis, key=lambda each: not each.headline)
        if each.name not in now
        or not agree(now[each.name].to_numpy(), before[each.name].to_numpy())
    ]
    return f"the same designs now give another {_some(changed)}" if changed else ""


def _some(names: list[str]) -> str:
    more = len(names) - _NAMES_LISTED
    return ", ".join(names[:_NAMES_LISTED]) + f" and {more} more" * (more > 0)
