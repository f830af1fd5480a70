"""What the forms call each key and each option. One that is not here still shows, by its own name.

An entry such as "rig.name" holds only in that section, and goes before the bare key's.
"""

from typing import Any

from caudal_host.files.toml_changes import Keys
from caudal_host.words.messages import later, tr

_LABELS = {
    "rig": later("Rig"),
    "master": later("Master meter"),
    "meter": later("Meter under test"),
    "meters": later("Meters"),
    "products": later("Products"),
    "prover": later("Prover or tank"),
    "orifice": later("Orifice"),
    "proving": later("Proving rules"),
    "day": later("At the rack"),
    "uncertainty": later("Uncertainty"),
    "modbus": "Modbus",
    "name": later("Name"),
    "owner": later("Owner"),
    "language": later("Language"),
    "units": later("Units"),
    "us_volume": later("US volume unit"),
    "base_temperature_c": later("Base temperature"),
    "base_temperature_f": later("Or the base temperature"),
    "product": later("Product selected at first"),
    "mains_hz": later("Mains frequency"),
    "display": later("Display"),
    "serial": later("Serial"),
    "description": later("Description"),
    "k_factor": later("K-factor"),
    "filter_us": later("Glitch filter"),
    "dual_pulse": later("Second pick-up"),
    "pulses": later("Gives pulses"),
    "division_l": later("Smallest division"),
    "factor": later("Factor in use"),
    "factors": later("Factors by product"),
    "factor_applied": later("Output includes the factor"),
    "compensated": later("Output is compensated"),
    "limit": later("Error limit, % or a name"),
    "water": later("A water meter's rating"),
    "accuracy_class": later("Accuracy class"),
    "q3_m3_h": "Q3",
    "ratio": later("Ratio R"),
    "in_service": later("In service"),
    "temperature": later("Thermometer"),
    "pressure": later("Pressure transmitter"),
    "r0_ohm": later("Probe at 0 °C"),
    "fixed_c": later("Or a fixed temperature"),
    "reference_ohm": later("Reference resistor"),
    "wires": later("Wires"),
    "read_ohm": later("Calibration: read"),
    "true_ohm": later("Calibration: true"),
    "read_ma": later("Calibration: read"),
    "true_ma": later("Calibration: true"),
    "fallback_c": later("Used during a fault"),
    "fallback_kpa": later("Used during a fault"),
    "fallback_kpa_abs": later("Used during a fault"),
    "shunt_ohm": later("Shunt"),
    "low_kpa": later("Pressure at 4 mA"),
    "high_kpa": later("Pressure at 20 mA"),
    "fixed_kpa": later("Or a fixed pressure"),
    "low_kpa_abs": later("Pressure at 4 mA"),
    "high_kpa_abs": later("Pressure at 20 mA"),
    "fixed_kpa_abs": later("Or a fixed pressure"),
    "square_root": later("Takes the square root"),
    "commodity": later("Kind of liquid"),
    "products.density_kg_m3": later("Density at base"),
    "products.factor": later("The master's factor"),
    "density_kg_m3": later("Density"),
    "table": later("Correction table"),
    "alpha_per_f": later("A special liquid's expansion"),
    "k_per_c": later("Slope of the straight line"),
    "table_density_kg_m3": later("Density for the table"),
    "vapour_pressure_kpa": later("Vapour pressure"),
    "vapour_margin_kpa": later("Margin over the vapour"),
    "atmospheric_kpa": later("Atmospheric pressure"),
    "q0_l_min": "Q0",
    "t0_c": "T0",
    "flow_l_min": later("Flow"),
    "temperature_c": later("Temperature"),
    "pressure_kpa": later("Pressure"),
    "pressure_kpa_abs": later("Pressure"),
    "calibrated": later("Calibrated on"),
    "covariance": later("Covariance"),
    "scatter_sd": later("Scatter"),
    "degrees_of_freedom": later("Degrees of freedom"),
    "method": later("Method"),
    "runs": later("Runs at each flow rate"),
    "max_runs": later("Most runs"),
    "range_pct": later("Range allowed to the runs"),
    "decision": later("Decision rule"),
    "volume_l": later("Volume"),
    "proving.volume_l": later("Volume of each run"),
    "flows": later("Flow rates"),
    "shift_limit": later("Largest shift of factor"),
    "step_limit": later("Largest step between flows"),
    "temperature_gap_c": later("Largest gap between meters"),
    "question_pct": later("Question a reading beyond"),
    "flow_band_pct": later("Flow may move by"),
    "temperature_band_c": later("Temperature may move by"),
    "recalibrate_months": later("Months between calibrations"),
    "uncertainty_ratio": later("Limit over uncertainty"),
    "calibration_pct": later("Calibration's uncertainty"),
    "fit_pct": later("The master's fitted factor"),
    "outside_fit_pct": later("Outside the fitted flows"),
    "edge_time_us": later("Time of a pulse's edge"),
    "reference_pct": later("Prover or tank"),
    "density_band_kg_m3": later("Density may differ by"),
    "factor_band": later("Added factor may differ by"),
    "added_meters": later("Meters that may be added"),
    "thermometer_limit_c": later("Thermometer may differ by"),
    "net_limit_pct": later("Net volume may differ by"),
    "technicians": later("Technicians, one on each line"),
    "witnesses": later("Witnesses, one on each line"),
    "remarks": later("Remarks, one on each line"),
    "enabled": later("Enabled"),
    "modbus.address": later("Unit address"),
    "baud": later("Baud rate"),
    "parity": later("Parity"),
    "stop_bits": later("Stop bits"),
    "word_order": later("Word order"),
    "writable": later("Takes commands"),
    "edition": later("Edition of ISO 5167"),
    "taps": later("Tappings"),
    "pipe_mm": later("Pipe's inside diameter"),
    "bore_mm": later("Bore"),
    "reference_c": later("Reference temperature"),
    "pipe_alpha": later("Pipe's expansion"),
    "bore_alpha": later("Plate's expansion"),
    "fluid": later("Fluid"),
    "viscosity_pa_s": later("Viscosity"),
    "kappa": later("Isentropic exponent"),
    "base_density_kg_m3": later("Density at base"),
    "dp": later("Differential transmitter"),
    "dp_kpa": later("Differential pressure"),
    "mass_flow_kg_s": later("Mass flow"),
    "cutoff_kpa": later("Cut-off"),
    "range": later("Range of the fluid's fit"),
    "dp_pct_of_span": later("Differential, % of span"),
    "pressure_pct": later("Pressure"),
    "density_pct": later("Density"),
    "bore_pct": later("Bore"),
    "pipe_pct": later("Pipe's inside diameter"),
    "discharge_pct": later("Discharge coefficient"),
    "reynolds_min": later("Least Reynolds number"),
    "beta": later("Limits of β"),
    "kind": later("Kind"),
    "certificate": later("Certificate number"),
    "due": later("Due on"),
    "upstream_l": later("Upstream volume"),
    "downstream_l": later("Downstream volume"),
    "meter_side": later("Side of the meter"),
    "uncertainty_pct": later("Uncertainty"),
    "steel": later("Steel"),
    "cubic_per_c": later("Cubic expansion"),
    "area_per_c": later("Area expansion"),
    "rod_steel": later("Rod's steel"),
    "rod_per_c": later("Rod's expansion"),
    "rod_temperature": later("Rod's thermometer"),
    "diameter_mm": later("Inside diameter"),
    "wall_mm": later("Wall thickness"),
    "modulus_kpa": later("Modulus of elasticity"),
    "double_wall": later("Double wall"),
    "passes": later("Passes in a run"),
    "debounce_ms": later("Detectors' bounce"),
    "rest_s": later("Rest between passes"),
    "normally_closed": later("Detectors normally closed"),
    "scale_l": later("Volume of a scale division"),
    "scale_mark": later("Scale at the certified volume"),
    "thermometers": later("Thermometers"),
    "laboratory": later("Laboratory"),
    "numbering": later("Numbering"),
    "standards": later("Standards"),
    "customers": later("Customers"),
    "key": later("Signing key"),
    "address": later("Address"),
    "contact": later("Contact"),
    "authorised_by": later("Authorised by"),
    "procedure": later("Procedure"),
    "statement": later("Statement on each certificate"),
    "prefix": later("Prefix"),
    "digits": later("Digits"),
    "next": later("Next number"),
    "issued_by": later("Issued by"),
    "customer": later("Customer"),
    "place": later("Place of the work"),
    "ambient": later("Ambient conditions"),
    "note": later("Note"),
    "standard": later("Serial of the tank or prover"),
    "worked": later("Date of the work"),
    "received": later("Received on"),
    "tank": later("Tank"),
    "scale": later("Weighing scale"),
    "rules": later("Rules"),
    "report": later("Report"),
    "alpha_per_c": later("Cubic expansion"),
    "reading_pct": later("Reading's half-width"),
    "calibration_k": later("Its coverage factor"),
    "correction_l": later("Correction"),
    "correction_pct": later("Correction"),
    "division_kg": later("Smallest division"),
    "thermometer_band_c": later("Thermometer's half-width"),
    "dissolved_kg_m3": later("Dissolved solids"),
    "dissolved_band_kg_m3": later("Their half-width"),
    "air_density_kg_m3": later("Air's density"),
    "air_density_band_kg_m3": later("Its half-width"),
    "q1_l_h": later("Q1 or Qmin"),
    "q2_l_h": later("Q2 or Qt"),
    "q4_l_h": later("Q4 or Qmax"),
    "division_parts": later("Parts read of a division"),
    "make": later("Make"),
    "model": later("Model"),
    "same_sign_rule": later("Same-sign rule"),
    "every_run_within_limit": later("Every run within the limit"),
    "allow_beyond_rating": later("Allow flows beyond the rating"),
    "limit_to_uncertainty": later("Limit over uncertainty"),
    "limit_to_scatter": later("Limit over scatter"),
    "same_flow_pct": later("Same flow rate within"),
    "number": later("Number"),
    "test_date": later("Date of the work"),
    "performed_by": later("Performed by"),
    "approved_by": later("Approved by"),
}
_HINTS = {
    "factors": later("One factor, or a line for each point: its flow in {unit}, then its factor."),
    "products.factor": later("The Master screen fills this in from the calibration history."),
    "fluid": later("A name such as steam, or a mixture: methane = 95; ethane = 5"),
}
_OPTIONS = {
    "en": "English",
    "es": "Español",
    "metric": later("Metric"),
    "us": later("US customary"),
    "gal": later("Gallons"),
    "bbl": later("Barrels"),
    "none": later("None"),
    "no": later("No"),
    "temperature": later("For temperature"),
    "both": later("For temperature and pressure"),
    "crude": later("Crude oil"),
    "refined": later("Refined fuel"),
    "lube": later("Lubricant"),
    "special": later("Special liquid"),
    "water": later("Water"),
    "ethanol": later("Ethanol"),
    "lpg": later("LPG"),
    "aqueous": later("Solution in water"),
    "linear": later("Straight line"),
    "fly": later("On the fly"),
    "standing": later("Standing start and stop"),
    "simple": later("Simple acceptance"),
    "guarded": later("Guard band of U"),
    "four-way": later("Four-way"),
    "even": later("Even"),
    "odd": later("Odd"),
    "high_first": later("High word first"),
    "low_first": later("Low word first"),
    "corner": later("Corner"),
    "flange": later("Flange"),
    "D": later("D and D/2"),
    "pipe": later("Pipe prover"),
    "bidirectional": later("Bidirectional prover"),
    "small-volume": later("Small-volume prover"),
    "tank": later("Tank"),
    "upstream": later("Upstream"),
    "downstream": later("Downstream"),
    "mild-carbon": later("Mild carbon steel"),
}
# By how a key ends. The first that fits counts.
_SYMBOLS = (
    "k_factor /L, _l_min L/min, _l_h L/h, _m3_h m³/h, _kg_s kg/s, _kg_m3 kg/m³, _pa_s Pa·s, "
    "_per_c /°C, _alpha /°C, _per_f /°F, _kpa kPa, _kpa_abs kPa, _pct %, _ohm Ω, _ma mA, _hz Hz, "
    "_mm mm, _us µs, _ms ms, _kg kg, _l L, _c °C, _f °F, _s s"
)
# Shown before they have a value, in this order. The other keys that need none are folded away.
_USUAL = (
    "serial name owner description language units base_temperature_c product k_factor pulses "
    "meter.factor meters.factor factors factor_applied compensated temperature pressure r0_ohm "
    "fixed_c low_kpa high_kpa low_kpa_abs high_kpa_abs fixed_kpa products.density_kg_m3 table "
    "method runs volume_l flows proving.limit decision range_pct edition certificate calibrated "
    "due steel "
    "diameter_mm wall_mm uncertainty_pct calibration_pct temperature_c pressure_kpa reference_pct "
    "technicians witnesses remarks enabled address baud parity ratio make model in_service "
    "division_kg customer contact place"
)
_LONG = "laboratory.name laboratory.address laboratory.contact procedure statement fluid"


