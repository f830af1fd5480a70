import json
import os
from dataclasses import dataclass

import pytest
from hypothesis import settings

from caudal_host.cli import main
from caudal_host.sim.targets.pico_image import pico_image
from caudal_host.words.errors import InputError

os.environ["LANGUAGE"] = "en"  # whatever the machine speaks; subprocesses inherit it

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """The longest test starts first, while the other worker takes the rest."""
    items.sort(key=lambda item: item.path.name != "test_on_pico.py")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(scope="session", autouse=True)
def no_laboratory(tmp_path_factory):
    """No test may read the developer's own laboratory file, or take its numbers."""
    os.environ["CAUDAL_LABORATORY"] = str(tmp_path_factory.mktemp("absent") / "laboratory.toml")


@pytest.fixture
def caudal(capsys, monkeypatch):
    """Run the command line in this process. A fault in Caudal itself is raised, not reported."""
    monkeypatch.setenv("CAUDAL_DEBUG", "1")

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Outcome(ending.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def pico():
    """Skips the test, with the reason, where MicroPython's image for the Pico cannot be had."""
    try:
        return pico_image()
    except InputError as error:
        pytest.skip(str(error))
