"""The manual's commands run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from tests.rigs import firmware_module

ROOT = Path(__file__).parents[1]
INDEX = ROOT / "docs/README.md"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def commands(page):
    blocks = re.findall(r"^```sh\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
    lines = "".join(blocks).replace("\\\n", " ").splitlines()
    return [line for line in lines if line.startswith("caudal ")]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=name_of)
def test_the_commands_run_in_a_folder_of_the_samples(page, caudal, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    caudal("examples")
    for line in commands(page):
        outcome = caudal(*shlex.split(line, comments=True)[1:])
        assert outcome.status == line.endswith("# exits 1"), f"{line}\n{outcome.err}"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
            ]


def test_the_index_lists_every_page():
    index = INDEX.read_text("utf-8")
    pages = [page.relative_to(INDEX.parent).as_posix() for page in PAGES[1:] if page != INDEX]
    assert [page for page in pages if f"]({page})" not in index] == []


def test_every_alarm_is_explained():
    text = (ROOT / "docs/rack/alarms.md").read_text("utf-8")
    names = firmware_module("caudal.alarms").NAMES.split()
    explained = [re.compile(name.replace("*", r"\w+")) for name in re.findall(r"`([\w*]+)`", text)]
    assert [name for name in names if not any(each.fullmatch(name) for each in explained)] == []
