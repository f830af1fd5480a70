"""A proving record's layout. The rig stores its values in this order, without their names."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FORMAT = 2
FORMATS = (1, 2)

# A layout is a text of names. Those in _TABLES hold a table, or a list of tables, of their own.
# Names joined by | are decimals that share one text, which makes a record an eighth smaller.
_RUN = (
    "flow void master_pulses master_us meter_pulses gate_us start_l|end_l|flow_l_min|"
    "held_flow_l_min|master_c|master_kpa|meter_c|meter_kpa|master_correction|factor|ticket_factor "
    "warnings"
)
_TABLES = {
    "record": "format event started rig base method assumed product master meter rules uncertainty "
    "finished ending runs flows result",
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
# Most products have none of these, and then their record goes without.
_METHOD = "k_per_c|table_density_kg_m3|vapour_pressure_kpa|vapour_margin_kpa|atmospheric_kpa"
# Format 2 only adds to the ends, so `unpack` reads both.
_ADDED_IN_2 = {
    "record": "adjusted follows replaces previous planned_l_min job amendments prover",
    "rig": "us_volume",
    "product": "observed " + _METHOD,
    "factor": "points",
    "observed": "time instrument density_kg_m3|temperature_c|listed_kg_m3",
    "meter": "factor_applied compensated factors added",
    "rules": "decision range_pct|step_limit|temperature_gap_c|question_pct",
    "uncertainty": "outside_fit_pct",
    "flows": "flow verdict statement "
    "factor_in_use|new_factor|key_factor|new_k_factor|new_error_pct",
    "runs": "at_prover",
    "prover": "serial kind certificate calibrated due steel rod_steel meter_side passes "
    "thermometers normally_closed volume_l|reference_c|cubic_per_c|area_per_c|rod_per_c|"
    "diameter_mm|wall_mm|modulus_kpa|scale_l|scale_mark|debounce_ms|rest_s",
    "at_prover": "passes rod_c|scale|tank_1_c|tank_2_c|tank_3_c|volume_l|pulses|cts|cps|"
    "ticket_cts|ticket_cps",
    "budget": "outside_fit",
    "result": "statement proposal worst_flow_l_min|mean_factor|largest_step",
    "previous": "number points",
    "job": "technician witness seals_off seals_on totaliser remarks thermometer net_volume",
    "thermometer": "within rack|rig|difference|limit",
    "net_volume": "within rack|rig|difference|limit",
    "amendments": "time source kind run key old new reason",
}
_LISTS = ("runs", "flows", "amendments")


def names_in(table: str, version: int = FORMAT) -> "list[str]":
    added = _ADDED_IN_2.get(table, "") if version > 1 else ""
    return (_TABLES.get(table, "") + " " + added).split()


def pack(table: "dict[str, Any]", name: str = "record", version: int = 0) -> "list[Any]":
    version = version or table.get("format") or FORMAT
    values = []
    for key in names_in(name, version):
        value = table.get(key)
        if "|" in key:
            value = "|".join([table.get(each) or "" for each in key.split("|")])
            if key == _METHOD and not value.strip("|"):
                break
        elif name == "factor" and key == "points" and not value:
            break
        elif isinstance(value, dict):
            value = pack(value, key, version)
        elif key in _LISTS and isinstance(value, list):
            value = [pack(item, key, version) for item in value]
        values.append(value)
    return values


def unpack(values: "list[Any]", name: str = "record") -> "dict[str, Any]":
    table: "dict[str, Any]" = {}
    for key, stored in zip(names_in(name), values):
        if "|" in key:
            for each, text in zip(key.split("|"), stored.split("|")):
                table[each] = text or None
        elif not (isinstance(stored, list) and (key in _TABLES or key in _ADDED_IN_2)):
            table[key] = stored
        elif key in _LISTS:
            table[key] = [unpack(item, key) for item in stored]
        else:
            table[key] = unpack(stored, key)
    return table
