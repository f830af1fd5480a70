"""What no rig could have recorded, though each figure may follow from the ones before it."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal

from caudal.metrology.density import base_density_kg_m3, glass_corrected
from caudal.metrology.factor import MeterFactor
from caudal.metrology.prover import TANK_THERMOMETERS
from caudal.metrology.proving import good_runs, indicated_pl
from caudal_host.records.entries import Table, is_simulated
from caudal_host.words.messages import later, tr

_ENDINGS = ("complete", "aborted", "too_many_voids")
_DISPLACERS = ("pipe", "bidirectional", "small-volume")
_PROVERS = {
    "tank": (None, "tank"),
    "direct_tank": ("tank",),
    "prover": _DISPLACERS,
    "direct": _DISPLACERS,
}
_LINKS = {
    "follows": later("it follows record {number}, which is not an earlier one"),
    "replaces": later("it replaces record {number}, which is not an earlier one"),
}
_BY_HAND = {
    "voided": later("runs[{index}] and the amendments disagree on whether it was voided"),
    "corrected": later("runs[{index}] and the amendments disagree on whether it was corrected"),
}
_OTHER_READINGS = later("has readings that do not go with its method, {method}")
_OTHER_VOLUME = later("passed {run_l:.6g} L, but a run is {volume_l} L")
_CYCLE_S = 0.1
_CLOCK_SLACK_S = 5


def structure_faults(record: Table) -> Iterator[str]:
    """A record with any of these has no result to work out."""
    rules, method, ending = record["rules"], record["method"], record["ending"]
    fewest = 1 if method == "tank" else 2 if rules.get("range_pct") else 3
    if rules["runs"] < fewest or rules["flows"] < 1:
        yield tr(
            "no rig proves with {runs} runs at {flows} flow rates",
            runs=rules["runs"],
            flows=rules["flows"],
        )
    if ending not in _ENDINGS:
        yield tr("its ending, {ending}, is none that a rig gives", ending=ending)
    if (method in ("tank", "prover")) == bool(record["meter"]):
        yield tr("its method, {method}, does not go with its meter", method=method)
    if (record.get("prover") or {}).get("kind") not in _PROVERS.get(method, (None,)):
        yield tr("its method, {method}, does not go with its prover", method=method)
    for index in range(rules["flows"] if ending == "complete" else 0):
        if (count := len(good_runs(record, index))) < rules["runs"]:
            yield tr(
                "complete, but flow rate {flow} has {count} good runs of {runs}",
                flow=index + 1,
                count=count,
                runs=rules["runs"],
            )
    for index, run in enumerate(record["runs"]):
        if not run["void"] and run["flow"] not in range(rules["flows"]):
            yield tr("runs[{index}] belongs to no flow rate, so it was never judged", index=index)


def contradictions(record: Table) -> Iterator[str]:
    faults_of = _prover_run_faults if record.get("prover") else _run_faults
    for index, run in enumerate(record["runs"]):
        if not run["void"]:
            yield from (f"runs[{index}]" + fault for fault in faults_of(record, run))
    yield from _time_faults(record)
    if record["format"] > 1:
        yield from _amendment_faults(record)
        yield from _entry_faults(record)
        for key, fault in _LINKS.items():
            if record[key] is not None and not 0 < record[key] < record["number"]:
                yield tr(fault, number=record[key])
        if record["follows"] and not record["adjusted"]:
            yield tr("it follows another proving, but declares no adjustment")


def _time_faults(record: Table) -> Iterator[str]:
    """The clock cannot be set during a proving, but a rig need not have one."""
    if is_simulated(record) and any(run["void"] == "power_cut" for run in record["runs"]):
        return  # a virtual rig's clock starts again from the laptop's
    try:
        started, finished = (datetime.fromisoformat(record[key]) for key in ("started", "finished"))
        runs_s = sum(run["gate_us"] for run in record["runs"] if not run["void"]) / 1e6
    except (TypeError, ValueError):
        return
    if (taken_s := (finished - started).total_seconds()) < 0.99 * runs_s - _CLOCK_SLACK_S:
        yield tr(
            "its runs took {runs_s:.0f} s, but it finished {taken_s:.0f} s after it started",
            runs_s=runs_s,
            taken_s=taken_s,
        )


def _run_faults(record: Table, run: Table) -> Iterator[str]:
    rules, method = record["rules"], record["method"]
    if run.get("at_prover") or (run["end_l"] is not None) != (method in ("register", "tank")):
        yield " " + tr(_OTHER_READINGS, method=method)
        return
    master_l, other_l = (each / 1e12 for each in indicated_pl(record, run))
    if min(master_l, other_l, run["master_pulses"], run["master_us"]) <= 0:
        yield " " + tr("is good, but it has no volume or no time")
        return
    # On the fly the meter's pulses end a run. From standstill, nine tenths on the master will do.
    run_l, least_l = (other_l, 0.999) if method == "fly" else (master_l, 0.899)
    if run_l < least_l * float(rules["volume_l"]):
        yield " " + tr(_OTHER_VOLUME, run_l=run_l, volume_l=Decimal(rules["volume_l"]))
    flow_l_min, counted_l_min = float(run["flow_l_min"]), master_l * 60e6 / run["gate_us"]
    band, period_us = float(rules["flow_band_pct"]) / 100, run["master_us"] / run["master_pulses"]
    if method == "fly":
        # The flow is averaged by volume and over whole cycles, each of which was within the band.
        ends = min(1, 2 * (_CYCLE_S * 1e6 + period_us) / run["gate_us"])
        allowed_l_min = 0.001 + counted_l_min * (0.001 + 2 * band * (band + ends))
        is_possible = abs(flow_l_min - counted_l_min) <= allowed_l_min
    else:  # its time includes the standstill
        is_possible = flow_l_min >= 0.9 * counted_l_min - 0.001
    if not is_possible:
        yield tr(
            ".flow_l_min is {stored:.3f}, but its pulses and times give {counted:.3f}",
            stored=flow_l_min,
            counted=counted_l_min,
        )
    if abs(run["master_us"] - run["gate_us"]) > (3 * period_us + 1000 if method == "fly" else 0):
        yield ": " + tr("the master and the meter were not timed over the same interval")
    plane, held_l_min = (
        MeterFactor(record["product"]["factor"] or {}),
        float(run["held_flow_l_min"]),
    )
    expected_l_min = plane.held_flow_l_min(flow_l_min if method == "fly" else held_l_min)
    if abs(held_l_min - expected_l_min) > 0.002 + band * expected_l_min:
        yield tr(
            ".held_flow_l_min is {stored}, not {expected:.3f}",
            stored=Decimal(run["held_flow_l_min"]),
            expected=expected_l_min,
        )


def _prover_run_faults(record: Table, run: Table) -> Iterator[str]:
    prover, at_prover = record["prover"], run["at_prover"]
    passes = at_prover["passes"] or []
    thermometers = sum(at_prover[key] is not None for key in TANK_THERMOMETERS)
    if (len(passes), thermometers) != (prover["passes"] or 0, prover["thermometers"] or 0):
        yield " " + tr(_OTHER_READINGS, method=record["method"])
    volume_l = Decimal(record["rules"]["volume_l"])
    for run_l in (each / 1e12 for each in indicated_pl(record, run)):
        if not 0.5 <= run_l / float(volume_l) <= 1.5:
            yield " " + tr(_OTHER_VOLUME, run_l=run_l, volume_l=volume_l)
    for pulses, pulses_us, gate_us in passes:
        if abs(pulses_us - gate_us) > 3 * pulses_us / pulses + 1000:
            yield ": " + tr("the detectors and the pulses were not timed over the same interval")


def _amendment_faults(record: Table) -> Iterator[str]:
    declared = {(each["run"], each["kind"]) for each in record["amendments"] if each["run"]}
    found = {(number, run["void"]) for number, run in enumerate(record["runs"], 1)}
    for number, kind in sorted(each for each in declared ^ found if each[1] in _BY_HAND):
        yield tr(_BY_HAND[kind], index=number - 1)


def _entry_faults(record: Table) -> Iterator[str]:
    product = record["product"]
    if observed := product["observed"]:
        density, sample_c = float(observed["density_kg_m3"]), float(observed["temperature_c"])
        if observed["instrument"] == "hydrometer":
            density = glass_corrected(density, sample_c, record["base"])
        base = base_density_kg_m3(product, record["base"], density, sample_c)
        if abs(base - (used := float(product["density_kg_m3"]))) > 0.02:
            yield tr(
                "product.density_kg_m3 is {used:.2f}, but its sample gives {base:.2f}",
                used=used,
                base=base,
            )
    for key in ("thermometer", "net_volume"):
        if check := (record["job"] or {}).get(key):
            rack, rig, stated = (Decimal(check[each]) for each in ("rack", "rig", "difference"))
            # The rig's volume is stored to a hundredth of a litre.
            scale = 100 / rig if key == "net_volume" else 1
            is_near = abs((rack - rig) * scale - stated) <= Decimal("0.01") * scale + Decimal(
                "0.001"
            )
            if not is_near or check["within"] != (abs(stated) <= Decimal(check["limit"])):
                yield tr("job.{key} does not follow from its two readings", key=key)
