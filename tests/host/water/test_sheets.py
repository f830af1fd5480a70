"""Workbooks in the shapes that laboratories keep. The readings are IBMETRO's."""

import pytest
import xlsxwriter

PUBLISHED_PCT = [-0.3252, -0.2247, -0.1260]


@pytest.fixture
def judged_workbook(caudal, bench_file, tmp_path):
    def judge(rows, merges):
        with xlsxwriter.Workbook(tmp_path / "runs.xlsx") as book:
            sheet = book.add_worksheet()
            for cells in merges:
                sheet.merge_range(cells, "")
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
        bench = bench_file(tank={"reference_c": 20})
        outcome = caudal("water", tmp_path / "runs.xlsx", "--bench", bench, "--json")
        assert outcome.status == 0, outcome.err
        return outcome.json["meters"][0]

    return judge


def as_printed(third_tank_l):
    volumes = ["Volumen medidor", "Indicación patrón", "Indicación patrón corregido"]
    rows = [
        ["Caudal de prueba: 1500 L/h"],
        ["Temperatura del agua 25 °C"],
        [],
        ["No.", "LECTURAS DEL MEDIDOR", "", "", "LECTURAS EN EL PATRÓN", "", "Error relativo"],
        ["", "Lectura Inicial", "Lectura Final", *volumes],
        ["", "L", "L", "L", "L", "L", "%"],
        [1, 1445186.92, 1445286.72, 99.8, 100.1, 100.13, -0.33],
        [2, 1445286.72, 1445386.92, 100.2, 100.4, 100.43, -0.23],
        [3, 1445386.92, 1445486.32, 99.4, third_tank_l, 99.53, -0.13],
        [],
        ["Promedio", "", "", 99.8, 100, 100.03, -0.03],
    ]
    return rows, ["A4:A5", "B4:D4", "E4:F4", "G4:G5"]


def test_the_table_as_it_is_printed(judged_workbook):
    meter = judged_workbook(*as_printed(99.5))
    (point,) = meter["points"]
    assert point["errors_pct"] == pytest.approx(PUBLISHED_PCT, abs=5e-5)
    assert (point["flow_l_h"], point["temperature_c"]) == (1500, 25)
    assert "states" not in " ".join(meter["warnings"])


def test_the_misprint_disagrees_with_the_tables_own_volume(judged_workbook):
    warnings = " ".join(judged_workbook(*as_printed(99.2))["warnings"])
    assert "line 9 states a corrected volume of 99.53 L, but its reading gives 99.23 L" in warnings


def test_a_unit_in_a_merged_parent(judged_workbook):
    rows = [
        ["Caudal (m³/h)", "Lecturas (m³)", "", "Tanque (L)", "Temperatura (°C)"],
        ["", "Lectura inicial", "Lectura final"],
        [1.5, 1445.18692, 1445.28672, 100.1, 25],
        [1.5, 1445.28672, 1445.38692, 100.4, 25],
        [1.5, 1445.38692, 1445.48632, 99.5, 25],
    ]
    (point,) = judged_workbook(rows, ["A1:A2", "B1:C1", "D1:D2", "E1:E2"])["points"]
    assert point["errors_pct"] == pytest.approx(PUBLISHED_PCT, abs=5e-5)


def test_a_meter_volume_that_its_readings_do_not_give(judged):
    header = "flow_l_h,start_l,end_l,meter_volume_l,tank_l,temperature_c"
    meter = judged(["1500,10.0,110.9,100.0,100,15"], header=header)
    assert (
        "line 2 states 100.0 L for the meter, but its readings give 100.9" in meter["warnings"][0]
    )


def test_a_sheet_of_too_many_runs_is_refused(water):
    outcome = water(["1500,0,100,100,15"] * 60_000)
    assert (outcome.status, "50000" in outcome.err.replace(",", "")) == (2, True), outcome.err
