"""Runs taken with different K factors, restated as the meter would have shown them with one.

Indicated volume is pulses / K. So with K' in place of K, the same run has the factor f·K'/K and
the indicated flow Q·K/K'.
"""

import numpy as np

from caudal_host.fitting.factors import POSSIBLE_FACTORS
from caudal_host.tables import Row, Table
from caudal_host.words.messages import joined, shown, tr


def at_one_k(table: Table, meter: str, rows: list[Row], rig_k_factor: float | None) -> list[Row]:
    """One meter's rows at the rig's K, or else at their latest. Rows with no K stay as they are."""
    if "k_factor" not in table.headings:
        return rows
    name = f"{meter}: " if meter else ""
    if _is_measured(rows):
        note = tr(
            "'{heading}' is not used. It falls as the factor rises, so it is each run's result, "
            "and not the K that was set.",
            heading=table.headings["k_factor"],
        )
        table.notes.append(name + note)
        return [Row(row.line, row.values | {"k_factor": None}, row.sheet) for row in rows]
    latest = max(rows, key=lambda row: (row["date"] or 0, row.line))
    k_factor = rig_k_factor or latest["k_factor"]
    if others := [row["k_factor"] for row in rows if row["k_factor"] != k_factor]:
        note = tr(
            "the factors and flows taken with K = {listed} ({count} of {total} runs) were brought "
            "to {whose}, {k:.10g} pulses/L. Any other factor that you use with this meter must be "
            "for that K too.",
            listed=joined("; ", (shown(each, ".10g") for each in dict.fromkeys(others))),
            count=len(others),
            total=len(rows),
            whose=tr("the rig file's K") if rig_k_factor else tr("the latest K"),
            k=k_factor,
        )
        table.notes.append(name + note)
    return [_restated(table, row, k_factor) for row in rows]


def _is_measured(rows: list[Row]) -> bool:
    """Certificates print a K for each run: pulses over true volume. That K times f is fixed."""
    k_factors, factors = (np.log([row[name] for row in rows]) for name in ("k_factor", "factor"))
    return len(set(k_factors)) > 2 and bool(np.ptp(k_factors + factors) < np.ptp(k_factors) / 2)


def _restated(table: Table, row: Row, k_factor: float) -> Row:
    if row["k_factor"] == k_factor:
        return row
    ratio = k_factor / row["k_factor"]
    factor, flow_l_min = row["factor"] * ratio, row["flow_l_min"] / ratio
    if not POSSIBLE_FACTORS[0] <= factor <= POSSIBLE_FACTORS[1]:
        raise table.fault(
            row,
            "k_factor",
            tr(
                "going from K = {old:.10g} to {new:.10g} pulses/L would make this run's factor "
                "{factor:.4g}. Check both, and their unit. If the pulse transmitter was changed, "
                "give this row the K that it would have had with the present one.",
                old=row["k_factor"],
                new=k_factor,
                factor=factor,
            ),
        )
    restated = {"k_factor": k_factor, "factor": factor, "flow_l_min": flow_l_min}
    return Row(row.line, row.values | restated, row.sheet)
