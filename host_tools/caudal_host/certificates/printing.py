"""From a piece of work to its certificate's file."""

import sys
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from caudal import __version__
from caudal_host.certificates.gaps import mend
from caudal_host.certificates.issuing import Request, issue_for
from caudal_host.certificates.model import LOGO_FILE, Files, Gap, Issue, Kind, Work
from caudal_host.certificates.pages import pages
from caudal_host.reports.writing import Signer, refuse_to_sign, write_report


@dataclass(frozen=True)
class Printed:
    path: Path
    issue: Issue
    files: Files
    mends: list[str]  # what a draft lacks, and how to add it
    is_reprint: bool
    kept: Path | None  # where the file that had this name went
    has_result: bool  # without one it stays a draft, whatever is added


def certify(
    work: Work, out: Path, language: str, request: Request, signer: Signer | None = None
) -> Printed:
    refuse_to_sign(out, signer)
    certificate = issue_for(work, language, request)
    issue = certificate.issue.model_copy(update={"made_with": made_with()})
    if certificate.is_reprint:
        work = work_of(issue.kind, certificate.files)
    kept = write_report(pages(issue, work, certificate.files), out, signer)
    mends = [mend(gap, request.laboratory.path) for gap in certificate.gaps]
    has_result = Gap("result") not in certificate.gaps
    return Printed(out, issue, certificate.files, mends, certificate.is_reprint, kept, has_result)


def work_of(kind: Kind, files: Files) -> Work:
    own = {name: content for name, content in files.items() if name != LOGO_FILE}
    if kind == "water":
        from caudal_host.certificates.water_work import water_work

        return water_work(own)
    from caudal_host.certificates.proving_work import proving_work

    return proving_work(own)


def made_with() -> dict[str, str]:
    """All that decides a PDF's bytes, beside its content."""
    libraries = {name: version(name) for name in ("typst", "matplotlib", "numpy")}
    return {"caudal": __version__, **libraries, "system": sys.platform}
