"""Each further product at the virtual terminal, whose truth shares no code with the rig."""

import pytest

from caudal_host.device.configuring import push
from caudal_host.device.link import Refusal
from caudal_host.records import download
from caudal_host.records.recomputing import recompute
from caudal_host.sim.plant.meters import Curve
from caudal_host.sim.targets.sandbox import Sandbox
from caudal_host.words.errors import InputError
from tests.firmware.provings import last_record
from tests.host.records.reading import text_of
from tests.panel.hands import Hands
from tests.rigs import PLANE, flowing, rig_file, running
from tests.terminals import prove, terminal_for

PRODUCTS = {
    name: {"commodity": commodity, "density_kg_m3": density, "factor": PLANE, **more}
    for name, commodity, density, more in [
        ("GLP", "lpg", 509.0, {"atmospheric_kpa": 65.0}),
        ("TYPED", "lpg", 509.0, {"vapour_pressure_kpa": 700, "table": "de-propane"}),
        ("E96", "ethanol", 811.0, {}),
        ("DEF", "aqueous", 1092.0, {"k_per_c": 4.5e-4}),
        ("B100", "refined", 883.0, {"table_density_kg_m3": 836.0}),
    ]
}
ON_CERTIFICATE = {
    "GLP": ["API MPMS 11.2.4", "API MPMS 11.2.2", "11.2.5, with an atmosphere of 65"],
    "TYPED": ["(de-propane): 1 − 0.00296·(t − 15)", "API MPMS 11.2.2", "given as 700 kPa"],
    "E96": ["Bettin and Spieweck"],
    "DEF": ["k of 0.00045"],
    "B100": ["API MPMS 11.1-2004", "fixed density of 836"],
}
LPG = {"products": {"GLP": PRODUCTS["GLP"]}, "rig__product": "GLP"}


@pytest.fixture(scope="module")
def terminal():
    # The rack's own compensation goes by the truth, so a wrong CTL or CPL cannot cancel out.
    changes = {"products": PRODUCTS, "rig__product": "GLP", "meter__compensated": "both"}
    with terminal_for("single", sealed=True, rig__display="none", **changes) as terminal:
        yield terminal


@pytest.mark.parametrize("name", PRODUCTS)
def test_the_days_density_the_totals_a_proving_and_its_certificate(
    terminal, name, caudal, tmp_path
):
    rig, line = terminal.rig, terminal.line
    rig.link.call("select_product", name)
    terminal.couple()
    true_kg_m3 = line.liquids[name].density_kg_m3 = PRODUCTS[name]["density_kg_m3"] + 6
    sample = f"{line.liquids[name].density_at_kg_m3(27):.3f}"
    assert rig.link.call("set_density", sample, "27", "digital") == true_kg_m3
    rig.run(1)
    before, before_l = rig.status()["master"], line.delivered.standard_l
    line.meter.true_curves[name] = Curve([(0, 1.0015)])
    result = prove(terminal, 3, 100)
    terminal.look()
    rig.run(5)
    after, true_l = rig.status()["master"], line.delivered.standard_l - before_l
    assert (result["verdict"], result["factor"]) == ("pass", pytest.approx(1.0015, abs=6e-5))
    assert "master_near_vapour" not in result["warnings"]
    # The ramps run outside the master's fit, where the rig holds its factor.
    assert after["standard_l"] - before["standard_l"] == pytest.approx(true_l, rel=1.5e-4)
    assert after["mass_kg"] - before["mass_kg"] == pytest.approx(true_l * true_kg_m3 / 1e3, 1.5e-4)
    folder = download(rig.link, tmp_path).folder
    assert caudal("verify", folder).status == 0
    caudal("report", max(folder.glob("proving-*.json")), "--out", tmp_path / "c.html")
    text = text_of(tmp_path / "c.html")
    assert [phrase for phrase in ON_CERTIFICATE[name] if phrase not in text] == []


def test_lpgs_budget_follows_its_own_equations_and_its_record_holds_them():
    with terminal_for("single", **LPG) as terminal:
        assert prove(terminal, 3, 100)["verdict"] == "pass"
        record, liquid = last_record(terminal.rig) | {"number": 1}, terminal.line.liquids["GLP"]
    at_c, at_kpa = (float(record["runs"][1][key]) for key in ("meter_c", "meter_kpa"))

    def change_pct(step_c, step_kpa):
        here, there = (liquid.ctl_and_cpl(at_c + n * step_c, at_kpa + n * step_kpa) for n in (0, 1))
        return pytest.approx(100 * abs(there[0] * there[1] / (here[0] * here[1]) - 1), rel=0.01)

    budget = record["flows"][0]["budget"]
    # Half of the default expanded uncertainties, 0.1 °C and 10 kPa.
    assert float(budget["meter_temperature"]) == change_pct(0.05, 0)
    assert float(budget["meter_pressure"]) == change_pct(0, 5)
    assert recompute(record) == []
    record["product"]["density_kg_m3"] = "580"
    assert recompute(record) != []


