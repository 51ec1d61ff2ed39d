"""What a cash flow is built from, as named values that a reader can change."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from h2opt.simulator.arithmetic import mean_year, ratio
from h2opt.simulator.compiled import Real
from h2opt.simulator.finance.accounts import AGEING_LINE, Accounts
from h2opt.simulator.finance.parameters import PARAMETERS
from h2opt.simulator.finance.tax import SCHEDULES
from h2opt.simulator.finance.terms import HHV_MWH_PER_KG
from h2opt.simulator.parameters import LARGEST, Parameter, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.quantities import OXYGEN_PER_HYDROGEN

PRICE = "hydrogen_price_per_kg"
# They choose what the simulation hands over, and the cash flow does not read them.
_CONVENTIONS = ("hydrogen_sold", "income_basis")
_ROUNDING = 1e-12

Figure: TypeAlias = float | tuple[float, ...]
"""One number for the whole life, or one for each year."""


class Case(NamedTuple):
    """One design in one scenario."""

    accounts: Accounts
    values: Values


class Shape(NamedTuple):
    """Which rows the cases need."""

    lines: dict[str, str]
    """The equipment that costs anything, by the name that it has in formulas."""
    renewed: list[str]
    ageing: str | None
    sells_hydrogen: bool
    sells_power: bool
    by_year: tuple[Parameter, ...] = ()
    """The assumptions that differ from year to year, and so are rows."""


def shape_of(cases: Sequence[Case]) -> Shape:
    """The rows that any of the cases needs."""
    books = [each.accounts for each in cases]
    # A name with digits could be read as a cell's address, and Excel ignores case.
    keys = {
        line if re.fullmatch("[a-z]{2}[a-z_]{0,50}", line) else f"line_{number}": line
        for number, line in enumerate(books[0].equipment, start=1)
    }

    def having(fields: slice) -> list[str]:
        return [
            key
            for key, line in keys.items()
            if any(np.any(figure) for a in books for figure in a.equipment[line][fields])
        ]

    renewed = having(slice(2, None))
    shape = Shape(
        lines={key: keys[key] for key in having(slice(None))},
        renewed=renewed,
        ageing=AGEING_LINE if AGEING_LINE in renewed else None,
        sells_hydrogen=any(not a.power for a in books),
        sells_power=any(a.power for a in books),
    )
    given = (pair for case in cases for pair in assumptions(case, shape))
    by_year = {each.name: each for each, value in given if isinstance(value, tuple)}
    return shape._replace(by_year=tuple(by_year.values()))


def assumptions(case: Case, shape: Shape) -> Iterator[tuple[Parameter, Figure | str]]:
    """Each assumption, and its value in this case."""
    a, v = case
    for each in PARAMETERS:
        if each.name == PRICE and shape.sells_hydrogen:
            # A series of prices is one mean price here.
            mean = v[PRICE] if a.revenue is None else ratio(a.revenue, a.hydrogen_kg, v[PRICE])
            yield each, 0.0 if a.power else _number(mean)
        elif each.name == "capex_factor":  # The accounts cannot be divided by a factor of 0.
            yield each, _number(v.capex_factor or 1)
        elif each.name not in (PRICE, *_CONVENTIONS):
            yield each, v[each.name] if each.choices else _number(v[each.name])
    for title, rows in (
        ("Each year" if a.is_by_year else "A year with new stacks", _operation(a, shape)),
        ("Equipment, before capex_factor", _equipment(case, shape)),
        ("Constants", _constants(case)),
    ):
        yield from ((each, _number(each.default)) for each in topic(title, *rows, source=""))


def _number(figure: Real) -> Figure:
    years = np.ravel(figure).astype(float)
    return float(years[0]) if np.allclose(years, years[0], _ROUNDING, 0) else tuple(years.tolist())


def _operation(a: Accounts, shape: Shape) -> Iterator[Parameter]:
    made_kg = a.hydrogen_kg if a.produced_kg is None else a.produced_kg
    for name, amount, unit, meaning in (
        ("hydrogen_sold_kg", a.hydrogen_kg, "kg", "Earns revenue and subsidy, and bears the costs"),
        ("hydrogen_produced_kg", made_kg, "kg", "Sets the water, oxygen and heat"),
        ("electrolysis_mwh", a.electrolysis_mwh, "MWh", "Energy into the electrolyser"),
        ("electricity_cost", a.electricity_cost, "money", "Paid for power"),
        ("surplus_sales", a.electricity_sales, "money", "Surplus power sold; credited to LCOH"),
    ):
        low = -LARGEST if unit == "money" else 0
        yield P(f"{name}_per_year", amount / a.years, f"{unit}/year", meaning, low)
    loss = mean_year(a.output_loss / a.years)
    yield P("output_loss_per_year", loss, "", "Of new output, for each year of a stack's age")
    yield P("subsidised_share", a.subsidised_share, "", "Of the kg sold", high=1)
    if shape.sells_power:
        for kind, words in (("fired", "made from hydrogen"), ("direct", "that bypasses hydrogen")):
            mwh, sales = (getattr(a.power, f"{kind}_{each}", 0.0) for each in ("mwh", "sales"))
            yield P(f"{kind}_mwh_per_year", mwh / a.years, "MWh/year", f"Power {words}")
            price = ratio(sales, mwh, 0.0)
            yield P(f"{kind}_price_per_mwh", price, "money/MWh", "Its mean price", -LARGEST)


def _equipment(case: Case, shape: Shape) -> Iterator[Parameter]:
    a, factor = case.accounts, case.values.capex_factor or 1
    for key, name in shape.lines.items():
        line = a.equipment[name]
        yield P(f"{key}_capex", line.capex / factor, "money", f"{name}: investment", -LARGEST)
        upkeep = line.opex_per_year / factor
        yield P(f"{key}_opex_per_year", upkeep, "money/year", f"{name}: upkeep", -LARGEST)
        if key in shape.renewed:
            cost, years = line.replacement_cost / factor, ratio(a.years, line.lives_used, 0.0)
            yield P(f"{key}_replacement_cost", cost, "money", f"{name}: the part that wears out")
            yield P(f"{key}_life_years", years, "years", f"{name}: that part's life; 0 is for ever")
        if shape.sells_power:
            borne = mean_year(a.power.borne_by_hydrogen.get(name, 1.0)) if a.power else 1.0
            yield P(f"{key}_hydrogen_share", borne, "", f"{name}: the share in LCOH", high=1)


def _constants(case: Case) -> Iterator[Parameter]:
    if case.accounts.is_by_year:
        years = case.values.lifetime_years
        yield P("years_simulated", years, "years", "The longest life on this sheet", integer=True)
    yield P("oxygen_kg_per_kg", OXYGEN_PER_HYDROGEN, "kg/kg", "Oxygen made with a kg of hydrogen")
    yield P("hydrogen_mwh_per_kg", HHV_MWH_PER_KG, "MWh/kg", "Higher heating value")
    for schedule, shares in SCHEDULES.items():
        for year, share in enumerate(shares, start=1):
            name = f"{schedule.replace('-', '_')}_year_{year}"
            yield P(name, share, "", "Written off in that year (IRS Publication 946)", high=1)
