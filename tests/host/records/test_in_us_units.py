"""The laptop's commands at a rig in US units. Expected values are worked by hand."""

import re

import pytest

from caudal_host.sim.serving.rack_controls import RackControls
from tests.firmware.test_us_units import GALLON_L, US
from tests.host.records import provings
from tests.host.records.reading import text_of
from tests.host.records.test_prove import attend, deliver_when_told, typed  # noqa: F401
from tests.rigs import running
from tests.terminals import terminal_for

METRIC = re.compile(r"\bL\b|°C|kPa|kg/m")


def test_what_is_typed_in_gallons_is_on_the_certificate(caudal, attend, typed, tmp_path):  # noqa: F811
    # Each delivery is 220.2 L, or 58.17 gal.
    typed("1000.50\n1000.1\n1085.67\n1058.67\ncorrect 1058.670\n1116.84\n4447.91 L\n")
    with running(**US | provings.REGISTER) as rig:
        rig.seal()
        attend(rig, deliver_when_told(rig))
        density = caudal("density", "36.20", "--temperature-f", "75.5", "--hydrometer")
        job = caudal("job", "--thermometer-f", "77.0")
        proving = caudal("prove", "--runs", 3, "--volume-gal", 53, "--report", tmp_path / "c.html")
        status, document = caudal("status"), caudal("status", "--json").json
    assert "36.20 °API at 75.5 °F" in density.out
    assert "77.0 °F at the rack, 77." in job.out and "±0.54 °F" in job.out
    assert "The register after the run, gal: " in proving.err
    assert "the end, 1000.1 gal, is not above the start, 1000.50 gal" in proving.err
    certificate = text_of(tmp_path / "c.html")
    for text in ("1000.50 1058.670", "1058.670 1116.84", "1085.67", "36.20 °API", "77.0 °F"):
        assert text in certificate
    assert "378.5412 pulses/gal" in certificate
    # The ticket gives the density as the tables took it, so that an auditor gets the last digit.
    certificate = re.sub(r"a density of [\d.]+ kg/m³ at the base", "", certificate, count=1)
    for text in (density.out, job.out, proving.out, status.out, certificate):
        assert not METRIC.findall(text), text
    gallons = document["master"]["indicated_l"] / GALLON_L
    assert re.search(rf"Indicated, gal +{gallons:.3f}", status.out)


def test_a_script_for_a_metric_rig_means_the_same_or_is_refused(caudal, plug_in):
    with running(**US) as rig:
        plug_in(rig)
        metric = caudal("density", 831.53, "--temperature-c", 20, "--json").json
        gravity = caudal("density", 38.5, "--temperature-f", 68, "--json").json
        relative = caudal("density", 0.8325, "--temperature-f", 68)
        bare = caudal("meters", "add", "N-1", "--k-factor", 200)
        assert caudal("meters", "add", "N-1", "--k-factor-per-gal", "200.0").status == 0
        listed = caudal("meters", "list", "N-1")
    assert metric["base_density_kg_m3"] == pytest.approx(gravity["base_density_kg_m3"], abs=0.011)
    assert (gravity["temperature_c"], gravity["density_kg_m3"]) == pytest.approx((20, 831.5339))
    assert relative.status == 2 and "relative density, which is 38.5 °API" in relative.err
    assert bare.status == 2 and "--k-factor-per-gal or --k-factor-per-l" in bare.err
    assert "K, pulses/gal" in listed.out and " 200.0 " in listed.out


@pytest.mark.parametrize(("value", "hint"), [(0.8325, "g/cm³"), (38.5, "°API, which is 831.5")])
def test_a_metric_rig_hints_at_a_densitys_unit(caudal, plug_in, value, hint):
    with running() as rig:
        plug_in(rig)
        outcome = caudal("density", value, "--temperature-c", 20)
    assert outcome.status == 2 and hint in outcome.err


def test_the_calculator_takes_a_ticket_as_it_is_printed(caudal):
    """The first run of a published proving: 35.9 °API at 50.7 °F and 12.2 psig."""
    flags = "calc", "vcf", "--density-api", 35.9, "--temperature-f", 50.7, "--pressure-psi", 12.2
    result = caudal(*flags, "--base", "60F", "--json").json
    assert (round(result["ctl"], 5), round(result["cpl"], 5)) == (1.00432, 1.00006)
    assert "Add --base 60F" in caudal(*flags).err
    assert "only one: --temperature-c, --temperature-f" in caudal(*flags, "--temperature-c", 9).err


def test_the_virtual_rack_is_read_and_keyed_in_the_rigs_units():
    with terminal_for(**US, rig__us_volume="bbl") as terminal:
        controls = RackControls(terminal)
        for key in "k500=1.002 900=1.001\r":
            controls.take(key)
        lines = "\n".join(controls.lines())
    assert "500=1.0020 900=1.0010" in lines and not METRIC.findall(lines)
    assert terminal.line.meter.preset["GOA"].points[0][0] == pytest.approx(500 * 42 * GALLON_L / 60)
