import shutil
from contextlib import nullcontext

import pytest

from caudal_host.records import download
from tests.host.records import provings
from tests.rigs import running


@pytest.fixture(scope="session")
def downloaded(tmp_path_factory):
    """Three provings of the meter and one of the master, from a sealed rig with 32-bit floats."""
    folder = tmp_path_factory.mktemp("downloaded")
    with running("single", meter__owner="Compañía Sur") as rig:
        rig.bench.closed_switches.add("seal")
        provings.on_the_fly(rig)
        provings.on_the_fly(rig, meter_hz=369.5)
        provings.against_a_tank(rig)
        provings.on_the_fly(rig)
        assert rig.link.call("identity")["sealed"]
        download(rig.link, folder, ".")
    return folder


@pytest.fixture
def folder(downloaded, tmp_path):
    return shutil.copytree(downloaded, tmp_path / "records")


@pytest.fixture
def plug_in(monkeypatch):
    """Make a virtual rig the one that the commands find."""

    def plug(rig):
        monkeypatch.setattr("caudal_host.device.link.connect", lambda _: nullcontext(rig.link))

    return plug


@pytest.fixture(scope="session")
def kinds(tmp_path_factory):
    """A folder for each kind of proving."""
    folders = {}
    for kind, (take, changes) in provings.KINDS.items():
        with running("single", **changes) as rig:
            take(rig)
            folders[kind] = download(rig.link, tmp_path_factory.mktemp(kind)).folder
    return folders
