"""One proving's data: how its runs repeated, its budget, and every run."""

from decimal import Decimal
from itertools import count
from math import hypot

from caudal.metrology.flow_result import delivery
from caudal.metrology.liquid import compound
from caudal.metrology.products import liquid_of
from caudal.metrology.proving import allowed_range_parts, corrections, indicated_pl
from caudal_host.records.entries import Table
from caudal_host.reports.blocks import NOTHING, Budget, Grid, filled
from caudal_host.reports.proving.prover import budget_label
from caudal_host.reports.proving.results import fixed
from caudal_host.words.proving_text import number, places_over
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording, places_for

_ENDLESS_DEGREES = 1000  # from here on, Student's t is the normal distribution's to two places


def _side(record: Table) -> str:
    return "tank" if record["method"] == "tank" else "meter"


def labelled_runs(record: Table, words: Wording) -> list[tuple[str, Table]]:
    """Good runs are numbered as the display and the terminal number them; void ones apart."""
    good, void = count(1), count(1)
    return [
        (words("void_label", number=next(void)) if run["void"] else str(next(good)), run)
        for run in record["runs"]
    ]


def uncounted(record: Table) -> set[int]:
    """The indices of the good runs that came before the last ones, which a range counts alone."""
    rules, early = record["rules"], set()
    for flow in range(rules["flows"]) if rules.get("range_pct") else ():
        good = [
            i for i, run in enumerate(record["runs"]) if run["flow"] == flow and not run["void"]
        ]
        early |= set(good[: -rules["runs"]])
    return early


def error_pct(record: Table, run: Table) -> float:
    """What the customer would have got in this run, by the rules of the record's format."""
    if record["format"] == 1:
        return 100 * (1 / float(run["factor"]) - 1)
    return float(delivery(record, [run])["error_pct"])


def repeatability_grid(record: Table, words: Wording) -> Grid:
    rows, units = [], Units.of(record["rig"], words)
    for flow in _in_order(record):
        allowed_pct = _allowed_range_pct(record, flow["runs"])
        range_places = places_over(flow["repeatability_pct"], allowed_pct, 3)
        rows.append(
            [
                units.flow(flow["flow_l_min"]),
                str(flow["runs"]),
                fixed(words, flow["factor"], 6),
                fixed(words, flow["ticket_factor"], 4),
                fixed(words, flow["repeatability_pct"], range_places),
                NOTHING if allowed_pct is None else words.plain(allowed_pct),
                fixed(words, flow["shift"], 5, signed=True),
            ]
        )
    keys = "flow_axis runs mean_of_runs ticket_factor range_pct allowed_pct shift"
    headings = [units.label(words(key)) for key in keys.split()]
    return Grid(words("repeatability"), *filled(headings, rows))


def _in_order(record: Table) -> list[Table]:
    return sorted(record["flows"], key=lambda flow: float(flow["flow_l_min"]))


def _allowed_range_pct(record: Table, runs: int) -> float | None:
    if record["meter"] and record["meter"]["water"]:
        return None
    if record["rules"].get("range_pct"):
        return float(record["rules"]["range_pct"])
    return allowed_range_parts(runs) / 1e10 if runs >= 3 else None


def _breaks(runs: list[Table]) -> list[int]:
    return [at for at in range(1, len(runs)) if runs[at]["flow"] != runs[at - 1]["flow"]]


def source_label(record: Table, source: str, words: Wording) -> str:
    of_tank = ("calibration", "meter_temperature", "meter_pressure")
    is_tanks = _side(record) == "tank" and source in of_tank
    usual = words(f"u_tank_{source}" if is_tanks else f"u_{source}")
    return budget_label(record, source, words) or usual


