"""What a report states about the meter, the reference and the method, as labels and text."""

from caudal_host.water.bench import Bench, Scale, Tank
from caudal_host.water.judge import WaterTest
from caudal_host.water.summary import flow_text
from caudal_host.words.wording import Wording

Pairs = list[tuple[str, str]]  # a text is empty where the bench file gives none


def meter_facts(test: WaterTest, words: Wording) -> Pairs:
    rated = test.bench.meter
    return [
        (words("make"), f"{rated.make} {rated.model}".strip()),
        (words("serial"), test.meters[0].name if len(test.meters) == 1 else ""),
        (words("condition"), words("in_service" if rated.in_service else "new").capitalize()),
        (words("division"), f"{words.plain(rated.division_l)} L"),
        (words("division_parts"), words.plain(rated.division_parts)),
    ]


def rating_facts(bench: Bench, words: Wording) -> Pairs:
    rated = bench.meter
    return [
        (words("accuracy_class"), str(rated.accuracy_class)),
        ("R = Q3/Q1", words.plain(rated.ratio) if rated.ratio and not rated.q1_l_h else ""),
        *((name, f"{flow_text(flow, words)} L/h") for name, flow in rated.named_flows_l_h.items()),
    ]


def reference_facts(test: WaterTest, words: Wording) -> Pairs:
    reference = test.bench.reference
    calibration = ""
    if reference.calibration_pct is not None:
        coverage = words.plain(reference.calibration_k)
        calibration = f"{words.plain(reference.calibration_pct)} %, k\u00a0=\u00a0{coverage}"
    return [
        (words("tank" if test.bench.tank else "scale"), reference.name),
        (words("certificate"), reference.certificate),
        (words("calibration"), calibration),
        *(
            _tank_facts(reference, test, words)
            if isinstance(reference, Tank)
            else _scale_facts(reference, words)
        ),
    ]


def _tank_facts(tank: Tank, test: WaterTest, words: Wording) -> Pairs:
    runs = (run for meter in test.meters for point in meter.points for run in point.runs)
    by_run = any(run.has_own_correction for run in runs)
    return [
        (words("reading"), f"±{words.plain(tank.reading_pct)} %"),
        (words("correction"), words("by_run") if by_run else f"{words.plain(tank.correction_l)} L"),
        (words("expansion"), f"{words.scientific(tank.alpha_per_c)}\u00a0/°C"),
        (words("reference"), f"{words.plain(tank.reference_c)} °C"),
    ]


def _scale_facts(scale: Scale, words: Wording) -> Pairs:
    def stated(layout: str, *keys: str) -> str:
        text = layout.format(*(words.plain(getattr(scale, key)) for key in keys))
        return text if scale.model_fields_set >= set(keys) else words("assumed_value", value=text)

    return [
        (words("scale_division"), stated("{} kg", "division_kg") if scale.division_kg else ""),
        (words("correction"), f"{words.plain(scale.correction_pct)} %"),
        (words("thermometer"), stated("±{} °C", "thermometer_band_c")),
        (words("dissolved"), stated("{} ± {} kg/m³", "dissolved_kg_m3", "dissolved_band_kg_m3")),
        (
            words("air_density"),
            stated("{} ± {} kg/m³", "air_density_kg_m3", "air_density_band_kg_m3"),
        ),
    ]


def method_paragraphs(test: WaterTest, words: Wording) -> list[str]:
    """How the errors were found, and then the decision rule."""
    rated, rules = test.bench.meter, test.bench.rules
    errors = words(
        "method_error" if test.bench.tank else "method_weighed", file=test.source.path.name
    )
    applies = {
        "method_limits": True,
        "method_every_run": rules.every_run_within_limit,
        "method_marked": rated.q1_l_h or rated.q2_l_h or rated.q4_l_h,
        "method_in_service": rated.in_service,
        "method_same_sign" if rules.same_sign_rule else "method_no_same_sign": True,
        "method_scope": True,
    }
    return [
        f"{errors} {words('method_uncertainty')}",
        " ".join(words(key) for key, does in applies.items() if does),
    ]
