"""Provings against a prover. The truth is the simulator's, or worked out in `provers`."""

import re
from contextlib import contextmanager
from dataclasses import replace

import pytest
from pytest import approx

from caudal_host.device.configuring import push
from caudal_host.device.firmware_files import board_path
from caudal_host.device.link import Refusal
from caudal_host.records.recomputing import recompute
from caudal_host.sim.targets.sandbox import Sandbox
from caudal_host.words.errors import InputError
from tests.firmware.provers import (
    BIDIRECTIONAL,
    PIPE,
    SMALL_VOLUME,
    TANK,
    one_pass,
    with_detectors,
)
from tests.firmware.provings import factors, last_record, result
from tests.panel.hands import Hands
from tests.rigs import events, flowing, rig_file, running
from tests.terminals import prove, terminal_for

# The virtual terminal's thermometers are noisy, and a step of the converter is 28 ppm of diesel.
NOISE = 5e-5
ROD = {"rod_temperature": {"r0_ohm": 100}}


def faults_in_last(rig):
    return recompute(last_record(rig) | {"number": 99})


def state_is(*states):
    return lambda progress: progress["state"] in states


def until(terminal, wanted):
    """Looking at the rig in every cycle."""
    for _ in range(600):
        if wanted(progress := terminal.look()):
            return progress
        terminal.rig.run(0.1)
    raise AssertionError(progress)


@contextmanager
def in_a_pass(prover=PIPE, method="direct", **changes):
    with terminal_for(prover=prover, **changes) as terminal:
        terminal.rig.link.call("prove", 3, None, 1, method)
        until(terminal, state_is("running"))
        yield terminal


@pytest.mark.parametrize("target", ["single", "micropython"])
def test_57_litres_at_50_pulses_a_litre_are_within_10_ppm_a_run(target):
    """Without interpolation, a pulse is 350 ppm. The ticks wrap during the first pass."""
    steady = with_detectors(flowing(100, master_hz=1830))
    with running(target, prover=SMALL_VOLUME, master__k_factor=50) as rig:
        rig.target.chip.first_tick_us += (-rig.target.ticks_us() - 3_000_000) % 2**30
        rig.power_off()
        rig.bench.hold(steady)
        rig.run(0.5)
        rig.link.call("prove", 3, None, 1, "prover")
        for index in range(3):
            rig.run(1.4)
            assert rig.link.call("progress")["state"] == "launch"
            rows = one_pass(1.00123, (1830, 1871, 1795 + 7 * index), 0.0131 + 0.0374 * index)
            rig.bench.play([*rows, steady], rig.bench.now_ns)
            rig.run(1.7)
        assert factors(result(rig)) == approx([1.00123] * 3, rel=10e-6)
        assert faults_in_last(rig) == []


@pytest.mark.parametrize(
    "prover",
    [
        BIDIRECTIONAL,
        PIPE | {"normally_closed": True, "double_wall": True, "wall_mm": None},
        SMALL_VOLUME | ROD | {"passes": 2},
        TANK | {"volume_l": 500, "thermometers": 3, "scale_in3": 1, "scale_mark": 0},
    ],
    ids=lambda prover: prover["kind"],
)
def test_each_kind_calibrates_the_master_and_proves_a_meter(prover):
    prover = {key: value for key, value in prover.items() if value is not None}
    meter = {"meter__factor": 1.0431, "meter__k_factor": 100, "master__dual_pulse": True}
    with terminal_for(prover=prover, **meter) as terminal:
        rig, line = terminal.rig, terminal.line
        (flow,) = prove(terminal, 3, None, 1, "prover")["flows"]
        record = last_record(rig)
        true = line.master["GOA"](flow["flow_l_min"], float(record["runs"][1]["master_c"]))
        assert (flow["factor"], flow["verdict"]) == (approx(true, abs=NOISE), "pass")
        assert (record["meter"], faults_in_last(rig)) == (None, [])

        rig.run(4)
        rig.link.call("prove", 3, None, 1, "direct")
        master_pulses = rig.status()["master"]["pulses"]
        terminal.run_until(lambda progress: progress["runs"][1:])
        assert rig.status()["master"]["pulses"] == master_pulses  # a detector's signal is no volume
        (flow,) = terminal.attend()["flows"]
        true = line.meter.true_factor("GOA", flow["flow_l_min"])
        assert (flow["new_factor"], flow["verdict"]) == (approx(true, abs=NOISE), "pass")
        assert flow["flow_l_min"] == approx(2060 if prover["kind"] == "tank" else 2200, rel=0.01)
        assert (last_record(rig)["result"]["warnings"], faults_in_last(rig)) == ([], [])
        assert events(rig, "software_fault") == []


