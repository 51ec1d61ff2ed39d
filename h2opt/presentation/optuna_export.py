"""Any result as an Optuna study, for its dashboard and its plots."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, FloatDistribution, IntDistribution
from optuna.storages.journal import (
    BaseJournalBackend,
    JournalFileBackend,
    JournalFileOpenLock,
    JournalStorage,
)
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState, create_trial
from sqlalchemy.exc import SQLAlchemyError

from h2opt.errors import H2optError
from h2opt.evaluation.progress import progress_bar
from h2opt.formatting import json_numbers
from h2opt.searches.result_data import EVERY_YEAR, ResultData, figure_names, objective_columns
from h2opt.searches.tpe import quiet


def to_optuna(result: ResultData, storage: Any, name: str | None) -> optuna.Study:
    """A study with each objective in its own sign, the KPIs as attributes, and the violations."""
    name = name or f"{result.study.name} {result.method} seed {result.settings.seed}"
    directions = [
        StudyDirection.MAXIMIZE if goal.sign < 0 else StudyDirection.MINIMIZE
        for goal in result.goals
    ]
    try:
        with quiet():
            study = optuna.create_study(storage=storage, study_name=name, directions=directions)
            study.set_metric_names([goal.label for goal in result.goals])
    except optuna.exceptions.DuplicatedStudyError:
        raise H2optError(f"That storage already holds {name!r}. Give another name.") from None
    except (SQLAlchemyError, ImportError) as error:
        raise H2optError(
            f'storage: Optuna cannot open it ({error!s:.120}). Write it like "sqlite:///runs.db".'
        ) from None
    study.set_user_attr("notes", list(result.notes))
    bar = progress_bar("Optuna", len(result.evaluations), show=None)
    with warnings.catch_warnings(), bar as advance:
        warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
        for trial in _trials(result):
            study.add_trial(trial)
            advance(1)
    return study


def _trials(result: ResultData) -> Iterator[FrozenTrial]:
    box: dict[str, BaseDistribution] = {
        name: IntDistribution(int(each.min), int(each.max))
        if each.integer
        else FloatDistribution(each.min, each.max)
        for name, each in result.study.variables.items()
        if not each.is_fixed
    }
    table = result.evaluations
    signs = [goal.sign for goal in result.goals]
    values = table[objective_columns(len(signs))].to_numpy() * signs
    kpis = [name for name in (*figure_names(result), EVERY_YEAR) if name in table]
    for cells, value in zip(table.itertuples(index=False, name=None), values, strict=True):
        row = dict(zip(table.columns, cells, strict=True))
        figures: dict[str, Any] = json_numbers({name: row[name] for name in kpis})
        if row.get("problem"):
            figures = {"problem": row["problem"]}
        failed = np.isnan(value).any()
        # Optuna's best trial must never be one that we count as infeasible.
        violation = 0.0 if row["feasible"] else min(row["violation"], 1e300) or 1e300
        yield create_trial(
            state=TrialState.FAIL if failed else TrialState.COMPLETE,
            values=None if failed else value.tolist(),
            params={name: each.to_external_repr(row[name]) for name, each in box.items()},
            distributions=box,
            user_attrs={"kpis": figures},
            system_attrs={"constraints": [violation]},
        )


class _Buffer(BaseJournalBackend):
    def __init__(self) -> None:
        self.logs: list[dict[str, Any]] = []

    def read_logs(self, log_number_from: int) -> list[dict[str, Any]]:
        return self.logs[log_number_from:]

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        self.logs += logs


def write_journal(result: ResultData, file: Path) -> None:
    """Write Optuna's journal storage, in one go. Its SQLite storage takes a commit per trial."""
    buffer = _Buffer()
    to_optuna(result, JournalStorage(buffer), None)
    JournalFileBackend(str(file), JournalFileOpenLock(str(file))).append_logs(buffer.logs)
