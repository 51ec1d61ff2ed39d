"""A cash flow as plain text for the terminal."""

from collections.abc import Iterator, Mapping

import pandas as pd

from h2opt.definition.study_definition import period
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.formatting import aligned, number, quantity

FIGURES = (
    *("capex", "lcoh_per_kg", "break_even_price_per_kg", "npv", "irr"),
    *("payback_years", "discounted_payback_years", "equity_npv", "equity_irr", "min_dscr"),
)
"""The KPIs that are read off the table."""

_BLOCKS = {
    "Income": (
        *("hydrogen_kg", "power_mwh", "hydrogen_sales", "electricity_sales"),
        *("oxygen_sales", "heat_sales", "subsidy"),
    ),
    "Costs": (
        *("upkeep", "electricity", "water", "transport", "penalties"),
        *("replacements", "decommissioning", "margin"),
    ),
    "Project": (
        *("investment", "grant", "depreciation", "tax"),
        *("project_cash", "cumulative_cash_real"),
    ),
    "Debt and equity": (
        "loan",
        "interest",
        "repayment",
        "debt",
        "equity_tax",
        "equity_cash",
        "dscr",
    ),
}


def cash_flow_text(study: RunnableStudy, table: pd.DataFrame, figures: Mapping[str, float]) -> str:
    """The table in blocks that fit a terminal, without its empty columns, then the figures."""
    units = study.model.vocabulary.units
    rows = [
        [name, *quantity(value, units[name], study.currency)] for name, value in figures.items()
    ]
    heading = (
        f"{study.name}: {period(study)}\nCash flow in {study.currency} of each year. The "
        f"cumulative cash is in {study.currency} of year 0."
    )
    return "\n\n".join([heading, *_blocks(table), aligned(rows)]) + "\n"


def _blocks(table: pd.DataFrame) -> Iterator[str]:
    if table.index.nlevels > 1:
        for scenario, own in table.groupby(level=0, sort=False):
            yield f"Scenario {scenario}"
            yield from _blocks(own.droplevel(0))
        return
    for title, names in _BLOCKS.items():
        shown = [name for name in names if name in table and table[name].any()]
        if shown and ("loan" in shown or "loan" not in names):
            cells = ([_cell(name, value) for value in table[name]] for name in shown)
            years = table.get("calendar_year", table.index)
            rows = [[str(year), *row, ""] for year, *row in zip(years, *cells, strict=True)]
            yield f"{title}\n{aligned([['year', *shown, ''], *rows])}"


def _cell(name: str, value: float) -> str:
    if name == "dscr":
        return "" if pd.isna(value) else f"{value:.2f}"
    return number(value if abs(value) > 1e-6 else 0)
