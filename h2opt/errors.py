"""The one error type. This module imports nothing of the project, so every layer may use it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

_LONGEST_LISTING = 12


class H2optError(Exception):
    """Something the user can mend. The message names the place and the fix."""


def unknown(kind: str, name: object, known: Iterable[str], hint: str = "") -> H2optError:
    """The error for a name that does not exist, with the nearest ones that do.

    `hint` says where to look, for when nothing is near and the names are too many to list.
    """
    names = list(known)
    typed = str(name).strip().lower()
    near = get_close_matches(typed, names, n=3, cutoff=0.7)
    near = near or [each for each in names if typed and each.startswith(typed)][:3]
    if near:
        fix = f"Did you mean {' or '.join(map(repr, near))}?"
    elif hint and len(names) > _LONGEST_LISTING:
        fix = hint
    else:
        fix = f"Choose from: {', '.join(names)}." if names else "There are none to choose from."
    return H2optError(f"Unknown {kind} {name!r}. {fix}")


@contextmanager
def blamed_on(place: str) -> Iterator[None]:
    """Put `place` before the message of any H2optError raised inside."""
    try:
        yield
    except H2optError as error:
        raise H2optError(f"{place}: {error}") from error.__cause__
