"""A rig's status, laid out for people."""

from collections.abc import Iterator
from typing import Any

from rich.console import Group, RenderableType

from caudal.storage.checked import SHORT_CHARS
from caudal_host.cli.common import table
from caudal_host.device.overrides import points_text
from caudal_host.words.alarms import alarm_words
from caudal_host.words.messages import later, tr
from caudal_host.words.proving_text import verdict_word
from caudal_host.words.units import Units

# Each row: its label, its key, and its decimals.
_LIQUID_VALUES = (
    (later("Flow, L/min"), "flow_l_min", 1),
    (later("Temperature, °C"), "temperature_c", 2),
    (later("Pressure, kPa"), "pressure_kpa", 1),
    (later("Factor"), "factor", 6),
    ("CTL", "ctl", 6),
    ("CPL", "cpl", 6),
)
_LIQUID_TOTALS = (
    (later("Pulses"), "pulses", 0),
    (later("Indicated, L"), "indicated_l", 3),
    (later("Gross, L"), "gross_l", 3),
    (later("Standard, L"), "standard_l", 3),
    (later("Mass, kg"), "mass_kg", 3),
)
_ORIFICE_VALUES = (
    (later("Mass flow, kg/s"), "mass_flow_kg_s", 4),
    (later("Uncertainty, %"), "uncertainty_pct", 2),
    (later("Differential, kPa"), "dp_kpa", 3),
    (later("Absolute pressure, kPa"), "pressure_kpa_abs", 1),
    (later("Temperature, °C"), "temperature_c", 2),
    (later("Density, kg/m³"), "density_kg_m3", 4),
)
_ORIFICE_TOTALS = ((later("Mass, kg"), "mass_kg", 3), (later("Standard, m³"), "standard_m3", 3))
_Rows = tuple[tuple[str, str, int], ...]
_DETAILS = {
    "technician": later("Technician"),
    "witness": later("Witness"),
    "seals_off": later("Seals off"),
    "seals_on": later("Seals on"),
    "totaliser": later("Totaliser"),
    "remarks": later("Remarks"),
    "thermometer": later("Thermometer"),
    "net_volume": later("Net volume"),
}


def status_view(status: dict[str, Any]) -> RenderableType:
    rig, units = status["rig"], Units.for_terminal(status["rig"])
    facts = [rig["name"] or tr("No configuration")]
    if status["product"]:
        facts.append(
            tr(
                "product {product} at {base}",
                product=status["product"],
                base=units.base(status["base"]),
            )
        )
    facts += [
        (status["time"] or tr("no time")).replace("T", " "),
        tr("sealed") if rig["sealed"] else tr("unsealed"),
    ]
    parts: list[RenderableType] = [
        ", ".join(facts),
        tr("Alarms: {names}", names=", ".join(status["alarms"]) or tr("none")),
        *(f"  {what}. {mend}" for what, mend in map(alarm_words, status["alarms"]) if mend),
    ]
    if status.get("in_force"):
        parts += _in_force(status["in_force"], units)
    if status["at_risk_s"] > 1:
        parts.append(
            tr(
                "With no FRAM, a power cut may lose the last {at_risk_s} s of flow.",
                at_risk_s=status["at_risk_s"],
            )
        )
    meters = {
        tr("Master"): status["master"],
        tr("Meter {meter_serial}", meter_serial=status["meter_serial"]): status["meter"],
    }
    parts += _tables(meters, _LIQUID_VALUES, _LIQUID_TOTALS, units)
    dual = (status["master"] or {}).get("dual_pulse")
    if dual:
        parts.append(
            tr(
                "\nDual pulse: {missing_pulses} missing, {extra_pulses} extra, {reverse} "
                "in reverse",
                missing_pulses=dual["missing_pulses"],
                extra_pulses=dual["extra_pulses"],
                reverse=units.amount(dual["reverse_l"], "L", 3),
            )
        )
    parts += _tables({tr("Orifice"): status["orifice"]}, _ORIFICE_VALUES, _ORIFICE_TOTALS, units)
    firmware, configuration = (
        (rig[key] or "-")[:SHORT_CHARS] for key in ("firmware", "configuration")
    )
    parts.append(
        tr(
            "\nFirmware {version} ({firmware}) on {board}, configuration "
            "{configuration}\nChanges {changes}, events {events}, records {records}",
            version=rig["version"],
            firmware=firmware,
            board=rig["board"],
            configuration=configuration,
            changes=rig["changes"],
            events=rig["events"],
            records=rig["records"],
        )
    )
    return Group(*parts)


