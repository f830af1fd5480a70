"""What must hold of the board file, the board and the rig before anything is changed."""

import ast
import tempfile
from dataclasses import dataclass
from pathlib import Path

from caudal_host.device.firmware_files import board_constants, board_names, board_path, compiled
from caudal_host.device.heap import require_rig_fits, require_stored_fits
from caudal_host.device.link import BoardError, Link, Refusal
from caudal_host.files.rig_file import RigFile
from caudal_host.files.text import decode, read_bytes
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

OLDEST_MICROPYTHON = (1, 26)
_MOST_BOARD_FILE_BYTES = 100_000
_BOARD_FUNCTIONS = ("start_counters", "leave_mark", "last_mark")
_ESP32_BUILDS = ("ESP32UNICORE", "ESP32D2WD")

_DESCRIBE = """
import sys
_it = sys.implementation
try:
 import vfs
 _mounts = [repr(each[0]) for each in vfs.mount() if each[1] == '/']
except Exception: _mounts = []
_build = getattr(_it, '_machine', ''), getattr(_it, '_mpy', 0)
print((_it.name, _it.version[:3]) + _build + (_mounts,))
"""
_MISSING_PINS = """
from machine import Pin
for _number in {numbers!r}:
 try: Pin(_number)
 except ValueError: print(_number)
"""


@dataclass(frozen=True)
class Firmware:
    board: str
    chip: str
    pins: dict[str, int]
    files: dict[str, bytes]


def build_firmware(board: str) -> Firmware:
    """For a board's name, or the path of a board file as any editor saved it."""
    if board.endswith(".py") and not Path(board).is_file():
        raise InputError(tr("--board: there is no file {board}. Check the path.", board=board))
    path = board_path(board)
    text = decode(read_bytes(path, _MOST_BOARD_FILE_BYTES), path)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        plain = Path(folder, "board.py")
        plain.write_bytes(text.encode())
        try:
            tree = ast.parse(text)
            constants = board_constants(plain)
        except SyntaxError as error:
            raise InputError(
                tr(
                    "{path}, line {line}: {problem}. Correct it.",
                    path=path,
                    line=error.lineno,
                    problem=error.msg,
                )
            ) from None
        except (ValueError, TypeError):
            raise InputError(
                tr("{path}: write NAME, CHIP, PINS and BUSES as plain text and numbers.", path=path)
            ) from None
        _check_board_file(path, constants, tree)
        return Firmware(constants["NAME"], constants["CHIP"], constants["PINS"], compiled(plain))


def _check_board_file(path: Path, constants: dict[str, object], tree: ast.Module) -> None:
    model = board_constants(board_path("pico"))
    missing = [name for name in model if not isinstance(constants.get(name), type(model[name]))]
    missing += [name for name in _BOARD_FUNCTIONS if name not in _names_bound(tree)]
    for table in ("PINS", "BUSES"):
        given = constants.get(table)
        if isinstance(given, dict):
            missing += [f'{table}["{key}"]' for key in model[table] if key not in given]
    if missing:
        raise InputError(
            tr(
                "{path}: lacks {missing}. Add what a board file needs.",
                path=path,
                missing=", ".join(missing),
            )
        )
    pins = constants["PINS"]
    assert isinstance(pins, dict)
    for number in pins.values():
        sharing = [name for name in pins if pins[name] == number]
        if len(sharing) > 1:
            raise InputError(
                tr(
                    "{path}: {names} share pin {number}. Move one.",
                    path=path,
                    names=tr(" and ").join(sharing),
                    number=number,
                )
            )


def _names_bound(tree: ast.Module) -> set[str]:
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef):
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
    return names


def check_rig(link: Link) -> None:
    """For a board that is running Caudal."""
    identity = link.call("identity")
    if identity["board"] == "virtual":
        raise InputError(
            tr(
                "{name}: this virtual rig runs the laptop's own copy of the firmware, and cannot "
                "be flashed. To try flashing, start it with `caudal sim --target pico`.",
                name=link.name,
            )
        )
    if identity["sealed"]:
        raise Refusal(tr("the rig is sealed, so nothing was changed. Open its seal switch first."))
    proving = link.call("progress")
    if proving and proving["state"] != "done":
        raise Refusal(
            tr("a proving is under way, so nothing was changed. Let it end, or abort it.")
        )


