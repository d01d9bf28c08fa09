"""A pour from its plan to the next floor, on a phone."""

from datetime import timedelta
from decimal import Decimal

import pytest
from playwright.sync_api import expect

from cubes.actions import mixes
from cubes.actions.blocks import add_block
from cubes.models import Cube, Pour
from cubes.models.cases import Case
from cubes.models.deliveries import Delivery
from cubes.models.plans import PourPlan
from maturity.actions import elements, sensors
from qcsite.core import clock
from tests.site import PASSWORD

PHONE = {"viewport": {"width": 375, "height": 740}, "timezone_id": "America/New_York"}
PNG = b"\x89PNG\r\n\x1a\n a ticket"


@pytest.fixture
def mix(site):
    mixes.change_settings(site.qa, site.project, discharge_minutes=120)
    site.add_mix("30D", 30)
    return site.add_mix("45D", 45, target_slump=150, slump_tolerance=25)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def arrive(page, ticket, slump="150", mix="45D · C45"):
    """Three typed values. The volume is the last truck's, and all else is a tap."""
    for name, value in (("ticket", ticket), ("truck", f"MX{ticket[-2:]}"), ("slump", slump)):
        page.fill(f"[name={name}]", value)
    page.locator("label", has_text=mix).click()
    page.click("[data-time=batched_at][data-step-back]")
    page.click("[data-time=arrived_at]:not([data-step-back])")


def discharge(page, sample_if_due=True):
    if sample_if_due and page.locator("#due").is_visible():
        page.check("[name=sample]")
    for name in ("began_at", "ended_at"):
        page.click(f"[data-time={name}]:not([data-step-back])")
    press(page, "Placed")
    expect(page.locator("#kept")).to_be_visible()


def all_sent(page):
    expect(page.locator("#outbox li")).to_have_count(0, timeout=30_000)


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= 375


def test_a_pour_is_planned_takes_twelve_trucks_and_is_repeated_on_the_next_floor(site, mix, sign_in):
    add_block(site.engineer, site.project, "Tower 1", ["12/F", "15/F"])
    page = sign_in(site.technician, **PHONE)
    page.goto(site.url("gate"))
    page.click("text=Plan a pour")
    page.fill("[name=planned_on]", clock.today().isoformat())
    page.select_option("[name=floor]", label="Tower 1 12/F")
    page.select_option("[name=part0-element_type]", "slab")
    page.select_option("[name=part0-mix]", label="30D · C30")
    for name, value in (("location", "12/F slab"), ("volume", "77"), ("specified_grade", "45")):
        page.fill(f"[name=part0-{name}]", value)
    expect(page.locator("form [role=status]")).to_contain_text("Mix 30D is C30, where C45 is specified")
    page.select_option("[name=part0-mix]", label="45D · C45")
    press(page, "Save the plan")
    expect(page.locator("main")).to_contain_text("Samples needed: 4")
    press(page, "Print labels")
    expect(page.locator(".label-mark")).to_have_count(16)
    printed = page.locator(".label-mark").all_inner_texts()
    assert not Pour.objects.exists()
    page.goto(site.url("gate"))
    press(page, "Start the pour")

    page.fill("[name=volume]", "7")
    for number in range(1, 13):
        ticket = f"T{number:02}"
        if number == 4:
            arrive(page, ticket, slump="650")
            page.fill("[name=temperature]", "41")
            expect(page.locator("#warnings")).to_contain_text("650 mm is outside 125 to 175 mm.41 °C is over 30 °C")
            press(page, "Rejected")
        elif number == 7:
            arrive(page, ticket, mix="30D · C30")
            expect(page.locator("#warnings")).to_contain_text("Do not discharge: C30 is below the C45")
            press(page, "Placed")
            expect(page.locator("#lacking")).to_contain_text("Say why")
            page.fill("[name=reason]", "Pumped before the ticket was read")
            discharge(page, sample_if_due=False)
        else:
            if number == 9:
                all_sent(page)
                page.context.set_offline(True)
            arrive(page, ticket)
            if number == 10:
                page.click("#more summary")
                page.set_input_files("#photo", {"name": "t.png", "mimeType": "image/png", "buffer": PNG})
            discharge(page)
            if number == 10:
                expect(page.get_by_text("No signal")).to_be_visible()
                assert Delivery.objects.count() == 8
                page.context.set_offline(False)
    all_sent(page)
    assert fits(page)

    pour = Pour.objects.get()
    assert (pour.deliveries.count(), pour.batches, pour.volume) == (12, 11, 77)
    assert clock.now() - pour.ended_at < timedelta(minutes=3)
    # The loads that take the volume past 0, 25, 50 and 75 m³.
    assert list(pour.samples.order_by("pk").values_list("ticket", flat=True)) == ["T01", "T05", "T09", "T12"]
    assert list(Cube.objects.order_by("pk").values_list("mark", flat=True)) == printed
    assert pour.deliveries.get(ticket="T10").photo.path.read_bytes() == PNG
    assert Case.objects.get().kind == Case.Kind.WRONG_GRADE

    elements.add_element(site.engineer, pour, elements.Plan("slab_props", stress=Decimal(6)))
    sensors.add_sensor(site.engineer, pour, "Mid-span")
    page.click("h1 a")
    expect(page.locator("main")).to_contain_text("Wrong grade. Ticket T07")
    assert fits(page)
    page.click("text=Repeat on the next floor")
    press(page, "Save the plan")
    expect(page.locator("h1")).to_contain_text("15/F slab")
    repeat = PourPlan.objects.waiting().get()
    assert (repeat.floor.name, repeat.volume, repeat.planned_on) == ("15/F", 77, clock.today() + timedelta(days=1))
    page.goto(site.url("plan", repeat))
    page.click("text=Start the pour")
    press(page, "Start the pour")
    expect(page.locator("#truck")).to_be_visible()
    above = Pour.objects.get(floor__name="15/F")
    assert (above.elements.get().stress, above.sensors.get().name, above.ended_at) == (6, "Mid-span", None)


def test_entries_outlive_a_lost_answer_and_a_sign_in_and_a_repeated_ticket_is_queried(site, mix, sign_in):
    pour = site.pour(mix=mix, on=clock.today())
    page = sign_in(site.technician, **PHONE)
    page.goto(site.url("pour-gate", pour))

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.fill("[name=volume]", "7")
    arrive(page, "T01")
    page.route("**/gate/save/", lose_the_answer, times=1)
    press(page, "Placed")
    all_sent(page)
    assert (Delivery.objects.count(), Pour.objects.get().ended_at) == (1, None)

    page.context.clear_cookies()
    press(page, "Discharge ended now")
    arrive(page, "t01")
    expect(page.locator("#warnings")).to_contain_text("on this pour already")
    discharge(page, sample_if_due=False)
    page.fill("[name=ticket]", "half typed")
    page.click("[data-signal=signed-out] a")
    page.fill("[name=username]", site.technician.username)
    page.fill("[name=password]", PASSWORD)
    page.press("[name=password]", "Enter")
    expect(page.locator("#outbox li")).to_contain_text(["Is this another load?"])
    expect(page.locator("[name=ticket]")).to_have_value("half typed")
    assert Delivery.objects.get().ended_at
    press(page, "Clear")
    press(page, "Put it right")
    page.fill("[name=ticket]", "T02")
    press(page, "Placed")
    all_sent(page)
    assert sorted(Delivery.objects.values_list("ticket", flat=True)) == ["T01", "T02"]
