"""A rig in US units, worked from its buttons and its console at the virtual terminal.

The truth is the terminal's, in metric units. It is converted here with scipy's constants.
"""

from decimal import Decimal

import pytest
from scipy import constants

from caudal_host.device.link import Refusal
from caudal_host.records.series import read_last
from caudal_host.sim.virtual_rig import VirtualRig
from tests.panel.day import Day
from tests.rigs import rig_file, running

GALLON_L = constants.gallon * 1000
US = {"rig__units": "us", "rig__base_temperature_c": None, "rig__base_temperature_f": 60}


def fahrenheit(celsius):
    return float(constants.convert_temperature(float(celsius), "C", "F"))


def gravity(density_kg_m3):
    return 141.5 / (float(density_kg_m3) / 999.016) - 131.5


def gallons(day, slip=0):
    day.terminal.run_until()
    return f"{day.line.meter.register_l / GALLON_L + slip:.1f}"


def work_in_gallons(day):
    """A register, added at the rack, and a slip. Yields what each screen worth a look is of."""
    hands, typed = day.hands, {}
    density, sample_c = day.line.read_sample()
    typed["gravity"], typed["sample"] = f"{gravity(density):.1f}", f"{fahrenheit(sample_c):.1f}"
    hands.turn_to("New proving")
    hands.pick("Density", "Digital")
    hands.key_in("0.8", 1)
    hands.key_in(typed["sample"], 1)
    yield "relative", typed
    hands.press("enter")
    hands.key_in(typed["gravity"], 1)
    hands.key_in(typed["sample"], 1)
    yield "density", typed
    hands.press("enter")
    day.add_register("D7")
    day.line.meter.set_error(0.15)
    hands.pick("Runs", "3", "1000 gal")
    yield "plan", typed
    hands.pick("Start")
    typed["readings"] = [gallons(day)]
    hands.key_in(typed["readings"][0], 1)
    typed["slip"], right = gallons(day, 90), gallons(day)
    hands.key_in(typed["slip"], 1)
    yield "questioned", typed
    hands.press("enter")
    for _ in range(3):
        typed["readings"].append(right)
        hands.key_in(right, 1)
        right = typed["readings"][3:] or gallons(day)
    hands.wait_for("PASS")
    yield "result", typed


def test_a_proving_from_the_buttons_in_gallons():
    file = rig_file(**US, proving={"runs": 3, "range_pct": 0.1})
    with VirtualRig("single") as rig:
        day = Day(rig, file)
        day.terminal.start(file, sealed=True)
        for screen, typed in work_in_gallons(day):
            shown = {
                "relative": "looks like a relative",
                "density": f"{typed['gravity']} °API",
                "plan": "3 of 1000 gal",
                "questioned": "Check the reading",
                "result": "gal/min",
            }
            assert day.hands.sees(shown[screen]), screen
        record = read_last(rig.link, 1).records[-1]
        (flow,) = record["flows"]
        assert day.hands.sees(f"{float(flow['flow_l_min']) / GALLON_L:.0f} gal/min")
    # A tenth of a gallon in 3000 is 0.003 %.
    assert float(flow["error_pct"]) == pytest.approx(0.15, abs=0.01)
    true_kg_m3 = day.line.liquids["GOA"].density_kg_m3
    assert float(record["product"]["density_kg_m3"]) == pytest.approx(true_kg_m3, abs=0.35)
    stored = [record["runs"][0]["start_l"], *(run["end_l"] for run in record["runs"])]
    assert list(map(Decimal, stored)) == [
        Decimal(each) * 231 * Decimal("0.016387064") for each in typed["readings"]
    ]
    assert Decimal(record["meter"]["division_l"]) == Decimal("3.785411784")


@pytest.fixture(scope="module")
def in_barrels():
    meters = {"DIAL": {"pulses": False}}
    with running(**US, rig__us_volume="bbl", meters=meters) as rig:
        rig.seal()
        rig.run(1)
        yield rig


def test_the_console_takes_no_bare_number_from_a_script(in_barrels):
    call = in_barrels.link.call
    for arguments, mend in (
        (("set_density", "835", "20 C", "digital"), '"835 API" or "835 kg/m3"'),
        (("set_density", "38.5 API", "68", "digital"), '"68 F" or "68 C"'),
        (("set_detail", "thermometer", "68 gal"), '"68 F" or "68 C"'),
        (("set_detail", "net_volume", "12"), '"12 bbl" or "12 L"'),
        (("add_meter", "N1", "raw", "1000"), '"1000 /bbl" or "1000 /L"'),
    ):
        with pytest.raises(Refusal, match=mend):
            call(*arguments)
    # At the base temperature, a digital meter's reading is the density.
    assert call("set_density", "38.5 °API", "60 F", "digital") == pytest.approx(831.53)
    call("set_detail", "remarks", "12 bbl lost")
    assert call("in_force")["job"]["remarks"] == "12 bbl lost"


def test_a_reading_at_the_console_may_be_in_any_unit_that_it_names(in_barrels):
    call = in_barrels.link.call
    call("select_meter", "DIAL")
    call("prove")
    in_barrels.run(3)
    with pytest.raises(Refusal, match="with its unit"):
        call("enter", "100")
    call("enter", "100.0 bbl")
    call("correct", "4200 GAL")
    call("correct", "15898.7 L")
    call("abort")
    in_barrels.run(3)
    amendments = read_last(in_barrels.link, 1).records[-1]["amendments"]
    assert Decimal(amendments[0]["old"]) == Decimal(amendments[0]["new"])
    assert amendments[1]["new"] == "15898.7"