def test_a_meter_is_proved_as_left_without_a_calibrated_master():
    with terminal_for(prover=PIPE | {"due": "2020-01-31"}, products__GOA__factor=None) as terminal:
        terminal.line.meter.set_error(0.5)
        found = prove(terminal, 3, None, 2, "direct")
        assert (found["failures"], found["error_pct"]) == (["error"], approx(0.5, abs=0.005))
        terminal.key_in_proposed()
        left = prove(terminal, None, None, None, None, "factor")
    assert (left["method"], left["follows"], left["verdict"]) == ("direct", 1, "pass")
    assert (left["error_pct"], left["warnings"]) == (approx(0, abs=0.01), ["prover_overdue"])


@pytest.mark.parametrize("prover", [BIDIRECTIONAL, SMALL_VOLUME], ids=lambda each: each["kind"])
def test_a_missed_or_stray_signal_voids_its_run_and_spoils_no_other(prover):
    with in_a_pass(prover) as terminal:
        displacer = terminal.line.prover
        displacer.misses = 1  # the second detector
        until(terminal, state_is("launch"))
        displacer.misses = 1  # the first
        until(terminal, lambda progress: progress["void_runs"][1:])
        until(terminal, state_is("running"))
        displacer.press(0.3)
        done = terminal.attend()
        true = terminal.line.meter.true_factor("GOA", 2200)
        assert faults_in_last(terminal.rig) == []
    assert done["void_runs"][0] == "detector_missed"
    assert set(done["void_runs"][1:]) <= {"detector_missed", "detector_early"}
    assert len(done["void_runs"]) >= 3
    assert (factors(done), done["verdict"]) == (approx([true] * 3, abs=NOISE), "pass")


def test_a_stray_signal_that_looks_like_the_second_detector_passes_no_meter():
    with in_a_pass(proving={"max_runs": 4, "runs": 3}) as terminal:
        prover = terminal.line.prover
        short_of_the_end_l = prover._ahead_l[-1] - 0.1 * float(prover.section["volume_l"])
        prover.press(60 * short_of_the_end_l / terminal.line.valve.set_l_min)
        done = terminal.attend()
    assert factors(done)[0] == approx(1.0012 / 0.9, rel=0.02)
    assert "repeatability" in done["failures"]


def test_a_pass_that_was_not_called_for_voids_the_round_trip():
    """Or else two passes in the same direction would be added."""
    with in_a_pass(BIDIRECTIONAL) as terminal:
        until(terminal, state_is("prover_resting"))
        terminal.line.prover.launch()
        done = terminal.attend()
        true = terminal.line.meter.true_factor("GOA", 2200)
    assert (done["void_runs"][0], factors(done)) == (
        "detector_early",
        approx([true] * 3, abs=NOISE),
    )


@pytest.mark.parametrize(("seconds", "failure"), [(0.1, "runs_left_out"), (0.6, "meter_stopped")])
def test_a_meter_that_drops_out_in_one_pass_does_not_pass_on_the_others(seconds, failure):
    with in_a_pass() as terminal:
        terminal.line.meter.drop_out(seconds)
        assert terminal.attend()["failures"] == [failure]
        assert faults_in_last(terminal.rig) == []


def test_a_dip_in_the_flow_sets_its_run_aside_and_fails_no_meter():
    with in_a_pass() as terminal:
        terminal.line.valve.dip(0.7, 0.4)
        done = terminal.attend()
    assert (done["void_runs"], done["verdict"]) == (["unsteady_flow"], "pass")


def test_a_power_cut_costs_the_pass_under_way():
    with in_a_pass() as terminal:
        terminal.rig.power_off()
        done = terminal.attend()
        true = terminal.line.meter.true_factor("GOA", 2200)
    assert (done["void_runs"][0], factors(done)) == ("power_cut", approx([true] * 3, abs=NOISE))


@pytest.mark.parametrize(
    ("row", "state"),
    [
        (flowing(1), "detector_active"),  # the meter is still on the input
        (flowing(1, meter_hz=0, detectors=("meter_pulse", ((0, False),))), "detector_active"),
        (replace(with_detectors(flowing(1)), meter_ohm=1e9), "sensor_fault"),
        (replace(with_detectors(flowing(1)), orifice_ohm=1e9), "rod_fault"),
        (with_detectors(flowing(1, master_hz=0)), "steady_flow"),
    ],
)
def test_no_launch_is_called_for_until_all_is_ready(row, state):
    with running(prover=SMALL_VOLUME | ROD, first=row) as rig:
        rig.bench.hold(row)
        rig.link.call("prove", 3, None, 1, "prover")
        rig.run(2)
        assert rig.link.call("progress")["state"] == state


