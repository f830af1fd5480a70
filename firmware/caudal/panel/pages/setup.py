"""Setting up a proving, and the way to the day's data."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from caudal.panel.context import Context, Page

WORDS = (
    """
title:New proving
rows:Start|Meter\t%s|Product\t%s|Density\t%s|Method\t%s|Flows\t%d|Runs\t%d of %s
more:|Job details…|Prove as left…
fly:on the fly
standing:standing
register:by register
tank:master vs tank
prover:master vs prover
direct:against prover
""",
    """
title:Nueva prueba
rows:Iniciar|Medidor\t%s|Producto\t%s|Densidad\t%s|Método\t%s|Caudales\t%d|Corridas\t%d de %s
more:|Datos del trabajo…|Probar como se dejó…
fly:al vuelo
standing:con parada
register:por lecturas
tank:patrón/tanque
prover:patrón/probador
direct:contra probador
""",
)


def _rows(panel: "Context", rules: "Any") -> "Generator[int, None, str]":
    metering, in_force = panel.state.metering, panel.operations.in_force()
    yield 0
    meter = in_force.meter(metering.meter) if rules["method"] not in ("tank", "prover") else None
    yield 0
    product: "Any" = in_force.product(metering.product)
    yield 0
    return panel.say("rows") % (
        meter["serial"] if meter else "--",
        metering.product,
        panel.amount(product["density_kg_m3"], "kg/m³", 1),
        panel.say("register" if meter and not meter["pulses"] else rules["method"]),
        rules["flows"],
        rules["runs"],
        panel.amount(rules["volume_l"], "L"),
    )


def show(panel: "Context", at: int = 0) -> "Page":
    metering: "Any" = panel.state.metering
    if not metering.meter:
        panel.plan["method"] = "tank"
    rules = metering.configuration.section("proving")
    rules.update(panel.plan)
    prover = metering.configuration.section("prover")
    rules["methods"] = prover["methods"] if prover else []
    if rules["method"] in rules["methods"]:
        rules["volume_l"] = prover["run_l"]
        panel.plan.pop("volume_l", None)
    del prover
    rows = (yield from _rows(panel, rules)) + panel.say("more")
    at = yield from panel.ask("choice", panel.say("title"), rows.split("\n"), at, True)
    return (
        ("start", dict(panel.plan)),
        "meter",
        ("product", "setup"),
        "density",
        ("plan", rules, "method"),
        ("plan", rules, "flows"),
        ("plan", rules, "runs"),
        ("job", "setup"),
        ("as_left", "setup", metering.meter, metering.product),
    )[at]
