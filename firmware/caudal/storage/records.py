"""A proving record's layout. The rig stores its values in this order, without their names."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMAT = 1

# A layout is a text of names. Those in _TABLES hold a table, or a list of tables, of their own.
# Names joined by | are decimals that share one text, which makes a record an eighth smaller.
SETUP = "format event started rig base method assumed product master meter rules uncertainty"
RECORD = SETUP + " finished ending runs flows result"
_RUN = (
    "flow void master_pulses master_us meter_pulses gate_us start_l|end_l|flow_l_min|"
    "held_flow_l_min|master_c|master_kpa|meter_c|meter_kpa|master_correction|factor|ticket_factor "
    "warnings"
)
_TABLES = {
    "rig": "name owner language id firmware configuration",
    "product": "name commodity density_kg_m3|table|alpha_per_f factor",
    "factor": "a|f0|q0_l_min|t0_c|b|c|d|scatter_sd|degrees_of_freedom flow_l_min temperature_c "
    "calibrated covariance",
    "master": "serial k_factor",
    "meter": "serial owner description k_factor|division_l|factor water",
    "water": "accuracy_class q3_m3_h ratio in_service",
    "rules": "runs max_runs flows recalibrate_months volume_l|limit|shift_limit|flow_band_pct|"
    "temperature_band_c|uncertainty_ratio",
    "uncertainty": "calibration_pct|fit_pct|temperature_c|pressure_kpa|density_kg_m3|"
    "edge_time_us|reference_pct",
    "runs": _RUN,
    "flows": "runs flow_l_min|factor|ticket_factor|error_pct|limit_pct|repeatability_pct|shift|"
    "uncertainty_pct|coverage_factor|degrees_of_freedom failures budget",
    "budget": "calibration|fit|repeatability|master_temperature|meter_temperature|master_pressure|"
    "meter_pressure|density|resolution",
    "result": "verdict failures warnings factor|ticket_factor|error_pct|repeatability_pct|"
    "uncertainty_pct",
}
_LISTS = ("runs", "flows")


def pack(table: "dict[str, Any]", layout: str = RECORD) -> "list[Any]":
    values = []
    for name in layout.split():
        value = table.get(name)
        if "|" in name:
            value = "|".join([table.get(each) or "" for each in name.split("|")])
        elif isinstance(value, dict):
            value = pack(value, _TABLES[name])
        elif name in _LISTS and isinstance(value, list):
            value = [pack(item, _TABLES[name]) for item in value]
        values.append(value)
    return values


def unpack(values: "list[Any]", layout: str = RECORD) -> "dict[str, Any]":
    table: "dict[str, Any]" = {}
    for name, stored in zip(layout.split(), values):
        if "|" in name:
            for each, text in zip(name.split("|"), stored.split("|")):
                table[each] = text or None
        elif name not in _TABLES or not isinstance(stored, list):
            table[name] = stored
        elif name in _LISTS:
            table[name] = [unpack(item, _TABLES[name]) for item in stored]
        else:
            table[name] = unpack(stored, _TABLES[name])
    return table
