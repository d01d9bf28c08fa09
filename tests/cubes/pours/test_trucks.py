from datetime import date, datetime, time, timedelta
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.cache import caches
from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import load_workbook

from cubes.actions import amendments, deliveries, mixes, pour_changes
from cubes.actions.blocks import add_block
from cubes.actions.schedule import add_lines
from cubes.cases.doubts import doubts_on
from cubes.models import Sample
from cubes.models.cases import Case
from cubes.models.deliveries import Delivery
from cubes.pours.grades import wrong_grades
from cubes.verdicts.groups import standings
from qcsite.core import clock
from qcsite.core.refusal import Refusal
from tests.core import pdfs
from tests.site import FIRST_DAY


def at(hour, minute=0, on=FIRST_DAY):
    return datetime.combine(on, time(hour, minute), clock.HONG_KONG)


def truck(site, pour, ticket, hour=9, volume="7", **details):
    details = {"began_at": at(hour, 5, pour.cast_on), "ended_at": at(hour, 20, pour.cast_on)} | details
    arrived = at(hour, on=pour.cast_on)
    return deliveries.record_delivery(site.technician, pour, ticket, Decimal(volume), arrived, **details)


def send(site, pour, **fields):
    usual = {"key": "key-00001", "ticket": "T1", "mix": pour.mix_id, "volume": "7", "arrived_at": "09:00"}
    return site.client(site.technician).post(site.url("gate-save", pour), usual | fields).json()


def figures(pour):
    pour.refresh_from_db()
    return pour.volume, pour.batches, pour.started_at, pour.ended_at


def test_the_pour_follows_its_placed_trucks(site):
    pour = site.pour()
    truck(site, pour, "T1", 9)
    last = truck(site, pour, "T2", 10, "6.5")
    truck(site, pour, "T3", 11, rejected=True, reason="Segregated")
    assert figures(pour) == (Decimal("13.5"), 2, at(9, 5), at(10, 20))
    for values in ({"volume": Decimal(7)}, {"ended_at": at(10)}):
        with pytest.raises(Refusal, match="Correct the trucks"):
            pour_changes.change_pour(site.engineer, pour, "Sooner", **values)
    deliveries.withdraw_delivery(site.technician, last, "Another site's")
    assert figures(pour) == (7, 1, at(9, 5), at(9, 20))


def test_a_new_truck_cannot_take_its_pour_out_of_a_failed_group(site):
    site.results(44, 44, taken_at=time(14))
    pour = site.pour(on=FIRST_DAY, location="Ramp")
    truck(site, pour, "T1", 9)
    assert (figures(pour), standings([pour])[pour.pk].verdict) == ((7, 1, None, None), "fail")


def test_each_step_sent_twice_is_saved_once(site):
    pour = site.pour()
    for step in ({"slump": "１４０"}, {"step": "end", "ended_at": "09:30"}, {"step": "sample"}):
        assert [send(site, pour, **step)["state"] for _ in range(2)] == ["saved"] * 2
    sample = Sample.objects.get()
    assert (sample.ticket, sample.slump, sample.taken_at, sample.cubes.count()) == ("T1", 140, time(9), 4)
    assert figures(pour) == (7, 1, at(9), at(9, 30))


def test_a_repeated_ticket_is_queried_whichever_pour_has_it(site):
    truck(site, site.pour(location="Ramp"), "t1")
    pour = site.pour()
    answer = send(site, pour)
    assert (answer["state"], "Ramp" in answer["message"]) == ("asked", True)
    assert send(site, pour, repeat="on")["state"] == "saved"


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"slump": "650"}, "reason"),
        ({"temperature": "41"}, "reason"),
        ({"water": "15"}, "reason"),
        ({"rejected": "on"}, "reason"),
        ({"mix": "other", "mix_code": "40X", "grade": 40}, "reason"),
        ({"mix": "other"}, "mix_code"),
        ({"volume": "70"}, "volume"),
        ({"began_at": "08:50"}, "began_at"),
        ({"began_at": "09:30", "ended_at": "09:20"}, "ended_at"),
    ],
)
def test_what_is_out_or_lacking_is_named(site, fields, field):
    answer = send(site, site.pour(), **fields)
    assert (answer["state"], answer["field"], Delivery.objects.count()) == ("refused", field, 0)


