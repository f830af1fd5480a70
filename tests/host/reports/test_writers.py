"""Both writers, on a document that has every block, with awkward text in every place."""

import io
import re

import pytest
from pypdf import PdfReader

from caudal_host.reports import blocks as b
from caudal_host.reports import pdf_checksum
from caudal_host.reports.as_html import as_html
from caudal_host.reports.as_pdf import as_pdf
from caudal_host.reports.error_plot import ErrorPoint, Limit, error_plot
from caudal_host.reports.figures import figure_svg
from caudal_host.words.wording import Wording

TEXT = '</style><i>$\\frac{$ id="a" & #panic() *b* @c // 水\x1b'


@pytest.fixture(scope="module")
def document():
    words = Wording("common", "es")
    plain = figure_svg(words, lambda figure: figure.subplots().plot([0, 1], [1.0001, 1.0005], "o"))
    errors = error_plot(words, TEXT, [ErrorPoint(0.5, 0.4, 0.1)], [Limit(0.1, 10, 0.3)], log_x=True)
    blocks = [
        b.Heading(TEXT),
        b.Paragraph(TEXT),
        b.Notice("n", [TEXT]),
        b.Notice("left out", []),
        b.Columns([b.facts(TEXT, ("a", TEXT), ("left out", ""))]),
        b.Verdict("v", b.Mark("m", "fail"), TEXT, []),
        b.Grid(TEXT, ["h"], [[TEXT]], text_columns=1, notes=[TEXT]),
        b.Budget("", ["a", "b"], [[TEXT, "1"]], [0.255], [["total", "1"]]),
        b.Headlines([("a", TEXT)]),
        b.Plot(plain, TEXT),
        b.Plot(errors, "c"),
        b.Together([b.Signatures([("role", TEXT)])]),
    ]
    return b.Document("Prueba", "es", blocks, TEXT, issuer=TEXT, address=[TEXT])


@pytest.fixture(scope="module")
def html(document):
    return as_html(document)


@pytest.fixture(scope="module")
def pdf(document):
    return as_pdf(document)


def letters_of(pdf):
    return "".join(
        "".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages
    )


def test_users_text_stays_text_in_html(html):
    assert "<i>" not in html
    assert html.count("</style>") == html.count("<style")
    assert '&lt;i&gt;$\\frac{$ id="a" &amp; #panic() *b* @c // 水\ufffd</text>' in html


def test_users_text_stays_text_in_a_pdf(pdf):
    shown = "".join(TEXT.split()).replace("水\x1b", "[U+6C34][U+001B]")
    # Thirteen places in the blocks, three in the letterhead, and the foot of each page.
    assert letters_of(pdf).count(shown) == 13 + 3 + len(PdfReader(io.BytesIO(pdf)).pages)


def test_numbers_follow_the_language_in_tables_and_on_both_kinds_of_axis(html):
    assert all(each in html for each in ("25,5</td>", ">1,00030</text>", ">0,5</text>"))


def test_figures_are_numbered_and_share_no_id(html):
    assert re.findall(r"Figura (\d)", html) == ["1", "2"]
    ids = re.findall(r'<\w+ id="([^"]+)"', html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:href="#|url\(#)([\w-]+)', html)) <= set(ids)


def test_the_page_needs_no_other_file_and_shows_nothing_empty(html):
    assert not re.search(r'src=|<link|@import|href="[^#]|url\([^#]|left out', html)


def test_the_pdf_declares_pdf_a_and_counts_its_pages(pdf):
    assert b"<pdfaid:part>3</pdfaid:part>" in pdf
    count = len(PdfReader(io.BytesIO(pdf)).pages)
    assert f"Página{count}de{count}" in letters_of(pdf)


def test_a_block_taller_than_a_page_loses_no_line():
    lines = [f"line {number}." for number in range(90)]
    blocks = [b.Notice("n", lines), b.Facts("f", [("a", line) for line in lines])]
    pages = PdfReader(io.BytesIO(as_pdf(b.Document("t", "en", blocks)))).pages
    assert all(page.extract_text().count("line") < 90 for page in pages)
    assert sum(page.extract_text().count("line") for page in pages) == 180


def test_a_changed_byte_breaks_the_files_checksum(pdf):
    assert pdf_checksum.original(pdf) == pdf
    of_checksum = range(start := pdf.index(b"caudal-sha256"), start + len(pdf_checksum.BLANK))
    for at in (*range(0, len(pdf), 101), *of_checksum, len(pdf) - 1):
        assert not pdf_checksum.original(pdf[:at] + bytes([pdf[at] ^ 1]) + pdf[at + 1 :]), at
