import pytest
import tomlkit

from caudal_host.records import download
from tests.host.certificates.settings import OWNER, SETTINGS
from tests.host.records import provings
from tests.rigs import running


@pytest.fixture(scope="session")
def visit(tmp_path_factory):
    """Downloads after a proving, after it was proved as left, and after that was withdrawn.

    The last is after a third proving, which was withdrawn too.
    """
    home = tmp_path_factory.mktemp("visit")
    with running(meter__owner=OWNER, uncertainty__temperature_c=0.1) as rig:
        provings.on_the_fly(rig)
        download(rig.link, home / "found", ".")
        rig.link.call("prove", 3, "100", None, None, "mechanical")
        rig.play([provings.flowing(11)])
        provings.until_filed(rig)
        download(rig.link, home / "left", ".")
        rig.link.call("withdraw", 2, "wrong product")
        download(rig.link, home / "withdrawn", ".")
        provings.on_the_fly(rig)
        rig.link.call("withdraw", 3, "wrong meter")
        download(rig.link, home / "slip", ".")
    return home


@pytest.fixture
def laboratory(tmp_path, monkeypatch):
    """Write the laboratory file, with any section replaced."""
    path = tmp_path / "laboratory.toml"
    monkeypatch.setenv("CAUDAL_LABORATORY", str(path))

    def write(**changes):
        path.write_text(tomlkit.dumps(SETTINGS | changes), encoding="utf-8")
        return path

    write()
    return write


@pytest.fixture
def report(caudal, visit, laboratory, tmp_path, monkeypatch):
    """Print a download's certificate, as if from a real rig and with no plot to wait for."""
    monkeypatch.setattr("caudal_host.certificates.proving_work.is_simulated", lambda _: False)
    monkeypatch.setattr("caudal_host.reports.proving.content.plot", lambda *_: None)

    def run(stage, *flags, out="c.html"):
        record = visit / stage / "proving-0001.json"
        return caudal("report", record, "--out", tmp_path / out, "--json", *flags)

    return run
