import logging
import os
import signal
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest
from pytest import approx

from h2opt.simulator import compiled as c
from h2opt.simulator.compiled.outline import outline


class Pair(NamedTuple):
    x: c.Real
    y: c.Real


class Sample(NamedTuple):
    log: c.Real
    exp: c.Real
    chosen: c.Real
    mixed: c.Real
    flag: c.Real


@c.inlined
def start(design, now):
    return Pair(0.0, design.y)


@c.inlined
def step(d, state, now, tables):
    chosen = c.where(~(d.x > 1) & (d.y <= 0) | (d.x == 2), -d.x, c.clip(d.y, -1, 2.5))
    mixed = c.polynomial(c.sqrt(d.x), (1.0, d.y, 3)) / (2 - now.x) + c.ceil(d.y)
    return Pair(state.x + now.x, state.y), Sample(c.log(d.x), c.exp(d.y), chosen, mixed, d.y > 0)


KERNEL = c.Kernel("a test", design=Pair, now=Pair, state=Pair, flows=Sample, start=start, step=step)


def test_lanes_and_single_numbers_agree_with_numpy():
    random = np.random.default_rng(0)
    designs = Pair(10 ** random.uniform(-200, 200, 1001), random.uniform(-600, 600, 1001))
    designs.x[:4], designs.y[:4] = (1, 2, 0.7071, 1.4143), (0, 1e-9, -0.3466, 0.3466)
    _, expected = step(designs, Pair(0, 0), Pair(0.5, 0), ())
    for run in (KERNEL.totals, KERNEL.totals_one_by_one):
        state, flows = run(c.stack(designs, 1001), np.array([[0.5, 0]]), ())
        assert np.array(flows) == approx(np.array(expected), rel=1e-12, abs=1e-12)
        assert np.array_equal(state, [[0.5] * 1001, designs.y])


def test_the_trace_has_each_step_and_the_totals_their_sum():
    design, series = np.array([[4.0, 1.0]]), np.array([[0.0, 0], [1, 0], [1.5, 0]])
    state, flows = KERNEL.trace(design, series, ())
    assert state.x.tolist() == [0, 1, 2.5]
    assert flows.mixed.tolist() == [8.5, 16, 31]
    assert KERNEL.totals(design, series, ())[1].mixed.tolist() == [55.5]


SCRIPT = """
from pathlib import Path
from h2opt.simulator.compiled import compiled
from part import gain
def kernel(x):
    return gain(x)
run = compiled(kernel, "the example", [Path("part.py")])
if Path("upgrade.py").exists():
    Path("upgrade.py").replace("part.py")
print(run(1.0))
"""
PART = "from h2opt.simulator.compiled import inlined\n@inlined\ndef gain(x):\n    return {} * x\n"


