"""Each step of a ticket's rounding, so that a calculator gives the same last digit."""

from decimal import Decimal

from caudal.metrology import proving, units
from caudal.metrology.liquid import Liquid
from caudal.metrology.products import liquid_of
from caudal_host.records.entries import Table
from caudal_host.reports.blocks import NOTHING, Grid, filled
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording, places_for

_UNROUNDED_DIGITS = 9  # of a volume that the chain does not round


def steps(
    record: Table, liquid: Liquid, run: Table, words: Wording
) -> tuple[list[str], list[list[str]]]:
    """The steps' names, and a row of them for the reference and for the meter under test."""
    own, unit = Wording("prover", words.language), proving.ticket_unit(record)
    shown = Units(words, None if unit == "L" else unit)
    indicated = dict(zip(("master", "meter"), proving.indicated_pl(record, run), strict=True))
    at_prover = run.get("at_prover") or {}
    rows = []
    for side in proving.sides(record):
        is_reference = side == proving.sides(record)[0]
        factors, product, volume = proving.ticket_side(record, liquid, run, side, indicated[side])
        *before, ctl, cpl = (words.fixed(Decimal(each).scaleb(-5), 5) for each in factors)
        cts, cps = before if len(before) == 2 else (NOTHING, NOTHING)
        rod_c = is_reference and at_prover.get("rod_c")
        given = shown.value(Decimal(indicated[side]).scaleb(-12), "L")
        corrected = Decimal(volume).scaleb(-12)
        rows.append(
            [
                own(f"side_{_name(record, side)}"),
                _fahrenheit(run[f"{side}_c"], words),
                _fahrenheit(rod_c, words) if rod_c else NOTHING,
                shown.fixed(run[f"{side}_kpa"], "kPa", 2),
                words.fixed(given, places_for(given, _UNROUNDED_DIGITS)),
                before[0] if len(before) == 1 else NOTHING,
                cts,
                cps,
                ctl,
                cpl,
                words.fixed(Decimal(product).scaleb(-5), 5),
                words.fixed(corrected, places_for(corrected, 6)),
            ]
        )
    headings = ["", own("step_temperature"), own("step_rod")]
    headings += [own("step_pressure", unit=shown.symbol("kPa")), own("step_volume", unit=unit)]
    headings += ["f", "CTS", "CPS", "CTL", "CPL", own("step_product")]
    names, cells = filled([*headings, own("step_corrected", unit=unit)], rows)
    return names, [list(map(str, row)) for row in cells]


def ticket_grid(record: Table, words: Wording) -> Grid | None:
    """Format 1 rounded in fewer steps, which its table of volumes shows."""
    good = [run for run in record["runs"] if not run["void"]]
    if record["format"] == 1 or not good:
        return None
    own, liquid = Wording("prover", words.language), liquid_of(record["product"], record["base"])
    rows, ties = [], []
    for number, run in enumerate(good, 1):
        headings, (reference, tested) = steps(record, liquid, run, words)
        factor = proving.run_factors(record, liquid, run)[1]
        rows += [[str(number), *reference, ""], ["", *tested, words.localised(factor)]]
        if factor != run["ticket_factor"]:
            ties.append(own("tie", run=number, factor=words.localised(run["ticket_factor"])))
    return Grid(
        own("ticket", number=record["number"]),
        [words("run"), *headings, words("ticket_factor")],
        rows,
        text_columns=2,
        breaks=range(2, len(rows), 2),
        notes=[own("ticket_note"), *_density_note(record, own, words), *ties],
    )


def _density_note(record: Table, own: Wording, words: Wording) -> list[str]:
    """A gravity to two places can miss the last digit of a CTL."""
    product = record["product"]
    density = product.get("table_density_kg_m3") or product["density_kg_m3"]
    if not (density and record["rig"].get("us_volume")):
        return []
    return [own("ticket_density", density=words.plain(round(Decimal(density), 6)))]


def _name(record: Table, side: str) -> str:
    if side == proving.sides(record)[1] or not (record.get("prover") or side == "meter"):
        return side
    return "tank" if record.get("method", "").endswith("tank") else "prover"


def _fahrenheit(temperature_c: str, words: Wording) -> str:
    return words.localised(units.rounded(proving.ticket_temperature_c(temperature_c), "°F", 1))
