"""A record as rows of the CSV files. Each row is a table by heading, in the columns' order."""

from caudal_host.records.entries import Table
from caudal_host.records.factor_table import factor_table, multiplies_preset
from caudal_host.tables.writer import kept_as_text
from caudal_host.words.proving_text import DETAILS, output_of, statement_of

PROVING_HEADINGS_1 = (
    "number,started,finished,rig,method,meter,meter_owner,master,product,base,flows,runs,"
    "void_runs,volume_l,flow_l_min,factor,ticket_factor,previous_factor,error_pct,limit_pct,"
    "repeatability_pct,uncertainty_pct,verdict,failures,warnings,simulated,firmware,"
    "configuration,checksum"
)
PROVING_HEADINGS = PROVING_HEADINGS_1 + (
    ",statement,decision,worst_flow_l_min,output,compensated,factors_in_use,new_factors,"
    "multiplies_preset,mean_factor,largest_step,adjusted,follows,replaces,density_kg_m3,"
    f"{','.join(DETAILS)},amendments,added_later,withdrawn,withdrawn_reason,"
    "commodity,table,prover"
)
FLOW_HEADINGS = (
    "number,started,meter,product,adjusted,follows,flow_l_min,runs,error_pct,limit_pct,"
    "uncertainty_pct,repeatability_pct,verdict,statement,failures,output,compensated,"
    "factor_in_use,new_factor,multiplies_preset,new_k_factor,new_error_pct,step,shift,factor"
)
HISTORY_HEADINGS_1 = "meter,product,date,flow_l_min,temperature_c,factor"
HISTORY_HEADINGS = HISTORY_HEADINGS_1 + ",k_factor"

# So that no filter or count of passes takes in a withdrawn one.
_WITHDRAWN = {"verdict": "withdrawn", "statement": "withdrawn"}


def proving_row(record: Table, withdrawal: Table | None, additions: list[Table]) -> Table:
    result, flows, meter = record["result"], record["flows"], record["meter"] or {}
    good = sum(not run["void"] for run in record["runs"])
    limits = {flow["limit_pct"] for flow in flows}
    row = {
        **result,
        **_subject(record),
        **{key: kept_as_text((record.get("job") or {}).get(key)) for key in DETAILS},
        "finished": _time(record["finished"]),
        "rig": kept_as_text(record["rig"]["name"]),
        "method": record["method"],
        "meter_owner": kept_as_text(meter.get("owner")),
        "master": kept_as_text(record["master"]["serial"]),
        "base": record["base"],
        "flows": len(flows),
        "runs": good,
        "void_runs": len(record["runs"]) - good,
        "volume_l": record["rules"]["volume_l"],
        "flow_l_min": flows[0]["flow_l_min"] if len(flows) == 1 else None,
        "previous_factor": meter.get("factor"),
        "limit_pct": limits.pop() if len(limits) == 1 else None,
        "failures": " ".join(result["failures"]),
        "warnings": " ".join(result["warnings"]),
        "simulated": "yes" if record["simulated"] else "no",
        "firmware": kept_as_text(record["rig"]["firmware"]),
        "configuration": kept_as_text(record["rig"]["configuration"]),
        "checksum": kept_as_text(record["checksum"]),
        "statement": statement_of(record),
        "decision": record["rules"].get("decision", "simple"),
        "factors_in_use": meter.get("factors"),
        "new_factors": result.get("proposal"),
        "replaces": record.get("replaces"),
        "density_kg_m3": record["product"]["density_kg_m3"],
        "commodity": record["product"]["commodity"],
        "table": record["product"]["table"],
        "prover": kept_as_text((record.get("prover") or {}).get("serial")),
        "amendments": len(record.get("amendments") or ()),
        "added_later": " | ".join(map(_addition, additions)),
    }
    if withdrawal:
        row |= _WITHDRAWN | {"new_factors": None, "mean_factor": None}
        row["withdrawn"] = _time(withdrawal["time"]) or "yes"
        row["withdrawn_reason"] = kept_as_text(withdrawal["reason"])
    return row


def flow_rows(record: Table, is_withdrawn: bool) -> list[Table]:
    """In order of flow. `new_factor` is the one to key in, so it is empty if there is none."""
    rows, has_factors = [], (record["meter"] or {}).get("factors")
    for point in factor_table(record, is_withdrawn):
        if not (flow := point.flow):
            continue
        row = {**flow, **_subject(record), "failures": " ".join(flow["failures"])}
        if record["format"] == 1 and record["ending"] == "complete":
            row["verdict"] = row["statement"] = "fail" if flow["failures"] else "pass"
        row["factor_in_use"] = flow["factor_in_use"] if has_factors else None
        row["new_factor"], row["step"] = point.factor, point.step
        if is_withdrawn:
            row |= _WITHDRAWN | {"new_k_factor": None, "new_error_pct": None}
        rows.append(row)
    return rows


def history_rows(record: Table) -> list[Table]:
    """Names go as they are, short of a formula: `caudal fit --into` matches them to the rig's."""
    return [
        {
            "meter": record["master"]["serial"],
            "product": record["product"]["name"],
            "date": (record["started"] or record["finished"] or "")[:10],
            "flow_l_min": run["flow_l_min"],
            "temperature_c": run["master_c"],
            "factor": run["factor"],
            "k_factor": record["master"]["k_factor"],
        }
        for run in record["runs"]
        if not (record["meter"] or run["void"])
    ]


def _subject(record: Table) -> Table:
    return {
        "number": record["number"],
        "started": _time(record["started"]),
        "meter": kept_as_text((record["meter"] or record["master"])["serial"]),
        "product": kept_as_text(record["product"]["name"]),
        "adjusted": record.get("adjusted"),
        "follows": record.get("follows"),
        "multiplies_preset": "yes" if multiplies_preset(record) else "no",
        "output": output_of(record),
        "compensated": (record["meter"] or {}).get("compensated"),
    }


def _addition(addition: Table) -> str:
    value = addition["new"]
    if isinstance(value, dict):
        value = "within its limit" if value["within"] else "outside its limit"
    return f"{addition['key']}: {value}"


def _time(time: str | None) -> str | None:
    return time and time.replace("T", " ")