def test_compiling_is_announced_and_cached_and_never_stale(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)

    def run(gain):
        (tmp_path / "part.py").write_text(PART.format(gain))
        done = subprocess.run(
            [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, check=True
        )
        return done.stdout.strip(), "Compiling the example" in done.stderr

    # The first run is upgraded between its import and its first call, as under an open notebook.
    (tmp_path / "upgrade.py").write_text(PART.format(30))
    assert [run(2), run(2), run(30)] == [("2.0", True), ("2.0", False), ("30.0", True)]


def test_numba_still_has_its_private_switch_for_reference_counts():
    assert hasattr(numba.core.cpu.CPUTargetOptions, "_nrt"), (
        "numba has dropped `_nrt`. Take it out of OPTIONS in compiled/functions.py, and time the "
        "kernels: they will count references to their tables in every step."
    )


def test_a_nan_is_not_lost_in_a_limit_and_spoils_only_its_own_design():
    @c.inlined
    def limited(d, state, now, tables):
        return Pair(0.0, 0.0), Pair(c.minimum(d.x, 1.0), c.maximum(d.y, 1.0))

    records = dict.fromkeys(("design", "now", "state", "flows"), Pair)
    kernel = c.Kernel("a test", **records, start=start, step=limited)
    designs = np.array([[np.nan, 0], [0, np.nan], [3, 3]])
    flows = c.stack(kernel.totals(designs, np.zeros((1, 2)), ())[1], 3)
    assert np.array_equal(flows, [[np.nan] * 2, [np.nan] * 2, [1, 3]], equal_nan=True)


def test_a_function_with_nowhere_to_cache_still_runs(caplog):
    namespace = {}
    exec("def double(x):\n    return 2 * x", namespace)
    with caplog.at_level(logging.WARNING):
        assert c.compiled(namespace["double"], "doubling")(4.0) == 8
    assert "Compiling doubling" in caplog.text


@pytest.mark.parametrize(("presses", "loads"), [(1, 1), (2, 2)])
def test_one_ctrl_c_waits_until_a_kernel_is_loaded_and_two_do_not(monkeypatch, presses, loads):
    namespace, begun = {}, []
    exec("def double(x):\n    return 2 * x", namespace)

    def press(dispatcher):
        begun.append(dispatcher)
        for _ in range(presses if len(begun) == 1 else 0):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("h2opt.simulator.compiled.kernel.skip_compiler_on_load", press)
    double = c.compiled(namespace["double"], "doubling")
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # A shell may ignore it.
    try:
        with pytest.raises(KeyboardInterrupt):
            double(4.0)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert (double(4.0), len(begun)) == (8, loads)


class Nest(NamedTuple):
    first: Pair
    scale: c.Real
    second: Pair


@c.inlined
def start_nested(d, now):
    return Nest(d.second, 0.0, d.first)


@c.inlined
def step_nested(d, state, now, tables):
    moved = Nest(Pair(d.first.x * now.y, 1.0), d.scale, state.first)
    return Nest(state.second, state.scale + now.x, state.first), moved


def test_records_may_hold_records():
    kernel = c.Kernel(
        "a test",
        design=Nest,
        now=Pair,
        state=Nest,
        flows=Nest,
        start=start_nested,
        step=step_nested,
    )
    designs = c.stack(Nest(Pair(np.array([1.0, 2.0]), 3), 4, Pair(5, 6)), 2)
    state, flows = kernel.totals(designs, np.array([[1.0, 10], [2, 20], [3, 30]]), ())
    assert c.stack(state, 2).tolist() == [[1, 3, 6, 5, 6], [2, 3, 6, 5, 6]]
    assert c.stack(flows, 2).tolist() == [[60, 3, 12, 11, 15], [120, 3, 12, 12, 15]]


@c.inlined
def step_sometimes(d, state, now, tables):
    return state, Pair(c.only_if(d.x > 0, d.x * d.y), c.weighted(d.y, now.x))


def test_flows_that_a_study_may_lack_are_summed_where_they_apply():
    records = dict.fromkeys(("design", "now", "state", "flows"), Pair)
    kernel = c.Kernel("a test", **records, start=start, step=step_sometimes)
    # A whole block lacks the equipment, and then only some of a block do.
    designs = c.stack(Pair(np.append(np.zeros(c.LANES + 1), 2), 3), c.LANES + 2)
    series = np.array([[5.0, 0], [0, 0], [-1, 0]])
    for run in (kernel.totals, kernel.totals_one_by_one):
        assert c.stack(run(designs, series, ())[1], len(designs)).tolist() == [
            *[[0, 12]] * (c.LANES + 1),
            [18, 12],
        ]
    assert np.array(kernel.trace(designs[-1:], series, ())[1]).tolist() == [[6] * 3, [15, 0, -3]]


OWN_KERNEL = """
import sys
from typing import NamedTuple
import numpy as np
from h2opt.simulator.compiled import Kernel, Real, inlined
GAIN = float(sys.argv[1])
class One(NamedTuple):
    x: Real
@inlined
def start(d, now):
    return One(0.0)
@inlined
def step(d, state, now, tables):
    return state, One(GAIN * d.x * now.x)
kernel = Kernel("mine", design=One, now=One, state=One, flows=One, start=start, step=step)
print(kernel.totals(np.ones((1, 1)), np.ones((3, 1)), ())[1].x[0])
"""


def test_a_kernel_in_a_script_is_cached_with_the_values_that_it_read(tmp_path):
    (tmp_path / "script.py").write_text(OWN_KERNEL)
    env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}

    def run(gain):
        command = [sys.executable, "script.py", gain]
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        return done.stdout.strip(), "Compiling mine" in done.stderr

    assert [run("2"), run("2"), run("5")] == [("6.0", True), ("6.0", False), ("15.0", True)]


def test_an_outline_changes_with_all_that_a_function_reads_and_with_nothing_else():
    source = (
        "import types, typing, numpy as np\n"
        "Row = typing.NamedTuple('Row', [('a', float), ('b', float)])\n"
        "TABLE, unused, part = np.arange(2000.0), object(), types.ModuleType('part')\n"
        "part.gain = 7\n"
        "def times(factor):\n    return lambda x, power=1: factor * x**power if x else helper(1)\n"
        "helper = times(3)\n"
        "def f(x):\n    return Row(helper(x.unused) + 4, np.where(x, TABLE[0], part.gain))\n"
    )

    def of(text):
        namespace = {"__name__": "mine"}
        exec(text, namespace)
        return outline(namespace["f"])

    assert of(source) == of("\n" + source)
    edits = {"'b'": "'c'", "2000": "2001", "= 7": "= 8", "(3)": "(2)", "=1": "=2", "+ 4": "- 4"}
    for old, new in {**edits, "np.where": "np.clip"}.items():
        assert of(source.replace(old, new)) != of(source), old


@c.inlined
def step_limited(d, state, now, tables):
    return Pair(0.0, 0.0), Pair(c.minimum(d.x, d.y), c.maximum(c.zero(d.x), now.x))


def test_a_nan_is_kept_on_either_side_of_a_limit():
    records = dict.fromkeys(("design", "now", "state", "flows"), Pair)
    kernel = c.Kernel("a test", **records, start=start, step=step_limited)
    designs = np.array([[np.nan, 1], [1, np.nan], [-2, 3]])
    smaller = kernel.totals(designs, np.zeros((1, 2)), ())[1].x
    assert np.array_equal(smaller, [np.nan, np.nan, -2], equal_nan=True)
    assert np.isnan(kernel.totals(designs[2:], np.array([[np.nan, 0]]), ())[1].y).all()
