"""The PDF, read back with another library than the one that made it."""

import io
from datetime import datetime, time

import pdfplumber
import pytest
from pypdf import PdfReader

from cubes.actions.mixes import change_settings
from cubes.submission.contents import gather
from cubes.submission.imprint import Imprint
from cubes.submission.pdf import pdf
from cubes.submission.workbook import workbook
from qcsite.core import clock
from qcsite.core.figures import rounded
from tests.core import pdfs
from tests.cubes.cases.steps import close, the_case
from tests.cubes.submission.books import cast, day, opened, scope, table

MM = 72 / 25.4
LOCATION = "三樓樓板 #x $y$ *z*"
FIGURES = ("Cube A (MPa)", "Cube B (MPa)", "Result (MPa)", "Mean of 4 (MPa)", "Mean limit (MPa)", "SD of 40 (MPa)")


def shown(cell):
    return str(rounded(cell.value, len(cell.number_format.partition(".")[2])))


def test_a_month_is_short_whole_and_fit_for_the_hub(site):
    """The worst of its kind: a pour to each sample, all entered late. The blank charts are the size of real ones."""
    change_settings(site.qa, site.project, name="海港大廈 Harbour Tower", address="九龍 " * 60, rse="The RSE")
    with clock.held_at(datetime.combine(day(120), time(12), clock.HONG_KONG)):
        for grade in (40, 35, 45, 60):
            values = [(grade + 12 + n * 7 % 5, grade + 13.3 + n * 3 % 4) for n in range(52)]
            values[45] = grade - 3 if grade == 40 else values[45]
            cast(site, values, mix=site.mix if grade == 40 else site.add_mix(f"{grade}D", grade), location=LOCATION)
    close(site, the_case(site))
    contents, imprint = gather(scope(site, 42, 52)), Imprint(clock.now(), "Submission 7", "QA", "Entry 1")
    content, book = pdf(contents, imprint), opened(workbook(contents, imprint))

    pages, rows = pdfs.pages(content), pdfs.rows(content)
    assert len(pages) <= 10
    assert all("Submission 7" in page and f"Page {n} of {len(pages)}" in page for n, page in enumerate(pages, 1))
    for said in ("海港大廈", "16 Feb 2025 to 26 Feb 2025", "Not all of the concrete complies", "accepted on the RSE's"):
        assert said in pages[0]
    assert "I submit the results" in pages[1]
    assert not {"Cores", "Striking permits", "Corrections"} & set(marks(content))
    assert {"Summary", "Series 45D", "Non-compliances", "Appendix: Rules"} < set(marks(content))

    own = {row[0]: row for row in rows if len(row) == 14}
    earlier = {row[n]: row[n + 2] for row in rows if len(row) == 12 for n in range(0, 12, 3)}
    lines = [line for grade in (40, 35, 45, 60) for line in table(book[f"{grade}D"])]
    assert len(lines) == 208
    for line in lines:
        number = line["Sample"].value
        if line["Date cast"].value.date() < day(42):
            assert earlier[number] == shown(line["Result (MPa)"])
        else:
            assert own[number][2].replace(" ", "") == LOCATION.replace(" ", "")
            assert own[number][7:] == [*(shown(line[name]) for name in FIGURES), line["Verdict"].value]

    with pdfplumber.open(io.BytesIO(content)) as read:
        front = read.pages[0]
        drawn = [thing for things in front.objects.values() for thing in things]
        assert not [t for t in drawn if t["x1"] > front.width - 100 * MM and t["bottom"] > front.height - 65 * MM]
    reader = PdfReader(io.BytesIO(content))
    assert not reader.is_encrypted
    assert "/OCProperties" not in reader.root_object
    fonts = [font.get_object() for page in reader.pages for font in page["/Resources"]["/Font"].values()]
    assert all({"/FontFile2", "/FontFile3"} & set(f["/DescendantFonts"][0]["/FontDescriptor"]) for f in fonts)


def marks(content):
    return [mark.title for mark in PdfReader(io.BytesIO(content)).outline]


@pytest.mark.parametrize("values", [[], [()], [55]], ids=["no concrete", "no result", "one result"])
def test_a_draft_with_little_in_it_is_marked_on_every_page(site, values, charts):
    cast(site, values)
    response = site.client(site.viewer).get(site.url("submission-draft"), {"download": "pdf"})
    assert all("DRAFT: not issued" in page for page in pdfs.pages(response.getvalue()))
