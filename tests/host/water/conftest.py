import pytest
import tomlkit

HEADER = "flow_l_h,start_l,end_l,tank_l,temperature_c"


@pytest.fixture
def bench_file(tmp_path):
    """The bench of IBMETRO's worked example, with any section or key changed or made None."""

    def write(**changes):
        bench = {
            "tank": {
                "alpha_per_c": 5.11e-5,
                "reference_c": 15,
                "reading_pct": 0.1,
                "calibration_pct": 0.02,
                "calibration_k": 2,
            },
            "meter": {"accuracy_class": 2, "q3_m3_h": 2.5, "ratio": 100, "division_l": 0.1},
        }
        for section, keys in changes.items():
            if keys is None:
                del bench[section]
            else:
                merged = bench.get(section, {}) | keys
                bench[section] = {key: value for key, value in merged.items() if value is not None}
        path = tmp_path / "bench.toml"
        path.write_text(tomlkit.dumps(bench), encoding="utf-8")
        return path

    return write


@pytest.fixture
def water(caudal, tmp_path, bench_file):
    """Run `caudal water` on rows of text. The first row is on line 2."""

    def run(rows, *flags, header=HEADER, **changes):
        path = tmp_path / "runs.csv"
        path.write_text("\n".join([header, *rows]), encoding="utf-8")
        return caudal("water", path, "--bench", bench_file(**changes), *flags)

    return run


@pytest.fixture
def judged(water):
    """The first meter's JSON."""
    return lambda rows, **options: water(rows, "--json", **options).json["meters"][0]


@pytest.fixture
def worked_example():
    """IBMETRO's, with the 99.5 that its corrected volume needs for the third tank reading."""
    return [
        "1500,1445186.92,1445286.72,100.1,25",
        "1500,1445286.72,1445386.92,100.4,25",
        "1500,1445386.92,1445486.32,99.5,25",
    ]
