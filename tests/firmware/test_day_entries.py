"""The day's entries, made with the seal closed: their bounds, their events, and the records."""

import pytest

from caudal_host.device.link import Refusal
from tests.firmware.provings import last_record
from tests.firmware.stored import read, switched_off, write
from tests.rigs import events, running
from tests.terminals import prove, terminal_for

AWKWARD = """Peña's "A-1", nº 2 (ok)"""


def refused(rig, message, *command):
    count = len(events(rig))
    with pytest.raises(Refusal, match=message):
        rig.link.call(*command)
    assert len(events(rig)) == count


@pytest.mark.parametrize("target", ["cpython", "single"])
def test_a_density_is_corrected_logged_kept_and_recorded(target):
    """By table 54B of 1980, 830 at 35 °C is 844.22 at 15 °C, and 843.84 if read on glass."""
    with terminal_for(target, sealed=True, products__GOA__table="1980") as terminal:
        rig = terminal.rig
        assert rig.link.call("set_density", "830", "35", "digital") == 844.22
        assert rig.link.call("set_density", "830", "35", "hydrometer") == 843.84
        rig.power_off()
        prove(terminal, 3, 50)
        product, batch = last_record(rig)["product"], rig.status()["master"]["batch"]
        logged = [(e["old"], e["new"]["base_density_kg_m3"]) for _, e in events(rig, "density")]
    assert logged == [("840.0", "844.22"), ("844.22", "843.84")]
    assert product["density_kg_m3"] == "843.84"
    sample = [product["observed"][key] for key in ("density_kg_m3", "instrument", "listed_kg_m3")]
    assert sample == ["830", "hydrometer", "840.0"]
    assert batch["mass_kg"] / batch["standard_l"] == pytest.approx(0.84384, abs=1e-6)


def test_a_density_stays_within_the_band_of_the_rig_file():
    with terminal_for(sealed=True, day__density_band_kg_m3=10) as terminal:
        rig = terminal.rig
        assert rig.link.call("set_density", "850", "15", "digital") == 850
        for density, temperature_c, message in (
            ("850.01", "15", "over 10 from the 840.0 of GOA"),  # not from the last entry
            ("745", "15", "Check it, and the product"),
            ("0.84", "15", r"in degrees API\?$"),
            ("840", "150", "not possible"),
            ("84O", "15", "not a number"),
            ("1290", "15", "outside"),
        ):
            refused(rig, message, "set_density", density, temperature_c, "digital")
        rig.link.call("prove")
        refused(rig, "under way", "set_density", "841", "15", "digital")
        assert rig.link.call("in_force")["density_kg_m3"] == "850.00"


def test_a_meter_is_added_corrected_and_proved():
    with terminal_for(sealed=True, day__added_meters=1) as terminal:
        rig = terminal.rig
        refused(rig, "in the rig file already", "add_meter", "arm-08", "raw", "10")
        refused(rig, "Give 0.9 to 1.1", "add_meter", "Cañón 1", "raw", "10", "1.11")
        refused(rig, "not a number", "add_meter", "Cañón 1", "raw")
        rig.link.call("add_meter", "Cañón 1", "raw", "10")
        rig.link.call("add_meter", "CAÑÓN 1", "raw", "50", "1.0431")
        refused(rig, "allows 1 added", "add_meter", "other", "register")
        rig.link.call("select_meter", "cañón 1")
        rig.power_off()
        prove(terminal, 3, 50)
        meter, (_, change) = last_record(rig)["meter"], events(rig, "meter_added")[-1]
    assert (meter["serial"], meter["k_factor"], meter["added"]) == ("Cañón 1", "50", True)
    assert meter["factors"] == [["0", "1.0431"]]
    assert (change["old"]["k_factor"], change["new"]["k_factor"]) == ("10", "50")


def test_each_detail_holds_for_as_long_as_it_is_true():
    def job():
        prove(terminal, 3, 50)
        return {key: value for key, value in last_record(rig)["job"].items() if value}

    with terminal_for(sealed=True) as terminal:
        rig = terminal.rig
        for key, text in (("technician", "Eva"), ("technician", "Ana"), ("seals_off", "0071")):
            rig.link.call("set_detail", key, text)
        rig.link.call("set_detail", "remarks", AWKWARD)
        rig.power_off()
        assert job() == {"technician": "Ana", "seals_off": "0071", "remarks": AWKWARD}
        assert job() == {"technician": "Ana", "seals_off": "0071"}
        rig.link.call("select_meter", "ARM-08")
        assert job() == {"technician": "Ana"}
        rig.link.call("set_detail", "technician", "")
        assert rig.link.call("in_force")["job"]["technician"] is None
        rig.link.call("set_detail", "seals_on", "0072", 1)
        (_, change), (_, addition) = events(rig, "detail")[1], events(rig, "addition")[0]
        refused(rig, "no record 4", "set_detail", "remarks", "late", 4)
        refused(rig, "1 to 120", "set_detail", "remarks", "x" * 121)
        refused(rig, "is not one of", "set_detail", "colour", "red")
    assert (change["old"], change["new"]["value"]) == ("Eva", "Ana")
    assert addition == {"record": 1, "key": "seals_on", "new": "0072", "source": "console"}


