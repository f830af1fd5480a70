"""A history as JSON: unrounded, metric and in English."""

from dataclasses import asdict
from datetime import date
from typing import Any

from caudal_host.history import findings
from caudal_host.history.charts import Chart
from caudal_host.history.litres import Period
from caudal_host.history.masters import Move
from caudal_host.history.provings import Proving
from caudal_host.history.studying import CommonDrift, MeterHistory, ProductHistory, Study
from caudal_host.history.summary import excess_l, verdict_of
from caudal_host.words.language import speaking
from caudal_host.words.messages import in_english
from caudal_host.words.units import Units
from caudal_host.words.wording import Wording

Json = dict[str, Any]


def history_document(study: Study) -> Json:
    with speaking("en"):
        units = Units(Wording("common", "en", minus="-"))
        return {
            "today": _text(study.today),
            "meters": [_meter(meter, units) for meter in study.meters],
            "attention": [
                {"serial": meter.serial, "simulated": meter.is_simulated} | _standing(product)
                for meter, product in study.attention
            ],
            "masters": [_master(each) for each in study.masters],
            "faults": [findings.fault_sentence(fault) for fault in study.faults],
            "notes": in_english(study.notes),
        }


def _text(time: date | None) -> str | None:
    return time.isoformat() if time else None


def _meter(meter: MeterHistory, units: Units) -> Json:
    alerts = findings.alerts_for(meter, units)
    return {
        "serial": meter.serial,
        "simulated": meter.is_simulated,
        "warnings": [alert.text for alert in alerts],
        "warning_kinds": [alert.kind for alert in alerts],
        "provings": [_proving(proving) for proving in meter.provings],
        "products": [_product(product) for product in meter.products],
    }


def _proving(proving: Proving) -> Json:
    return {
        "number": proving.number,
        "product": proving.product,
        "verdict": verdict_of(proving),
        "time": _text(proving.time),
        "source": proving.source,
        "rig": proving.rig or None,
        "master": proving.master or None,
        "adjusted": proving.adjusted,
        "simulated": proving.is_simulated,
        "verified": proving.is_verified,
        "withdrawn": proving.withdrawal is not None,
        "counted": proving.counts,
        "flows": [
            {"flow_l_min": flow.flow_l_min, "new_factor": flow.factor, "error_pct": flow.error_pct}
            for flow in proving.flows
        ],
    }


def _standing(product: ProductHistory) -> Json:
    return {
        "product": product.name,
        "status": product.status,
        "due": _text(product.due),
        "leaves_limit": _text(product.leaving and product.leaving[0].date()),
    }


def _product(product: ProductHistory) -> Json:
    periods = product.periods
    return _standing(product) | {
        "flows": [_chart(chart, product) for chart in product.current_charts],
        "periods": None if periods is None else list(map(_period, periods)),
        "excess_l": excess_l(periods or []),
    }


def _chart(chart: Chart, product: ProductHistory) -> Json:
    line = chart.line if chart.has_rate else None
    return {
        "flow_l_min": chart.track.flow_l_min,
        "last_factor": chart.latest.factor,
        "shift": chart.shift,
        "limits": chart.limits and asdict(chart.limits),
        "drifting": chart.is_drifting,
        "drift_per_year": line and line.per_year,
        "drift_margin_per_year": line and line.margin_per_year(),
        "error_when_due_pct": chart.error_pct_at(product.horizon),
    }


def _period(period: Period) -> Json:
    return {
        "from": _text(period.start),
        "to": _text(period.end),
        "registered_l": period.registered_l,
        "error_pct": period.error_pct,
        "excess_l": period.excess_l,
        "verified": period.is_verified,
        "assumes_factor_1": period.assumes_factor_1,
    }


def _master(found: Move | CommonDrift) -> Json:
    common = {
        "master": found.master,
        "simulated": found.is_simulated,
        "from": _text(found.first),
        "meters_moved": found.moved,
        "meters_compared": found.compared,
        "warning": findings.sentence(found),
    }
    if isinstance(found, CommonDrift):
        return common | {"kind": "drift", "pct_per_year": 100 * found.per_year}
    own = {"product": found.product, "to": _text(found.last), "pct": 100 * found.size}
    return common | {"kind": "move"} | own
