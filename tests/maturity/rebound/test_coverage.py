from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cubes.actions.amendments import approve
from cubes.cases.doubts import doubts_on
from cubes.cases.panels import panels_of
from cubes.lab.due import other_tests_due
from cubes.models.building import Block, Floor
from cubes.models.deliveries import Delivery
from cubes.pours import repeats
from cubes.submission.hooks import rebound_cover
from maturity.actions import rebound
from maturity.actions.apparatus import correct_apparatus
from maturity.actions.rebound_members import draw_members, set_members
from maturity.actions.sensors import set_aside
from maturity.models.sensors import Sensor
from maturity.rebound.coverage import storey_of
from maturity.rebound.elsewhere import floor_notes
from qcsite.core import clock, verifying
from qcsite.core.acting import acting
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import say
from tests.core import pdfs
from tests.maturity.rebound.columns import MONDAY, Columns, add_hammer, on_day
from tests.maturity.striking.slab import Slab


@pytest.fixture
def columns(site):
    return Columns(site)


def floor(site, name="5/F"):
    block = Block.objects.get_or_create(project=site.project, name="Tower 1")[0]
    return Floor.objects.create(project=site.project, block=block, name=name, position=block.floors.count())


def due(site, day, ahead=0):
    with on_day(day):
        return other_tests_due(site.project, MONDAY + timedelta(days=day + ahead))


@pytest.mark.parametrize(("day", "done"), [(6, 0), (7, 1), (10, 1), (11, 0)])
def test_only_days_7_to_10_count(columns, day, done):
    columns.test(day=day)
    assert columns.storey(day).done == done


def test_what_gives_no_coverage(site, columns):
    columns.test("C1", [45] * 8)
    columns.test("C2", 56)  # Above the table.
    columns.test("C3", hammer=add_hammer(site, serial_number="H2", calibration_due=MONDAY))
    rebound.void_test(site.technician, columns.test("C4"), "Wrong floor")
    assert columns.storey().done == 0
    columns.test("C2", 57, typed_strength=84)
    columns.test("C2", 46)
    assert (columns.storey().done, columns.storey().needed) == (1, 2)


@pytest.mark.parametrize(("reading", "done"), [(77.5, 0), (78, 1), (82, 1), (82.5, 0)])
def test_a_hammer_out_of_range_on_the_anvil(site, columns, reading, done):
    test = columns.test()
    check = rebound.check_on_anvil(site.technician, columns.hammer, reading, test.tested_on)
    assert columns.storey().done == done
    rebound.void_anvil_check(site.engineer, check, "Another hammer's")
    assert columns.storey().done == 1


def test_a_kicker_is_tested_as_well_as_its_member(site):
    columns = Columns(site, "C1-C2", kickers=True)
    columns.test(kicker=True, mark="C2")
    assert columns.storey().done == 0
    columns.test("C1")
    assert columns.storey().is_short
    assert "Rebound tests to do: 1 " in due(site, 7)[0].what
    columns.test("C1", day=8, kicker=True)
    assert not columns.storey().is_short
    assert not due(site, 8)


def test_a_floor_is_rounded_up_once_and_a_missed_pour_passes_its_tests_on(site):
    storey = floor(site)
    first = Columns(site, "C1-C11", "under_floor", floor=storey)
    second = Columns(site, "C12-C22", "under_floor", MONDAY + timedelta(days=4), floor=storey)
    assert first.storey().needed == 3
    assert not due(site, 6)
    assert [(row.what[:23], row.first_day.day, row.last_day.day) for row in due(site, 7, 7)] == [
        ("Rebound tests to do: 2 ", 10, 13),
        ("Rebound tests to do: 1 ", 14, 17),
    ]
    first.test(witness="RSE's T3")
    assert [each.to_do for each in first.storey(11).progress] == [1, 2]
    covers = [(each.label[:11], each.needed, each.done) for each in rebound_cover(site.project, [second.pour.pk])]
    assert covers == [("Tower 1 5/F", 3, 1), ("Witnessed b", 1, 1)]
    second.test("C12"), second.test("C13")
    assert not due(site, 11)
    assert floor_notes(site.project)[storey.pk][0][:2] == ("good", "Rebound 3 of 3 · 1 of 3 witnessed · Covered")


def test_the_tower_takes_the_same_queries_for_more_floors(site):
    def queries(*names):
        for name in names:
            Columns(site, floor=floor(site, name)).test()
        with CaptureQueriesContext(connection) as made:
            assert len(floor_notes(site.project)) == Floor.objects.count()
        return len(made)

    assert queries("1/F") == queries("2/F", "3/F", "4/F")


