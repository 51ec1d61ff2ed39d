"""A wind farm at hub height: a manufacturer's power curve, or a cubic (Kimman, 2020, chapter 4)."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from h2opt.simulator.ageing import Age
from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Real, inlined, minimum, where
from h2opt.simulator.components.component import (
    DANISH,
    KIMMAN,
    SIZES,
    Component,
    Declarations,
    check_source,
    contract,
    contract_needs,
    degradation,
    in_order,
    opex_share,
    upkept,
    yield_left,
)
from h2opt.simulator.finance.accounts import Equipment
from h2opt.simulator.parameters import ASSUMED, Curve, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Amount, Energy, Part, Place
from h2opt.simulator.plant import Columns, Input, Inputs, Kpi, Rule

SERIES = ("wind_speed", "wind_yield", "wind_power")
_WINDIEST_MEAN_M_PER_S = 20
_RATED_M_PER_S, _STRONG_M_PER_S, _LEAST_CUT_OUT_M_PER_S = (5, 30), 17, 20
# The default rotor's `turbine_mw` over its area.
_KIMMAN_W_PER_M2 = 0.45 * 0.85 * 0.95 * 1.2 / 2 * 11.5**3

# fmt: off
_PROFILE = topic(
    "Wind",
    P("sensor_height_m", 10, "m", "Height at which inputs.wind_speed was measured", 1, 500),
    P("hub_height_m", 100, "m", "Height of the rotor's centre", 1, 500),
    P("wind_shear_exponent", 0.14, "", "Wind grows with height to this power", high=1),
    source=ASSUMED,
    stage="site",
)
_CUBIC = topic(
    "Wind",
    P("cut_in_m_per_s", 3, "m/s", "Lowest wind that turns the rotor", high=100),
    P("cut_out_m_per_s", 25, "m/s", "Highest wind before it stops", high=100),
    P("rated_wind_m_per_s", 12, "m/s", "Wind from which power is level", 1, 100),
    source=ASSUMED,
    stage="site",
)
# In kW for each MW: 300 W/m2 of rotor in air of 1.225 kg/m3, with a power coefficient of 0.44 from
# 6 to 9 m/s that falls away on either side.
_GENERIC_CURVE = ((2.5, 0), (3, 12), (4, 48), (5, 107), (6, 194), (7, 308), (8, 460), (9, 655),
                  (10, 845), (11, 960), (12, 995), (13, 1000), (25, 1000))
POWER_CURVE = topic(
    "Wind",
    P("wind_power_curve", _GENERIC_CURVE, "", "A turbine's [m/s, power in any unit]. Its peak is "
      "the rating, and outside its points it stands still",
      source="assumption: a generic modern turbine of 300 W per m2 of rotor"),
    P("wind_losses", 0.12, "", "Share lost to wakes, outages and cables, with inputs.wind_speed",
      high=1, usual_most=0.49),
    source=ASSUMED,
    stage="site",
)
BY_RATING = (
    P("wind_mw", 0, "MW", "Rating of the wind farm", high=1e5, topic=SIZES, source=ASSUMED),
    Input("wind_power", "power", "MW", "Wind power on offer, in place of wind_yield",
          resource="wind",
          replaces=("wind_mw", *(each.name for each in (*_PROFILE, *_CUBIC, *POWER_CURVE)))),
    Kpi("wind_energy_mwh", "MWh", "Wind energy used", "higher"),
    Kpi("wind_utilisation", "share", "Wind used over wind available", "higher"),
)
BY_ROTOR = (
    P("wind_turbines", 30, "", "Turbines in the wind farm", high=1e5, integer=True, topic=SIZES,
      source=KIMMAN),
    *topic(
        "Wind",
        P("rotor_radius_m", 54.9, "m", "Length from hub to tip", high=300),
        P("power_coefficient", 0.45, "", "Share of the wind's power caught", high=0.593),
        P("gearbox_efficiency", 0.85, "", "Power out over power in", high=1),
        P("generator_efficiency", 0.95, "", "Power out over power in", high=1),
        P("air_density_kg_per_m3", 1.2, "kg/m3", "At the hub", 0.5, 2,
          source=f"inferred from the results of {KIMMAN}"),
        source=KIMMAN,
    ),
    *topic(
        "Costs",
        P("rotor_cost_share", 0.4, "", "Share of wind_capex_per_mw that follows the swept area",
          high=1),
        P("priced_rotor_w_per_m2", _KIMMAN_W_PER_M2, "W/m2", "Rating over swept area of the "
          "turbine that wind_capex_per_mw is for", 1, 1e4, source=KIMMAN),
        source=f"{ASSUMED}: blades, hub, tower and foundation",
        stage="money",
    ),
    Kpi("wind_rating_mw", "MW", "Rating of the wind farm"),
)
OWNED = topic(
    "Costs",
    P("wind_capex_per_mw", 1_120_000, "money/MW", "Onshore wind farm"),
    opex_share("wind", 0.0125),
    source=DANISH,
    stage="money",
)
CONTRACT = contract("wind", "wind farm", 60)
# fmt: on


def yield_by_step(inputs: Inputs, v: Values) -> Real:
    """The output for each unit of `mw_per_yield`. `wind_speed` rises to the hub by a power law."""
    if "wind_speed" not in inputs:
        # Meters read slightly below zero at standstill.
        return np.maximum(inputs.get("wind_power", inputs.get("wind_yield", 0.0)), 0)
    shear = (v.hub_height_m / v.sensor_height_m) ** v.wind_shear_exponent
    if hasattr(v, "wind_power_curve"):
        speed_m_per_s, power = np.transpose(v.wind_power_curve)
        share = np.interp(inputs["wind_speed"] * shear, speed_m_per_s, power / power.max(), 0, 0)
        return share * (1 - v.wind_losses)
    speeds = v.cut_in_m_per_s, v.rated_wind_m_per_s, v.cut_out_m_per_s
    return output_share(inputs["wind_speed"] * shear, *speeds)


def mw_per_yield(inputs: Inputs, v: Values) -> Real:
    """For a new farm sized `BY_RATING` its rating, or 1 where its power came as a series."""
    return (1.0 if "wind_power" in inputs else v.wind_mw) * yield_left(v, "wind")


def turbine_mw(v: Values) -> Real:
    """The rating of one turbine of a farm that is sized `BY_ROTOR`."""
    efficiency = v.power_coefficient * v.gearbox_efficiency * v.generator_efficiency
    swept_m2 = math.pi * v.rotor_radius_m**2
    return efficiency * v.air_density_kg_per_m3 / 2 * swept_m2 * v.rated_wind_m_per_s**3 / 1e6


@inlined
def output_share(
    hub_m_per_s: Real, cut_in_m_per_s: Real, rated_m_per_s: Real, cut_out_m_per_s: Real
) -> Real:
    """Power as a share of the rating."""
    speed = minimum(hub_m_per_s / rated_m_per_s, 1.0)
    turning = (hub_m_per_s >= cut_in_m_per_s) & (hub_m_per_s <= cut_out_m_per_s)
    return where(turning, speed * speed * speed, 0.0)


def _curve_rules(curve: Curve) -> Iterator[Rule]:
    peak_m_per_s, peak = max(curve, key=lambda point: point[1])
    yield Rule(
        len(curve) < 2 or peak <= 0,
        "wind_power_curve: give two or more points of [m/s, power], with some power above 0.",
    )
    yield Rule(
        not _RATED_M_PER_S[0] <= peak_m_per_s <= _RATED_M_PER_S[1],
        f"wind_power_curve peaks at {peak_m_per_s:g} m/s, which no turbine does. Write each point "
        "as [m/s, power], with the speed first.",
    )


def _curve_notes(curve: Curve) -> Iterator[str]:
    last_m_per_s, last = curve[-1]
    if last > 0 and last_m_per_s < _LEAST_CUT_OUT_M_PER_S:
        yield (
            f"wind_power_curve ends at {last_m_per_s:g} m/s, so the turbines stop in any stronger "
            "wind. If they run on, add a point at their cut-out speed."
        )
    speed_m_per_s, power = np.transpose(curve)
    if 0 < np.interp(_STRONG_M_PER_S, speed_m_per_s, power) < power.max() / 2:
        yield (
            "wind_power_curve falls far below its peak in strong wind. Check that it gives power, "
            "and not a power or thrust coefficient."
        )


class Wind(Component):
    """Sized `BY_RATING` or `BY_ROTOR`. Unless it is `OWNED`, the plant buys its energy.

    A `POWER_CURVE` takes the cubic's place. It is not in `features`, so no other plant holds one.
    """

    core = (
        *_PROFILE,
        *degradation("wind", "wind farm", 0.0017, "newer US farms, in Hamilton et al. (2020)"),
        Input(
            "wind_speed",
            "wind_speed",
            "m/s",
            "Wind at sensor_height_m",
            resource="wind",
            height="sensor_height_m",
        ),
        Kpi("wind_available_mwh", "MWh", "Wind energy available", "higher"),
        Kpi("wind_curtailed_mwh", "MWh", "Wind energy not used", "lower"),
    )
    features = (_CUBIC, BY_RATING, BY_ROTOR, OWNED, CONTRACT)

    def __init__(self, *chosen: Declarations) -> None:
        shape = POWER_CURVE if POWER_CURVE in chosen else _CUBIC
        super().__init__(shape, *(each for each in chosen if each is not shape))
        if self.has(CONTRACT):
            self.needs = contract_needs("wind")
        # A rotor's rated wind sets the farm's rating, whatever the series.
        unused = tuple(
            each.name for each in (*_PROFILE, *shape)[: -1 if self.has(BY_ROTOR) else None]
        )
        meaning = "Wind power per MW installed, in place of wind_speed"
        given = Input("wind_yield", "yield", "MW/MW", meaning, replaces=unused, resource="wind")
        self.declared += (given,)

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        check_source(inputs, "wind_mw", v.wind_mw, "wind", SERIES)
        yield Rule(
            self.has(OWNED) and "wind_power" in inputs and v.wind_supply == "built",
            "inputs.wind_power has no rating to price, so it would be free. Set wind_supply = "
            '"bought", or give inputs.wind_yield and wind_mw.',
        )
        if "wind_speed" in inputs:
            mean_m_per_s = inputs["wind_speed"].mean()
            yield Rule(
                mean_m_per_s > _WINDIEST_MEAN_M_PER_S and inputs.hours > 24 * 7,
                f"inputs.wind_speed averages {mean_m_per_s:.0f} m/s, which no site does. Set the "
                "input's unit (km/h?) or scale.",
            )
        if self.has(POWER_CURVE):
            yield from _curve_rules(v.wind_power_curve)
        yield from in_order(v, "cut_in_m_per_s", "rated_wind_m_per_s", "cut_out_m_per_s")

    def input_notes(self, inputs: Inputs, v: Values) -> Iterator[str]:
        if "wind_speed" in inputs:
            losses = v.wind_losses if self.has(POWER_CURVE) else 0
            lost = f"losses of {100 * losses:g} % (wind_losses)" if losses else "no wake losses"
            yield (
                f"The wind is taken as measured at {v.sensor_height_m:g} m (sensor_height_m), and "
                f"scaled to a hub at {v.hub_height_m:g} m, with {lost}."
            )
            if self.has(POWER_CURVE):
                yield from _curve_notes(v.wind_power_curve)

    def ages(self, inputs: Inputs, v: Values) -> Iterator[Age]:
        has_wind = any(name in inputs for name in SERIES)
        fades = has_wind and bool(np.any(v.wind_degradation_per_year > 0))
        yield Age("wind_age_years", "aged wind turbines", fades)

    def unpriced(self, v: Values) -> set[str]:
        is_priced = self.has(BY_ROTOR) and v.rotor_cost_share > 0
        priced = {"rotor_radius_m", "rated_wind_m_per_s"} if is_priced else {"rotor_radius_m"}
        return super().unpriced(v) - priced

    def figures(self, totals: Columns, v: Values) -> Columns:
        available_mwh = totals["wind_available_mwh"]
        used_mwh = totals.get("wind_energy_mwh", available_mwh - totals["wind_curtailed_mwh"])
        return {"wind_utilisation": ratio(used_mwh, available_mwh, 0.0)}

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        charged_mw = figures.get("wind_rating_mw", v.wind_mw)
        if self.has(BY_ROTOR):
            swept_m2 = (charged_mw > 0) * v.wind_turbines * math.pi * v.rotor_radius_m**2
            by_area_mw = swept_m2 * v.priced_rotor_w_per_m2 / 1e6
            charged_mw = charged_mw + v.rotor_cost_share * (by_area_mw - charged_mw)
        capex = v.wind_capex_per_mw * charged_mw
        capex = capex * (v.wind_supply == "built")
        return {"wind": upkept(capex, v.wind_opex_share)} if self.has(OWNED) else {}

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        if not kpis["wind_available_mwh"] > 0:
            return
        sizes = [Amount(kpis.get("wind_rating_mw", v.wind_mw), "MW")]
        if self.has(BY_ROTOR):
            sizes.append(Amount(v.wind_turbines, "", "turbine" + "s" * (v.wind_turbines != 1)))
        unused_mwh = kpis["wind_curtailed_mwh"]
        yield Part(
            "wind farm",
            "wind",
            Place.POWER,
            tuple(sizes if sizes[0].value else ()),
            (Amount(kpis["wind_available_mwh"] - unused_mwh, "MWh", "used"),),
            "new" if self.has(OWNED) and v.wind_supply == "built" else "bought",
            Energy("wind_energy_mwh", unused_mwh)
            if "wind_energy_mwh" in kpis
            else Energy("wind_available_mwh"),
        )
