"""Sound files as other programs write them."""

from io import BytesIO
from zipfile import ZipFile

import pytest

from qcsite.core.reading.encoding import decode
from qcsite.core.reading.files import read_sheets
from tests.core.reading.books import xlsx

ROWS = [["Sample", "Strength"], ["S1", 55.5]]


def rows_of(data):
    return [cells for _number, cells in read_sheets(data)[0].rows()]


def rewritten(data, old, new):
    copy = BytesIO()
    with ZipFile(BytesIO(data)) as before, ZipFile(copy, "w") as after:
        assert any(old in before.read(name) for name in before.namelist())
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new))
    return copy.getvalue()


def test_zip_headers_that_differ_on_a_time():
    data = bytearray(xlsx(ROWS))
    for part in ZipFile(BytesIO(data)).infolist():
        data[part.header_offset + 10] ^= 1
    assert rows_of(bytes(data)) == ROWS


def test_a_cell_that_only_openpyxl_knows():
    data = rewritten(xlsx([[*ROWS[0], "#N/A"], ROWS[1]]), b"#N/A", b"#SPILL!")
    assert rows_of(data) == [[*ROWS[0], "#SPILL!"], ROWS[1]]


def test_a_formula_that_gave_empty_text_was_calculated():
    data = xlsx([ROWS[0], ["S1", "=C1"]])
    assert read_sheets(data)[0].unsaved == {2: [1]}
    assert read_sheets(rewritten(data, b'<c r="B2">', b'<c r="B2" t="str">'))[0].unsaved == {}


@pytest.mark.parametrize(
    ("written", "data"),
    [
        ("位置,備註\n3/F～5/F 樓板,€12 ￥5‧", "位置,備註\n3/F～5/F 樓板,€12 ￥5‧".encode("cp950")),
        ("位置,備註\n深水埗,€", "位置,備註\n深水埗,".encode("big5hkscs") + "€".encode("cp950")),
        ("位置,备注\n楼板,€1", "位置,备注\n楼板,".encode("gbk") + b"\x801"),
        ("Cost,Place\n€12,Slab", "Cost,Place\n€12,Slab".encode("cp1252")),
    ],
)
def test_windows_own_code_pages(written, data):
    assert decode(data)[0] == written
