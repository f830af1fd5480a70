"""Marking the sources of uncertainty that rest on a figure which nobody entered."""

from dataclasses import replace

from caudal_host.records.defaults import is_default
from caudal_host.records.entries import Table
from caudal_host.reports.blocks import Budget, Notice
from caudal_host.reports.proving.runs import source_label
from caudal_host.words.proving_text import STEADY_METHODS
from caudal_host.words.wording import Wording

# The key of [uncertainty] that each source follows from.
_SETTINGS = {
    "outside_fit": "outside_fit_pct",
    "master_temperature": "temperature_c",
    "meter_temperature": "temperature_c",
    "master_pressure": "pressure_kpa",
    "meter_pressure": "pressure_kpa",
    "density": "density_kg_m3",
}


def standard_setting(record: Table) -> str:
    """The key that gives the uncertainty of the master, tank or prover that was the standard."""
    return "calibration_pct" if record["meter"] and not record.get("prover") else "reference_pct"


def notice(records: list[Table], words: Wording) -> Notice:
    """With the largest share that defaults have in any flow rate's variance."""
    shares = [0.0]
    for record in records:
        sources = _defaulted(record)
        for flow in record["flows"]:
            squares = {source: float(value) ** 2 for source, value in flow["budget"].items()}
            shares.append(sum(squares[each] for each in sources) / (sum(squares.values()) or 1))
    text = words("defaults_share", share=words.significant(100 * max(shares)))
    return Notice(words("defaults"), [text] if max(shares) >= 0.005 else [])


def marked(budget: Budget | None, record: Table, words: Wording) -> Budget | None:
    if not budget:
        return None
    labels = {source_label(record, source, words) for source in _defaulted(record)}
    rows = [[f"{name} *" if name in labels else name, *rest] for name, *rest in budget.rows]
    note = words("defaults_format_1" if record["format"] == 1 else "defaults_note")
    return replace(budget, rows=rows, notes=[*budget.notes, note]) if labels else budget


def _defaulted(record: Table) -> list[str]:
    settings = _SETTINGS | {"calibration": standard_setting(record)}
    if not (record.get("prover") or (record["product"]["factor"] or {}).get("covariance")):
        settings["fit"] = "fit_pct"
    if record["method"] in STEADY_METHODS:
        settings["resolution"] = "edge_time_us"
    return [
        source
        for source, key in settings.items()
        if is_default(record, key) and any(float(f["budget"][source]) for f in record["flows"])
    ]
