from playwright.sync_api import expect


def test_the_form_shows_only_what_its_choices_use_and_leads_to_an_approved_curve(site, sign_in):
    page = sign_in(site.qa)
    page.goto(site.url("calibration-add", site.mix))
    expect(page.get_by_label("Curing log")).to_be_hidden()
    page.get_by_label("Maturity function").select_option("arrhenius")
    expect(page.get_by_label("Datum temperature")).to_be_hidden()
    page.get_by_label("Tank temperature").fill("20")
    page.get_by_role("textbox", name="Cubes", exact=True).fill("1 9\n3 20\n7 28\n14 35\n28 42")
    page.get_by_role("button", name="Fit the curves").click()
    expect(page.get_by_role("cell", name="672.0")).to_be_visible()
    page.get_by_role("link", name="Approve", exact=True).click()
    page.get_by_role("button", name="Approve").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Calibration 40D v1 Approved")