def _names(section: Keys, key: str) -> list[str]:
    """The table of one product or meter goes by its section's name."""
    parent = section[0] if len(section) == 2 and section[0] in ("products", "meters") else None
    return [f"{parent or (section[-1] if section else '')}.{key}", key]


def _found(texts: dict[str, str], section: Keys, key: str) -> str | None:
    return next((texts[name] for name in _names(section, key) if name in texts), None)


def has(key: str) -> bool:
    return key in _LABELS


def label(section: Keys, key: str) -> str:
    found = _found(_LABELS, section, key)
    return tr(found) if found else key


def hint(section: Keys, key: str, unit: str | None) -> str:
    found = _found(_HINTS, section, key)
    return tr(found, unit=unit or "L/min") if found else ""


def option(value: Any) -> str:
    return tr(_OPTIONS[value]) if value in _OPTIONS else str(value)


def stored_unit(key: str) -> str:
    pairs = (each.split() for each in _SYMBOLS.split(", "))
    return next((unit for ending, unit in pairs if key.endswith(ending)), "")


def symbol(key: str, unit: str | None) -> str:
    """Of the stored key, or of `unit` if the file spells the key in another."""
    shown = (unit or stored_unit(key)).removeprefix("Δ")
    if key == "k_factor":
        return tr("pulses") + shown
    return ("1" if shown.startswith("/") else "") + shown + " abs" * key.endswith("_abs")


def is_long(section: Keys, key: str) -> bool:
    return not set(_names(section, key)).isdisjoint(_LONG.split())


def usual_place(section: Keys, key: str) -> int | None:
    """None for a key that is folded away until it has a value."""
    usual = _USUAL.split()
    return next((usual.index(name) for name in _names(section, key) if name in usual), None)
