"""What a cash flow is built from, as named values that a reader can change."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from h2opt.simulator.arithmetic import largest_year, mean_year, ratio
from h2opt.simulator.compiled import Real
from h2opt.simulator.finance.accounts import Accounts, Phase
from h2opt.simulator.finance.parameters import PARAMETERS
from h2opt.simulator.finance.phases import services
from h2opt.simulator.finance.tax import SCHEDULES
from h2opt.simulator.finance.terms import HHV_MWH_PER_KG, bills
from h2opt.simulator.parameters import LARGEST, Parameter, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.quantities import OXYGEN_PER_HYDROGEN

PRICE, TRANSPORT = "hydrogen_price_per_kg", "transport_cost_per_kg"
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
    phased: list[str]
    stacks: dict[str, str] | None
    """The electrolysers that lose output, or None where `output_loss` says how the one does."""
    buyers: dict[str, str]
    contracts: dict[str, str]
    """Those that cost anything."""
    has_transport: bool
    """Whether `transport_cost_per_kg` counts. Named buyers each have a cost of their own."""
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
        for number, line in enumerate({**books[0].equipment, **books[0].stacks}, start=1)
    }

    def having(fields: slice) -> list[str]:
        return [
            key
            for key, line in keys.items()
            if any(np.any(figure) for a in books for figure in a.equipment.get(line, ())[fields])
        ]

    lines = {key: keys[key] for key in having(slice(None))}
    phased = {name for case in cases for name in services(*case)}
    worn = {name for a in books for name, each in a.stacks.items() if np.any(each.output_loss)}
    billed = {name for a in books for name in bills(a)}
    shape = Shape(
        lines=lines,
        renewed=having(slice(2, None)),
        phased=[key for key, name in lines.items() if name in phased],
        stacks={k: name for k, name in keys.items() if name in worn} if books[0].stacks else None,
        buyers=_keys("buyer", books[0].sales),
        contracts=_keys("contract", (name for name in books[0].contracts if name in billed)),
        has_transport=any(not a.sales or np.any(v[TRANSPORT]) for a, v in cases),
        sells_hydrogen=any(a.sales or not a.power for a in books),
        sells_power=any(a.power for a in books),
    )
    given = (pair for case in cases for pair in assumptions(case, shape))
    by_year = {each.name: each for each, value in given if isinstance(value, tuple)}
    return shape._replace(by_year=tuple(by_year.values()))


def _keys(kind: str, names: Iterable[str]) -> dict[str, str]:
    """Names as formulas have them. With its kind in front, none is read as a cell's address.

    No two names collide as long as no ending that follows a key is the end of another.
    """
    return {
        f"{kind}_{name if re.fullmatch('[a-z][a-z0-9_]{0,50}', name) else number}": name
        for number, name in enumerate(names, start=1)
    }


def assumptions(case: Case, shape: Shape) -> Iterator[tuple[Parameter, Figure | str]]:
    """Each assumption, and its value in this case."""
    a, v = case
    unread = (PRICE, *_CONVENTIONS, *(() if shape.has_transport else (TRANSPORT,)))
    for each in PARAMETERS:
        if each.name == PRICE and shape.sells_hydrogen and not shape.buyers:
            # A series of prices is one mean price here.
            mean = v[PRICE] if a.revenue is None else ratio(a.revenue, a.hydrogen_kg, v[PRICE])
            yield each, 0.0 if a.power else _number(mean)
        elif each.name == "capex_factor":  # The accounts cannot be divided by a factor of 0.
            yield each, _number(v.capex_factor or 1)
        elif each.name not in unread:
            yield each, v[each.name] if each.choices else _number(v[each.name])
    for title, rows in (
        ("Each year" if a.is_by_year else "A year with new stacks", _operation(a, shape)),
        ("Buyers", _buyers(a, shape)),
        ("Contracts for power", _contracts(a, shape)),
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
    lost = "new output, for each year of a stack's age"
    if shape.stacks is None:
        yield P("output_loss_per_year", mean_year(a.output_loss / a.years), "", f"Of {lost}")
    for key, name in (shape.stacks or {}).items():
        share, loss = a.stacks[name]
        yield P(f"{key}_output_share", mean_year(share), "", f"{name}: of all the kg made", high=1)
        yield P(f"{key}_output_loss_per_year", mean_year(loss / a.years), "", f"{name}: of {lost}")
    yield P("subsidised_share", a.subsidised_share, "", "Of the kg sold", high=1)
    if shape.sells_power:
        for kind, words in (("fired", "made from hydrogen"), ("direct", "that bypasses hydrogen")):
            mwh, sales = (getattr(a.power, f"{kind}_{each}", 0.0) for each in ("mwh", "sales"))
            yield P(f"{kind}_mwh_per_year", mwh / a.years, "MWh/year", f"Power {words}")
            price = ratio(sales, mwh, 0.0)
            yield P(f"{kind}_price_per_mwh", price, "money/MWh", "Its mean price", -LARGEST)


def _buyers(a: Accounts, shape: Shape) -> Iterator[Parameter]:
    for key, name in shape.buyers.items():
        kg, price, transport, unmet_kg, penalty = a.sales[name]
        meaning = f"{name}: its part of hydrogen_sold_kg_per_year, which does not follow it"
        yield P(f"{key}_sold_kg_per_year", kg / a.years, "kg/year", meaning)
        yield P(f"{key}_price_per_kg", price, "money/kg", f"{name}: its mean price", -LARGEST)
        yield P(f"{key}_transport_per_kg", transport, "money/kg", f"{name}: the cost of delivery")
        yield P(f"{key}_unmet_kg_per_year", unmet_kg / a.years, "kg/year", f"{name}: not delivered")
        yield P(f"{key}_penalty_per_kg", penalty, "money/kg", f"{name}: paid on that shortfall")


def _contracts(a: Accounts, shape: Shape) -> Iterator[Parameter]:
    for key, name in shape.contracts.items():
        mwh, price, escalation, indexed = a.contracts[name]
        yield P(f"{key}_mwh_per_year", mwh / a.years, "MWh/year", f"{name}: the power paid for")
        yield P(f"{key}_price_per_mwh", price, "money/MWh", f"{name}: its price", -LARGEST)
        yield P(f"{key}_escalation", escalation, "", f"{name}: real change, from year 2", -0.5, 1)
        yield P(f"{key}_indexed_share", indexed, "", f"{name}: what follows inflation", high=1)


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
        if key in shape.phased:
            first, last, lifetime = map(largest_year, a.phases.get(name, Phase()))
            first, last = np.maximum(first, 1), np.clip(last, 0, len(a.hours))
            for end, year in (("first", first), ("last", last)):
                meaning = f"{name}: {end} year of service. The yearly amounts do not follow it"
                yield P(f"{key}_{end}_year", year, "years", meaning, 1, integer=True)
            meaning = f"{name}: sets its salvage value; 0 is none"
            yield P(f"{key}_lifetime_years", lifetime, "years", meaning)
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
