"""The grid connection: the spot price, the fee on imports, and their CO2."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.compiled import Array, Real, View, inlined
from h2opt.simulator.components import grid
from h2opt.simulator.components.component import COSTS_2025, cited
from h2opt.simulator.finance.accounts import Equipment
from h2opt.simulator.kinds.balances import Balances, Size
from h2opt.simulator.kinds.kind import Kind, Neighbours, Own, Planned, Site
from h2opt.simulator.linear import Solution
from h2opt.simulator.parameters import ASSUMED, Values, topic
from h2opt.simulator.parameters import Parameter as P
from h2opt.simulator.plant import Columns, Input, Inputs, Kpi, Rule
from h2opt.simulator.synthetic import hybrid as north
from h2opt.simulator.synthetic import river as sava


@inlined
def _start(me: View, bus: View) -> None:
    bus.import_mw, bus.export_mw = me.import_mw, me.export_mw


@inlined
def _before(me: View, bus: View) -> None:
    bus.fee_per_mwh = me.fee_per_unit * me.fee


@inlined
def _after(me: View, bus: View) -> None:
    bought_mwh, sold_mwh = bus.bought_mw * bus.hours, bus.sold_mw * bus.hours
    me.import_mwh += bought_mwh
    me.export_mwh += sold_mwh
    me.import_cost += bought_mwh * bus.import_price
    me.fee_cost += bought_mwh * bus.fee_per_mwh
    me.export_sales += sold_mwh * bus.spot
    me.emitted += bought_mwh * me.co2


class Grid(Kind, grid.Grid):
    """An existing station keeps the connection that it has, and only the rest is new."""

    # fmt: off
    additions = (
        *topic(
            "Costs",
            P("grid_import_charge_per_mw_year", 0, "money/MW/year", "Network charge on "
              "grid_import_mw", yearly=True),
            P("grid_export_charge_per_mw_year", 0, "money/MW/year", "Network charge on new "
              "grid_export_mw", yearly=True),
            source=ASSUMED,
            stage="money",
        ),
        Input("grid_fee", "energy_price", "money/MWh", "Fees on imports that change with the time",
              replaces=("grid_fee_per_mwh",)),
        Kpi("grid_fee_cost", "money", "Part of what is paid for imports: the fee", "lower"),
    )
    defaults = {  # noqa: RUF012
        **cited(COSTS_2025, grid_capex_per_mw=148_000, grid_opex_share=0.02),
        **cited(ASSUMED, grid_co2_kg_per_mwh=grid.TYPICAL_CO2_KG_PER_MWH,
                electricity_price_per_mwh=0),
    }
    # fmt: on
    is_market = True
    sizes = ("grid_import_mw", "grid_export_mw")
    prefixes = ("grid_", "electricity_")
    plant_wide = ("electricity_price_factor", "co2_kg", "co2_kg_per_kg")
    stages = MappingProxyType({"grid_fee_per_mwh": "physics", "electricity_price_per_mwh": "site"})
    linear = MappingProxyType({"grid_capex_per_mw": 0.0})
    synthetic = MappingProxyType(
        {
            "grid_co2": {"north": north.grid_co2, "north-decade": north.grid_co2_decade},
            "grid_fee": {"time-of-use": north.grid_fee},
            "electricity_price": {
                "north": north.electricity_price,
                "north-decade": north.electricity_price_decade,
                "sava": sava.electricity_price,
            },
        }
    )
    constants, stepwise = ("import_mw", "export_mw", "fee_per_unit"), ("fee", "co2")
    sums = ("import_mwh", "export_mwh", "import_cost", "fee_cost", "export_sales", "emitted")
    start, before, after = staticmethod(_start), staticmethod(_before), staticmethod(_after)
    energy_sources, energy_uses = ("grid_import_mwh",), ("grid_export_mwh",)
    most_supply = ("grid_import_limit_mwh",)
    panels = MappingProxyType({"Supply": ("grid_import_mw",), "Use": ("grid_export_mw",)})

    def __init__(self) -> None:
        super().__init__(grid.SPOT, grid.FEE, grid.IMPORTS, grid.CARBON, grid.CONNECTION)

    def is_there(self, inputs: Inputs, v: Values) -> Real:
        return v.grid_import_mw + v.grid_export_mw + v.existing_export_mw > 0

    def traits(self, inputs: Inputs, v: Values) -> Iterator[str]:
        if np.any(v.grid_import_mw > 0):
            yield "imports"
        if np.any(v.grid_export_mw + v.existing_export_mw > 0):
            yield "exports"

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        if "grid_fee" in inputs and inputs["grid_fee"].min() < 0:
            raise H2optError(
                "inputs.grid_fee has negative values, at which buying power to sell it again would "
                "pay. Give 0 or more."
            )
        yield from super().rules(inputs, v)

    def series(self, inputs: Inputs, v: Values, spot_per_mwh: Array) -> Columns:
        co2 = next((inputs[name] for name in grid.CO2_SERIES if name in inputs), 1.0)
        return {"fee": inputs.get("grid_fee", 1.0), "co2": co2}

    def design(self, site: Site, v: Values) -> Columns:
        fee = 1.0 if "grid_fee" in site.inputs else v.grid_fee_per_mwh
        return {"import_mw": v.grid_import_mw, "fee_per_unit": fee}

    def connect(self, own: Own, others: Neighbours) -> Columns:
        had_mw = others.total("station_mw")
        return {"export_mw": np.maximum(own.v.grid_export_mw, had_mw), "had_mw": had_mw}

    def totals(self, own: Own, sums: Columns) -> Columns:
        site, v, d = own
        return {
            **{f"grid_{name}": sums[name] for name in self.sums if name != "emitted"},
            "co2_kg": sums["emitted"] * grid.co2_per_unit(site.inputs, v),
            "new_connection_mw": np.maximum(d["import_mw"], d["export_mw"]) - d["had_mw"],
            "new_export_mw": d["export_mw"] - d["had_mw"],
            "grid_import_limit_mwh": d["import_mw"] * site.inputs.hours,
        }

    def trace(self, own: Own, steps: Columns) -> Columns:
        hours = own.site.inputs.step_hours
        return {
            "grid_import_mw": steps["import_mwh"] / hours,
            "grid_export_mw": steps["export_mwh"] / hours,
            "electricity_cost": steps["import_cost"] - steps["export_sales"],
        }

    def figures(self, totals: Columns, v: Values) -> Columns:
        return {}

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        line = super().costs(figures, v)["grid"]
        charges = v.grid_import_charge_per_mw_year * v.grid_import_mw
        charges = charges + v.grid_export_charge_per_mw_year * figures["new_export_mw"]
        return {"grid": line._replace(opex_per_year=line.opex_per_year + charges)}

    def one_unit(self, v: Values) -> Columns:
        return {}

    def rows(self, own: Own, lp: Balances, sizes: Mapping[str, Size]) -> Planned:
        (site, v, d), program, spot = own, lp.program, lp.spot_per_mwh
        had_mw = float(d["had_mw"])
        into, out = sizes["grid_import_mw"], lp.at_least(sizes["grid_export_mw"], had_mw)
        imported, exported = lp.up_to(into, 1.0), lp.up_to(out, 1.0 * (spot > 0))
        connection, new_export = program.variables(1), program.variables(1)
        for rating, each in (connection, into), (connection, out), (new_export, out):
            program.require((1, rating), (-1, each.variable), low=-had_mw)
        lp.ratings += [("new_connection_mw", connection), ("new_export_mw", new_export)]
        lp.power_mw += [(1, imported), (-1, exported)]
        lp.can_import |= into.high > 0
        fee, co2 = d["fee_per_unit"] * site.series["fee"], site.series["co2"]
        lp.electricity_cost += [((spot + fee) * lp.hours, imported), (-spot * lp.hours, exported)]
        lp.emitted_kg.append((co2 * grid.co2_per_unit(site.inputs, v) * lp.hours, imported))

        def planned(solution: Solution) -> Columns:
            both_mw = np.minimum(solution[imported], solution[exported])
            bought, sold = ((solution[e] - both_mw) * lp.hours for e in (imported, exported))
            money = bought * (spot + fee), bought * fee, sold * spot
            return dict(zip(self.sums, (bought, sold, *money, bought * co2), strict=True))

        return planned
