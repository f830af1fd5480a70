import json
from dataclasses import dataclass

import pytest
from hypothesis import settings

from caudal_host.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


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
