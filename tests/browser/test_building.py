"""The building and the lists, on a phone."""

from playwright.sync_api import expect

PHONE = {"width": 375, "height": 667}


def save(page, button="Save", **fields):
    for name, value in fields.items():
        page.fill(f"main [name={name}]", value)
    with page.expect_navigation():
        page.get_by_role("button", name=button, exact=True).click()


def test_from_a_pours_words_to_its_wrong_grade_in_the_picture(site, sign_in):
    site.results(61, location="level 12 columns, zone B", element_type="")
    page = sign_in(site.engineer, viewport=PHONE)
    page.goto(site.url("building"))
    page.get_by_role("link", name="Add a block").click()
    save(page, name="Tower 1", floors="G, 1-15", skipped="4, 13, 14", zones="A, B, C, D, E, F")
    page.get_by_role("link", name="Specify a grade").click()
    page.get_by_label("Column").check()
    save(page, grade="80")
    page.locator("main").get_by_role("link", name="Place pours").click()
    save(page, "Confirm these places")
    page.get_by_role("link", name="See the building").click()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.get_by_role("link", name="12/F B Wrong grade").click()
    expect(page.locator("tbody tr")).to_contain_text("level 12 columns, zone B")

    expect(page.get_by_label("Verdict")).to_be_hidden()
    page.get_by_role("button", name="All filters (2)").click()
    expect(page.get_by_label("Verdict")).to_be_visible()
    expect(page.get_by_label("Floor").locator(":checked")).to_have_text("12/F")

    page.goto(site.url("register"))
    expect(page.locator('td[data-label="Result (MPa)"]')).to_be_in_viewport(ratio=1)
    expect(page.locator('td[data-label="Result (MPa)"]')).to_have_text("61.0")


def test_a_failure_is_copied_as_text_with_no_clipboard_api(site, sign_in):
    site.results(30)
    url = site.project.cases.get().get_absolute_url()
    page = sign_in(site.viewer, viewport=PHONE)
    page.add_init_script("delete Navigator.prototype.clipboard")  # As it is without HTTPS.
    page.goto(url)
    page.get_by_role("button", name="Copy as text").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    box = page.get_by_label("Search, or scan a cube")
    box.press("ControlOrMeta+v")
    assert "NC-1" in box.input_value()
    assert box.input_value().endswith(page.url)
