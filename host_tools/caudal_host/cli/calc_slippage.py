from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, print_json
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr


def slippage(
    gap_mm: Annotated[float, typer.Option(help="The gap between the vane and the wall.")],
    width_mm: Annotated[float, typer.Option(help="The gap's width, across the leak.")],
    length_mm: Annotated[float, typer.Option(help="Its length along the leak: the vane's tip.")],
    dp_kpa: Annotated[float, typer.Option(help="The pressure drop across the vane.")],
    viscosity: Annotated[float, typer.Option(help="Dynamic viscosity in Pa·s (1 cP is 0.001).")],
    speed_m_s: Annotated[float, typer.Option(help="The vane's speed along the wall.")] = 0.0,
    density: Annotated[float, typer.Option(help="In kg/m³, to check for laminar flow.")] = 800.0,
    as_json: JsonFlag = False,
) -> None:
    """The leak through the gap of a sliding vane."""
    from caudal_host.liquids.slippage import vane_gap_slippage

    for flag, value, low, high in (
        ("--gap-mm", gap_mm, 1e-4, 10),
        ("--width-mm", width_mm, 0.1, 1e4),
        ("--length-mm", length_mm, 0.01, 1e4),
        ("--dp-kpa", dp_kpa, 0, 1e5),
        ("--viscosity", viscosity, 1e-6, 1e3),
        ("--speed-m-s", speed_m_s, 0, 100),
        ("--density", density, 100, 3000),
    ):
        if not low <= value <= high:
            raise InputError(
                tr(
                    "{flag} {value:g} is outside {low:g} to {high:g}. Check its unit.",
                    flag=flag,
                    value=value,
                    low=low,
                    high=high,
                )
            )
    leak = vane_gap_slippage(
        gap_m=gap_mm / 1000,
        width_m=width_mm / 1000,
        length_m=length_mm / 1000,
        dp_pa=dp_kpa * 1000,
        viscosity_pa_s=viscosity,
        wall_speed_m_s=speed_m_s,
        density_kg_m3=density,
    )
    if as_json:
        print_json(vars(leak))
        return
    print(tr("Pushed through by pressure  {flow:10.4g} L/min", flow=leak.pressure_flow_l_min))
    print(tr("Dragged back by the wall    {flow:10.4g} L/min", flow=leak.drag_flow_l_min))
    print(tr("Slippage                    {flow:10.4g} L/min", flow=leak.slippage_l_min))
    for warning in leak.warnings:
        print(tr("Warning: {warning}", warning=warning))
