"""A rig file's thermometers and transmitters."""

from caudal.storage.checks import (
    Kind,
    choice,
    fault,
    forbid,
    given,
    real,
    require,
    ruled,
    series,
    table,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Path

    Table = dict[str, Any]


def temperature() -> Kind:
    fields = {
        "fixed_c": real(-200, 850, None),
        "r0_ohm": real(50, 1100, None),
        "reference_ohm": real(100, 10_000, None),
        "wires": choice((2, 3, 4), 4),
        "read_ohm": series(real(1, 10_000), 1, 2),
        "true_ohm": series(real(1, 10_000), 1, 2),
        "fallback_c": real(-200, 850, None),
    }
    return ruled(table(fields), _settle_temperature)


def loop(*units: str, **more: Kind) -> Kind:
    fields = {
        "shunt_ohm": real(10, 95, "75"),  # any more, and 21 mA would be off the scale
        "read_ma": series(real(1, 25), 1, 2),
        "true_ma": series(real(1, 25), 1, 2),
    }
    for unit in units:
        for role in ("low_", "high_", "fixed_", "fallback_"):
            fields[role + unit] = real(-10_000 if unit == "kpa" else 0, 100_000, None)
    fields.update(more)
    return ruled(table(fields), _settle_loop)


def pressure() -> Kind:
    return loop("kpa")


def _settle_temperature(table: "Table", path: "Path") -> None:
    if table["fixed_c"] is not None:
        forbid(table, path, "fixed_c", "r0_ohm", "read_ohm", "fallback_c")
        return
    require(table, path, "r0_ohm")
    _calibration(table, path, "read_ohm", "true_ohm")
    r0_ohm = float(table["r0_ohm"])
    # The usual breakout boards; a probe's own R0 from its certificate does not change them.
    table["reference_ohm"] = table["reference_ohm"] or ("430" if r0_ohm < 250 else "4300")
    if float(table["reference_ohm"]) < 1.5 * r0_ohm:
        raise fault(path + ("reference_ohm",), "is too small for this probe. Use 4.3 times R0.")


def _settle_loop(table: "Table", path: "Path") -> None:
    roles = ("low_", "high_", "fixed_", "fallback_")
    absolute = given(table, *[role + "kpa_abs" for role in roles])
    if absolute:
        forbid(table, path, absolute[0], *[role + "kpa" for role in roles])
    low, high, fixed, fallback = (role + ("kpa_abs" if absolute else "kpa") for role in roles)
    if table[fixed] is not None:
        forbid(table, path, fixed, low, high, fallback, "read_ma")
        return
    require(table, path, low, high)
    _calibration(table, path, "read_ma", "true_ma")
    if float(table[high]) <= float(table[low]):
        raise fault(path + (high,), "%s must be above %s, %s." % (table[high], low, table[low]))
    if table.get("square_root") and float(table[low]):
        raise fault(path + (low,), "must be 0 for a square-root transmitter.")


def _calibration(table: "Table", path: "Path", read_key: str, true_key: str) -> None:
    if not given(table, read_key, true_key):
        return
    require(table, path, read_key, true_key)
    read, true = ([float(each) for each in table[key]] for key in (read_key, true_key))
    if len(read) != len(true):
        raise fault(path + (true_key,), "needs as many values as %s." % read_key)
    if any(abs(a - b) > 0.05 * b for a, b in zip(read, true)):
        raise fault(path + (read_key,), "is over 5 %% from %s. Check both." % true_key)
    if len(read) == 2 and min(abs(each[1] - each[0]) for each in (read, true)) < 0.03 * true[0]:
        raise fault(path + (true_key,), "has its two points too close to give a slope.")
