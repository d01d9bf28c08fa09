import re
from datetime import datetime

import pytest

from qcsite.core.reading import survey, workbook
from qcsite.core.reading.files import read_path, read_sheets
from qcsite.core.reading.limits import MOST_BYTES
from qcsite.core.reading.sheets import place
from qcsite.core.refusal import Refusal
from tests.core.reading.books import rewritten, xls, xlsx


def rows(data):
    return list(read_sheets(data.encode() if isinstance(data, str) else data)[0].rows())


@pytest.mark.parametrize(
    ("heading", "encoding"),
    [
        *(("溫度 °C", name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "big5hkscs")),
        *((heading, "cp1252") for heading in ("T (°C)", "°F", "N/mm²", "Température – béton", "Größe")),
        *((heading, "big5hkscs") for heading in ("℃", "樣本編號", "深水埗邨", "探頭甲")),
        *((heading, "gbk") for heading in ("℃", "温度", "浇筑日期", "探头甲")),
        *((heading, "shift_jis") for heading in ("℃", "温度", "チャンネル", "測定値")),
    ],
)
def test_encodings(heading, encoding):
    assert rows(f"No,{heading}\n1,2\n".encode(encoding))[0] == (1, ["No", heading])


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("delimiter", ";\t|")
def test_delimiters_win_over_decimal_commas(delimiter, end):
    lines = ["Site A, tower 1", "", "When;T1, °C;T2, °C", "1/3/25;27,5;28,5", ";;", "2/3/25;27,6"]
    assert rows(end.join(lines).replace(";", delimiter))[1:] == [
        (3, ["When", "T1, °C", "T2, °C"]),
        (4, ["1/3/25", "27,5", "28,5"]),
        (6, ["2/3/25", "27,6"]),
    ]


def test_commas_win_over_semicolons_in_text():
    assert rows("Place,A,B\nSlab; beam,55,56\n")[1] == (2, ["Slab; beam", "55", "56"])


def test_a_quoted_cell_may_span_lines():
    assert rows('"Cube\nA","Cube\nB"\n1,"say ""x"", y"\n') == [(1, ["Cube\nA", "Cube\nB"]), (2, ["1", 'say "x", y'])]


@pytest.mark.parametrize("table", ["A,B\n1,2\n3,4\n", '"A","B"\n"1","2"\n"3","4"\n'])
def test_an_unclosed_quote_swallows_nothing(table):
    assert rows(f'Note,"never closed\n{table}end"\n')[1:4] == [(2, ["A", "B"]), (3, ["1", "2"]), (4, ["3", "4"])]


def test_rows_are_counted_without_the_empty_ones():
    assert read_sheets(b"a,b\n,,\n\n1,2")[0].row_count == 2


@pytest.mark.parametrize("make", [xlsx, xls])
def test_workbooks_keep_their_places(make):
    moment = datetime(2025, 3, 1, 14, 30)
    data = make([[], [None, "When", "T"], [], [None, moment, 27, True]])
    assert rows(data) == [(2, ["", "When", "T"]), (4, ["", moment, 27.0, "TRUE"])]


def test_merged_cells_are_filled():
    table = [["S1", 1], [None, 2], [None, 3]]
    filled = [(1, ["S1", 1]), (2, ["S1", 2]), (3, ["", 3])]
    assert rows(xlsx(table, lambda sheet: sheet.merge_cells("A1:A2"))) == filled
    assert rows(xls(table, lambda sheet: sheet.merge(0, 1, 0, 0))) == filled


def test_the_head_of_a_long_sheet_is_read_from_a_shortened_copy(monkeypatch):
    monkeypatch.setattr(survey, "_PIECE", 2000)
    table = [["Title"], *([n, "x"] for n in range(400))]
    sheet = read_sheets(xlsx(table, lambda sheet: sheet.merge_cells("A1:B1")))[0]
    loaded, unpack = [], workbook._unpack
    monkeypatch.setattr(workbook, "_unpack", lambda *args: loaded.append(unpack(*args)) or loaded[-1])
    assert sheet.head(2) == [(1, ["Title", "Title"]), (2, [0, "x"])]
    assert loaded[0]["Sheet"]["row_count"] < 50
    assert sheet.row_count == len(sheet.head(1000)) == 401


def test_an_error_is_not_taken_for_an_empty_cell():
    assert rows(xlsx([["S1", "#DIV/0!"]])) == [(1, ["S1", "#DIV/0!"])]


def test_a_sheet_that_only_claims_a_million_rows_is_ordinary():
    def format_far_cell(sheet):
        sheet["XFD1048576"].number_format = "0.0"

    assert rows(xlsx([["a", 1]], format_far_cell)) == [(1, ["a", 1])]


def test_cells_need_not_say_where_they_are():
    assert rows(rewritten(xlsx([["a", 1]]), lambda xml: re.sub(rb' r="\w+"', b"", xml))) == [(1, ["a", 1])]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"", "empty"),
        (lambda: b"\xef\xbb\xbf \r\n,,\r\n", "empty"),
        (lambda: xlsx([]), "empty"),
        (lambda: b"%PDF-1.7\n", "PDF"),
        (lambda: b"\xff\xd8\xff\xe0JFIF", "photo"),
        (lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (lambda: b"<html><table>", "web page"),
        (lambda: bytes(range(256)) * 9, "binary"),
        (lambda: xlsx([[1]])[:900], "damaged"),
        (lambda: b"1" * (MOST_BYTES + 1), "25 MB"),
        (lambda: b"1," * 501, "500 columns"),
        (lambda: xlsx([[1]], lambda sheet: sheet.cell(1_048_576, 16_384, 1)), "500 columns.*column XFD"),
        (lambda: xlsx([[1]], lambda sheet: sheet.cell(1_048_576, 400, 1)), "stray cell.*row 1048576"),
    ],
)
def test_refusals_say_what_the_file_is(make, words):
    with pytest.raises(Refusal, match=words):
        rows(make())


def test_five_hundred_columns_are_allowed():
    assert len(rows(b"1," * 500 + b"," * 9000)[0][1]) == 500


def test_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_UNPACKED", 1_000_000)
    with pytest.raises(Refusal, match="unpacks to more than"):
        rows(rewritten(xlsx([[1]]), lambda xml: xml + b" " * 1_000_000))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(Refusal, match=r"nothing\.csv cannot be opened"):
        read_path(tmp_path / "nothing.csv")


def test_places():
    assert place("C45", 12, 27) == "sheet “C45”, row 12, column AB"
    assert place("", 3) == "row 3"
