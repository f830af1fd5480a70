"""The power goes at every write of each kind of entry. Its event and its effect come together."""

import pytest

from caudal.storage import checked
from caudal_host.sim.targets.filesystem import Blocks, mount
from tests.firmware.cutting import Cutter, _cuts, recording
from tests.firmware.stored import deliver, prove, read
from tests.rigs import flowing, running


def stored(found, kind):
    """As the files hold it, by name."""
    lines = [each for name, each in found.day.items() if name.startswith(kind)]
    return dict(map(checked.from_line, b"".join(lines).splitlines()))


def cut_during(rig, act, stage_of, stages):
    def check(found, _moment):
        assert found.damage == []
        return stages.index(stage_of(found))

    with recording(rig) as journal:
        act()
    cutter = DayCutter(check)
    cutter.cut_everywhere(journal)
    assert set(cutter.stages) == set(range(len(stages)))


class DayCutter(Cutter):
    """At the writes to flash alone: the day's data has no part in the FRAM."""

    def _with_bytes_checked(self, journal):
        cuts = _cuts(journal)
        return ((moment, state) for moment, state, _ in cuts if moment.write.memory == "flash")

    def _cut_again(self, *_):
        """Its recovery is one rename."""

    def _start_firmware(self, state):
        found, recovery = super()._start_firmware(state)
        files = mount(Blocks(self._rig.memories.flash))
        names = files.listdir("/day") if "day" in files.listdir("/") else []
        found.day = {name: read(files, f"/day/{name}") for name in names if name[-4:] != ".tmp"}
        return found, recovery


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [
        ("density", None, ("set_density", "845", "15", "digital")),
        ("density", ("set_density", "845", "15", "digital"), ("drop_entry", "density", "GOA")),
        ("meter_added", ("add_meter", "B", "raw", "5"), ("add_meter", "A", "register")),
        ("detail", ("set_detail", "witness", "Eva"), ("set_detail", "witness", "Ana")),
        ("withdrawn", None, ("withdraw", 1, "air")),
    ],
)
def test_an_entry_is_in_force_if_and_only_if_it_is_logged(kind, first, second):
    def stage_of(found):
        logged = {each["of"][0]: each["new"] for each in found.logged(kind)}
        assert stored(found, kind) == {name: new for name, new in logged.items() if new}
        return len(found.logged(kind)) - bool(first)

    with running() as rig:
        if kind == "withdrawn":
            prove(rig)
        deliver(rig)
        if first:
            rig.link.call(*first)
        cut_during(rig, lambda: rig.link.call(*second), stage_of, [0, 1])


def test_keyed_factors_are_in_force_if_and_only_if_they_are_logged():
    def stage_of(found):
        logged = [each["new"] for each in found.logged("factors_keyed")]
        assert list(stored(found, "factors_keyed").values()) == logged
        assert logged or not found.computer.provings.session
        return len(logged)

    with running() as rig:
        prove(rig)
        deliver(rig)
        cut_during(rig, lambda: rig.link.call("prove", 3, 20, 1, None, "factor"), stage_of, [0, 1])


def test_a_proving_that_is_filed_is_remembered(monkeypatch):
    monkeypatch.setattr("tests.firmware.cutting._RECOVERY_S", 1.5)  # to the end of the filing

    def stage_of(found):
        numbers = [each["number"] for each in stored(found, "result").values()]
        assert numbers == [each[0] for each in found.records]
        return len(numbers)

    with running() as rig:
        rig.link.call("prove", 3, 200)
        rig.start([flowing(60)])
        rig.run(15)  # into the last of three runs of 5.5 s
        assert len(rig.link.call("progress")["runs"]) == 2
        cut_during(rig, lambda: rig.run(6), stage_of, [0, 1])
