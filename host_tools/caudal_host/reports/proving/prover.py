"""What a certificate says of a prover: its particulars, its method, and the runs against it."""

from decimal import Context, Decimal

from caudal.metrology import proving
from caudal.metrology.flow_result import delivery
from caudal.metrology.liquid import compound
from caudal.metrology.products import liquid_of
from caudal.metrology.prover import TANK_THERMOMETERS, interpolated_parts
from caudal_host.records.entries import Table
from caudal_host.reports.blocks import NOTHING, Facts, Grid, facts, filled
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording, places_for

Labelled = list[tuple[str, Table]]

_CERTIFIED = Context(prec=8)


def _own(words: Wording) -> Wording:
    return Wording("prover", words.language)


def prover_facts(record: Table, words: Wording) -> Facts:
    own, units, prover = _own(words), Units.of(record["rig"], words), record.get("prover")
    if not prover:
        return Facts(own("side_prover"), [])

    def given(key: str, unit: str) -> str | None:
        """Its own certificate may be in other units, so a figure is cut only far down."""
        figure = prover[key] and words.plain(_CERTIFIED.plus(units.value(prover[key], unit)))
        return figure and units.with_symbol(figure, unit)

    def constant(key: str, unit: str) -> str | None:
        figure = prover[key] and words.scientific(units.value(prover[key], unit), 4)
        return figure and units.with_symbol(figure, unit)

    volume = own("volume_at", volume=given("volume_l", "L"), at=given("reference_c", "°C"))
    mark = prover["scale_mark"] and words.localised(prover["scale_mark"])
    return facts(
        own("side_prover"),
        (words("serial"), prover["serial"]),
        (own("kind"), own(f"kind_{prover['kind']}")),
        (own("volume"), volume),
        (own("meter_side"), prover["meter_side"] and own(prover["meter_side"])),
        (own("scale"), mark and own("scale_is", mark=mark, unit=given("scale_l", "L"))),
        (own("steel"), own("mild-carbon") if prover["steel"] == "mild-carbon" else prover["steel"]),
        ("Ga", constant("area_per_c", "/°C"))
        if prover["area_per_c"]
        else ("Gc", constant("cubic_per_c", "/°C")),
        ("Gl", constant("rod_per_c", "/°C")),
        (
            own("bore"),
            prover["wall_mm"] and f"{given('diameter_mm', 'mm')}; {given('wall_mm', 'mm')}",
        ),
        ("E", prover["wall_mm"] and constant("modulus_kpa", "kPa")),
        (own("certificate"), prover["certificate"]),
        (words("calibrated"), prover["calibrated"]),
        (own("due"), prover["due"]),
    )


def prover_method(record: Table, words: Wording) -> list[str]:
    """How a run is taken, and how its factor follows."""
    own, prover = _own(words), record["prover"]
    keys = ["how_tank" if prover["kind"] == "tank" else "how_displacer"]
    keys += ["how_round_trip"] * (prover["kind"] == "bidirectional")
    keys += ["how_factor", "how_cts_rod" if prover["rod_per_c"] else "how_cts"]
    keys += ["how_cps" if prover["wall_mm"] else "how_no_cps"]
    if prover["rod_per_c"] and not any(
        (run["at_prover"] or {}).get("rod_c") for run in record["runs"]
    ):
        keys.append("how_no_rod")
    return list(map(own, keys))


def budget_label(record: Table, source: str, words: Wording) -> str | None:
    """For the components that are the prover's."""
    name = source.removeprefix(proving.sides(record)[0] + "_")
    is_its = record.get("prover") and name in ("calibration", "fit", "temperature", "pressure")
    return _own(words)(f"u_{name}") if is_its else None


def prover_grids(record: Table, runs: Labelled, words: Wording) -> list[Grid]:
    return [_conditions(record, runs, words), _passes(record, runs, words), _volumes(record, words)]


