from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.common import JsonFlag, console, print_json, table
from caudal_host.words.language import language
from caudal_host.words.messages import shown, tr
from caudal_host.words.typed import as_argument


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where its files go.")] = Path(
        "caudal-demo"
    ),
    as_json: JsonFlag = False,
) -> None:
    """Do the whole job on a virtual rig, with synthetic data."""
    from caudal_host.cli.proving_result import print_verdict
    from caudal_host.demo.job import TRUE_PLANE, run_demo
    from caudal_host.sim.chips.screen import as_text
    from caudal_host.words.wording import Wording

    result = run_demo(out)
    if as_json:
        print_json(
            {key: value for key, value in vars(result).items() if key not in ("pixels", "series")}
        )
        return
    show, master = console().print, result.master
    show(tr("The firmware runs on a virtual rig here, and all the data is synthetic.\n"))
    show(tr("1. Fitted f = a + bQ + cT to the master's history, and pushed it to the rig.\n"))
    planes = ((tr("Fitted"), result.fitted_plane), (tr("Published, and true"), TRUE_PLANE))
    rows = [[name, shown(a, ".5f"), shown(b, ".3e"), shown(c, ".3e")] for name, (a, b, c) in planes]
    show(table([tr("Diesel"), "a", "b", "c"], rows))

    show(tr("\n2. Loaded a truck. The display, in mid-flow:\n"))
    terminal = console()
    if terminal.encoding.startswith("utf"):
        show(as_text(result.pixels, compact=terminal.width < 128 or not terminal.is_terminal))
    true_l = result.true_standard_l
    totals = (
        (tr("The simulator's truth"), result.true_gross_l, true_l),
        ("Caudal", master["gross_l"], master["standard_l"]),
        (tr("An uncorrected meter"), master["indicated_l"], result.uncorrected_standard_l),
    )
    rows = [
        [
            name,
            shown(gross, ".1f"),
            shown(net, ".1f"),
            shown(net - true_l, "+.1f"),
            shown(100 * (net / true_l - 1), "+.3f"),
        ]
        for name, gross, net in totals
    ]
    show("", table(["", tr("Gross, L"), tr("At 15 °C, L"), "Error, L", "Error, %"], rows))

    steps = (
        tr("3. Proved the rack's meter at three flow rates, as found."),
        tr("4. Keyed the new factors into its preset, and proved it again, as left."),
    )
    for step, record in zip(steps, result.series.records, strict=True):
        show(f"\n{step}\n")
        print_verdict(record, None, Wording("certificate", language(), minus="-"))

    show(tr("\n5. Held both against the simulator's hidden truth.\n"))
    rows = [
        [
            name,
            f"{flow['flow_l_min']:.0f}",
            shown(true_pct, "+.3f"),
            shown(flow["error_pct"], "+.3f"),
        ]
        for name, key in ((tr("As found"), "as_found"), (tr("As left"), "proving"))
        for flow, true_pct in zip(
            getattr(result, key)["flows"], result.true_errors_pct[key], strict=True
        )
    ]
    show(table(["", tr("Flow, L/min"), tr("True error, %"), tr("Caudal's, %")], rows))
    show(
        tr(
            "\nThe display: {display}\nThe certificate: {certificate}",
            display=result.display,
            certificate=result.certificate_pdf,
        )
    )
    show(tr("To check it: caudal verify {path}", path=as_argument(result.certificate_pdf)))
