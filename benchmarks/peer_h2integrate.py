"""Time one design-year of H2Integrate's example 14. Runs in H2Integrate's own environment.

The example and its wind record come with that package, so nothing is downloaded.
"""

import json
import os
import shutil
import sys
import time
from importlib.metadata import version
from pathlib import Path

import h2integrate

scratch = Path(sys.argv[1])
installed = Path(h2integrate.__file__).parents[1]
example = shutil.copytree(installed / "examples/14_wind_hydrogen_dispatch", scratch / "example")
os.chdir(example)

seconds = []
for _ in range(3):
    model = h2integrate.H2IntegrateModel(Path("inputs/h2i_wind_to_h2_storage.yaml").resolve())
    model.setup()
    began = time.perf_counter()
    model.run()
    seconds.append(time.perf_counter() - began)
answer = {"seconds": min(seconds), "version": version("h2integrate")}
(scratch / "answer.json").write_text(json.dumps(answer))
