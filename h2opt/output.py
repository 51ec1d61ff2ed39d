"""Writing a folder of results: all of it or none, and never over earlier files unasked."""

import json
import math
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from h2opt.errors import H2optError
from h2opt.result import Result
from h2opt.store import STORE_NAME, write_store

RESULT_FILES = (
    STORE_NAME,
    "summary.json",
    "evaluations.csv",
    "history.csv",
    "front.csv",
    "convergence.png",
    "ranges.png",
    "front.png",
)


def check_free(folder: Path, names: Sequence[str], *, overwrite: bool) -> None:
    """Raise if writing these files would replace earlier ones."""
    if folder.exists() and not folder.is_dir():
        raise H2optError(f"{folder} is a file. Give a folder to save into.")
    taken = [name for name in names if (folder / name).exists()]
    if taken and not overwrite:
        raise H2optError(
            f"{folder} already holds {taken[0]}. Choose another folder, or replace it with "
            "--overwrite (overwrite=True in Python)."
        )


@contextmanager
def staged(folder: Path, names: Sequence[str], *, overwrite: bool) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` once all are written.

    `names` are all the files that this kind of output can have: those left by an earlier one go.
    """
    made: list[Path] = []
    stage = None
    try:
        check_free(folder, names, overwrite=overwrite)
        made = [each for each in (folder, *folder.parents) if not each.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".partial-", dir=folder))
        yield stage
        written = [file.replace(folder / file.name).name for file in list(stage.iterdir())]
        for name in set(names).difference(written):
            (folder / name).unlink(missing_ok=True)
        made = []
    except (OSError, sqlite3.OperationalError) as error:
        raise H2optError(
            f"Cannot write to {folder}: {getattr(error, 'strerror', error)}. Choose another "
            "folder, free some space, or close the program that has its files open."
        ) from None
    finally:
        if stage:
            shutil.rmtree(stage, ignore_errors=True)
        for each in made:
            with suppress(OSError):
                each.rmdir()


def json_numbers(figures: Mapping[Any, float]) -> dict[str, float | None]:
    """Figures for JSON, which has no infinity or NaN: those become null."""
    return {str(k): float(v) if math.isfinite(v) else None for k, v in figures.items()}


def result_summary(result: Result) -> dict[str, Any]:
    """The answer and what qualifies it, for JSON."""
    summary = {
        "study": result.study.name,
        "currency": result.study.currency,
        "method": result.method,
        "seed": result.settings.seed,
        "objectives": [goal.label for goal in result.goals],
        "constraints": result.settings.constraints,
        "evaluations": len(result.evaluations),
        "stopped": result.stopped,
        "feasible": result.feasible,
        "best": json_numbers(result.best.to_dict()),
        "on_bounds": result.on_bounds,
        "notes": result.notes,
    }
    if len(result.goals) > 1:
        summary["front"] = [json_numbers(row) for row in result.front.to_dict("records")]
    return summary


def save_result(
    result: Result, folder: Path, *, overwrite: bool, beside: Sequence[Result] = ()
) -> Path:
    """Write the store, tables and figures. Results `beside` it join its convergence figure."""
    from h2opt.plots import search

    with staged(folder, RESULT_FILES, overwrite=overwrite) as stage:
        write_store(result, stage / STORE_NAME)
        (stage / "summary.json").write_text(json.dumps(result_summary(result), indent=2), "utf-8")
        result.evaluations.to_csv(stage / "evaluations.csv", index=False)
        result.history.to_csv(stage / "history.csv", index=False)
        search.convergence([result, *beside]).savefig(stage / "convergence.png")
        if result.method != "grid":
            search.ranges(result).savefig(stage / "ranges.png")
        if len(result.goals) > 1:
            result.front.to_csv(stage / "front.csv", index=False)
            search.front(result).savefig(stage / "front.png")
    return folder
