"""The search methods. Each is a small adapter that the one loop in `loop.py` drives."""

from importlib import import_module

from h2opt.errors import unknown
from h2opt.searches.base import Search

# The module and class of each method. Their libraries are slow to import, so they load on use.
METHODS = {
    "pso": ("swarm", "Swarm"),
    "nsga2": ("nsga2", "Nsga2"),
    "grid": ("grid", "Grid"),
    "lp": ("linear", "Linear"),
}


def find_method(name: str) -> type[Search]:
    """The adapter that a user named."""
    if name not in METHODS:
        raise unknown("method", name, METHODS)
    module, adapter = METHODS[name]
    found: type[Search] = getattr(import_module(f"h2opt.searches.{module}"), adapter)
    return found
