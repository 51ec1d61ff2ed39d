"""The plants by name. Each is imported on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from h2opt.errors import unknown

if TYPE_CHECKING:
    from h2opt.simulator.plant import Plant

# The module of each plant, which defines PLANT.
PLANTS = {
    "river": "h2opt.simulator.plants.river.plant",
    "hybrid": "h2opt.simulator.plants.hybrid",
    "small-hydro": "h2opt.simulator.plants.small_hydro.plant",
    "backup": "h2opt.simulator.plants.backup.plant",
    "station": "h2opt.simulator.plants.station.plant",
}
CUSTOM = "custom"
"""The plant that has no components until a study lists them."""


def find_plant(name: str) -> "Plant[Any]":
    """The plant that a user named."""
    modules = {**PLANTS, CUSTOM: "h2opt.simulator.plants.custom.plant"}
    if name not in modules:
        raise unknown("plant", name, modules)
    plant: Plant[Any] = import_module(modules[name]).PLANT
    return plant
