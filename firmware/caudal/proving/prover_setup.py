"""What the rig file's prover adds to a proving's setup. It takes the absent meter's place."""

from caudal.metrology.decimals import scaled
from caudal.refusal import Refused

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Table = dict[str, Any]

# The gate samples at a sixteenth of the filter, and a detector's first contact must outlast it.
_MOST_FILTER_US = 50


def add_prover(setup: "Table", prover: "Table", given_volume_l: "Any") -> None:
    meter, rules, is_tank = setup["meter"], setup["rules"], prover["kind"] == "tank"
    tested = meter or setup["master"]
    if meter and not meter["pulses"]:
        raise Refused("no_pulses", "a meter with no pulses cannot be proved against a prover")
    if is_tank and setup["product"]["commodity"] == "lpg":
        raise Refused("invalid", "an open tank cannot hold LPG")
    if not is_tank and float(tested["filter_us"]) > _MOST_FILTER_US:
        problem = "filter_us of %s: pulses are timed against detectors only with %d us or less"
        raise Refused("invalid", problem % (tested["serial"], _MOST_FILTER_US))
    volume_l = prover["run_l"]
    if given_volume_l is not None and scaled(rules["volume_l"], 6) != scaled(volume_l, 6):
        raise Refused("invalid", "volume_l: the prover sets it. Leave it out")
    rules["volume_l"], setup["prover"] = volume_l, prover
    if prover["uncertainty_pct"]:
        setup["uncertainty"]["reference_pct"] = prover["uncertainty_pct"]
    if meter:
        setup["method"] = "direct_tank" if is_tank else "direct"
        setup["master"], setup["product"]["factor"] = {"serial": prover["serial"]}, None
    else:
        setup["method"] = rules["method"]
