from decimal import Decimal

from playwright.sync_api import expect

from cubes.actions.results import correct_result
from tests.cubes.submission.books import cast, column, opened, words


def test_a_draft_is_issued_then_flagged_and_revised(site, sign_in):
    cast(site, [52, 55, 51, 54])
    page = sign_in(site.qa)

    def downloaded(name):
        with page.expect_download() as download:
            page.get_by_role("link", name=name).click()
        return opened(download.value.path().read_bytes())

    page.goto(site.url("home"))
    expect(page.get_by_text("4 results are in no submission yet")).to_be_visible()
    page.get_by_role("link", name="Prepare a submission").click()
    assert words(downloaded("Draft workbook")["Cover"]).startswith("DRAFT")
    page.get_by_label("I have read the queries").check()
    page.get_by_label("I have read these changes").check()
    page.get_by_role("button", name="Issue the submission").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Submission 1 Unchanged since issue")

    cube = site.cubes(site.project.samples.get(number="S2"))[0]
    correct_result(site.technician, cube, "Misread", strength=Decimal(56))
    page.goto(site.url("home"))
    page.get_by_role("link", name="The records have changed since submission 1").click()
    page.get_by_role("link", name="Prepare a revision").click()
    page.get_by_label("Reason").fill("A cube was misread")
    page.get_by_label("I have read the queries").check()
    page.get_by_label("I have read these changes").check()
    page.get_by_role("button", name="Issue the revision").click()
    assert "S2, cast 07 Jan 2025" in column(downloaded("Download the workbook")["Differences"], "Item")

    page.goto(site.url("register") + "?q=S2")
    assert column(downloaded("Download as Excel").active, "Result (MPa)") == [55.5]
