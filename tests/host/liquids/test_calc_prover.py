"""`caudal calc prover`, against two published provings and three runs worked apart from it."""

import pytest

GAL_L, PSI_KPA = 3.785411784, 6.894757
# Made with PROVEit and published by a proving contractor. K a gallon, °API, °F, psig, N, factor.
REAL_RUNS = [
    (200, 35.9, 50.7, 12.2, 7691.94, 1.04300),
    (200, 35.9, 50.7, 12.5, 7695.28, 1.04255),
    (200, 35.9, 51.0, 12.5, 7692.80, 1.04289),
    (50, 46.6, 61.21715, 25.18755, 2010.952, 0.99769),
    (50, 46.6, 61.08855, 25.86735, 2010.826, 0.99775),
    (50, 46.6, 60.75975, 25.86575, 2010.677, 0.99781),
]
DIESEL = "--density 835 --k-factor 50 --reference-c 15"
IN_A_PIPE = (
    "--temperature-c 24 --pressure-kpa 350 --meter-temperature-c 24.2 --meter-pressure-kpa 400"
)
PIPE = (
    f"{DIESEL} {IN_A_PIPE} --volume-l 1500 --cubic-per-c 3.35e-5 --diameter-mm 304.8 "
    "--wall-mm 9.53 --modulus-kpa 206.8e6 --pulses 74950"
)
SMALL_VOLUME = (
    f"{DIESEL} {IN_A_PIPE} --volume-l 57.05 --area-per-c 2.16e-5 --rod-per-c 1.44e-6 --rod-c 30 "
    "--diameter-mm 311.15 --wall-mm 22.2 --modulus-kpa 196.5e6 --pulses 2851 "
    "--detectors-s 1.710520 --pulses-s 1.710115"
)
TANK = (
    f"{DIESEL} --volume-l 2001.2 --cubic-per-c 4.77e-5 --temperature-c 24.4 "
    "--meter-temperature-c 24 --meter-pressure-kpa 250 --pulses 99930"
)


def real(k_per_gal, api, temperature_f, pressure_psi, pulses):
    return (
        f"calc prover --volume-l {0.955332 * 42 * GAL_L} --base 60F --steel 304 "
        f"--diameter-mm {6.065 * 25.4} --wall-mm {0.280 * 25.4} --pulses {pulses} "
        f"--density {141.5 * 999.016 / (api + 131.5)} --k-factor {k_per_gal / GAL_L} "
        f"--temperature-c {(temperature_f - 32) / 1.8} --pressure-kpa {pressure_psi * PSI_KPA}"
    ).split()


@pytest.mark.parametrize("run", REAL_RUNS)
def test_a_real_run_to_its_last_digit(caudal, run):
    assert caudal(*real(*run[:-1]), "--json").json["ticket_factor"] == run[-1]


def test_each_published_step_is_printed_from_the_figures_as_published(caudal):
    flags = "--volume-bbl 0.955332 --base 60F --steel 304 --diameter-in 6.065 --wall-in 0.280 "
    flags += "--k-factor-per-gal 200 --density-api 35.9 --temperature-f 50.7 --pressure-psi 12.2"
    printed = caudal("calc", "prover", *flags.split(), "--pulses", 7691.94).out
    steps = [line.split() for line in printed.splitlines()]
    for published in (
        "CTS 0.99973 –",
        "CPS 1.00001 –",
        "CTL 1.00432 1.00432",
        "CPL 1.00006 1.00006",
        "Their product 1.00412 1.00438",
        "Corrected, gal 40.2893 38.6282",
    ):
        assert published.split() in steps
    assert steps[-1][-1] == "1.04300"


@pytest.mark.parametrize(
    ("flags", "factor"),
    [
        (PIPE, 1.0011554),
        (SMALL_VOLUME, 1.0006626),
        (TANK, 1.0012033),
        # The same steels by name.
        (TANK.replace("--cubic-per-c 4.77e-5", "--steel 316"), 1.0012033),
        (
            SMALL_VOLUME.replace("--area-per-c 2.16e-5", "--steel 17-4PH")
            .replace("--rod-per-c 1.44e-6", "--rod-steel invar")
            .replace("--modulus-kpa 196.5e6", ""),
            1.0006626,
        ),
        (f"{PIPE} --steel 304", 1.0011554),  # the certificate's own figures come first
    ],
)
def test_a_synthetic_run(caudal, flags, factor):
    worked = caudal("calc", "prover", *flags.split(), "--json").json
    assert worked["factor"] == pytest.approx(factor, abs=1e-7)


