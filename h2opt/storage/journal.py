"""Saving a search as it goes, and resuming it by replay.

A method draws only from its seed and the answers it is told. So telling it the stored answers
again brings it to where it was, with no optimiser's state on disk.
"""

import logging
import shutil
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any, NoReturn, Self

import numpy as np

from h2opt.definition.settings import SearchSettings
from h2opt.definition.variables import Floats
from h2opt.definition.versions import installed_versions
from h2opt.errors import H2optError
from h2opt.evaluation.evaluator import Evaluated
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.evaluation.scoring import Batch, Problem
from h2opt.searches.ledger import Entry, Ledger, problem_column
from h2opt.searches.result_data import Goal, ResultData
from h2opt.storage.earlier_models import FINGERPRINT, SPOT_CHECKS, agree, is_from_other_code
from h2opt.storage.files import (
    RESULT_FILES,
    SCRATCH_PREFIX,
    STORE_NAME,
    check_free,
    holding,
    staged,
)
from h2opt.storage.snapshot import snapshot_tables
from h2opt.storage.store import Store, closing_facts, make_way, opening_facts, reading
from h2opt.storage.stored_plant import is_described_by, with_kpis

# Labels, and settings that cannot change a search. The study's own [search] is compared as used.
_IGNORED = {
    "search.n_jobs",
    *(f"study.{key}" for key in ("given", "origins", "input_notes", "stated", "path_files")),
    *(f"study.settings.{key}" for key in ("name", "search", "what_if", "sweep", "uncertainty")),
}


