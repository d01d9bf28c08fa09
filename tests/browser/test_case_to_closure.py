from playwright.sync_api import expect

from tests.cubes.cases.steps import PDF


def test_two_people_take_a_failed_mean_through_cores_to_closure(site, sign_in):
    closer = site.second_qa
    site.sample(46, 46, location="3/F slab")
    site.pour(location="3/F stair")
    site.sample(46, 46, location="4/F slab")
    sample = site.sample(46, location="5/F slab")
    site.crush(site.cubes(sample)[1], 46, by=site.qa)

    page = sign_in(site.qa)
    page.get_by_role("link", name="NC-1 · Failed mean").click()
    expect(
        page.get_by_role("listitem").filter(has_text="is 46.0, under 47 (C40 + 7, C1, Table 10.2)").last
    ).to_be_visible()
    expect(page.get_by_role("row", name="3/F stair")).to_contain_text("No sample")
    expect(page.locator(".chart img")).not_to_have_js_property("naturalWidth", 0, timeout=60_000)
    page.get_by_role("button", name="Start the investigation").click()
    page.get_by_label("Comment", exact=True).fill("The laboratory's core report")
    page.get_by_label("Attach a PDF").set_input_files(
        {"name": "cores.pdf", "mimeType": "application/pdf", "buffer": PDF}
    )
    page.get_by_role("button", name="Add to the case").click()

    for location in ("3/F slab", "3/F stair", "4/F slab", "5/F slab"):
        weak = location == "3/F stair"
        page.get_by_role("row", name=location).get_by_role("link", name="Add cores").click()
        page.get_by_label("Where in the pour").fill("Grid C3")
        page.get_by_label("Estimated in-situ").fill("29.5 36 38" if weak else "34 36.5 38")
        page.get_by_role("button", name="Save").click()
        page.get_by_role("row", name=location).get_by_role("link", name="Decide").click()
        page.get_by_label("Accepted on cores").check()
        page.get_by_role("button", name="Save", exact=True).click()
        if weak:
            expect(page.get_by_text("The cores from Grid C3 are not acceptable")).to_be_visible()
            page.get_by_label("Removed").check()
            page.get_by_label("Grounds").fill("Broken out and recast")
            page.get_by_role("button", name="Save", exact=True).click()

    page.get_by_role("link", name="Write the conclusion").click()
    page.get_by_label("What the investigation found").fill("Water was added on site.")
    page.get_by_role("button", name="Mark as decided").click()
    expect(page.get_by_text("another QA manager must close it")).to_be_visible()
    expect(page.get_by_role("button", name="Close the case")).to_have_count(0)

    page = sign_in(closer)
    page.get_by_role("link", name="Inbox").click()
    page.get_by_role("link", name="NC-1 is decided").click()
    page.get_by_label("I have read these changes").check()  # The pours were logged long after they were cast.
    page.get_by_role("button", name="Close the case").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Closed")
    with page.expect_download() as download:
        page.get_by_role("link", name="cores.pdf").click()
    assert download.value.path().read_bytes() == PDF
    page.get_by_role("link", name="Report to print").click()
    expect(page.get_by_text("Closed by Second Qa")).to_be_visible()
    expect(page.get_by_role("row", name="5/F slab")).to_contain_text("Fail")
    expect(page.get_by_role("row", name="5/F slab")).to_contain_text("Accepted on cores")
