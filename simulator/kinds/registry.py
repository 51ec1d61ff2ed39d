"""The kinds that h2opt ships, by the name that a study gives as `kind`."""

from h2opt.simulator.kinds.baseload import Baseload
from h2opt.simulator.kinds.battery import Battery
from h2opt.simulator.kinds.electrolyser import Electrolyser
from h2opt.simulator.kinds.existing import Existing
from h2opt.simulator.kinds.grid import Grid
from h2opt.simulator.kinds.kind import Kind
from h2opt.simulator.kinds.offtake import Offtake
from h2opt.simulator.kinds.pv import Pv
from h2opt.simulator.kinds.tank import Tank
from h2opt.simulator.kinds.wind import Wind

_CLASSES = (Wind, Pv, Baseload, Existing, Grid, Electrolyser, Battery, Tank, Offtake)
KINDS: dict[str, Kind] = {kind.name: kind for kind in (each() for each in _CLASSES)}
