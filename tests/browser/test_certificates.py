import base64
from datetime import timedelta

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from cubes.actions.laboratories import add_laboratory
from cubes.lab.certified import backings
from cubes.models import Cube, Sample
from qcsite.core import clock
from tests.cubes.importing.certificates.printer import LABORATORY, Report, Style, crushed, printed

DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, content] of files) {
        dataTransfer.items.add(new File([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))], name));
    }
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def look(page):
    assert not [found["id"] for found in Axe().run(page).response["violations"] if found["impact"] != "minor"]
    for width in (375, 1280):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_from_dispatch_to_a_months_verdicts_with_no_figure_typed(site, sign_in):
    first = clock.today() - timedelta(days=60)
    samples = [site.sample(on=first + timedelta(days=6 * n), number=f"T1-{101 + n}") for n in range(5)]
    add_laboratory(site.qa, site.project, name=LABORATORY, accreditation="999", accredited_from=first, tests_cubes=True)
    page = sign_in(site.technician)
    page.goto(site.url("dispatch-add"))
    page.get_by_role("button", name="Tick all but the site-cured").click()
    with page.expect_navigation():
        page.get_by_role("button", name="Send cubes").first.click()

    # C40: the last result, 37, is under 38. Its group's mean, (55 + 56 + 54 + 37) / 4, is over 47.
    reports = [
        Report(f"LAB/25/{n}", [crushed(cube, strength) for cube in site.cubes(sample)])
        for n, (sample, strength) in enumerate(zip(samples, (53, 55, 56, 54, 37), strict=True), 1)
    ]
    reports[4].notes = ("Spare cube T1-105C gave 39.5 MPa on the same day.",)
    files = {
        "early.pdf": printed(reports[:4], Style(rules="none")),
        "late.pdf": printed(reports[4:], Style(across=True, turn=90)),
    }
    page.goto(site.url("dispatches"))
    page.get_by_role("link", name="Read certificates").first.click()
    page.wait_for_load_state()
    with page.expect_navigation():
        page.evaluate(DROP, [[name, base64.b64encode(data).decode()] for name, data in files.items()])

    last = page.locator("#page-2-1")
    expect(last.get_by_role("row", name="T1-105A")).to_contain_text("37.0")
    expect(page.get_by_role("button", name="Import", exact=True)).to_have_count(0)
    last.scroll_into_view_if_needed()
    expect(last.get_by_role("img")).not_to_have_js_property("naturalWidth", 0)
    look(page)
    last.get_by_role("button", name="Go on regardless").click()
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_role("heading", name="Samples that fail: 1")).to_be_visible()
    assert list(Sample.objects.order_by("cast_on").values_list("verdict", flat=True)) == [*["pass"] * 4, "fail"]
    assert [result.backing for result in backings(site.project, Cube.objects.all())] == ["certified"] * 10

    page.get_by_role("link", name="LAB/25/3").click()
    look(page)
    page.get_by_role("link", name="T1-103B").click()
    expect(page.get_by_role("link", name="Report LAB/25/3, page 3")).to_be_visible()
    look(page)
