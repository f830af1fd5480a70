from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.words.messages import shown

Term = Annotated[float | None, typer.Option(show_default=False)]


def factor(
    flow_l_min: Annotated[float, typer.Option(min=0, help="As the master indicates it.")],
    temperature_c: Annotated[float, typer.Option()],
    rig: Annotated[Path | None, typer.Option(help="Take the plane from this rig file.")] = None,
    product: Annotated[str | None, typer.Option(help="With --rig; else its selected one.")] = None,
    a: Term = None,
    b: Term = None,
    c: Term = None,
    d: Term = None,
    f0: Term = None,
    q0_l_min: Term = None,
    t0_c: Term = None,
    as_json: JsonFlag = False,
) -> None:
    """The master's factor: a + bQ + cT + dQT, or f0 + b(Q - Q0) + c(T - T0)."""
    from caudal_host.liquids.calculator import master_factor, require_finite

    terms = {"a": a, "b": b, "c": c, "d": d, "f0": f0, "q0_l_min": q0_l_min, "t0_c": t0_c}
    require_finite(flow_l_min=flow_l_min, temperature_c=temperature_c, **terms)
    given = {name: repr(value) for name, value in terms.items() if value is not None}
    value, warnings = master_factor(given, rig, product, flow_l_min, temperature_c)
    if as_json:
        print_json({"factor": value, "warnings": warnings})
    else:
        print(shown(value, ".6f"), *warnings, sep="\n")
