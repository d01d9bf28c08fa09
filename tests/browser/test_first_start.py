"""The main job on a real server, from an empty data folder, through the pages alone."""

from datetime import timedelta
from io import BytesIO

from openpyxl import load_workbook
from playwright.sync_api import expect

from qcsite.core import clock
from qcsite.core.words import moment
from tests.processes import MANAGE, in_folder, serving
from tests.site import PASSWORD

HOUR = timedelta(hours=1)
# In a tank at 20 °C these lie on S = 10 ln(M / 200), so 12 MPa corrected needs 896 °C·h: 30 h at 30 °C.
CALIBRATION = "1 8.7 8.8\n3 19.7 19.8\n7 28.2 28.2\n14 35.1 35.2\n28 42.1 42.1"


def follow(page, *names):
    for name in names:
        page.get_by_role("link", name=name, exact=True).first.click()
        page.wait_for_load_state()


def submit(page, button, **fields):
    for name, value in fields.items():
        field = page.locator(f"main [name={name}]")
        (field.select_option if field.evaluate("field => field.tagName") == "SELECT" else field.fill)(str(value))
    with page.expect_navigation():
        page.locator("main").get_by_role("button", name=button, exact=True).first.click()


def log_pour(page, location, ended):
    follow(page, "Pours", "Log a pour")
    times = {"cast_on": ended.date(), "started_at": "08:00", "ended_at": f"{ended:%H:%M}"}
    submit(page, "Log the pour", location=location, element_type="slab", volume=20, **times)


def test_from_first_start_to_a_failed_verdict_a_striking_answer_and_the_workbook(new_page, tmp_path):
    noon = clock.now().replace(hour=12, minute=0, second=0, microsecond=0)
    with serving([*MANAGE, "serve"], env=in_folder(tmp_path)) as server:
        page = new_page(server.url)
        page.set_default_timeout(20_000)
        page.goto(server.setup_path)
        submit(page, "Create", name="Site Administrator", username="admin", password=PASSWORD, again=PASSWORD)
        submit(page, "Save", code="T1", name="Tower 1")
        follow(page, "Project", "Add a mix")
        submit(page, "Save", code="45D", grade=45, binder="portland", early_cubes=0)

        old = noon - 28 * 24 * HOUR
        log_pour(page, "3/F slab", old)
        follow(page, f"{old:%Y%m%d}-45D-1A")
        submit(page, "Save", strength="420")
        expect(page.locator("#id_strength_error")).to_contain_text("420")
        expect(page.locator("main [name=strength]")).to_have_value("420")
        for twin, strength in (("1A", 42), ("1B", 42.6)):
            follow(page, "Pours", "3/F slab", f"{old:%Y%m%d}-45D-{twin}")
            submit(page, "Save", strength=strength)
            if (question := page.locator("button[name=confirmed]")).count():
                with page.expect_navigation():
                    question.click()
        expect(page.locator("main")).to_contain_text("is 42.3, under 43 (C45 − 2, Table 10.2)")
        follow(page, "Today")
        expect(page.locator("main")).to_contain_text("Low result")

        follow(page, "Project", "45D", "Calibrate")
        submit(page, "Fit the curves", tank=20, cubes=CALIBRATION)
        follow(page, "Approve")
        submit(page, "Approve")
        follow(page, "Striking board", "Apparatus", "Add apparatus")
        dates = {"calibrated_on": old.date(), "calibration_due": noon.date()}
        submit(page, "Save", name="Probe", serial_number="P-1", certificate="C-1", **dates)

        cast = noon - 3 * 24 * HOUR
        log_pour(page, "4/F slab", cast)
        follow(page, "Add a formwork element")
        submit(page, "Save", stage="slab_soffit", stress=6)
        expect(page.locator("#answer")).to_contain_text("Not yet")
        follow(page, "Pours", "4/F slab", "Upload a logger file")
        log = "Time,Core (°C)\n" + "".join(f"{cast + half * HOUR / 2:%Y-%m-%d %H:%M},30\n" for half in range(80))
        page.get_by_label("Logger file").set_input_files({"name": "log.csv", "mimeType": "", "buffer": log.encode()})
        submit(page, "Preview")
        submit(page, "Import")
        follow(page, "Striking board")
        page.locator("#board h2 a").click()
        expect(page.locator("#answer")).to_contain_text("Not yet")
        page.get_by_role("link", name="Name the apparatus of Core").click()
        page.select_option("[name=apparatus]", index=1)
        submit(page, "Save")
        follow(page, "Striking board")
        expect(page.locator("#board")).to_contain_text(f"Rules met since {moment(cast + 30 * HOUR)}")

        follow(page, "Submissions", "Prepare a submission")
        with page.expect_download() as download:
            page.get_by_role("link", name="Draft workbook").click()
        book = load_workbook(BytesIO(download.value.path().read_bytes()))
    failed = next(row for row in book["45D"].iter_rows(values_only=True) if "3/F slab" in row)
    assert {42, 42.6, 42.3, 43, "C1"} <= set(failed)
    assert "fail" in {str(cell).lower() for cell in failed}
