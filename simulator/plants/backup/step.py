"""One step of the back-up plant, computed from the state at its start."""

from typing import NamedTuple

import numpy as np

from h2opt.simulator.compiled import (
    Kernel,
    Real,
    anywhere,
    inlined,
    maximum,
    minimum,
    weighted,
    where,
)
from h2opt.simulator.components import demand, gas_turbine, store, wind
from h2opt.simulator.components.component import yield_left
from h2opt.simulator.components.electrolyser import stacks
from h2opt.simulator.components.electrolyser.stacks import KG_PER_COULOMB
from h2opt.simulator.components.store import cavern_heat
from h2opt.simulator.components.store.cavern import swing_kg_per_m3
from h2opt.simulator.components.transport.route import Route, inject, route, withdraw
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Inputs

# More than any cell can take.
_GRID_MW = 1e12
# A smaller share of a step is rounding error in a full cavern, and not a run.
_SHORTEST_RUN = 1e-6


class Design(NamedTuple):
    """The equipment, and what the supply and the service ask of it."""

    stacks: stacks.Stacks
    route: Route
    cavern: store.Store
    rock: cavern_heat.Rock
    turbine: gas_turbine.Burner
    cavern_m3: Real
    least_bar: Real
    most_bar: Real
    most_bar_per_h: Real
    wind_mw: Real
    buy_below: Real
    feedstock_kg_per_unit: Real
    load_mw: Real
    sell_above: Real


def wind_rating_mw(v: Values) -> Real:
    """That of the farm, if wind is the supply."""
    return v.wind_turbines * wind.turbine_mw(v) if v.supply == "wind" else 0.0


def design(inputs: Inputs, v: Values) -> Design:
    """The constants of each design."""
    burns = v.service != "feedstock"
    return Design(
        stacks=stacks.stacks(v),
        route=route(v),
        cavern=store.of_cavern(v),
        rock=cavern_heat.rock(v),
        turbine=gas_turbine.burner(v, is_built=burns),
        cavern_m3=v.cavern_m3,
        least_bar=v.cavern_min_bar,
        most_bar=v.cavern_max_bar,
        most_bar_per_h=v.cavern_max_bar_per_day / 24,
        wind_mw=wind_rating_mw(v) * yield_left(v, "wind"),
        buy_below=v.buy_below_per_mwh if v.supply == "grid" else -np.inf,
        feedstock_kg_per_unit=0.0 if burns else demand.offtake(inputs, v).kg_per_unit,
        load_mw=(1.0 if "load" in inputs else v.load_mw) if v.service == "base-load" else 0.0,
        sell_above=v.sell_above_per_mwh if v.service == "peak-power" else np.inf,
    )


def stocks(d: Design) -> list[store.Stock]:
    """The stores that `store_start` applies to."""
    limits_kg = d.cavern.empty_kg, d.cavern.full_kg
    return [store.Stock("cavern.initial_kg", "cavern_kg", "produced_kg", *limits_kg)]


class Now(NamedTuple):
    """One step's inputs. `wind`, `demand` and `load` multiply their `Design` constants.

    `held_price` is the highest that the price stays at for a whole minimum run around the step.
    """

    hours: Real
    wind: Real
    demand: Real
    load: Real
    price: Real
    held_price: Real


class State(NamedTuple):
    """What a step hands on, and the extremes so far. The `_k` are above the rock's temperature."""

    cavern_kg: Real
    cavern_bar: Real
    warmth: stacks.Warmth
    firing: Real
    lowest_bar: Real
    highest_bar: Real
    fastest_bar_per_h: Real
    anode_share: Real
    peak_in_kg_per_s: Real
    peak_out_kg_per_s: Real
    peak_1_kwh_per_s: Real
    peak_2_kwh_per_s: Real
    peak_3_kwh_per_s: Real
    peak_4_kwh_per_s: Real
    cavern_k: Real
    lowest_k: Real
    highest_k: Real


class Flows(NamedTuple):
    """What a step reports. `rectifier_mw` is AC, and price-weighted powers are money per hour."""

    direct_mw: Real
    rectifier_mw: Real
    pumps_mw: Real
    cooling_mw: Real
    gas_turbine_mw: Real
    produced_kg: Real
    crossover_kg: Real
    delivered_kg: Real
    unmet_kg: Real
    work_1_kwh: Real
    work_2_kwh: Real
    work_3_kwh: Real
    work_4_kwh: Real
    heat_1_kwh: Real
    heat_2_kwh: Real
    heat_3_kwh: Real
    heat_4_kwh: Real
    inbound_bar: Real
    outbound_bar: Real
    running: Real
    stacks_running: Real
    starts: Real
    stack_starts: Real
    import_value: Real
    direct_value: Real
    gas_turbine_value: Real