def test_the_draw_is_on_the_record_and_a_second_needs_a_reason(site):
    columns = Columns(site, "C1-C40")
    first = draw_members(site.engineer, columns.group)
    assert len(set(first.mark_list) & set(columns.group.mark_list)) == 20
    with pytest.raises(Refusal, match="reason"):
        draw_members(site.engineer, columns.group)
    columns.test(first.mark_list[0])
    second = draw_members(site.engineer, columns.group, "Scaffolding in the way")
    assert (len(second.mark_list), second.among) == (19, 39)
    assert first.mark_list[0] not in second.mark_list
    assert second.mark_list != first.mark_list[1:]


def test_asking_less_needs_a_reason_and_the_next_floor_repeats_the_members(site, columns):
    with pytest.raises(Refusal, match="reason"):
        set_members(site.engineer, columns.pour, "on_transfer", 3)
    draw_members(site.engineer, columns.group), columns.test()
    above = site.pour(mix=columns.pour.mix)
    with acting(site.technician, site.project, Role.TECHNICIAN) as act:
        for copy in repeats.copiers:
            copy(act, columns.pour, above)
    group = above.member_groups.get()
    assert (group.count, group.marks, group.draws.count(), above.rebound_tests.count()) == (4, "C1, C2, C3, C4", 0, 0)


@pytest.mark.parametrize(
    ("binder", "number", "alert"),
    [
        ("portland", 34.5, False),
        ("portland", 34.4, True),
        ("pfa", 31.5, False),
        ("ggbs", 31.4, True),
        ("pfa", 24, True),
    ],
)
def test_the_alert_level(site, binder, number, alert):
    Columns(site, mix=site.add_mix("60X", 60, binder=binder)).test(number=number)
    assert site.project.cases.filter(kind="rebound").exists() is alert


def test_the_level_is_of_the_specified_grade(site):
    Columns(site, specified_grade=80).test(number=40)
    assert "50.0 MPa on day 7, under the alert level of 52" in say(site.project.cases.get(kind="rebound").summary)


def test_an_alert_opens_a_case_that_one_person_cannot_remove(site, columns):
    low, lower = columns.test("C1", [30] * 5), columns.test("C2", 28)
    case = site.project.cases.get()
    actions, _tests, deliveries = panels_of(case)
    assert "suspend concreting" in say(actions["lines"][-1])
    assert say(deliveries["title"]) == "Deliveries"
    assert not doubts_on([columns.pour.pk])

    assert rebound.correct_test(site.technician, low, "Slip", remarks="North face") is None
    assert rebound.correct_test(site.technician, low, "Slip", typed_strength=60) is None  # The lower governs.
    correct_apparatus(site.engineer, columns.hammer, "New table", conversion=[(20, 50), (55, 90)])
    assert columns.storey().alerts == 2
    request = rebound.correct_test(site.qa, low, "Slip", readings=[45] * 9)
    assert columns.storey().alerts == 2
    approve(site.second_qa, request)
    request = rebound.void_test(site.qa, lower, "Wrong floor")
    assert columns.storey().alerts == 1
    approve(site.second_qa, request)
    case.refresh_from_db()
    assert case.cause_gone
    assert not list(verifying.problems())


def test_a_strong_result_releases_no_formwork(site):
    slab = Slab(site)
    slab.sensor(celsius=5, until=10)
    set_members(site.engineer, slab.pour, "beam", 5)
    rebound.record_test(
        site.technician, slab.pour, "B1", add_hammer(site), [55] * 9, "Site TCP", tested_on=MONDAY + timedelta(days=5)
    )
    assert storey_of(slab.pour).done == 1
    assert slab.state(170).release is None


@pytest.mark.parametrize(("celsius", "until", "done", "alerts"), [(32, 168, 1, 0), (30, 168, 1, 1), (32, 167.5, 0, 0)])
def test_maturity_on_day_7(site, celsius, until, done, alerts):
    """C40 asks for 26. 0.8 × 10 ln(168 T / 200) is 26.3 at 32 °C, and 25.8 at 30 °C."""
    slab = Slab(site)
    set_members(site.engineer, slab.pour, "transfer_beam", 3)
    sensor = slab.sensor(celsius=celsius, until=until)
    slab.sensor("Air", celsius, until, ambient=True)
    storey = storey_of(slab.pour)
    assert (storey.done, storey.alerts, site.project.cases.count()) == (done, alerts, alerts)
    set_aside(site.engineer, sensor, "Misplaced")
    assert storey_of(slab.pour).done == 0
    assert not site.project.cases.filter(cause_gone=True).exists()


