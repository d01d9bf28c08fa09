from playwright.sync_api import expect

from cubes.models import Sample

HEAD = "Sample,Date cast,Grade,Location,Left,Right\n"
JANUARY = HEAD + "S1,6/1/25,45D,Slab,58,57\nS2,6/1/25,45D,Beam,58,57\nS3,7/1/25,45D,Wall,55,56\nS4,8/1/25,45D,Stair,,\n"
FEBRUARY = HEAD + "S3,7/1/25,45D,Wall,55,54\nS4,8/1/25,45D,Stair,41,42\n"


def upload(page, site, name, content):
    page.goto(site.url("imports"))
    page.set_input_files("[name=file]", {"name": name, "mimeType": "text/csv", "buffer": content.encode()})
    page.get_by_role("button", name="Preview").click()


def test_a_register_with_headings_of_its_own_then_the_next_months(site, sign_in):
    page = sign_in(site.qa)
    upload(page, site, "january.csv", JANUARY)
    expect(page.get_by_text("No column of strengths was recognised")).to_be_visible()
    page.get_by_label("What column E holds").select_option(label="First cube of the pair")
    page.get_by_label("What column F holds").select_option(label="Second cube of the pair")
    page.get_by_role("button", name="Read it again").click()

    page.get_by_label("Rows 2, 3: S1, S2").check()
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_disabled()
    page.get_by_role("button", name="Read it again").click()
    expect(page.get_by_text("Slab; Beam")).to_be_visible()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text("january.csv Imported")
    assert Sample.objects.count() == 3

    upload(page, site, "february.csv", FEBRUARY)
    page.get_by_label("Correct to 54.0").check()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("alert")).to_have_text("Give a reason.")
    page.get_by_label("Reason").fill("The laboratory reissued its report")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("heading", name="Samples that fail")).to_be_visible()
    assert Sample.objects.get(number="S3").result_mpa == 54.5

    page.get_by_role("link", name="Withdraw").click()
    page.get_by_label("Reason").fill("Wrong file")
    page.get_by_role("button", name="Withdraw").click()
    expect(page.get_by_text("Not in effect yet")).to_be_visible()
    assert Sample.objects.get(number="S4").verdict == "fail"