def test_a_tanks_readings_are_questioned_and_corrected():
    tank = TANK | {"volume_l": 200.2, "scale_mark": 200}
    with terminal_for(prover=tank, meter__k_factor=100) as terminal:
        call = terminal.rig.link.call
        call("prove", 3, None, 1, "direct")
        assert terminal.run_until()["asks"] == "scale"
        scale = terminal.reading()
        with pytest.raises(Refusal, match="not on the tank's scale"):
            call("enter", "2000")
        with pytest.raises(Refusal, match="far from"):
            call("enter", "190")
        call("enter", "190")
        assert terminal.run_until()["asks"] == "tank_1_c"
        with pytest.raises(Refusal, match="far from the liquid's temperature"):
            call("enter", "81.5")
        call("enter", terminal.reading())
        call("correct", scale, "scale")
        done, record = terminal.attend(), last_record(terminal.rig)
        true = terminal.line.meter.true_factor("GOA", 2060)
        assert faults_in_last(terminal.rig) == []
    assert (done["void_runs"], factors(done)) == (["corrected"], approx([true] * 3, abs=2 * NOISE))
    assert float(record["runs"][1]["at_prover"]["volume_l"]) == approx(float(scale) + 0.2)


def test_from_the_buttons_alone():
    with terminal_for(prover=PIPE, proving={"runs": 3}) as terminal:
        hands = Hands(terminal.rig)
        hands.turn_to("New proving")
        hands.pick("Method", "Meter against the")
        hands.wait_for("3 of 60 L")
        hands.pick("Start")
        terminal.line.valve.open(2200)
        terminal.follows_rig = False
        terminal.look()
        hands.wait_for("Launch the displacer")
        terminal.follows_rig = True
        assert terminal.attend()["method"] == "direct"
        hands.wait_for("PASS")


def test_the_panel_gives_a_masters_factor_and_not_its_tickets():
    propane = {"commodity": "lpg", "density_kg_m3": 509, "factor": {"a": 1.00117}}
    with terminal_for(prover=PIPE, products__GOA=propane) as terminal:
        hands = Hands(terminal.rig)
        hands.turn_to("New proving")
        hands.pick("Method", "Master against", "Start")
        terminal.attend()
        assert last_record(terminal.rig)["result"]["ticket_factor"] != "1.0012"
        hands.wait_for("PASS")
        assert hands.sees("1.0012", "medium")


def test_a_tank_from_the_buttons_alone():
    tank = TANK | {"scale_l": 0.1, "scale_mark": 0}
    with terminal_for(prover=tank, proving={"runs": 3}) as terminal:
        hands = Hands(terminal.rig)
        hands.turn_to("New proving")
        hands.pick("Method", "Master against", "Runs", "1  ", "Start")
        for title, places in ("What the scale reads", 3), ("Tank thermometer 1", 2):
            terminal.run_until()
            hands.wait_for(title)
            hands.key_in(terminal.reading(), places)
        assert terminal.attend()["factor"] == approx(
            terminal.line.master["GOA"](2060, 27.5), abs=1e-4
        )


@pytest.mark.parametrize(
    ("changes", "arguments", "problem"),
    [
        ({}, (3, None, 1, "direct"), r"no \[prover\]"),
        ({"prover": PIPE}, (3, "500", 1, "prover"), "the prover sets it"),
        ({"prover": PIPE, "meter__filter_us": 500}, (3, None, 1, "direct"), "50 us or less"),
        (
            {"prover": TANK, "meter__pulses": False, "meter__k_factor": None},
            (3, None, 1, "direct"),
            "no pulses",
        ),
    ],
)
def test_what_a_prover_cannot_do_is_refused(changes, arguments, problem):
    with running(**changes) as rig, pytest.raises(Refusal, match=problem):
        rig.link.call("prove", *arguments)


def test_a_board_that_cannot_time_detectors_takes_only_a_tank():
    with running(board_file=board_path("esp32"), prover=TANK) as rig:
        assert rig.status()["alarms"] == []
        with pytest.raises(InputError, match="cannot time detectors"):
            push(rig.link, rig_file(prover=PIPE))


def test_its_code_is_loaded_only_for_a_rig_that_has_one_and_does_not_stay(monkeypatch):
    imported, load = set(), Sandbox.load
    monkeypatch.setattr(Sandbox, "load", lambda self, name: imported.add(name) or load(self, name))
    with terminal_for() as terminal:
        prove(terminal, 3, "50")
        prove(terminal, 1, "50", 1, "tank")
        without = set(imported)
        push(terminal.rig.link, rig_file(prover=PIPE))
        prove(terminal, 3, None, 1, "direct")
        resident = set(terminal.rig.target.sandbox.modules)
    its_own = set(filter(re.compile(r"prover_|(logy|schema)\.prover|displacer").search, imported))
    assert len(its_own) == 5
    assert not its_own & (without | resident)