@pytest.mark.parametrize("target", ["cpython", "micropython"])
def test_the_alarm_comes_within_the_margin_of_the_vapour_pressure(target):
    # Propane of 509 kg/m³ boils at about 930 kPa absolute at 25 °C, which is 865 on a gauge here.
    with running(target, **LPG) as rig:
        for master_kpa, alarms in ((1000, []), (930, ["master_near_vapour"]), (1000, [])):
            rig.play([flowing(1, master_ma=4 + master_kpa / 100, meter_ma=15)])
            assert rig.status()["alarms"] == alarms
        assert rig.status()["master"]["under_alarm"]["pulses"] > 0


def test_lpg_is_not_proved_with_a_pressure_assumed():
    changes = LPG | {"meter__pressure": None}
    assert any("both pressures" in each for each in rig_file(**changes).cautions)
    with running(**changes) as rig, pytest.raises(Refusal, match="both pressures"):
        rig.link.call("prove", 3, "100")


def test_a_pressure_hydrometers_reading_goes_in_at_the_panel():
    with terminal_for(sealed=True, **LPG) as terminal:
        hands = Hands(terminal.rig)
        hands.turn_to("New proving")
        hands.pick("Density", "Glass")
        hands.key_in("486.2", 1)
        hands.key_in("30", 1)
        hands.wait_for("Now in use")
        # 509 kg/m³ has a CTL of 0.954804 at 30 °C, and the glass takes off 0.035 %.
        assert terminal.rig.link.call("in_force")["density_kg_m3"] == "509.03"
        with pytest.raises(Refusal, match="outside the table for lpg"):
            terminal.rig.link.call("set_density", "840", "15", "digital")


def test_a_days_density_gives_way_to_a_new_slope():
    def with_k(k_per_c):
        return {"products__GOA__k_per_c": k_per_c}

    with running(**with_k(8e-4)) as rig:
        rig.link.call("set_density", "830", "35", "digital")
        push(rig.link, rig_file(**with_k(8e-4), rig__name="Rig 2"))
        assert rig.link.call("in_force")["observed"]
        push(rig.link, rig_file(**with_k(9e-4)))
        assert not rig.link.call("in_force")["observed"]


@pytest.mark.parametrize(
    ("product", "tables"),
    [
        ({"commodity": "refined", "density_kg_m3": 840.0}, "api2004 petroleum"),
        (PRODUCTS["GLP"], "further formulas api1124 lpg roots"),
        (PRODUCTS["E96"], "further formulas ethanol roots"),
        (PRODUCTS["DEF"], "further formulas water"),
    ],
)
def test_a_rig_loads_only_the_tables_that_it_uses(monkeypatch, product, tables):
    kept = {"petroleum", "lpg", "ethanol", "water"}
    known = kept | {"api1980", "api2004", "api1124", "formulas", "roots", "further"}
    imported, load = set(), Sandbox.load
    monkeypatch.setattr(Sandbox, "load", lambda self, name: imported.add(name) or load(self, name))
    with running(products={"GOA": product}) as rig:
        rig.link.call("set_density", str(product["density_kg_m3"]), "15", "digital")
        resident = {name.rpartition(".")[2] for name in rig.target.sandbox.modules}
    assert {name.rpartition(".")[2] for name in imported} & known == set(tables.split())
    assert resident & known <= kept


@pytest.mark.parametrize(
    ("product", "message"),
    [
        ({"commodity": "lpg", "density_kg_m3": 840}, r"GOA.density_kg_m3: .* table for lpg"),
        ({"commodity": "refined", "density_kg_m3": 509}, r"GOA.density_kg_m3: 509"),
        ({"commodity": "ethanol"}, r"GOA.density_kg_m3: missing"),
        (PRODUCTS["GLP"] | {"table": "2004"}, "2004 is not for the commodity lpg"),
        (PRODUCTS["TYPED"] | {"atmospheric_kpa": 65}, "atmospheric_kpa: has no effect"),
        (PRODUCTS["B100"] | {"table": "us-biodiesel"}, "base of 60F, not 15C"),
        (PRODUCTS["E96"] | {"table_density_kg_m3": 780}, "table_density_kg_m3: 780"),
        (PRODUCTS["E96"] | {"k_per_C": 1e-3}, "Did you mean 'k_per_c'"),
    ],
)
def test_a_product_that_cannot_be_is_refused(product, message):
    with pytest.raises(InputError, match=message):
        rig_file(products={"GOA": product})
