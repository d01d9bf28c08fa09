"""Builds series quickly, and opens the workbooks made from them."""

import io
import os
import shutil
import subprocess
from datetime import timedelta
from decimal import Decimal
from itertools import zip_longest

import pytest
from openpyxl import load_workbook

from cubes.actions.verdicts import refresh
from cubes.models import Cube, Pour, Sample
from cubes.submission.contents import gather
from cubes.submission.scope import Scope
from cubes.submission.workbook import Imprint, workbook
from qcsite.core import clock
from qcsite.core.acting import acting
from qcsite.core.models import Role
from tests.site import FIRST_DAY


def day(n):
    """The casting date of the nth daily sample."""
    return FIRST_DAY + timedelta(days=n - 1)


def cast(site, values, start=1, mix=None, **details):
    """A sample a day, written in bulk. A value is a result, or a tuple of its cubes: none, one or two."""
    values, mix, own = list(values), mix or site.mix, {"project": site.project}
    details = {"location": "3/F slab", "element_type": "slab", "volume": Decimal(20)} | details
    pours = [Pour(mix=mix, cast_on=day(start + n), **own, **details) for n in range(len(values))]
    with acting(site.technician, site.project, Role.TECHNICIAN) as act:
        act.create_many(pours, "Logged a pour")
        samples = [
            Sample(pour=pour, number=site.new_sample().number, cast_on=pour.cast_on, cube_size=mix.cube_size, **own)
            for pour in pours
        ]
        act.create_many(samples, "Took a sample")
        cubes = []
        for n, (sample, value) in enumerate(zip(samples, values, strict=True), start):
            made = {"sample": sample, "purpose": "compliance", "age": 28, "due_on": day(n + 28), **own}
            tested = {"status": "tested", "tested_on": day(n + 28), "report_number": f"LAB/{n}"}
            for letter, strength in zip_longest("AB", value if isinstance(value, tuple) else (value, value)):
                result = {"strength": Decimal(str(strength)), **tested} if strength else {}
                cubes.append(Cube(mark=sample.number + letter, **made, **result))
        act.create_many(cubes, "Made a cube")
        refresh(act, Sample.objects.filter(pour__in=pours))


def scope(site, first=None, last=None, chosen=(), approval=None):
    site.project.refresh_from_db()
    return Scope.of(site.project, first and day(first), last and day(last), chosen, approval)


def draft(site, *period, **chosen):
    return workbook(gather(scope(site, *period, **chosen)), Imprint(clock.now()))


def opened(content, **options):
    return load_workbook(io.BytesIO(content), **options)


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def table(sheet):
    """The rows under a sheet's headings, each as cells by heading."""
    top = int(sheet.print_title_rows.split("$")[-1])
    headings = [cell.value for cell in sheet[top]]
    return [dict(zip(headings, row, strict=True)) for row in sheet.iter_rows(top + 1) if row[1].value is not None]


def column(sheet, heading):
    return [row[heading].value for row in table(sheet)]


def words(sheet):
    return " ".join(str(cell.value) for row in sheet.iter_rows() for cell in row if cell.value is not None)


def recalculated(folder, **contents):
    """Each workbook as LibreOffice leaves it, with its formulas' values."""
    if not (soffice := shutil.which("soffice")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No LibreOffice: install libreoffice-calc.")
    for name, content in contents.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    convert = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run([*convert, *(f"{name}.xlsx" for name in contents)], cwd=folder, check=True, timeout=300)
    return {name: load_workbook(folder / "out" / f"{name}.xlsx", data_only=True) for name in contents}


def disagreements(book):
    """The check sheet's outcome, and what it says of each row that does not agree."""
    rows = list(book["Check"].iter_rows(values_only=True))
    top = next(n for n, row in enumerate(rows) if row[0] == "Series")
    outcome = next(row[1] for row in rows if row[0] == "Outcome")
    return outcome, {row[1]: row[8] for row in rows[top + 1 :] if row[8] != "Agrees"}


def errors(book):
    cells = ((sheet.title, cell) for sheet in book for row in sheet.iter_rows() for cell in row)
    return [(title, cell.coordinate, cell.value) for title, cell in cells if cell.data_type == "e"]
