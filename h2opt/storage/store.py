"""A result on disk: one SQLite file of JSON and little-endian arrays. See docs/results.md."""

import json
import logging
import math
import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from h2opt.definition.settings import SearchSettings
from h2opt.definition.variables import Floats
from h2opt.errors import H2optError
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.searches.agreement import Ends
from h2opt.searches.ledger import Entry, Ledger, columns_of, entries_of
from h2opt.searches.result_data import Goal, ResultData, snapshot_search
from h2opt.simulator.plant import Plant
from h2opt.storage import earlier_models
from h2opt.storage.files import STORE_NAME, in_use
from h2opt.storage.snapshot import restore_study, snapshot_study, snapshot_tables
from h2opt.storage.stored_plant import describe_plant, is_described_by, restore_objective

STORE_FORMAT = 2

_APPLICATION_ID = int.from_bytes(b"H2OP")
_NUMBER = "<f8"
_LOCK_SECONDS = 1
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {STORE_FORMAT};
CREATE TABLE facts (name TEXT PRIMARY KEY, json TEXT, crc32 INTEGER);
CREATE TABLE series (owner TEXT, name TEXT, numbers BLOB, crc32 INTEGER);
CREATE TABLE batches (
    iteration INTEGER PRIMARY KEY, designs INTEGER, json TEXT, numbers BLOB, crc32 INTEGER
);
"""


def opening_facts(
    study: RunnableStudy, settings: SearchSettings, goals: Sequence[Goal]
) -> dict[str, Any]:
    """What is known of a result before its search begins, as it reads back from a store."""
    snapshot = snapshot_study(study)
    parameters = snapshot["settings"]["parameters"]
    # A function's argument with no default has no value until it is searched.
    for name in [k for k, v in parameters.items() if isinstance(v, float) and math.isnan(v)]:
        del parameters[name]
    facts = {"study": snapshot, "search": snapshot_search(settings), "goals": goals}
    return dict(json.loads(json.dumps(facts, default=str)))


def closing_facts(result: ResultData) -> dict[str, Any]:
    """What marks a store as finished."""
    return {"stopped": result.stopped, "notes": result.notes, "ends": result.saved_ends}


class Store:
    """An open store. Each write is one transaction, so a crash leaves whole batches only."""

    def __init__(self, file: Path, mode: str) -> None:
        self.file = file
        uri = file.absolute().as_uri().replace("file://", "file:////", file.drive[:2] == "\\\\")
        self._sql = sqlite3.connect(f"{uri}?mode={mode}", timeout=_LOCK_SECONDS, uri=True)

    def close(self) -> None:
        """Let go of the file."""
        self._sql.close()

    def lock(self) -> None:
        """Keep every other process out until `close`. The lock dies with this process."""
        self._sql.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;")

    def create(
        self, facts: Mapping[str, Any], study: RunnableStudy, entries: Iterable[Entry]
    ) -> None:
        """Fill a new file."""
        self._sql.executescript(f"BEGIN; {_SCHEMA} COMMIT;")
        for owner, table in snapshot_tables(study).items():
            for name, values in table.items():
                data = np.asarray(values, _NUMBER).tobytes()
                row = owner, name, data, _crc(owner, name, data)
                self._sql.execute("INSERT INTO series VALUES (?, ?, ?, ?)", row)
        self.add(facts, entries)

    def add(self, facts: Mapping[str, Any], entries: Iterable[Entry] = ()) -> None:
        """Set facts and append batches."""
        with self._sql:
            for name, fact in facts.items():
                text = json.dumps(fact)
                row = name, text, _crc(name, text)
                self._sql.execute("INSERT OR REPLACE INTO facts VALUES (?, ?, ?)", row)
            self._sql.executemany("INSERT INTO batches VALUES (?, ?, ?, ?, ?)", map(_row, entries))

    def facts(self) -> dict[str, Any]:
        """Every fact. Raises if the file is no store that this release can read."""
        if self._sql.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise sqlite3.DatabaseError("another kind of file")
        if (saved_format := self._sql.execute("PRAGMA user_version").fetchone()[0]) > STORE_FORMAT:
            raise H2optError(f"{self.file} was saved by a later h2opt. Upgrade to open it.")
        if self._sql.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
            raise sqlite3.DatabaseError("SQLite's own check fails")
        rows = self._sql.execute("SELECT name, json, crc32 FROM facts")
        facts = {name: json.loads(text) for name, text in map(_intact, rows)}
        if saved_format < 2:  # It knew no life.
            facts["study"]["settings"]["horizon"] = "period"
        return facts

    def tables(self) -> dict[str, dict[str, Floats]]:
        """The aligned inputs."""
        tables: dict[str, dict[str, Floats]] = {}
        query = "SELECT owner, name, numbers, crc32 FROM series ORDER BY rowid"
        for owner, name, data in map(_intact, self._sql.execute(query)):
            tables.setdefault(owner, {})[name] = np.frombuffer(data, _NUMBER)
        return tables

    def size(self) -> tuple[int, int]:
        """The number of batches, and of designs in them."""
        query = "SELECT count(*), total(designs) FROM batches"
        batches, designs = self._sql.execute(query).fetchone()
        return batches, int(designs)

    def entry(self, iteration: int) -> Entry:
        """One batch, counting from 1."""
        query = "SELECT designs, json, numbers, crc32 FROM batches WHERE iteration = ?"
        designs, *row = self._sql.execute(query, (iteration,)).fetchone()
        text, data = _intact(row)
        told = json.loads(text)
        return Entry(
            np.frombuffer(data, _NUMBER).reshape(-1, designs),
            {int(row): problem for row, problem in told["problems"].items()},
            {name: math.nan if v is None else v for name, v in told["history"].items()},
            told["seconds"],
        )


def _row(entry: Entry) -> tuple[Any, ...]:
    history = {name: v if math.isfinite(v) else None for name, v in entry.history.items()}
    text = json.dumps({"seconds": entry.seconds, "history": history, "problems": entry.problems})
    data = np.asarray(entry.numbers, _NUMBER).tobytes()
    return int(entry.history["iteration"]), entry.numbers.shape[1], text, data, _crc(text, data)


def _crc(*fields: str | bytes) -> int:
    return zlib.crc32(b"".join(f.encode() if isinstance(f, str) else f for f in fields))


def _intact(row: Sequence[Any]) -> Sequence[Any]:
    """A row's fields, checked against the checksum that ends it."""
    if _crc(*row[:-1]) != row[-1]:
        raise sqlite3.DatabaseError("a checksum does not match")
    return row[:-1]


