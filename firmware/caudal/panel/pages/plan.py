"""The method, flows, runs and volume. They hold until a power cut or a push."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
method:Method
methods:On the fly|Standing start and stop|Master against a tank
flows:Number of flows
runs:Runs at each flow
volume_l:Volume of each run
""",
    """
method:Método
methods:Al vuelo|Con arranque y parada|Patrón contra tanque
flows:Número de caudales
runs:Corridas por caudal
volume_l:Volumen por corrida
""",
)
_VOLUMES_L = "5 10 20 50 100 200 500 1000 2000 5000 10000"


def _choices(panel: "Context", key: str, rules: "Any") -> "list[Any]":
    if key == "method":
        return ["fly", "standing", "tank"]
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
        rows = panel.say("methods").split("\n")
    at = choices.index(rules[key]) if rules[key] in choices else 0
    at = yield from panel.ask("choice", panel.say(key), rows, at)
    if at is None:
        return "setup"
    panel.plan[key] = rules[key] = choices[at]
    if rules["runs"] < _fewest_runs(rules):
        panel.plan["runs"] = _fewest_runs(rules)
    return ("plan", rules, "volume_l") if key == "runs" else "setup"
