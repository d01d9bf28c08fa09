"""A technician's day, by keyboard alone."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.conf import settings
from playwright.sync_api import expect

from cubes.models import Cube
from qcsite.core import clock
from qcsite.core.acting import history
from tests.site import PASSWORD


@pytest.fixture
def cast_on():
    return clock.today() - timedelta(days=28)


@pytest.fixture
def grid(site, sign_in, cast_on):
    """The grid, open on four cubes."""
    site.pour([site.new_sample(), site.new_sample()], on=cast_on)
    page = sign_in(site.technician)
    page.goto(site.url("grid"))
    return page


def enter(page, *figures):
    for figure in figures:
        page.keyboard.type(str(figure))
        page.keyboard.press("Enter")


def tab_to(page, selector):
    for _ in range(150):
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab never reached {selector}")


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+V")


def expect_saved(page, cubes):
    expect(page.locator("tbody[data-state=saved]")).to_have_count(cubes, timeout=60_000)


def strengths():
    return [cube.strength and float(cube.strength) for cube in Cube.objects.order_by("pk")]


def test_log_a_pour_print_labels_and_enter_twenty_cubes(site, sign_in, cast_on):
    site.add_mix("45D", 45, early_cubes=0)
    page = sign_in(site.engineer, locale="en-US")
    page.goto(site.url("pour-add"))
    for field, keys in {"location": "3/F columns", "element_type": "Col", "volume": "95"}.items():
        tab_to(page, f"[name={field}]")
        page.keyboard.type(keys)
    page.fill("[name=cast_on]", cast_on.isoformat())
    expect(page.locator("#sampling")).to_contain_text("1 of 10 needed")
    tab_to(page, "#add-needed")
    page.keyboard.press("Enter")
    expect(page.locator("#sampling")).to_contain_text("10 of 10 needed")
    stem = f"{cast_on:%Y%m%d}-45D-10"
    expect(page.locator("[name=samples-9-mark]")).to_have_attribute("placeholder", f"{stem}A {stem}B")
    with page.expect_navigation():
        page.keyboard.press("Enter")

    tab_to(page, "a[href*=labels]")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.locator(".cube-label svg")).to_have_count(20)
    assert b"/Count 1\n" in page.pdf(prefer_css_page_size=True)

    page.goto(site.url("grid"))
    loaded = []
    page.on("framenavigated", loaded.append)
    loads = [560 + 3 * n for n in range(18)] + [410, 420]
    enter(page, *loads)
    expect_saved(page, 18)
    expect(page.locator("tbody[data-state=asked]")).to_have_count(2)
    for saved in (19, 20):  # Enter answers the question that the cursor is on, and goes to the other.
        page.keyboard.press("Enter")
        expect_saved(page, saved)
    last = page.locator("tbody").last
    expect(last.locator("[data-shows=difference]")).to_have_text("2.4")
    expect(last.locator("[data-shows=verdict]")).to_have_text("Fail")
    expect(page.locator("[data-shows=verdict]").first).to_have_text("Pass")
    assert strengths() == [load / 10 for load in loads]
    assert not loaded

    tab_to(page, "[name=q]")
    with page.expect_navigation():
        enter(page, f"http://qc.example{Cube.objects.get(mark=f'{stem}B').get_absolute_url()}")
    expect(page.locator("main")).to_contain_text("Result of S10 is 41.5, under 43")


def test_a_pasted_column_with_a_bad_row_loses_no_good_row(grid):
    paste(grid, "Load (kN)\r\n521\r\nx\r\n\r\n530\r\n999\r\n")
    expect_saved(grid, 2)
    expect(grid.locator("tbody[data-state=refused]")).to_contain_text("“x” is not a number.")
    expect(grid.locator("#unplaced")).to_contain_text("999")
    assert strengths() == [52.1, None, None, 53]
    paste(grid, "s2a\t528\nS1B\t519\n")
    expect_saved(grid, 4)
    assert strengths() == [52.1, 51.9, 52.8, 53]


def test_a_saved_row_is_corrected_by_keyboard(grid):
    grid.fill("#report_number", "R7")
    grid.keyboard.press("Enter")
    grid.keyboard.press("Tab")
    enter(grid, 51.2)
    expect_saved(grid, 1)
    grid.reload()  # The cursor comes back to the column of strengths.
    grid.keyboard.press("ArrowUp")
    enter(grid, 52.1)
    expect(grid.locator("[name=reason]").first).to_be_focused()
    enter(grid, "Typing slip", 52.3)
    expect_saved(grid, 2)
    assert strengths() == [52.1, 52.3, None, None]
    assert Cube.objects.get(mark="S1A").report_number == "R7"


def test_a_dropped_connection_loses_nothing(grid):
    grid.context.set_offline(True)
    enter(grid, 521, 523)
    expect(grid.locator("#offline")).to_be_visible()
    grid.context.set_offline(False)
    expect_saved(grid, 2)
    assert strengths() == [52.1, 52.3, None, None]


def test_an_expired_login_loses_nothing(site, grid):
    grid.context.clear_cookies()
    enter(grid, 521, 523)
    grid.keyboard.type("52")
    grid.get_by_text("Sign in again").click()
    grid.fill("[name=username]", site.technician.username)
    grid.fill("[name=password]", PASSWORD)
    grid.keyboard.press("Enter")
    expect_saved(grid, 2)
    expect(grid.locator("[name=load]").nth(2)).to_have_value("52")
    assert strengths() == [52.1, 52.3, None, None]


def test_a_page_that_outlives_its_csrf_token_gets_another(grid):
    grid.context.clear_cookies(name=settings.CSRF_COOKIE_NAME)
    enter(grid, 521)
    expect_saved(grid, 1)


def test_a_stale_row_shows_the_other_persons_value(site, grid):
    site.crush(Cube.objects.get(mark="S1A"), Decimal("49.5"), by=site.engineer)
    enter(grid, 521)
    expect(grid.locator("tbody[data-state=refused]")).to_contain_text("Engineer entered 49.5 MPa for S1A")
    grid.keyboard.press("ArrowUp")
    grid.keyboard.press("Escape")
    expect(grid.locator("tbody[data-state=saved] [data-shows=result]")).to_have_text("49.5")
    assert strengths()[0] == 49.5


def test_a_late_test_is_given_its_reason_by_keyboard(site, grid, cast_on):
    site.pour([site.new_sample()], on=cast_on - timedelta(days=1))
    grid.reload()
    for _ in range(5):
        grid.keyboard.press("ArrowDown")
    enter(grid, 521)
    expect(grid.locator("[name=reason]").last).to_be_focused()
    enter(grid, "Machine down")
    expect_saved(grid, 1)
    assert history(Cube.objects.get(mark="S3B"))[-1].reason == "Machine down"
