"""What the river plant's rule refuses, and what it warns of."""

from collections.abc import Iterator, Mapping

from h2opt.simulator.components.component import (
    Component,
)
from h2opt.simulator.finance.accounts import sold_kg
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Inputs, Rule
from h2opt.simulator.plants.river.parameters import OWN

# How far a timetable's mean may be above the plant's rating before its unit is in doubt.
_DOUBTFUL_RATIO = 3
# A tolerance for rounding in totals, as a share.
_ROUNDING = 1e-9
_NOTABLE_SHARE = 0.02


def _rules(inputs: Inputs, v: Values) -> Iterator[Rule]:
    """Refuse parameters that contradict each other or the inputs."""
    if "timetable" in inputs:
        mean_mw = inputs["timetable"].mean()
        yield Rule(
            mean_mw > _DOUBTFUL_RATIO * v.turbine_count * v.turbine_mw,
            f"inputs.timetable averages {mean_mw:,.0f} MW, far above turbine_count x turbine_mw. "
            "Set the input's unit (kW?), or the turbines' rating.",
        )
    yield Rule(
        v.control_stop_share * v.tank_max_bar - v.control_pressure_band_bar <= v.tank_min_bar,
        "The electrolyser could never restart: control_stop_share x tank_max_bar, less "
        "control_pressure_band_bar, must be above tank_min_bar.",
    )
    yield Rule(
        "timetable" not in inputs and v.timetable_reserve > v.timetable_reserve_max,
        "timetable_reserve must not be above timetable_reserve_max.",
    )


def _input_notes(inputs: Inputs, v: Values) -> Iterator[str]:
    """Assumptions and doubts that hold for every design."""
    if "timetable" not in inputs:
        yield (
            "No timetable was given, so one was derived from the inflow, with a mean reserve of "
            f"{100 * v.timetable_reserve:.3g} %. Hydrogen output depends strongly on that "
            "assumption: give inputs.timetable if you have one. If the dam sells on the market, "
            "start from the study river-market instead."
        )
    inflow_m3 = inputs["inflow"].sum() * inputs.step_hours * 3600
    if (first_m3 := v.initial_soc * v.reservoir_volume_m3) > _NOTABLE_SHARE * inflow_m3 > 0:
        yield (
            f"The reservoir starts with {100 * first_m3 / inflow_m3:.0f} % of the period's inflow "
            "(initial_soc), and need not end with it. Use a longer period, or check how much the "
            "results depend on initial_soc."
        )
    if "electricity_price" in inputs and "displaced_price" not in inputs:
        yield (
            "The electricity price series sets electricity_income only. Income charges lost grid "
            "energy at displaced_price_per_mwh, unless you give inputs.displaced_price too."
        )
    if v.electricity_price_factor != 1:
        yield (
            "electricity_price_factor moves electricity_income only. Income and NPV follow "
            "displaced_price_per_mwh."
        )


def _design_notes(kpis: Mapping[str, float], v: Values) -> Iterator[str]:
    """Warnings about one design."""
    missed_mwh = kpis["timetable_shortfall_mwh"]
    due_mwh = kpis["grid_energy_mwh"] + missed_mwh
    if missed_mwh > _ROUNDING * due_mwh:
        yield (
            f"The plant misses {missed_mwh:,.1f} MWh of its timetable "
            f"({100 * missed_mwh / due_mwh:.2g} %). Higher reservoir thresholds (control_soc) keep "
            'more water for it; the constraint "timetable_shortfall_mwh <= 0" forbids any miss.'
        )
    yield from _free_power_notes(kpis, v)
    if v.electrolyser_mw > 0 and v.tank_m3 == 0:
        yield "With no tank, hydrogen is made only as it is drawn. Set tank_m3."
    if v.cost_basis == "wear":
        yield (
            'With cost_basis = "wear", income and cost charge the whole electrolyser by the stack '
            "life used, in place of its write-off and new stacks. NPV, LCOH and payback do not."
        )


def _free_power_notes(kpis: Mapping[str, float], v: Values) -> Iterator[str]:
    """Water that the timetable leaves over is not charged, though turbines could often sell it."""
    drawn_mwh = kpis["electrolyser_energy_mwh"] + kpis["booster_energy_mwh"]
    free_mwh = drawn_mwh - kpis["displaced_energy_mwh"] - kpis["pv_energy_mwh"]
    kg = float(sold_kg(kpis["hydrogen_produced_kg"], kpis["hydrogen_delivered_kg"], v))
    if free_mwh <= _NOTABLE_SHARE * drawn_mwh or kg <= 0:
        return
    price, lcoh = v.displaced_price_per_mwh or v.electricity_price_per_mwh, kpis["lcoh_per_kg"]
    yield (
        f"{100 * free_mwh / drawn_mwh:.0f} % of the power for hydrogen ({free_mwh:,.0f} MWh) is "
        "free, as water that the dam would spill on its timetable. If it were paid for at "
        f"{price:g} per MWh, LCOH would be about {lcoh + free_mwh * price / kg:,.2f} per kg, and "
        f"not {lcoh:,.2f}."
    )


class Timetable(Component):
    """The rule as a component: it has declarations and checks of its own, and no cost."""

    core = OWN
    rules = staticmethod(_rules)
    input_notes = staticmethod(_input_notes)
    design_notes = staticmethod(_design_notes)
