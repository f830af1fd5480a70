"""A synthetic day at the virtual terminal, worked from the buttons of a sealed rig."""

from decimal import Decimal

from caudal_host.sim.plant.terminal import VirtualTerminal
from tests.panel.hands import Hands
from tests.rigs import events, rig_file

SERIALS = [f"ARM-{number:03}" for number in range(1, 500)]
SPANISH = {
    "New proving": "Nueva prueba",
    "Start": "Iniciar",
    "Meter": "Medidor",
    "Density": "Densidad",
    "Digital": "Densímetro digital",
    "Now in use": "En uso ahora",
    "Flows": "Caudales",
    "Job details": "Datos del trabajo",
    "Technician": "Técnico",
    "Witness": "Testigo",
    "Seals off": "Prec. quitados",
    "Seals on": "Prec. puestos",
    "Totaliser": "Totalizador",
    "Remarks": "Notas",
    "Thermometer": "Termómetro",
    "Net volume": "Volumen neto",
    "Within the limit": "Dentro del límite",
    "Done": "Listo",
    "Not known": "No se conoce",
    "NO VERDICT": "SIN DICTAMEN",
    "PASS": "CONFORME",
    "FAIL": "NO CONFORME",
    "Worst flow": "Peor caudal",
    "New factor": "Factor nuevo",
    "Prove as left": "Probar como se dejó",
    "New factors": "Factores nuevos",
    "Add job details": "Añadir datos",
    "Add a meter": "Añadir un medidor",
    "A register only": "Solo un totalizador",
    "Enter it": "Introducirlo",
    "Not compensated": "Sin compensar",
    "Check the reading": "Revise la lectura",
    "Correct a reading": "Corregir una lectura",
    "Void a run": "Anular una corrida",
    "Run 1": "Corrida 1",
    "Air in the line": "Aire en la línea",
    "Withdraw it": "Retirarla",
    "Wrong product": "Producto erróneo",
    "WITHDRAWN": "RETIRADA",
    "Back to the run": "Volver a la corrida",
    "Register at the start": "Lectura inicial",
    "due:": "toca",
    "as left": "como se dejó",
}


def days_file(language="en", more=None, **proving):
    """With [meter], 500 meters."""
    factors = {"GOA": [[1200, 1.0032], [2200, 1.0011]]}
    return rig_file(
        format=2,
        rig__language=language,
        meter__serial="ARM-000",
        meters={serial: {"k_factor": 10.0, "factors": factors} for serial in SERIALS}
        | (more or {}),
        proving={"runs": 3, "range_pct": 0.2, "volume_l": 1000, **proving},
        day={"technicians": ["Tech A", "Tech B"], "witnesses": ["Carrier"], "remarks": ["Rain"]},
    )


class Day:
    """The console is only asked for status and progress, by the rack, to work its valve."""

    def __init__(self, rig, file):
        self.rig, self.terminal = rig, VirtualTerminal(rig, file.settings)
        self.line = self.terminal.line
        words = SPANISH if file.settings["rig"]["language"] == "es" else None
        self.hands = Hands(rig, words)

    def enter_density(self):
        density, temperature_c = self.line.read_sample()
        self.hands.turn_to("New proving")
        self.hands.pick("Density", "Digital")
        self.hands.key_in(density, 1)
        self.hands.key_in(temperature_c, 1)
        self.hands.wait_for("Now in use")
        self.hands.press("enter")

    def start(self, serial):
        self.hands.turn_to("New proving")
        self.hands.find(serial)
        self.hands.pick("Start")
        self.await_start()

    def await_start(self):
        """A Pico answers the press at once, and then takes a second or two to set up."""
        for _ in range(20):
            if (self.rig.link.call("progress") or {"state": "done"})["state"] != "done":
                return
            self.rig.run(0.25)
        raise AssertionError(f"no proving started: {events(self.rig, 'software_fault')}")

    def finish(self, statement, places=1):
        result = self.terminal.attend(lambda reading: self.hands.key_in(reading, places))
        self.hands.wait_for(statement)
        assert statement != "PASS" or not self.hands.sees("FAIL")
        return result

    def start_as_left(self):
        self.hands.press("enter")
        self.hands.pick("Prove as left", "New factors")
        self.hands.hold()

    def add_register(self, serial):
        hands = self.hands
        hands.turn_to("New proving")
        hands.pick("Meter", "Add a meter")
        hands.spell(serial)
        hands.pick("A register only", "Enter it")
        hands.key_in("1.0010", 4)
        hands.pick("Not compensated")
        hands.hold()
        hands.wait_for("New proving")
        self.terminal.couple()

    def reading(self, slip_l=0):
        """Waits for the rig to ask, and gives what the register shows, or a slip of it."""
        self.terminal.run_until()
        return Decimal(self.terminal.reading()) + slip_l

    def correct(self, reading, places=1):
        self.hands.turn_to("Correct a reading")
        self.hands.pick("Correct a reading")
        self.hands.key_in(reading, places)

    def cut_power(self):
        self.line.valve.shut()
        self.rig.run(0.5)
        self.rig.power_off()
