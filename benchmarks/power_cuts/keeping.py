"""Scenarios of the totals, the alarms, the configuration and the room on flash."""

import lzma
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.inside import computer
from benchmarks.power_cuts.found import Found, Trial
from benchmarks.power_cuts.recording import memories_of, recording
from benchmarks.power_cuts.scene import (
    FLOWING,
    LOAD_PULSES,
    blank_rig,
    deliver,
    flow,
    prove,
    used_rig,
)
from benchmarks.trial_rig import REGISTER, trial_rig
from caudal_host.device.configuring import push
from caudal_host.sim.bench import at_rest

_FORMAT_1 = Path(__file__).parents[2] / "tests" / "fixtures" / "format_1"


def totals_saves(age: int) -> Trial:
    """From rest, without an alarm and under one, to the flash copy when the flow has stopped."""
    with used_rig(age) as rig:
        with recording(rig, False) as journal:
            rig.play([replace(FLOWING, seconds=0.6), replace(FLOWING, seconds=0.6, master_ma=0)])
            rig.run(0.1)
            journal.then(True)
            rig.run(3)
        return Trial(journal, lambda found: found.pulses == LOAD_PULSES + 4400)


def waiting_alarms(age: int) -> Trial:
    """One comes and goes, and another comes, while the flash has no turn for them. Then it has."""

    def stage_of(found: Found) -> list[str]:
        named = [(kind, details.get("name", "")) for _, _, kind, details in found.events]
        return [f"{kind} {name}" for kind, name in named if "pressure" in name]

    told = ["alarm master_pressure_low", "alarm_cleared master_pressure_low"]
    told += ["alarm meter_pressure_high"]
    with used_rig(age) as rig:
        computer(rig).archive._credit_s = 0  # as after a burst of alarms
        with recording(rig, []) as journal:
            steps = (0, 8, 0.5), (8, 8, 5.5), (8, 25, 0.5)
            for count, (master_ma, meter_ma, seconds) in enumerate(steps, 1):
                rig.bench.hold(at_rest(replace(FLOWING, master_ma=master_ma, meter_ma=meter_ma)))
                rig.run(seconds)
                journal.then(told[:count])
            rig.link.call("logs")
        return Trial(journal, stage_of)


def a_flood_of_alarms(age: int) -> Trial:
    """The queue is full, and the count of those that it drops may never fall."""

    def stage_of(found: Found) -> tuple[int, int]:
        kept = found.logged("alarm").count({"name": "dp_low"})
        return kept, sum(each["count"] for each in found.logged("events_dropped"))

    with used_rig(age) as rig:
        archive = computer(rig).archive
        archive._credit_s = 0
        for _ in range(23):
            archive.note("alarm", {"name": "dp_low"})
        rig.run(0.5)
        with recording(rig, (23, 0)) as journal:
            for dropped in range(3):
                archive.note("alarm", {"name": "dp_low"})
                rig.run(0.2)
                journal.then((24, dropped))
        return Trial(journal, stage_of)


def first_boot(_age: int) -> Trial:
    with blank_rig() as rig:
        with recording(rig, 1) as journal:
            rig.run(1.5)
        return Trial(journal, lambda found: len(found.logged("firmware")))


def upgrade_from_format_1(_age: int) -> Trial:
    """The first start on what version 0.1.0 stored, and the filing of its proving."""

    def stage_of(found: Found) -> tuple[Any, ...]:
        metering = found.state.metering
        assert (metering.product, metering.meter) == ("GNA", "ARM-08")
        assert metering.configuration.checksum == "ba56759adb548293fe1b77602b499f1e"
        assert found.state.memory.batch("master")[0] == 4440
        assert len(found.logged("firmware")) == 2
        return found.good_runs(), [record[1] for record in found.records]

    with blank_rig() as rig:
        for memory in memories_of(rig):
            memory.content[:] = lzma.decompress((_FORMAT_1 / f"{memory.name}.bin.xz").read_bytes())
        rig.bench.hold(at_rest(FLOWING))
        with recording(rig, (2, [1, 1, 1])) as journal:
            rig.run(1.5)
            journal.then()
            rig.link.call("abort")
            rig.run(3)
            journal.then((None, [1, 1, 1, 2]))
        return Trial(journal, stage_of, most_missing=0, pulses_before=26520)


def a_push(age: int) -> Trial:
    """Of a new K, and of a list of meters."""

    def stage_of(found: Found) -> tuple[Any, ...]:
        changes = {each["key"]: each["new"] for each in found.logged("change")}
        return (
            found.state.metering.configuration.master["k_factor"],
            changes.get("master.k_factor"),
            found.configuration.count(b'["M-'),
            [each["count"] for each in found.logged("configured")],
            found.state.memory.notes["changes"],
        )

    meters = {f"M-{number}": {"k_factor": 10.0} for number in range(30)}
    with used_rig(age) as rig:
        with recording(rig, ("100.0", None, 0, [1], 1)) as journal:
            push(rig.link, trial_rig(master={"k_factor": 99.5}, meters=meters))
            journal.then(("99.5", "99.5", 30, [1, 2], 2))
        return Trial(journal, stage_of)


