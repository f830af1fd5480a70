"""Whether a board's heap holds a rig file. A board keeps its imported code there, as well as data.

The sizes are bytes on a 32-bit board, rounded up. `python -m benchmarks.heap` runs the largest rig
that each board is offered, and prints this estimate beside what it measures.
"""

from collections.abc import Iterable
from typing import Any

from caudal.storage import checked
from caudal.storage.checks import ConfigurationError
from caudal.storage.schema import validate
from caudal_host.files.rig_file import RigFile
from caudal_host.words.errors import InputError
from caudal_host.words.messages import later, tr

_BASE_BYTES = 116_000
_PROVING_BYTES = 36_000  # while one is judged, and a laptop asks for the status
_CHECKING_BYTES = 24_000  # while a push is checked, with the next for each byte of its settings
_CHECKING_PER_BYTE = 6
_KEPT_PER_BYTE = 1.25
_SPARE_BYTES = 8192
_ROOMY_BYTES = 240_000  # a Pico's, or more
# What each feature takes, and how it is turned off. An orifice may be all that a rig is for.
_FEATURES = {
    "the display": (22_000, later('set rig.display = "none"')),
    "Modbus": (10_000, later("set modbus.enabled = false")),
    "dual pulse": (2_500, later("set master.dual_pulse = false")),
    "US units": (5_000, later('set rig.units = "metric"')),
    "a prover": (4_000, later("leave out [prover]")),
    "further products": (8_000, later("keep only petroleum and water by their tables")),
    "the orifice": (16_000, later("leave out [orifice]")),
}


def features_on(settings: dict[str, Any]) -> list[str]:
    states = (
        settings["rig"]["display"] != "none",
        settings["modbus"]["enabled"],
        settings["master"] and settings["master"]["dual_pulse"],
        settings["rig"]["us_volume"],
        settings["prover"],
        any("k_per_c" in product for product in settings["products"].values()),
        settings["orifice"],
    )
    return [name for name, is_on in zip(_FEATURES, states, strict=True) if is_on]


def needed_bytes(features: Iterable[str], settings_bytes: int, proves: bool) -> int:
    """At the worst moment. [meters] stay on flash, and take none."""
    resident = _BASE_BYTES + sum(_FEATURES[name][0] for name in features)
    checking = _CHECKING_BYTES + _CHECKING_PER_BYTE * settings_bytes
    job = max(checking, _PROVING_BYTES if proves else 0)
    return round(resident + _KEPT_PER_BYTE * settings_bytes + job)


def _require_fit(
    name: object, settings: dict[str, Any], settings_bytes: int, heap_bytes: int
) -> None:
    """InputError, with the least that would have to go, unless the board holds it."""
    features, proves = features_on(settings), bool(settings["master"])
    needed = needed_bytes(features, settings_bytes, proves) + _SPARE_BYTES
    if needed <= heap_bytes:
        return
    mends = []
    for feature in list(features):
        if needed_bytes(features, settings_bytes, proves) + _SPARE_BYTES > heap_bytes:
            features = [each for each in features if each != feature]
            mends.append(tr(_FEATURES[feature][1]))
    if needed_bytes(features, settings_bytes, proves) + _SPARE_BYTES > heap_bytes:
        mends.append(tr("leave out some [products]"))
    board = (
        tr("a Pico (--board pico)") if heap_bytes < _ROOMY_BYTES else tr("a Pico 2 (--board pico2)")
    )
    raise InputError(
        tr(
            "{name}: needs about {needed} KB of heap, and this board has {heap} KB. Nothing was "
            "changed. Take {board}; or {mends}.",
            name=name,
            needed=needed // 1024,
            heap=heap_bytes // 1024,
            board=board,
            mends=tr(", and ").join(mends),
        )
    )


def require_rig_fits(rig: RigFile, heap_bytes: int) -> None:
    _require_fit(rig.path, rig.settings, rig.line.index(b"\n"), heap_bytes)


def require_stored_fits(line: bytes, heap_bytes: int) -> None:
    """The first line of a board's configuration, with which the new firmware will start."""
    try:
        document = checked.from_line(line) | {"meters": {}}
        settings = validate(document)
    except (ValueError, ConfigurationError):
        return
    name = tr("the rig's configuration, with this firmware")
    try:
        _require_fit(name, settings, len(checked.compact(document)), heap_bytes)
    except InputError as error:
        mend = tr("Send the smaller rig file with `caudal push`, and then flash again.")
        raise InputError(f"{error} {mend}") from None