def test_a_point_in_a_pour_of_two_kinds_needs_its_members_mark(site):
    slab = Slab(site)
    set_members(site.engineer, slab.pour, "transfer_beam", marks="TB1-TB2")
    set_members(site.engineer, slab.pour, "beam", marks="B1-B2")
    slab.sensor("Middle", 32, 168), slab.sensor("TB2 soffit", 33, 168)
    assert [cover.done for cover in storey_of(slab.pour).covers] == [1, 0]
    sensor = Sensor.objects.get(name="Middle")
    Sensor.objects.filter(pk=sensor.pk).update(day_7=sensor.day_7 | {"strength": "50"})
    assert "day-7 strength" in " ".join(verifying.problems())


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"readings": ["45", "4x"]}, "Reading 2, “4x”"),
        ({"readings": ["45", "450"]}, "450 is no rebound number"),
        ({"mark": "C9"}, "C9 is not among"),
        ({"witness": "site tcp"}, "cannot be the witness"),
        ({"tested_on": "2025-03-01"}, "before the concrete was cast"),
    ],
)
def test_a_slip_is_refused_with_the_readings_kept(site, columns, typed, message):
    usual = {"mark": "c1", "readings": ["45"] * 9, "tester": "Site TCP", "tester_is": "tcp", "tested_on": "2025-03-10"}
    page = site.client(site.technician).post(
        site.url("rebound-add", columns.pour), usual | {"hammer": columns.hammer.pk} | typed
    )
    assert message in page.text
    assert 'value="45"' in page.text
    assert not columns.pour.rebound_tests.exists()


def test_a_hammer_through_its_form(site):
    typed = {"serial_number": "H1", "name": "Type N", "certificate": "C1", "anvil_low": 78, "anvil_high": 82}
    typed |= {"calibrated_on": "2025-01-01", "calibration_due": "2026-01-01", "table": "R\tMPa\r\n25\t20,5\r\n55\t80"}
    site.client(site.engineer).post(site.url("hammer-add"), typed)
    assert site.project.apparatus.get().conversion == [["25", "20.5"], ["55", "80"]]


def test_the_standard_form(site, columns):
    test = columns.test("C1", [44, 45, 46, 45, 43, 47, 45, 45, 45], witness="RSE's T3", size_measured="600 × 805")
    for reading in (80, 81):
        rebound.check_on_anvil(site.technician, columns.hammer, Decimal(reading), test.tested_on)
    rebound.correct_test(site.technician, columns.test("C2", 31, day=8), "Misread", readings=[30] * 8)
    first, second = pdfs.pages(site.client(site.viewer).get(site.url("rebound-form", columns.pour)).getvalue())
    for words in ("Anvil R1 80", "Anvil R2 81", "78 – 82", "44, 45, 46", "45.0 60.0 39.0", "RSE's T3", "10 Mar 2025"):
        assert words in first
    assert first.count("Signature") == 3
    assert all(words in second for words in ("Under the alert level", "Not witnessed", "Not recorded", "Misread"))


def test_the_case_lists_the_pours_deliveries(site, columns):
    load = {"mix_code": "45D", "grade": 45, "volume": 7, "arrived_at": clock.now(), "water": 20}
    Delivery.objects.create(project=site.project, pour=columns.pour, ticket="DN 881", **load)
    columns.test(number=30)
    page = site.client(site.viewer).get(site.project.cases.get(kind="rebound").get_absolute_url()).text
    assert all(f"<td>{cell}</td>" in page for cell in ("DN 881", "C45", "20", "Placed"))


def test_members_and_a_correction_through_their_forms(site, columns):
    client = site.client(site.engineer)
    typed = {"on_transfer-marks": "C1-C6", "on_transfer-kickers": "on", "beam-count": 11}
    assert (
        "3 marks for 11" in client.post(site.url("rebound-members", columns.pour), typed | {"beam-marks": "B1-B3"}).text
    )
    assert columns.storey().needed == 2
    client.post(site.url("rebound-members", columns.pour), typed)
    assert [cover.needed for cover in columns.storey().covers] == [3, 2]

    test = columns.test("B7", 30)
    form = client.get(site.url("rebound-correct", test)).context["form"]
    shown = {field.name: field.value() for field in form if field.value()}
    waiting = client.post(
        site.url("rebound-correct", test), shown | {"readings": "45, " * 9, "reason": "Slip"}, follow=True
    )
    assert "45 45 45" in waiting.text
    approve(site.qa, site.project.amendments.get())
    test.refresh_from_db()
    assert (test.kind, test.strength) == ("beam", 60)
