"""All that a history keeps of a proving: a few figures for each flow rate, and no runs."""

import math
from dataclasses import dataclass
from datetime import datetime
from sys import intern

from caudal_host.records.entries import Table, is_simulated

# After any of these, a flow's factor says nothing of the meter's calibration.
_UNSOUND = {"repeatability", "meter_stopped", "master_outside_fit"}
_VERDICTS = ("pass", "fail")
_ADJUSTMENTS = (None, "factor", "mean", "mechanical")


@dataclass(frozen=True, slots=True)
class Flow:
    """`factor` is the meter's own: the one to key in, whatever factor was in use."""

    flow_l_min: float
    factor: float
    error_pct: float | None  # what the customer got
    limit_pct: float | None
    uncertainty_pct: float | None = None
    is_sound: bool = True


@dataclass(frozen=True, slots=True)
class Proving:
    serial: str
    product: str
    time: datetime | None  # a rig need not have a clock
    flows: tuple[Flow, ...]
    verdict: str | None  # "pass" or "fail"; a spreadsheet need not say
    source: str  # the folder or the spreadsheet
    number: int | None = None  # the record's. A spreadsheet has none.
    checksum: str = ""
    rig: str = ""
    master: str = ""
    owner: str = ""
    adjusted: str | None = None  # "factor", "mean" or "mechanical": before this proving
    # Factors can be compared only for one K, compensation and `are_ratios`. None fits any.
    output: tuple[float, str, bool] | None = None
    are_ratios: bool = False  # to a factor in the preset that the rig was not told
    assumes_factor_1: bool = False  # in its errors, since it was not told the factor in use
    shift_limit: float | None = None
    is_complete: bool = True
    is_simulated: bool = False
    withdrawal: str | None = None  # the reason

    @property
    def is_verified(self) -> bool:
        return self.number is not None

    @property
    def counts(self) -> bool:
        return self.is_complete and self.withdrawal is None and self.time is not None

    @property
    def when(self) -> datetime:
        """For ordering. Those with no time come first."""
        return self.time or datetime.min

    @property
    def worst(self) -> Flow | None:
        """The flow whose error takes most of its limit."""
        known = [flow for flow in self.flows if flow.error_pct is not None]
        return max(
            known, key=lambda flow: abs(flow.error_pct or 0) / (flow.limit_pct or 1), default=None
        )


def proving_of(record: Table, source: str) -> Proving:
    """Of a record that has a meter, in either format. ValueError if no rig could have made it."""
    if record["result"]["verdict"] not in _VERDICTS or record.get("adjusted") not in _ADJUSTMENTS:
        raise ValueError("an unknown verdict or adjustment")
    meter = record["meter"] if record["format"] > 1 else _meter_of_format_1(record)
    are_ratios = bool(meter["factor_applied"] and not meter["factors"])
    return Proving(
        serial=intern(meter["serial"]),
        product=intern(record["product"]["name"]),
        time=datetime.fromisoformat(record["started"]) if record["started"] else None,
        flows=tuple(map(_flow, record["flows"])),
        verdict=intern(record["result"]["verdict"]),
        source=source,
        number=record["number"],
        checksum=record["checksum"],
        rig=intern(record["rig"]["name"] or ""),
        master=intern(record["master"]["serial"]),
        owner=intern(meter["owner"] or ""),
        adjusted=record.get("adjusted"),
        output=(_finite(meter["k_factor"] or "0"), intern(meter["compensated"]), are_ratios),
        are_ratios=are_ratios,
        assumes_factor_1=not (meter["factor_applied"] or meter["factors"] or meter["water"]),
        # A water meter's own rules have no shift.
        shift_limit=None if meter["water"] else _finite(record["rules"]["shift_limit"]),
        is_complete=record["ending"] == "complete",
        is_simulated=is_simulated(record),
    )


def _meter_of_format_1(record: Table) -> Table:
    """It knew of no factor in use, which a register includes and pulses do not."""
    meter: Table = record["meter"]
    is_register = record["method"] == "register"
    return meter | {"factors": None, "factor_applied": is_register, "compensated": "no"}


def _flow(flow: Table) -> Flow:
    return Flow(
        flow_l_min=_finite(flow["flow_l_min"]),
        factor=_finite(flow.get("new_factor") or flow["factor"]),
        error_pct=_finite(flow["error_pct"]),
        limit_pct=_finite(flow["limit_pct"]) if flow["limit_pct"] else None,
        uncertainty_pct=_finite(flow["uncertainty_pct"]),
        is_sound=_UNSOUND.isdisjoint(flow["failures"]),
    )


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(text)
    return value


def order_of(proving: Proving) -> tuple[datetime, int, bool]:
    """A spreadsheet gives only the day, on which as found comes before as left."""
    return proving.when, proving.number or 0, bool(proving.adjusted)
