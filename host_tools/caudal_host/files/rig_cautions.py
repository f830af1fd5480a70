"""What a rig file may say, but could make a result less true than its user thinks."""

import re
from typing import Any

from caudal_host.files.expansion_cautions import steel_cautions
from caudal_host.files.meter_cautions import meter_cautions
from caudal_host.files.product_cautions import product_cautions
from caudal_host.files.signal_cautions import signal_cautions
from caudal_host.files.toml_files import TomlFile
from caudal_host.files.unit_slips import unit_cautions
from caudal_host.words.messages import tr

# Much of the world writes sixteen hundred as 1.600.
_THOUSANDS = re.compile(
    r"\b(k_factor\w*|volume_(?:l|gal)|\w+_(?:l_min|gal_min|bbl_h)|\w+_(?:kpa|psi)\w*)\s*=[\s\[]*([1-9]\d?)\.(\d00)\b"
)


def cautions(file: TomlFile, settings: dict[str, Any]) -> tuple[str, ...]:
    doubts = [
        tr(
            "line {number}: {key} is read as {value:g}, not {whole}{rest}.",
            number=number,
            key=key,
            value=float(f"{whole}.{rest}"),
            whole=whole,
            rest=rest,
        )
        for number, line in enumerate(file.text.split("\n"), 1)
        for key, whole, rest in _THOUSANDS.findall(line.partition("#")[0])
    ]
    return (
        *doubts,
        *unit_cautions(file, settings),
        *_left_out(settings),
        *product_cautions(settings),
        *steel_cautions(settings.get("prover")),
        *meter_cautions(settings),
        *signal_cautions(settings),
    )


def _left_out(settings: dict[str, Any]) -> list[str]:
    found = []
    master, meter = settings["master"], settings["meter"]
    if master and not master["temperature"]:
        found.append(tr("master has no temperature: it is taken to be the base temperature."))
    if master and not master["pressure"]:
        found.append(tr("master has no pressure: it is taken to be 0 kPa."))
    if meter and not meter["temperature"]:
        found.append(tr("meter has no temperature: the master's is used."))
    if meter and not meter["pressure"]:
        found.append(tr("meter has no pressure: the master's is used."))
    for name, product in settings["products"].items() if master else ():
        factor = product["factor"]
        if not factor:
            found.append(
                tr("products.{name} has no factor: it is not corrected. Use caudal fit.", name=name)
            )
        elif not (factor["flow_l_min"] and factor["temperature_c"]):
            found.append(
                tr(
                    "products.{name}.factor lacks a range, so leaving it raises no alarm.",
                    name=name,
                )
            )
    orifice = settings["orifice"]
    if orifice and not (float(orifice["pipe_alpha"]) and float(orifice["bore_alpha"])):
        found.append(tr("orifice has no pipe_alpha or bore_alpha: expansion is not corrected."))
    return found
