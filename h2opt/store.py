"""A result on disk: one SQLite file of JSON and little-endian arrays, with no pickles."""

import json
import os
import sqlite3
from contextlib import closing
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from h2opt.errors import H2optError
from h2opt.result import Goal, Result
from h2opt.searches.settings import SearchSettings
from h2opt.snapshot import restore_study, snapshot_search, snapshot_study, snapshot_tables

STORE_FORMAT = 1
STORE_NAME = "result.sqlite"

_PACKAGES = ("h2opt", "numpy", "pandas", "numba", "pyswarms", "pymoo")
_SCHEMA = f"""
PRAGMA user_version = {STORE_FORMAT};
CREATE TABLE facts (name TEXT PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE columns (owner TEXT, name TEXT, type TEXT, data BLOB, PRIMARY KEY (owner, name));
"""


def write_store(result: Result, path: Path) -> None:
    """Write a new store."""
    facts = {
        "study": snapshot_study(result.study),
        "search": snapshot_search(result.settings),
        "goals": result.goals,
        "seconds": result.seconds.tolist(),
        "stopped": result.stopped,
        "versions": {name: version(name) for name in _PACKAGES},
    }
    tables = {
        **{k: pd.DataFrame(v) for k, v in snapshot_tables(result.study).items()},
        "evaluations": result.evaluations,
        "history": result.history,
    }
    with closing(sqlite3.connect(path)) as store, store:
        store.executescript(_SCHEMA)
        store.executemany(
            "INSERT INTO facts VALUES (?, ?)", [(k, json.dumps(v)) for k, v in facts.items()]
        )
        for owner, table in tables.items():
            rows = ((owner, name, *_encode(column)) for name, column in table.items())
            store.executemany("INSERT INTO columns VALUES (?, ?, ?, ?)", rows)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a saved result, from its folder or its file. The study's own files are not needed."""
    file = Path(path) / STORE_NAME if Path(path).is_dir() else Path(path)
    if not file.is_file():
        raise H2optError(f"There is no result at {file}. Give the folder that a run saved.")
    tables: dict[str, dict[str, Any]] = {"inputs": {}, "evaluations": {}, "history": {}}
    try:
        with closing(sqlite3.connect(f"{file.absolute().as_uri()}?mode=ro", uri=True)) as store:
            if store.execute("PRAGMA user_version").fetchone()[0] > STORE_FORMAT:
                raise H2optError(f"{file} was saved by a later h2opt. Upgrade to open it.")
            facts = {name: json.loads(text) for name, text in store.execute("SELECT * FROM facts")}
            for owner, name, kind, data in store.execute("SELECT * FROM columns ORDER BY rowid"):
                tables[owner][name] = _decode(kind, data)
    except sqlite3.Error as error:
        raise H2optError(f"{file} is damaged, or is not an h2opt result ({error}).") from None
    return Result(
        study=restore_study(facts["study"], tables),
        settings=SearchSettings(**facts["search"]),
        goals=tuple(Goal(*each) for each in facts["goals"]),
        evaluations=pd.DataFrame(tables["evaluations"]),
        history=pd.DataFrame(tables["history"]),
        seconds=np.array(facts["seconds"]),
        stopped=facts["stopped"],
    )


def _encode(column: "pd.Series[Any]") -> tuple[str, bytes]:
    values = column.to_numpy()
    if values.dtype.kind == "O":
        return "json", json.dumps(values.tolist()).encode()
    values = values.astype(values.dtype.newbyteorder("<"), copy=False)
    return values.dtype.str, values.tobytes()


def _decode(kind: str, data: bytes) -> Any:
    return json.loads(data) if kind == "json" else np.frombuffer(data, kind)
