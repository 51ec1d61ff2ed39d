"""The hybrid plant as a linear program. See docs/bound.md.

It is exact for a linear plant. For any other, it allows all that the plant could do, and more.
"""

from collections.abc import Collection, Iterable

import numpy as np

from h2opt.simulator.compiled import Array, Real
from h2opt.simulator.components import compressor, grid
from h2opt.simulator.components.electrolyser import curve, data_sheet
from h2opt.simulator.linear import Indices, Program, Solution, Term
from h2opt.simulator.parameters import Values
from h2opt.simulator.planning import Limits, Ranges
from h2opt.simulator.plants.assembly import Site
from h2opt.simulator.plants.hybrid import matching
from h2opt.simulator.plants.hybrid.design import Now, design
from h2opt.simulator.plants.hybrid.schedule import Schedule

SIZES = (
    "wind_mw",
    "pv_mw",
    "electrolyser_mw",
    "battery_mwh",
    "tank_capacity_kg",
    "grid_import_mw",
    "grid_export_mw",
)
# Smaller amounts are the solver's rounding.
_NOTHING = 1e-9


def times(factor: Real, terms: Iterable[Term]) -> list[Term]:
    """A sum of terms, multiplied."""
    return [(factor * coefficients, variables) for coefficients, variables in terms]


def total(terms: Iterable[Term], solution: Solution) -> Array:
    """A sum of terms in each step of a solution."""
    return np.asarray(sum(coefficients * solution[variables] for coefficients, variables in terms))


