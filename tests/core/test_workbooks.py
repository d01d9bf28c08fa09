import io
from datetime import UTC, date, datetime, time
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook
from python_calamine import CalamineWorkbook

from qcsite.core.workbooks import Book, Column, Formula, beside


def cell_for(value, places=None):
    book = Book("Title")
    book.sheet("Sheet", [Column("Heading", places=places)]).table([[value]])
    return load_workbook(io.BytesIO(book.content())).active["A2"]


@pytest.mark.parametrize("text", ["=1+1", "+3/F", "-1/F", "@SUM(A1)", "#N/A", "007", "三樓樓板", "<b>&amp;", " a "])
def test_text_stays_text(text):
    cell = cell_for(text)
    assert (cell.value, cell.data_type) == (text, "s")
    assert cell.quotePrefix == (text[0] in "=+-@")


def test_what_a_workbook_cannot_hold_is_dropped():
    assert cell_for("a\x00b\x1bc\ud800d\uffffe\r\nf").value == "a b c d e\nf"
    assert len(cell_for("x" * 40_000).value) == 32_767


def test_text_that_looks_like_an_escape_reads_back_as_typed():
    book = Book("Title")
    book.sheet("Sheet", [Column("Heading")]).row(["bay_x0041_"])
    assert CalamineWorkbook.from_filelike(io.BytesIO(book.content())).get_sheet_by_index(0).to_python() == [
        ["bay_x0041_"]
    ]


@pytest.mark.parametrize(
    ("value", "places", "stored", "shown"),
    [
        (date(2025, 1, 6), None, datetime(2025, 1, 6), "dd mmm yyyy"),
        (datetime(2025, 1, 6, 20, tzinfo=UTC), None, datetime(2025, 1, 7, 4), "dd mmm yyyy hh:mm"),
        (time(9, 10), None, time(9, 10), "hh:mm"),
        (Decimal("47.000000"), 1, 47, "0.0"),
        (Decimal("37.96"), 1, 37.96, "0.00"),
        (2 / 3, 1, 2 / 3, "0.0"),
        (28, 0, 28, "0"),
        (beside(46.975, 47), None, 46.975, "0.00"),
        (beside(5.5004, Decimal("5.5"), places=2), None, 5.5004, "0.0000"),
        (Formula("=1+1"), None, "=1+1", "General"),
    ],
)
def test_dates_and_numbers_are_real(value, places, stored, shown):
    cell = cell_for(value, places)
    assert (cell.value, cell.number_format) == (stored, shown)


def test_sheet_names_are_made_legal_and_distinct():
    book = Book("Title")
    wanted = ["C45/20", "c45:20", "History", "'", "x" * 40, "X" * 50, "𠮷" * 20]
    assert [book.sheet(name, [Column("A")]).name for name in wanted] == [
        *("C45-20", "c45-20 (2)", "History (2)", "Sheet"),
        *("x" * 31, "X" * 27 + " (2)", "𠮷" * 15),
    ]


@given(st.lists(st.text(max_size=40), min_size=1, max_size=3))
def test_any_text_gives_a_workbook_that_opens(texts):
    book = Book(texts[0], texts[-1])
    for text in texts:
        book.sheet(text, [Column(text)]).table([[text]])
    assert load_workbook(io.BytesIO(book.content())).sheetnames == [sheet.name for sheet in book.sheets]


def test_a_row_is_tall_enough_for_its_wrapped_text():
    book = Book("Title")
    book.sheet("Sheet", [Column("A", 12)]).table([["one\ntwo\nthree"], ["12345678 " * 3], ["板" * 15], ["short"]])
    rows = load_workbook(io.BytesIO(book.content())).active.row_dimensions
    assert [rows[n].height for n in range(2, 6)] == [39, 39, 39, 15]


def test_a_column_widens_rather_than_hide_a_date_or_a_figure():
    book = Book("Title")
    book.sheet("Sheet", [Column("A", 5), Column("B", 5)]).table([[datetime(2025, 1, 6, 9), beside(46.99999, 47)]])
    columns = load_workbook(io.BytesIO(book.content())).active.column_dimensions
    assert (columns["A"].width, columns["B"].width) == (len("06 Jan 2025 09:00") + 1, len("46.99999") + 1)


def test_it_is_set_up_to_print():
    book = Book("Smith & Partners", mark="DRAFT")
    sheet = book.sheet("Sheet", [Column("A"), Column("B")])
    sheet.title("Title")
    sheet.table([[1, 2]])
    opened = load_workbook(io.BytesIO(book.content())).active
    setup = opened.page_setup
    assert (setup.paperSize, setup.orientation, setup.fitToWidth, setup.fitToHeight) == (9, "landscape", 1, 0)
    assert opened.sheet_properties.pageSetUpPr.fitToPage
    assert (opened["A1"].value, opened.print_title_rows, opened.freeze_panes) == ("DRAFT", "$3:$3", "A4")
    assert opened.oddFooter.right.text.endswith("Page &P of &N")
    assert opened.oddHeader.center.text.endswith("DRAFT")
    assert opened.oddHeader.left.text.endswith("Smith && Partners")
