"""What people do to any TOML file: a rig file, a bench file or a budget."""

import re
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from caudal_host.examples import FOLDER
from caudal_host.files.rig_file import read_rig
from caudal_host.files.toml_files import parse_toml
from caudal_host.files.toml_models import read_model
from caudal_host.orifice.budget.file import BudgetFile
from caudal_host.water.bench import Bench
from caudal_host.words.errors import InputError

READERS = {
    "rig.toml": lambda path: read_rig(path).line,
    "bench.toml": lambda path: read_model(path, Bench),
    "steam_budget.toml": lambda path: read_model(path, BudgetFile),
}
BARE_VALUE = r"(?<== )(-?\d[\d.e-]*|true|false)(?=[\s,])"
RETYPINGS = {
    "quotes": lambda text: re.sub(BARE_VALUE, r'"\1"', text),
    "quoted commas": lambda text: re.sub(r"(?<== )(\d+)\.(\d\d?)(?=\s)", r'" \1,\2"', text),
    "no-break spaces": lambda text: re.sub(r"(?m)^(\w+) = ", "\u00a0\\1\u00a0=\u202f", text),
}


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize("retyping", RETYPINGS)
def test_a_retyped_file_means_the_same(tmp_path, name, retyping):
    text = (FOLDER / name).read_text("utf-8")
    retyped = RETYPINGS[retyping](text)
    assert retyped != text
    (tmp_path / name).write_text(retyped, "utf-8")
    assert READERS[name](tmp_path / name) == READERS[name](FOLDER / name)


@pytest.mark.parametrize(
    ("name", "word", "typed"),
    [
        ("rig.toml", '"en"', '"EN"'),
        ("rig.toml", '"Rig 1"', '"Rig\u00a01"'),
        ("rig.toml", '"refined"', '"Refined "'),
        ("steam_budget.toml", '"D"', '"d"'),
    ],
)
def test_a_word_as_it_was_meant(tmp_path, name, word, typed):
    text = (FOLDER / name).read_text("utf-8")
    assert word in text
    (tmp_path / name).write_text(text.replace(word, typed), "utf-8")
    assert READERS[name](tmp_path / name) == READERS[name](FOLDER / name)


def test_a_name_that_looks_like_a_number_stays_a_name(tmp_path):
    text = (FOLDER / "rig.toml").read_text("utf-8").replace("MM-01", "007").replace("Rig 1", "TRUE")
    (tmp_path / "rig.toml").write_text(text, "utf-8")
    settings = read_rig(tmp_path / "rig.toml").settings
    assert (settings["master"]["serial"], settings["rig"]["name"]) == ("007", "TRUE")


@given(st.lists(st.sampled_from([*"\"'\\#[{. \nn", '"""', "'''"]), max_size=30).map("".join))
def test_brackets_in_a_string_are_no_nesting(inside):
    for quote in ('"', "'", '"""', "'''"):
        text = f"a = {quote}{inside}{'[' * 20}{quote}\nb = 1\n"
        try:
            expected = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            continue
        assert parse_toml(text, Path("a.toml")).data == expected


@pytest.mark.parametrize("name", READERS)
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("a = " + "[" * 5000 + "]" * 5000, "line 2: nested more than 12 levels"),
        ("a = " + "{ b = " * 5000, "line 2: nested more than 12 levels"),
        ("a." * 5000 + "a = 1", "line 2: nested more than 12 levels"),
        ("[" + '"a".' * 5000 + "a]", "line 2: nested more than 12 levels"),
        ("a = " + "9" * 5000, "line 2: a key or number of over 200 characters"),
        ("a = 1 " + "x " * 5000, "line 2: cannot read `a = 1 x x"),
        ("#" * 1_000_000, "larger than the limit of 1 MB"),
    ],
    ids=lambda text: text[:12],
)
def test_a_monstrous_file_is_refused_in_a_few_words(tmp_path, name, line, message):
    (tmp_path / name).write_text(f"# A comment\n{line}\n", "utf-8")
    with pytest.raises(InputError, match=message) as refusal:
        READERS[name](tmp_path / name)
    assert len(str(refusal.value)) < 400 + len(str(tmp_path))