def test_a_compensated_meter_owes_no_correction(caudal):
    plain, both = (
        caudal("calc", "prover", *PIPE.split(), "--compensated", each, "--json").json
        for each in ("no", "both")
    )
    owed = plain["meter_ctl"] * plain["meter_cpl"]
    assert both["factor"] == pytest.approx(plain["factor"] * owed, abs=1e-11)
    assert owed == pytest.approx(0.9924, abs=1e-4)


def test_what_was_taken_for_granted_is_said(caudal):
    flags = "--commodity lpg --density 509 --temperature-c 24 --pressure-kpa 1350 --volume-l 1500"
    flags += " --steel 304 --meter-pressure-kpa 300 --pulses 74950 --k-factor 50 --json"
    boiling, wall, reference = caudal("calc", "prover", *flags.split()).json["warnings"]
    assert "the liquid boils" in boiling and "CPS is 1" in wall
    assert "certified at 15C" in reference


def test_a_ticket_in_barrels_rounds_its_own_six_digits(caudal):
    """0.955332 bbl × 1.00412 is 0.959268, and 7691.94 / 8400 × 1.00438 is 0.919718."""
    printed = caudal(*real(*REAL_RUNS[0][:-1]), "--ticket-unit", "bbl").out
    assert "Corrected, bbl 0.959268 0.919718" in " ".join(printed.split())


def test_the_liquid_is_given_in_us_units_as_for_calc_vcf(caudal):
    """API 11.2.2's published CPL, at a relative density of 0.505 and a typed vapour pressure."""
    flags = "--volume-gal 100 --steel 304 --pulses 10000 --k-factor-per-gal 100 --base 60F --json"
    flags += " --commodity lpg --density-api 140 --table-density-api 148.7 --temperature-f 88.1"
    flags += " --pressure-psi 425 --vapour-pressure-psi 159.5"
    assert round(caudal("calc", "prover", *flags.split()).json["cpl"], 4) == 1.0133


def test_a_tie_goes_to_the_even_digit_though_it_came_through_celsius(caudal):
    """316 steel at 10 °F over its reference grows by just 0.000265. 69.95 °F is a tie too."""
    flags = "--volume-l 1000 --steel 316 --base 60F --density 835 --pulses 1000 --k-factor 1"
    printed = caudal("calc", "prover", *flags.split(), "--temperature-c", 37.95 / 1.8).out
    assert "70.0" in printed
    assert "1.00026" in printed


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        ("--cubic-per-c 3.35e-5", "", "--cubic-per-c: missing"),
        ("--wall-mm 9.53", "", "--wall-mm: missing"),
        ("--wall-mm 9.53", "--wall-mm 0.375", "--wall-mm: 0.375 is not possible"),
        ("206.8e6", "30e6", "--modulus-kpa: 30000000.0 is not possible"),
        ("--reference-c 15", "--reference-c 60", "--reference-c: 60.0 is not possible"),
        ("--cubic-per-c 3.35e-5", "--steel 340", "Did you mean '304'?"),
        ("--k-factor 50", "--k-factor 189", "are in litres"),
        ("--pulses 74950", "--pulses 0", "--pulses: 0"),
        ("--pulses 74950", "--pulses nan", "--pulses"),
        ("--pulses 74950", "--pulses 74950 --pulses-s 40", "give both"),
        ("24.2", "242", "--meter-temperature-c: 242 is outside"),
        ("--density 835", "--density 835 --rod-c 20", "--rod-c"),
        ("--density 835", "", "--density: missing"),
        ("--density 835", "--base 60F --density-api 0.8325", "a relative density, which is 38.5"),
        ("--density 835", "--base 60F --density-api 835", "--density-api: 835 looks like kg/m³"),
        ("--density 835", "--density 835 --table-density-api 36", "--table-density-api: an API"),
    ],
)
def test_bad_input_names_its_flag(caudal, old, new, problem):
    outcome = caudal("calc", "prover", *PIPE.replace(old, new).split())
    assert outcome.status == 2
    assert problem in outcome.err
