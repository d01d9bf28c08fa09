"""The grid tells the truth about what the server has."""

import re
from datetime import timedelta
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from cubes.actions.pours import NewCube
from cubes.models import Cube
from qcsite.core import clock
from tests.browser.test_laboratory_day import enter, expect_saved, strengths


@pytest.fixture
def cast_on():
    return clock.today() - timedelta(days=28)


@pytest.fixture
def grid(site, sign_in, cast_on):
    site.pour([site.new_sample()], on=cast_on, mix=site.add_mix("C45/20D", 45, early_cubes=0))
    page = sign_in(site.technician)
    page.goto(site.url("grid"))
    return page


def show_day(page, day):
    page.fill("#day", day.isoformat())
    with page.expect_navigation():
        page.get_by_role("button", name="Show that day").click()
    page.wait_for_load_state("networkidle")


def test_a_correction_sent_for_approval_is_not_called_unsaved(site, grid):
    for cube in Cube.objects.all():
        site.crush(cube, Decimal(40))
    grid.reload()
    grid.locator("[name=strength]").first.fill("50")
    grid.keyboard.press("Enter")
    expect(grid.locator("[name=reason]").first).to_be_focused()
    enter(grid, "Typing slip")
    expect(grid.locator("tbody[data-state=asked]")).to_have_count(1)
    grid.get_by_role("button", name="Yes, save it").click()
    for _ in ("as sent", "loaded again"):
        row = grid.locator("tbody[data-state=waiting]")
        expect(row.locator(".state")).to_have_text("Waiting for approval")
        expect(row.locator("[name=strength]")).to_have_value("40")
        expect(row.get_by_text("Open the change")).to_have_attribute(
            "href", site.project.amendments.get().get_absolute_url()
        )
        expect(grid.locator("#count")).to_contain_text("Waiting for you: 0")
        grid.reload()
    show_day(grid, clock.today() - timedelta(days=1))
    expect(grid.locator("#strays")).to_be_hidden()
    assert strengths() == [40, 40]


def test_another_day_keeps_the_report_number_and_lists_only_what_is_unsaved(site, grid):
    grid.fill("#report_number", "R7")
    grid.locator("[name=strength]").first.fill("55.0")
    grid.locator("[name=strength]").last.fill("56")
    site.crush(Cube.objects.earliest("pk"), Decimal(55))
    grid.on("dialog", lambda dialog: dialog.accept())
    show_day(grid, clock.today() - timedelta(days=1))
    expect(grid.locator("#strays li")).to_have_count(1)
    expect(grid.locator("#strays li")).to_contain_text("56")
    show_day(grid, clock.today())
    expect(grid.locator("#report_number")).to_have_value("R7")


@pytest.mark.parametrize("width", [1280, 375])
def test_a_short_mix_name_does_not_wrap(grid, width):
    grid.set_viewport_size({"width": width, "height": 800})
    lines = "name => { const all = new Range(); all.selectNodeContents(name); return all.getClientRects().length; }"
    assert grid.locator(".mix span").first.evaluate(lines) == 1
    assert grid.evaluate("document.documentElement.scrollWidth") <= width


def test_a_load_goes_over_the_measured_face(grid):
    grid.get_by_label("Enter measured sides").check()
    grid.locator("[name=sides]").first.fill("100.4 x 100.1")
    grid.locator("[name=load]").first.focus()
    enter(grid, 596, 596)
    expect_saved(grid, 2)
    assert strengths() == [59.3, 59.6]
    grid.reload()
    expect(grid.locator("[name=sides]").first).to_have_value("100.4 x 100.1")
    expect(grid.locator("[name=strength]").first).to_have_value("")


def test_an_impossible_site_cured_strength_is_asked_about(site, sign_in):
    extra = NewCube("SITE-1", Cube.Purpose.STRIKING, 1)
    site.pour([site.new_sample(extra=[extra])], on=clock.today() - timedelta(days=1))
    page = sign_in(site.technician)
    page.goto(site.url("grid"))
    page.locator("[name=strength]").fill("70")
    page.keyboard.press("Enter")
    expect(page.locator("tbody[data-state=asked] [role=alert]")).to_contain_text(re.compile("70.*Is this right"))
    assert not any(strengths())
    page.keyboard.press("Enter")
    expect_saved(page, 1)
