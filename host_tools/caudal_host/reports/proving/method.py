"""How the figures were worked out, and by which rules they were judged."""

from decimal import Context

from caudal_host.records.entries import Table
from caudal_host.reports.proving.liquid import liquid_method
from caudal_host.reports.proving.particulars import given
from caudal_host.reports.proving.prover import prover_method
from caudal_host.words.proving_text import number
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording


def method(records: list[Table], words: Wording) -> list[str]:
    """Two paragraphs. A sentence that several provings share stands once."""
    return [
        " ".join(dict.fromkeys(each for record in records for each in part(record, words) if each))
        for part in (_working, _rules)
    ]


def _working(record: Table, words: Wording) -> list[str | None]:
    meter, product = record["meter"] or {}, record["product"]
    units = Units.of(record["rig"], words)
    plane = product["factor"] and _plane(product["factor"], units)
    symbols = {"flow": units.symbol("L/min"), "temperature": units.symbol("°C")}
    error = "how_error_format_1"
    if "factor_applied" in meter:
        error = "how_error_applied" if meter["factor_applied"] else "how_error_raw"
    if record.get("prover"):
        taking = prover_method(record, words)
    else:
        taking = [
            words(f"how_{record['method']}"),
            words("how_factor" if meter else "how_factor_tank"),
        ]
    compensated = meter.get("compensated", "no")
    return [
        *taking,
        words(error),
        None
        if compensated == "no"
        else words(f"how_{compensated}", base=units.base(record["base"])),
        words("how_other_forms") if record["result"].get("proposal") else None,
        plane and words("how_plane" if meter else "how_plane_tank", plane=plane, **symbols),
        liquid_method(record, words),
        words("how_ticket"),
    ]


def _rules(record: Table, words: Wording) -> list[str | None]:
    meter, rules = record["meter"] or {}, record["rules"]
    if meter.get("water"):
        repeating = words("how_water_limits")
    elif rules.get("range_pct"):
        repeating = words(
            "how_own_range", runs=rules["runs"], range=given(words, rules["range_pct"])
        )
    else:
        repeating = words("how_range")
    has_shift = any(flow["shift"] for flow in record["flows"])
    shift = "how_shift" if record["format"] == 1 or not meter else "how_shift_remembered"
    return [
        repeating,
        words(shift, limit=given(words, rules["shift_limit"])) if has_shift else None,
        words(f"how_decision_{rules.get('decision', 'simple')}") if meter else None,
    ]


def _plane(factor: Table, units: Units) -> str:
    """The master's factor as an equation, with all its digits. Converted, it has ten."""
    words, rounded = units.words, Context(prec=10 if units.us_volume else 28).plus
    sizes = {"b": 1 / units.value(1, "L/min"), "c": 1 / units.value(1, "Δ°C")}
    sizes["d"] = sizes["b"] * sizes["c"]

    def about(symbol: str, centre: str | None, unit: str) -> str:
        offset = rounded(units.value(centre or 0, unit))
        sign = "−" if offset > 0 else "+"
        return f"({symbol} {sign} {words.plain(abs(offset))})" if offset else symbol

    flow, temperature = about("Q", factor["q0_l_min"], "L/min"), about("T", factor["t0_c"], "°C")
    text = "f = " + words.plain(number(factor["f0"] or factor["a"] or 1))
    points = [
        (words.plain(rounded(units.value(flow_l_min, "L/min"))), words.plain(number(value)))
        for flow_l_min, value in factor.get("points") or ()
    ]
    if points:
        text = "f = F(Q)"
    for key, variable in (("b", flow), ("c", temperature), ("d", f"{flow}·{temperature}")):
        if value := rounded(number(factor[key] or 0) * sizes[key]).normalize():
            size = words.scientific(abs(value), len(value.as_tuple().digits))
            text += f" {'+' if value > 0 else '−'}\u00a0{size}·{variable}"
    listed = "; ".join(f"F({at}) = {value}" for at, value in points)
    return words("with_points", equation=text, points=listed) if points else text