@contextmanager
def reading(file: Path) -> Iterator[None]:
    """Turn whatever a locked, damaged or foreign file raises into one message."""
    try:
        yield
    except (sqlite3.Error, LookupError, TypeError, ValueError, AttributeError) as error:
        _refuse_if_busy(file, error)
        if isinstance(error, sqlite3.OperationalError) and "no such" not in str(error):
            raise H2optError(
                f"Cannot open {file}: {error}. Check its permissions and the free space, or copy "
                "its folder elsewhere."
            ) from None
        raise H2optError(
            f"{file} is damaged, or is not an h2opt result ({error}). Restore a copy, or run the "
            "study again."
        ) from None


def _refuse_if_busy(file: Path, error: Exception) -> None:
    if getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY":
        raise in_use(file) from None


def make_way(file: Path) -> None:
    """Ready a store's place for a new one. Raises if a run is still writing there."""
    try:
        with closing(Store(file, "rw")) as old:
            old.lock()
    except sqlite3.Error as error:
        _refuse_if_busy(file, error)
    # SQLite would roll a crashed run's journal back into the new file.
    Path(f"{file}-journal").unlink(missing_ok=True)


def write_store(result: ResultData, file: Path) -> None:
    """Write a new store, whole. An earlier model's result stays marked as that model's."""
    result = result.as_saved
    with closing(Store(file, "rwc")) as store:
        facts = result.earlier.facts if result.earlier else _facts(result)
        store.create(facts, result.study, entries_of(result))


def _facts(result: ResultData) -> dict[str, Any]:
    return {
        **opening_facts(result.study, result.settings, result.goals),
        "columns": columns_of(result),
        "versions": result.versions,
        "model": earlier_models.FINGERPRINT,
        **({} if result.stopped == "interrupted" else closing_facts(result)),
    }


def read_store(
    path: str | os.PathLike[str], plant: Plant[Any] | None, kind: type[RunnableStudy]
) -> ResultData:
    """A saved result, whose study is of the class `kind`."""
    if not isinstance(path, str | os.PathLike):
        raise H2optError(f"Give the folder of a saved result, not a {type(path).__name__}.")
    file = Path(os.path.expanduser(path))  # noqa: PTH111, as Path's raises on unknown users.
    file = file / STORE_NAME if os.path.isdir(file) else file  # noqa: PTH112
    if not os.path.isfile(file):  # noqa: PTH113, as Path's raises on names that are too long.
        raise H2optError(f"There is no result at {file}. Give the folder that a run saved.")
    # Opened for writing where allowed, so that SQLite can undo a killed run's half-written batch.
    with reading(file), closing(Store(file, "rw")) as store:
        facts, (batches, designs) = store.facts(), store.size()
        if not 0 < designs * len(facts["columns"]) * 8 <= file.stat().st_size:
            raise ValueError("its batches do not add up")
        ledger = Ledger(facts["columns"], designs)
        for iteration in range(1, batches + 1):
            ledger.add(store.entry(iteration))
        snapshot, search, tables = facts["study"], facts["search"], store.tables()
        if plant is not None:
            given = _same_plant(plant, snapshot["settings"]["plant"])
            snapshot = {**snapshot, "settings": {**snapshot["settings"], "plant": given}}
        if is_earlier := earlier_models.is_from_other_code(facts):
            study = earlier_models.study_as_saved(facts, tables, kind)
        else:
            study = restore_study(snapshot, tables, kind)
        result = ResultData(
            study=study,
            settings=SearchSettings(
                **{**search, "objective": restore_objective(search["objective"])}
            ),
            goals=tuple(Goal(*each) for each in facts["goals"]),
            stopped=facts.get("stopped", "interrupted"),
            saved_versions=facts["versions"],
            saved_ends=Ends(*facts["ends"]) if facts.get("ends") else None,
            **ledger.tables(len(facts["goals"])),
        )
    unfinished = (
        f"This search was interrupted after {designs:,} designs, so its answer is not final. "
        "Run it again with --resume (resume=True in Python)."
    )
    notes = facts["notes"] if "stopped" in facts else (unfinished, *result.notes)
    result = replace(result, saved_notes=tuple(notes))
    if is_earlier:
        result = earlier_models.under_todays_model(result, facts, tables)
    if result.earlier and result.is_outdated:
        # A table of numbers has no notes, so this is also said where none are shown.
        logging.getLogger("h2opt").warning("%s: %s", file, result.earlier.note)
    return result


def _same_plant(plant: Plant[Any], stored: Any) -> Plant[Any]:
    if not isinstance(plant, Plant):
        raise H2optError("plant: give what h2opt.function_plant returned, or a study's plant.")
    if not is_described_by(stored, json.loads(json.dumps(describe_plant(plant)))):
        raise H2optError(
            "plant: this is not the model that the result came from, or it has been edited. To "
            "use it on the same study, leave it out here and call result.study.set(plant=...)."
        )
    return plant
