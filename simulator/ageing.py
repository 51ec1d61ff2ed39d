"""How equipment ages over a plant's life: what components declare, and the ages year by year."""

from typing import NamedTuple

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Real

STACK_AGE = "stack_age_share"
"""The age at whose very end the constraints must still hold."""

# So that rounding cannot put a part that is due at a year's end into the next.
DUE = 1 + 1e-13


class Age(NamedTuple):
    """A parameter that says how old some equipment is. A life sets it anew for each year."""

    parameter: str
    cause: str
    """What a reader calls the equipment once it is old, as "worn stacks"."""
    matters: bool
    """Whether it changes what any of these designs does."""
    line: str = ""
    """For a part that wears out: its line in the accounts. Any other age counts whole years."""
    reads: tuple[str, ...] = ()
    """The money parameters that set how fast that part wears, and what it loses."""
    since: Real = 0.0
    """The years that the plant has run when this equipment is new."""
    jumps: int = 0
    """How often it changes the plant from one year to the next, as a new phase does."""


def is_stack_age(name: str) -> bool:
    """Whether a parameter is the age of some electrolyser's stacks."""
    return name.endswith(STACK_AGE)


def mean_age_share(lives_used: Real, lives_per_year: Real) -> Real:
    """How far a part is through its life, as a mean over the coming year.

    That is its age at mid-year, unless it is replaced within the year. Its age is a sawtooth.
    """
    start = lives_used % 1
    end = start + lives_per_year
    area = (np.floor(end) + (end % 1) ** 2 - start**2) / 2
    return np.where(end <= 1, start + lives_per_year / 2, ratio(area, lives_per_year, 0.0))


def wears_out(lives_used: Real, lives_per_year: Real) -> Real:
    """Whether a part's life ends within the coming year."""
    return np.floor((lives_used + lives_per_year) * DUE) > np.floor(lives_used * DUE)
