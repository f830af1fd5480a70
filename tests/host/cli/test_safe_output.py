"""Control codes in users' text are shown, and never obeyed."""

import pytest
from rich.text import Text

from caudal_host.cli.common import console, table
from caudal_host.cli.safe_output import guarded_streams
from caudal_host.examples import FOLDER

NAME = "A\x1b[2J\x9b\x07\u202eB"
SHOWN = r"A\x1b[2J\x9b\x07\u202eB"


def test_a_name_in_a_result_and_in_an_error(caudal, tmp_path):
    runs = tmp_path / "runs.csv"
    runs.write_text((FOLDER / "water_runs.csv").read_text().replace("SAMPLE-01", NAME), "utf-8")
    judging = ("water", runs, "--bench", FOLDER / "bench.toml")
    assert f"{SHOWN}: PASS" in caudal(*judging).out
    assert caudal(*judging, "--json").json["meters"][0]["meter"] == NAME
    assert SHOWN in caudal("check", tmp_path / NAME).err


@pytest.mark.parametrize("content", [NAME, Text("A\x1b[2J"), table(["Meter"], [[NAME]])])
def test_a_console_keeps_its_own_colours(capsys, monkeypatch, content):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.delenv("NO_COLOR", raising=False)
    with guarded_streams():
        console().print(content, style="red")
    printed = capsys.readouterr().out
    assert "\x1b[31m" in printed
    assert r"A\x1b[2J" in printed
    assert "\x1b[2J" not in printed
