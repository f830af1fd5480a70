"""The laboratory's signing key, and the certificates of the signers that a user trusts."""

import io
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12

from caudal_host.files.text import read_bytes, write_file
from caudal_host.reports.writing import Signer
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr

_LIMIT_BYTES = 1_000_000
_LIFE = timedelta(days=3653)
_NAME_BYTES = 64  # the most that X.509 allows


def signer_of(path: Path, password: str) -> Signer:
    """It signs by PAdES, and asks no server for the time or for anything else."""
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    content, secret = read_bytes(path, _LIMIT_BYTES), password.encode() or None
    try:
        key, certificate, _ = pkcs12.load_key_and_certificates(content, secret)
    except ValueError:
        raise InputError(
            tr("{path}: the password is wrong, or this is not a .p12 or .pfx key.", path=path)
        ) from None
    if not (key and certificate):
        raise InputError(tr("{path}: needs both a private key and its certificate.", path=path))
    first, last = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if not first <= datetime.now(UTC) <= last:
        raise InputError(
            tr(
                "{path}: is valid only from {first} to {last}. Check the clock, or get a new key.",
                path=path,
                first=first.date(),
                last=last.date(),
            )
        )
    signer = signers.SimpleSigner.load_pkcs12_data(content, (), secret)
    metadata = signers.PdfSignatureMetadata("Laboratory", subfilter=fields.SigSeedSubFilter.PADES)

    def sign(pdf: bytes) -> bytes:
        writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
        return bytes(signers.sign_pdf(writer, metadata, signer).getvalue())

    return sign


def read_trusted(path: Path) -> list[bytes]:
    """Each certificate in a PEM or DER file, as DER."""
    content = read_bytes(path, _LIMIT_BYTES)
    try:
        if b"-----BEGIN" in content:
            found = x509.load_pem_x509_certificates(content)
        else:
            found = [x509.load_der_x509_certificate(content)]
    except ValueError:
        raise InputError(
            tr("{path}: is not a signer's certificate. Give a .cer, .crt or .pem file.", path=path)
        ) from None
    return [each.public_bytes(serialization.Encoding.DER) for each in found]


def make_key(path: Path, name: str, password: str) -> tuple[Path, str]:
    """A self-signed key. Gives the file of its public certificate, and its fingerprint."""
    public = path.with_suffix(".cer")
    if path.suffix.lower() not in (".p12", ".pfx"):
        raise InputError(tr("{path}: give the key a name ending in .p12.", path=path))
    if taken := [each for each in (path, public) if each.exists()]:
        raise InputError(tr("{path}: already exists. Give another name.", path=taken[0]))
    if not password:
        raise InputError(tr("a key needs a password."))
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    common_name = name.encode()[:_NAME_BYTES].decode(errors="ignore")
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common_name)])
    signs_documents = x509.KeyUsage(True, True, *[False] * 7)
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + _LIFE)
        .add_extension(signs_documents, critical=True)
        .sign(key, hashes.SHA256())
    )
    locked = serialization.BestAvailableEncryption(password.encode())
    write_file(path, pkcs12.serialize_key_and_certificates(None, key, certificate, None, locked))
    write_file(public, certificate.public_bytes(serialization.Encoding.PEM))
    return public, certificate.fingerprint(hashes.SHA256()).hex()