def _in_force(found: dict[str, Any], units: Units) -> Iterator[str]:
    sample, meter = found["observed"], found["meter"]
    if sample:
        when = (sample["time"] or tr("with no clock")).replace("T", " ")[:16]
        yield (
            tr(
                "Density: {density}, entered {when} as {observed} at {temperature} ({instrument})",
                density=units.amount(found["density_kg_m3"], "kg/m³", 2),
                when=when,
                observed=units.given(sample["density_kg_m3"], "kg/m³"),
                temperature=units.given(sample["temperature_c"], "°C"),
                instrument=tr("hydrometer")
                if sample["instrument"] == "hydrometer"
                else tr("digital"),
            )
        )
    elif found["density_kg_m3"]:
        yield tr(
            "Density: {density}, from the rig file",
            density=units.amount(found["density_kg_m3"], "kg/m³", 2),
        )
    if meter and meter["factors"]:
        source = tr("keyed in at the rack") if meter["keyed_in"] else tr("as listed")
        yield tr(
            "Factors of {serial}: {factors}, {source}",
            serial=meter["serial"],
            factors=points_text(meter["factors"], units),
            source=source,
        )
    elif meter:
        yield tr("Factors of {serial}: none known, taken as 1", serial=meter["serial"])
    if found["last"]:
        yield tr(
            "Its last proving: number {number}, {verdict}",
            number=found["last"]["number"],
            verdict=verdict_word(found["last"]["verdict"]),
        )


def detail_line(key: str, value: str | dict[str, Any], units: Units) -> str:
    """One of the job's details."""
    label = tr(_DETAILS[key])
    if isinstance(value, str):
        return f"{label}: {value}"
    unit, gap = ("°C", "Δ°C") if key == "thermometer" else ("L", "%")
    return tr(
        "{label}: {rack} at the rack, {rig} on the rig: {difference}, {standing} ±{limit}",
        label=label,
        rack=units.with_symbol(units.typed(value["rack"], unit), unit),
        rig=units.amount(value["rig"], unit, 2),
        difference=units.amount(value["difference"], gap, 2, signed=True),
        standing=tr("within") if value["within"] else tr("OUTSIDE"),
        limit=units.given(value["limit"], gap),
    )


def _tables(
    streams: dict[str, Any], values: _Rows, totals: _Rows, units: Units
) -> Iterator[RenderableType]:
    present = {name: stream for name, stream in streams.items() if stream}
    if present:
        yield ""
        yield table(["", *present], _rows(values, list(present.values()), units))
    for name, stream in present.items():
        columns = [stream["batch"], stream, stream["under_alarm"]]
        yield ""
        yield table(
            [name, tr("Batch"), tr("Lifetime"), tr("Under alarm")], _rows(totals, columns, units)
        )


def _rows(rows: _Rows, columns: list[dict[str, Any]], units: Units) -> Iterator[list[str]]:
    for label, key, decimals in rows:
        if key in columns[0]:
            name, _, unit = tr(label).partition(", ")
            unit = units.gas_density if unit == "kg/m³" else unit
            figures = [column[key] for column in columns]
            yield [
                f"{name}, {units.symbol(unit)}" if unit else name,
                *("-" if each is None else units.fixed(each, unit, decimals) for each in figures),
            ]