def test_yesterdays_technician_is_not_todays():
    with terminal_for() as terminal:
        link = terminal.rig.link
        link.call("set_clock", "2026-03-01T23:59:50")
        link.call("set_detail", "technician", "Ana")
        assert link.call("in_force")["job"]["technician"] == "Ana"
        terminal.rig.run(15)
        assert link.call("in_force")["job"]["technician"] is None


def test_the_racks_own_instruments_are_compared_with_the_rigs():
    with terminal_for(sealed=True) as terminal:
        rig, line = terminal.rig, terminal.line
        refused(rig, "reset the batch", "set_detail", "net_volume", "1000")
        line.valve.open(2000, 300)
        rig.run(5)
        refused(rig, "compare after it", "set_detail", "net_volume", "1000")
        rig.run(15)
        true_l, shown_c = line.delivered.standard_l, rig.status()["meter"]["temperature_c"]
        for key, reading, difference, within in (
            ("net_volume", true_l * 0.994, -0.6, False),
            ("net_volume", true_l * 1.004, 0.4, True),
            ("thermometer", shown_c - 0.25, -0.25, True),
            ("thermometer", shown_c + 0.35, 0.35, False),
        ):
            check = rig.link.call("set_detail", key, f"{reading:.3f}")
            assert float(check["difference"]) == pytest.approx(difference, abs=0.045)
            assert check["within"] == within
        warnings = prove(terminal, 3, 50)["warnings"]
        assert ("rack_thermometer" in warnings, "rack_net_volume" in warnings) == (True, False)
        assert last_record(rig)["job"]["thermometer"] == check
        assert rig.link.call("set_detail", "thermometer", f"{shown_c:.2f}", 1)["within"]
        rig.link.call("select_meter", "ARM-08")
        refused(rig, "only with the last proving", "set_detail", "thermometer", "20", 1)


def test_only_an_open_seal_lets_an_entry_be_dropped():
    with terminal_for(sealed=True) as terminal:
        terminal.rig.link.call("set_density", "845", "15", "digital")
        refused(terminal.rig, "sealed", "drop_entry", "density", "GOA")


def test_a_damaged_line_raises_an_alarm_and_costs_no_other():
    with terminal_for() as terminal:
        rig = terminal.rig
        for product, density in (("GNA", "750"), ("GOA", "845")):
            rig.link.call("select_product", product)
            rig.link.call("set_density", density, "15", "digital")
        with switched_off(rig) as files:
            path = "/day/density.2"
            write(files, path, read(files, path).replace(b"845.00", b"855.00"))
        assert rig.link.call("in_force")["density_kg_m3"] == "840.0"
        assert "day_damaged" in rig.status()["alarms"]
        rig.link.call("set_density", "846", "15", "digital")
        rig.link.call("acknowledge")
        for product, density in (("GNA", "750.00"), ("GOA", "846.00")):
            rig.link.call("select_product", product)
            assert rig.link.call("in_force")["density_kg_m3"] == density
        rig.run(1)
        assert rig.status()["alarms"] == []


def test_each_entry_is_made_on_micropython():
    with running("micropython", products__GOA__table="1980") as rig:
        rig.bench.closed_switches.add("seal")
        assert rig.link.call("set_density", "830", "35", "hydrometer") == 843.84
        rig.link.call("add_meter", "Cañón 1", "raw", "50", "1.0431")
        rig.link.call("select_meter", "CAÑÓN 1")
        rig.link.call("set_detail", "remarks", AWKWARD)
        assert not rig.link.call("set_detail", "thermometer", "30")["within"]
        rig.power_off()
        found = rig.link.call("in_force")
        assert rig.link.call("identity")["sealed"]
    assert (found["density_kg_m3"], found["job"]["remarks"]) == ("843.84", AWKWARD)
    assert (found["meter"]["serial"], found["meter"]["factors"]) == ("Cañón 1", [["0", "1.0431"]])
