from contextlib import closing

import pytest

from caudal_host import examples
from tests.host.app.benches import Visitor, workbench


@pytest.fixture(autouse=True)
def _no_other_laboratory(monkeypatch, tmp_path):
    monkeypatch.delenv("CAUDAL_LABORATORY")
    monkeypatch.setattr("caudal_host.certificates.laboratory.user_config_path", lambda *_: tmp_path)


@pytest.fixture
def bench(tmp_path):
    """In an empty folder, with no rig."""
    with workbench(tmp_path / "work") as bench:
        yield bench


@pytest.fixture
def rig_path(bench):
    path = bench.folder.root / "rig.toml"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes((examples.FOLDER / "rig.toml").read_bytes())
    return path


@pytest.fixture
def visitor(bench):
    visitor = Visitor(bench.url)
    with closing(visitor.client):
        yield visitor
