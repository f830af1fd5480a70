"""A rig file's [prover], written as on its certificate. It is loaded only if there is one."""

from caudal.metrology.decimals import divide, ratio, scaled, to_text
from caudal.storage.checks import (
    Kind,
    choice,
    date,
    fault,
    flag,
    forbid,
    real,
    require,
    ruled,
    table,
    text,
    whole,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Path

    Table = dict[str, Any]

# The cubic expansion per °C and the modulus in kPa, from the usual figures per °F and in psi.
_STEELS = {
    "mild-carbon": ("3.348e-5", "206842719"),  # 1.86e-5, 30e6
    "304": ("5.184e-5", "193053204"),  # 2.88e-5, 28e6
    "316": ("4.77e-5", "193053204"),  # 2.65e-5, 28e6
    "17-4PH": ("3.24e-5", "196500583"),  # 1.80e-5, 28.5e6
}
_INVAR_PER_C = "1.44e-6"  # linear; 8.0e-7 per °F

_PIPE = "diameter_mm wall_mm modulus_kpa double_wall passes debounce_ms rest_s normally_closed "
_PISTON = "upstream_l downstream_l meter_side area_per_c rod_per_c rod_steel rod_temperature "
_TANK = "scale_l scale_mark thermometers"
_KEYS_OF = {"pipe": _PIPE, "bidirectional": _PIPE, "small-volume": _PIPE + _PISTON, "tank": _TANK}


def prover(thermometer: Kind) -> Kind:
    volume = real(1, 1e5, None)
    fields = {
        "serial": text(24),
        "kind": choice(tuple(_KEYS_OF)),
        "certificate": text(40, None),
        "calibrated": date(),
        "due": date(),
        "volume_l": volume,
        "upstream_l": volume,
        "downstream_l": volume,
        "meter_side": choice(("upstream", "downstream"), None),
        "uncertainty_pct": real(0, 5, None),
        "reference_c": real(0, 40),
        "steel": choice(tuple(_STEELS), None),
        "cubic_per_c": real(1e-6, 2e-4, None),
        "area_per_c": real(1e-6, 2e-4, None),
        "rod_steel": choice(("invar",) + tuple(_STEELS), None),
        "rod_per_c": real(1e-7, 5e-5, None),
        "rod_temperature": thermometer,
        "diameter_mm": real(40, 1500, None),
        "wall_mm": real(1.5, 100, None),
        "modulus_kpa": real(5e7, 3e8, None),
        "double_wall": flag(None),
        "passes": whole(1, 10, None),
        "debounce_ms": real(1, 2000, None),
        "rest_s": real(1, 600, None),
        "normally_closed": flag(None),
        "scale_l": real(1e-4, 200, None),
        "scale_mark": real(-1e7, 1e7, None),
        "thermometers": whole(1, 3, None),
    }
    return ruled(table(fields), _settle)


def _settle(prover: "Table", path: "Path") -> None:
    kind = prover["kind"]
    for key in (_PIPE + _PISTON + _TANK).split():
        if key not in _KEYS_OF[kind].split():
            forbid(prover, path, 'kind = "%s"' % kind, key)
    # A piston with a shaft on one side displaces two volumes.
    if prover["upstream_l"] or prover["downstream_l"]:
        forbid(prover, path, "upstream_l or downstream_l", "volume_l")
        require(prover, path, "meter_side")
        require(prover, path, prover["meter_side"] + "_l")
        prover["volume_l"] = prover[prover["meter_side"] + "_l"]
    require(prover, path, "volume_l")
    _settle_expansion(prover, path)
    if kind != "tank":
        _settle_wall(prover, path)
        _settle_detectors(prover, path)
    elif prover["scale_l"]:
        require(prover, path, "scale_mark")


def _settle_expansion(prover: "Table", path: "Path") -> None:
    """The certificate's own figures come before the table's."""
    if not (prover["cubic_per_c"] or prover["area_per_c"]):
        prover["cubic_per_c"] = _of_steel(prover, path, "cubic_per_c", "steel")[0]
    if prover["kind"] != "small-volume":
        return
    prover["area_per_c"] = prover["area_per_c"] or _thirds(prover["cubic_per_c"], 2)
    if not prover["rod_per_c"] and prover["rod_steel"] == "invar":
        prover["rod_per_c"] = _INVAR_PER_C
    elif not prover["rod_per_c"]:
        prover["rod_per_c"] = _thirds(_of_steel(prover, path, "rod_per_c", "rod_steel")[0], 1)


def _settle_wall(prover: "Table", path: "Path") -> None:
    if prover["double_wall"]:
        forbid(prover, path, "double_wall", "wall_mm")
        return
    require(prover, path, "diameter_mm", "wall_mm")
    if not prover["modulus_kpa"]:
        prover["modulus_kpa"] = _of_steel(prover, path, "modulus_kpa", "steel")[1]
    if 2 * float(prover["wall_mm"]) > float(prover["diameter_mm"]):
        raise fault(path + ("wall_mm",), "is over half of the diameter. Check both.")


def _settle_detectors(prover: "Table", path: "Path") -> None:
    is_bidirectional = prover["kind"] == "bidirectional"
    prover["passes"] = prover["passes"] or (2 if is_bidirectional else 1)
    if is_bidirectional and prover["passes"] % 2:
        raise fault(path + ("passes",), "must be even: the volume is that of a round trip.")
    prover["debounce_ms"] = prover["debounce_ms"] or "50"
    prover["rest_s"] = prover["rest_s"] or "5"
    if prover["rod_temperature"] and prover["rod_temperature"]["fixed_c"] is not None:
        raise fault(path + ("rod_temperature",), "is for a probe. Without one, leave it out.")


def beside(document: "Table") -> None:
    """What the prover takes from the rest of the file."""
    prover, unit = document["prover"], document["rig"]["us_volume"]
    if not document["master"]:
        raise fault(("master",), "missing. A prover is read through its inputs.")
    if prover["kind"] == "tank":
        from caudal.metrology.units import to_stored

        prover["scale_l"] = prover["scale_l"] or (to_stored("1", unit) if unit else "1")
        prover["thermometers"] = prover["thermometers"] or 1
    elif not document["meter"]:
        raise fault(("meter",), "missing. Its inputs read the prover while the master is tested.")
    # The methods that use it, and the volume of a run. A round trip is two passes.
    prover["methods"] = ["direct", "tank" if prover["kind"] == "tank" else "prover"]
    volumes = (prover["passes"] or 1) // (2 if prover["kind"] == "bidirectional" else 1)
    litres, per = ratio(prover["volume_l"])
    prover["run_l"] = to_text(litres * volumes, len(str(per)) - 1)
    if prover["rod_temperature"] and document["orifice"]:
        forbid(document["orifice"], ("orifice",), "prover.rod_temperature", "temperature")


def _of_steel(prover: "Table", path: "Path", key: str, steel: str) -> "tuple[str, str]":
    if not prover[steel]:
        raise fault(path + (key,), "missing. Add it, or %s." % steel)
    return _STEELS[prover[steel]]


def _thirds(coefficient: str, count: int) -> str:
    """An area grows by two thirds as much as a volume, and a length by one."""
    return to_text(divide(scaled(coefficient, 12) * count, 3), 12)
