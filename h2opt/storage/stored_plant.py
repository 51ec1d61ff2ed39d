"""How a store names its plant, and what stands in for the user's code, which is never stored."""

import copy
import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, NoReturn

from h2opt.definition.components import kinds_of
from h2opt.errors import H2optError
from h2opt.evaluation.runnable_study import Runnable
from h2opt.objectives.goals import AbsentObjective
from h2opt.simulator.parameters import LARGEST, Parameter, ParameterTable, Values
from h2opt.simulator.plant import Input, Inputs, Kpi, Plant, Rule
from h2opt.simulator.plants.registry import CUSTOM, PLANTS, find_plant

_FACTS = ("name", "summary", "step_minutes", "currency", "objective")
_FUNCTION = "function "
_NO_KPI = re.compile(r"objective(_\d+)?|violation|every_year|.*\(.*")


def describe_plant(plant: Plant[Any]) -> Any:
    """JSON data that stands for the plant: its name if it is ours, or else its declarations."""
    is_ours = plant.name in (*PLANTS, CUSTOM) and type(plant) is type(find_plant(plant.name))
    if is_ours and plant.source_sha256 is None:
        return plant.name
    parameters = [asdict(each) for each in plant.parameters.values()]
    for each in parameters:
        if isinstance(each["default"], float) and math.isnan(each["default"]):
            each["default"] = None
    return {
        **{name: getattr(plant, name) for name in _FACTS},
        "source_sha256": plant.source_sha256,
        "parameters": parameters,
        "kpis": [asdict(each) for each in plant.kpis],
        "inputs": [
            {name: value for name, value in vars(each).items() if name != "synthetic"}
            for each in plant.inputs
        ],
        "presets": {name: dict(changes) for name, changes in plant.presets.items()},
        "constraints": dict(plant.constraints),
    }


def is_described_by(stored: Any, now: Any) -> bool:
    """Whether two descriptions agree, but for the fields and parameters gained since."""
    if isinstance(stored, dict) and isinstance(now, dict):
        if "parameters" in stored and "parameters" in now:
            known = {each["name"] for each in stored["parameters"]}
            now = {**now, "parameters": [e for e in now["parameters"] if e["name"] in known]}
        return all(key in now and is_described_by(each, now[key]) for key, each in stored.items())
    if isinstance(stored, list) and isinstance(now, list):
        return len(stored) == len(now) and all(map(is_described_by, stored, now))
    return bool(stored == now)


def with_kpis(study: Runnable, columns: Collection[str]) -> Runnable:
    """The study with the KPIs that its plant had when these columns were saved, in that order."""
    plant = copy.copy(study.plant)
    today = {each.name: each for each in plant.kpis}
    plant.kpis = tuple(today[name] for name in columns if name in today)
    if plant.kpis == study.plant.kpis:
        return study
    if not all(name in columns for name in (*plant.energy_sources, *plant.energy_uses)):
        plant.energy_sources = plant.energy_uses = ()
    settings = {**dict(study.settings), "plant": plant}
    return study.assemble(settings, study.folder, study.readings, study.aligned)


def restore_plant(settings: Mapping[str, Any]) -> Plant[Any]:
    """The plant of a stored study, as `describe_plant` described it."""
    if isinstance(description := settings["plant"], Plant):
        return description
    if not isinstance(description, str):
        return AbsentPlant(description)
    kinds = kinds_of(settings.get("components", {}))
    return find_plant(description).composed(kinds, settings.get("first_year"), None)


def _tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _tuples(item) for name, item in value.items()}
    return tuple(map(_tuples, value)) if isinstance(value, list | tuple) else value


class _Declarations(Plant[None]):
    """A plant without its code. Its results can be read, but nothing can be simulated."""

    refusal: str
    horizons = ("period", "life")

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise H2optError(self.refusal)

    prepare = run = price = trace = ages = _refuse

    def composed(self, *_: Any, **__: Any) -> Plant[Any]:
        return self

    def rules(self, inputs: Inputs, values: Values) -> Iterator[Rule]:
        self._refuse()


class AbsentPlant(_Declarations):
    """A user's plant, as its store describes it."""

    def __init__(self, description: dict[str, Any]) -> None:
        found = _tuples(description)
        for name in (*_FACTS, "source_sha256", "presets", "constraints"):
            setattr(self, name, found[name])
        self.parameters = ParameterTable(
            *(
                Parameter(**{**each, "default": math.nan} if each["default"] is None else each)
                for each in found["parameters"]
            )
        )
        self.kpis = tuple(Kpi(**each) for each in found["kpis"])
        self.inputs = tuple(Input(**each) for each in found["inputs"])
        self.refusal = (
            f"This result came from your own model, {self.name}, and a store holds no code. To "
            "simulate or search again, give it back: h2opt.load_result(folder, plant=...)."
        )
        if self.name in (*PLANTS, CUSTOM):
            self.refusal = self.refusal.replace("plant=...", "plant=study.plant")


class EarlierPlant(_Declarations):
    """One of our plants with just the parameters and KPIs of a store, in today's words."""

    def __init__(self, settings: Mapping[str, Any], columns: Sequence[str], refusal: str) -> None:
        today, values = restore_plant(settings), _tuples(settings["parameters"])
        for name in (*_FACTS, "keys"):
            setattr(self, name, getattr(today, name))
        self.refusal = refusal
        names = dict.fromkeys([*filter(values.__contains__, today.parameters), *values])
        self.parameters = ParameterTable(
            *(_as_saved(name, values[name], today.parameters.get(name)) for name in names)
        )
        kpis = {each.name: each for each in today.kpis}
        held = [name for name in columns if name not in values and not _NO_KPI.fullmatch(name)]
        self.kpis = tuple(kpis.get(name, Kpi(name, "", "")) for name in held)
        self.inputs = tuple(replace(each, required=False) for each in today.inputs)
        self.presets = {
            name: {key: value for key, value in changes.items() if values.get(key) == value}
            for name, changes in today.presets.items()
        }
        self.constraints = {
            text: meaning
            for text, meaning in today.constraints.items()
            if {*held, *values}.issuperset(re.findall(r"\b[a-z]\w*", text))
        }
        self.energy_sources = tuple(filter(held.__contains__, today.energy_sources))
        self.energy_uses = tuple(filter(held.__contains__, today.energy_uses))


def _as_saved(name: str, value: Any, today: Parameter | None) -> Parameter:
    """A declaration that takes the stored value, whatever today's limits are."""
    today = today or Parameter(name, value, "", "", topic="No longer used")
    return replace(
        today,
        default=value,
        low=-LARGEST,
        high=LARGEST,
        integer=False,
        choices=(*today.choices, value) if isinstance(value, str) else (),
        source=today.source if value == today.default else "as saved",
    )


def restore_objective(stored: Any) -> Any:
    """A stored objective. Where it was the user's function, one that refuses to be used."""
    if isinstance(stored, list):
        return [restore_objective(each) for each in stored]
    if isinstance(stored, str) and stored.startswith(_FUNCTION):
        return AbsentObjective(stored.removeprefix(_FUNCTION))
    return stored
