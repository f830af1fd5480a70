"""Which language is spoken, and what stays the same in all of them."""

import ctypes
import re
import sys
import tomllib
from contextvars import copy_context
from pathlib import Path
from types import SimpleNamespace

import pytest
import typer

from caudal_host.cli import build_app
from caudal_host.examples import sample, sample_files
from caudal_host.files.rig_file import sample_settings
from caudal_host.words.language import follow_rig, language, speaking, system_language
from caudal_host.words.messages import in_english, joined, shown, tr
from caudal_host.words.relaying import relayed

VARIABLES = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
ENGLISH = re.compile(r"\b(the|is|not|of|and|or|it|for|with|should|must|default|required)\b", re.I)


@pytest.fixture
def system(monkeypatch):
    def set_to(**variables):
        for name in VARIABLES:
            monkeypatch.setenv(name, variables.get(name, ""))

    return set_to


@pytest.fixture
def samples(caudal, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    caudal("examples")


def commands(command=None, path=()):
    command = command or typer.main.get_command(build_app())
    yield path, command
    for name, each in getattr(command, "commands", {}).items():
        yield from commands(each, (*path, name))


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"LANG": "es_BO.UTF-8"}, "es"),
        ({"LANG": "es_MX.UTF-8", "LC_ALL": "C"}, "en"),
        ({"LANG": "en_US.UTF-8", "LC_MESSAGES": "es_419"}, "es"),
        ({"LANGUAGE": "qu:es:en", "LANG": "en_US"}, "es"),
        ({"LANG": "et_EE"}, "en"),
    ],
)
def test_the_systems_language_is_found_as_gettext_finds_it(system, variables, expected):
    system(**variables)
    assert system_language() == expected


@pytest.mark.parametrize(("code", "expected"), [(0x400A, "es"), (0x580A, "es"), (0x0409, "en")])
def test_windows_is_asked_for_its_display_language(system, monkeypatch, code, expected):
    """A stand-in for Windows gives Microsoft's codes for Bolivia, Latin America and the USA."""
    system()
    kernel32 = SimpleNamespace(GetUserDefaultUILanguage=lambda: code)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert system_language() == expected


@pytest.mark.parametrize(
    ("of_system", "in_file", "line", "told"),
    [
        ("en", "", "check rig.toml", "is valid"),
        ("es", "", "check rig.toml", "es válido"),
        ("es", 'language = "en"', "check rig.toml", "is valid"),
        ("en", 'language = "ES"', "check rig.toml", "es válido"),
        ("es", 'language = "es"', "check rig.toml --language en", "is valid"),
        ("en", 'language = "en"', "--language=ES check rig.toml", "es válido"),
        ("en", 'language = "es"\nmains_hz = 55', "check rig.toml", "no se reconoce 55"),
    ],
)
def test_the_flag_goes_before_the_rig_file_and_that_before_the_system(
    caudal, samples, system, of_system, in_file, line, told
):
    path = Path("rig.toml")
    text = path.read_text("utf-8").replace("mains_hz = 50", "")
    path.write_text(text.replace('language = "en"', in_file), "utf-8")
    system(LANG=of_system)
    outcome = caudal(*line.split())
    assert told in outcome.out + outcome.err


def test_one_readers_language_does_not_reach_another():
    def other_reader():
        with speaking(None):
            follow_rig("es")
            return language()

    with speaking(None):
        assert (copy_context().run(other_reader), language()) == ("es", "en")
    follow_rig("es")
    assert language() == "en"


def test_a_message_keeps_its_english_and_a_number_for_toml_its_point():
    with speaking("es"):
        inner = tr("Wrote {path}", path="a.csv")
        message = tr("{error}; {x:.2f}, {x!s}", error=ValueError(inner), x=1.5)
        message = "[" + joined(" ", [message, shown("2.50")]) + "]"
        assert relayed("12.5 is not a possible reading") == "12,5 no es una lectura posible"
        assert relayed("0.5 is not possible. Give 0.8 to 1.2.", for_toml=True).endswith("a 1.2.")
    assert message == "[Se escribió a.csv; 1,50, 1.5 2,50]"
    assert in_english({"notes": [message]}) == {"notes": ["[Wrote a.csv; 1.50, 1.5 2.50]"]}


