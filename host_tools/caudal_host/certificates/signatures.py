"""Who signed a PDF, whether each signature holds, and whether the user trusts its signer."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from asn1crypto import cms, x509
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator import ValidationContext

_SIGNS_DOCUMENTS = KeyUsageConstraints(key_usage={"digital_signature", "non_repudiation"})


@dataclass(frozen=True)
class Signature:
    signer: str
    fingerprint: str  # SHA-256 of the signer's certificate
    time: str | None  # by the signer's own clock
    intact: bool
    trusted: bool


def check_signatures(content: bytes, trusted: Sequence[bytes]) -> tuple[list[Signature], bool]:
    """Each signature, and whether the last one covers the file to its end."""
    embedded = PdfFileReader(io.BytesIO(content)).embedded_regular_signatures
    signatures = [_signature(each, content, trusted) for each in embedded]
    coverage = embedded[-1].evaluate_signature_coverage() if embedded else None
    return signatures, coverage == SignatureCoverageLevel.ENTIRE_FILE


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
    intact = status.intact and status.valid and _has_clean_frame(embedded, content)
    return Signature(
        _name(certificate.subject),
        certificate.sha256.hex(),
        time and time.isoformat(" ", "seconds"),
        intact,
        intact and status.trusted,
    )


def _name(subject: x509.Name) -> str:
    """Every part, the most particular first, without the library's English labels."""
    names = [str(part["value"].native) for parts in subject.chosen for part in parts]
    return ", ".join(reversed(names))


def _has_clean_frame(embedded: Any, content: bytes) -> bool:
    """A signature cannot cover its own frame, nor the room that is left over after it."""
    _, start, end, _ = embedded.byte_range
    frame = cms.ContentInfo.load(embedded.pkcs7_content)
    digits = frame.dump().hex().ljust(end - start - 2, "0")
    signed, signer = embedded.signed_data, embedded.signer_info
    return (
        content[start:end].decode("latin-1") in (f"<{digits}>", f"<{digits.upper()}>")
        and len(frame) == 2
        and {signed["version"].native, signer["version"].native} <= {"v1", "v3"}
        and signer["digest_algorithm"].native in signed["digest_algorithms"].native
    )
