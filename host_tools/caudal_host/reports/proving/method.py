"""How the figures were worked out, and by which rules they were judged."""

from caudal_host.records.entries import Table
from caudal_host.reports.proving.liquid import liquid_method
from caudal_host.reports.proving.particulars import given
from caudal_host.words.proving_text import base_text, number
from caudal_host.words.wording import Wording


def method(records: list[Table], words: Wording) -> list[str]:
    """Two paragraphs. A sentence that several provings share stands once."""
    return [
        " ".join(dict.fromkeys(each for record in records for each in part(record, words) if each))
        for part in (_working, _rules)
    ]


def _working(record: Table, words: Wording) -> list[str | None]:
    meter, product = record["meter"] or {}, record["product"]
    plane = product["factor"] and _plane(product["factor"], words)
    error = "how_error_format_1"
    if "factor_applied" in meter:
        error = "how_error_applied" if meter["factor_applied"] else "how_error_raw"
    compensated = meter.get("compensated", "no")
    return [
        words(f"how_{record['method']}"),
        words("how_factor" if meter else "how_factor_tank"),
        words(error),
        None if compensated == "no" else words(f"how_{compensated}", base=base_text(record)),
        words("how_other_forms") if record["result"].get("proposal") else None,
        plane and words("how_plane" if meter else "how_plane_tank", plane=plane),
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


def _plane(factor: Table, words: Wording) -> str:
    """The master's factor as an equation, with every digit that the rig used."""

    def about(symbol: str, centre: str | None) -> str:
        offset = number(centre or 0)
        sign = "−" if offset > 0 else "+"
        return f"({symbol} {sign} {words.plain(abs(offset))})" if offset else symbol

    flow, temperature = about("Q", factor["q0_l_min"]), about("T", factor["t0_c"])
    text = "f = " + words.plain(number(factor["f0"] or factor["a"] or 1))
    for key, variable in (("b", flow), ("c", temperature), ("d", f"{flow}·{temperature}")):
        if value := number(factor[key] or 0).normalize():
            size = words.scientific(abs(value), len(value.as_tuple().digits))
            text += f" {'+' if value > 0 else '−'}\u00a0{size}·{variable}"
    return text
