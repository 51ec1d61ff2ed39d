from pathlib import Path

import pytest

from h2opt.simulator.series import Source, load, read_series


@pytest.fixture
def save(tmp_path):
    """Write text or bytes to a file, and give its path."""

    def write(content, name="input.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def read(save):
    """`read_series` on a file that holds `content`."""
    return lambda content, *args, **settings: read_series(save(content), *args, **settings)


@pytest.fixture
def record(save):
    """`load` on a Series, a path, or the text of a file."""

    def make(data, quantity="flow", study_zone="UTC", **settings):
        if isinstance(data, str | Path):
            settings["file"] = save(data) if isinstance(data, str) else data
        else:
            settings["series"] = data
        return load(Source(**settings), quantity, name="x", folder=Path(), timezone=study_zone)

    return make