def test_all_the_help_is_in_spanish(caudal):
    for path, _ in commands():
        text = caudal(*path, "--help", "--language", "es").out
        assert "--language" in text
        assert not ENGLISH.findall(re.sub(r"--[\w-]+|<.*?>", "", text)), text


@pytest.mark.parametrize(
    "line",
    [
        "fitt",
        "calc",
        "check",
        "check a b",
        "check absent.toml",
        "calc rtd",
        "calc rtd --ohm",
        "calc rtd --omh 1",
        "calc rtd --ohm 100 --json=1",
        "calc orifice --pipe-mm 1",
        "withdraw 0 --reason x",
        "prove --flows 9",
        "prove --adjusted x",
    ],
)
def test_a_slip_on_the_command_line_is_told_in_spanish(caudal, line):
    outcome = caudal("--language", "es", *line.split())
    assert (outcome.status, ENGLISH.findall(outcome.err)) == (2, []), outcome.err
    assert not re.search("Usage|Missing|Invalid|No such|requires|Got ", outcome.err), outcome.err


@pytest.mark.parametrize(
    "text", ["a", "a =", "a = 1 2", 'a = "x', "a = [1", "a = {b = 1", "[a", "a = 1\na = 2", "=1"]
)
def test_the_toml_parsers_complaints_are_told_in_spanish(caudal, tmp_path, text):
    (tmp_path / "rig.toml").write_text(text)
    with pytest.raises(tomllib.TOMLDecodeError) as failure:
        tomllib.loads(text)
    told = caudal("check", tmp_path / "rig.toml", "--language", "es").err
    assert (
        "TOML válido" in told or "no se puede leer" in told,
        str(failure.value)[:7] in told,
    ) == (True, False)


@pytest.mark.parametrize(
    "line",
    [
        "check rig.toml",
        "check steam_rig.toml",
        "fit history.csv",
        "water water_runs.csv --bench bench.toml",
        "budget steam_budget.toml --trials 10000",
        "calc vcf --density 840 --temperature-c 25",
        "calc orifice --pipe-mm 20 --bore-mm 18 --taps D --dp-kpa 9 --density 2 --viscosity 1e-3",
        "calc slippage --gap-mm 2 --width-mm 9 --length-mm 5 --dp-kpa 90 --viscosity 1e-3",
    ],
)
def test_json_is_the_same_in_spanish_and_what_people_read_is_not(caudal, samples, line):
    english, spanish = (
        caudal(*line.split(), "--json", "--language", each) for each in ("en", "es")
    )
    assert spanish.json == english.json
    text = caudal(*line.split(), "--language", "es").out
    assert (ENGLISH.findall(text), re.findall(r"\d\.\d\d\d+", text)) == ([], []), text


def test_an_alarm_keeps_its_name_and_is_explained(caudal, samples):
    Path("open.csv").write_text("seconds,master_hz,master_ohm\n3,1000,1e9\n")
    text = caudal("replay", "rig.toml", "open.csv", "--language", "es").out
    assert "master_rtd_open" in text
    assert re.search("Patrón: .*abierto", text), text


def test_a_sample_in_spanish_has_the_same_values():
    for path in (each for each in sample_files() if each.suffix == ".toml"):
        with speaking("es"):
            text = sample(path.name).decode()
        english = path.read_text("utf-8").replace('language = "en"', 'language = "es"')
        assert text != english
        assert tomllib.loads(text) == tomllib.loads(english)


def test_the_sample_rig_that_stands_in_for_none_does_not_choose_the_language(monkeypatch):
    monkeypatch.setenv("LANGUAGE", "es")
    with speaking(None):
        assert (sample_settings()["rig"]["language"], language()) == ("en", "es")
