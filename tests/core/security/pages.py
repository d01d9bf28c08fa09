"""Reads whatever a URL answers with."""

from io import BytesIO
from zipfile import ZipFile

from openpyxl import load_workbook

from qcsite.core.downloads import XLSX


def workbooks_in(response, content):
    if response.get("Content-Type") == "application/zip":
        with ZipFile(BytesIO(content)) as archive:
            return [load_workbook(BytesIO(archive.read(name))) for name in archive.namelist() if name.endswith(".xlsx")]
    return [load_workbook(BytesIO(content))] if response.get("Content-Type") == XLSX else []


def cells_of(workbook):
    return [cell for sheet in workbook for row in sheet.iter_rows() for cell in row if cell.value is not None]


def text_of(response):
    content = response.getvalue()
    if workbooks := workbooks_in(response, content):
        return "\n".join(str(cell.value) for workbook in workbooks for cell in cells_of(workbook))
    return content.decode(errors="replace")
