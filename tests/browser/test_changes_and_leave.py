from decimal import Decimal

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from cubes.actions.cases import report_suspect
from cubes.actions.pour_changes import change_pour
from maturity.actions.sensors import change_sensor
from tests.core.pdfs import text
from tests.maturity.striking.slab import Slab


def check(page):
    assert not Axe().run(page).response["violations"]
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def test_from_a_hold_through_leave_and_the_tick_to_a_pdf(site, sign_in):
    slab = Slab(site, volume=Decimal(20))
    slab.sensor("Mid-span", 30)
    edge = slab.sensor("Edge", 16)
    change_sensor(site.engineer, edge, name="Edge", ambient=True, apparatus=edge.apparatus, reason="It fell out")
    report_suspect(site.engineer, site.project, "Honeycombed at grid B2", [slab.pour])
    qa, engineer = sign_in(site.qa, viewport={"width": 375, "height": 740}), sign_in(site.engineer)

    qa.goto(site.url("element", slab.element))
    expect(qa.locator("#answer")).to_contain_text("Do not strike: a case holds this concrete")
    check(qa)
    qa.get_by_role("link", name="Record the RSE's leave", exact=True).click()
    check(qa)
    qa.fill("[name=rse]", "The RSE")
    qa.fill("[name=reference]", "L/17")
    qa.get_by_role("button", name="Save").click()
    expect(qa.locator("#answer")).to_contain_text("Do not strike: no permit yet")

    engineer.goto(site.url("permit-request", slab.element))
    engineer.get_by_label("deflection will be acceptable").check()
    engineer.get_by_label("cured and protected").check()
    engineer.get_by_role("button", name="Request the permit").click()
    expect(engineer.locator("h1")).to_contain_text("Awaiting approval")

    qa.goto(engineer.url)
    expect(qa.locator("#changes")).to_contain_text("This brought the strike forward.")
    check(qa)
    change_pour(site.engineer, slab.pour, "Measured again", volume=Decimal(22))
    for outcome in ("There has been another change", "Approved."):
        qa.get_by_label("I have read these changes").press("Space")
        qa.get_by_role("button", name="Approve the permit").press("Enter")
        expect(qa.locator("body")).to_contain_text(outcome)
    check(qa)
    printed = text(qa.request.get(qa.get_by_role("link", name="Download the PDF").get_attribute("href")).body())
    assert all(each in printed for each in ("L/17", "Ambient: no → yes", "Measured again", "It would give 9.3 MPa"))
