"""What a search has done so far, batch by batch, in the form that a store keeps."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from h2opt.definition.variables import Floats
from h2opt.objectives import is_feasible
from h2opt.searches.result_data import EVERY_YEAR, ResultData, objective_columns

_DERIVED = ("iteration", "feasible", "problem")


class Entry(NamedTuple):
    """One iteration. `numbers` has a row per column of the ledger, and a column per design.

    `problems` says, by position in the batch, why a design could not be evaluated.
    """

    numbers: Floats
    problems: dict[int, str]
    history: dict[str, float]
    seconds: float


class Ledger:
    """Collects entries in one array, so that a large search is never held twice.

    `columns` are the variables, the KPIs and statistics, any `EVERY_YEAR`, the objectives and
    "violation".
    """

    def __init__(self, columns: Sequence[str], capacity: int) -> None:
        self.columns = list(columns)
        self.entries: list[Entry] = []
        self._numbers = np.empty((len(columns), capacity))
        self._count = 0

    def add(self, entry: Entry) -> None:
        """Append an iteration."""
        end = self._count + entry.numbers.shape[1]
        place = self._numbers[:, self._count : end]
        place[:] = entry.numbers
        self.entries.append(entry._replace(numbers=place))
        self._count = end

    def tables(self, objectives: int) -> dict[str, Any]:
        """The `evaluations`, `history` and `seconds` of a result."""
        numbers = self._numbers[:, : self._count]
        if 2 * self._count < self._numbers.shape[1]:  # Let go of the room for an unspent budget.
            numbers = numbers.copy()
        sizes = [entry.numbers.shape[1] for entry in self.entries]
        table: dict[str, Any] = {"iteration": np.repeat(np.arange(len(sizes)) + 1, sizes)}
        table.update(zip(self.columns, numbers, strict=True))
        scores = np.column_stack([table[name] for name in objective_columns(objectives)])
        table["feasible"] = is_feasible(scores, table["violation"])
        if EVERY_YEAR in table:  # An estimate is no proof.
            table[EVERY_YEAR] = table[EVERY_YEAR] > 0
            table["feasible"] &= table[EVERY_YEAR]
        if any(entry.problems for entry in self.entries):
            table["problem"] = np.concatenate([problem_column(entry) for entry in self.entries])
        return {
            "evaluations": pd.DataFrame(table, copy=False),
            "history": pd.DataFrame([entry.history for entry in self.entries]),
            "seconds": np.array([entry.seconds for entry in self.entries]),
        }


def problem_column(entry: Entry) -> Any:
    """Each design's problem, or "" where it had none."""
    column = np.full(entry.numbers.shape[1], "", dtype=object)
    column[list(entry.problems)] = list(entry.problems.values())
    return column


def problems_by_row(column: Any) -> dict[int, str]:
    """The reverse of `problem_column`."""
    return {int(row): str(column[row]) for row in np.flatnonzero(column != "")}


def columns_of(result: ResultData) -> list[str]:
    """The columns of the ledger that a result came from."""
    return [name for name in result.evaluations.columns if name not in _DERIVED]


def entries_of(result: ResultData) -> Iterator[Entry]:
    """The entries that a result came from."""
    table, first = result.evaluations, 0
    columns = [table[name].to_numpy() for name in columns_of(result)]
    problems = table["problem"].to_numpy() if "problem" in table else np.array([], dtype=object)
    for row, seconds in zip(result.history.to_dict("records"), result.seconds, strict=True):
        rows = slice(first, first := int(row["evaluations"]))
        numbers = np.array([column[rows] for column in columns], dtype=float)
        history = {str(name): value for name, value in row.items()}
        yield Entry(numbers, problems_by_row(problems[rows]), history, float(seconds))
