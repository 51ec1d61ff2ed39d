"""Kinds and bids that users write themselves, from the public names alone."""

import numba
import pytest
from pytest import approx

import h2opt
from h2opt.kinds import (
    Consumer,
    Electrolyser,
    Generator,
    HydrogenStore,
    Input,
    Kpi,
    Offtaker,
    Parameter,
    PowerStore,
    Source,
    minimum,
    where,
)
from tests.simulator.plants.custom.cases import FLEXIBLE, custom, unit

compiled_only = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="the compiler finds these")


def number(name, default=0, unit="", **more):
    return Parameter(name, default, unit, name, **more)


class Tide(Source):
    declares = (number("mw", unit="MW"), Input("shape", "yield", "MW/MW", "Output per MW"))
    sizes, state = ("mw",), ("steps",)

    def before(me, bus):
        me.offered_mw = me.mw * me.shape

    def after(me, bus):
        me.steps += 1

    def costs(self, figures, v):
        return h2opt.Equipment(1000 * v.mw, 10 * v.mw)

    def rows(self, own, lp, sizes):
        shape, size = own.site.series["shape"], sizes["mw"].variable
        lp.offered_mw.append((shape, size))

        def planned(solution):
            cut_mw = lp.curtail(offered_mw := shape * solution[size])
            return {
                "used_mwh": (offered_mw - cut_mw) * lp.hours,
                "curtailed_mwh": cut_mw * lp.hours,
            }

        return planned


class Stack(Electrolyser):
    declares = (number("rated_mw", unit="MW"), number("mwh_per_kg", 0.04))
    sizes = ("rated_mw",)


class Flywheel(PowerStore):
    declares = (number("capacity_mwh", unit="MWh"), number("charge_efficiency", 0.5))
    sizes = ("capacity_mwh",)


class Hydride(HydrogenStore):
    declares, sizes = (number("capacity_kg", unit="kg"),), ("capacity_kg",)


class Kiln(Offtaker):
    declares, sizes = (number("kg_per_h"), number("price_per_kg", 7)), ("kg_per_h",)

    def before(me, bus):
        me.due_kg = me.kg_per_h * bus.hours


class Blender(Kiln):
    is_firm = False

    def before(me, bus):
        me.most_kg = me.kg_per_h * bus.hours


class FuelCell(Generator):
    declares = (
        number("can_give_mw", unit="MW"),
        number("kg_per_mwh", 50),
        number("sells_above_per_mwh", 300),
        number("worth_per_kg", 5),
        Kpi("running_hours", "h", "Time in which it gives power"),
    )
    sizes = ("can_give_mw",)

    def after(me, bus):
        me.running_hours += where(me.given_mw > 0, bus.hours, 0.0)


class Works(Consumer):
    declares = (number("full_mw", unit="MW"), number("full_kg_per_h"), number("value_per_mwh", 100))
    sizes = ("full_mw", "full_kg_per_h")


OWN = {
    "tide": Tide,
    "stack": Stack,
    "wheel": Flywheel,
    "hydride": Hydride,
    "kiln": Kiln,
    "blender": Blender,
    "cell": FuelCell,
    "works": Works,
}


def own(minutes=60, horizon=None, **components):
    """A study with every kind above, at size 0 unless given, so that all share one kernel."""
    listed = {name: {"kind": kind, **components.pop(name, {})} for name, kind in OWN.items()}
    return custom(listed | components, minutes, horizon=horizon)


def grid(price, import_mw=5, export_mw=0):
    limits = {"import_mw": import_mw, "export_mw": export_mw}
    return {"kind": "grid", "price": price, "fee_per_mwh": 0, **limits}


def check(study, **expected):
    kpis = study.simulate().kpis
    assert {name: kpis[name] for name in expected} == approx(expected, abs=1e-6)


def tidal(minutes=60, horizon=None, **tide):
    """1.5 MW for half of a day, of which 1 MW makes 25 kg an hour."""
    half = 12 * 60 // minutes
    tide = {"mw": 1.5, "shape": [1] * half + [0] * half, **tide}
    return own(minutes, horizon, tide=tide, stack={"rated_mw": 1}, kiln={"kg_per_h": 30})


