"""`caudal sim` as its own process, and mpremote as users run it."""

import json
import subprocess
import sys
from contextlib import contextmanager

import pytest

CAUDAL = (sys.executable, "-m", "caudal_host")
needs_micropython = pytest.mark.skipif(
    sys.platform == "win32", reason="the desktop MicroPython is not packaged for Windows"
)


@contextmanager
def simulator(*arguments, command=CAUDAL, stderr=None):
    """Gives the process, with its ports as attributes."""
    line = [*command, "sim", *map(str, arguments), "--json"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=stderr, text=True) as process:
        try:
            vars(process).update(json.loads(process.stdout.readline()))
            yield process
        finally:
            process.kill()


def mpremote(port, *arguments):
    line = [sys.executable, "-m", "mpremote", "connect", port, *map(str, arguments)]
    return subprocess.run(line, capture_output=True, encoding="utf-8", timeout=60, check=False)
