"""What a warm run need not wait for."""

import subprocess
import sys

import numpy as np

from h2opt.presentation import painter
from h2opt.presentation.report.charts import Line, Lines

RUN = """
import sys
from h2opt.cli import main
from h2opt.presentation import painter
painter.usable_cores = lambda: 2
try:
    main(["run", "river", "--max-evaluations", "200", "--set", "end=2019-01-08", "--out", "out"])
except SystemExit:
    print(*sys.modules)
"""


def test_a_warm_run_loads_neither_matplotlib_nor_numbas_compiler(tmp_path):
    (first := tmp_path / "first").mkdir()
    for cwd in (first, tmp_path):  # The first fills the cache.
        run = subprocess.run([sys.executable, "-c", RUN], cwd=cwd, capture_output=True, text=True)
    loaded = set(run.stdout.splitlines()[-1].split())
    assert "h2opt.presentation.report.page" in loaded, run.stderr
    assert not loaded & {"matplotlib", "plotly", "joblib"}
    assert "numba.np.linalg" not in loaded, "numba has changed: see compiled/quick_cache.py"
    assert (tmp_path / "out" / "ranges.png").read_bytes().startswith(b"\x89PNG")


def test_figures_are_drawn_even_if_the_second_process_dies(monkeypatch):
    charts = {"a.png": Lines("a", "x", "y", [Line("b", np.arange(3.0), np.arange(3.0))])}
    alone = painter.start_painting(charts, "study")()
    monkeypatch.setattr(painter, "_PROGRAM", "raise SystemExit")
    monkeypatch.setattr(painter, "_is_worth_a_process", lambda: True)
    with painter.painter_waiting():
        assert painter.start_painting(charts, "study")() == alone
    assert alone["a.png"].startswith(b"\x89PNG")