@pytest.mark.parametrize("minutes", [60, 30])
def test_a_source_feeds_an_electrolyser_and_a_firm_buyer(minutes):
    check(
        tidal(minutes),
        tide_energy_mwh=12,
        tide_curtailed_mwh=6,
        stack_produced_kg=300,
        kiln_delivered_kg=300,
        demand_met=300 / 720,
        revenue=300 * 7,
        capex=1500,
        utilisation=0.5,
    )


def test_its_state_and_its_power_are_in_the_series():
    series = tidal().simulate().series
    assert series["tide_steps"].tolist() == list(range(1, 25))
    assert series["tide_used_mw"].tolist() == approx([1] * 12 + [0] * 12)


def test_a_store_of_hydrogen_carries_the_surplus():
    study = tidal().set(kiln_kg_per_h=10, hydride_capacity_kg=50)
    check(study, kiln_delivered_kg=12 * 10 + 50, stack_produced_kg=170)


def test_a_store_of_power_loses_on_the_way_in():
    study = tidal().set(wheel_capacity_mwh=2)
    check(
        study,
        wheel_discharge_mwh=2,
        wheel_loss_mwh=2,
        tide_curtailed_mwh=2,
        stack_produced_kg=14 * 25,
    )


def test_a_flexible_buyer_takes_only_what_pays():
    """A MWh makes 25 kg at 7, so it is worth 175."""
    study = own(stack={"rated_mw": 1}, blender={"kg_per_h": 20}, grid=grid([170] * 10 + [180] * 14))
    check(study, blender_delivered_kg=200, revenue=1400, net_electricity_cost=8 * 170)


def test_a_generator_sells_in_dear_hours():
    study = own(
        stack={"rated_mw": 1},
        hydride={"capacity_kg": 150},
        cell={"can_give_mw": 1},
        grid=grid([20] * 20 + [500] * 4, export_mw=1),
    )
    check(
        study,
        cell_energy_mwh=3,
        cell_running_hours=3,
        cell_delivered_kg=150,
        net_electricity_cost=6 * 20 - 3 * 500,
    )


def test_a_consumer_has_power_first_and_only_below_its_value():
    check(tidal().set(works_full_mw=1), works_energy_mwh=12, stack_produced_kg=6 * 25)
    study = own(works={"full_mw": 2}, grid=grid([90] * 10 + [110] * 14))
    check(study, works_energy_mwh=20, net_electricity_cost=20 * 90)


def test_a_consumer_runs_at_the_rate_that_its_hydrogen_allows():
    study = own(
        stack={"rated_mw": 1}, works={"full_mw": 1, "full_kg_per_h": 50}, grid=grid([10] * 24)
    )
    check(study, works_delivered_kg=24 * 25, works_energy_mwh=12, grid_import_mwh=36)


def test_a_generator_backs_up_a_consumer():
    study = tidal().set(
        kiln_kg_per_h=0, works_full_mw=0.5, hydride_capacity_kg=100, cell_can_give_mw=1
    )
    check(study, cell_energy_mwh=2, works_energy_mwh=6 + 2, stack_produced_kg=100)


def test_it_runs_only_in_its_own_years():
    years = tidal(first_year=2032, last_year=2033).simulate().years
    made = years["hydrogen_produced_kg"].tolist()
    assert made[:5] == approx([0, 0, 300 * 365, 300 * 365, 0])


def test_a_result_is_saved_and_opens_without_the_code(tmp_path):
    study = tidal(mw={"values": [0.5, 1, 2]})
    result = study.optimise("grid", objective="npv", out=tmp_path / "saved")
    assert result.design["tide_mw"] == 1
    result.report(tmp_path / "report.html")
    assert "tide" in (tmp_path / "report.html").read_text("utf-8")

    bare = h2opt.load_result(tmp_path / "saved")
    assert bare.best["npv"] == result.best["npv"]
    with pytest.raises(h2opt.H2optError, match=r"plant=study\.plant"):
        bare.simulate()
    whole = h2opt.load_result(tmp_path / "saved", plant=study.plant)
    assert whole.simulate().kpis["npv"] == approx(result.best["npv"])


