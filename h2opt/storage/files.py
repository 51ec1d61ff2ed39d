"""Writing files: all of them or none, and never over earlier ones unasked."""

import errno
import os
import shutil
import sqlite3
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from h2opt.errors import H2optError

STORE_NAME = "result.sqlite"
RESULT_FILES = (
    STORE_NAME,
    "summary.json",
    "evaluations.csv",
    "history.csv",
    "years.csv",
    "front.csv",
    "convergence.png",
    "ranges.png",
    "front.png",
    "hypervolume.png",
    "report.html",
)
SCRATCH_PREFIX = ".partial-"


def as_path(given: str | os.PathLike[str], place: str) -> Path:
    """A path that a user gave, in which ~ is their home."""
    if not isinstance(given, str | os.PathLike) or not str(given) or "\0" in str(given):
        raise H2optError(f"{place}: give a path, not {given!r:.40}.")
    return Path(os.path.expanduser(given))  # noqa: PTH111, as Path's raises on unknown users.


def check_free(folder: Path, names: Sequence[str], *, overwrite: bool) -> None:
    """Raise if writing these files would replace earlier ones."""
    try:
        if folder.exists() and not folder.is_dir():
            raise H2optError(f"{folder} is a file. Give a folder to save into.")
        taken = [name for name in names if (folder / name).exists()]
    except OSError as error:
        raise _unwritable(folder, error) from None
    for name in taken:
        if (folder / name).is_dir():
            raise H2optError(
                f"Cannot write to {folder}: {name} there is a folder. Move it, or save elsewhere."
            )
    if taken and not overwrite:
        resume = " If its search was cut short, finish it with --resume." * (STORE_NAME in taken)
        raise H2optError(
            f"{folder / taken[0]} already exists. Save elsewhere, or replace it with --overwrite "
            f"(overwrite=True in Python).{resume}"
        )


def _unwritable(folder: Path, error: Exception) -> H2optError:
    return H2optError(
        f"Cannot write to {folder}: {getattr(error, 'strerror', None) or error}. Choose another "
        "folder, free some space, or close the program that has its files open."
    )


def in_use(place: Path) -> H2optError:
    """The error for a store or folder that another run holds."""
    return H2optError(f"{place} is in use by another run. Wait for it to end.")


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Keep other runs from writing in a folder that exists. The hold dies with this process.

    Windows and some network drives cannot lock a folder. There, the store's own lock must do.
    """
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            try:
                handle = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
                stack.callback(fcntl.flock, handle, fcntl.LOCK_UN)  # A fork may share the handle.
            except OSError as error:
                if error.errno == errno.EWOULDBLOCK:
                    raise in_use(folder) from None
        yield


@contextmanager
def staged(folder: Path, names: Sequence[str], *, overwrite: bool) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` once all are written.

    `names` are all the files that this kind of output can have: those left by an earlier one go.
    After an error, the folder is as it was.
    """
    made: list[Path] = []
    stage = None
    try:
        check_free(folder, names, overwrite=overwrite)
        made = [each for each in (folder, *folder.parents) if not each.exists()]
        folder.mkdir(parents=True, exist_ok=True)
        stage = _scratch(folder)
        yield stage
        check_free(folder, names, overwrite=overwrite)  # Another run may have been quicker.
        _swap(stage, folder, names)
        made = []
    except (OSError, sqlite3.OperationalError) as error:
        raise _unwritable(folder, error) from None
    finally:
        if stage:
            shutil.rmtree(stage, ignore_errors=True)
        for each in made:
            with suppress(OSError):
                each.rmdir()


def _scratch(folder: Path) -> Path:
    # Not mkdtemp: on Windows, files made in its folder stay closed to all but their owner.
    scratch = folder / f"{SCRATCH_PREFIX}{uuid4().hex[:8]}"
    scratch.mkdir()
    return scratch


def _swap(stage: Path, folder: Path, names: Sequence[str]) -> None:
    """Move all the old files out before any new one in, so that even a kill cannot mix them.

    The store is the last to go and the first to come, as all the rest can be made from it.
    """
    new = sorted((file.name for file in stage.iterdir()), key=lambda name: name != STORE_NAME)
    old = [name for name in dict.fromkeys([*new, *names]) if os.path.lexists(folder / name)]
    if len(new) == 1 and old in ([], new):
        (stage / new[0]).replace(folder / new[0])
        return
    aside = _scratch(folder)
    moves = [(folder / name, aside / name) for name in reversed(old)]
    moves += [(stage / name, folder / name) for name in new]
    with ExitStack() as undo:
        undo.callback(aside.rmdir)  # It stays if an old file could not be put back.
        for source, target in moves:
            source.replace(target)
            undo.callback(target.replace, source)
        undo.pop_all()
    shutil.rmtree(aside, ignore_errors=True)