def a_batch_reset(age: int) -> Trial:
    def stage_of(found: Found) -> tuple[int, int]:
        return found.state.memory.batch("master")[0], len(found.logged("batch_reset"))

    with used_rig(age) as rig:
        with recording(rig, (LOAD_PULSES, 0)) as journal:
            rig.link.call("reset_batch")
            journal.then((0, 1))
        return Trial(journal, stage_of)


def _selection(found: Found) -> tuple[str, str, int]:
    metering = found.state.metering
    return metering.product, metering.meter, len(found.logged("selected"))


def selections(age: int) -> Trial:
    """A meter, a product, and then a file that names another meter as its own."""
    with used_rig(age) as rig:
        with recording(rig, ("GOA", "ARM-07", 0)) as journal:
            rig.link.call("select_meter", REGISTER)
            journal.then(("GOA", REGISTER, 1))
            rig.link.call("select_product", "GNA")
            journal.then(("GNA", REGISTER, 2))
            push(rig.link, trial_rig(meter={"serial": "ARM-09"}))
            # At first the trail has the file's change of meter, and not yet the choice.
            journal.then(("GNA", "ARM-09", 2), ("GNA", "ARM-09", 3))
        return Trial(journal, _selection)


def sealing(age: int) -> Trial:
    with used_rig(age) as rig:
        with recording(rig, 1) as journal:
            rig.bench.closed_switches.add("seal")
            rig.run(1.5)
        return Trial(journal, lambda found: len(found.logged("sealed")))


def fram_returns(age: int) -> Trial:
    """It holds a load that the flash lacks, and the flash a load and a reset that it lacks."""
    with used_rig(age) as rig:
        flow(rig, 1.5)
        rig.bench.fram.connected = False
        rig.power_off()
        rig.link.call("reset_batch")
        rig.run(1)
        deliver(rig)
        with recording(rig, LOAD_PULSES) as journal:
            rig.bench.fram.connected = True
            rig.run(6)
        return Trial(journal, lambda found: found.state.memory.batch("master")[0], most_missing=0)


def no_fram(age: int) -> Trial:
    def stage_of(found: Found) -> tuple[Any, ...]:
        return found.pulses // LOAD_PULSES, *_selection(found)

    with used_rig(age, has_fram=False) as rig:
        with recording(rig, (1, "GOA", "ARM-07", 0)) as journal:
            deliver(rig)
            journal.then((2, "GOA", "ARM-07", 0))
            rig.link.call("select_product", "GNA")
            journal.then((2, "GNA", "ARM-07", 1))
        return Trial(journal, stage_of, most_missing=LOAD_PULSES)


def a_blank_fram(age: int) -> Trial:
    """No cut may lose the alarm."""
    with used_rig(age) as rig:
        rig.power_off()
        rig.memories.fram.content[:] = bytes(len(rig.memories.fram.content))
        with recording(rig, LOAD_PULSES) as journal:
            rig.run(1.5)
        return Trial(journal, lambda found: found.pulses, damage=("totals_damaged",))


def events_overwritten(age: int) -> Trial:
    def is_admitted(found: Found) -> bool:
        gone = found.events[0][0] - 1
        return {each["through"] for each in found.logged("events_overwritten")} == {gone} != {0}

    with used_rig(age) as rig:
        archive = computer(rig).archive
        while archive.chains["events"].size <= 96_000:
            archive.log(("filler", {"text": "x" * 2000}))
        with recording(rig, True) as journal:
            rig.link.call("reset_batch")
        return Trial(journal, is_admitted)


def records_give_way(age: int) -> Trial:
    """Only once they are noted as downloaded."""

    def stage_of(found: Found) -> tuple[int, int]:
        return found.state.archive.downloaded("records"), found.records[0][0]

    with used_rig(age) as rig:
        computer(rig).archive.chains["records"].append([[1, "x" * 64_000]])
        prove(rig)
        with vars(rig.target)["os"].open("/filler", "wb") as file:
            file.write(bytes(850_000))
        with recording(rig, (0, 1)) as journal:
            rig.link.call("mark_downloaded", 2, 0)
            journal.then((2, 2))
        return Trial(journal, stage_of)


SCENARIOS = (
    totals_saves,
    waiting_alarms,
    a_flood_of_alarms,
    first_boot,
    upgrade_from_format_1,
    a_push,
    a_batch_reset,
    selections,
    sealing,
    fram_returns,
    no_fram,
    a_blank_fram,
    events_overwritten,
    records_give_way,
)
