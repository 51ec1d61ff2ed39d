from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import h2opt
from h2opt.cli import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def provider_data():
    """The folder of real provider files, which are not ours to ship."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real provider files are not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def river():
    """The bundled study. It cannot change, so tests share it."""
    return h2opt.load("river")


@pytest.fixture(scope="session")
def month(river):
    """The bundled study cut to February at hourly steps, for tests that need speed."""
    return river.set(start="2019-02-01", end="2019-03-01", step_minutes=60)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in an empty folder: `status, out, err = cli("run", "river")`."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(each) for each in arguments])
        return ended.value.code, *capsys.readouterr()

    return run