def _conditions(record: Table, runs: Labelled, words: Wording) -> Grid:
    """What was counted and read. A run that was broken off lacks some of it."""
    own, units = _own(words), Units.of(record["rig"], words)
    side, tested = proving.sides(record)
    is_tank = record["prover"]["kind"] == "tank"

    def read(table: Table, key: str, unit: str, places: int) -> str:
        return units.reading(table[key], unit, places) if table.get(key) else NOTHING

    rows = []
    for label, run in runs:
        at_prover = run["at_prover"] or {}
        measured = {} if is_tank else run
        rows.append(
            [
                label,
                units.flow(run["flow_l_min"]) if run["flow_l_min"] else NOTHING,
                str(run[f"{tested}_pulses"]) if is_tank and at_prover else NOTHING,
                read(run, f"{tested}_c", "°C", 2),
                read(run, f"{tested}_kpa", "kPa", 0),
                words.localised(at_prover["scale"]) if at_prover.get("scale") else NOTHING,
                *(read(at_prover, key, "°C", 2) for key in TANK_THERMOMETERS),
                read(measured, f"{side}_c", "°C", 2),
                read(measured, f"{side}_kpa", "kPa", 0),
                read(at_prover, "rod_c", "°C", 1),
            ]
        )
    headings = [words(key) for key in ("run", "flow_axis")]
    headings += [words(f"{tested}_{key}") for key in ("pulses", "c", "kpa")]
    headings += [
        own(key) for key in ("scale", *TANK_THERMOMETERS, "prover_c", "prover_kpa", "rod_c")
    ]
    return Grid(
        words("conditions", number=record["number"]),
        *filled(list(map(units.label, headings)), rows),
        flagged=[at for at, (_, run) in enumerate(runs) if run["void"]],
    )


def _passes(record: Table, runs: Labelled, words: Wording) -> Grid:
    own = _own(words)
    rows = [
        [
            label,
            str(number),
            str(counted[0]),
            *(words.fixed(Decimal(time_us).scaleb(-6), 6) for time_us in counted[1:]),
            words.fixed(Decimal(interpolated_parts([counted])).scaleb(-12), 4),
        ]
        for label, run in runs
        for number, counted in enumerate((run["at_prover"] or {}).get("passes") or (), 1)
    ]
    keys = ("pass_number", "whole_pulses", "pulses_s", "detectors_s", "interpolated")
    return Grid(own("passes", number=record["number"]), [words("run"), *map(own, keys)], rows)


def _volumes(record: Table, words: Wording) -> Grid:
    """Enough to work out each run's factor with a calculator."""
    own, units = _own(words), Units.of(record["rig"], words)
    liquid, (side, tested) = liquid_of(record["product"], record["base"]), proving.sides(record)
    places = max(3, places_for(units.value(record["rules"]["volume_l"], "L"), 7))
    rows = []
    for number, run in enumerate((run for run in record["runs"] if not run["void"]), 1):
        indicated = dict(zip(("master", "meter"), proving.indicated_pl(record, run), strict=True))
        volume, ctpl = {}, {}
        for at in (side, tested):
            volume[at] = words.fixed(units.value(Decimal(indicated[at]).scaleb(-12), "L"), places)
            ctpl[at] = words.fixed(1 + compound(*proving.corrections(record, liquid, run, at)), 6)
        rows.append(
            [
                str(number),
                volume[side],
                *(words.fixed(Decimal(run["at_prover"][key]), 6) for key in ("cts", "cps")),
                ctpl[side],
                volume[tested],
                ctpl[tested],
                words.fixed(Decimal(run["factor"]), 6),
                words.fixed(Decimal(delivery(record, [run])["error_pct"]), 3, signed=True),
            ]
        )
    headings = [words("run"), own("prover_l"), "CTS", "CPS", own("prover_ctpl")]
    headings += [words(key) for key in (f"{tested}_l", f"{tested}_ctpl", "factor", "error_pct")]
    return Grid(words("volumes", number=record["number"]), list(map(units.label, headings)), rows)
