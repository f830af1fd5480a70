"""Looking inside a virtual rig, past its console. Its logs are checked here afresh."""

import hashlib
import json
from typing import Any

from caudal_host.sim.virtual_rig import VirtualRig


def computer(rig: VirtualRig) -> Any:
    """The firmware's `State`; None until it has started."""
    sandbox = getattr(rig.target, "sandbox", None)
    progress = sandbox and getattr(sandbox.modules.get("caudal"), "progress", None)
    return progress and progress.__self__._state


def read(files: Any, path: str) -> bytes:
    with files.open(path, "rb") as file:
        return bytes(file.read())


def checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest()[:32].encode()


def entries(files: Any, folder: str) -> list[list[Any]]:
    """Every entry of a log, which must be numbered and chained without a break."""
    found: list[list[Any]] = []
    previous = None
    for name in sorted(files.listdir(folder), key=int):
        lines = read(files, f"{folder}/{name}").splitlines()
        if not lines:
            continue  # a power cut can leave a new file empty
        header = json.loads(lines[0][33:])
        assert lines[0][:32] == checksum(lines[0][33:])
        assert previous in (None, header["previous"].encode())
        assert not found or found[-1][0] + 1 == int(name)
        previous = header["previous"].encode()
        for number, text in enumerate(lines[1:], int(name)):
            previous = checksum(previous + text[33:])
            found.append(json.loads(text[33:]))
            assert (text[:32], found[-1][0]) == (previous, number)
    return found
