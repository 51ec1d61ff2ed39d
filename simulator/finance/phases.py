"""Equipment that is bought later than the plant, retired before it, or worth something after."""

from typing import NamedTuple

import numpy as np

from h2opt.simulator.arithmetic import largest_year, ratio
from h2opt.simulator.compiled import Real
from h2opt.simulator.finance.accounts import Accounts
from h2opt.simulator.parameters import Values


class Service(NamedTuple):
    """A line's years within the plant's life, and what it costs and fetches in real money."""

    first_year: Real
    last_year: Real
    capex: Real
    """0 for a line that is never in service."""
    salvage: Real
    depreciation_years: Real

    @property
    def years(self) -> Real:
        """How long it serves."""
        return self.last_year - self.first_year + 1


def services(a: Accounts, v: Values) -> dict[str, Service]:
    """The lines whose phase differs from the plant's own in any design."""
    found, life = {}, v.lifetime_years
    for name, phase in a.phases.items() if a.is_by_year else ():
        first, last, lifetime = map(largest_year, phase)
        if not np.any((first > 1) | (last < life) | (lifetime > 0)):
            continue
        first, last = np.maximum(first, 1), np.minimum(last, life)
        is_built = first <= last
        # The years of a line that is never built must still lie within the cash flow.
        first, last = np.where(is_built, first, 1), np.where(is_built, last, life)
        capex, years = np.where(is_built, a.equipment[name].capex, 0.0), last - first + 1
        salvage = capex * np.maximum(ratio(lifetime - years, lifetime, 0.0), 0)
        straight = np.where(v.depreciation_years > 0, v.depreciation_years, years)
        found[name] = Service(first, last, capex, salvage, straight)
    return found


def investments(a: Accounts, phased: dict[str, Service]) -> dict[str, Real]:
    """The real price of each line, whenever it is paid."""
    return {name: phased.get(name, line).capex for name, line in a.equipment.items()}
