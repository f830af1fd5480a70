"""Code that is seldom needed leaves the heap after each use, and comes back for the next."""

import pytest

from tests.firmware.provings import result, through
from tests.rigs import running

SELDOM_NEEDED = {
    "caudal.configuring",
    "caudal.link.upkeep",
    "caudal.metrology.api2004",
    "caudal.metrology.verdict",
    "caudal.proving.filing",
    "caudal.proving.opening",
    "caudal.starting",
    "caudal.storage.records",
    "caudal.storage.schema",
}


def test_nothing_seldom_needed_stays_after_a_push_a_choice_or_a_proving():
    with running(meters={"OTHER": {"k_factor": 10.0}}) as rig:
        loaded = rig.target.sandbox.modules
        assert not SELDOM_NEEDED & set(loaded)
        rig.link.call("select_meter", "OTHER")
        rig.link.call("logs")
        assert not SELDOM_NEEDED & set(loaded)
        for _ in range(2):
            rig.link.call("prove", 3, "20")
            assert not SELDOM_NEEDED & set(loaded)
            rig.play([through(4)])
            assert result(rig)["factor"] == pytest.approx(
                1.0012, rel=1e-5
            )  # as the signals have it
            assert not SELDOM_NEEDED & set(loaded)
