"""Plausible errors, each as edits to the model's source."""

from pathlib import Path
from typing import NamedTuple

from validation.evidence import PLANTS

SIMULATOR = Path(__file__).resolve().parents[1] / "simulator"


class Edit(NamedTuple):
    """`old` stands once in the file, which is under simulator/."""

    file: str
    old: str
    new: str


class Mutant(NamedTuple):
    """An error, and the plants that it must touch. A run adds any other whose figures it moves."""

    error: str
    plants: tuple[str, ...]
    edits: tuple[Edit, ...]
    recompiles: str = ""
    """For an edit to compiled code: the module whose cached kernels it outdates."""

    def sources(self) -> dict[Path, str]:
        """The text of each file that it changes."""
        texts: dict[Path, str] = {}
        for file, old, new in self.edits:
            text = texts.get(SIMULATOR / file) or (SIMULATOR / file).read_text("utf-8")
            if text.count(old) != 1:
                raise ValueError(
                    f"{old!r} no longer stands once in simulator/{file}. Update the mutant "
                    f'"{self.error}" in validation/mutants.py.'
                )
            texts[SIMULATOR / file] = text.replace(old, new)
        return texts


def _but(*spared: str) -> tuple[str, ...]:
    return tuple(plant for plant in PLANTS if plant not in spared)


def _ignored(setting: str, held_at: float) -> Mutant:
    """The rule keeps one of its settings at the default, whatever the study says."""
    edit = Edit("plants/custom/rule/bids.py", f"v.control_{setting},", f"{float(held_at)},")
    return Mutant(f"The rule ignores `control_{setting}`", ("hybrid",), (edit,))


_ALIGN, _MEANS = "series/time/alignment.py", "steps.means_over(edges)"
_WITH_WIND, _WITH_WATER = ("hybrid", "backup", "station"), ("hybrid", "river", "small-hydro")

