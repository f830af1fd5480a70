"""What each alarm means, and its mend."""

from caudal_host.words.messages import later, tr

_SEND = later("Only pulses are counted. Send the settings to the rig, from Set up.")
_DAMAGED = later(
    "Stored data was damaged. Save the records and read their notes, then acknowledge."
)
_FULL = later("Little room is left. Save the records, which frees it.")
_LOST = later("Pulses may have been lost. Check the pick-up, its wiring and the K-factor.")
_PLATE = later("The orifice is outside its limits of use, so its flow is less sure.")
# An entry serves every alarm whose name ends in its key. The first that fits counts.
_ALARMS = {
    "no_configuration": (later("No settings"), _SEND),
    "configuration_damaged": (later("Settings damaged"), _SEND),
    "day_damaged": (
        later("The day's data is damaged"),
        later("Enter the density or the factors again, then acknowledge."),
    ),
    "totals_damaged": (later("Totals damaged"), _DAMAGED),
    "events_damaged": (later("Audit trail damaged"), _DAMAGED),
    "records_damaged": (later("Records damaged"), _DAMAGED),
    "records_full": (later("Records nearly full"), _FULL),
    "events_full": (later("Audit trail nearly full"), _FULL),
    "no_fram": (
        later("No FRAM"),
        later("A power cut may lose 5 minutes of totals. Check the FRAM and its bus."),
    ),
    "display_fault": (later("The display does not answer"), later("Check it and its bus.")),
    "clock_fault": (
        later("The clock has no time"),
        later("Check its cell. Sending the settings sets it."),
    ),
    "software_fault": (
        later("Software fault"),
        later("Save the records, and report the error in their audit trail."),
    ),
    "restart_needed": (later("Restart needed"), later("Stop the flow, then switch off and on.")),
    "uncalibrated": (
        later("no factor for this product"),
        later("It is taken as 1. Fit its history on the Master screen, and send the settings."),
    ),
    "flow_outside_fit": (
        later("Flow outside the master's calibration"),
        later("The result is less sure. It is normal as a load starts and ends."),
    ),
    "outside_fit": (
        later("Conditions outside the fitted range"),
        later("The result is less sure. Fit again, over a wider range."),
    ),
    "pulse_mismatch": (later("The two pick-ups disagree"), later("Check their wiring.")),
    "reverse_flow": (
        later("Reverse flow"),
        later("It is kept out of the total. Check the valves."),
    ),
    "pulse_rate": (later("pulses too fast"), _LOST),
    "counter_stopped": (later("counter stopped"), _LOST),
    "outside_table": (
        later("outside the correction table"),
        later("Check the product, the temperature and the pressure."),
    ),
    "near_vapour": (later("near the vapour pressure"), later("Raise the back pressure.")),
    "rtd_open": (later("thermometer open-circuit"), later("Check the probe and its leads.")),
    "rtd_short": (later("thermometer short-circuited"), later("Check the probe and its leads.")),
    "rtd_frozen": (later("temperature frozen"), later("Look for an overvoltage on its leads.")),
    "rtd_absent": (later("no temperature converter"), later("Check it and its bus.")),
    "absent": (later("no converter for the loops"), later("Check it and its bus.")),
    "low": (later("loop at 3.6 mA or less"), later("Check the transmitter's supply and wiring.")),
    "high": (later("loop at 21 mA or more"), later("Check the transmitter, and look for a short.")),
    "range": (
        later("transmitter saturated"),
        later("The true value may be far beyond the reading. Check its range."),
    ),
    "beta": (later("β out of limits"), _PLATE),
    "reynolds": (later("Reynolds number too low"), _PLATE),
    "bore": (later("bore too small"), _PLATE),
    "pipe": (later("pipe's size out of limits"), _PLATE),
    "pressure_ratio": (later("differential too large"), _PLATE),
    "steam_saturated": (later("Steam at saturation"), later("It may be wet. Check the traps.")),
    "steam_superheated": (
        later("Steam superheated"),
        later("The flow reads high. Set the fluid to steam, with a thermometer."),
    ),
    "steam_condensed": (later("Steam condensed"), later("Water is being counted as steam.")),
}
_PLACES = {
    "master": later("Master"),
    "meter": later("Meter"),
    "orifice": later("Orifice"),
    "dp": later("Differential"),
    "prover": later("Prover"),
}


def alarm_words(name: str) -> tuple[str, str]:
    """What is wrong, and its mend. A newer rig's new alarm keeps its name."""
    ending = next((each for each in _ALARMS if name.endswith(each)), None)
    if not ending:
        return name, ""
    what, mend = map(tr, _ALARMS[ending])
    place = _PLACES.get(name.partition("_")[0])
    return f"{tr(place)}: {what}" if place else what, mend
