"""How a store names its plant."""

from typing import Any

from h2opt.simulator.plant import Plant
from h2opt.simulator.registry import find_plant


def describe_plant(plant: Plant[Any]) -> Any:
    """JSON data that stands for the plant."""
    return plant.name


def restore_plant(description: Any) -> Plant[Any]:
    """The plant that `describe_plant` described."""
    return find_plant(description)
