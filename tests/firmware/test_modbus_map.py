"""The registers, decoded by the manual's tables, against what the console reports."""

import re
from decimal import Decimal

import pytest

from tests.firmware.provings import through
from tests.modbus_client import (
    ALARM_BITS,
    FIELDS,
    MANUAL,
    REGISTERS,
    SIZES,
    decode,
    exchange,
    read_map,
    read_pdu,
    read_registers,
)
from tests.rigs import FLOWING, STEAM, flowing, running

AIR = {"density_kg_m3": 2.0, "viscosity_pa_s": 1.9e-5, "kappa": 1.4, "base_density_kg_m3": 1.225}
GAS = {**STEAM, "fluid": AIR}
STATES = {name: int(number) for number, name in re.findall(r"(\d+) `(\w+)`(?=[,; ])", MANUAL)}


def computer_of(rig):
    return rig.target.sandbox.load("caudal").progress.__self__._state


def lookup(table, name):
    for key in name.split("."):
        table = table and table.get(key)
    return table


def assert_agrees(values, status):
    compared = 0
    for name, (_, kind) in FIELDS.items():
        path = name.removeprefix("pair.")
        if path.split(".")[0] in status:
            expected = lookup(status, path)
            if kind in ("u64", "pair"):
                unit = 1 if name.endswith("pulses") else 1000
                expected = int(Decimal(str(expected or 0)) * unit)
            elif kind == "f32" and expected is not None:
                expected = pytest.approx(expected, rel=2e-7)
            assert values[name] == (expected or "" if kind == "text" else expected), name
            compared += 1
    assert compared > 100


@pytest.mark.parametrize(
    ("target", "order"),
    [("cpython", "high_first"), ("cpython", "low_first"), ("micropython", "low_first")],
)
def test_the_map_is_as_the_manual_says(target, order):
    changes = {"orifice": GAS, "master__dual_pulse": True}
    with running(target, modbus__word_order=order, rig__name="Camión 1", **changes) as rig:
        rig.play([flowing(1), flowing(0.5, master_hz=-900), flowing(1, master_b_hz=3000)])
        rig.link.call("reset_batch")
        rig.play([flowing(1), flowing(1, meter_ma=2.0, master_ma=2.0, orifice_ma=2.0)])
        rig.bench.hold(FLOWING)
        rig.run(1)
        live, status = read_registers(rig, 20, 60), rig.status()
        for name, value in decode(live, 20, order == "low_first").items():
            assert value == pytest.approx(lookup(status, name), rel=1e-4), name

        rig.bench.hold(flowing(1, master_hz=0, meter_hz=0, dp_ma=4.0, meter_ma=2.0))
        rig.run(8)
        words, status = read_registers(rig), rig.status()
    values = decode(words, low_first=order == "low_first")
    assert_agrees(values, status)
    assert "meter_pressure_low" in values["alarms"]
    for total in ("master.gross_l", "meter.mass_kg", "orifice.standard_m3"):
        groups = {values[total.replace(".", each)] for each in (".", ".batch.", ".under_alarm.")}
        assert len(groups - {0}) == 3
    assert values["master.dual_pulse.reverse_l"] > 0
    assert (values["map_version"], values["word_order_check"]) == (1, 123456789)
    assert (values["flags"], values["master_serial"]) == (0b11100011, "MM-01")
    assert (values["product_number"], values["product_count"]) == (2, 2)
    named = [at + offset for at, kind in FIELDS.values() for offset in range(SIZES[kind])]
    assert len(named) == len(set(named))
    assert not any(words[at] for at in set(range(REGISTERS)) - set(named))


def test_the_manual_gives_every_alarm_its_bit():
    with running() as rig:
        names = rig.target.sandbox.modules["caudal.link.modbus_map"].NAMES.split()
        assert {name: bit for bit, name in enumerate(names)} == ALARM_BITS
        alarms = computer_of(rig).alarms
        alarms.update = lambda raised: None
        for name in ALARM_BITS:
            alarms.active = [name]
            assert read_map(rig, 6, 12)["alarms"] == [name]


def test_absent_streams_read_nan_and_zero():
    with running(master=None, meter=None, products=None, rig__product=None, orifice=GAS) as rig:
        rig.bench.hold(flowing(1, master_hz=0, meter_hz=0, dp_ma=4.0))
        rig.bench.closed_switches.add("seal")
        rig.run(3)
        values = read_map(rig)
        assert_agrees(values, rig.status())
    assert values["flags"] & ~2 == 0b10001001
    assert (values["master.flow_l_min"], values["meter.gross_l"]) == (None, 0)
    assert (values["last.number"], values["last.factor"], values["product_number"]) == (0, None, 0)