@pytest.mark.parametrize(
    "ask",
    [
        lambda study: study.set(variables={"tide_mw": (0, 2)}).optimise("lp"),
        h2opt.planning.bound,
        lambda study: study.simulate(dispatch="cheapest"),
    ],
    ids=["lp", "bound", "plan"],
)
def test_foresight_refuses_a_kind_without_rows(ask):
    with pytest.raises(h2opt.H2optError, match=r"components\.stack: its kind, Stack, gives no"):
        ask(tidal())


def with_one(kind, **keys):
    buyer = {"kind": "offtake", "demand": [10] * 24}
    return custom({"mine": {"kind": kind, **keys}, "unit": unit(), "buyer": buyer})


def test_lp_sizes_a_kind_with_rows():
    """10 kg an hour take 0.5 MW, at a quarter of the rating."""
    result = with_one(Tide, mw=(0, 9), shape=[0.25] * 24).optimise("lp", objective="lcoh")
    assert result.design["mine_mw"] == approx(2, rel=1e-4)


def test_a_subclass_with_another_step_does_not_inherit_the_rows():
    class Doubled(Tide):
        def before(me, bus):
            me.offered_mw = 2 * me.mw

    with pytest.raises(h2opt.H2optError, match="Doubled, gives no linear rows"):
        with_one(Doubled, mw=(0, 9), shape=[1] * 24).optimise("lp")


def merchant():
    """A MWh makes 20 kg at 5, so it is worth 100."""
    buyer = {**FLEXIBLE, "price_per_kg": 5}
    return custom({"grid": grid([40] * 6 + [80] * 6 + [120] * 12), "unit": unit(), "buyer": buyer})


def test_a_bid_replaces_the_rules_and_leaves_other_studies_alone():
    def halved(bus, usual_per_mwh):
        return minimum(usual_per_mwh / 2, bus.spot + 1)

    check(merchant().set(bid=halved), buyer_delivered_kg=6 * 20)
    check(merchant(), buyer_delivered_kg=12 * 20)


def test_a_bid_must_be_a_function():
    with pytest.raises(h2opt.H2optError, match="bid"):
        merchant().set(bid=50)


@compiled_only
def test_a_bid_must_return_a_number():
    def silent(bus, usual_per_mwh):
        pass

    with pytest.raises(h2opt.H2optError, match="silent must return one number"):
        merchant().set(bid=silent).simulate()


class Branching(Tide):
    def before(me, bus):
        if me.mw > 1:
            me.offered_mw = me.mw


class Misspelt(Tide):
    def before(me, bus):
        me.offerd_mw = me.mw


@compiled_only
@pytest.mark.parametrize(
    ("kind", "words"), [(Branching, r"where\(test, a, b\)"), (Misspelt, "offered_mw")]
)
def test_a_mistake_in_a_step_gets_a_short_error_with_its_line(kind, words):
    line = kind.before.__code__.co_firstlineno + 1
    with pytest.raises(h2opt.H2optError, match=rf"line {line}, in before: .*{words}") as error:
        with_one(kind, mw=1).simulate()
    assert "\n" not in str(error.value)


def test_a_role_names_what_a_kind_lacks():
    class Vague(HydrogenStore):
        declares, sizes = (number("kg"),), ("kg",)

    with pytest.raises(h2opt.H2optError, match="Vague has no capacity_kg"):
        with_one(Vague, kg=1).simulate()


def test_an_electrolyser_cannot_take_more_than_it_is_offered():
    class Greedy(Stack):
        def produce(me, bus):
            me.peak_mw = me.used_mw = me.rated_mw

    with pytest.raises(h2opt.H2optError, match=r"drew more than me\.offered_mw"):
        with_one(Greedy, rated_mw=1).simulate()
