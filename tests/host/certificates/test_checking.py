"""`caudal verify` on PDFs: as written, damaged, rewritten, signed, and changed around signing."""

import io
import socket
from dataclasses import replace

import pytest
from pyhanko.pdf_utils import generic
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import fields
from pypdf import PdfReader

from caudal_host.certificates import printing
from caudal_host.certificates.keys import make_key, signer_of
from caudal_host.reports.blocks import Columns, Mark, Notice, Verdict


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    """Two keys in the same name."""
    folder = tmp_path_factory.mktemp("keys")
    for name in ("ours", "other"):
        make_key(folder / f"{name}.p12", "Peña Lab", "contraseña")
    return folder


@pytest.fixture(autouse=True)
def offline(monkeypatch):
    monkeypatch.setenv("CAUDAL_KEY_PASSWORD", "contraseña")
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: pytest.fail("used the network"))


@pytest.fixture
def pdf(report, tmp_path):
    def write(*flags):
        assert report("found", *flags, out="c.pdf").status == 0
        return (tmp_path / "c.pdf").read_bytes()

    return write


@pytest.fixture
def verify(caudal, tmp_path):
    def run(content, *flags):
        (tmp_path / "received.pdf").write_bytes(content)
        outcome = caudal("verify", tmp_path / "received.pdf", "--json", *flags)
        assert outcome.status == bool(outcome.json["faults"])
        return outcome.json | {"said": " ".join(each["text"] for each in outcome.json["faults"])}

    return run


@pytest.fixture
def forged(pdf, monkeypatch):
    """By someone who changes the document in Caudal itself, so that the file's checksum holds."""

    def write(change, **made_with):
        pages, ours = printing.pages, printing.made_with()
        with monkeypatch.context() as patch:
            patch.setattr(printing, "pages", lambda *arguments: change(pages(*arguments)))
            patch.setattr(printing, "made_with", lambda: ours | made_with)
            return pdf()

    return write


def with_another_verdict(document):
    def turned(block):
        if isinstance(block, Columns) and isinstance(block.parts[0], Verdict):
            return Columns([replace(block.parts[0], outcome=Mark("Fail"))])
        return block

    return replace(document, blocks=list(map(turned, document.blocks)))


def painted_over(content):
    writer, output = IncrementalPdfFileWriter(io.BytesIO(content)), io.BytesIO()
    patch = writer.add_object(generic.StreamObject(stream_data=b"1 g 50 400 300 80 re f"))
    writer.add_stream_to_page(0, patch)
    writer.write(output)
    return output.getvalue()


def test_it_verifies_alone_and_carries_the_rigs_own_file(pdf, verify, visit, monkeypatch):
    content = pdf("--language", "es")
    monkeypatch.setenv("CAUDAL_LABORATORY", "absent.toml")
    found = verify(content)
    assert (found["said"], found["pages"], found["certificate_number"]) == ("", "identical", "L-07")
    carried = PdfReader(io.BytesIO(content)).attachments
    assert carried["proving-0001.json"] == [(visit / "found/proving-0001.json").read_bytes()]
    assert b"power_up" not in carried["audit-trail.jsonl"][0]


def test_damage_and_additions_fail(pdf, verify):
    content = pdf()
    middle = len(content) // 2
    assert "changed or damaged" in verify(content[:middle] + b"\0" + content[middle:])["said"]
    assert "changed or damaged" in verify(content[:-20])["said"]
    assert "was added" in verify(painted_over(content))["said"]


@pytest.mark.parametrize(
    ("made_with", "compared"),
    [({}, "identical"), ({"typst": "0"}, "text"), ({"caudal": "0"}, "results")],
)
def test_pages_that_differ_from_the_records_fail(forged, verify, made_with, compared):
    def reworded(document):
        if "caudal" in made_with:
            return replace(document, title="An older title")
        return replace(document, identity="0") if made_with else document

    assert verify(forged(reworded, **made_with))["pages"] == compared
    assert "Pass" in verify(forged(with_another_verdict, **made_with))["said"]


def test_the_same_text_drawn_otherwise_fails(forged, verify):
    def greyed(block):
        return replace(block, tone="neutral") if isinstance(block, Notice) else block

    content = forged(lambda document: replace(document, blocks=list(map(greyed, document.blocks))))
    assert "not drawn as" in verify(content)["said"]


def test_an_edited_record_inside_fails(forged, verify):
    def edited(document):
        files = [
            replace(each, content=each.content.replace(b'"verdict": "pass"', b'"verdict": "fail"'))
            for each in document.attachments
        ]
        return replace(document, attachments=files)

    assert "result.verdict" in verify(forged(edited))["said"]


def test_a_signature_names_its_signer_who_is_trusted_only_by_certificate(pdf, verify, keys):
    unsigned, signed = pdf(), pdf("--sign", keys / "ours.p12")
    ours, other = ("--trust", keys / "ours.cer"), ("--trust", keys / "other.cer")
    for flags, is_trusted, fails in (((), False, False), (ours, True, False), (other, False, True)):
        found = verify(signed, *flags)
        (signature,) = found["signatures"]
        assert signature["signer"] == "Peña Lab"
        assert (signature["trusted"], bool(found["faults"])) == (is_trusted, fails)
    assert "no signer that you trust" in verify(unsigned, *ours)["said"]


def test_a_change_before_or_after_signing_fails(pdf, verify, keys):
    sign, content = signer_of(keys / "ours.p12", "contraseña"), pdf()
    signed = sign(content)
    assert "after it was signed" in verify(painted_over(signed))["said"]
    assert "signed only then" in verify(sign(painted_over(content)))["said"]
    noted = IncrementalPdfFileWriter(io.BytesIO(content))
    fields.append_signature_field(noted, fields.SigFieldSpec("Cover", box=(50, 400, 350, 480)))
    noted.write(output := io.BytesIO())
    assert "laid over a page" in verify(sign(output.getvalue()))["said"]
    version = signed.index(b"020101", signed.rindex(b"/Contents <")) + 4
    padding = signed.index(b"0" * 200 + b">")
    for at in (len(content) - 3000, padding, version):
        assert "broken" in verify(signed[:at] + b"1" + signed[at + 1 :])["said"]


def test_a_wrong_password_or_html_takes_no_number(report, caudal, keys, monkeypatch):
    assert "only a PDF" in report("found", "--sign", keys / "ours.p12").err
    monkeypatch.setenv("CAUDAL_KEY_PASSWORD", "wrong")
    assert "password is wrong" in report("found", "--sign", keys / "ours.p12", out="c.pdf").err
    assert caudal("laboratory", "--issued", "--json").json["certificates"] == []
