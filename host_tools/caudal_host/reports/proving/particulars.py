"""Who and what: the meters, the product, the job's details, and the rack's own instruments."""

from collections.abc import Callable, Iterator

from caudal.metrology.limits import LIMITS_PCT
from caudal_host.records.afterwards import additions
from caudal_host.records.entries import Table
from caudal_host.records.series import Series
from caudal_host.reports.blocks import Cell, Columns, Facts, Grid, Mark, facts, filled
from caudal_host.reports.proving.prover import prover_facts
from caudal_host.reports.proving.results import decision_text, output_text
from caudal_host.words.proving_text import DETAILS, number, time_text
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

_CHECKS = {"thermometer": ("°C", "Δ°C"), "net_volume": ("L", "%")}  # readings, and difference


def subjects(series: Series, words: Wording) -> Columns:
    parts = [_meter] if series.records[0]["meter"] else []
    merged = [_merged(series, part, words) for part in (*parts, _master, prover_facts, _proving)]
    return Columns([each for each in merged if each.pairs])


def job(series: Series, words: Wording) -> Facts:
    def details(record: Table, words: Wording) -> Facts:
        given = record.get("job") or {}
        return facts(words("job"), *((words(f"detail_{key}"), given.get(key)) for key in DETAILS))

    later = [
        (
            words("added_later", detail=words(f"detail_{each['key']}")),
            f"{each['new']} ({_addition_note(each, words)})",
        )
        for record in series.records
        for each in additions(series.events, record["number"])
        if each["key"] in DETAILS
    ]
    return Facts(words("job"), [*_merged(series, details, words).pairs, *later])


def instruments(series: Series, words: Wording) -> Grid:
    rows: list[list[Cell]] = []
    for name, check in _checks(series, words):
        unit, of_difference = _CHECKS[check["key"]]
        value, units = check["new"], Units.of(check["rig"], words)
        rows.append(
            [
                name,
                str(check["record"]),
                units.with_symbol(units.typed(value["rack"], unit), unit),
                units.amount(value["rig"], unit, 2),
                units.amount(value["difference"], of_difference, 3, signed=True),
                "±" + units.given(value["limit"], of_difference),
                Mark(words("within"), "pass")
                if value["within"]
                else Mark(words("outside"), "fail"),
            ]
        )
    keys = ("instrument", "proving", "rack_shows", "rig_shows", "difference", "tolerance", "result")
    return Grid(words("instruments"), *filled([words(key) for key in keys], rows), text_columns=1)


def checksums(series: Series, words: Wording) -> Facts:
    def of_rig(record: Table, words: Wording) -> Facts:
        rig = record["rig"]
        return facts(
            "",
            (words("firmware_checksum"), rig["firmware"] or words("not_known")),
            (words("configuration_checksum"), rig["configuration"]),
        )

    first = series.records[0]
    board = words("board_and_event", id=first["rig"]["id"], event=first["event"])
    records = [
        (words("record_checksum", number=record["number"]), record["checksum"])
        for record in series.records
    ]
    return facts("", *records, *_merged(series, of_rig, words).pairs, (words("board"), board))


def signers(series: Series, words: Wording) -> list[tuple[str, str]]:
    def name(key: str) -> str:
        names = ((record.get("job") or {}).get(key) for record in series.records)
        return ", ".join(dict.fromkeys(filter(None, names)))

    second = "witnessed_by" if series.records[0]["meter"] else "approved_by"
    return [(words("performed_by"), name("technician")), (words(second), name("witness"))]


def given(words: Wording, text: str | None, unit: str = "") -> str | None:
    return text and f"{words.plain(number(text))}\u00a0{unit}".strip()


def _merged(series: Series, part: Callable[[Table, Wording], Facts], words: Wording) -> Facts:
    """A fact stands once if all the provings share it, and otherwise on a line for each value."""
    values: dict[str, dict[str, list[str]]] = {}
    for record in series.records:
        found = part(record, words)
        for label, value in found.pairs:
            values.setdefault(label, {}).setdefault(value, []).append(str(record["number"]))
    pairs = []
    for label, numbers in values.items():
        lines = [
            value
            if len(of) == len(series.records)
            else f"{value} ({words('number', number=', '.join(of))})"
            for value, of in numbers.items()
        ]
        pairs.append((label, "\n".join(lines)))
    return Facts(found.heading, pairs)


