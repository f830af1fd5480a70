"""`verify` and `history` name what is wrong with a folder of records, whatever it holds."""

import json
import shutil
from datetime import date

import pytest
from hypothesis import given, note

from caudal_host.cli.history_view import print_history
from caudal_host.history import Terms, gather, study
from caudal_host.history.document import history_document
from caudal_host.records import download, verify
from caudal_host.records.documents import event_document, record_text
from caudal_host.records.entries import MALFORMED, Entry
from caudal_host.words.errors import InputError
from tests.firmware.stored import line
from tests.firmware.test_formats import FORMAT_2, opened
from tests.fuzz.mutating import DICE, examples, spoilt_bytes, spoilt_json


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """Of each format: its files, and what is read from them."""
    folder = tmp_path_factory.mktemp("fuzz")
    with opened("cpython", folder=FORMAT_2) as rig:
        download(rig.link, folder)
    return [
        ({path.name: path.read_bytes() for path in sorted(each.iterdir())}, read(each))
        for each in (folder, FORMAT_2.with_name("download_format_1"))
    ]


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


def read(folder):
    """What each of the two found, or None if it found a fault."""
    try:
        verified = verify(folder)
        found = study(gather([folder]), Terms(date(2026, 6, 1), 12), None)
    except InputError as error:
        assert folder.name in str(error)
        return None, None
    print_history(found, in_full=True)
    history = json.dumps(history_document(found), allow_nan=False).replace(str(folder), "")
    records = verified.records, verified.events
    return None if verified.faults else records, None if found.faults else history


def read_files(folder, files):
    shutil.rmtree(folder)
    folder.mkdir()
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return read(folder)


@examples(5)
@given(DICE)
def test_damage_is_told_or_changes_nothing(folders, scratch, dice):
    files, before = dice.choice(folders)
    name = dice.choice(list(files))
    after = read_files(scratch, files | {name: spoilt_bytes(dice, files[name])})
    assert after[0] in (None, before[0])
    assert after[1] in (None, before[1])


def forged(dice, text, text_of):
    """With a line of another shape and a right checksum. The named values follow, if they can."""
    document = json.loads(text)
    previous = document["previous_checksum"]
    values = spoilt_json(dice, json.loads(document["stored_line"][33:]))
    stored = line(values, previous).decode().rstrip("\n")
    note(stored)
    try:
        return text_of(Entry(values[0], previous, stored)).encode(errors="backslashreplace")
    except MALFORMED:
        return json.dumps(document | {"stored_line": stored}).encode()


@examples(10)
@given(DICE)
def test_a_record_with_a_mended_checksum(folders, scratch, dice):
    files = dice.choice(folders)[0]
    name = dice.choice([each for each in files if each.endswith(".json")])
    files = files | {name: forged(dice, files[name], record_text)}
    if dice.random() < 0.7:  # with nothing left to contradict it
        files = {each: files[each] for each in files if each.startswith("proving") and each <= name}
    read_files(scratch, files)


@examples(5)
@given(DICE)
def test_an_event_with_a_mended_checksum(folders, scratch, dice):
    files = dice.choice(folders)[0].copy()
    lines = files["audit-trail.jsonl"].splitlines()
    last_of_kind = {json.loads(each)["event"]: at for at, each in enumerate(lines) if at}
    at = dice.choice(list(last_of_kind.values()))
    lines[at] = forged(dice, lines[at], lambda entry: json.dumps(event_document(entry)))
    if dice.random() < 0.5:
        del files["chain-ends.toml"]
    read_files(scratch, files | {"audit-trail.jsonl": b"\n".join(lines)})
