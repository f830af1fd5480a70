"""Events that wait for their turn in flash outlive a power cut, and are logged once."""

from dataclasses import replace

from caudal_host.sim.bench import at_rest
from tests.firmware.stored import Storage, alarms, computer, entries, restart
from tests.rigs import FLOWING, running

LOW = {"name": "master_pressure_low"}


def trail(storage):
    return [entry[2:] for entry in entries(storage.os, "/events")]


def note(storage, *details):
    for each in details:
        storage.archive.note("alarm", each)
    while storage.archive.save():
        pass


def test_an_alarm_that_came_and_went_before_its_turn_is_logged_with_its_times():
    with running() as rig:
        rig.run(7)  # until `no_configuration` has cleared
        computer(rig).archive._credit_s = 0  # as after a burst of alarms
        before = entries(rig.target.os, "/events")
        rig.bench.hold(at_rest(replace(FLOWING, master_ma=0)))
        rig.run(0.5)
        assert alarms(rig) == [LOW["name"]]
        rig.bench.hold(at_rest(FLOWING))
        rig.run(6)
        assert entries(rig.target.os, "/events") == before
        rig.power_off()
        rig.bench.now_ns += 3600 * 10**9
        restart(rig)
        restart(rig)
        came, went, *later = entries(rig.target.os, "/events")[len(before) :]
    assert [came[2:], went[2:]] == [["alarm", LOW], ["alarm_cleared", LOW]]
    assert [each[2] for each in later] == ["power_up"] * 2
    assert came[1] < went[1] < later[0][1]


def test_the_count_of_a_flood_outlives_a_cut():
    storage = Storage().start()
    note(storage, *[LOW] * 30)
    note(storage, LOW)
    assert trail(storage.start()) == [["alarm", LOW]] * 24 + [["events_dropped", {"count": 7}]]


def test_an_event_too_long_for_its_cell_keeps_its_kind_and_spares_the_next():
    storage = Storage().start()
    note(storage, {"name": "x" * 600}, LOW)
    assert trail(storage.start()) == [["alarm", {}], ["alarm", LOW]]


def test_a_fram_that_was_away_is_given_all_that_waits():
    with running() as rig:
        rig.run(7)  # until `no_configuration` has cleared
        computer(rig).archive._credit_s = 0
        rig.bench.fram.write_protected = True
        rig.bench.hold(at_rest(replace(FLOWING, master_ma=0)))
        rig.run(3)
        rig.bench.fram.write_protected = False
        rig.run(6)
        rig.bench.hold(at_rest(FLOWING))
        restart(rig)
        logged = [each[3]["name"] for each in entries(rig.target.os, "/events") if "alarm" in each]
    assert logged == ["no_configuration", LOW["name"], "no_fram"]
