"""The files that make up the firmware for a board, and how they lie on its flash.

They go in one of two folders. A four-line main.py names the folder in use, so that replacing
that one file changes the whole firmware.
"""

import ast
import hashlib
import posixpath
import struct
import subprocess
import tempfile
from binascii import crc32
from functools import cache
from pathlib import Path
from typing import Any

import caudal
from caudal.storage.tree import TreeChecksum
from caudal_host.words.errors import InputError, suggestion
from caudal_host.words.messages import tr

SLOTS = ("fw_a", "fw_b")
_SMALLEST_CHIP = "ESP32"  # a WROOM has no heap to spare for line numbers
_PACKAGE = Path(caudal.__file__).parent
_IN_WHEEL = _PACKAGE.parent / "caudal_board_files"
_MAIN = (_IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent) / "main.py"
_BOARDS = (_IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent.parent) / "boards"


def board_names() -> list[str]:
    return sorted(path.stem for path in _BOARDS.glob("*.py"))


def board_path(board: str) -> Path:
    """A board of Caudal's by name, or a user's own board file by path."""
    if board.endswith(".py") and Path(board).is_file():
        return Path(board)
    if board not in board_names():
        raise InputError(
            tr(
                "--board: '{board}' is not known. {hint}",
                board=board,
                hint=suggestion(board, board_names()),
            )
        )
    return _BOARDS / f"{board}.py"


def board_constants(
    path: Path, names: tuple[str, ...] = ("NAME", "CHIP", "PINS", "BUSES")
) -> dict[str, Any]:
    """They are read without running a file that needs the board."""
    return {
        statement.targets[0].id: ast.literal_eval(statement.value)
        for statement in ast.parse(path.read_bytes()).body
        if isinstance(statement, ast.Assign)
        and isinstance(statement.targets[0], ast.Name)
        and statement.targets[0].id in names
    }


def sources(board_file: Path) -> dict[str, bytes]:
    """By path within the firmware's folder."""
    return {**_common_sources(), "board.py": _source(board_file)}


@cache
def _common_sources() -> dict[str, bytes]:
    files = {
        path.relative_to(_PACKAGE.parent).as_posix(): _source(path)
        for path in sorted(_PACKAGE.rglob("*.py"))
    }
    return {**files, "start.py": _source(_MAIN)}


def _source(path: Path) -> bytes:
    return path.read_bytes().replace(b"\r\n", b"\n")


def compiled(board_file: Path, has_lines: bool = True) -> dict[str, bytes]:
    """What goes on a board. The package's modules are in one file, as packed.py explains."""
    files = sources(board_file)
    files["caudal/__init__.py"] += _source(_MAIN.with_name("packed.py"))
    has_lines = has_lines and board_constants(board_file, ("CHIP",)).get("CHIP") != _SMALLEST_CHIP
    made = {
        path.removesuffix(".py") + ".mpy": compile_source(path, source, has_lines)
        for path, source in files.items()
    }
    packed = [path for path in made if path.startswith("caudal/") and path != "caudal/__init__.mpy"]
    pack = _pack({path.removeprefix("caudal"): made.pop(path) for path in packed})
    return {**made, "caudal/modules.pack": pack}


def _pack(modules: dict[str, bytes]) -> bytes:
    offsets = dict.fromkeys(sorted({posixpath.dirname(path) for path in modules}), 0)
    index_bytes = 8 * (len(offsets) + len(modules))
    offset = 2 + index_bytes
    for path, content in modules.items():
        offsets[path], offset = offset, offset + len(content)
    index = b"".join(struct.pack(">II", crc32(path.encode()), at) for path, at in offsets.items())
    return struct.pack(">H", index_bytes) + index + b"".join(modules.values())


@cache
def compile_source(path: str, source: bytes, has_lines: bool = True) -> bytes:
    import mpy_cross

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        given, made = Path(folder, "in.py"), Path(folder, "out.mpy")
        # The compiler leaves out what is for the type checker alone, and knows `const` by itself.
        source = source.replace(b"TYPE_CHECKING = False\nif TYPE_CHECKING:", b"\nif False:")
        given.write_bytes(source.replace(b"from micropython import const\n", b"\n"))
        # A traceback shows this. The module's name is in the heap anyway, and its path is not.
        name = path.removesuffix(".py").removesuffix("/__init__").replace("/", ".")
        level = "-O0" if has_lines else "-O3"
        # Bare names, since on Windows it cannot take a folder's name outside the code page.
        command = [mpy_cross.mpy_cross, level, "-s", name, "-o", made.name, given.name]
        outcome = subprocess.run(command, cwd=folder, capture_output=True, check=False)
        if outcome.returncode:
            problem = outcome.stderr.decode(errors="replace").replace(given.name, path).strip()
            raise InputError(tr("{path} does not compile: {problem}", path=path, problem=problem))
        return made.read_bytes()


def checksum(files: dict[str, bytes]) -> str:
    """What a rig running these files shows as its firmware's checksum."""
    tree = TreeChecksum()
    for path in sorted(files):
        tree.add(path, hashlib.sha256(files[path]).digest())
    return tree.finish()


def boot_file(slot: str) -> bytes:
    return f'import sys\nsys.path.insert(0, "/{slot}")\nimport start\nstart.main()\n'.encode()
