"""Damaged, missing and full memories. The pulses that the bench sent are the expected totals."""

from collections import Counter
from random import Random

import pytest

from caudal_host.device.configuring import push
from caudal_host.device.link import BoardError
from caudal_host.sim.chips.memories import BLOCK_BYTES, ERASED_BLOCK, FLASH_BLOCKS, FRAM_BYTES
from caudal_host.sim.virtual_rig import VirtualRig
from tests.firmware.stored import (
    NOTES_SLOTS,
    PULSES_A_CYCLE,
    TOTALS_SLOTS,
    Storage,
    alarms,
    deliver,
    fill,
    install_firmware,
    pulses,
    read,
    restart,
    sent,
    switched_off,
    write,
)
from tests.rigs import FLOWING, events, flowing, rig_file, running

LOAD = 5500  # the pulses of one `deliver`


@pytest.fixture
def rig():
    """One load is in both memories."""
    with running() as rig:
        deliver(rig)
        yield rig


def garble(rig, *addresses):
    for address in addresses:
        rig.memories.fram.write(address, Random(address).randbytes(200))


def reformat(rig):
    rig.power_off()
    rig.memories.flash.content[:] = ERASED_BLOCK * FLASH_BLOCKS


def cut_mid_load(rig):
    """FRAM then has a load that the flash copy lacks."""
    rig.play([flowing(1.5)])
    rig.run(0.02)
    rig.power_off()


def stays_until_acknowledged(rig, alarm):
    restart(rig)
    assert alarms(rig) == [alarm]
    rig.link.call("acknowledge")
    restart(rig)
    assert alarms(rig) == []
    assert events(rig, "acknowledged") == [("acknowledged", {"alarms": [alarm]})]


def test_totals_and_the_batch_survive_a_reformatted_filesystem(rig):
    rig.link.call("reset_batch")
    deliver(rig)
    before = rig.status()
    reformat(rig)
    rig.run(1.5)
    assert alarms(rig) == ["configuration_damaged", "events_damaged"]
    push(rig.link, rig_file())
    after = rig.status()
    for key in ("pulses", "standard_l", "batch"):
        assert after["master"][key] == before["master"][key]
    assert after["rig"]["events"] > before["rig"]["events"]
    assert after["rig"]["changes"] == before["rig"]["changes"] == 1


def test_a_reformat_while_fram_is_away_is_found_out_when_it_returns(rig):
    count = rig.status()["rig"]["events"]
    for _ in range(20):
        rig.link.call("reset_batch")
    reformat(rig)
    rig.bench.fram.connected = False
    push(rig.link, rig_file())
    rig.link.call("select_product", "GNA")
    deliver(rig)
    rig.bench.fram.connected = True
    rig.run(8)
    assert (pulses(rig), alarms(rig)) == (2 * LOAD, ["events_damaged"])
    restart(rig)
    status = rig.status()
    assert (status["product"], status["master"]["batch"]["pulses"]) == ("GNA", LOAD)
    assert status["rig"]["events"] > count + 20


@pytest.mark.parametrize("slot", TOTALS_SLOTS + NOTES_SLOTS)
def test_garbage_in_one_slot_costs_a_cycle_at_most(rig, slot):
    cut_mid_load(rig)
    garble(rig, slot)
    rig.run(1.5)
    assert 0 <= sent(rig) - pulses(rig) <= PULSES_A_CYCLE
    assert alarms(rig) == []


def test_a_flipped_bit_in_a_quiet_total_is_mended_while_running(rig):
    rig.bench.hold(FLOWING)
    for slot in TOTALS_SLOTS:
        rig.memories.fram.content[slot + 15 + 130] ^= 1  # the orifice's mass
    rig.run(9)
    cut_mid_load(rig)
    rig.run(1.5)
    assert (pulses(rig), alarms(rig)) == (sent(rig), [])


@pytest.mark.parametrize("slot", TOTALS_SLOTS)
def test_a_flipped_bit_in_either_slot_alone_is_mended_too(rig, slot):
    rig.bench.hold(FLOWING)
    rig.run(0.5)
    rig.memories.fram.content[slot + 15 + 130] ^= 1
    rig.run(8)
    assert rig.memories.fram.content[slot + 15 + 130] == 0  # this rig has no orifice


