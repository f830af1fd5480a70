import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from caudal_host.cli.common import JsonFlag, PortOption, print_json
from caudal_host.cli.proving_options import AdjustedOption, FlowsOption, MeterOption, ProductOption
from caudal_host.cli.report_options import ReportOption
from caudal_host.cli.unit_options import with_twins
from caudal_host.words.messages import later, tr

if TYPE_CHECKING:
    from caudal_host.device.link import Link
    from caudal_host.device.proving import Progress
    from caudal_host.records.series import Series
    from caudal_host.words.wording import Wording

_INTERRUPTED = 130
_START_NOTHING = later(
    "--last, --abort, --correct and --void start no proving. Leave out its settings."
)
_ONE_ACTION = later("give only one of --abort, --correct and --void.")
_NO_METER = later(
    "--method tank and prover calibrate the master. Leave out --meter and --adjusted, "
    "or prove the meter with --method direct."
)


class Method(StrEnum):
    FLY = "fly"
    STANDING = "standing"
    DIRECT = "direct"
    TANK = "tank"
    PROVER = "prover"


def _detail(help: str) -> Any:
    return typer.Option(metavar="TEXT", help=help, rich_help_panel="The job's details")


@with_twins("volume_l")
def prove(
    runs: Annotated[
        int | None, typer.Option(min=1, max=20, help="Good runs at each flow rate.")
    ] = None,
    volume_l: Annotated[
        str | None, typer.Option(metavar="LITRES", help="The volume of each run.")
    ] = None,
    flows: FlowsOption = None,
    method: Annotated[
        Method | None,
        typer.Option(
            case_sensitive=False,
            help="`direct` proves the meter against the rig file's prover. "
            "`prover` and `tank` calibrate the master.",
        ),
    ] = None,
    meter: MeterOption = None,
    product: ProductOption = None,
    adjusted: AdjustedOption = None,
    technician: Annotated[str | None, _detail(help="Who does the proving.")] = None,
    witness: Annotated[str | None, _detail(help="Who sees it done.")] = None,
    seals_off: Annotated[str | None, _detail(help="The seals that were removed.")] = None,
    seals_on: Annotated[str | None, _detail(help="The seals that were fitted.")] = None,
    totaliser: Annotated[str | None, _detail(help="What the meter's totaliser shows.")] = None,
    remarks: Annotated[str | None, _detail(help="Anything else for the certificate.")] = None,
    last: Annotated[
        bool, typer.Option("--last", help="Start nothing: follow or show the latest proving.")
    ] = False,
    abort: Annotated[bool, typer.Option("--abort", help="End the proving under way.")] = False,
    correct: Annotated[
        str | None, typer.Option(metavar="READING", help="Correct the last reading entered.")
    ] = None,
    void: Annotated[
        str | None, typer.Option(metavar="REASON", help="Void the last good run, or --run.")
    ] = None,
    run: Annotated[int | None, typer.Option(min=1, help="The run that --void voids.")] = None,
    report: ReportOption = None,
    port: PortOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Prove a meter on the rig, or rejoin the proving under way.

    The rig file gives whatever is left out.
    """
    from caudal_host.cli.proving_result import print_result
    from caudal_host.device import proving
    from caudal_host.device.day_data import enter_details, typed_text
    from caudal_host.device.link import connect
    from caudal_host.records.series import read_last
    from caudal_host.words.errors import InputError
    from caudal_host.words.language import language
    from caudal_host.words.proving_text import DETAILS
    from caudal_host.words.wording import Wording

    volume = None if volume_l is None else proving.volume_text(volume_l)
    request = proving.Request(
        runs, volume, flows, method and method.value, meter, product, adjusted and adjusted.value
    )
    texts = technician, witness, seals_off, seals_on, totaliser, remarks
    details = {
        key: text and typed_text("--" + key.replace("_", "-"), text)
        for key, text in zip(DETAILS, texts, strict=True)
        if text is not None
    }
    amends = correct is not None or void is not None
    starts = not (last or abort or amends)
    for is_wrong, problem in (
        (not starts and request != proving.Request(), _START_NOTHING),
        (abort + (correct is not None) + (void is not None) > 1, _ONE_ACTION),
        (run and void is None, later("--run goes with --void REASON.")),
        (amends and report and not last, later("--report needs the proving's end. Add --last.")),
        (method in (Method.TANK, Method.PROVER) and (meter or adjusted), _NO_METER),
    ):
        if is_wrong:
            raise InputError(tr(problem))
    with connect(port) as link:
        words = Wording("certificate", language(), minus="-")  # which may be the rig's
        if starts and proving.start_or_rejoin(link, request, details):
            print(words("rejoined"), file=sys.stderr)
        if details and not starts:
            if not proving.is_under_way(link.call("progress")):
                raise InputError(
                    tr("no proving is under way. Add to a filed one with `caudal job`.")
                )
            enter_details(link, details, None)
        if abort:
            link.call("abort")
        if correct is not None:
            print(proving.correct(link, correct, words), file=sys.stderr)
        if void is not None:
            print(proving.void(link, void, run, words), file=sys.stderr)
        if amends and not last:
            if as_json:
                print_json(proving.with_every_key(link.call("progress")))
            return
        progress = _follow(link, words)
        series = read_last(link, progress["number"], with_linked=bool(report))
    is_withdrawn = bool(series.withdrawal(progress["number"]))
    if as_json:
        print_json(proving.with_every_key(progress) | {"withdrawn": is_withdrawn})
    else:
        print_result(progress, series, words)
    if report:
        _write_certificate(series, report, as_json)
    if (progress["verdict"] != "pass" or is_withdrawn) and not abort:
        raise typer.Exit(1)


def _follow(link: "Link", words: "Wording") -> "Progress":
    from caudal_host.cli.proving_terminal import Terminal
    from caudal_host.device.link import Refusal
    from caudal_host.device.proving import follow
    from caudal_host.words.errors import InputError

    try:
        with Terminal(words) as terminal:
            return follow(link, terminal, words=words, unasked=terminal.unasked)
    except KeyboardInterrupt:
        print(words("goes_on"), file=sys.stderr)
        raise typer.Exit(_INTERRUPTED) from None
    except Refusal:
        raise
    except InputError as error:
        raise InputError(str(error) + "\n" + words("goes_on")) from None


def _write_certificate(series: "Series", path: Path, as_json: bool) -> None:
    from caudal_host.certificates.model import Unverified
    from caudal_host.certificates.provings import Order, certify_series
    from caudal_host.cli.certificate_options import announce
    from caudal_host.words.errors import InputError
    from caudal_host.words.language import asked_language

    try:
        announce([certify_series(series, path, Order(language=asked_language()))], as_json)
    except Unverified as error:
        print(f"caudal: {error}", file=sys.stderr)
        raise typer.Exit(1) from None
    except InputError as error:
        raise InputError(
            tr("{error} Then: caudal prove --last --report FILE", error=error)
        ) from None
