"""The method, flows, runs and volume. They hold until a power cut or a push."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
method:Method
fly:On the fly
standing:Standing start and stop
tank:Master against a tank
direct:Meter against the prover
prover:Master against the prover
flows:Number of flows
runs:Runs at each flow
volume_l:Volume of each run
""",
    """
method:Método
fly:Al vuelo
standing:Con arranque y parada
tank:Patrón contra tanque
direct:Medidor contra probador
prover:Patrón contra probador
flows:Número de caudales
runs:Corridas por caudal
volume_l:Volumen por corrida
""",
)
_VOLUMES_L = "5 10 20 50 100 200 500 1000 2000 5000 10000"


def _choices(panel: "Context", key: str, rules: "Any") -> "list[Any]":
    if key == "method":
        return ["fly", "standing", "tank"] + [each for each in rules["methods"] if each != "tank"]
    if key == "volume_l":
        usual = panel.us.run_volumes_l() if panel.us else _VOLUMES_L.split()
        others = [each for each in usual if float(each) != float(rules[key])]
        return sorted(others + [rules[key]], key=float)
    return list(range(1, 6) if key == "flows" else range(_fewest_runs(rules), 21))


def _fewest_runs(rules: "Any") -> int:
    return 1 if rules["method"] == "tank" else 2 if rules["range_pct"] else 3


def show(panel: "Context", rules: "Any", key: str) -> "Page":
    choices = _choices(panel, key, rules)
    rows = [panel.amount(each, "L") if key == "volume_l" else str(each) for each in choices]
    if key == "method":
        rows = [panel.say(each) for each in choices]
    at = choices.index(rules[key]) if rules[key] in choices else 0
    at = yield from panel.ask("choice", panel.say(key), rows, at)
    if at is None:
        return "setup"
    panel.plan[key] = rules[key] = choices[at]
    if rules["runs"] < _fewest_runs(rules):
        panel.plan["runs"] = _fewest_runs(rules)
    has_volume = key == "runs" and rules["method"] not in rules["methods"]  # or a prover sets it
    return ("plan", rules, "volume_l") if has_volume else "setup"
