from datetime import datetime

from playwright.sync_api import expect

from maturity.models.readings import readings_of
from qcsite.core.clock import HONG_KONG

CAST = datetime(2025, 3, 4, 14, tzinfo=HONG_KONG)


def upload(page, content):
    page.get_by_role("link", name="Upload a logger file").first.click()
    page.get_by_label("Logger file").set_input_files({"name": "log.txt", "mimeType": "text/plain", "buffer": content})
    page.get_by_role("button", name="Preview").click()


def test_a_log_is_previewed_imported_corrected_and_withdrawn(site, sign_in):
    pour = site.pour(on=CAST.date(), started_at=CAST.replace(hour=12), ended_at=CAST)
    page = sign_in(site.engineer)
    page.goto(pour.get_absolute_url())
    heading = "Zeit (GMT+01:00);Kern;Luft °F\r\n"
    rows = "03.04.25 07:00;77,9;68\r\n03.04.25 07:30;79,7;68\r\n03.04.25 08:00;OPEN;68\r\n"

    upload(page, (heading + rows).encode("cp1252"))
    expect(page.get_by_text("moved 7 h later")).to_be_visible()
    expect(page.get_by_text("settled from the casting time")).to_be_visible()
    expect(page.get_by_text("were not read")).to_contain_text("Kern")
    page.get_by_label("Column B holds").select_option("fahrenheit")
    page.get_by_role("button", name="Update the preview").click()
    expect(page.get_by_role("cell", name="Row 4, column B")).to_be_visible()
    page.get_by_label("Name of the new sensor").first.fill("Core")
    page.get_by_label("Sensor for Luft").select_option(label="A new ambient sensor")
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_text("New readings: 5.")).to_be_visible()
    core, air = pour.sensors.all()
    assert (core.name, air.ambient, readings_of(core)[0]) == ("Core", True, (CAST, 25.5))

    upload(page, (heading + rows + "03.04.25 08:30;86;68").replace("07:00;77,9", "07:00;77").encode("utf-16"))
    page.get_by_label("Sensor for Kern").select_option(label="Core")
    page.get_by_role("button", name="Update the preview").click()
    expect(page.get_by_text("New: 2. Already there: 4. Differing: 1.")).to_be_visible()
    page.get_by_label("Correct the stored values").check()
    page.get_by_label("Reason").fill("Exported again")
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_text("Corrected: 1.")).to_be_visible()
    assert [celsius for _moment, celsius in readings_of(core)] == [25, 26.5, 30]

    page.get_by_role("link", name="Sources of readings").click()
    page.locator("tbody a").first.click()
    page.get_by_role("link", name="Withdraw").click()
    page.get_by_label("Reason").fill("Wrong logger")
    page.get_by_role("button", name="Withdraw").click()
    expect(page.get_by_text("Readings withdrawn.")).to_be_visible()
    assert [celsius for _moment, celsius in readings_of(core)] == [25.5, 26.5]
