"""The compiled firmware under desktop MicroPython, a process whose hardware calls come here."""

import ast
import os
import shutil
import subprocess
import sysconfig
import tempfile
from functools import lru_cache
from pathlib import Path
from typing import Any

from caudal_host.device.firmware_files import compiled
from caudal_host.sim.bench import Bench
from caudal_host.sim.targets.chip import Chip, Reset
from caudal_host.sim.targets.filesystem import Blocks, mount
from caudal_host.sim.targets.sandbox import port_sources
from caudal_host.sim.targets.target import FirmwareCrash, Target
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr


def find_micropython() -> str | None:
    folders = os.pathsep.join((sysconfig.get_path("scripts"), os.environ.get("PATH", "")))
    return shutil.which("micropython", path=folders)


@lru_cache(4096)  # most lines are the same few polls
def _calls_in(line: bytes) -> list[tuple[int, str, tuple[Any, ...]]]:
    return list(ast.literal_eval(line.decode()))


class MicropythonTarget(Target):
    def __init__(self, bench: Bench, board_file: Path) -> None:
        super().__init__(bench, board_file)
        interpreter = find_micropython()
        if interpreter is None:
            raise InputError(
                tr(
                    "--target micropython needs the desktop `micropython`, which exists for "
                    "Linux and macOS. Use --target cpython or pico."
                )
            )
        self.chip = Chip(bench, self.pins, self.port)
        self._interpreter = interpreter
        self._process: subprocess.Popen[bytes] | None = None

    def ticks_us(self) -> int:
        return self.bench.now_ns // 1000 + self.chip.first_tick_us

    def run_until(self, time_ns: int) -> None:
        self.chip.pause_at_ns = time_ns
        while True:
            process = self._process or self._start()
            assert process.stdin and process.stdout
            line = process.stdout.readline()
            if not line.startswith(b"[("):
                process.stdin.close()
                raise FirmwareCrash((line + process.stdout.read()).decode() or "it ended")
            try:
                for spent_us, method, arguments in _calls_in(line):
                    self.chip.spend(spent_us)
                    result = getattr(self.chip, method)(*arguments)
            except Reset:
                self._stop()
                continue
            reply = f"{result!r}, {self.ticks_us()}".encode()
            process.stdin.write(b"%8d%s" % (len(reply), reply))
            process.stdin.flush()
            if method == "sleep" and self.bench.now_ns >= time_ns:
                return

    def power_off(self) -> None:
        self._stop()
        self.chip.power_on()

    def _start(self) -> subprocess.Popen[bytes]:
        mount(Blocks(self.bench.memories.flash))  # formats a blank one
        self._folder = tempfile.TemporaryDirectory()
        firmware = {f"firmware/{path}": data for path, data in compiled(self.board_file).items()}
        for path, content in {**firmware, **port_sources()}.items():
            file = Path(self._folder.name, path)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)
        # Given as text, or its own folder would come first on the path.
        script = Path(self._folder.name, "port", "desktop_main.py").read_text(encoding="utf-8")
        self._process = subprocess.Popen(
            [self._interpreter, "-c", script, self._folder.name],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        return self._process

    def _stop(self) -> None:
        if self._process:
            with self._process:
                self._process.kill()
            self._process = None
            self._folder.cleanup()
