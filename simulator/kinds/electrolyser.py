"""An electrolyser from its data sheet, with the compressor behind it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import (
    Array,
    Real,
    View,
    anywhere,
    clip,
    inlined,
    maximum,
    minimum,
    where,
    zero,
)
from h2opt.simulator.components import compressor, electrolyser
from h2opt.simulator.components.component import SIZES, cited, upkept
from h2opt.simulator.components.electrolyser import curve, data_sheet
from h2opt.simulator.components.electrolyser.parameters import PEM_STACKS
from h2opt.simulator.finance.accounts import Equipment
from h2opt.simulator.finance.terms import HHV_MWH_PER_KG
from h2opt.simulator.kinds.balances import Balances, Size, times, total
from h2opt.simulator.kinds.kind import Kind, Neighbours, Own, Planned, Rank, Site, at_spot_level
from h2opt.simulator.kinds.ports import NEARLY, compression_kwh_per_kg, pressure_level
from h2opt.simulator.linear import Solution, Term
from h2opt.simulator.parameters import ASSUMED, Values
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Part
from h2opt.simulator.plant import Columns, Inputs, Kpi, Rule
from h2opt.simulator.quantities import OXYGEN_PER_HYDROGEN

# Smaller amounts are the solver's rounding.
_NOTHING = 1e-9
_UNITS = next(e for e in PEM_STACKS if isinstance(e, P) and e.name == "electrolyser_units")


class _Inlet(NamedTuple):
    inlet_level: Real
    inlet_scale: Real


@inlined
def _start(me: View, bus: View) -> None:
    me.compresses = anywhere(me.most_kwh_per_kg > 0)
    me.idles = anywhere(me.fleet.standby_mw + me.fleet.cold_start_hours > 0)


@inlined
def _run_on(me: View, bus: View, share: Real, most: Real) -> tuple[Real, Real]:
    """The kg/h that the offered power could make, and the power that compresses up to `most`.

    Each kg is compressed for the outlet that it reaches, so that power is made of straight pieces.
    """
    f, made, kwh_per_kg = me.fleet, bus.made_kg * bus.per_hour, me.direct_kwh_per_kg
    kg_per_h = data_sheet.made_kg_per_h(f, me.table, share, me.offered_mw, kwh_per_kg)
    before = spent_kw = saved_kw = zero(made)
    if me.compresses:
        for outlet in bus.outlets:
            until = clip(outlet.until_kg_per_h - made, 0.0, most)
            own = compression_kwh_per_kg(me, outlet.level)
            reaches = (minimum(kg_per_h, until) > before) & (own != kwh_per_kg)
            if anywhere(reaches):
                saved_kw = where(reaches, before * own - spent_kw, saved_kw)
                kwh_per_kg, power_mw = (
                    where(reaches, own, kwh_per_kg),
                    me.offered_mw + saved_kw * 1e-3,
                )
                kg_per_h = data_sheet.made_kg_per_h(f, me.table, share, power_mw, kwh_per_kg)
            before, spent_kw = until, spent_kw + (until - before) * own
    return kg_per_h, (minimum(kg_per_h, most) * kwh_per_kg - saved_kw) * 1e-3


@inlined
def _produce(me: View, bus: View) -> None:
    """Run as hard as power and outlets allow, for the part of the step left once it has started."""
    f, offered_mw = me.fleet, me.offered_mw
    available = data_sheet.available_share(f, me.service_phase, bus.hours)
    share = data_sheet.share_running(f, offered_mw * me.stack_share, available)
    most = minimum(me.most_kg_per_h, f.rated_kg_per_h * share)
    kg_per_h, compression_mw = _run_on(me, bus, share, most)
    is_held, kg_per_h = kg_per_h > most, minimum(kg_per_h, most)
    stack_mw = offered_mw - compression_mw
    if anywhere(is_held):
        fewer = minimum(data_sheet.share_running(f, kg_per_h * me.mwh_per_kg, available), share)
        held_mw = minimum(data_sheet.drawn_mw(f, me.table, fewer, kg_per_h), stack_mw)
        share, stack_mw = where(is_held, fewer, share), where(is_held, held_mw, stack_mw)
    on = where((kg_per_h > 0) & (stack_mw >= f.whole.min_mw * NEARLY), 1.0, 0.0)
    me.producing = producing = clip(1 - me.readiness.wait_hours * bus.per_hour, 0.0, 1.0)
    hours, share = on * producing * bus.hours, share * on
    me.peak_mw = (stack_mw + compression_mw) * on
    me.used_mw = me.peak_mw * producing
    me.made_kg = kg_per_h * hours

    me.compressor_mwh += compression_mw * hours
    me.operating_hours += hours
    me.stack_hours += share * hours
    me.starts += where(me.share_on == 0, on, 0.0)
    me.stack_starts += maximum(share - me.share_on, 0.0)
    me.share_on = share


@inlined
def _stand_by(me: View, bus: View) -> None:
    f = me.fleet
    if me.idles:
        runs, before = me.peak_mw > 0, me.readiness
        is_warm = (before.idle_hours < f.standby_hours) & (f.standby_mw <= bus.left_mw)
        idle_mw = where(runs | ~is_warm, 0.0, f.standby_mw)
        standby_mw = idle_mw + minimum(f.standby_mw, me.peak_mw) * (1 - me.producing)
        me.readiness = data_sheet.ready_after(f, before, runs, is_warm, bus.hours)
        me.used_mw += standby_mw
        me.standby_mwh += standby_mw * bus.hours
        bus.left_mw -= idle_mw


class Electrolyser(Kind, electrolyser.Electrolyser):
    """The most efficient is offered power first. Its compressor can serve any outlet."""

    declares = tuple(each for each in compressor.MACHINE if each.name == "compressor_inlet_bar")
    # fmt: off
    additions = (
        P("electrolyser_unit_mw", 0, "MW", "Rating of one unit, in place of electrolyser_mw; 0 is "
          "not given", high=1e5, topic=SIZES, source=ASSUMED),
        replace(_UNITS, low=0),
        Kpi("compressor_energy_mwh", "MWh", "Used by its compressor", "lower"),
    )
    defaults = {  # noqa: RUF012
        **cited("for PEM; each technology has its own, from the sources on the hybrid plant's page",
                **data_sheet.TECHNOLOGIES["pem"]),
        **cited(ASSUMED, electrolyser_mw=0),
    }
    linear = MappingProxyType({
        "electrolyser_part_load": ((1.0, 1.0),),
        **dict.fromkeys(("electrolyser_units", "availability", "electrolyser_scale_exponent"), 1.0),
        **dict.fromkeys(("min_load", "standby_load", "warm_start_minutes", "cold_start_minutes",
                         "degradation_per_1000_hours", "stack_cost_share"), 0.0),
    })
    # fmt: on
    lists, sizes = ("electrolysers",), ("electrolyser_mw",)
    prefixes, ratings = ("electrolyser_", "hydrogen_"), ("compressor_kw",)
    holds = MappingProxyType({"electrolyser_model": "constant", "electrolyser_curve": ()})
    implied = MappingProxyType({"technology": data_sheet.TECHNOLOGIES})
    constants = ("direct_kwh_per_kg", "most_kwh_per_kg", "stack_share", "share_on", "producing")
    records = MappingProxyType(
        {
            "fleet": data_sheet.Fleet,
            "readiness": data_sheet.Readiness,
            "compresses": bool,
            "idles": bool,
        }
    )
    stepwise = ("service_phase",)
    sums = (
        "compressor_mwh",
        "standby_mwh",
        "operating_hours",
        "stack_hours",
        "starts",
        "stack_starts",
    )
    start, produce, stand_by = staticmethod(_start), staticmethod(_produce), staticmethod(_stand_by)
    energy_uses, panels = (
        ("electrolyser_energy_mwh",),
        MappingProxyType({"Use": ("electrolyser_load_mw",)}),
    )

    def __init__(self) -> None:
        super().__init__(electrolyser.DATA_SHEET, electrolyser.WEAR, electrolyser.STANDBY)

    def derived(self, v: Values) -> Columns:
        stated = {"stated_mw": v.electrolyser_mw, "stated_units": v.electrolyser_units}
        if not np.any(v.electrolyser_unit_mw) and np.all(v.electrolyser_units):
            return stated
        by_units_mw = v.electrolyser_unit_mw * v.electrolyser_units
        return {
            **stated,
            "electrolyser_mw": np.where(v.electrolyser_unit_mw > 0, by_units_mw, v.electrolyser_mw)[
                ()
            ],
            "electrolyser_units": np.maximum(v.electrolyser_units, 1),
        }

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        yield Rule(
            (v.stated_mw > 0) & (v.electrolyser_unit_mw > 0),
            "Give electrolyser_mw, or electrolyser_unit_mw with electrolyser_units, not both.",
        )
        yield Rule(
            (v.stated_mw > 0) & (v.stated_units == 0),
            "electrolyser_units is 0, but electrolyser_mw is not. To size it by its units, give "
            "electrolyser_unit_mw in place of electrolyser_mw.",
        )
        yield from super().rules(inputs, v)

    def unpriced(self, v: Values) -> set[str]:
        counted = {"electrolyser_units"} if np.any(v.electrolyser_unit_mw) else set()
        free = super().unpriced(v) | compressor.Compressor().unpriced(v)
        return free - counted - {"electrolyser_unit_mw"}

    def series(self, inputs: Inputs, v: Values, spot_per_mwh: Array) -> Columns:
        return {"service_phase": data_sheet.service_phase(inputs)}

    def table(self, v: Values) -> Array:
        return curve.unit_lines(v)

    def design(self, site: Site, v: Values) -> Columns:
        f = data_sheet.fleet(v, self.table(v))
        mwh_per_kg = ratio(f.whole.rated_mw, f.rated_kg_per_h, 1.0)
        heat_mwh = np.maximum(mwh_per_kg - HHV_MWH_PER_KG, 0) * v.heat_recovery_share
        by_products = OXYGEN_PER_HYDROGEN * v.oxygen_price_per_kg + heat_mwh * v.heat_price_per_mwh
        return {
            "fleet": f,
            "rated_mw": f.whole.rated_mw,
            "mwh_per_kg": mwh_per_kg,
            "least_kg_per_h": f.whole.min_mw / f.best_mwh_per_kg,
            "by_products_per_kg": by_products * at_spot_level(v),
            **_Inlet(*pressure_level(v, v.compressor_inlet_bar))._asdict(),
        }

    def connect(self, own: Own, others: Neighbours) -> Columns:
        """The compressor is rated for the outlets that take most work, each at its highest flow."""
        d, f = own.design, own.design["fleet"]
        levels, peaks, are_buyers = others.columns("level", "peak_kg_per_h", "is_buyer")
        inlet = _Inlet(*(np.reshape(d[name], (-1, 1)) for name in _Inlet._fields))
        kwh_per_kg = compression_kwh_per_kg(inlet, levels)
        direct = kwh_per_kg.min(axis=1, where=peaks * are_buyers > 0, initial=np.inf)
        direct = np.where(direct < np.inf, direct, 0.0)
        more = np.maximum(kwh_per_kg - direct[:, np.newaxis], 0)
        order = np.argsort(-more, axis=1)
        more, peaks = (np.take_along_axis(each, order, axis=1) for each in (more, peaks))
        flows = np.minimum(peaks.cumsum(axis=1), np.reshape(f.rated_kg_per_h, (-1, 1)))
        rating_kw = f.rated_kg_per_h * direct + (np.diff(flows, prepend=0) * more).sum(axis=1)
        most = direct + more.max(axis=1, where=peaks > 0, initial=0.0)
        plant_mwh_per_kg = d["mwh_per_kg"] + direct / 1000
        return {
            "direct_kwh_per_kg": direct,
            "most_kwh_per_kg": most,
            "compressor_kw": rating_kw,
            "kg_per_mwh": 1 / plant_mwh_per_kg,
            "stack_share": d["mwh_per_kg"] / plant_mwh_per_kg,
            "worst_mwh_per_kg": f.worst_mwh_per_kg + most / 1000,
            "least_mw": f.whole.min_mw + d["least_kg_per_h"] * most / 1000,
            "stored_kwh_per_kg": kwh_per_kg.min(axis=1, where=are_buyers == 0, initial=np.inf),
        }

    def rank(self, own: Own) -> Rank:
        """By what a kg takes at rated load, whatever the size, so that few batches are split."""
        d = own.design
        kg_per_mwh = self.table(own.v)[-1, 0] * d["fleet"].whole.kg_per_flow
        return Rank(1 / kg_per_mwh + d["direct_kwh_per_kg"] / 1000)

    def totals(self, own: Own, sums: Columns) -> Columns:
        site, v, d = own
        return {
            "hydrogen_produced_kg": sums["produced_kg"],
            "electrolyser_energy_mwh": sums["used_mwh"]
            - sums["compressor_mwh"]
            - sums["standby_mwh"],
            "compressor_energy_mwh": sums["compressor_mwh"],
            "standby_energy_mwh": sums["standby_mwh"],
            **{name: sums[name] for name in self.sums if not name.endswith("_mwh")},
            "compressor_kw": d["compressor_kw"],
            "rated_mwh": d["rated_mw"] * site.inputs.hours,
            "hydrogen_capacity_kg": d["fleet"].rated_kg_per_h * v.availability * site.inputs.hours,
        }

    def trace(self, own: Own, steps: Columns) -> Columns:
        load_mwh = steps["used_mwh"] - steps["compressor_mwh"] - steps["standby_mwh"]
        return {"electrolyser_load_mw": np.maximum(load_mwh, 0) / own.site.inputs.step_hours}

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        capex = compressor.compressor_capex(figures["compressor_kw"], v)
        return {**super().costs(figures, v), "compressor": upkept(capex, v.compressor_opex_share)}

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        yield from super().parts(kpis, inputs, v)
        yield from compressor.compressor_part(kpis, v)

    def linear_sizes(self, v: Values | None = None) -> tuple[str, ...]:
        if v is None:
            return ("electrolyser_mw", "electrolyser_units")
        return ("electrolyser_units",) if v.electrolyser_unit_mw > 0 else self.sizes

    def one_unit(self, v: Values) -> Columns:
        return {"electrolyser_mw": v.electrolyser_unit_mw or 1.0}

    def curved(self, v: Values) -> Iterator[str]:
        exact = ("electrolyser_units", "availability")
        return (k for k, value in self.linear.items() if k not in exact and np.any(v[k] != value))

    def relaxations(self, v: Values) -> Iterator[str]:
        found = {
            "the part-load curve is its envelope": len(v.electrolyser_part_load) > 1,
            "there is no minimum load": v.min_load > 0,
            "standby is free": v.standby_load > 0,
            "starts take no time": v.cold_start_minutes > 0,
            "stacks do not age": v.degradation_per_1000_hours > 0,
            "stacks wear only by the least use that meets the demand": v.stack_cost_share > 0,
        }
        return (words for words, applies in found.items() if applies)

    def rows(self, own: Own, lp: Balances, sizes: Mapping[str, Size]) -> Planned:
        """The hydrogen made and the power drawn, on the envelope of the part-load curve."""
        (site, v, d), (size,), hours = own, sizes.values(), lp.hours
        f, direct, most = d["fleet"], d["direct_kwh_per_kg"].item(), d["most_kwh_per_kg"].item()
        stored = min(d["stored_kwh_per_kg"].item(), most)
        least = min(direct, stored)
        available = data_sheet.available_share(f, site.series["service_phase"], hours)
        flow, kw = curve.envelope(self.table(v))
        kg_per_mw = np.diff(flow) * f.whole.kg_per_flow
        mwh_per_kg = np.diff(kw) / 1000 / kg_per_mw
        parts = [lp.up_to(size, kg * d["rated_mw"] * available * hours) for kg in kg_per_mw]
        made_kg: list[Term] = [(1.0, each) for each in parts]
        used_mw: list[Term] = list(zip((mwh_per_kg + least / 1000) / hours, parts, strict=True))

        # What more a real plant may draw earns money at a negative price, so it must be allowed.
        more_mwh = np.maximum(f.worst_mwh_per_kg - mwh_per_kg, 0) + (most - least) / 1000
        if more_mwh.max() >= _NOTHING or v.standby_load > 0:
            more = lp.variables()
            allowed = zip(-more_mwh / hours, parts, strict=True)
            lp.program.require((1, more), *allowed, (-f.standby_mw, size.variable), high=0)
            used_mw.append((1.0, more))
            if (storing_mw := (stored - direct) / 1000 / hours) > 0:
                taken = storing_mw * sum(each.most_kg for each in lp.deliveries)
                lp.program.require(*times(storing_mw, made_kg), (-1, more), high=taken)
        lp.made_kg += made_kg
        lp.consumption_mw += used_mw
        lp.most_mwh_per_kg = max(lp.most_mwh_per_kg, float(f.worst_mwh_per_kg))

        def least_energy_mwh(sized: Values, least_kg: float) -> Real:
            least_hours = ratio(least_kg * f.best_mwh_per_kg, size.high * d["rated_mw"], 0.0)
            return least_hours * sized.electrolyser_mw

        lp.least_totals.append(("electrolyser_energy_mwh", least_energy_mwh))

        def planned(solution: Solution) -> Columns:
            kg = total(made_kg, solution)
            running = 1.0 * (kg > 0)
            return {
                "produced_kg": kg,
                "used_mwh": total(used_mw, solution) * hours,
                "compressor_mwh": kg * direct / 1000,
                **dict.fromkeys(("operating_hours", "stack_hours"), running * hours),
                **dict.fromkeys(
                    ("starts", "stack_starts"), np.maximum(np.diff(running, prepend=0), 0)
                ),
            }

        return planned
