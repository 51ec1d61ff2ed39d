"""What wind, PV and a block of power share: a shape times a size, built or bought, here or afar."""

from collections.abc import Iterator, Mapping

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Array, Real, View, inlined
from h2opt.simulator.components.component import Declarations, contract_per_mwh
from h2opt.simulator.finance.accounts import Contract
from h2opt.simulator.kinds.balances import Balances, Size
from h2opt.simulator.kinds.kind import Kind, Own, Planned, Site
from h2opt.simulator.linear import Solution
from h2opt.simulator.parameters import ASSUMED, Values
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.parts import Amount, Energy, Part, Place
from h2opt.simulator.plant import Columns, Inputs, Kpi
from h2opt.simulator.quantities import HOURS_PER_YEAR


def farm_declarations(name: str, words: str, short: str) -> Declarations:
    """What a farm has beyond its physics and its `contract`."""
    # fmt: off
    return (
        P(f"{name}_via_grid", "unstated", "", f"Whether the {words} is elsewhere, and sells all at "
          "spot there", choices=("unstated", "false", "true"), topic="Contracts", source=ASSUMED),
        Kpi(f"{name}_cost_per_mwh", "money/MWh", f"{short} energy's own cost"),
        Kpi(f"{name}_value_per_mwh", "money/MWh", f"{short} energy's spot value"),
    )
    # fmt: on


def contract_kpis(name: str, words: str) -> Declarations:
    """What a named contract reports."""
    return (
        Kpi(f"{name}_contract_cost", "money", f"Paid for the {words}'s energy", "lower"),
        Kpi(f"{name}_spot_sales", "money", "Earned at spot on its energy via the grid", "higher"),
    )


@inlined
def _before(me: View, bus: View) -> None:
    me.offered_mw = me.shape * me.mw_per_unit


