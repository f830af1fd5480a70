from pathlib import Path
from typing import Annotated

import typer

from caudal_host.cli.certificate_options import password_for
from caudal_host.cli.common import JsonFlag, console, print_json, table
from caudal_host.words.errors import InputError
from caudal_host.words.messages import tr


def laboratory(
    new_key: Annotated[
        Path | None,
        typer.Option(metavar="KEY.p12", help="Make a key to sign with, in the laboratory's name."),
    ] = None,
    issued: Annotated[bool, typer.Option("--issued", help="List the certificates.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Start or check the file of the laboratory's details, which certificates need."""
    from caudal_host.certificates.gaps import issuer_gaps, mend
    from caudal_host.certificates.laboratory import laboratory_path, read_laboratory
    from caudal_host.examples import sample
    from caudal_host.files.text import write_file

    path = laboratory_path()
    if not path.exists():
        write_file(path, sample("laboratory.toml"))
    found = read_laboratory(path)
    if new_key:
        return _make_key(new_key, found.settings.laboratory.name.strip(), path, as_json)
    if issued:
        return _list(found.register_path, as_json)
    missing = [mend(gap, path) for gap in issuer_gaps(found.settings.laboratory)]
    if as_json:
        return print_json(
            {"file": str(path), "register": str(found.register_path), "missing": missing}
        )
    print(tr("The laboratory's details are in {path}", path=path))
    print(tr("The register of its certificates is {path}", path=found.register_path))
    print(tr("It lacks:") if missing else tr("It has all that is required of the laboratory."))
    for line in missing:
        print("  - " + line)
    return None


def _make_key(key: Path, name: str, settings: Path, as_json: bool) -> None:
    from caudal_host.certificates.keys import make_key

    if not name:
        raise InputError(tr("{path}: give the laboratory's `name` first.", path=settings))
    public, fingerprint = make_key(key, name, password_for(key, is_new=True))
    if as_json:
        print_json({"key": str(key), "public": str(public), "fingerprint": fingerprint})
        return
    print(tr("Wrote {path}. Keep it and its password to yourself.", path=key))
    print(tr("Wrote {path}. Give it to your customers, for `caudal verify --trust`.", path=public))
    print(tr("The signer's fingerprint (SHA-256): {digits}", digits=fingerprint))


def _list(register_path: Path, as_json: bool) -> None:
    from caudal_host.certificates import register

    with register.opened(register_path) as given:
        rows = [
            [each.issue.number, str(each.issue.issued), each.issue.job.customer, each.replaced_by]
            for each in given.everything()
        ]
    if as_json:
        keys = ("number", "issued", "customer", "replaced_by")
        print_json({"certificates": [dict(zip(keys, row, strict=True)) for row in rows]})
        return
    headings = [tr("Certificate"), tr("Issued"), tr("Customer"), tr("Replaced by")]
    console().print(table(headings, [[each or "" for each in row] for row in rows], 4))
