"""What Windows does to Caudal, acted out so that every system tests it."""

import errno
import io
import mimetypes
import os
import re
import sys
from contextlib import closing, contextmanager
from pathlib import Path
from threading import Thread

import pytest

from caudal_host.app.works import own_fault
from caudal_host.cli.safe_output import guarded_streams
from caudal_host.device import link
from caudal_host.device.ports import candidates
from caudal_host.files import text
from caudal_host.files.text import read_bytes, write_file
from caudal_host.words.errors import InputError
from caudal_host.words.language import speaking
from tests.host.app.benches import Visitor, workbench


@pytest.fixture
def held(monkeypatch):
    """Another program has a file open, so that `action` on it is refused that many `times`."""
    monkeypatch.setattr(text, "_PAUSES_S", [0] * len(text._PAUSES_S))

    @contextmanager
    def held(path, action, times=100):
        usual, refusals = getattr(Path, action), iter(range(times, 0, -1))

        def refusing(*arguments, **named):
            if path in arguments and next(refusals, 0):
                # Windows words its own errors, in its own language.
                raise PermissionError(errno.EACCES, "Zugriff verweigert", str(path))
            return usual(*arguments, **named)

        with monkeypatch.context() as patch:
            patch.setattr(Path, action, refusing)
            yield

    return held


@pytest.fixture
def sheet(tmp_path):
    (path := tmp_path / "provings.csv").write_bytes(b"old")
    return path


def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_waited_for(held, sheet):
    with held(sheet, "replace", times=2):
        write_file(sheet, b"new")
    with held(sheet, "open", times=2):
        assert read_bytes(sheet, 100) == b"new"


def test_a_file_that_excel_holds_is_named_and_left_whole(held, sheet):
    with held(sheet, "replace"), speaking("es"), pytest.raises(InputError) as refusal:
        write_file(sheet, b"new")
    assert "provings.csv: no se puede escribir: permiso denegado" in str(refusal.value)
    with held(sheet, "open"), pytest.raises(InputError, match=r"provings\.csv.*Close it"):
        read_bytes(sheet, 100)
    assert [(each, each.read_bytes()) for each in sheet.parent.iterdir()] == [(sheet, b"old")]


def test_a_file_is_not_replaced_while_another_thread_reads_it(monkeypatch, sheet):
    usual, writer = Path.open, Thread(target=write_file, args=(sheet, b"new"))

    def opening(path, mode):
        if mode == "rb":
            monkeypatch.undo()
            writer.start()
            writer.join(0.1)
        return usual(path, mode)

    monkeypatch.setattr(Path, "open", opening)
    assert read_bytes(sheet, 100) == b"old"
    writer.join()
    assert sheet.read_bytes() == b"new"


def test_a_name_that_windows_takes_for_something_else_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "platform", "win32")
    for name in ("aux.pdf", "COM3", "prueba 12:30.pdf", "ARM-07?.pdf"):
        with pytest.raises(InputError, match="Windows does not allow this name"):
            write_file(tmp_path / name, b"")
    write_file(tmp_path / "contador.pdf", b"")
    assert os.listdir(tmp_path) == ["contador.pdf"]


def test_a_folder_is_not_taken_for_a_file_in_use(held, tmp_path):
    with held(tmp_path, "open"), pytest.raises(InputError, match="Is a directory"):
        read_bytes(tmp_path, 100)


def test_a_certificate_open_in_a_viewer_is_no_fault_of_caudals(caudal, held, tmp_path):
    with held(tmp_path / "certificate.pdf", "unlink"):
        outcome = caudal("demo", "--out", tmp_path)
    assert outcome.status == 2
    assert "certificate.pdf: cannot be used: Permission denied. Close it" in outcome.err
    assert "Close it" in own_fault(PermissionError(errno.EACCES, "", "history.csv"))
    assert "A fault in Caudal" in own_fault(PermissionError(errno.EACCES, ""))


def test_a_path_that_is_too_long_is_said_to_be(monkeypatch, tmp_path):
    def refuse(path, *_):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))

    monkeypatch.setattr(Path, "open", refuse)
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(InputError, match="too long for Windows"):
        write_file(tmp_path / ("x" * (255 - len(str(tmp_path)))), b"")
    with pytest.raises(InputError, match="No such file"):
        write_file(tmp_path / "x", b"")


def test_a_code_page_loses_no_sign_or_power(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252"))
    with guarded_streams():
        print("−0.5 °C, Δp, β, 100 Ω, 2·10⁻⁶, 10⁵, 1\u202f000, √3, ∞, 流\udcff", end="", flush=True)
    assert sys.stdout.buffer.getvalue().decode("cp1252") == (
        "-0.5 °C, dp, beta, 100 ohm, 2·10^-6, 10^5, 1 000, sqrt 3, inf, ??"
    )


def test_a_command_to_copy_has_its_path_in_quotes(caudal, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert caudal("init", "mi equipo.toml").out.endswith('caudal check "mi equipo.toml"\n')
    assert caudal("init", "año.toml").out.endswith("caudal check año.toml\n")


def test_a_path_in_a_toml_file_is_told_how_to_keep_its_backslashes(caudal, tmp_path):
    (path := tmp_path / "rig.toml").write_bytes(rb'logo = "C:\Users\Ana\logo.png"')
    assert "single quotes" in caudal("check", path).err


def test_the_registry_does_not_decide_what_the_workbench_serves(monkeypatch, tmp_path):
    """A browser runs no script of another type, and Firefox would rename the CSV file to .xls."""
    mimetypes.init()
    for suffix in (".js", ".css", ".svg", ".pdf", ".csv"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    for name in ("a.pdf", "a.csv"):
        write_file(tmp_path / "reports" / name, b"")
    expected = {
        "/static/workbench.js": "text/javascript",
        "/static/workbench.css": "text/css",
        "/static/icon.svg": "image/svg+xml",
        "/reports/a.pdf": "application/pdf",
        "/reports/a.csv": "text/csv",
    }
    with workbench(tmp_path) as bench, closing(Visitor(bench.url).client) as client:
        served = {each: client.get(each).headers["content-type"] for each in expected}
    assert {each: kind.split(";")[0] for each, kind in served.items()} == expected


def test_a_port_whose_name_is_no_pattern(monkeypatch):
    """On Windows, mpremote uses a port's name as a regular expression."""
    assert candidates(r"\\.\COM10") == ["COM10"]
    monkeypatch.setattr(link, "SerialTransport", lambda device, **_: re.compile(device))
    with pytest.raises(InputError, match="cannot be opened"):
        link.open_link(r"C:\users\port")