@pytest.mark.parametrize("blank", [None, b"\0", b"\xff"])
def test_with_both_slots_gone_the_flash_copy_stands_in_under_an_alarm(rig, blank):
    cut_mid_load(rig)
    garble(rig, *TOTALS_SLOTS)
    if blank:
        rig.memories.fram.content[:] = blank * FRAM_BYTES
    rig.run(1.5)
    assert pulses(rig) == LOAD
    stays_until_acknowledged(rig, "totals_damaged")


def test_the_flash_copy_has_the_notes_too(rig):
    rig.link.call("select_product", "GNA")
    rig.link.call("reset_batch")
    rig.power_off()
    garble(rig, *NOTES_SLOTS)
    status = rig.status()
    assert (status["product"], status["master"]["batch"]["pulses"]) == ("GNA", 0)
    assert status["alarms"] == []


def test_a_fram_that_is_newer_yet_holds_less_is_not_believed(rig):
    with running() as other:
        other.play([flowing(10, master_hz=100)])
    rig.power_off()
    rig.memories.fram.content[:] = other.memories.fram.content
    rig.run(1.5)
    assert pulses(rig) == LOAD
    assert "totals_damaged" in alarms(rig)


@pytest.mark.parametrize("content", [None, b"", b"\xff\xfe garbage\n"])
@pytest.mark.parametrize("has_fram", [True, False])
def test_a_lost_flash_copy_is_reported(rig, content, has_fram):
    """Even beside a whole FRAM: the copy is the newer whenever FRAM has been away."""
    with switched_off(rig) as files:
        files.remove("/totals") if content is None else write(files, "/totals", content)
        rig.bench.fram.connected = has_fram
    assert "totals_damaged" in alarms(rig)
    assert pulses(rig) == LOAD * has_fram
    deliver(rig)
    rig.bench.fram.connected = True
    rig.run(6)
    assert pulses(rig) == 2 * LOAD
    stays_until_acknowledged(rig, "totals_damaged")


@pytest.mark.parametrize("deleted", [True, False])
def test_a_damaged_configuration_is_not_used_and_the_pulses_are_kept(rig, deleted):
    with switched_off(rig) as files:
        edited = read(files, "/configuration").replace(b"100.0", b"101.0")
        files.remove("/configuration") if deleted else write(files, "/configuration", edited)
    deliver(rig)
    assert alarms(rig) == ["configuration_damaged"]
    push(rig.link, rig_file())
    rig.run(0.5)
    master = rig.status()["master"]
    assert (master["pulses"], master["under_alarm"]["pulses"]) == (2 * LOAD, LOAD)
    assert (master["indicated_l"], alarms(rig)) == (LOAD / 100, [])


def test_a_write_protected_fram_is_noticed_before_any_flow(rig):
    rig.bench.fram.write_protected = True
    restart(rig)
    assert alarms(rig) == ["no_fram"]
    deliver(rig)
    restart(rig)
    assert pulses(rig) == 2 * LOAD
    rig.run(10)
    writes = rig.memories.flash.writes
    rig.run(30)
    assert rig.memories.flash.writes == writes  # trying it again and again wears nothing
    rig.bench.fram.write_protected = False
    rig.run(7)
    assert (pulses(rig), alarms(rig)) == (2 * LOAD, [])


@pytest.mark.parametrize(("fault", "value"), [("connected", False), ("write_protected", True)])
def test_fram_fails_and_returns_in_the_middle_of_a_load(rig, fault, value):
    rig.bench.hold(FLOWING)
    rig.run(1.03)
    setattr(rig.bench.fram, fault, value)
    rig.run(2.5)
    assert (alarms(rig), rig.status()["at_risk_s"]) == (["no_fram"], 300)
    setattr(rig.bench.fram, fault, not value)
    rig.run(7)
    cut_mid_load(rig)
    rig.run(1.5)
    assert (pulses(rig), alarms(rig)) == (sent(rig), [])


