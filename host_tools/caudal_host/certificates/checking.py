"""Checking a certificate's PDF with nothing else at hand."""

import io
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from pypdf import PdfReader

from caudal_host.certificates.model import ISSUE_FILE, Files, Issue, Unverified, Work
from caudal_host.certificates.pages import pages
from caudal_host.certificates.printing import made_with, work_of
from caudal_host.certificates.revisions import has_overlay, shows_the_same
from caudal_host.files.text import read_bytes
from caudal_host.records.findings import Finding
from caudal_host.reports import pdf_checksum
from caudal_host.reports.as_pdf import as_pdf
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

if TYPE_CHECKING:
    from caudal_host.certificates.signatures import Signature

_LIMIT_BYTES = 50_000_000
_QUOTED_WORDS = 12

# They log, with tracebacks, what is reported here as a fault.
for _library in ("pypdf", "pyhanko", "pyhanko_certvalidator"):
    logging.getLogger(_library).addHandler(logging.NullHandler())


@dataclass
class Checked:
    """`pages` is how much of them was found to follow from the records."""

    issue: Issue | None = None
    records: int = 0
    pages: Literal["identical", "text", "results"] | None = None
    signatures: list["Signature"] = field(default_factory=list)
    faults: list[Finding] = field(default_factory=list)

    def fault(self, subject: str, text: str) -> None:
        self.faults.append(Finding(subject, text))


def check_pdf(path: Path, trusted: Sequence[bytes] = ()) -> Checked:
    """With `trusted` certificates, the file must be signed by one of them or under one."""
    content, checked = read_bytes(path, _LIMIT_BYTES), Checked()
    if not (pdf_checksum.is_named_in(content) or ISSUE_FILE.encode() in content):
        raise InputError(tr("{path}: is not a PDF that Caudal wrote.", path=path))
    original = check_file(content, trusted, checked)
    with _as_fault(checked):
        _check_content(original or content, checked)
    if not (checked.issue or checked.signatures or checked.faults):
        raise InputError(tr("{path}: has no records and no signature to check.", path=path))
    return checked


def check_file(content: bytes, trusted: Sequence[bytes], checked: Checked) -> bytes | None:
    """Its bytes and its signatures. Gives the file as Caudal wrote it, if that is intact."""
    original = pdf_checksum.original(content)
    if not original:
        checked.fault("file", tr("changed or damaged since Caudal wrote it"))
    if content != original:
        with _as_fault(checked):
            _check_additions(content, original, trusted, checked)
    if trusted and not any(each.trusted for each in checked.signatures):
        checked.fault("signature", tr("no signer that you trust has signed this file as it is"))
    return original


@contextmanager
def _as_fault(checked: Checked) -> Iterator[None]:
    """A damaged PDF makes its readers raise errors of every kind."""
    try:
        yield
    except Exception as error:
        brief = " ".join(f"{type(error).__name__}: {error}".split())[:120]
        if not checked.faults:
            checked.fault("file", tr("damaged, or from a newer Caudal ({error})", error=brief))


def _check_additions(
    content: bytes, original: bytes | None, trusted: Sequence[bytes], checked: Checked
) -> None:
    from caudal_host.certificates.signatures import check_signatures

    checked.signatures, is_covered = check_signatures(content, trusted)
    if not all(each.intact for each in checked.signatures):
        checked.fault("signature", tr("broken: the file changed after it was signed"))
    elif checked.signatures and not is_covered:
        checked.fault(
            "file", tr("changed after it was signed: something was added that no signature covers")
        )
    elif original and not checked.signatures:
        checked.fault("file", tr("something was added after Caudal wrote it"))
    elif original and not shows_the_same(original, content):
        checked.fault("file", tr("changed after Caudal wrote it, and signed only then"))
    if has_overlay(content):
        checked.fault("file", tr("a note, a field or a visible signature was laid over a page"))


def _check_content(content: bytes, checked: Checked) -> None:
    reader = PdfReader(io.BytesIO(content))
    files: Files = {each.name: each.content for each in reader.attachment_list}
    if ISSUE_FILE not in files:
        return
    issue = checked.issue = Issue.from_json(files.pop(ISSUE_FILE))
    try:
        work = work_of(issue.kind, files)
    except Unverified as error:
        checked.faults += error.faults
        return
    checked.records = work.count
    expected = as_pdf(pages(issue, work, files))
    if expected == content:
        checked.pages = "identical"
    else:
        _compare(_words(reader), _words(PdfReader(io.BytesIO(expected))), issue, work, checked)


def _words(reader: PdfReader) -> list[str]:
    return [word for page in reader.pages for word in page.extract_text().split()]


def _compare(
    found: list[str], expected: list[str], issue: Issue, work: Work, checked: Checked
) -> None:
    """Other libraries draw a page a little differently, and another Caudal words it differently."""
    text, ours = "".join(found), made_with()
    if issue.made_with.get("caudal") != ours["caudal"]:
        wanted = [issue.number, *work.results(issue.language)]
        absent = [line for line in wanted if "".join(line.split()) not in text]
        for line in absent:
            checked.fault("pages", tr("the records give “{text}”, and they do not", text=line))
        checked.pages = None if absent else "results"
    elif text != "".join(expected):
        checked.fault("pages", _first_difference(found, expected))
    elif issue.made_with == ours:
        checked.fault("pages", tr("they have the records' text, but are not drawn as Caudal would"))
    else:
        checked.pages = "text"


def _first_difference(found: list[str], expected: list[str]) -> str:
    changes = SequenceMatcher(None, found, expected).get_opcodes()
    _, start, end, their_start, their_end = next(each for each in changes if each[0] != "equal")

    def quoted(words: list[str], start: int, end: int) -> str:
        return " ".join(words[max(start - 2, 0) : end + 2][:_QUOTED_WORDS])

    return tr(
        "they say “{found}” where the records give “{expected}”",
        found=quoted(found, start, end),
        expected=quoted(expected, their_start, their_end),
    )