def test_a_discharge_that_ends_late_needs_a_reason(site):
    mixes.change_settings(site.qa, site.project, discharge_minutes=90)
    pour = site.pour()
    send(site, pour, batched_at="08:00")
    assert "91 minutes" in send(site, pour, step="end", ended_at="09:31")["message"]
    assert "Placed outside a limit" in send(site, pour, step="end", ended_at="09:31", reason="Pump blocked")["html"]


def test_a_sample_from_a_truck_after_midnight_is_cast_that_day(site):
    pour = site.pour(started_at=at(22))
    send(site, pour, batched_at="23:40", arrived_at="00:15")
    send(site, pour, step="sample")
    assert (Delivery.objects.get().batched_at, Sample.objects.get().cast_on) == (at(23, 40), date(2025, 1, 7))


def test_a_file_that_is_no_photo_loses_no_truck(site):
    pour = site.pour()
    send(site, pour)
    assert "not a PDF or a photo" in send(site, pour, step="photo", file=SimpleUploadedFile("t.jpg", b"<p>"))["message"]
    send(site, pour, step="photo", file=SimpleUploadedFile("t.jpg", b"\xff\xd8\xff"))
    assert (
        site.client(site.viewer).get(site.url("delivery-photo", Delivery.objects.get())).getvalue() == b"\xff\xd8\xff"
    )


def test_only_a_placed_load_of_the_pours_mix_is_in_its_series(site):
    pour = site.pour()
    strong = truck(site, pour, "T0", mix=site.add_mix("60D", 60), reason="Left over")
    with pytest.raises(Refusal, match="another series"):
        deliveries.sample_from(site.technician, strong)
    assert not Case.objects.exists()
    load = truck(site, pour, "T1")
    sample = deliveries.sample_from(site.technician, load)
    site.crush(site.cubes(sample)[0], 20)
    waiting = deliveries.change_delivery(site.technician, load, "It was sent away", rejected=True)
    assert not Sample.objects.get().withdrawn  # A weak cube does not go on one person's word.
    amendments.approve(site.qa, waiting)
    assert Sample.objects.get().withdrawn
    with pytest.raises(Refusal, match="no series"):
        deliveries.sample_from(site.technician, load)


def test_the_correction_form_changes_only_what_was_touched(site):
    load = truck(site, site.pour(), "T1", slump=140)
    deliveries.sample_from(site.technician, load)
    client, url = site.client(site.technician), site.url("delivery-change", load)
    form = {
        field.name: field.value() for field in client.get(url).context["form"] if field.value() not in (None, False)
    }
    assert "Nothing was changed" in client.post(url, form).text
    assert "Give a reason" in client.post(url, form | {"ticket": "T7"}).text
    client.post(url, form | {"ticket": "T7", "ended_at": "09:40", "reason": "Misread"})
    assert (Sample.objects.get().ticket, figures(load.pour)[3]) == ("T7", at(9, 40))


def test_trucks_move_with_their_pour(site):
    load = truck(site, site.pour(), "T1")
    later = FIRST_DAY + timedelta(days=2)
    pour_changes.change_pour(site.engineer, load.pour, "Wrong day", cast_on=later)
    assert Delivery.objects.get().ended_at == figures(load.pour)[3] == at(9, 20, later)


def test_a_mix_below_the_specified_grade_opens_a_case_whatever_its_cubes_give(site):
    sample = site.results(90, 90, specified_grade=80)[0]
    assert (sample.verdict, sample.series.grade) == ("pass", 40)
    assert [doubt.case.kind for doubt in doubts_on([sample.pour_id])[sample.pour_id]] == [Case.Kind.WRONG_GRADE]
    assert "Mix 40D is C40, where C80 is specified" in site.client(site.viewer).get(sample.get_absolute_url()).text


