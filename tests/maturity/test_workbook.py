import io
from datetime import datetime

import pytest
from openpyxl import load_workbook

from maturity.actions.validations import record_validation
from tests.maturity.striking.slab import Slab, aged, at


def records(site, name):
    book = load_workbook(io.BytesIO(site.client(site.viewer).get(site.url("maturity-workbook")).getvalue()))
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)
    headings, *rows = book[name].iter_rows(min_row=3, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_an_empty_project_has_a_workbook(site):
    assert records(site, "Striking") == []


def test_a_low_cube_shows_against_its_calibration_and_the_permit_that_relied_on_it(site):
    slab = Slab(site, location="=1+1")
    slab.sensor(celsius=30)
    slab.permit(40)
    with aged(50):
        record_validation(site.technician, slab.calibration, "V1", 15, at(50), 1440)

    assert [(row["Calibration"], row["Status"]) for row in records(site, "Calibrations")] == [("40D v1", "Suspended")]
    assert [row["Maturity"] for row in records(site, "Calibration cubes")] == [480, 1440, 3360, 6720, 13440]
    [cube] = records(site, "Validations")
    assert (cube["Difference (%)"], cube["Outcome"]) == (pytest.approx(-24.015, abs=1e-3), "Below the band")
    [struck] = records(site, "Striking")
    assert (struck["Pour"], struck["Permit"], struck["Required (MPa)"]) == ("=1+1", "PTS-0001", 12)
    assert struck["Approved at"] == datetime(2025, 3, 3, 6)
    assert struck["Strength relied on (MPa)"] == pytest.approx(14.33, abs=0.01)  # 0.8 × 10 ln(1200 / 200)
    assert struck["Remarks"].startswith("Flagged")
