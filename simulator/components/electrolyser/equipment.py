"""The electrolyser's checks, wear and costs."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType

import numpy as np

from h2opt.simulator.ageing import DUE, STACK_AGE, Age
from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import (
    Real,
)
from h2opt.simulator.components.component import (
    Component,
)
from h2opt.simulator.components.electrolyser import alkaline_cell, data_sheet, stacks
from h2opt.simulator.components.electrolyser.curve import curve_rule, units_mw, weighted_mw
from h2opt.simulator.components.electrolyser.parameters import (
    ALKALINE_CELL,
    CALENDAR_LIFE,
    CORE,
    DATA_SHEET,
    OXYGEN,
    PEM_STACKS,
    PRICING,
    SIZING,
    WEAR,
)
from h2opt.simulator.components.gas import LHV_MWH_PER_KG
from h2opt.simulator.finance.accounts import AGEING_LINE, Equipment
from h2opt.simulator.parameters import Values
from h2opt.simulator.parts import Amount, Energy, Part, Place
from h2opt.simulator.plant import Columns, Inputs, Rule
from h2opt.simulator.quantities import HOURS_PER_YEAR, OXYGEN_PER_HYDROGEN

_VALIDATED_C = 60
_WEARING = (
    *("stack_life_hours", "idle_life_years", "start_wear_hours", "stack_life_years"),
    "degradation_per_1000_hours",
)


class Electrolyser(Component):
    """Rated in MW with a constant consumption, a curve or an alkaline cell; or as `PEM_STACKS`.

    New stacks come by `WEAR`, or by `CALENDAR_LIFE`. Where units run apart, a plant's totals give
    `stack_hours` and `stack_starts`, which are means over the units by size.
    """

    core = CORE
    priced = ("cells_per_stack", "cell_area_cm2", "max_current_a_per_cm2", "standby_limit_hours")
    features = (SIZING, PRICING, WEAR, CALENDAR_LIFE, ALKALINE_CELL, PEM_STACKS, OXYGEN, DATA_SHEET)
    needs = MappingProxyType(
        {
            "electrolyser_kwh_per_kg": ("electrolyser_model", "constant"),
            "electrolyser_curve": ("electrolyser_model", "curve"),
            **{each.name: ("electrolyser_model", "ulleberg") for each in ALKALINE_CELL},
        }
    )

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        if self.has(PEM_STACKS):
            yield from stacks.rules(v)
        elif self.has(DATA_SHEET):
            yield from data_sheet.rules(v)
        elif v.electrolyser_model == "curve":
            yield curve_rule(v.electrolyser_curve)
        elif v.electrolyser_model == "ulleberg":
            yield from alkaline_cell.rules(v)

    def input_notes(self, inputs: Inputs, v: Values) -> Iterator[str]:
        if v.stack_temperature_c > _VALIDATED_C:
            yield f"The cell's parameters were validated only up to {_VALIDATED_C} °C."

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        least_mw, most_mw = v.capex_by_size[0][0], v.capex_by_size[-1][0]
        if least_mw < most_mw and any(mw and not least_mw <= mw <= most_mw for mw in units_mw(v)):
            yield (
                f"capex_by_size covers units of {least_mw:g} to {most_mw:g} MW. A unit outside "
                "that range is priced per MW like the nearest, which flatters a small one."
            )
        yield from data_sheet.notes(v)
        yield from self._price_notes(kpis, v)
        if kpis.get("remaining_life_hours") == 0:
            yield "The first stack wears out within the period. LCOH and NPV pay for new ones."

    def ages(self, inputs: Inputs, v: Values) -> Iterator[Age]:
        degrades = self.has(WEAR) and bool(np.any(v.degradation_per_1000_hours > 0))
        yield Age(STACK_AGE, "worn stacks", degrades, AGEING_LINE, _WEARING)

    def _sizes_mw(self, totals: Columns, v: Values) -> tuple[Real, ...]:
        return (totals["stack_rating_mw"],) if self.has(PEM_STACKS) else units_mw(v)

    def _drawn_mw(self, totals: Columns, v: Values) -> tuple[Real, ...]:
        """Prices are per MW of alternating current, and `PEM_STACKS` are rated in direct."""
        efficiency = v.rectifier_efficiency if self.has(PEM_STACKS) else 1.0
        return tuple(mw / efficiency for mw in self._sizes_mw(totals, v))

    def _price_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        drawn_mw, quoted = sum(self._drawn_mw(dict(kpis), v)), v.electrolyser_capex_per_mw
        paid = float(ratio(kpis["electrolyser_capex"], drawn_mw, quoted))
        is_set = {each.name: v[each.name] != each.default for each in PRICING}
        is_set["storage_capex_per_mw"] &= kpis["hydrogen_demand_kg"] == kpis["hydrogen_produced_kg"]
        is_set["capex_factor"] = v.capex_factor != 1
        if any(is_set.values()) and not np.isclose(paid, quoted, rtol=1e-3):
            # Alone, the exponent has a note of its own.
            is_set["electrolyser_scale_exponent"] = v.electrolyser_scale_exponent != 1
            causes = ", ".join(name for name in is_set if is_set[name])
            yield (
                f"The electrolyser costs {paid:,.0f} per MW that it draws, and not the "
                f"{quoted:,.0f} of electrolyser_capex_per_mw, because of {causes}."
            )

    def figures(self, totals: Columns, v: Values) -> Columns:
        """Utilisation, and the stack life spent on use, age and starts (Jovan, 2024, chapter 3)."""
        t, rating_mw = totals, sum(self._sizes_mw(totals, v))
        energy_mwh = t.get("stack_energy_mwh", t["electrolyser_energy_mwh"])
        full_load_hours = ratio(energy_mwh, rating_mw, 0.0)
        oxygen_kg = t.get("oxygen_produced_kg", t["hydrogen_produced_kg"] * OXYGEN_PER_HYDROGEN)
        figures = {"utilisation": full_load_hours / t["hours"], "oxygen_produced_kg": oxygen_kg}
        if not self.has(WEAR):
            return figures
        # Each hour is part full load and part rest, so both stated lives come true.
        idle_hours = np.maximum(t["hours"] - full_load_hours, 0)
        ageing_hours = idle_hours * v.stack_life_hours / (v.idle_life_years * HOURS_PER_YEAR)
        start_hours = t.get("stack_starts", t["starts"]) * v.start_wear_hours
        used_hours = (rating_mw > 0) * (full_load_hours + ageing_hours + start_hours)
        running_hours = t.get("stack_hours", t["operating_hours"])
        return {
            **figures,
            "life_used_hours": used_hours,
            "remaining_life_hours": np.maximum(v.stack_life_hours - used_hours, 0),
            "output_loss": v.degradation_per_1000_hours * running_hours / 1000,
        }

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        sizes_mw = self._drawn_mw(figures, v)
        charged_mw = weighted_mw(sizes_mw, v.capex_by_size) * data_sheet.scale_factor(v)
        quoted = charged_mw * v.electrolyser_capex_factor * v.electrolyser_capex_per_mw
        stacks_on_top = charged_mw * v.electrolyser_capex_factor * v.stack_capex_per_mw
        # A design with a demand has a real tank, which takes the place of the allowance.
        storage_per_mw = v.storage_capex_per_mw * figures.get("sells_all", 0.0)
        system = (
            quoted
            + charged_mw * (v.balance_of_plant_capex_per_mw + storage_per_mw)
            + v.electrolyser_capex_fixed * (sizes_mw[0] > 0)
            + v.electrolyser_capex_per_unit * np.minimum(v.electrolyser_units, v.stacks)
        )
        if self.has(WEAR):
            new_stacks = stacks_on_top + v.stack_cost_share * quoted
            lives_used = figures["life_used_hours"] / v.stack_life_hours
        else:
            years = figures["hours"] / HOURS_PER_YEAR * DUE
            new_stacks, lives_used = stacks_on_top, years / v.stack_life_years
        upkeep = system * v.electrolyser_opex_share
        return {"electrolyser": Equipment(system + stacks_on_top, upkeep, new_stacks, lives_used)}

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        sizes = [Amount(float(mw), "MW") for mw in self._sizes_mw(dict(kpis), v) if mw > 0]
        if not sizes:
            return
        if len(sizes) > 1:
            sizes[1] = sizes[1]._replace(words="in a second unit")
        if self.has(PEM_STACKS):
            units = min(v.electrolyser_units, v.stacks)
            sizes.append(Amount(v.stacks, "", "stacks" + f" in {units:g} units" * (units > 1)))
        made_kg = kpis["hydrogen_produced_kg"]
        totals = Amount(made_kg, "kg", "made"), Amount(kpis["utilisation"], "share", "utilisation")
        energy = Energy("electrolyser_energy_mwh", 0.0, "hydrogen", made_kg * LHV_MWH_PER_KG)
        yield Part(
            "electrolyser", "electrolyser", Place.MAKING, tuple(sizes), totals, energy=energy
        )
