"""The studies of Jovan (2024), chapter 5, run again and printed beside the published figures.

The plant's records are not public. The bundled year is synthetic, and was calibrated to some of
these figures: agreement is calibration, not validation.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

import h2opt
from h2opt import analysis
from h2opt.formatting import number

SIZES = ["electrolyser_mw", "pv_mw", "tank_m3"]
FIGURES = [*SIZES, "hydrogen_produced_kg", "income"]
NONE = float("nan")
WEIGHTS = ((0.75, 0.25), (0.5, 0.5), (0.25, 0.75), (0.1, 0.9))

Row = tuple[float, ...]
"""Published figures, in the order of FIGURES."""

J1: Row = (0.906, 0, 28.0098, 76_601, 349_290)
J2: Row = (0.3551, 6, 35.2141, 58_400, -94_120)
J2_NO_PV: Row = (0.4414, 0, 58.2813, 58_400, 213_785)
J3: dict[int, tuple[Row, ...]] = {
    160: (
        (0.7352, 0, 19.2448, 95_642, 398_768),
        (0.6534, 0, 17.2494, 83_529, 392_050),
        (0.5119, 0, 14.1594, 66_926, 264_148),
        (0.4643, 0, 12.5328, 59_236, 296_324),
    ),
    320: (
        (1.4903, 4.0361, 35.3375, 117_803, 490_436),
        (1.2987, 2.1954, 31.4271, 135_037, 580_203),
        (1.2434, 0.9107, 30.3093, 119_781, 537_767),
        (1.2143, 0.7674, 29.0963, 117_385, 545_415),
    ),
}
# Changes to the study, then the design shown without PV and with it.
EXPLORED: dict[str, tuple[dict[str, Any], list[Row]]] = {
    "January": (
        {"start": "2019-01-01", "end": "2019-02-01"},
        [(0.75, 0, 20, 4_631, 16_269), (0.75, 6, 20, 6_044, -3_342)],
    ),
    "November": (
        {"start": "2019-11-01", "end": "2019-12-01"},
        [(0.75, 0, 20, 9_095, 52_652), (0.75, 6, 20, 9_475, 25_775)],
    ),
    "Year": ({}, [(0.75, 0, 20, 86_089, 444_042), (0.75, 6, 20, 111_438, 282_834)]),
    "Year at half CAPEX": ({"capex_factor": 0.5}, [(1.25, 0, 70, 102_722, 609_445)]),
}
# The share of the timetable given up, then the figures.
OPERATED = {
    "1: no hydrogen": (0, (0, 0, 30, 0, NONE)),
    "2: surplus water": (0, (1, 0, 30, 93_729, NONE)),
    "3: smaller timetable": (0.05, (1, 0, 30, 113_324, NONE)),
    "4: PV": (0, (1, 6, 30, 113_290, 233_650)),
    "5: both": (0.05, (1, 6, 30, 116_610, 260_220)),
}
PAYBACK_YEARS = {6: 2.38, 8: NONE, 10: 1.36}


def beside(study: h2opt.Study, published: Row, **found: "pd.Series[float]") -> pd.DataFrame:
    """The published figures, ours for the same sizes, and ours for the designs that we find."""
    sizes = dict(zip(SIZES, published, strict=False))
    rows = {
        "published": pd.Series(published, FIGURES),
        "ours, same sizes": study.evaluate([sizes]).iloc[0],
        **{f"ours, {name}": best for name, best in found.items()},
    }
    return pd.DataFrame({name: row[FIGURES] for name, row in rows.items()}).T


def swarms(study: h2opt.Study) -> dict[str, pd.DataFrame]:
    """The three objectives. J2 has many optima, so the cheapest that meets the target is added."""
    tables = {"J1, 320 kg/d": beside(study, J1, best=study.optimise(objective="income").best)}
    modest = study.set(demand_kg_per_day=160)
    for name, each, published in (("", modest, J2), (", no PV", modest.set(pv_mw=0), J2_NO_PV)):
        target = "hydrogen_produced_kg >= hydrogen_demand_kg"
        tables[f"J2, 160 kg/d{name}"] = beside(
            each,
            published,
            best=each.optimise(objective="production_target").best,
            cheapest=each.optimise(objective="cost", constraints=[target]).best,
        )
    aims = [{"income": k1, "production_target": k2} for k1, k2 in WEIGHTS]
    for demand, rows in J3.items():
        each = study.set(demand_kg_per_day=demand)
        swept = each.sweep(objective=aims)
        for at, published in enumerate(rows):
            name = f"J3, {demand} kg/d, k = {WEIGHTS[at]}"
            tables[name] = beside(each, published, best=swept.iloc[at])
    return tables


def explorer(study: h2opt.Study) -> dict[str, pd.DataFrame]:
    """The best on the grid with the PV field fixed, beside the design that the source shows."""
    tables = {}
    for name, (changes, rows) in EXPLORED.items():
        for published in rows:
            each = study.set(**changes, pv_mw=published[1])
            tables[f"{name}, {published[1]} MW PV"] = beside(
                each, published, best=each.explore().best
            )
    return tables


def operation(study: h2opt.Study) -> dict[str, pd.DataFrame]:
    """The five ways of running the plant."""
    return {
        name: beside(study.set(timetable_reduction=reduction), published)
        for name, (reduction, published) in OPERATED.items()
    }


def prices(study: h2opt.Study) -> pd.DataFrame:
    """Cumulative income and payback of 0.75 MW with a 20 m3 tank and no PV."""
    design, values = study.set(electrolyser_mw=0.75, pv_mw=0, tank_m3=20), list(PAYBACK_YEARS)
    cash = analysis.cash(design, hydrogen_price_per_kg=values).table
    swept = design.sweep(capex_factor=[1, 0.5], hydrogen_price_per_kg=values)
    full, half = swept["payback_years"].to_numpy().reshape(2, -1)
    rows = {f"income by the end of {month}": cash.loc[month] for month in cash.index[2::3]}
    paybacks = {"ours": full, "ours at half CAPEX": half, "published": PAYBACK_YEARS.values()}
    rows.update({f"payback in years, {name}": years for name, years in paybacks.items()})
    columns = {name: list(row) for name, row in rows.items()}
    return pd.DataFrame(columns, index=[f"{price} per kg" for price in values]).T


def show(title: str, table: pd.DataFrame | Mapping[str, pd.DataFrame]) -> None:
    """Print a table, or several as one."""
    whole = table if isinstance(table, pd.DataFrame) else pd.concat(table)
    print(title, whole.astype(float).to_string(float_format=number, na_rep=""), "", sep="\n")


def main(**changes: Any) -> None:
    """Print every study. The keywords change the bundled one, as in `Study.set`."""
    study = h2opt.load("river").set(preset="published", **changes)
    print(__doc__)
    show("Five ways of operating", operation(study))
    show("The explorer", explorer(study))
    show("Hydrogen price. The published payback fits half the stated CAPEX.", prices(study))
    show("The swarm", swarms(study))
    print(
        "The published income of J1, and of six of the eight J3 rows, does not follow from the "
        "row's own sizes and production. Some J3 rows also produce more than the demand and the "
        "tank can take, which this model does not allow."
    )


if __name__ == "__main__":
    main()
