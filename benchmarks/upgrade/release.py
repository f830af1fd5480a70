"""Version 0.1.0, taken from git, and running a function of this package under it."""

import io
import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

COMMIT = "7fddd86"
_ROOT = Path(__file__).parents[2]
_CALL = """
import json, pathlib, sys, caudal, {module}
release, folder = map(pathlib.Path, sys.argv[1:])
assert release in pathlib.Path(caudal.__file__).parents
print(json.dumps({module}.{name}(release, folder)))
"""


def export(release: Path) -> None:
    command = ["git", "archive", "--format=zip", COMMIT]
    archive = subprocess.run(command, cwd=_ROOT, capture_output=True, check=False)
    if archive.returncode:
        sys.exit(f"This needs a clone with its history, back to commit {COMMIT}.")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(release)


def environment(release: Path) -> dict[str, str]:
    paths = [release / "firmware", release / "host_tools", os.environ.get("PYTHONPATH", _ROOT)]
    return os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))}


def under(release: Path, function: Callable[[Path, Path], Any], folder: Path) -> Any:
    code = _CALL.format(module=function.__module__, name=function.__name__)
    command = [sys.executable, "-c", code, str(release), str(folder)]
    return json.loads(subprocess.check_output(command, cwd=_ROOT, env=environment(release)))
