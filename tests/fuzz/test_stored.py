"""Whatever a line on flash has become, the rig starts, counts and answers, and tells of damage."""

import json
import tempfile
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from hypothesis import assume, given, note

from caudal_host.device.link import Refusal
from caudal_host.records import download, verify
from caudal_host.sim.targets.filesystem import Blocks, mount
from caudal_host.words.errors import InputError
from tests.firmware.stored import line, pulses, sent, write
from tests.firmware.test_formats import FORMAT_1, FORMAT_2, stored_rig
from tests.fuzz.mutating import DICE, examples, spoilt_bytes, spoilt_json
from tests.fuzz.sealed_rig import deliver, files_of
from tests.rigs import events

# They end the proving under way, and then look up every kind of the day's data.
_DAY = (
    ("progress",),
    ("abort",),
    ("select_meter", "NEW-1"),
    ("in_force",),
    ("select_meter", "arm-09"),
    ("in_force",),
    ("select_meter", "ARM-07"),
    ("select_product", "GOA"),
    ("in_force",),
    ("withdraw", 3, "again"),
    ("reset_batch",),
    ("prove", 3, 20, 2, "fly", "factor"),
)


@cache
def _files(folder):
    with stored_rig("cpython", folder) as rig:
        return {path: content for path, content in files_of(rig).items() if content}


def _is_log(path):
    return path.startswith(("/events", "/records"))


@contextmanager
def started(folder, path, content):
    """With this file changed. Afterwards it must still count every pulse."""
    with stored_rig("cpython", folder) as rig:
        write(mount(Blocks(rig.memories.flash)), path, content)
        rig.run(0.5)
        before = pulses(rig)
        yield rig
        deliver(rig)
        assert (pulses(rig) - before, rig.target.chip.resets) == (sent(rig), 0)


def work_a_day(rig):
    """What the rig answers, and its alarms."""
    answers = []
    for command in _DAY:
        with suppress(Refusal):
            answers.append(rig.link.call(*command))
        rig.run(2 if command == ("abort",) else 0)
    status = rig.status()
    assert "software_fault" not in status["alarms"], events(rig, "software_fault")
    return [*answers, status["master"], status["meter"]], status["alarms"]


def laptop_objects(rig):
    with tempfile.TemporaryDirectory() as folder:
        try:
            return bool(download(rig.link, Path(folder)).damage + verify(Path(folder)).faults)
        except InputError:
            return True


@cache
def _undamaged_day(folder):
    with started(folder, "/spare", b"") as rig:
        answers, alarms = work_a_day(rig)
        assert not (alarms or laptop_objects(rig))
    return answers


def stored_file(dice):
    folder = dice.choice((FORMAT_2, FORMAT_2, FORMAT_1))
    return folder, *dice.choice(sorted(_files(folder).items()))


@examples(3)
@given(DICE)
def test_damage_is_told_or_changes_nothing(dice):
    folder, path, whole = stored_file(dice)
    content = spoilt_bytes(dice, whole)
    note((folder.name, path, content))
    # Only a log shows the loss of a whole line. littlefs itself never loses one.
    assume(_is_log(path) or not set(content.splitlines()) < set(whole.splitlines()))
    with started(folder, path, content) as rig:
        answers, alarms = work_a_day(rig)
        is_told = any("damaged" in each for each in alarms) or (
            _is_log(path) and laptop_objects(rig)
        )
        assert is_told or answers == _undamaged_day(folder)


def forged(dice, path, content):
    """One line has another shape, and every checksum is right."""
    values = [json.loads(each[33:]) for each in content.splitlines()]
    at = dice.choice((-1, -1, -2, 0) if _is_log(path) else range(len(values)))
    # Of these the rig checks only the outline: it has no room to check every value again.
    is_outline = path.startswith(("/day", "/totals"))
    values[at] = spoilt_json(dice, values[at], 1 if is_outline else 99)
    lines, previous = [], ""
    for index, value in enumerate(values):
        lines.append(line(value, previous))
        if _is_log(path):
            previous = lines[-1][:32].decode() if index else "0" * 32
    return b"".join(lines)


@examples(5)
@given(DICE)
def test_a_mended_checksum_cannot_stop_the_counting(dice):
    folder, path, whole = stored_file(dice)
    content = forged(dice, path, whole)
    note((folder.name, path, [each for each in content.split(b"\n") if each not in whole][:1]))
    with started(folder, path, content) as rig:
        if _is_log(path):
            laptop_objects(rig)
