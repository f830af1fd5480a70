"""A short soak. `make soak` runs the same for seven simulated days."""

from dataclasses import replace

import pytest

from benchmarks.soak.days import HEAP_BAR_BYTES, Soak
from benchmarks.soak.heap import heap_bytes
from caudal_host.sim.virtual_rig import VirtualRig
from tests.firmware.stored import computer
from tests.rigs import running


@pytest.fixture(scope="module")
def soak(tmp_path_factory):
    with VirtualRig() as rig:
        soak = Soak(rig, tmp_path_factory.mktemp("records"), seed=1)
        list(soak.run(700, longest_load_s=40))
        soak.finish()
    return soak


def test_twelve_minutes_of_faults_and_work_meet_every_bar(soak):
    assert [bar for bar, met in soak.bars().items() if not met] == []
    assert len(soak.rack.faults) == 17
    assert {"add_meter", "as left", "correct", "void_run"} <= set(+soak.technician.notes.accepted)
    assert soak.tally.counts[-1][0]["master"] > 10**6
    assert {"no_fram", "display_fault", "master_rtd_absent"} <= set(soak.tally.alarms)


def test_the_audit_sees_what_is_missing_or_doubled(soak):
    audit, notes = soak.audit, soak.technician.notes

    def first(kind):
        return next(at for at, each in enumerate(audit.events) if each["event"] == kind)

    at = first("density")
    lacking = replace(audit, events=audit.events[:at] + audit.events[at + 1 :])
    assert not lacking.has_operations(notes)
    assert not lacking.is_whole()
    at = first("alarm")
    doubled = replace(audit, events=audit.events[: at + 1] + audit.events[at:])
    assert not doubled.has_alarms(soak.tally.alarms)
    assert not replace(audit, faults=["record 1: edited"]).is_whole()
    assert not replace(audit, records=audit.records[1:]).has_provings(notes)


def test_the_measure_of_the_heap_sees_a_leak():
    with running() as rig:
        before = heap_bytes(rig)
        computer(rig).metering.streams.master.leak = [str(number) for number in range(50)]
        assert heap_bytes(rig) - before > HEAP_BAR_BYTES