class Operation:
    """The variables and rows for sizes within `ranges`. The caller sets the cost.

    Each of `limits` may be missed by a variable in `misses`, in kg of hydrogen or its equal in
    energy or CO2. The unmatched energy is counted for the periods in `matched`, too.
    """

    def __init__(
        self,
        program: Program,
        site: Site[Now],
        v: Values,
        ranges: Ranges,
        limits: Limits,
        matched: Collection[str] = (),
    ) -> None:
        self._program, self._site, self._v = program, site, v
        self._steps, self._hours = len(site.inputs), site.inputs.step_hours
        self._lines = lines = curve.unit_lines(v)
        d = design(site.inputs, v.replace(1, **dict.fromkeys(SIZES, 1.0)), lines)
        # A station keeps the connection that it has, whatever grid_export_mw is.
        largest = v.replace(1, **{name: high for name, (_, high) in ranges.items()})
        station_mw = float(design(site.inputs, largest, lines).existing_export_mw)
        self.unit = d = d._replace(existing_export_mw=station_mw)
        low, high = (max(each, station_mw) for each in ranges["grid_export_mw"])
        self.ranges = {**ranges, "grid_export_mw": (low, high)}
        self.sizes = {name: program.variables(1, *self.ranges[name]) for name in SIZES}
        self.demand_kg = site.now.demand * d.offtake.kg_per_unit
        self.misses: dict[str, Indices] = {}

        self._add_electrolyser()
        self._add_store()
        self._add_battery()
        self._add_busbar()
        shares = {p: limits.get(f"renewable_share_{p}", 0.0) for p in matching.PERIODS}
        self._add_matching({p: least for p, least in shares.items() if least or p in matched})
        if limits.get("demand_met") and not d.offtake.sells_all:
            allowed_kg = (1 - limits["demand_met"]) * self.demand_kg.sum()
            program.require_total((1, self.unmet), self._miss("demand_met", 1), high=allowed_kg)
        if "co2_kg_per_kg" in limits:
            emitted = site.now.co2 * grid.co2_per_unit(site.inputs, v) * self._hours
            allowed = times(-limits["co2_kg_per_kg"], self.made_kg)
            miss = self._miss("co2_kg_per_kg", max(emitted.mean() * d.rated_mwh_per_kg, 1.0))
            program.require_total((emitted, self.imported), *allowed, miss, high=0)

    def _up_to(self, size: str, per_unit: Real) -> Indices:
        """A variable for each step, from 0 to a multiple of a size."""
        low, high = self.ranges[size]
        each = self._program.variables(self._steps, high=high * per_unit if low == high else np.inf)
        if low < high:
            self._program.require((1, each), (-per_unit, self.sizes[size]), high=0)
        return each

    def _miss(self, limit: str, per_kg: float) -> Term:
        if limit not in self.misses:
            self.misses[limit] = self._program.variables(1)
        return -per_kg, self.misses[limit]

    def _add_electrolyser(self) -> None:
        """The hydrogen made and the power drawn, on the envelope of the part-load curve."""
        d, v, program, hours = self.unit, self._v, self._program, self._hours
        available = data_sheet.available_share(d.fleet, self._site.now.service_phase, hours)
        flow, kw = curve.envelope(self._lines)
        kg_per_mw = np.diff(flow) * d.fleet.whole.kg_per_flow
        mwh_per_kg = np.diff(kw) / 1000 / kg_per_mw
        least_kwh, most_kwh = sorted((d.direct_kwh_per_kg, d.stored_kwh_per_kg))
        parts = [self._up_to("electrolyser_mw", kg * available * hours) for kg in kg_per_mw]
        self.made_kg: list[Term] = [(1.0, each) for each in parts]
        self.plant_mw: list[Term] = [
            ((mwh + least_kwh / 1000) / hours, each)
            for mwh, each in zip(mwh_per_kg, parts, strict=True)
        ]

        # What more a real plant may draw earns money at a negative price, so it must be allowed.
        boost_kwh = compressor.boost_kwh_per_kg(d.booster, v.tank_min_bar, self.demand_kg)
        more_mwh = np.maximum(d.fleet.worst_mwh_per_kg - mwh_per_kg, 0)
        more_mwh += (most_kwh - least_kwh) / 1000
        if more_mwh.max() < _NOTHING and not np.any(boost_kwh) and v.standby_load == 0:
            return
        more = program.variables(self._steps)
        self.plant_mw.append((1.0, more))
        program.require(
            (1, more),
            *((-mwh / hours, each) for mwh, each in zip(more_mwh, parts, strict=True)),
            (-v.standby_load, self.sizes["electrolyser_mw"]),
            high=boost_kwh * self.demand_kg / 1000 / hours,
        )
        storing_mw = (d.stored_kwh_per_kg - d.direct_kwh_per_kg) / 1000 / hours
        if storing_mw > 0 and not d.offtake.sells_all:
            stored = times(storing_mw, self.made_kg)
            program.require(*stored, (-1, more), high=storing_mw * self.demand_kg)

    def _add_store(self) -> None:
        d, program = self.unit, self._program
        usable_kg = (d.tank.full_kg - d.tank.empty_kg) * (1 - d.offtake.sells_all)
        self.unmet = program.variables(self._steps, high=self.demand_kg)
        self._stored = self._up_to("tank_capacity_kg", usable_kg)
        if d.offtake.sells_all:
            return
        gain: list[Term] = [(1, self._stored), (-1, np.roll(self._stored, 1))]
        served = (*self.made_kg, (1, self.unmet), *times(-1, gain))
        program.require(*served, low=self.demand_kg, high=self.demand_kg)
        if (swing_kg := d.swing_kg_per_h * self._hours) < usable_kg:
            for sign in 1, -1:
                most = -swing_kg, self.sizes["tank_capacity_kg"]
                program.require(*times(sign, gain), most, high=0)

    def _add_battery(self) -> None:
        b, program = self.unit.battery, self._program
        self.charge, self.discharge = (program.variables(self._steps) for _ in range(2))
        self._level = self._up_to("battery_mwh", b.full_mwh)
        rating = -b.rated_mw, self.sizes["battery_mwh"]
        program.require((1, self.charge), (1, self.discharge), rating, high=0)
        self._carry(self._level, self.charge, self.discharge)

    def _carry(self, level: Indices, charge: Indices, discharge: Indices) -> None:
        """A battery's content from step to step, and from the last to the first."""
        b, hours = self.unit.battery, self._hours
        moved = (-b.one_way * hours, charge), (b.per_one_way * hours, discharge)
        self._program.require((1, level), (-1, np.roll(level, 1)), *moved, low=0, high=0)

    def _add_busbar(self) -> None:
        d, now, program, sizes = self.unit, self._site.now, self._program, self.sizes
        self.imported = self._up_to("grid_import_mw", 1.0)
        self.exported = self._up_to("grid_export_mw", 1.0 * (now.prices.spot > 0))
        self.connection = program.variables(1)
        for name in "grid_import_mw", "grid_export_mw":
            program.require((1, self.connection), (-1, sizes[name]), low=0)

        self._own = program.variables(self._steps)
        is_rated, wind_mw = "wind_power" not in self._site.inputs, now.wind * d.wind_mw_per_yield
        program.require(
            (1, self._own),
            (-wind_mw * is_rated, sizes["wind_mw"]),
            (-now.sun * d.pv_mw_per_sun, sizes["pv_mw"]),
            high=now.existing_mw + now.spill_mw + wind_mw * (not is_rated),
        )
        given = (-1, self._own), (-1, self.imported), (-1, self.discharge)
        program.require(*self.plant_mw, (1, self.charge), (1, self.exported), *given, low=0, high=0)

    def _add_matching(self, shares: dict[str, float]) -> None:
        """The energy left unmatched in each period, and the least share of all that is matched."""
        program, calendar, hours = self._program, self._site.now.calendar, self._hours
        self.unmatched_mwh: dict[str, Indices] = {}
        self._green_mw: list[Term] = [(1, self._own), (-1, self.charge), (1, self.discharge)]
        if not shares or self.ranges["grid_import_mw"][1] == 0:
            return
        if self.ranges["battery_mwh"][1] > 0:
            # The part of the battery's flows and content that came from own power.
            wholes = self.charge, self.discharge, self._level
            taken, given, kept = parts = [program.variables(self._steps) for _ in wholes]
            for part, whole in (*zip(parts, wholes, strict=True), (taken, self._own)):
                program.require((1, part), (-1, whole), high=0)
            self._carry(kept, taken, given)
            self._green_mw = [(1, self._own), (-1, taken), (1, given)]

        used_mwh = times(hours, self.plant_mw)
        short_mwh = [*times(1 - calendar.exempt, used_mwh), *times(-hours, self._green_mw)]
        for name, least in shares.items():
            period = matching.numbered(calendar[matching.PERIODS.index(name)])
            # One more than the periods, for exempt hours that take more than was produced in all.
            self.unmatched_mwh[name] = unmatched = program.variables(period[-1] + 2)
            program.require_total((1, unmatched), (hours, self._own), *times(-1, used_mwh), low=0)
            ends = np.diff(period, append=-1) != 0
            program.require_by(period, *short_mwh, (-1.0 * ends, unmatched[period]), high=0)
            if least:
                miss = self._miss(f"renewable_share_{name}", self.unit.rated_mwh_per_kg)
                program.require_total((1, unmatched), *times(least - 1, used_mwh), miss, high=0)

    def schedule(self, solution: Solution) -> Schedule:
        """What a solution does in each step. Power that it both buys and sells is netted."""
        both_mw = np.minimum(solution[self.imported], solution[self.exported])
        found = Schedule(
            produced_kg=total(self.made_kg, solution),
            unmet_kg=solution[self.unmet],
            plant_mw=total(self.plant_mw, solution),
            own_mw=solution[self._own],
            green_mw=total(self._green_mw, solution),
            charge_mw=solution[self.charge],
            discharge_mw=solution[self.discharge],
            import_mw=solution[self.imported] - both_mw,
            export_mw=solution[self.exported] - both_mw,
            stored_kg=solution[self._stored],
            battery_mwh=solution[self._level],
        )
        return Schedule(*(np.where(each > _NOTHING, each, 0.0) for each in found))
