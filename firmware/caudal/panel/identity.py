"""What an inspector compares with a certificate, and with the last visit."""

import caudal
from caudal.storage.checked import SHORT_CHARS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from caudal.panel.panel import Page, Panel

WORDS = (
    """
layout:=Caudal %s| Firmware\t%s| Configuration\t%s| Changes\t%d| Events\t%d| Seal\t%s| %s| %s
sealed:closed
open:OPEN
clock:Clock not set
""",
    """
layout:=Caudal %s| Firmware\t%s| Configuración\t%s| Cambios\t%d| Eventos\t%d| Precinto\t%s| %s| %s
sealed:cerrado
open:ABIERTO
clock:Reloj sin hora
""",
)


def show(panel: "Panel") -> "Page":
    computer = panel.computer
    configuration = computer.configuration
    while True:
        yield panel.say("layout") % (
            caudal.__version__,
            (computer.firmware_checksum or "--")[:SHORT_CHARS],
            configuration.checksum[:SHORT_CHARS] if configuration else "--",
            computer.memory.notes.get("changes", 0),
            computer.archive.chains["events"].count,
            panel.say("sealed" if computer.hardware.is_sealed() else "open"),
            computer.time.replace("T", "\t") if computer.time else panel.say("clock"),
            configuration.rig["name"] if configuration else "",
        )
