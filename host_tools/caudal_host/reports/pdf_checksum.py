"""A PDF's own length and SHA-256, among its keywords. Only a key can show a forgery."""

import hashlib
import re

_NAME = b"caudal-sha256:"
_WRITTEN = re.compile(_NAME + rb"\d{10}:[0-9a-f]{64}")

BLANK = _NAME + b"0" * 10 + b":" + b"0" * 64


def filled_in(pdf: bytes) -> bytes:
    """The checksum is of the file with `BLANK` in its place."""
    checksum = hashlib.sha256(pdf).hexdigest().encode()
    return pdf.replace(BLANK, b"%s%010d:%s" % (_NAME, len(pdf), checksum))


def is_named_in(content: bytes) -> bool:
    return _NAME in content


def original(content: bytes) -> bytes | None:
    """The file as it was written, without what a signature added; None if it has changed."""
    for written in list(dict.fromkeys(each[0] for each in _WRITTEN.finditer(content)))[:8]:
        start = content[: int(written.split(b":")[1])]
        if written in start and filled_in(start.replace(written, BLANK)) == start:
            return start
    return None