def _meter(record: Table, words: Wording) -> Facts:
    meter, is_read = record["meter"], record["method"] == "register"
    units = Units.of(record["rig"], words)
    water, previous = meter["water"], record["format"] == 1 and meter["factor"]
    return facts(
        words("meter"),
        (words("serial"), meter["serial"]),
        (words("owner"), meter["owner"]),
        (words("description"), meter["description"]),
        (words("origin"), words("added_at_rack") if meter.get("added") else None),
        (words("output"), output_text(record, words)),
        ("K", None if is_read else units.given(meter["k_factor"], "/L")),
        (words("division"), units.given(meter["division_l"], "L") if is_read else None),
        (words("previous_factor"), words.localised(previous) if previous else None),
        (words("rating"), water and _rating(water, words)),
        (words("limit"), None if water else _limit(record["rules"]["limit"], words)),
        (words("decision"), decision_text(record, words)),
    )


def _rating(water: Table, words: Wording) -> str:
    return words(
        "water_rating",
        accuracy_class=water["accuracy_class"],
        q3=given(words, water["q3_m3_h"]),
        ratio=given(words, water["ratio"]),
        condition=words("in_service" if water["in_service"] else "new"),
    )


def _limit(limit: str, words: Wording) -> str:
    size = f"±{given(words, LIMITS_PCT.get(limit, limit), '%')}"
    if limit not in LIMITS_PCT:
        return size
    if limit.startswith("canada"):
        return f"{size}, {words(f'limit_{limit}')}"
    source = words(f"limit_{limit.partition('-')[0]}", name=limit.rpartition("-")[2])
    return f"{size}, {source}"


def _master(record: Table, words: Wording) -> Facts:
    fitted, units = record["product"]["factor"] or {}, Units.of(record["rig"], words)
    k_factor = record["master"]["k_factor"]
    if not k_factor:  # a prover stood in its place
        return Facts(words("master"), [])

    def span(key: str, unit: str) -> str | None:
        pair = fitted.get(key)
        if not pair:
            return None
        low, high = (units.given(each, unit) for each in pair)
        return words("span", low=low.partition(units.space)[0], high=high)

    return facts(
        words("master" if record["meter"] else "master_under_test"),
        (words("serial"), record["master"]["serial"]),
        (words("owner"), record["rig"]["owner"]),
        (words("rig"), record["rig"]["name"]),
        ("K", units.given(k_factor, "/L")),
        (words("calibrated"), fitted.get("calibrated")),
        (words("fitted_flow"), span("flow_l_min", "L/min")),
        (words("fitted_temperature"), span("temperature_c", "°C")),
    )


def _proving(record: Table, words: Wording) -> Facts:
    product, observed = record["product"], record["product"].get("observed")
    units = Units.of(record["rig"], words)
    sample = observed and words(
        f"sample_{observed['instrument']}",
        density=units.given(observed["density_kg_m3"], "kg/m³"),
        temperature=units.given(observed["temperature_c"], "°C"),
        time=time_text(observed["time"], words)[:16],
    )
    density = product["density_kg_m3"] and units.density(product["density_kg_m3"])
    return facts(
        words("proving"),
        (words("product"), f"{product['name']}, {words('commodity_' + product['commodity'])}"),
        (words("base"), units.base(record["base"])),
        (
            words("density"),
            density and words("density_of_day" if sample else "density_listed", density=density),
        ),
        (words("sample"), sample),
        ("α", given(words, product["alpha_per_f"], "/°F")),
        (words("method"), words(f"method_{record['method']}")),
        (words("date"), record["started"][:10] if record["started"] else words("no_clock")),
    )


def _checks(series: Series, words: Wording) -> Iterator[tuple[str, Table]]:
    for record in series.records:
        of = {"record": record["number"], "rig": record["rig"]}
        for key in _CHECKS:
            if check := (record.get("job") or {}).get(key):
                yield words(f"detail_{key}"), {"key": key, "new": check} | of
        for each in additions(series.events, record["number"]):
            if each["key"] in _CHECKS:
                name = words("added_later", detail=words(f"detail_{each['key']}"))
                yield f"{name} ({time_text(each['time'], words)})", each | of


def _addition_note(addition: Table, words: Wording) -> str:
    return f"{words('number', number=addition['record'])}, {time_text(addition['time'], words)}"
