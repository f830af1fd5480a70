"""Everything that a proving depends on, checked and gathered before its first run."""

from caudal.metrology.decimals import ratio
from caudal.proving.summary import finds_ratios
from caudal.refusal import Refused
from caudal.storage import records
from caudal.storage.lookup import output_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.measuring.metering import Metering
    from caudal.storage.in_force import InForce

    Table = dict[str, Any]

_ADJUSTMENTS = ("factor", "mean", "mechanical")
_OF_THE_MASTER = ("tank", "prover")  # the methods that calibrate it


def setup_of(options: "Table", metering: "Metering", in_force: "InForce") -> "Table":
    """`options` may have runs, volume_l, flows, method and adjusted; the rig gives the rest."""
    configuration = in_force.configuration
    given = {key: value for key, value in options.items() if value is not None}
    rules = configuration.section("proving")
    rules.update(given)
    product: "Any" = in_force.product(metering.product)
    setup = {
        "format": records.FORMAT,
        "rig": dict(configuration.rig, configuration=configuration.checksum),
        "base": configuration.base,
        "method": rules["method"],
        "product": product,
        "master": configuration.master,
        "meter": None,
        "rules": rules,
        "uncertainty": configuration.section("uncertainty"),
        "adjusted": given.get("adjusted"),
        "planned_l_min": [],
    }
    if rules["method"] not in _OF_THE_MASTER:
        meter = setup["meter"] = _meter(in_force, metering.meter, product)
        rules["limit"] = meter["limit"] or rules["limit"]
        _recall(setup, in_force, given)
        setup["method"] = rules["method"] if meter["pulses"] else "register"
        if not (product["factor"] or rules["method"] == "direct"):
            problem = "the master has no factor for %s. Fit one, and push the rig file"
            raise Refused("uncalibrated", problem % product["name"])
    elif setup["adjusted"]:
        raise Refused("invalid", "adjusted: is for a meter under test, not for the master")
    prover = configuration.section("prover")
    if rules["method"] == "prover" and prover and prover["kind"] == "tank":
        rules["method"] = "tank"
    _check(rules)
    if rules["method"] in ("prover", "direct") and not prover:
        raise Refused("no_prover", "the rig file has no [prover]. Add one")
    if prover and rules["method"] in prover["methods"]:
        from caudal.proving.prover_setup import add_prover

        add_prover(setup, prover, given.get("volume_l"))
    setup["assumed"] = _assumed(metering.streams, setup)
    if product["commodity"] == "lpg" and "pressure" in setup["assumed"]:
        raise Refused("no_pressure", "LPG is proved only with both pressures measured")
    return setup


def _meter(in_force: "InForce", serial: "str | None", product: "Table") -> "Table":
    meter = in_force.meter(serial, product["name"])
    if not meter:
        raise Refused("no_meter", "the rig file has no [meter] to prove. Add one")
    if meter["water"] and product["commodity"] != "water":
        raise Refused("not_water", "a water meter is proved with water. Select it")
    return meter


def _recall(setup: "Table", in_force: "InForce", given: "Table") -> None:
    """What the meter's last proving means for this one."""
    meter, rules, adjusted = setup["meter"], setup["rules"], setup["adjusted"]
    last, setup["replaces"] = in_force.last_result(meter["serial"], setup["product"]["name"])
    # A factor found with another K, or for another kind of output, says nothing of this one.
    if last and last["output"] != output_of(meter):
        last = None
    if last and last.get("are_ratios", False) != finds_ratios(meter):
        last.update(points=[], proposal=None, mean_factor=None)
    setup["previous"] = last
    if adjusted and adjusted not in _ADJUSTMENTS:
        raise Refused("invalid", "adjusted: %r is not factor, mean or mechanical" % (adjusted,))
    if adjusted in ("factor", "mean"):
        proposed = _proposed(last, adjusted, meter["serial"], setup["product"]["name"])
        if not finds_ratios(meter):  # or else the factor in use is still unknown
            meter["factors"] = proposed
    plans = [[point[0] for point in meter["factors"] or () if float(point[0])]]
    if last:
        plans.insert(0 if adjusted else 1, last["flows_l_min"])
    if adjusted and last:
        setup["follows"], setup["planned_l_min"] = last["number"], plans[0]
        rules.update(last["plan"], flows=len(plans[0]))
        rules.update(given)
    elif rules["flows"] != 1:
        setup["planned_l_min"] = ([each for each in plans if len(each) == rules["flows"]] + [[]])[0]


def _proposed(last: "Table | None", adjusted: str, serial: str, product: str) -> "list[list[str]]":
    if not (last and last["proposal"]):
        problem = "no proving of %s with %s has proposed factors. Prove it as found first"
        raise Refused("no_proposal", problem % (serial, product))
    if adjusted == "factor":
        proposal: "list[list[str]]" = last["proposal"]
        return proposal
    if not last["mean_factor"]:
        problem = "proving %d offered no mean factor. Key in the factor for each flow"
        raise Refused("no_mean", problem % last["number"])
    return [["0", last["mean_factor"]]]


def _assumed(streams: "Any", setup: "Table") -> "list[str]":
    """A tank is read by the operator, and any other prover by the absent meter's sensors."""
    assumed, meter = [], setup["meter"]
    first = streams.meter if setup["method"] == "direct_tank" else streams.master
    for name, compensations in (("temperature", ("temperature", "both")), ("pressure", ("both",))):
        ours, theirs = getattr(first, name), None
        is_owed = not meter or meter["compensated"] not in compensations
        if is_owed and not setup["method"].endswith("tank"):
            theirs = getattr(streams.meter, name)
        if not ours.measured or (theirs and (theirs is ours or not theirs.measured)):
            assumed.append(name)
    return assumed


def _check(rules: "Table") -> None:
    fewest_runs = 1 if rules["method"] == "tank" else 2 if rules["range_pct"] else 3
    for key, low, high in (("runs", fewest_runs, 20), ("flows", 1, 5)):
        if type(rules[key]) is not int or not low <= rules[key] <= high:
            problem = "%s: %r is not possible. Give %d to %d" % (key, rules[key], low, high)
            raise Refused("invalid", problem)
    rules["max_runs"] = max(rules["max_runs"], rules["runs"])
    if rules["method"] not in ("fly", "standing", "direct") + _OF_THE_MASTER:
        problem = "method: %r is not fly, standing, direct, tank or prover"
        raise Refused("invalid", problem % (rules["method"],))
    volume = rules["volume_l"] = str(rules["volume_l"])
    try:
        litres, per = ratio(volume)
    except ValueError as error:
        raise Refused("invalid", "volume_l: %s" % error)
    if not per <= litres * 10 <= per * 10**7:
        raise Refused("invalid", "volume_l: %s is not possible. Give 0.1 to 1000000" % volume)


def as_recorded(setup: "Table") -> "Table":
    """Through the layout and back, so that the proving uses nothing that its record lacks."""
    return records.unpack(records.pack(setup))
