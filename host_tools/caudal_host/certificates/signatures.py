"""Who signed a PDF, and whether anything but signatures was added to what Caudal wrote."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from asn1crypto import cms, x509
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.diff_analysis import DEFAULT_DIFF_POLICY, DiffResult
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator import ValidationContext

from caudal_host.words.messages import tr

_SIGNS_DOCUMENTS = KeyUsageConstraints(key_usage={"digital_signature", "non_repudiation"})


@dataclass(frozen=True)
class Signature:
    signer: str
    fingerprint: str  # SHA-256 of the signer's certificate
    time: str | None  # by the signer's own clock
    intact: bool
    trusted: bool


def check_signatures(content: bytes, trusted: Sequence[bytes]) -> tuple[list[Signature], list[str]]:
    """Each signature, and what is wrong with the revisions after the first."""
    reader = PdfFileReader(io.BytesIO(content))
    embedded = reader.embedded_regular_signatures
    signatures = [_signature(each, content, trusted) for each in embedded]
    return signatures, list(_additions(reader, embedded)) if embedded else []


def _signature(embedded: Any, content: bytes, trusted: Sequence[bytes]) -> Signature:
    certificate, time = embedded.signer_cert, embedded.self_reported_timestamp
    # Only what the user names is trusted: not the system's authorities, and nothing is fetched.
    context = ValidationContext(
        trust_roots=[x509.Certificate.load(each) for each in trusted],
        allow_fetching=False,
        moment=time,
    )
    status = validate_pdf_signature(
        embedded, context, key_usage_settings=_SIGNS_DOCUMENTS, skip_diff=True
    )
    intact = status.intact and status.valid and _has_clean_padding(embedded, content)
    return Signature(
        certificate.subject.human_friendly,
        certificate.sha256.hex(),
        time and time.isoformat(" ", "seconds"),
        intact,
        intact and status.trusted,
    )


def _has_clean_padding(embedded: Any, content: bytes) -> bool:
    """A signature cannot cover itself, nor the room that is left over after it."""
    _, start, end, _ = embedded.byte_range
    digits = cms.ContentInfo.load(embedded.pkcs7_content).dump().hex().ljust(end - start - 2, "0")
    return content[start:end].decode("latin-1") in (f"<{digits}>", f"<{digits.upper()}>")


def _additions(reader: PdfFileReader, embedded: Sequence[Any]) -> Iterator[str]:
    """From the first revision on, since a page could be changed first and signed after."""
    if embedded[-1].evaluate_signature_coverage() != SignatureCoverageLevel.ENTIRE_FILE:
        yield tr("changed after it was signed: something was added that no signature covers")
    elif not isinstance(DEFAULT_DIFF_POLICY.review_file(reader, 0), DiffResult):
        yield tr("changed after Caudal wrote it, and signed only then")
