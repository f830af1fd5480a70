"""The leak past a sliding vane: laminar flow in a slot, less what the moving wall drags back.

    q = w·δ·(δ²·Δp/(12·μ·L) − U/2)

It explains why b is larger for thin products. The rig uses the fitted plane, and never this.
"""

from dataclasses import dataclass

from caudal_host.words.messages import tr

# Flow between plates stays laminar to about here, with the Reynolds number taken on the gap.
_LAMINAR_REYNOLDS = 1000
_SHORTEST_SLOT_GAPS = 10
_L_MIN_PER_M3_S = 60_000


@dataclass(frozen=True)
class Slippage:
    slippage_l_min: float
    pressure_flow_l_min: float
    drag_flow_l_min: float
    reynolds: float
    warnings: list[str]


def vane_gap_slippage(
    *,
    gap_m: float,
    width_m: float,
    length_m: float,
    dp_pa: float,
    viscosity_pa_s: float,
    wall_speed_m_s: float,
    density_kg_m3: float,
) -> Slippage:
    """`length_m` runs along the leak, and `width_m` across it. Density only checks the regime."""
    pressure_speed_m_s = gap_m**2 * dp_pa / (12 * viscosity_pa_s * length_m)
    drag_speed_m_s = wall_speed_m_s / 2
    reynolds = density_kg_m3 * max(pressure_speed_m_s, drag_speed_m_s) * gap_m / viscosity_pa_s
    warnings = []
    if reynolds > _LAMINAR_REYNOLDS:
        warnings.append(
            tr(
                "The Reynolds number in the gap is {reynolds:.0f}: the flow may not be laminar, "
                "and the equation then overstates the leak.",
                reynolds=reynolds,
            )
        )
    if min(length_m, width_m) < _SHORTEST_SLOT_GAPS * gap_m:
        warnings.append(tr("The slot is under ten gaps long or wide, so the equation is rough."))
    l_min_per_m_s = width_m * gap_m * _L_MIN_PER_M3_S
    return Slippage(
        slippage_l_min=(pressure_speed_m_s - drag_speed_m_s) * l_min_per_m_s,
        pressure_flow_l_min=pressure_speed_m_s * l_min_per_m_s,
        drag_flow_l_min=drag_speed_m_s * l_min_per_m_s,
        reynolds=reynolds,
        warnings=warnings,
    )
