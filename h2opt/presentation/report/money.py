"""What the chosen design costs and earns, as charts: its cash flow, and the parts of its LCOH."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from h2opt.formatting import about
from h2opt.plots.colours import COLOURS
from h2opt.presentation.report.charts import Bar, Bars, Columns
from h2opt.presentation.report.labels import Label
from h2opt.simulator.finance.appraisal import ALL_LCOH_PARTS

_GROUPS = {
    "Sales and support": (
        *("hydrogen_sales", "electricity_sales", "oxygen_sales", "heat_sales", "subsidy", "grant"),
    ),
    "Investment": ("investment",),
    "Running costs": ("upkeep", "electricity", "water", "transport", "penalties"),
    "Replacements and removal": ("replacements", "decommissioning"),
    "Tax": ("tax",),
}
_BY_LINE = "_lcoh_per_kg"
# These parts of LCOH are in the lines of equipment. The lines and the other parts sum to it.
_OF_EQUIPMENT = ("capex", "opex", "stacks", "replacements", "decommissioning")


def cash_flow(table: pd.DataFrame, currency: str) -> Columns:
    """A design's cash in each year, in today's money. The discounted sum ends at its NPV."""
    real = table.div(table["price_index"], axis=0)
    bars = {name: real.filter(columns).sum(axis=1) for name, columns in _GROUPS.items()}
    lines = {
        "Sum so far": table["cumulative_cash_real"],
        "Discounted sum": (table["project_cash_real"] * table["discount_factor"]).cumsum(),
    }
    largest = max(each.abs().max() for each in (*bars.values(), *lines.values()))
    size, word = (1e6, "million ") if largest >= 1e6 else (1.0, "")
    return Columns(
        "Cash flow over the plant's life",
        "Year",
        "Cash",
        f"{word}{currency}",
        [str(year) for year in table.get("calendar_year", table.index)],
        {name: np.asarray(each / size) for name, each in bars.items() if each.any()},
        dict(zip(_GROUPS, (COLOURS[at] for at in (2, 0, 4, 1, 3)), strict=True)),
        {name: np.asarray(each / size) for name, each in lines.items()},
        is_stacked=True,
        caption="In today's money, before any loan. The sum so far passes zero at the payback, and "
        "the discounted sum ends at the NPV."
        + " The last year is credited with the life left in what was replaced."
        * bool(table["replacements"].iloc[-1] > 0),
    )


def lcoh_by_equipment(kpis: Mapping[str, float], currency: str) -> Bars | None:
    """What each line of equipment adds to the LCOH, beside what the plant buys."""
    total = kpis.get("lcoh_per_kg", math.nan)
    lines = {
        Label.of(name.removesuffix(_BY_LINE), "", "").words: value
        for name, value in kpis.items()
        if name.endswith(_BY_LINE)
    }
    trade = {
        words.capitalize(): kpis.get(f"lcoh_{name}_per_kg", 0.0)
        for name, words in ALL_LCOH_PARTS.items()
        if name not in _OF_EQUIPMENT
    }
    summed = sum(lines.values()) + sum(trade.values())
    if not (lines and math.isfinite(total) and math.isclose(summed, total, rel_tol=1e-6)):
        return None
    bars = [
        Bar(name, value, f"{value:,.2f}", group)
        for group, values in (("Equipment", lines), ("Bought and sold", trade))
        for name, value in sorted(values.items(), key=lambda item: -item[1])
        if value
    ]
    return Bars(
        f"LCOH of {about(total, 'money/kg', currency)}, by equipment",
        f"Cost ({currency}/kg)",
        bars,
        "Each piece of equipment counts with its investment, upkeep and replacements.",
    )