@inlined
def start(d: Design, now: Now) -> State:
    """The state before the first step. The electrolyser and the gas turbine are off."""
    stock_kg, e = d.cavern.initial_kg, d.stacks
    bar, cold_c = store.bar(d.cavern, stock_kg), where(e.tracked > 0, e.ambient_c, e.set_c)
    warmth = stacks.Warmth(0.0, cold_c, cold_c)
    return State(stock_kg, bar, warmth, 0.0, bar, bar, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)


@inlined
def _reach_kg(d: Design, state: State, hours: Real) -> tuple[Real, Real]:
    """The least and the most that the cavern may hold at the end of a step."""
    cavern, stock_kg, most_bar = d.cavern, state.cavern_kg, d.most_bar_per_h * hours
    density = stock_kg * cavern.per_m3
    swing_kg = swing_kg_per_m3(density, most_bar, cavern.gas) * d.cavern_m3
    bottom_kg = maximum(stock_kg - swing_kg, cavern.empty_kg)
    top_kg = minimum(stock_kg + swing_kg, cavern.full_kg)
    if not anywhere(d.rock.tracked > 0):
        return bottom_kg, top_kg
    low_bar = maximum(state.cavern_bar - most_bar, d.least_bar)
    high_bar = minimum(state.cavern_bar + most_bar, d.most_bar)
    fall, rise = cavern_heat.swings(d.rock, density, state.cavern_k, low_bar, high_bar)
    return stock_kg - fall * d.cavern_m3, stock_kg + rise * d.cavern_m3


@inlined
def _gas_after(
    d: Design, state: State, stock_kg: Real, added_kg: Real, seconds: Real
) -> tuple[Real, Real]:
    """The cavern's pressure, and how much warmer than the rock it is, once it holds `stock_kg`."""
    if not anywhere(d.rock.tracked > 0):
        return store.bar(d.cavern, stock_kg), state.cavern_k
    was, density = state.cavern_kg * d.cavern.per_m3, stock_kg * d.cavern.per_m3
    per_density = cavern_heat.warming_k_per_density(d.rock, was, state.cavern_k)
    warmer_k = state.cavern_k + per_density * (density - was)
    left_k = cavern_heat.relaxed_k(d.rock, warmer_k, stock_kg, added_kg, seconds)
    return cavern_heat.bar(d.rock, density, warmer_k), left_k


