import io
from datetime import date
from decimal import Decimal

import pdfplumber
from django.utils import translation
from pypdf import PdfReader

from qcsite.core.charts import draw_chart
from qcsite.core.documents import Column, Document, Look, Signature, Styled, beside, pdf_response, typesetter
from qcsite.core.models import Project
from tests.core import pdfs

PROJECT = Project(code="T1", name="Harbour Tower 海港大廈", bd_reference="2/1234/25")
AWKWARD = '#panic("x") *b* _i_ $x$ @a <b> \\ = [樓板] // --'
COLUMNS = (Column("Cube", 20), Column("Cast", 12), Column("Strength (MPa)", 10, 1), Column("Verdict", 10))


def example():
    document = Document(PROJECT, "Permit to strike formwork", "Permit 12", "3/F slab", mark="DRAFT")
    document.facts([("Location", AWKWARD), ("Cast", date(2025, 1, 6)), ("Zone", None)])
    document.paragraph("Not yet approved.", Look.BAD)
    document.heading("Evidence")
    document.paragraph("The mean of a pair decides.")
    document.table(
        COLUMNS,
        [
            ["S1A", date(2025, 1, 6), Decimal(50), "Pass"],
            ["S1B", date(2025, 1, 6), beside(46.975, 47), Styled("FAIL", Look.BAD)],
        ],
    )
    document.items(["Keep the props in.", "Cure for 3 days."], numbered=True)
    document.picture(draw_chart(lambda figure: figure.subplots().set_title("強度"), 7, 2), "Strength against age")
    document.signatures(Signature("Requested by", "Site engineer", date(2025, 1, 9)), Signature("Approved by"))
    document.page_break(landscape=True)
    document.heading("Readings")
    document.table(COLUMNS, [], empty="No readings.")
    return document


def test_each_block_is_printed_as_text_with_the_number_on_every_page():
    response = pdf_response(example())
    assert response["Content-Disposition"] == 'attachment; filename="T1 Permit 12.pdf"'
    content = response.getvalue()
    first, second = pdfs.pages(content)
    for said in (AWKWARD, "海港大廈", "強度", "Zone –", "2. Cure for 3 days.", "Date 09 Jan 2025", "Page 1 of 2"):
        assert said in first
    assert all(said in second for said in ("Permit 12", "DRAFT", "No readings.", "Page 2 of 2"))
    assert ["S1A", "06 Jan 2025", "50.0", "Pass"] in pdfs.rows(content)
    assert ["S1B", "06 Jan 2025", "46.98", "FAIL"] in pdfs.rows(content)
    reader = PdfReader(io.BytesIO(content))
    assert [page.mediabox.width > page.mediabox.height for page in reader.pages] == [False, True]
    assert [mark.title for mark in reader.outline] == ["Evidence", "Readings"]


def test_long_and_odd_text_is_neither_lost_nor_run_off_the_page():
    story = " ".join(f"w{n}" for n in range(1500))
    with translation.override("zh-hant"):
        document = Document(PROJECT, "個案報告", "NC-1")
        document.paragraph("W" * 300 + "\x00\ud800")
        document.table(COLUMNS, [[story, date(2025, 1, 6), 1.0, "8" * 90]])
    content = document.content()
    said = pdfs.text(content)
    assert set(story.split()) <= set(said.split())
    assert (said.count("W"), "2025年" in said) == (300, True)
    with pdfplumber.open(io.BytesIO(content)) as pdf:
        assert all(char["x1"] < page.width - 35 for page in pdf.pages for char in page.chars)


def test_a_long_document_is_set_in_pieces_that_run_on(monkeypatch):
    monkeypatch.setattr(typesetter, "_CELLS_AT_ONCE", 40)
    document = Document(PROJECT, "Results", "List 1")
    for name in "AB":
        document.heading(f"Series {name}")
        document.table(COLUMNS, ([f"{name}{n}"] for n in range(13)))
    content = document.content()
    assert [row[0] for row in pdfs.rows(content) if row[0] != "Cube"] == [f"{s}{n}" for s in "AB" for n in range(13)]
    assert [f"Page {n}" in page for n, page in enumerate(pdfs.pages(content), 1)] == [True] * 3
    assert [mark.title for mark in PdfReader(io.BytesIO(content)).outline] == ["Series A", "Series B"]
