"""Starting a proving: the meter, the day's density and the job's details."""

from caudal.metrology.units import to_stored
from caudal_host.app.entry import Entry, about
from caudal_host.app.next_step import preparation
from caudal_host.app.parts import Done, Field, Form, Group, Link, Page, address, card
from caudal_host.app.screens.prove.details import detail_fields, enter_each, typed_details
from caudal_host.app.screens.prove.occasion import on_that_occasion, stamp
from caudal_host.app.settings import labels
from caudal_host.app.workbench import Workbench
from caudal_host.device import link as links
from caudal_host.device.proving import Request, selecting, start_or_rejoin, volume_text
from caudal_host.device.readings import call_in, with_unit
from caudal_host.files.rig_meters import all_meters
from caudal_host.words.messages import tr
from caudal_host.words.proving_text import DETAILS


def page(bench: Workbench, serial: str | None) -> Page:
    sight = bench.sight
    fields = [
        Group(tr("Meter and product"), _subject(bench, serial)),
        _density(bench),
        Group(tr("The runs"), _plan(bench)),
        Group(tr("The job"), detail_fields(bench, [key for key in DETAILS if key != "seals_on"])),
    ]
    form = Form("start", fields, tr("Start the proving"), stamp(bench), is_primary=True)
    last = Link(tr("The last result"), address("prove", last=1)) if sight.last else None
    return Page(tr("Prove a meter"), [preparation(bench), card("", form), last])


def _subject(bench: Workbench, serial: str | None) -> list[Field]:
    sight = bench.sight
    settings, status = sight.settings or {}, sight.status
    known = {name: each["description"] or "" for name, each in all_meters(settings).items()}
    meters = [*known.items(), *((name, "") for name in sight.added_meters if name not in known)]
    products = [(name, name) for name in settings["products"]]
    return [
        Field(
            "meter",
            tr("Meter"),
            serial or status["meter_serial"] or "",
            options=meters,
            has_focus=True,
        ),
        Field("product", tr("Product"), status["product"], "select", products),
    ]


def _plan(bench: Workbench) -> list[Field | Group]:
    """What is left as it is shown is left to the rig."""
    units, rules = bench.units(), (bench.sight.settings or {})["proving"]
    named = {each: labels.option(each) for each in ("fly", "standing")}
    if (bench.sight.settings or {}).get("prover"):
        named["direct"] = tr("Directly against the prover")
        named["prover"] = tr("Calibrate the master against the prover")
    named["tank"] = tr("Calibrate the master against a tank")
    methods = [("" if each == rules["method"] else each, text) for each, text in named.items()]
    volume = units.typed(rules["volume_l"], "L")
    more = [
        Field("runs", labels.label((), "runs"), control="number", placeholder=str(rules["runs"])),
        Field(
            "volume_l",
            tr("Volume of each run"),
            "",
            "number",
            unit=units.symbol("L"),
            placeholder=volume,
        ),
    ]
    flows = [("" if count == rules["flows"] else str(count), str(count)) for count in range(1, 6)]
    return [
        Field("flows", labels.label((), "flows"), "", "select", flows),
        *more,
        Field("method", labels.label((), "method"), "", "select", methods),
    ]


def _density(bench: Workbench) -> Group:
    units, found = bench.units(), bench.sight.in_force or {}
    hint = tr("Leave it empty to keep the density that the rig has.")
    if found.get("density_kg_m3"):
        density = units.amount(found["density_kg_m3"], "kg/m³", 1)
        base = units.base(bench.sight.status["base"])
        hint += " " + tr(
            "For {product} it is {density} at {base}.",
            product=found["product"],
            density=density,
            base=base,
        )
    if bench.rack:
        density, temperature = bench.rack.sample()
        hint += " " + tr(
            "The virtual sample reads {density} at {temperature}.",
            density=units.amount(density, "kg/m³", 1),
            temperature=units.amount(temperature, "°C", 1),
        )
    instruments = [("digital", tr("Digital meter")), ("hydrometer", tr("Glass hydrometer"))]
    fields = [
        Field("density", tr("Density as read"), control="number", unit=units.symbol("kg/m³")),
        Field("sample", tr("Sample's temperature"), control="number", unit=units.symbol("°C")),
        Field("instrument", tr("Read on"), "", "select", [("", "–"), *instruments]),
    ]
    return Group(tr("Today's density"), fields, hint=hint)


def start(bench: Workbench, entry: Entry) -> Done:
    is_of_master = entry["method"] in ("tank", "prover")
    if not is_of_master:
        entry.require("meter")
    meter = None if is_of_master else entry.text("meter", 24)
    if entry["density"] or entry["sample"]:
        entry.require("density", "sample", "instrument")
    units = bench.units()
    density, sample_c = entry.stored("density", "kg/m³", units), entry.stored("sample", "°C", units)
    request = Request(
        entry.whole("runs"), _volume(bench, entry), entry.whole("flows"), entry["method"] or None
    )
    details = typed_details(bench, entry)

    def begin(link: links.Link) -> None:
        with about("meter"), selecting(link, Request(meter=meter, product=entry["product"])):
            if density and sample_c:
                sample = with_unit(density, "kg/m³", units), with_unit(sample_c, "°C", units)
                with about("density"):
                    call_in(
                        units, ("kg/m³", "°C"), link, "set_density", *sample, entry["instrument"]
                    )
            enter_each(link, details, None)
            with about("", or_else=("runs", "flows", "volume_l", "method")):
                start_or_rejoin(link, request)

    entry.begin(tr("Starting"))
    on_that_occasion(bench, entry, begin)
    return Done(to=address("prove"))


def _volume(bench: Workbench, entry: Entry) -> str | None:
    if not entry["volume_l"]:
        return None
    units = bench.units()
    with about("volume_l"):
        volume = volume_text(entry["volume_l"])
    return to_stored(volume, units.unit("L")) if units.us_volume else volume


ACTIONS = {"start": start}
