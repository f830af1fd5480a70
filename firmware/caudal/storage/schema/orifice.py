"""A rig file's [orifice]."""

from caudal.storage.checks import (
    REQUIRED,
    Kind,
    choice,
    either,
    fault,
    flag,
    named,
    real,
    require,
    ruled,
    section,
    span,
    table,
    text,
)
from caudal.storage.schema.sensors import loop, temperature

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.storage.checks import Path, Spelling

    Table = dict[str, Any]


def orifice() -> Kind:
    uncertainty = {
        "dp_pct_of_span": real(0, 10, "0.075"),
        "pressure_pct": real(0, 10, "0.25"),
        "temperature_c": real(0, 20, "0.5"),
        "density_pct": real(0, 10, "0.1"),
        "bore_pct": real(0, 5, "0.07"),
        "pipe_pct": real(0, 5, "0.4"),
        "discharge_pct": real(0, 10, None),
    }
    fields = {
        "edition": choice(("2003", "1991"), "2003"),
        "taps": choice(("corner", "flange", "D")),
        "pipe_mm": real(10, 3000),
        "bore_mm": real(1, 3000),
        "reference_c": real(-20, 60, "20"),
        "pipe_alpha": real(0, 2e-4, "0"),
        "bore_alpha": real(0, 2e-4, "0"),
        "fluid": either(_fluid, REQUIRED),
        "temperature": section(temperature),
        "pressure": section(lambda: loop("kpa", "kpa_abs")),
        "dp": section(lambda: loop("kpa", square_root=flag(False)), REQUIRED),
        "atmospheric_kpa": real(50, 110, "101.325"),
        "cutoff_kpa": real(0, 1000, None),
        "range": table({"pressure_kpa_abs": span(0, 1e5), "temperature_c": span(-200, 850)}, {}),
        "uncertainty": table(uncertainty, {}),
        "reynolds_min": real(0, 1e7, None),
        "beta": span(0, 1),
        "properties": Kind(_settle_properties, None),  # fitted by the laptop, never typed
    }
    return ruled(table(fields), _settle_orifice)


def _fluid(value: "Any") -> Kind:
    if not isinstance(value, dict):
        return text(40)
    if not any(key.startswith(("dens", "visc", "kappa")) for key in value):
        return named(real(0, 100), 24, 24)
    return table(
        {
            "density_kg_m3": real(0.01, 20_000),
            "viscosity_pa_s": real(1e-6, 10),
            "kappa": real(1, 5, None),
            "base_density_kg_m3": real(0.01, 20, None),
            "pressure_kpa_abs": real(1, 100_000, None),
            "temperature_c": real(-200, 850, None),
        }
    )


def _settle_properties(value: "Any", path: "Path", _spell: "Spelling") -> "Any":
    if value is not None and not is_usable_fit(value):
        raise fault(path, "is malformed. Remove the key; `caudal push` makes it.")
    return value


def is_usable_fit(fit: "Any") -> bool:
    from caudal.metrology.fluid import FittedFluid

    try:
        fluid = FittedFluid(fit)
        low_kpa, high_kpa, low_c, high_c = fluid.range
        return 0 < low_kpa < high_kpa and low_c < high_c and 0 < fluid.density_kg_m3 < 1e5
    except Exception:
        return False


def _settle_orifice(table: "Table", path: "Path") -> None:
    if float(table["bore_mm"]) >= 0.95 * float(table["pipe_mm"]):
        problem = "%s must be well below pipe_mm, %s." % (table["bore_mm"], table["pipe_mm"])
        raise fault(path + ("bore_mm",), problem)
    fluid = table["fluid"]
    if isinstance(fluid, dict) and "density_kg_m3" in fluid:
        if fluid["kappa"]:
            require(table, path, "pressure")
        if fluid["pressure_kpa_abs"] or fluid["temperature_c"]:
            require(fluid, path + ("fluid",), "kappa")
        if fluid["temperature_c"]:
            require(table, path, "temperature")
        return
    require(table, path, "pressure")
    if not (isinstance(fluid, str) and "satura" in fluid.lower()):  # in either language
        require(table, path, "temperature")