def test_a_typed_grade_cannot_undercut_the_schedule(site):
    block = add_block(site.engineer, site.project, "T1", ["1/F"])
    add_lines(site.engineer, block, 80, ["column"])
    place = {"floor": block.floors.get(), "specified_grade": 40}
    slab, column = site.pour(**place), site.pour(element_type="column", **place)
    assert wrong_grades([slab, column]).keys() == {column.pk}
    for values in ({"floor": None}, {"element_type": "slab"}):
        assert pour_changes.change_pour(site.engineer, column, "A slip", **values).is_waiting
    assert pour_changes.change_pour(site.engineer, slab, "A slip", element_type="column") is None
    assert Case.objects.filter(cause_gone=False).count() == 2


@pytest.mark.parametrize("undo", ["mix", "rejected", "withdrawn"])
def test_neither_of_two_wrong_loads_goes_on_one_persons_word(site, undo):
    pour, weak = site.pour(), {"mix": None, "mix_code": "30X", "grade": 30}
    truck(site, pour, "T0", rejected=True, **weak)
    assert not Case.objects.exists()
    loads = [truck(site, pour, ticket, reason="Not noticed", **weak) for ticket in ("T1", "T2")]
    for load in loads:
        assert not Case.objects.get().cause_gone
        if undo == "withdrawn":
            waiting = deliveries.withdraw_delivery(site.technician, load, "A slip")
        else:
            values = {"mix": site.mix} if undo == "mix" else {"rejected": True}
            waiting = deliveries.change_delivery(site.technician, load, "A slip", **values)
        assert site.client(site.qa).get(waiting.get_absolute_url()).status_code == 200
        amendments.approve(site.qa, waiting)
    assert (Case.objects.get().cause_gone, wrong_grades([pour])) == (True, {})


def test_totals_go_by_month_supplier_and_mix(site):
    mix = site.add_mix("45D", 45, supplier_name="=A")
    january = site.pour(mix=mix, on=date(2025, 1, 31))
    truck(site, january, "T1", volume="6.1")
    truck(site, january, "T2", volume="6.2")
    truck(site, january, "T3", rejected=True, reason="Late")
    deliveries.record_delivery(site.technician, january, "T4", Decimal(5), at(0, 30, date(2025, 2, 1)))
    with clock.held_at(at(8, on=date(2025, 2, 2))):
        mixes.change_mix(site.qa, mix, "New supplier", supplier_name="B")
    truck(site, site.pour(mix=mix, on=date(2025, 2, 3)), "T5")

    def downloaded(name):
        content = site.client(site.viewer).get(site.url(name), {"download": "xlsx"}).content
        return list(load_workbook(BytesIO(content)).active.values)

    assert downloaded("deliveries")[-3:] == [
        ("2025-02", "=A", "45D", 45, 1, 5, 0, 0),
        ("2025-02", "B", "45D", 45, 1, 7, 0, 0),
        ("2025-01", "=A", "45D", 45, 2, 12.3, 1, 7),
    ]
    assert [row[0] for row in downloaded("delivery-list")[-5:]] == ["T5", "T4", "T3", "T2", "T1"]


def test_the_record_has_every_truck_what_was_wrong_what_was_changed_and_lines_to_sign(site):
    pour = site.pour(location="12樓 #slab", volume=Decimal(60))
    deliveries.sample_from(site.technician, truck(site, pour, "T1"))
    load = truck(site, pour, "T2", mix=site.add_mix("30D", 30), reason="Not noticed")
    deliveries.change_delivery(site.technician, load, "Misread", volume=Decimal(6))
    text = pdfs.text(site.client(site.viewer).get(site.url("pour-record", pour)).getvalue())
    for words in ("#slab", "Wrong grade", "Not noticed", "making 13 m", "1 of 3 needed", "Misread", "Witnessed by"):
        assert words in text


def test_the_pages_take_no_more_queries_with_more_trucks(site, django_assert_max_num_queries):
    pour, client = site.pour(on=clock.today() - timedelta(days=1)), site.client(site.technician)
    urls = [site.url(name, pour) for name in ("pour", "pour-gate")] + [
        site.url("deliveries"),
        site.url("delivery-list"),
    ]

    def counts():
        caches["parts"].clear()
        for url in urls:
            with django_assert_max_num_queries(99) as made:
                client.get(url)
            yield len(made)

    truck(site, pour, "T0")
    list(counts())
    few = list(counts())
    for n in range(1, 5):
        truck(site, pour, f"T{n}")
    assert list(counts()) == few
