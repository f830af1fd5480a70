"""A seeded sample of the cuts that `python -m benchmarks.power_cuts` tries."""

import pytest

from benchmarks.power_cuts import keeping, working
from benchmarks.power_cuts.cutting import Cutter
from caudal_host.sim.targets import cpython_target


@pytest.mark.parametrize("scenario", keeping.SCENARIOS + working.SCENARIOS)
def test_no_cut_breaks_a_promise(scenario):
    cutter = Cutter(seed=1, tears=1, most=45)
    cutter.cut(scenario(0))
    assert cutter.counts.total() >= 10


@pytest.mark.parametrize(
    ("scenario", "module", "sound", "planted", "complaint"),
    [
        (keeping.totals_saves, "slots", "address + slot_bytes", "address", "totals_damaged"),
        (keeping.waiting_alarms, "reopening", "archive.restore()", "pass", "not of"),
        (keeping.waiting_alarms, "archive", 'self.chains["events"].checksum', '""', "again"),
        (working.densities, "day", "os.rename(ready, path)", "pass", "density is not as the trail"),
        (working.mistakes, "reopening", '"run_amended"', '""', "amendments are not as the trail"),
    ],
    ids=["one slot", "alarm lost", "alarm twice", "entry lost", "amendment lost"],
)
def test_a_planted_fault_is_caught(monkeypatch, scenario, module, sound, planted, complaint):
    sources, path = cpython_target.sources, f"caudal/storage/{module}.py"

    def with_fault(board_file):
        files = sources(board_file)
        assert sound.encode() in files[path]
        return files | {path: files[path].replace(sound.encode(), planted.encode())}

    monkeypatch.setattr(cpython_target, "sources", with_fault)
    trial = scenario(0)
    with pytest.raises(AssertionError, match=complaint):
        Cutter(seed=1, tears=1, most=45).cut(trial)
