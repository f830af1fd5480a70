"""A synthetic fleet as its rigs would have recorded it, in folders that `caudal verify` passes."""

from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path

from caudal.metrology import proving as equations
from caudal.metrology.products import liquid_of
from caudal.metrology.verdict import judge
from caudal.storage import checked, records
from caudal_host.files.rig_file import sample_settings
from caudal_host.history.provings import Flow, Proving
from caudal_host.records import views
from caudal_host.records.documents import record_text, trail_text
from caudal_host.records.ends import End, Ends, ends_text
from caudal_host.records.entries import Entry, Table
from caudal_host.records.folder import ENDS, TRAIL, record_name

_METER_K = 50
_RUN_L = 500
_RUN_STEP = 0.00001  # between one run's factor and the next
_MASTER: Table = {
    "a": "1.0009",
    **dict.fromkeys(("b", "c", "d", "scatter_sd"), "0"),
    "flow_l_min": ["1000", "3000"],
    "temperature_c": ["0", "40"],
}


def write_folders(provings: list[Proving], parent: Path, runs: int = 3) -> list[Path]:
    """One folder for each rig. The provings come in order of time."""
    settings = sample_settings()
    by_rig = defaultdict(list)
    for proving in provings:
        by_rig[proving.rig].append(proving)
    folders = [parent / name.lower().replace(" ", "-") for name in by_rig]
    for index, (folder, own) in enumerate(zip(folders, by_rig.values(), strict=True)):
        # An id of any length is a virtual rig's if it is all zeros. The simulator's own has 16.
        _write_folder(folder, "0" * (17 + index), own, settings, runs)
    return folders


def meter_sections(provings: list[Proving]) -> dict[str, Table]:
    """The [meters] of a rig file for this fleet, each with the factors that it was left with."""
    return {
        each.serial: {"k_factor": _METER_K, "factors": {each.product: _in_use(each)}}
        for each in provings
    }


def _in_use(proving: Proving) -> list[list[float]]:
    return [
        [flow.flow_l_min, round(flow.factor * (1 + (flow.error_pct or 0) / 100), 4)]
        for flow in proving.flows
    ]


def _write_folder(
    folder: Path, rig_id: str, provings: list[Proving], settings: Table, runs: int
) -> None:
    filed: list[Entry] = []
    events: list[Entry] = []
    last_of: dict[str, int] = {}
    folder.mkdir(parents=True)
    for proving in provings:
        record = _record(proving, rig_id, settings, runs)
        record["follows"] = last_of.get(proving.serial) if proving.adjusted else None
        record["event"] = len(events) + 1
        _append(events, [record["started"], "proving_started", {"method": "fly"}])
        entry = _append(filed, records.pack(record))
        (folder / record_name(entry.number)).write_text(record_text(entry), encoding="utf-8")
        details = {"number": entry.number, "checksum": entry.checksum}
        _append(events, [record["finished"], "proving", details])
        last_of[proving.serial] = entry.number
        if proving.withdrawal is not None:
            details = {
                "of": [str(entry.number)],
                "old": None,
                "new": {"reason": proving.withdrawal},
            }
            _append(events, [record["finished"], "withdrawn", details])
    chains = {
        name: End(len(chain), chain[-1].checksum, {each.number for each in chain}, set())
        for name, chain in (("records", filed), ("events", events))
    }
    texts = {TRAIL: trail_text(events), ENDS: ends_text(Ends(rig_id, provings[0].rig, chains))}
    for name, rows in views.rows_by_file(filed, events, ".").items():
        texts[name] = views.to_text(name, rows, ".")
    for name, text in texts.items():
        (folder / name).write_bytes(text.encode())


def _append(chain: list[Entry], values: list[object]) -> Entry:
    previous = chain[-1].checksum if chain else "0" * checked.CHECKSUM_CHARS
    line = checked.line_of([len(chain) + 1, *values], previous).decode().rstrip("\n")
    chain.append(Entry(len(chain) + 1, previous, line))
    return chain[-1]


def _record(proving: Proving, rig_id: str, settings: Table, runs: int) -> Table:
    in_use = [[f"{flow_l_min:g}", f"{factor:.4f}"] for flow_l_min, factor in _in_use(proving)]
    plane = _MASTER | {"calibrated": f"{proving.when.year}-01-01"}
    meter = {"serial": proving.serial, "k_factor": str(_METER_K), "factors": in_use}
    setup = {
        "format": records.FORMAT,
        "started": _stamp(proving.when),
        "finished": _stamp(proving.when + timedelta(minutes=25)),
        "rig": settings["rig"] | {"name": proving.rig, "id": rig_id} | _no_checksums(),
        "base": "15C",
        "method": "fly",
        "assumed": [],
        "product": settings["products"][proving.product]
        | {"name": proving.product, "factor": plane},
        "master": settings["master"] | {"serial": proving.master},
        "meter": settings["meter"] | meter | {"factor_applied": False, "added": False},
        "rules": settings["proving"]
        | {"runs": runs, "max_runs": 20, "flows": len(proving.flows), "volume_l": str(_RUN_L)},
        "uncertainty": settings["uncertainty"] | {"fit_pct": "0.02"},
        "ending": "complete",
        "adjusted": proving.adjusted,
        "planned_l_min": [],
        "amendments": [],
    }
    record = records.unpack(records.pack(setup))
    record["runs"] = [
        _run(record, index, flow, (step - (runs - 1) / 2) * _RUN_STEP)
        for index, flow in enumerate(proving.flows)
        for step in range(runs)
    ]
    for _ in judge(record, liquid_of(record["product"], record["base"])):
        pass
    return record


def _no_checksums() -> Table:
    return dict.fromkeys(("firmware", "configuration"), "0" * checked.CHECKSUM_CHARS)


def _stamp(time: datetime) -> str:
    return time.isoformat(timespec="seconds")


def _run(record: Table, index: int, flow: Flow, scatter: float) -> Table:
    """Both meters are at the same temperature and pressure, so only the master's factor counts."""
    master_l = _RUN_L * (flow.factor + scatter) / float(_MASTER["a"])
    pulses = master_l * float(record["master"]["k_factor"])
    gate_us = round(60e6 * master_l / flow.flow_l_min)
    run: Table = {
        "flow": index,
        "void": None,
        "warnings": [],
        "start_l": None,
        "end_l": None,
        "meter_pulses": _RUN_L * _METER_K,
        "gate_us": gate_us,
        "master_pulses": int(pulses),
        "master_us": round(gate_us * int(pulses) / pulses),
        **dict.fromkeys(("flow_l_min", "held_flow_l_min"), f"{flow.flow_l_min:.3f}"),
        **dict.fromkeys(("master_c", "meter_c"), "20.0000"),
        **dict.fromkeys(("master_kpa", "meter_kpa"), "400.00"),
    }
    liquid = liquid_of(record["product"], record["base"])
    run["master_correction"] = equations.correction_at_means(record, liquid, run)
    run["factor"], run["ticket_factor"] = equations.run_factors(record, liquid, run)
    return run