@inlined
def step(d: Design, state: State, now: Now, tables: tuple[()]) -> tuple[State, Flows]:
    """Make what the supply and the cavern allow, and deliver what the cavern can give."""
    seconds, per_hour = 3600 * now.hours, 1 / now.hours
    e, turbine, cavern = d.stacks, d.turbine, d.cavern

    # The service. Wind goes to the load first.
    wind_mw, load_mw = now.wind * d.wind_mw, now.load * d.load_mw
    direct_mw = minimum(wind_mw, load_mw)
    is_dear = now.held_price >= d.sell_above
    firing, mean_firing = gas_turbine.ramp(turbine, state.firing, is_dear, now.hours)
    wanted_mw = mean_firing * turbine.rated_mw + (load_mw - direct_mw)
    kg_per_mw = turbine.fuel_kg_per_mwh * now.hours
    demand_kg = now.demand * d.feedstock_kg_per_unit + wanted_mw * kg_per_mw
    beyond_rating_kg = maximum(wanted_mw - turbine.rated_mw, 0.0) * kg_per_mw
    asked_kg = maximum(demand_kg - beyond_rating_kg, 0.0)

    # The electrolyser.
    is_buying = now.price <= d.buy_below
    offered_w = where(is_buying, _GRID_MW, wind_mw - direct_mw) * e.cell_w_per_mw
    share_on, running_c, idle_c = stacks.dispatch(e, state.warmth, offered_w)
    point = stacks.worn(e, stacks.operate(e, offered_w, share_on, running_c, now.hours))
    in_kg_per_s = (point.current_a - point.lost_a) * share_on * e.area_cm2 * KG_PER_COULOMB

    # The cavern. If it cannot take a whole step's hydrogen, the electrolyser runs for part of it.
    density = state.cavern_kg * cavern.per_m3
    bottom_kg, top_kg = _reach_kg(d, state, now.hours)
    fits_kg, could_kg = store.room_kg(state.cavern_kg, top_kg, asked_kg), in_kg_per_s * seconds
    duty = where(could_kg > fits_kg, fits_kg / could_kg, 1.0)
    runs = (share_on > 0) & (duty > _SHORTEST_RUN)
    duty, in_kg_per_s = where(runs, duty, 0.0), where(runs, in_kg_per_s, 0.0)
    made_kg = could_kg * duty
    delivered_kg, cavern_kg = store.serve(state.cavern_kg + made_kg, bottom_kg, top_kg, asked_kg)
    cavern_kg = maximum(cavern_kg, bottom_kg)
    cavern_bar, cavern_k = _gas_after(d, state, cavern_kg, made_kg, seconds)
    change_bar = maximum(cavern_bar - state.cavern_bar, state.cavern_bar - cavern_bar)

    out_kg_per_s = delivered_kg * (1 / seconds)
    way_in = inject(d.route, in_kg_per_s, state.cavern_bar, density)
    way_out = withdraw(d.route, out_kg_per_s, state.cavern_bar, density)
    work_1, work_2 = made_kg * way_in.first_work, made_kg * way_in.second_work
    work_3, work_4 = delivered_kg * way_out.first_work, delivered_kg * way_out.second_work

    working = share_on * duty
    rectifier_mw = point.power_w * working * e.ac_mw_per_cell_w
    pumps_mw = stacks.pumps_w(e, point) * working * e.area_cm2 * 1e-6
    stations_mw = (work_1 + work_2 + work_3 + work_4) * (per_hour / 1000)
    import_mw = where(is_buying, rectifier_mw, 0.0) + pumps_mw + stations_mw
    gas_turbine_mw = delivered_kg * turbine.mwh_per_kg * per_hour

    warmth = stacks.warmth_after(
        e, stacks.Warmth(share_on, running_c, idle_c), point, duty, now.hours
    )
    return (
        State(
            cavern_kg=cavern_kg,
            cavern_bar=cavern_bar,
            warmth=warmth,
            firing=firing,
            lowest_bar=minimum(state.lowest_bar, cavern_bar),
            highest_bar=maximum(state.highest_bar, cavern_bar),
            fastest_bar_per_h=maximum(state.fastest_bar_per_h, change_bar * per_hour),
            anode_share=maximum(state.anode_share, where(runs, point.anode_share, 0.0)),
            peak_in_kg_per_s=maximum(state.peak_in_kg_per_s, in_kg_per_s),
            peak_out_kg_per_s=maximum(state.peak_out_kg_per_s, out_kg_per_s),
            peak_1_kwh_per_s=maximum(state.peak_1_kwh_per_s, in_kg_per_s * way_in.first_work),
            peak_2_kwh_per_s=maximum(state.peak_2_kwh_per_s, in_kg_per_s * way_in.second_work),
            peak_3_kwh_per_s=maximum(state.peak_3_kwh_per_s, out_kg_per_s * way_out.first_work),
            peak_4_kwh_per_s=maximum(state.peak_4_kwh_per_s, out_kg_per_s * way_out.second_work),
            cavern_k=cavern_k,
            lowest_k=minimum(state.lowest_k, cavern_k),
            highest_k=maximum(state.highest_k, cavern_k),
        ),
        Flows(
            direct_mw=direct_mw,
            rectifier_mw=rectifier_mw,
            pumps_mw=pumps_mw,
            cooling_mw=maximum(point.cooling_w, 0.0) * working * e.area_cm2 * 1e-6,
            gas_turbine_mw=gas_turbine_mw,
            produced_kg=made_kg,
            crossover_kg=point.lost_a * working * e.area_cm2 * (KG_PER_COULOMB * seconds),
            delivered_kg=delivered_kg,
            unmet_kg=maximum(demand_kg - delivered_kg, 0.0),
            work_1_kwh=work_1,
            work_2_kwh=work_2,
            work_3_kwh=work_3,
            work_4_kwh=work_4,
            heat_1_kwh=made_kg * way_in.first_heat,
            heat_2_kwh=made_kg * way_in.second_heat,
            heat_3_kwh=delivered_kg * way_out.first_heat,
            heat_4_kwh=delivered_kg * way_out.second_heat,
            inbound_bar=way_in.end_bar,
            outbound_bar=way_out.end_bar,
            running=duty,
            stacks_running=working,
            starts=where(runs & (state.warmth.share_on == 0), 1.0, 0.0),
            stack_starts=maximum(warmth.share_on - state.warmth.share_on, 0.0),
            import_value=weighted(import_mw, now.price),
            direct_value=weighted(direct_mw, now.price),
            gas_turbine_value=weighted(gas_turbine_mw, now.price),
        ),
    )


KERNEL = Kernel(
    "the back-up plant", design=Design, now=Now, state=State, flows=Flows, start=start, step=step
)
