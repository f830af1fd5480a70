"""Provings from the buttons alone. Expected factors are worked by hand from the signals."""

import pytest

from tests.firmware.test_formats import opened
from tests.firmware.test_panel import computer_of
from tests.panel.hands import Hands
from tests.panel.screen_reader import press, shows, turn_to
from tests.rigs import flowing, running

# No correction applies: the master gives 100 L in 2.5 s, and the meter indicates 99.8 L.
PLAIN = {
    "master__temperature": None,
    "master__pressure": None,
    "meter__temperature": None,
    "meter__pressure": None,
    "products__GOA__factor": {"a": 1.0},
    "proving": {"runs": 3, "volume_l": 100},
}
STEADY = flowing(2.5, master_hz=4000, meter_hz=399.2)
REGISTER = {"meters": {"OLD-1": {"pulses": False}}}
TANK = ("Method", "Master against", "Runs", "1  ", "100 L")


def start(rig, *picks):
    hands = Hands(rig)
    hands.turn_to("New proving")
    hands.pick(*picks, "Start")
    rig.run(0.5)
    return hands


def deliver(rig):
    rig.play([STEADY])
    rig.run(3)


def type_in(rig, *steps):
    """How often to press select on each digit from the cursor on; then confirm."""
    for count in steps:
        press(rig, *["select"] * count, "enter")
    rig.press("enter")
    rig.run(1)


@pytest.mark.parametrize("target", ["single", "micropython"])
def test_a_proving_on_the_fly(target):
    with running(target, **PLAIN) as rig:
        start(rig)
        assert shows(rig, "Run 1 of 3") and shows(rig, "Waiting for steady flow")
        rig.bench.hold(STEADY)
        rig.run(4.5)
        assert shows(rig, "Run 2 of 3") and shows(rig, "1.0020")
        rig.bench.hold(flowing(1, master_hz=2000, meter_hz=199.6))
        rig.run(1)
        assert shows(rig, "✗ Unsteady flow")
        rig.bench.hold(STEADY)
        rig.run(12)
        assert shows(rig, "PASS, with warnings") and shows(rig, "-0.200", "medium")
        assert shows(rig, "2400 L/min") and shows(rig, "ARM-07 GOA")
        assert shows(rig, f"± {rig.link.call('progress')['uncertainty_pct']:.3f} %")
        rig.press("select")
        assert shows(rig, "! Temperature assumed")
        rig.press("select")
        assert shows(rig, "1.0020", "medium") and shows(rig, "9.980")  # 10 pulses/L over 1.002
        press(rig, "select", "select")
        assert shows(rig, "Run 3") and shows(rig, "✗ Unsteady flow")


@pytest.mark.parametrize("target", ["cpython", "micropython"])
def test_register_readings_are_entered_from_a_near_value(target):
    with running(target, **PLAIN, **REGISTER) as rig:
        start(rig, "Meter", "OLD-1")
        rig.run(2)
        assert shows(rig, "Register at the start")
        type_in(rig, 0, 0, 0, 0, 1, 2, 3, 0, 0, 5)
        assert shows(rig, "Start the flow")
        deliver(rig)
        assert shows(rig, "000012400.5", "medium")
        rig.press("page")  # back a digit, to the thousands
        type_in(rig, 1, 0, 0, 0, 0)
        assert shows(rig, "Check the reading") and not shows(rig, "100")
        press(rig, "enter", "page")
        type_in(rig, 9, 0, 0, 1, 0)
        assert shows(rig, "0.99010")  # 100 L over 101 L
        for offered in ("000012501.5", "000012602.5"):
            deliver(rig)
            assert shows(rig, offered, "medium")
            type_in(rig, 0, 0, 1, 0)
        rig.run(2)
        assert shows(rig, "FAIL") and shows(rig, "+1.000", "medium")
        assert shows(rig, "OLD-1") and shows(rig, "✗ Error over the limit")
        press(rig, "select", "select")
        assert shows(rig, "0.9901", "medium")


def test_calibrating_the_master_against_a_tank():
    with running("single", **PLAIN) as rig:
        start(rig, *TANK)
        rig.run(2)
        rig.bench.hold(STEADY)
        rig.run(2.5)
        rig.bench.hold(flowing(1, master_hz=0, meter_hz=0))
        rig.run(0.5)
        assert shows(rig, "Enough: stop the flow")
        rig.run(2.5)
        master_l = rig.status()["master"]["indicated_l"]
        assert shows(rig, "Volume in the tank") and shows(rig, "0100.00", "medium")
        type_in(rig, 0, 0, 0, 2, 5)
        assert shows(rig, "+015.00", "medium")
        type_in(rig, 0, 0, 0)
        assert shows(rig, "Tank pressure")
        type_in(rig, 0)
        rig.run(2)
        assert shows(rig, f"{100.25 / master_l:.4f}", "medium")


def test_an_interrupted_tank_is_drained_from_the_buttons():
    with running(**PLAIN) as rig:
        start(rig, *TANK)
        rig.run(2)
        rig.play([flowing(0.5)])
        rig.run(3.5)
        assert shows(rig, "Drain the tank; enter 0")
        type_in(rig, 0)
        assert shows(rig, "Start the flow") and shows(rig, "Filling interrupted")


def test_a_proving_from_the_laptop_comes_up_and_is_aborted_only_by_a_hold():
    with running(**PLAIN) as rig:
        rig.play([STEADY])
        rig.bench.closed_switches.add("button_enter")  # on its way to resetting the batch
        rig.run(1)
        rig.link.call("prove")
        rig.press("enter", 3)
        rig.press("enter")
        assert shows(rig, "Run 1 of 3") and rig.status()["master"]["batch"]["pulses"] > 0
        turn_to(rig, "in use")
        press(rig, "select", "enter")
        assert shows(rig, "Not during a proving")
        rig.press("enter")
        turn_to(rig, "Run 1 of 3")
        rig.press("enter", 2.4)
        rig.run(1)
        assert shows(rig, "NO VERDICT") and shows(rig, "✗ Aborted")


def test_a_refusal_is_explained():
    with running(products__GNA__factor=None) as rig:
        start(rig, "Product", "GNA")
        assert shows(rig, "Not accepted") and shows(rig, "The master has no factor")
        rig.press("enter")
        assert shows(rig, "► Start")


def test_a_record_of_format_1_shows_its_own_factor_and_every_screen():
    with opened("cpython") as rig:
        provings = computer_of(rig).state.provings
        provings.session = None  # the fixture has one under way, which hides the last record
        Hands(rig).wait_for(provings.last["ticket_factor"], "medium")
        press(rig, *["select"] * 8)
        assert "software_fault" not in rig.status()["alarms"]


def test_a_ratio_is_not_shown_as_a_factor_nor_anything_once_withdrawn():
    with running(**PLAIN, meter__factor=None, meter__factor_applied=True) as rig:
        hands = start(rig)
        rig.bench.hold(STEADY)
        hands.wait_for("PASS", seconds=20)
        press(rig, "select", "select")
        assert hands.sees("Multiply the preset's") and hands.sees("1.0020", "medium")
        assert hands.sees("not known") and not hands.sees("New factor")
        hands.press("enter")
        hands.pick("Prove as left", "Each factor multiplied")
        assert hands.sees("2400 L/min") and hands.sees("1.0020")
        press(rig, "page", "page")
        hands.press("enter")
        hands.pick("Withdraw it", "Wrong meter")
        hands.hold()
        hands.wait_for("WITHDRAWN")
        press(rig, "select", "select")
        assert hands.sees("No factor to key in")
