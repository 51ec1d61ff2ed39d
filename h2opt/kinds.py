"""All that a kind of component of your own is written with. See docs/own-kind.md."""

from h2opt.simulator.compiled import clip, exp, log, maximum, minimum, sqrt, where
from h2opt.simulator.kinds.balances import Delivery
from h2opt.simulator.kinds.roles import (
    Consumer,
    Electrolyser,
    Generator,
    HydrogenStore,
    Offtaker,
    PowerStore,
    Source,
)
from h2opt.simulator.parameters import Parameter
from h2opt.simulator.plant import Input, Kpi

__all__ = [
    "Consumer",
    "Delivery",
    "Electrolyser",
    "Generator",
    "HydrogenStore",
    "Input",
    "Kpi",
    "Offtaker",
    "Parameter",
    "PowerStore",
    "Source",
    "clip",
    "exp",
    "log",
    "maximum",
    "minimum",
    "sqrt",
    "where",
]
