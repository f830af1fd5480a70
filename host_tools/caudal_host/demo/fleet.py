"""A synthetic fleet of rack meters over some years, with the faults that are asked for."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta

from caudal_host.history.control import YEAR
from caudal_host.history.provings import Flow, Proving

FLOWS_L_MIN = (1200, 1800, 2400)
LIMIT_PCT = 0.3
PRODUCTS = ("GOA", "GNA")
_REKEY_PCT = 0.2  # the error at which the technician keys in new factors
_METERS_A_DAY = 6


@dataclass(frozen=True)
class MasterFault:
    """In these rounds the first rig's master reads high by `size`, relative."""

    size: float
    rounds: range


@dataclass(frozen=True)
class Fleet:
    """Meters count from 0, and are shared out among the rigs. Each is proved once a round.

    The noise is normal: a part for each day of each rig, for each proving, and for each flow.
    """

    meters: int
    rounds: int
    rigs: int = 1
    start: date = date(2021, 1, 11)
    round_days: int = 91
    day_sd: float = 0.00007
    proving_sd: float = 0.0001
    flow_sd: float = 0.00007
    drifts_per_year: dict[int, float] = field(default_factory=dict)  # by meter
    repairs: dict[int, int] = field(default_factory=dict)  # by meter: the round
    mistakes: dict[int, int] = field(default_factory=dict)  # a proving that is then withdrawn
    forgotten: tuple[int, ...] = ()  # meters that miss the last round
    master_fault: MasterFault | None = None
    seed: int = 1

    def day_of(self, meter: int, in_round: int) -> date:
        days = in_round * self.round_days + meter // self.rigs // _METERS_A_DAY
        stagger_days = meter % self.rigs * self.round_days // self.rigs
        return self.start + timedelta(days=days + stagger_days)


def serial_of(meter: int) -> str:
    return f"ARM-{meter + 1:02d}"


def sample_fleet(today: date) -> Fleet:
    """Small enough to read, with one of everything. It is proved once a year."""
    return Fleet(
        meters=16,
        rounds=10,
        rigs=2,
        start=today - timedelta(days=10 * 365 - 30),
        round_days=365,
        drifts_per_year={3: -0.0016, 9: 0.0002},
        repairs={5: 4},
        mistakes={5: 8},
        forgotten=(11,),
        master_fault=MasterFault(0.0012, range(6, 8)),
        seed=5,
    )


def provings_of(fleet: Fleet) -> list[Proving]:
    """In order of time, and all marked as simulated."""
    chance = random.Random(fleet.seed)
    days: dict[tuple[int, date], float] = {}
    provings = [each for meter in range(fleet.meters) for each in _life(fleet, meter, chance, days)]
    return sorted(provings, key=lambda proving: proving.when)


def _life(
    fleet: Fleet, meter: int, chance: random.Random, days: dict[tuple[int, date], float]
) -> Iterator[Proving]:
    rig = meter % fleet.rigs
    level = chance.uniform(0.99, 1.01)
    own = [level + 1.2 / flow_l_min for flow_l_min in FLOWS_L_MIN]  # it slips more at low flow
    in_use = [round(factor, 4) for factor in own]

    def proved(when: datetime, offset: float, adjusted: str | None = None) -> Proving:
        offset += chance.gauss(0, fleet.proving_sd)
        factors = [factor + offset + chance.gauss(0, fleet.flow_sd) for factor in own]
        flows = tuple(
            Flow(flow_l_min, factor, 100 * (used / factor - 1), LIMIT_PCT)
            for flow_l_min, factor, used in zip(FLOWS_L_MIN, factors, in_use, strict=True)
        )
        return Proving(
            serial=serial_of(meter),
            product=PRODUCTS[meter // fleet.rigs % 2],
            time=when,
            flows=flows,
            verdict="pass" if _worst_pct(flows) <= LIMIT_PCT else "fail",
            source="",
            number=0,
            rig=f"Rig {rig + 1}",
            master=f"MM-{rig + 1:02d}",
            adjusted=adjusted,
            shift_limit=0.0025,
            is_simulated=True,
        )

    for in_round in range(fleet.rounds - (meter in fleet.forgotten)):
        day = fleet.day_of(meter, in_round)
        when = datetime.combine(day, time(6 + 2 * (meter // fleet.rigs % _METERS_A_DAY)))
        offset = days.setdefault((rig, day), chance.gauss(0, fleet.day_sd))
        offset += fleet.drifts_per_year.get(meter, 0) * ((day - fleet.day_of(meter, 0)) / YEAR)
        if (fault := fleet.master_fault) and rig == 0 and in_round in fault.rounds:
            offset += fault.size
        if fleet.mistakes.get(meter) == in_round:
            wrong = proved(when - timedelta(minutes=30), offset + 0.004)
            yield replace(wrong, withdrawal="Wrong product selected")
        yield (last := proved(when, offset))
        if fleet.repairs.get(meter) == in_round:
            own = [factor - 0.0028 for factor in own]
            yield (last := proved(when + timedelta(minutes=30), offset, "mechanical"))
        if _worst_pct(last.flows) > _REKEY_PCT:
            in_use = [round(flow.factor, 4) for flow in last.flows]
            yield proved(when + timedelta(minutes=60), offset, "factor")


def _worst_pct(flows: tuple[Flow, ...]) -> float:
    return max(abs(flow.error_pct or 0) for flow in flows)
