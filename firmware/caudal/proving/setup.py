"""Everything that a proving depends on, checked and gathered before its first run."""

from caudal.metrology.decimals import ratio
from caudal.refusal import Refused
from caudal.storage import records

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.computer import Computer

    Table = dict[str, Any]

_MOST_RUNS = 30  # these and the void ones must fit a Pico's heap as they are filed


def setup_of(computer: "Computer", options: "Table") -> "Table":
    """`options` may have runs, volume_l, flows and method; the rig file gives the rest."""
    configuration, streams = computer.configuration, computer.streams
    if not (configuration and configuration.master and streams and computer.product):
        raise Refused("no_master", "the rig has no master meter. Push a rig file with one")
    rules = configuration.section("proving")
    rules.update({key: value for key, value in options.items() if value is not None})
    rules["max_runs"] = max(rules["max_runs"], rules["runs"])
    product = configuration.product(computer.product)
    product["name"] = computer.product
    method, meter = rules["method"], None
    if method != "tank":
        if not computer.meter:
            raise Refused("no_meter", "the rig file has no [meter] to prove. Add one")
        if not product["factor"]:
            problem = "the master has no factor for %s. Fit one, and push the rig file"
            raise Refused("uncalibrated", problem % computer.product)
        meter = configuration.meter_named(computer.meter)
        if meter["water"] and product["commodity"] != "water":
            raise Refused("not_water", "a water meter is proved with water. Select it")
        method = method if meter["pulses"] else "register"
        rules["limit"] = meter["limit"] or rules["limit"]
    _check(rules, 1 if method == "tank" else 3)
    rules["max_runs"] = min(rules["max_runs"], _MOST_RUNS // rules["flows"])
    assumed = []
    for name in ("temperature", "pressure"):
        ours = getattr(streams.master, name)
        theirs = getattr(streams.meter, name) if meter else None
        if not ours.measured or (theirs and (theirs is ours or not theirs.measured)):
            assumed.append(name)
    rig = dict(configuration.rig)
    rig.update(
        id=computer.hardware.unique_id,
        firmware=computer.firmware_checksum,
        configuration=configuration.checksum,
    )
    setup = {
        "format": records.FORMAT,
        "started": computer.time,
        "rig": rig,
        "base": configuration.base,
        "method": method,
        "assumed": assumed,
        "product": product,
        "master": configuration.master,
        "meter": meter,
        "rules": rules,
        "uncertainty": configuration.section("uncertainty"),
    }
    # Through the layout and back, so that the proving uses nothing that its record lacks.
    return records.unpack(records.pack(setup, records.SETUP), records.SETUP)


def _check(rules: "Table", fewest_runs: int) -> None:
    for key, low, high in (("runs", fewest_runs, 20), ("flows", 1, 5)):
        if type(rules[key]) is not int or not low <= rules[key] <= high:
            problem = "%s: %r is not possible. Give %d to %d" % (key, rules[key], low, high)
            raise Refused("invalid", problem)
    if rules["runs"] * rules["flows"] > _MOST_RUNS:
        raise Refused("invalid", "runs times flows may be %d at most. Give fewer" % _MOST_RUNS)
    if rules["method"] not in ("fly", "standing", "tank"):
        raise Refused("invalid", "method: %r is not fly, standing or tank" % (rules["method"],))
    volume = rules["volume_l"] = str(rules["volume_l"])
    try:
        litres, per = ratio(volume)
    except ValueError as error:
        raise Refused("invalid", "volume_l: %s" % error)
    if not per <= litres * 10 <= per * 10**7:
        raise Refused("invalid", "volume_l: %s is not possible. Give 0.1 to 1000000" % volume)