class Journal:
    """The store of a running search. Nothing is written until a design has been evaluated.

    From then until its `with` block ends, no other run can write in the folder.
    """

    def __init__(self, folder: Path, *, resume: bool, overwrite: bool) -> None:
        if resume and overwrite:
            raise H2optError("Choose one: resume the earlier search, or overwrite it.")
        self.folder, self._file, self._overwrite = folder, folder / STORE_NAME, overwrite
        self.designs = 0
        """How many evaluations are safely on disk."""
        self.versions = installed_versions()
        """Those that computed them: "2.1, 2.2" where a resumed search has met both."""
        self._store: Store | None = None
        self._held = ExitStack()
        self._batches = self._replayed = 0
        self._is_earlier = False
        check_free(folder, RESULT_FILES, overwrite=overwrite or resume)
        self._resumes = resume and self._file.is_file()
        if resume and not self._resumes:
            check_free(folder, RESULT_FILES, overwrite=False)
            logging.getLogger("h2opt").warning("Nothing to resume in %s: starting anew.", folder)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._held.close()

    def settled(
        self, study: RunnableStudy, settings: SearchSettings
    ) -> tuple[RunnableStudy, SearchSettings]:
        """These, with the stored horizon, method and budget where they leave those out.

        The defaults may have changed since the search began, and the plant may have gained KPIs.
        """
        if not self._resumes:
            return study, settings
        with reading(self._file):
            facts = self._open().facts()
            stored, horizon = (
                SearchSettings(**facts["search"]),
                facts["study"]["settings"]["horizon"],
            )
            if is_from_other_code(facts):
                study = with_kpis(study, facts["columns"])
        if horizon != study.horizon and not (study.settings.horizon or study.settings.by_year):
            study = study.set(horizon=horizon)
        left_out = [name for name in ("method", "max_evaluations") if not getattr(settings, name)]
        return study, settings.model_copy(update={name: getattr(stored, name) for name in left_out})

    def begin(self, problem: Problem, settings: SearchSettings, goals: Sequence[Goal]) -> None:
        """Hear what is searched. Raises if the store to resume was searching something else."""
        self._problem, self._facts = problem, opening_facts(problem.study, settings, goals)
        if not self._resumes:
            return
        self._held.enter_context(holding(self.folder))
        with reading(self._file):
            store = self._open()
            stored, tables = store.facts(), store.tables()
            self._columns, self.versions = stored["columns"], stored["versions"]
            self._batches, self.designs = store.size()
        self._is_earlier = is_from_other_code(stored)
        was, ours = (each["study"]["settings"] for each in (stored, self._facts))
        if is_described_by(was["plant"], ours["plant"]):
            was["plant"] = ours["plant"]
            # Parameters that the plant has gained. The spot check shows whether they move it.
            for name in ours["parameters"].keys() - {*was["parameters"], *problem.study.pinned}:
                was["parameters"][name] = ours["parameters"][name]
        # Settings that searches have gained since. The replay shows whether they change this one.
        stored["search"] = {**self._facts["search"], **stored["search"]}
        for path, before, now in _differences({k: stored[k] for k in self._facts}, self._facts):
            place = path.removeprefix("study.").removeprefix("settings.")
            if place.endswith("source_sha256"):
                self._refuse("the code of your model has been edited")
            change, name = (
                f"{place} was {before!r:.60} and is now {now!r:.60}",
                place.split(".")[-1],
            )
            is_default = name not in (*stored["study"]["given"], *self._facts["study"]["given"])
            if place.startswith("parameters.") and (is_default or before is None):
                self._refuse_model(change)
            self._refuse(change)
        for path, _, _ in _differences(tables, snapshot_tables(problem.study)):
            self._refuse(f"the values of {path} have changed")
        self._spot_check(store)
        for left in self.folder.glob(f"{SCRATCH_PREFIX}*"):
            shutil.rmtree(left, ignore_errors=True)

    def replay(self, points: Floats) -> tuple[Batch, float] | None:
        """The next stored batch and the time by its end, or None once they have run out."""
        if not (self._store and self._resumes and self._replayed < self._batches):
            return None
        self._replayed += 1
        with reading(self._file):
            entry = self._store.entry(self._replayed)
            stored, kpis = self._unpack(entry)
        if not np.array_equal(stored, points):
            self._refuse(f"the search now asks for other designs in iteration {self._replayed}")
        batch = self._problem.score(points, Evaluated(kpis, problem_column(entry)))
        judged = np.array([*batch.scores.T, batch.violation])
        if not agree(judged, entry.numbers[-len(judged) :]):
            self._refuse("the objective or a constraint now gives other values")
        return batch, entry.seconds

    def save(self, ledger: Ledger) -> None:
        """Write the ledger's batches that are not on disk yet."""
        new = ledger.entries[self._batches :]
        if not new:
            return
        if self._resumes and ledger.columns != self._columns:  # A batch is stored without names.
            self._refuse_model("its figures are now listed otherwise")
        if self._store:
            with self._writing():
                self._store.add(self._take_over() if self._resumes else {}, new)
        elif len(new[-1].problems) < new[-1].numbers.shape[1]:
            facts = {**self._facts, "columns": ledger.columns, "versions": self.versions}
            facts["model"] = FINGERPRINT
            with staged(self.folder, RESULT_FILES, overwrite=self._overwrite) as stage:
                self._held.enter_context(holding(self.folder))
                with closing(Store(stage / STORE_NAME, "rwc")) as store:
                    store.create(facts, self._problem.study, new)
                make_way(self._file)
            with reading(self._file):
                self._open()
        else:
            return
        self._batches += len(new)
        self.designs += sum(entry.numbers.shape[1] for entry in new)
        self._resumes = False

    def finish(self, result: ResultData) -> None:
        """Mark the search as ended."""
        if self._batches != len(result.history):
            self._refuse("the search now ends sooner")
        if self._store:
            with self._writing():
                self._store.add(closing_facts(result))

    def _take_over(self) -> dict[str, Any]:
        """The facts that change when this process first adds to an earlier one's store."""
        for name, now in installed_versions().items():
            if now not in (before := self.versions.get(name, now)).split(", "):
                self.versions[name] = f"{before}, {now}"
        return {"versions": self.versions}

    def _open(self) -> Store:
        if not self._store:
            self._store = self._held.enter_context(closing(Store(self._file, "rw")))
            self._store.lock()
        return self._store

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise H2optError(
                f"Cannot write to {self._file}: {error}. The first {self.designs:,} designs are "
                "saved. Free some space, then run again with --resume (resume=True in Python)."
            ) from None

    def _unpack(self, entry: Entry) -> tuple[Floats, dict[str, Floats]]:
        """An entry's points, and its KPIs and statistics."""
        row = {name: at for at, name in enumerate(self._columns)}
        names = [each.name for each in self._problem.model.kpis]
        names += [each.name for each in self._problem.statistics]
        if missing := [name for name in names if name not in row]:
            self._refuse_model(f"the plant now reports {missing[0]}")
        points = entry.numbers[[row[name] for name in self._problem.space.variables]].T
        return points, {name: entry.numbers[row[name]] for name in names}

    def _spot_check(self, store: Store) -> None:
        with reading(self._file):
            entries = map(store.entry, range(1, self._batches + 1))
            # Designs are estimated only once some have run through every year, so these are exact.
            entry = next(each for each in entries if len(each.problems) < each.numbers.shape[1])
            points, kpis = self._unpack(entry)
        rows = np.flatnonzero(problem_column(entry) == "")
        rows = np.unique(rows[np.linspace(0, len(rows) - 1, SPOT_CHECKS).astype(int)])
        again = self._problem.evaluate(points[rows]).columns
        for name, values in kpis.items():
            if not agree(again[name], values[rows]):
                self._refuse_model(f"the model now gives another {name} for the same design")

    def _refuse_model(self, change: str) -> NoReturn:
        if not self._is_earlier:
            self._refuse(change)
        raise H2optError(
            f"Cannot resume {self.folder}: the model was corrected or extended after this search "
            f"was saved ({change}), and one result cannot hold the figures of both. What is saved "
            "still opens. Start again in another folder, or with --overwrite."
        )

    def _refuse(self, change: str) -> NoReturn:
        now = installed_versions()
        before = self.versions.items()
        updated = ", ".join(f"{name} {old}" for name, old in before if now.get(name) != old)
        raise H2optError(
            f"Cannot resume {self.folder}: {change}. Undo that, or start again in another folder "
            f"or with --overwrite.{f' It was started with {updated}.' if updated else ''}"
        )


def _differences(before: Any, now: Any, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Where two nests of settings or arrays differ, with both values."""
    if path in _IGNORED:
        return
    if isinstance(before, Mapping | None) and isinstance(now, Mapping | None):
        before, now = before or {}, now or {}
        for key in {**before, **now}:
            yield from _differences(before.get(key), now.get(key), f"{path}.{key}".lstrip("."))
    elif isinstance(before, np.ndarray) or isinstance(now, np.ndarray):
        is_comparable = np.shape(before) == np.shape(now) != ()
        # Another processor rounds a series that is worked out, such as a synthetic one, otherwise.
        if not (is_comparable and np.allclose(before, now, 1e-12, 1e-12, equal_nan=True)):
            yield path, before, now
    elif before != now:
        yield path, before, now
