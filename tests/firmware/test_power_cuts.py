"""The power goes at every point of every kind of write. `cutting` says how."""

from collections import Counter

from caudal_host.device.configuring import push
from caudal_host.sim.virtual_rig import VirtualRig
from tests.firmware.cutting import Cutter, recording
from tests.firmware.stored import PULSES_A_CYCLE, computer, deliver, prove, restart, sent
from tests.rigs import FLOWING, flowing, rig_file, running

# A cycle, and the pulses of the 5 ms that its save takes.
MOST_MISSING = PULSES_A_CYCLE + 19
TWO_METERS = {"meters": {"ARM-08": {"k_factor": 10.0}}}


def cut(journal, stage_of, stages, damage=(), most_missing=MOST_MISSING):
    """`stage_of` gives one of `stages`, each of which must be seen, in that order."""
    held = {moment.totals for moment in journal} | {journal.totals_before}

    def check(found, moment):
        assert found.damage == list(damage)
        assert found.totals in held
        assert 0 <= moment.pulses_sent - found.pulses <= most_missing
        assert found.events[-1][0] >= moment.events
        assert not found.logged("configuration_replaced")
        return stages.index(stage_of(found))

    cutter = Cutter(check)
    cutter.cut_everywhere(journal)
    assert set(cutter.stages) == set(range(len(stages)))
    return cutter.counts


def totals_saves():
    """From rest, under an alarm and without, to the flash copy when the flow has stopped."""
    with running() as rig:
        deliver(rig)
        with recording(rig) as journal:
            rig.play([flowing(1.5), flowing(1, master_ma=0)])
            rig.run(3)
    return cut(journal, lambda found: found.pulses == sent(rig), [False, True])


def first_boot():
    with VirtualRig() as rig, recording(rig) as journal:
        rig.run(1.5)
    return cut(journal, lambda found: len(found.logged("firmware")), [1])


def a_push():
    def stage_of(found):
        return (
            found.computer.metering.configuration.master["k_factor"],
            [each["new"] for each in found.logged("change") if each["key"] == "master.k_factor"],
            [each["count"] for each in found.logged("configured")],
            found.computer.memory.notes["changes"],
        )

    with running() as rig:
        deliver(rig)
        with recording(rig) as journal:
            push(rig.link, rig_file(master__k_factor=99.5))
    return cut(journal, stage_of, [("100.0", [], [1], 1), ("99.5", ["99.5"], [1, 2], 2)])


def a_batch_reset():
    def stage_of(found):
        return found.computer.memory.batch("master")[0], len(found.logged("batch_reset"))

    with running() as rig:
        deliver(rig)
        with recording(rig) as journal:
            rig.link.call("reset_batch")
    return cut(journal, stage_of, [(5500, 0), (0, 1)])


def selections():
    """A meter, a product, and then a file that names another meter as its own."""

    def stage_of(found):
        return (
            found.computer.metering.product,
            found.computer.metering.meter,
            len(found.logged("selected")),
        )

    with running(**TWO_METERS) as rig:
        deliver(rig)
        with recording(rig) as journal:
            rig.link.call("select_meter", "ARM-08")
            rig.link.call("select_product", "GNA")
            push(rig.link, rig_file(**TWO_METERS, meter__serial="ARM-09"))
    stages = [
        ("GOA", "ARM-07", 0),
        ("GOA", "ARM-08", 1),
        ("GNA", "ARM-08", 2),
        ("GNA", "ARM-09", 2),  # the trail has the file's change of meter, and not yet the choice
        ("GNA", "ARM-09", 3),
    ]
    return cut(journal, stage_of, stages)


def a_proving():
    def stage_of(found):
        session = found.computer.provings.session
        good_runs = session and len(session.journal.runs.good())
        return good_runs, len(found.records), len(found.logged("proving"))

    with running() as rig, recording(rig) as journal:
        prove(rig, 3, 10)
    stages = [(None, 0, 0), (0, 0, 0), (1, 0, 0), (2, 0, 0), (None, 1, 1)]
    return cut(journal, stage_of, stages)


def fram_returns():
    """It holds a load that the flash lacks, and the flash a load and a reset that it lacks."""
    with running() as rig:
        rig.play([flowing(1.5)])
        rig.bench.fram.connected = False
        restart(rig)
        rig.link.call("reset_batch")
        deliver(rig, 3)
        with recording(rig) as journal:
            rig.bench.fram.connected = True
            rig.run(6)
    return cut(
        journal, lambda found: found.computer.memory.batch("master")[0], [11000], most_missing=0
    )


def no_fram():
    with VirtualRig() as rig:
        rig.bench.fram.connected = False
        rig.set_up(rig_file(), FLOWING)
        deliver(rig)
        rig.run(4)
        with recording(rig) as journal:
            deliver(rig)
            rig.link.call("select_product", "GNA")

    def stage_of(found):
        return found.pulses == 11000, found.computer.metering.product, len(found.logged("selected"))

    stages = [(False, "GOA", 0), (True, "GOA", 0), (True, "GNA", 1)]
    return cut(journal, stage_of, stages, most_missing=5500)


def a_blank_fram():
    """No cut may lose the alarm."""
    with running() as rig:
        deliver(rig)
        rig.power_off()
        rig.memories.fram.content[:] = bytes(32768)
        with recording(rig) as journal:
            rig.run(1.5)
    return cut(journal, lambda found: found.pulses, [5500], damage=["totals_damaged"])


def events_overwritten():
    def stage_of(found):
        gone = found.events[0][0] - 1
        return {each["through"] for each in found.logged("events_overwritten")} == {gone} != {0}

    with running() as rig:
        archive = computer(rig).archive
        while archive.chains["events"].size <= 96_000:
            archive.log(("filler", {"text": "x" * 2000}))
        with recording(rig) as journal:
            rig.link.call("reset_batch")
    return cut(journal, stage_of, [True])


SCENARIOS = (
    totals_saves,
    first_boot,
    a_push,
    a_batch_reset,
    selections,
    a_proving,
    fram_returns,
    no_fram,
    a_blank_fram,
    events_overwritten,
)


def test_ten_thousand_cuts(subtests):
    """One test, so that the cuts can be counted however the tests are shared among processes."""
    counts = Counter()
    for scenario in SCENARIOS:
        with subtests.test(scenario.__name__):
            counts += scenario()
    print(dict(counts))
    assert counts.total() >= 10_000
