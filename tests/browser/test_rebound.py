"""On a phone: from a floor's due tests, through an alert, to the printed form."""

from datetime import timedelta

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from cubes.models.building import Block, Floor
from qcsite.core import clock
from tests.core import pdfs
from tests.maturity.rebound.columns import Columns

WIDTH = 375


def check_page(page):
    found = Axe().run(page).response["violations"]
    assert not [each["id"] for each in found if each["impact"] in ("serious", "critical")]
    assert page.evaluate("document.documentElement.scrollWidth") <= WIDTH


def test_from_the_due_list_to_the_standard_form(site, sign_in):
    block = Block.objects.create(project=site.project, name="Tower 1")
    floor = Floor.objects.create(project=site.project, block=block, name="5/F", position=0)
    Columns(site, cast=clock.today() - timedelta(days=8), floor=floor)
    page = sign_in(site.engineer, viewport={"width": WIDTH, "height": 740})

    page.goto(site.url("due"))
    page.locator("main li", has_text="Rebound tests to do: 2 ").get_by_role("link").click()
    page.get_by_role("button", name="Draw members at random").click()
    drawn = page.get_by_role("link", name="Test C")
    expect(drawn).to_have_count(2)

    drawn.first.click()
    expect(page.get_by_label("Reading 1", exact=True)).to_be_focused()
    page.keyboard.type("4445.5464543474545")
    expect(page.locator("#so-far")).to_contain_text("A set needs 9 readings, and this has 8.")
    page.keyboard.type("45")
    expect(page.locator("#so-far dd")).to_have_text(["45", "Stands", "60.0", "39"])
    check_page(page)
    page.get_by_label("Tested by").fill("Site TCP")
    page.get_by_role("button", name="Save").click()

    drawn.click()
    expect(page.get_by_label("Reading 1", exact=True)).to_be_focused()
    page.keyboard.type("30" * 13)
    expect(page.locator("#so-far")).to_contain_text("Median of 13")
    expect(page.locator("#so-far")).to_contain_text("30.0 MPa on day 8, under the alert level of 39 MPa")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("main")).to_contain_text("Covered: 2. Still to test: 0.")
    check_page(page)

    page.get_by_role("link", name="Case").last.click()
    expect(page.locator("main")).to_contain_text("suspend concreting")
    expect(page.locator("main")).to_contain_text("No delivery is recorded for this pour.")
    page.go_back()
    form = page.request.get(page.get_by_role("link", name="Standard form").get_attribute("href"))
    printed = pdfs.text(form.body())
    assert all(words in printed for words in ("Tower 1 5/F", "44, 45.5, 46", "Under the alert level", "Site TCP"))
