"""A headline for each alarm and each reason for a void run. It must fit one line, after "✗ "."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from caudal.panel.context import Context

# An entry with @ serves every stream: rtd_open is for master_rtd_open and its like.
WORDS = (
    """
master:Master
meter:Meter
orifice:Orifice
no_configuration:No configuration
configuration_damaged:Configuration damaged
totals_damaged:Totals damaged
events_damaged:Event log damaged
records_damaged:Records damaged
day_damaged:Day's data damaged
no_fram:No FRAM memory
display_fault:Display fault
clock_fault:Clock not set
records_full:Records full
events_full:Event log full
software_fault:Software fault
restart_needed:Restart needed
uncalibrated:@ not calibrated
flow_outside_fit:Flow outside the fit
temperature_outside_fit:Temp. outside the fit
pulse_mismatch:Pick-ups disagree
reverse_flow:Reverse flow
pulse_rate:@ pulses too fast
counter_stopped:@ count stopped
outside_table:@ outside table
near_vapour:@ near boiling
rtd_open:@ RTD open
rtd_short:@ RTD shorted
rtd_frozen:@ RTD frozen
rtd_absent:@ RTD absent
pressure_low:@ P: loop low
pressure_high:@ P: loop high
pressure_range:@ P off scale
pressure_absent:@ P: no reading
dp_low:Differential: loop low
dp_high:Differential: loop high
dp_range:Differential off scale
dp_absent:Differential: no reading
beta:Beta outside limits
reynolds:Reynolds number low
bore:Orifice bore too small
pipe:Pipe size outside limits
pressure_ratio:Pressure ratio too low
steam_saturated:Steam is saturated
steam_superheated:Steam is superheated
steam_condensed:Steam has condensed
fluid_outside_fit:Fluid outside the fit
unsteady_flow:Unsteady flow
unsteady_temperature:Unsteady temperature
meter_slow:Too few meter pulses
master_silent:Only the meter counted
power_cut:Power cut
stall:The rig was held up
same_flow:Flow rate not changed
interrupted:Filling interrupted
detector_missed:A detector was missed
detector_early:A detector came early
rod_fault:Rod thermometer fault
voided:Voided by the operator
corrected:Reading corrected
""",
    """
master:Patrón
meter:Medidor
orifice:Orificio
no_configuration:Sin configuración
configuration_damaged:Configuración dañada
totals_damaged:Totales dañados
events_damaged:Eventos dañados
records_damaged:Registros dañados
day_damaged:Datos del día dañados
no_fram:Sin memoria FRAM
display_fault:Fallo de pantalla
clock_fault:Reloj sin hora
records_full:Registros llenos
events_full:Lista de eventos llena
software_fault:Fallo del programa
restart_needed:Hace falta reiniciar
uncalibrated:@ sin calibrar
flow_outside_fit:Caudal fuera del ajuste
temperature_outside_fit:Temp. fuera del ajuste
pulse_mismatch:Captadores discrepan
reverse_flow:Flujo inverso
pulse_rate:@: frecuencia alta
counter_stopped:@: cuenta parada
outside_table:@ fuera de tabla
near_vapour:@: riesgo de vapor
rtd_open:@: RTD abierta
rtd_short:@: RTD en corto
rtd_frozen:@: RTD no varía
rtd_absent:@: RTD ausente
pressure_low:@: P, lazo bajo
pressure_high:@: P, lazo alto
pressure_range:@: P fuera escala
pressure_absent:@: P sin lectura
dp_low:Diferencial: lazo bajo
dp_high:Diferencial: lazo alto
dp_range:Diferencial fuera escala
dp_absent:Diferencial sin lectura
beta:Beta fuera de límites
reynolds:Número de Reynolds bajo
bore:Orificio muy pequeño
pipe:Tubería fuera de límites
pressure_ratio:Relación de presión baja
steam_saturated:Vapor saturado
steam_superheated:Vapor sobrecalentado
steam_condensed:Vapor condensado
fluid_outside_fit:Fluido fuera del ajuste
unsteady_flow:Caudal inestable
unsteady_temperature:Temperatura inestable
meter_slow:Medidor: faltan pulsos
master_silent:Solo contó el medidor
power_cut:Corte de energía
stall:El equipo se demoró
same_flow:El caudal no cambió
interrupted:Llenado interrumpido
detector_missed:Faltó un detector
detector_early:Detector anticipado
rod_fault:Fallo: RTD de varilla
voided:Anulada por el operador
corrected:Lectura corregida
""",
)


def describe(panel: "Context", names: "list[str]", words: str) -> "Generator[int, None, list[str]]":
    """A name with no wording is shown as it is."""
    lines = []
    for name in names:
        text = panel.say(name, words)
        stream, _, fault = name.partition("_")
        if text == name and stream in ("master", "meter", "orifice"):
            text = panel.say(fault, words).replace("@", panel.say(stream, words))
        lines.append(name if text == fault else text)
        yield 0
    return lines
