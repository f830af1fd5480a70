import pytest

from tests.rigs import write_rig


def test_vcf_gives_example_11_1_7_1_3(caudal):
    line = "calc vcf --commodity refined --density 865.6 --temperature-c 87.32 --pressure-kpa 75"
    result = caudal(*line.split(), "--base", "15C", "--json").json
    assert (result["ctl"], result["cpl"]) == pytest.approx(
        (0.940416747194, 1.000078931033), abs=1e-10
    )
    assert "on a ticket 0.94049" in caudal(*line.split()).out


def test_rtd_gives_the_iec_table(caudal):
    result = caudal("calc", "rtd", "--ohm", 1385.055, "--r0-ohm", 1000, "--json").json
    assert result["temperature_c"] == pytest.approx(100)


def test_factor_from_flags_or_a_rig_file(caudal, tmp_path):
    at = ("calc", "factor", "--temperature-c", 25, "--flow-l-min")
    assert caudal(*at, 2200, "--a", 0.9975, "--b", 1.06e-6, "--c", 8.22e-5).out == "1.001887\n"
    held = caudal(*at, 200, "--rig", write_rig(tmp_path / "rig.toml"), "--json").json
    assert held["factor"] == pytest.approx(0.9975 + 1.06e-3 + 8.22e-5 * 25)
    assert "held at 1000" in held["warnings"][0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rtd --ohm 1077.9", "give --r0-ohm 1000"),
        ("rtd --ohm nan", "--ohm"),
        ("rtd --ohm 100 --r0-ohm 0", "--r0-ohm"),
        ("vcf --temperature-c 20", "--density: missing"),
        ("vcf --temperature-c nan --density 800", "--temperature-c"),
        ("vcf --temperature-c 20 --density nan", "--density"),
        ("vcf --temperature-c 20 --density 600", "610.6 to 1163.5"),
        ("vcf --temperature-c 20 --density 0.84", "Give kg/m³: about 840"),
        ("vcf --temperature-c 20 --density 38.5 --observed", "looks like °API"),
        ("vcf --temperature-c 20 --density 640 --table 1980", "653 to 1075"),
        ("vcf --temperature-c 20 --density 800 --commodity special", "--alpha-per-f"),
        ("vcf --temperature-c 20 --density 800 --commodity water", "--density"),
        ("factor --flow-l-min 1 --temperature-c 1 --b 1e-6", "give one of"),
    ],
)
def test_what_cannot_be_calculated_is_refused(caudal, line, message):
    outcome = caudal("calc", *line.split())
    assert (outcome.status, message in outcome.err) == (2, True), outcome.err


def test_vcf_takes_lpg_and_ethanol_and_says_what_follows_from_the_density(caudal):
    lpg = "calc vcf --commodity lpg --density 509 --temperature-c 30"
    result = caudal(*lpg.split(), "--json").json
    assert (round(result["relative_density"], 6), round(result["ctl"], 6)) == (0.508687, 0.954804)
    assert (result["table"], result["cpl"]) == ("11.2.4", 1)
    assert "the liquid boils" in caudal(*lpg.split(), "--pressure-kpa", 500).out
    ethanol = "calc vcf --commodity ethanol --density 806.2151 --temperature-c 0 --base 20C"
    out = caudal(*ethanol.split(), "--observed", "--language", "es").out
    assert "Densidad a 20C: 789,235 kg/m3\nEtanol en masa: 100,00 %" in out
