"""Why an operation was refused, by the refusal's key."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.panel.context import Context, Page

WORDS = (
    """
title:!100Not accepted
query:!100Check the reading
doubtful:Far from the rig's count.|Read it again and enter|what it shows, even|if it is the same.
bad_reading:That value is not|plausible. Check it.
outside_band:That is too far from this|product's usual density.|Check it, and the product.
relative_for_kg:That looks like g/cm³.|Enter kg/m³:|0.8325 is 832.5.
api_for_kg:That looks like °API.|This rig takes kg/m³.
relative_for_api:That looks like a relative|density. Enter °API:|0.8325 is 38.5.
kg_for_api:That looks like kg/m³.|This rig takes °API.
records_full:The records are full.|Run caudal records.
no_master:The rig has no master.
no_meter:The rig file has no|meter to prove.
uncalibrated:The master has no factor|for this product.
no_prover:The rig file has|no prover.
no_pulses:A prover needs a meter|with pulses.
not_water:A water meter is proved|with water. Choose it.
no_pressure:LPG is proved only with|both pressures measured.
proving:Not during a proving.
not_proving:The proving has ended.
not_asked:No reading is due now.
nothing_read:There is no reading|to correct.
no_run:There is no run to void.
no_record:There is no such record.
withdrawn:It is withdrawn already.
no_proposal:No proving of this meter|has proposed factors.
no_mean:No mean was offered.
listed:That meter is listed|already. Choose it.
too_many:No room for more meters.|Run caudal pull and push.
not_last:Select that proving's|meter and product first.
no_sensor:The rig has no working|thermometer to compare.
no_load:Reset the batch before|the load, and compare|once the flow has stopped.
invalid:The rig file does not|allow these settings.
""",
    """
title:!100No aceptado
query:!100Revise la lectura
doubtful:Difiere de lo medido.|Vuelva a leer y ponga|lo que marque, aunque|sea lo mismo.
bad_reading:Ese valor no es creíble.|Revíselo.
outside_band:Se aleja de la densidad|habitual del producto.|Revise valor y producto.
relative_for_kg:Parece estar en g/cm³.|Ponga kg/m³:|0,8325 es 832,5.
api_for_kg:Parece estar en °API.|Este equipo usa kg/m³.
relative_for_api:Parece densidad relativa.|Ponga °API:|0,8325 es 38,5.
kg_for_api:Parece estar en kg/m³.|Este equipo usa °API.
records_full:Registros llenos.|Ejecute caudal records.
no_master:El equipo no tiene patrón.
no_meter:La configuración no tiene|medidor que probar.
uncalibrated:El patrón no tiene factor|para este producto.
no_prover:La configuración no tiene|probador.
no_pulses:Un probador requiere un|medidor con pulsos.
not_water:Un medidor de agua se|prueba con agua. Elíjala.
no_pressure:Para probar con GLP hay|que medir ambas presiones.
proving:No es posible durante|una prueba.
not_proving:La prueba ya terminó.
not_asked:No hay lectura pendiente.
nothing_read:No hay lectura|que corregir.
no_run:No hay corrida que anular.
no_record:No existe ese registro.
withdrawn:Ya está retirada.
no_proposal:Ninguna prueba propuso|factores para el medidor.
no_mean:No se ofreció una media.
listed:Ese medidor ya está|en la lista. Elíjalo.
too_many:No caben más medidores.|Ejecute caudal pull y push.
not_last:Elija antes el medidor y|el producto de la prueba.
no_sensor:El equipo no tiene un|termómetro que funcione.
no_load:Ponga el lote a cero antes|de la carga y compare|con el flujo detenido.
invalid:La configuración no|admite estos ajustes.
""",
)


def show(panel: "Context", key: str) -> "Page":
    lines = (panel.say(key).split("\n") + [""] * 3)[:4]
    title = panel.say("query" if key == "doubtful" else "title")
    yield from panel.ask("notice", title + "\n\n " + "\n ".join(lines))