@pytest.mark.parametrize("seed", range(6))
def test_any_order_of_absences_and_restarts_ends_on_the_exact_count(rig, seed):
    random, fram, batch_start = Random(seed), rig.bench.fram, 0
    for _ in range(12):
        step = random.choice(("away", "back", "load", "cut", "reset", "restart"))
        if step in ("away", "back"):
            fram.connected = step == "back"
            rig.run(random.choice((0.1, 6)))
        elif step == "load" or (step == "cut" and rig.status()["at_risk_s"] > 1):
            deliver(rig)
        elif step == "cut" and fram.connected:
            cut_mid_load(rig)
            fram.connected = random.random() < 0.5
            rig.run(1.5)
        elif step == "reset":
            rig.link.call("reset_batch")
            batch_start = sent(rig)
        else:
            restart(rig)
    fram.connected = True
    rig.run(7)
    master = rig.status()["master"]
    assert (master["pulses"], master["batch"]["pulses"]) == (sent(rig), sent(rig) - batch_start)
    assert alarms(rig) == []


def test_an_acknowledged_alarm_does_not_come_back_with_fram(rig):
    with switched_off(rig) as files:
        files.remove("/totals")
    rig.bench.fram.connected = False
    restart(rig)
    rig.link.call("acknowledge")
    rig.bench.fram.connected = True
    rig.run(7)
    assert alarms(rig) == []


def test_a_full_flash_does_not_stop_the_counting(rig):
    with switched_off(rig) as files:
        fill(files)
    deliver(rig)
    assert {"events_full", "records_full"} <= set(alarms(rig))
    with pytest.raises(BoardError):  # what cannot be logged is not done
        rig.link.call("select_product", "GNA")
    assert events(rig, "configured")  # the logs can still be read
    cut_mid_load(rig)
    status = rig.status()
    assert (status["master"]["pulses"], status["product"]) == (3 * LOAD, "GOA")


def test_a_rig_whose_flash_was_full_from_the_start_counts():
    with VirtualRig() as rig:
        with switched_off(rig) as files:
            fill(files)
        deliver(rig)
        restart(rig)
        assert pulses(rig) == LOAD


@pytest.mark.parametrize("copied_meanwhile", [True, False])
def test_fram_returning_to_a_full_flash_is_counted_once(rig, copied_meanwhile):
    cut_mid_load(rig)
    rig.bench.fram.connected = False
    if copied_meanwhile:
        deliver(rig)
    with switched_off(rig) as files:
        fill(files)
    rig.bench.fram.connected = True
    for _ in range(2):
        rig.run(12)
        assert pulses(rig) == sent(rig)
        restart(rig)


def tend(storage, seconds, is_flowing, alarm_every_s=0):
    """Housekeeping's chores, once a second. Gives the longest that volume went without a copy."""
    memory, archive, waiting_s, longest_s = storage.memory, storage.archive, 0, 0
    for second in range(seconds):
        if is_flowing(second):
            memory.totals.groups["master"].add((3667, 10**13, 10**13, 10**13, 10**13))
        memory.save_totals()
        memory.save_totals()
        if alarm_every_s and not second % alarm_every_s:
            archive.note("alarm", {"name": "master_rtd_open"})
        if memory.copy_is_due():
            memory.save_copy()
        if archive.write_is_due():
            archive.log()
        waiting_s = waiting_s + 1 if memory.sequence != memory.copied_sequence else 0
        longest_s = max(longest_s, waiting_s)
    return longest_s


def test_the_copy_is_kept_up_in_a_flow_that_never_stops():
    assert tend(Storage().start(), 7300, lambda second: True) <= 3600


@pytest.mark.parametrize(
    ("is_flowing", "alarm_every_s"),
    [
        pytest.param(lambda second: True, 0, id="steady flow"),
        pytest.param(lambda second: second % 20 < 10, 0, id="a stop every 20 s"),
        pytest.param(lambda second: second % 20 < 10, 10, id="and an alarm every 10 s"),
    ],
)
def test_without_fram_the_flash_lasts_ten_years(is_flowing, alarm_every_s):
    """Against the 100 000 erases that a NOR flash is rated for, with 200 records stored."""
    storage = Storage()
    storage.bench.fram.connected = False
    install_firmware(storage.start().files)
    for _ in range(200):
        storage.archive.chains["records"].append([[1, "x" * 1770]])
    journal = storage.memories.flash.journal = []
    assert tend(storage, 86_400, is_flowing, alarm_every_s) <= 300
    erases = Counter(each.address for each in journal if len(each.data) == BLOCK_BYTES)
    free = FLASH_BLOCKS - storage.files.used_block_count
    print(f"{erases.total()} erases a day, {max(erases.values())} of one block, {free} free")
    assert erases.total() * 3653 / free < 100_000
