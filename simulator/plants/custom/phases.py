"""The years in which a component is in service."""

from collections.abc import Iterator

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.compiled import Real
from h2opt.simulator.finance.accounts import Phase
from h2opt.simulator.parameters import ASSUMED, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Rule

_EARLIEST, _LATEST = 1900, 2199

# fmt: off
PARAMETERS = topic(
    "Phases",
    P("phase_first_year", 0, "", "Its first calendar year in service; 0 is the plant's",
      high=_LATEST, integer=True),
    P("phase_last_year", 0, "", "Its last; 0 is the plant's", high=_LATEST, integer=True),
    P("phase_lifetime_years", 0, "years", "Its life, of which what is left is salvaged; 0 is no "
      "salvage", high=200, stage="money"),
    source=ASSUMED,
)
# fmt: on
NAMES = tuple(each.name for each in PARAMETERS)


def is_phased(v: Values) -> bool:
    """Whether a component has years of its own, in any design."""
    return any(isinstance(v[name], np.ndarray) or v[name] for name in NAMES)


def phase(v: Values) -> Phase:
    """Its years of operation, from 1."""
    if not is_phased(v):
        return Phase()
    before = (v.first_year or 0) - 1
    last_year = np.where(v.phase_last_year > 0, v.phase_last_year - before, np.inf)[()]
    return Phase(np.maximum(v.phase_first_year - before, 1), last_year, v.phase_lifetime_years)


def in_service(v: Values) -> Real:
    """1 where it runs in the year that is simulated."""
    (first, last, _), year = phase(v), np.floor(v.plant_age_years) + 1
    return 1.0 * ((first <= year) & (year <= last))


def rules(v: Values) -> Iterator[Rule]:
    """Refuse years that cannot be meant."""
    if not is_phased(v):
        return
    for name in NAMES[:2]:
        yield Rule(
            (v[name] > 0) & (v[name] < _EARLIEST),
            f"{name} is no calendar year. Write it like 2033.",
        )
        if np.any(v[name]) and v.first_year is None:
            raise H2optError(
                f"{name} needs the calendar year in which the plant starts. Add it above the "
                "study's first table, like first_year=2028."
            )
    first, last, life_years = phase(v)
    yield Rule(last < first, "phase_last_year is before its first year in service.")
    yield Rule(
        (life_years > 0) & (life_years < np.minimum(last, v.lifetime_years) - first + 1),
        "phase_lifetime_years ends before its service does. Set phase_last_year, and add another "
        "component that follows it.",
    )


def notes(v: Values) -> Iterator[str]:
    """A warning for a component that never runs."""
    if v.first_year and (first := phase(v).first_year) > v.lifetime_years:
        yield (
            f"phase_first_year is {v.first_year + first - 1:g}, which is after the plant's life, "
            "so it is never built."
        )


def in_words(v: Values) -> Iterator[str]:
    """Its years, where they are not the plant's."""
    if phase(v).first_year > 1:
        yield f"from {v.phase_first_year:g}"
    if v.phase_last_year:
        yield f"until {v.phase_last_year:g}"