def test_a_total_keeps_every_digit():
    with running() as rig:
        picolitres = 1_234_567_890_123_456_789_999_999_999
        computer_of(rig).memory.totals.groups["master"].add((2**53 + 1, 0, 0, picolitres, 0))
        values = read_map(rig, 100, 220)
    for prefix in ("", "pair."):
        assert values[prefix + "master.pulses"] == 2**53 + 1
        assert values[prefix + "master.standard_l"] == 1_234_567_890_123_456_789


def test_any_span_is_a_slice_of_the_one_map():
    with running() as rig:
        rig.play([flowing(1)])
        rig.run(8)
        words = read_registers(rig)
        for start, count in ((4, 1), (19, 2), (101, 125), (659, 43), (999, 1)):
            assert read_registers(rig, start, count) == words[start : start + count]
            assert exchange(rig, read_pdu(start, count, 4)) == b"\4" + exchange(
                rig, read_pdu(start, count)
            ).removeprefix(b"\3")


@pytest.mark.parametrize("target", ["cpython", "micropython"])
def test_a_proving_is_started_followed_and_read(target):
    rules = {"runs": 3, "volume_l": 40}
    with running(target, modbus__writable=True, proving=rules) as rig:
        assert exchange(rig, read_pdu(81, 2, 6)) == read_pdu(81, 2, 6)
        rig.run(0.5)
        waiting = read_map(rig, 500, 6)
        assert waiting["proving.state"] == STATES[rig.link.call("progress")["state"]]
        assert waiting["proving.wanted_runs"] == 3
        assert read_map(rig, 1, 1)["flags"] & 0b10100 == 0b10100
        rig.bench.hold(FLOWING)
        rig.run(2.4)
        going = read_map(rig, 500, 6)
        assert (going["proving.state"], going["proving.good_runs"]) == (STATES["running"], 1)
        assert 0 < going["proving.progress_pct"] < 100
        rig.run(6)
        values, result = read_map(rig, 500, 80), rig.link.call("progress")
    assert (values["proving.state"], values["last.number"], values["last.good_runs"]) == (0, 1, 3)
    assert (values["last.verdict"], result["verdict"]) == (1, "pass")
    assert (values["last.meter"], values["last.product"]) == ("ARM-07", "GOA")
    for key in ("factor", "ticket_factor", "error_pct", "repeatability_pct", "uncertainty_pct"):
        assert values[f"last.{key}"] == pytest.approx(result[key], rel=1e-7)


def test_the_headline_is_the_worst_flow_and_each_flow_has_its_new_factor():
    with running(meter__factor=1.0020) as rig:
        rig.link.call("prove", 3, "20", 2)
        rig.play([through(4, 1.0018, 2200), through(6, 1.0060, 1200)])
        rig.run(2)
        values = read_map(rig, 520, 20) | read_map(rig, 760, 40)
        rig.link.call("prove", 3, "20", None, None, "factor")
        rig.run(0.5)
        assert read_map(rig, 500, 8)["proving.due_l_min"] == pytest.approx(1200)
        rig.link.call("abort")
        rig.run(2)
        unfinished = read_map(rig, 520, 20)
    assert (values["last.verdict"], values["last.statement"]) == (2, 4)
    assert values["last.worst_flow_l_min"] == pytest.approx(1200)
    assert values["last.error_pct"] == pytest.approx(100 * (1.0020 / 1.0060 - 1), abs=1e-3)
    names = "flow_l_min", "error_pct", "factor_in_use", "key_factor"
    first = [values[f"flow1.{name}"] for name in names]
    assert first == pytest.approx([2200, 100 * (1.0020 / 1.0018 - 1), 1.0020, 1.0018], 1e-5, 5e-4)
    assert (values["flow2.key_factor"], values["flow3.key_factor"]) == (pytest.approx(1.0060), None)
    assert [unfinished[f"last.{key}"] for key in ("statement", "as_left", "follows")] == [0, 1, 1]


def test_a_ratio_is_not_given_as_a_factor_to_key_in():
    with running(format=2, meter__factor=None, meter__factor_applied=True) as rig:
        rig.link.call("prove", 3, "20")
        rig.play([through(4, 1.0018, 2200)])
        rig.run(2)
        values, progress = read_map(rig, 760, 8), rig.link.call("progress")
    assert values["flow1.error_pct"] == pytest.approx(100 * (1 / 1.0018 - 1), abs=1e-3)
    assert (values["flow1.factor_in_use"], values["flow1.key_factor"]) == (None, None)
    assert (progress["multiplies_preset"], progress["flows"][0]["key_factor"]) == (True, 1.0018)


def test_the_manual_gives_every_state_its_number():
    with running() as rig:
        rig.link.call("prove")
        session = computer_of(rig).provings.session
        session.cycle = lambda now_us: None
        assert len(STATES) == 14
        for state, number in STATES.items():
            session.method.state = state
            assert read_map(rig, 500, 1)["proving.state"] == number
