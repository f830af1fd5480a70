"""Platinum resistance thermometers, following the equation of IEC 60751."""

from math import sqrt

_A = 3.9083e-3
_B = -5.775e-7
_C = -4.183e-12
# (R − R0)/R0 at −200 and at 850 °C, rounded outwards to take in the printed tables.
LOW_EXCESS = -0.81485
HIGH_EXCESS = 2.90485


def temperature_c(excess: float) -> float:
    """The temperature at which (R − R0)/R0 is `excess`."""
    # The form of the root that subtracts no near-equal numbers.
    t = 2.0 * excess / (_A + sqrt(_A * _A + 4.0 * _B * excess))
    if excess < 0.0:
        for _ in range(3 if t < -50.0 else 2):
            miss = t * (_A + t * (_B + _C * t * (t - 100.0))) - excess
            t -= miss / (_A + t * (2.0 * _B + _C * t * (4.0 * t - 300.0)))
    return t