def budget(record: Table, words: Wording) -> Budget | None:
    """A column for each flow rate, with shares when there is one."""
    flows = _in_order(record)
    if not flows:
        return None
    sources = list(flows[0]["budget"])
    combined = [hypot(*map(float, flow["budget"].values())) for flow in flows]
    degrees = [float(flow["degrees_of_freedom"]) for flow in flows]

    def across(key: str, places: int) -> list[str]:
        return [fixed(words, flow[key], places) for flow in flows]

    if _side(record) == "tank" and not record.get("prover"):
        sources.remove("fit")
    if "outside_fit" in sources and not any(float(f["budget"]["outside_fit"]) for f in flows):
        sources.remove("outside_fit")
    shares = [(float(flows[0]["budget"][each]) / (combined[0] or 1)) ** 2 for each in sources]
    return Budget(
        caption=words("budget_caption"),
        headings=[
            words("source"),
            *(Units.of(record["rig"], words).flow_amount(flow["flow_l_min"]) for flow in flows),
        ],
        rows=[
            [
                source_label(record, source, words),
                *(fixed(words, flow["budget"][source], 4) for flow in flows),
            ]
            for source in sources
        ],
        shares=shares if len(flows) == 1 else (),
        totals=[
            [words("combined_uncertainty"), *(words.fixed(each, 4) for each in combined)],
            [
                words("degrees_of_freedom"),
                *(
                    f"> {_ENDLESS_DEGREES}" if each > _ENDLESS_DEGREES else words.fixed(each, 0)
                    for each in degrees
                ),
            ],
            [words("coverage_factor"), *across("coverage_factor", 2)],
            [
                words("expanded_uncertainty"),
                *(words.significant(number(flow["uncertainty_pct"])) for flow in flows),
            ],
        ],
    )


def condition_grid(record: Table, words: Wording) -> Grid:
    """What was counted and read. A run that lost its power has only its number."""
    side, method, units = _side(record), record["method"], Units.of(record["rig"], words)
    counted = {"register": ["start_l", "end_l"], "tank": ["end_l"]}.get(method, ["meter_pulses"])
    timed = ["master_us", "gate_us"] if method == "fly" else []
    headings = ["run", "flow_axis", "master_pulses", *timed[:1], "master_c", "master_kpa"]
    headings += ["tank_l"] if side == "tank" else counted
    headings += [*timed[1:], f"{side}_c", f"{side}_kpa"]

    def given(run: Table, key: str) -> str:
        unit = "L" if key.endswith("_l") else "pulses"
        return NOTHING if run[key] is None else units.typed(str(run[key]), unit)

    def condition(run: Table, key: str, unit: str, places: int) -> str:
        # A tank's conditions are typed in at the end, which a void run did not reach.
        is_typed = side == "tank" and key.startswith("meter")
        if run[key] is None or (is_typed and run["void"]):
            return NOTHING
        return units.reading(run[key], unit, places)

    def seconds(run: Table, keys: list[str]) -> list[str]:
        return [fixed(words, run[key] and Decimal(run[key]).scaleb(-6), 6) for key in keys]

    rows = [
        [
            label,
            units.flow(run["flow_l_min"]) if run["flow_l_min"] else NOTHING,
            given(run, "master_pulses"),
            *seconds(run, timed[:1]),
            condition(run, "master_c", "°C", 2),
            condition(run, "master_kpa", "kPa", 0),
            *(given(run, key) for key in counted),
            *seconds(run, timed[1:]),
            condition(run, "meter_c", "°C", 2),
            condition(run, "meter_kpa", "kPa", 0),
        ]
        for label, run in labelled_runs(record, words)
    ]
    flagged = [at for at, run in enumerate(record["runs"]) if run["void"]]
    named = [units.label(words(key)) for key in headings]
    return Grid(
        words("conditions", number=record["number"]),
        named,
        rows,
        flagged=flagged,
        breaks=_breaks(record["runs"]),
    )


def volume_grid(record: Table, words: Wording) -> Grid:
    """Enough to work out each run's factor with a calculator."""
    liquid, side = liquid_of(record["product"], record["base"]), _side(record)
    units = Units.of(record["rig"], words)
    places = max(3, places_for(units.value(record["rules"]["volume_l"], "L"), 7))

    def ctpl(run: Table, at: str) -> float:
        return 1 + compound(*corrections(record, liquid, run, at))

    rows, good = [], [run for run in record["runs"] if not run["void"]]
    for index, run in enumerate(good, 1):
        at_master, at_meter = (
            words.fixed(units.value(Decimal(each).scaleb(-12), "L"), places)
            for each in indicated_pl(record, run)
        )
        rows.append(
            [
                str(index),
                at_master,
                fixed(
                    words, ctpl(run, "master") if side == "tank" else run["master_correction"], 6
                ),
                at_meter,
                words.fixed(ctpl(run, "meter"), 6),
                fixed(words, run["factor"], 6),
                fixed(words, run["ticket_factor"], 5),
                fixed(words, error_pct(record, run), 3, signed=True),
            ]
        )
    master = "master_ctpl" if side == "tank" else "master_correction"
    keys = ("run", "master_l", master, f"{side}_l", f"{side}_ctpl", "factor", "ticket_factor")
    named = [units.label(words(key)) for key in (*keys, "error_pct")]
    return Grid(words("volumes", number=record["number"]), named, rows, breaks=_breaks(good))
