"""A line for each of a proving's failures and warnings."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.panel.context import Context, Page

WORDS = (
    """
repeatability:Runs do not repeat
error:Error over the limit
shift:Factor shifted too far
flow_not_rated:Flow outside its rating
same_sign:Errors all of one sign
aborted:Aborted
too_many_voids:Too many void runs
uncertainty_large:Uncertainty too large
scatter_large:Runs scatter widely
temperature_assumed:Temperature assumed
pressure_assumed:Pressure assumed
master_date_unknown:Master's date unknown
master_overdue:Master is overdue
prover_overdue:Prover is overdue
meter_stopped:Meter stopped counting
runs_left_out:Runs left out disagree
master_outside_fit:Master outside its range
runs_set_aside:Runs were set aside
master_silent:Only the meter counted
temperatures_differ:Thermometers disagree
factor_step:Big step between factors
flows_not_repeated:Not the as-found flows
amended:Runs corrected or voided
rack_thermometer:Rack thermometer differs
rack_net_volume:Rack net volume differs
density_old:Density is not today's
master_date_future:Master's date: in future
""",
    """
repeatability:Mala repetibilidad
error:Error fuera del límite
shift:El factor cambió mucho
flow_not_rated:Caudal fuera de su rango
same_sign:Errores del mismo signo
aborted:Cancelada
too_many_voids:Muchas corridas nulas
uncertainty_large:Incertidumbre alta
scatter_large:Corridas muy dispersas
temperature_assumed:Temperatura supuesta
pressure_assumed:Presión supuesta
master_date_unknown:Patrón: fecha desconocida
master_overdue:Patrón: calibrar de nuevo
prover_overdue:Probador: recalibrar
meter_stopped:El medidor dejó de contar
runs_left_out:Las excluidas discrepan
master_outside_fit:Patrón fuera de su rango
runs_set_aside:Hay corridas apartadas
master_silent:Solo contó el medidor
temperatures_differ:Termómetros discrepan
factor_step:Gran salto entre factores
flows_not_repeated:Caudales no repetidos
amended:Hay corridas enmendadas
rack_thermometer:Cargadero: temp. difiere
rack_net_volume:Cargadero: neto difiere
density_old:La densidad no es de hoy
master_date_future:Patrón: fecha futura
""",
)


def show(panel: "Context", failures: "list[str]", warnings: "list[str]") -> "Page":
    lines = []
    for at, name in enumerate(failures + warnings):
        text = panel.say(name)
        if text == name:  # an alarm during a run
            text = (yield from panel.headlines([name]))[0]
        lines.append((" ✗ " if at < len(failures) else " ! ") + text)
        yield 0
    return lines