class Farm(Kind):
    """A subclass gives its `shape`, and the `mw_per_unit` of that. Its names begin with `name`."""

    words: str
    short: str
    """What it is called within a sentence, and what its power is called at the start of one."""
    lists = ("sources",)
    constants, stepwise, sums = ("mw_per_unit",), ("shape",), ()
    before = staticmethod(_before)

    def __init__(self, *chosen: Declarations) -> None:
        super().__init__(*chosen)
        name = self.name
        self.prefixes, self.sizes = (f"{name}_",), (f"{name}_mw",)
        self.energy_sources = (f"{name}_energy_mwh",)
        self.most_supply = (*self.energy_sources, f"{name}_curtailed_mwh")

    def shape(self, inputs: Inputs, v: Values) -> Real:
        """Its output in each step, for each unit of `mw_per_unit`."""
        raise NotImplementedError

    def mw_per_unit(self, inputs: Inputs, v: Values) -> Real:
        """What scales the shape for each design."""
        raise NotImplementedError

    def is_remote(self, v: Values) -> bool:
        """Whether all that it makes is sold at spot elsewhere."""
        return bool(v[f"{self.name}_via_grid"] == "true")

    def is_renewable(self, v: Values) -> bool:
        """Whether it matches consumption."""
        return True

    @property
    def panels(self) -> Mapping[str, tuple[str, ...]]:
        return {"Supply": (f"{self.name}_used_mw",)}

    def is_there(self, inputs: Inputs, v: Values) -> Real:
        return self.mw_per_unit(inputs, v) > 0

    def traits(self, inputs: Inputs, v: Values) -> Iterator[str]:
        if self.is_remote(v) and self.is_renewable(v) and np.any(self.is_there(inputs, v)):
            yield "remote"

    def needs_market(self, inputs: Inputs, v: Values) -> str:
        is_sold = self.is_remote(v) and np.any(self.is_there(inputs, v))
        return f"{self.name}_via_grid" if is_sold else ""

    def series(self, inputs: Inputs, v: Values, spot_per_mwh: Array) -> Columns:
        return {"shape": self.shape(inputs, v)}

    def design(self, site: Site, v: Values) -> Columns:
        return {
            "mw_per_unit": self.mw_per_unit(site.inputs, v),
            "is_remote": float(self.is_remote(v)),
            "is_renewable": float(self.is_renewable(v)),
        }

    def totals(self, own: Own, sums: Columns) -> Columns:
        (site, _, d), name = own, self.name
        mwh_per_unit = d["mw_per_unit"] * site.inputs.step_hours
        # What is made on the site is not sold below 0.
        least = -np.inf if d["is_remote"] else 0.0
        value = site.weighted(
            "shape", lambda: np.maximum(site.spot_per_mwh, least), f"from {least}"
        )
        return {
            f"{name}_available_mwh": site.sums["shape"] * mwh_per_unit,
            f"{name}_energy_mwh": sums["used_mwh"],
            f"{name}_curtailed_mwh": sums["curtailed_mwh"],
            f"{name}_value_per_mwh": ratio(value, site.sums["shape"], 0.0),
            "spot_sales": d["is_remote"] * value * mwh_per_unit,
        }

    def trace(self, own: Own, steps: Columns) -> Columns:
        (site, v, d), hours = own, own.site.inputs.step_hours
        per_mwh = self._price_per_mwh(v) - d["is_remote"] * site.spot_per_mwh
        return {
            f"{self.name}_used_mw": steps["used_mwh"] / hours,
            "electricity_cost": per_mwh * site.series["shape"] * d["mw_per_unit"] * hours,
        }

    def _price_per_mwh(self, v: Values) -> Real:
        """In the year that is simulated, before inflation."""
        rise = (1 + v[f"{self.name}_price_escalation"]) ** v.plant_age_years
        return contract_per_mwh(v, self.name) * rise

    def figures(self, totals: Columns, v: Values) -> Columns:
        name = self.name
        cost = self._price_per_mwh(v) * totals[f"{name}_available_mwh"]
        return {f"{name}_contract_cost": cost, f"{name}_spot_sales": totals["spot_sales"]}

    def contract(self, figures: Columns, v: Values) -> Contract | None:
        name = self.name
        if v[f"{name}_supply"] != "bought":
            return None
        terms = (
            v[f"{name}_{key}"] for key in ("price_per_mwh", "price_escalation", "indexed_share")
        )
        return Contract(figures[f"{name}_available_mwh"], *terms)

    def money(self, line_cost_per_year: Real, figures: Columns, v: Values) -> Columns:
        """What a MWh costs, if all of it were used."""
        owned = line_cost_per_year * figures["hours"] / HOURS_PER_YEAR
        per_mwh = ratio(owned, figures[f"{self.name}_available_mwh"], np.inf)
        return {f"{self.name}_cost_per_mwh": per_mwh + self._price_per_mwh(v)}

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        name, is_remote = self.name, self.is_remote(v)
        cost, value = kpis[f"{name}_cost_per_mwh"], kpis[f"{name}_value_per_mwh"]
        is_unplaced = v[f"{name}_supply"] == "bought" and v[f"{name}_via_grid"] == "unstated"
        if is_unplaced and cost < np.inf:
            yield (
                f"The bought {self.words} is taken to be on a private wire, so its power needs no "
                f"connection and pays no grid fee. If it comes through the grid, set "
                f"{name}_via_grid = true. To confirm the wire, set it to false."
            )
        if cost < value and (is_remote or kpis["lcoh_electricity_sales_per_kg"] < 0):
            yield (
                f"{self.short} pays for itself on {'spot sales' if is_remote else 'exports'} "
                f"alone: it costs {cost:.3g} per MWh and is worth {value:.3g} at spot prices. That "
                "profit lowers LCOH and raises NPV with no hydrogen involved."
            )

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        name, size_mw = self.name, v[f"{self.name}_mw"]
        if not np.any(self.is_there(inputs, v)):
            return
        used_mwh, unused_mwh = kpis[f"{name}_energy_mwh"], kpis[f"{name}_curtailed_mwh"]
        total = Amount(used_mwh, "MWh", "used")
        if self.is_remote(v):
            mwh = np.mean(self.shape(inputs, v)) * self.mw_per_unit(inputs, v) * inputs.hours
            total = Amount(float(mwh), "MWh", "via the grid")
        yield Part(
            self.words,
            name,
            Place.POWER,
            (Amount(size_mw, "MW"),) * bool(size_mw),
            (total,),
            "new" if v[f"{name}_supply"] == "built" else "bought",
            Energy(f"{name}_energy_mwh", unused_mwh),
        )

    def rows(self, own: Own, lp: Balances, sizes: Mapping[str, Size]) -> Planned:
        d = own.design
        size = sizes[f"{self.name}_mw"].variable if self.is_rated(own) else lp.constant()
        offered = own.site.series["shape"] * d["mw_per_unit"], size
        if not d["is_remote"]:
            lp.offered_mw.append(offered)
        elif d["is_renewable"]:
            lp.remote_mw.append(offered)

        def planned(solution: Solution) -> Columns:
            cut_mw = lp.curtail(offered_mw := offered[0] * solution[size] * (1 - d["is_remote"]))
            return {
                "used_mwh": (offered_mw - cut_mw) * lp.hours,
                "curtailed_mwh": cut_mw * lp.hours,
            }

        return planned

    def is_rated(self, own: Own) -> bool:
        """Whether its output follows its size."""
        return True
