"""The wheel holds everything, and works away from the checkout."""

import json
import os
import site
import subprocess
import sys
import zipfile
from pathlib import Path

from caudal_host.device.firmware_files import board_names, board_path, checksum, compiled
from tests.host.app.benches import Visitor
from tests.sims import simulator

ROOT = Path(__file__).parents[1]


def test_the_wheel_runs_the_demo_and_the_simulator_and_has_every_board(tmp_path, monkeypatch):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    monkeypatch.chdir(tmp_path)
    # Without `site`, the libraries are found but the checkout's editable install is not.
    monkeypatch.setenv(
        "PYTHONPATH", os.pathsep.join([str(tmp_path / "site"), *site.getsitepackages()])
    )
    python = (
        sys.executable,
        "-S",
        "-X",
        "warn_default_encoding",
        "-W",
        "error::EncodingWarning:caudal_host",
    )

    def output(*arguments):
        return subprocess.run([*python, *arguments], check=True, capture_output=True).stdout

    assert json.loads(output("-m", "caudal_host", "demo", "--json"))["proving"]["verdict"] == "pass"
    with simulator("caudal-demo/rig.toml", command=(*python, "-m", "caudal_host")) as sim:
        # As on Windows, where a redirected stream has a code page.
        monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
        assert "°C".encode("cp1252") in output("-m", "caudal_host", "status", "--port", sim.port)
        line = [
            *python,
            "-m",
            "caudal_host",
            "app",
            "empty",
            "--no-browser",
            "--json",
            "--port",
            sim.port,
        ]
        with subprocess.Popen(line, stdout=subprocess.PIPE) as app:
            try:
                visitor = Visitor(json.loads(app.stdout.readline())["url"])
                assert "Describe your rig" in visitor.open("/setup").text
                assert visitor.client.get("/static/workbench.js").status_code == 200
            finally:
                app.terminate()
        assert app.returncode == 0
    script = (
        "from caudal_host.device.firmware_files import *\n"
        "print(board_path('pico'), *(checksum(compiled(board_path(b))) for b in board_names()))"
    )
    pico, *checksums = output("-c", script).decode().rsplit(maxsplit=len(board_names()))
    assert Path(pico).is_relative_to(tmp_path)
    assert checksums == [checksum(compiled(board_path(name))) for name in board_names()]