def check_at_rest(link: Link) -> None:
    status = link.call("status")
    for stream, name, key, unit in (
        ("master", tr("master"), "flow_l_min", "L/min"),
        ("meter", tr("meter"), "flow_l_min", "L/min"),
        ("orifice", tr("orifice"), "mass_flow_kg_s", "kg/s"),
    ):
        if status[stream] and status[stream][key]:
            raise Refusal(
                tr(
                    "the {stream} shows a flow of {flow:.4g} {unit}, which would go unmeasured "
                    "while the rig restarts. The firmware is unchanged. Stop the flow; or, to "
                    "accept the loss, start the rig with the maintenance jumper fitted.",
                    stream=name,
                    flow=status[stream][key],
                    unit=unit,
                )
            )


def check_board(link: Link, firmware: Firmware) -> str:
    """MicroPython's version, if this board can run the firmware."""
    try:
        name, version, machine, mpy, mounts = ast.literal_eval(link.run(_DESCRIBE).strip())
    except (BoardError, ValueError, SyntaxError):
        raise InputError(
            tr("{name}: does not answer as MicroPython does. Check --port.", name=link.name)
        ) from None
    shown = ".".join(map(str, version))
    if name != "micropython" or version < OLDEST_MICROPYTHON:
        raise InputError(
            tr(
                "{port}: has {name} {version}, and Caudal needs MicroPython 1.26 or later. "
                "Install it from https://micropython.org/download.",
                port=link.name,
                name=name,
                version=shown,
            )
        )
    chip = _chip(machine.rpartition(" with ")[2])
    if chip != _chip(firmware.chip):
        fitting = [
            each for each in board_names() if board_constants(board_path(each))["CHIP"] == chip
        ]
        mend = (
            tr("Use --board {board}.", board=fitting[0])
            if fitting
            else tr("It needs a board file of its own.")
        )
        raise InputError(
            tr(
                "{name}: is a '{machine}', but {board} is for the {chip}. {mend}",
                name=link.name,
                machine=machine,
                board=firmware.board,
                chip=firmware.chip,
                mend=mend,
            )
        )
    if chip == "ESP32S3" and version < (1, 26, 1):
        raise InputError(
            tr(
                "{name}: on MicroPython {version} an ESP32-S3 can hang when a laptop leaves its "
                "USB port in mid-reply. Install 1.26.1 or later from "
                "https://micropython.org/download.",
                name=link.name,
                version=shown,
            )
        )
    # Bytecode with no machine code in it loads wherever the major version is the same.
    compiled_for = firmware.files["start.mpy"][1]
    if mpy & 0xFF != compiled_for:
        raise InputError(
            tr(
                "{name}: MicroPython {version} loads .mpy files of version {mpy}, and this "
                "Caudal makes version {compiled_for}. Upgrade Caudal, or install MicroPython "
                "1.28.",
                name=link.name,
                version=shown,
                mpy=mpy & 255,
                compiled_for=compiled_for,
            )
        )
    if any("Fat" in each for each in mounts):
        raise InputError(
            tr(
                "{name}: has a FAT filesystem, which a power cut can destroy. Save its files, "
                "erase the whole flash and install MicroPython again, which gives it littlefs.",
                name=link.name,
            )
        )
    absent = link.run(_MISSING_PINS.format(numbers=list(firmware.pins.values()))).split()
    if absent:
        raise InputError(
            tr(
                "{name}: this build of MicroPython, '{machine}', has no pin {pins}. Install a "
                "build without SPIRAM, or change the board file.",
                name=link.name,
                machine=machine,
                pins=tr(" or ").join(absent),
            )
        )
    return shown


def check_heap(link: Link, rig: RigFile | None, stored: bytes) -> None:
    """For the rig file that is to be sent, and for the one that the board starts with."""
    heap_bytes = int(link.run("import gc; print(gc.mem_free() + gc.mem_alloc())"))
    if rig:
        require_rig_fits(rig, heap_bytes)
    require_stored_fits(stored, heap_bytes)


def _chip(name: str) -> str:
    plain = name.upper().replace("-", "")
    return "ESP32" if plain in _ESP32_BUILDS else plain


def has_jumper(link: Link, firmware: Firmware) -> bool:
    pin = f"Pin({firmware.pins['maintenance']!r}, Pin.IN, Pin.PULL_UP)"
    # The weak pull-up takes a while to raise an open lead.
    code = f"from machine import Pin\nimport time\n_p = {pin}\ntime.sleep_ms(20)\nprint(_p.value())"
    return link.run(code).strip() == "0"
