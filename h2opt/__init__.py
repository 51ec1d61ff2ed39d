"""Size green-hydrogen plants. Start with `load`, or build a `Study` from pandas objects."""

import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from h2opt._aliases import OldPaths
from h2opt.definition.versions import VERSION
from h2opt.errors import H2optError

__version__ = VERSION

# simulator/, objectives/ and studies/ are in this folder, or linked from it where git can link.
if not (Path(__file__).parent / "simulator").is_dir():
    __path__.append(str(Path(__file__).parent.parent))
sys.meta_path.insert(0, OldPaths())

if TYPE_CHECKING:
    from h2opt import analysis as analysis
    from h2opt import kinds as kinds
    from h2opt import planning as planning
    from h2opt.api.comparison import compare
    from h2opt.api.dam_fit import fit_dam
    from h2opt.api.loading import load, load_result
    from h2opt.api.result import Result, Simulation
    from h2opt.api.study import Study
    from h2opt.definition.function_plant import function_plant
    from h2opt.reproduction.plants import reproduce
    from h2opt.simulator.finance.accounts import Accounts, Equipment
    from h2opt.simulator.series import read_series

__all__ = [
    "Accounts",
    "Equipment",
    "H2optError",
    "Result",
    "Simulation",
    "Study",
    "compare",
    "fit_dam",
    "function_plant",
    "load",
    "load_result",
    "read_series",
    "reproduce",
]
_HOMES = {"read_series": "h2opt.simulator.series", "reproduce": "h2opt.reproduction.plants"}


def __dir__() -> list[str]:
    return [*__all__, "analysis", "kinds", "planning"]


def _on_first_use(name: str) -> Any:
    """A public name or a module. Until one is used, `h2opt --help` loads no numerical library."""
    if name in __all__:
        return getattr(import_module(_HOMES.get(name, "h2opt.api")), name)
    if name.startswith("_") or not name.isidentifier() or not find_spec(f"h2opt.{name}"):
        raise AttributeError(f"module 'h2opt' has no attribute {name!r}")
    return import_module(f"h2opt.{name}")


if not TYPE_CHECKING:  # Or else a checker would accept any name.
    __getattr__ = _on_first_use