# The table reads best with an edit a line.
# fmt: off
MUTANTS = (
    Mutant("2 % too much hydrogen", PLANTS, (
        Edit("components/electrolyser/curve.py", "by_size / consumption",
             "1.02 * by_size / consumption"),
        Edit("components/electrolyser/stacks.py", "KG_PER_COULOMB = ", "KG_PER_COULOMB = 1.02 * "),
    ), recompiles="loop"),
    Mutant("No least load", PLANTS, (
        Edit("components/electrolyser/curve.py", "v.min_load * rated_mw", "0 * rated_mw"),
        Edit("components/electrolyser/data_sheet.py", "v.min_load * unit_mw", "0 * unit_mw"),
        Edit("components/electrolyser/stacks.py", "warm=cell_at(pem,",
             "warm=cell_at(pem._replace(min_a=0.05),"),
        Edit("plants/small_hydro/design.py", "    large_mw, small_mw = units_mw(v)",
             "    v = v.replace(min_load=0.0)\n    large_mw, small_mw = units_mw(v)"),
    )),
    Mutant("Part load as efficient as rated load", _WITH_WATER, (
        Edit("components/electrolyser/curve.py", "(0.0, 0.0), *curve]", "(0.0, 0.0), curve[-1]]"),
    )),
    Mutant("Standby is free", ("hybrid", "small-hydro"), (
        Edit("components/electrolyser/data_sheet.py", "v.standby_load * rated_mw", "0 * rated_mw"),
        Edit("plants/small_hydro/design.py", "=v.standby_load", "=0.0"),
    )),
    Mutant("No compression", PLANTS, (
        Edit("components/compressor.py", "temperature_k / _J_PER_KWH", "0.0"),
        Edit("plants/station/step.py", "v.compressor_kwh_per_kg / 1000", "0.0"),
    )),
    Mutant("The booster has no cooling between stages", ("hybrid", "river"), (
        Edit("components/compressor.py", '"adiabatic", v.booster_stages', '"adiabatic", 1'),
    )),
    Mutant("Stores hold an ideal gas", _but("station"), (
        Edit("components/gas.py", "    if ideal:", "    if True:"),
    )),
    Mutant("Stores give the gas that must stay in", PLANTS, (
        Edit("components/store/tank.py", "empty_kg=empty_kg,", "empty_kg=0 * empty_kg,"),
        Edit("components/store/cavern.py", "Store(full_kg, empty_kg,",
             "Store(full_kg, 0.1 * empty_kg,"),
    )),
    Mutant("A battery loses only on the way in", ("hybrid",), (
        Edit("kinds/battery.py", "np.sqrt(v.battery_round_trip)",
             "v.battery_round_trip**0.25"),
    )),
    Mutant("The head is 2 % too high", _WITH_WATER, (
        Edit("components/hydro/hydraulics.py", "        v.tailwater_level_m,",
             "        v.tailwater_level_m - 0.27,"),
        Edit("components/hydro/intake.py", " * v.head_m * ", " * 1.02 * v.head_m * "),
    )),
    Mutant("2 % too much PV", _WITH_WATER, (
        Edit("components/pv.py", "return v.pv_mw * ", "return 1.02 * v.pv_mw * "),
    )),
    Mutant("Wind is not raised to the hub", _WITH_WIND, (
        Edit("components/wind.py", "** v.wind_shear_exponent", "** 0"),
    )),
    Mutant("Every series is an hour late", PLANTS, (
        Edit(_ALIGN, _MEANS, f"np.roll({_MEANS}, HOUR // step)"),
    )),
    Mutant("Prices alone are an hour late", _but("river"), (
        Edit(_ALIGN, _MEANS, f'np.roll({_MEANS}, HOUR // step * ("price" in name))'),
    )),
    Mutant("Refuelling hours are in UTC", ("river", "small-hydro", "station"), (
        Edit("components/demand.py", "inputs.timezone, ambiguous", '"UTC", ambiguous'),
    )),
    Mutant("Every step is taken as an hour", PLANTS, (
        Edit("plant.py", "return self.step_minutes / 60", "return 1.0"),
    )),
    Mutant("A year has 360 days", PLANTS, (
        Edit("quantities.py", "HOURS_PER_YEAR = ", "HOURS_PER_YEAR = 360 / 365 * "),
    )),
    Mutant("Discounting starts a year late", PLANTS, (
        Edit("finance/years.py", "discount *= 1 / (1 + t.discount_rate)",
             "discount *= 1 / (1 + t.discount_rate * (row > first))"),
    ), recompiles="cash_flow"),
    Mutant("Nominal cash is discounted at the real rate", PLANTS, (
        Edit("finance/cash_flow.py", "y.project_cash[row] / y.price_index[row]",
             "y.project_cash[row]"),
    ), recompiles="cash_flow"),
    Mutant("Stacks are never replaced", PLANTS, (
        Edit("components/electrolyser/equipment.py", "upkeep, new_stacks,",
             "upkeep, 0 * new_stacks,"),
    )),
    Mutant("Stacks do not age", _but("station"), (
        Edit("finance/terms.py", "per_year * each.output_loss", "0 * each.output_loss"),
    )),
    Mutant("The electrolyser needs no upkeep", PLANTS, (
        Edit("components/electrolyser/equipment.py", "system * v.electrolyser_opex_share",
             "0 * system"),
    )),
    _ignored("bid_when_empty", 2.5),
    _ignored("bid_when_full", 0),
    _ignored("memory_share", 0.5),
    _ignored("import_margin", 0.1),
    _ignored("must_run_share", 0.25),
    _ignored("unmatched_share", 1),
    _ignored("price_cap_per_mwh", 1e9),
    _ignored("thrift", 0),
    _ignored("battery_share", 1),
    _ignored("cheap", 1),
    _ignored("dear", 1),
    _ignored("reserve_share", 1),
    _ignored("catch_up", 1),
)
# fmt: on
