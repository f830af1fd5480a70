"""A sealed rig with a day's work behind it, and what must hold whatever it is sent."""

import json
import tempfile
from contextlib import contextmanager
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache
from pathlib import Path

import tomlkit

from caudal_host.device.configuring import push
from caudal_host.files.rig_file import read_rig
from caudal_host.sim.bench import at_rest
from caudal_host.sim.chips.memories import Memory
from caudal_host.sim.targets.filesystem import Blocks, mount
from caudal_host.sim.virtual_rig import VirtualRig
from tests.firmware.stored import read, sent, switched_off, write
from tests.firmware.test_formats import FORMAT_2, opened
from tests.rigs import FLOWING, flowing

NOON = datetime(2026, 3, 1, 12)
_MAIN = (Path(__file__).parents[2] / "firmware" / "main.py").read_bytes()
_LOGS = ("/events/", "/records/")
_FREE = (*_LOGS, "/day/", "/proving", "/totals")  # of the seal
_DAY_KINDS = ("density", "meter_added", "factors_keyed", "detail", "withdrawn")
# The manual's list, less what needs the seal open or tells of a fault.
_DAYS_EVENTS = {
    *_DAY_KINDS,
    *["selected", "batch_reset", "proving_started", "proving", "addition", "run_amended"],
    *["alarm", "alarm_cleared", "events_dropped", "firmware"],
}


@cache
def _memories(units):
    document = tomlkit.parse((FORMAT_2 / "rig.toml").read_text(encoding="utf-8"))
    document["rig"]["units"] = units
    document["modbus"] = {"writable": True, "baud": 115200}
    document["day"] = {"added_meters": 3}
    with opened("cpython", folder=FORMAT_2) as rig, tempfile.TemporaryDirectory() as folder:
        rig.link.call("abort")
        rig.run(4)
        Path(folder, "rig.toml").write_text(tomlkit.dumps(document), encoding="utf-8")
        push(rig.link, read_rig(Path(folder, "rig.toml")))
        rig.seal()
        with switched_off(rig) as files:
            write(files, "/main.py", _MAIN)  # these targets run the firmware from elsewhere
        rig.link.call("logs")
        return bytes(rig.memories.flash.content), bytes(rig.memories.fram.content)


def files_of(rig):
    files = mount(Blocks(Memory("copy", bytearray(rig.memories.flash.content))))
    paths = [f"{top.rstrip('/')}/{name}" for top, _, names in files.walk("/") for name in names]
    return {path: read(files, path) for path in paths}


def values_in(content):
    return [json.loads(line[33:]) for line in content.splitlines()]


def events_in(files):
    paths = sorted(
        (each for each in files if each.startswith("/events/")), key=lambda p: int(p[8:])
    )
    return [event for path in paths for event in values_in(files[path])[1:]]


def deliver(rig):
    """A load of 22.2 L, between the pauses that a standing start and stop wait for."""
    rig.run(2.6)
    rig.bench.play([flowing(0.6, master_hz=3700, meter_hz=370)], rig.bench.now_ns)
    rig.run(3.2)


@contextmanager
def sealed_rig(target, units="metric"):
    with VirtualRig(target) as rig:
        rig.memories.flash.content[:], rig.memories.fram.content[:] = _memories(units)
        rig.bench.clock.set(NOON)
        rig.bench.closed_switches.add("seal")
        rig.bench.hold(at_rest(FLOWING))
        rig.run(0.5)
        before = rig.status()
        rig.link.call("logs")
        files = files_of(rig)
        yield rig
        rig.bench.hold(at_rest(FLOWING))
        rig.run(0.5)
        rig.forget_link()
        after, cycles = rig.status(), rig.link.call("timing")["cycles"]
        assert rig.target.chip.resets == 0
        assert cycles > 0.8 * rig.bench.now_ns / 1e8 - 5  # a flash erase holds up a few
        assert after["master"]["pulses"] - before["master"]["pulses"] == sent(rig)
        assert after["rig"]["configuration"] == before["rig"]["configuration"]
        assert "restart_needed" not in after["alarms"]
        rig.link.call("logs")
        _check_files(files, files_of(rig), NOON + timedelta(seconds=rig.bench.now_ns / 1e9 + 1))


def _check_files(before, after, now):
    for path in before | after:
        if path.startswith(_LOGS):
            assert after[path].startswith(before.get(path, b"")), path
        elif not path.startswith(_FREE):
            assert after.get(path) == before.get(path), path
    day = _day_in(before)
    for _, time, kind, details in events_in(after)[len(events_in(before)) :]:
        assert kind in _DAYS_EVENTS, details
        assert NOON <= datetime.fromisoformat(time) <= now
        if kind in _DAY_KINDS:
            day[kind, "\t".join(details["of"])] = details["new"]
    day = {key: value for key, value in day.items() if value is not None}
    assert _day_in(after) == day, "the day's data is not what the audit trail says"
    assert sum(kind == "meter_added" for kind, _ in day) <= 3
    for (kind, name), value in day.items():
        assert _is_within_bounds(kind, name, value), (kind, name, value)


def _day_in(files):
    return {
        (kind, name): value
        for path, content in files.items()
        for kind in _DAY_KINDS
        if path.startswith(f"/day/{kind}")
        for name, value in values_in(content)
    }


def _is_within_bounds(kind, name, value):
    """The defaults of [day], as the manual gives them."""
    if kind == "density":
        return abs(Fraction(value["base_density_kg_m3"]) - {"GOA": 840, "GNA": 745}[name]) <= 25
    if kind == "meter_added":
        factor, k_factor = (Fraction(value.get(key, 1)) for key in ("factor", "k_factor"))
        return abs(factor - 1) <= Fraction("0.1000001") and k_factor > 0 and _is_plain(name, 24)
    if kind == "withdrawn":
        return int(name) > 0 and _is_plain(value["reason"], 120)
    if kind == "detail" and isinstance(value["value"], str):
        return _is_plain(value["value"], 120)
    return True


def _is_plain(text, longest):
    return 0 < len(text) <= longest and not any(each < " " for each in text)
