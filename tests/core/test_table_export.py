import io
from datetime import date, datetime

import django_tables2 as tables
from django.test import RequestFactory
from django.utils.html import format_html
from openpyxl import load_workbook

from qcsite.core.figures import figure
from qcsite.core.tables import FIGURE, PAGE_SIZE, DayColumn, Table, table_page


class Sampler(Table):
    number = tables.Column(linkify=lambda: "/somewhere/")
    cast = DayColumn()
    location = tables.Column()
    mean = tables.Column(attrs=FIGURE)
    note = tables.TemplateColumn("<b>{{ record.location }}</b><br>second line")
    struck = tables.Column()
    button = tables.Column(empty_values=(), exclude_from_export=True)

    def render_mean(self, value):
        return format_html("<strong>{}</strong>", figure(value, 47))


def downloaded(query, count=1):
    row = {"cast": date(2025, 1, 6), "location": "=1+1 <script> & co", "mean": 46.975, "struck": False}
    table = Sampler([row | {"number": f"{n:03}"} for n in range(count)])
    response = table_page(RequestFactory().get(f"/?download=xlsx{query}"), "", table, {"title": "Pours/3"})
    assert response["Content-Disposition"].startswith('attachment; filename="Pours-3 ')
    return load_workbook(io.BytesIO(response.content)).active


def test_cells_are_values_and_never_html_or_formulas():
    sheet = downloaded("")
    assert [cell.value for cell in sheet[2]] == ["Number", "Cast", "Location", "Mean", "Note", "Struck"]
    typed = "=1+1 <script> & co"
    expected = ["000", datetime(2025, 1, 6), typed, 46.975, f"{typed}\nsecond line", "No"]
    assert [cell.value for cell in sheet[3]] == expected
    assert "f" not in {cell.data_type for cell in sheet[3]}
    assert sheet["D3"].number_format == "0.00"  # 47.0 would seem to meet the limit.


def test_every_page_is_downloaded_in_the_order_shown():
    sheet = downloaded("&sort=-number&page=2", PAGE_SIZE + 10)
    assert [cell.value for cell in sheet["A"][2:]] == [f"{n:03}" for n in reversed(range(PAGE_SIZE + 10))]
