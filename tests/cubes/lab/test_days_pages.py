"""The due list, the calendar, labels, the search box and the sampling report."""

from datetime import date, timedelta
from decimal import Decimal

import icalendar
import pytest
import segno
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cubes.actions import pour_changes, results
from cubes.lab import sampling
from cubes.models import Cube
from cubes.rules.sampling import Gap
from tests.site import FIRST_DAY


@pytest.fixture
def get(site):
    client = site.client(site.viewer)
    return lambda name, *args, **query: client.get(site.url(name, *args), query)


def test_the_due_list_has_the_overdue_today_and_seven_days_more(site, day_28, get):
    samples = {days: site.sample(number=f"D{days}", on=FIRST_DAY + timedelta(days=days)) for days in (-9, 0, 1, 7, 8)}
    pour_changes.withdraw_sample(site.technician, samples[1], "Logged twice")
    results.lose_cube(site.technician, site.cubes(samples[0])[0], "Not in the tank")
    page = get("due")
    assert [row.record.mark for row in page.context["table"].rows] == ["D-9A", "D-9B", "D0B", "D7A", "D7B"]
    assert page.context["counts"] == {"overdue": 2, "today": 1, "week": 2}
    assert [row.record.mark for row in get("due", when="today").context["table"].rows] == ["D0B"]
    assert get("due", download="xlsx").content.startswith(b"PK")


def test_the_calendar_has_an_event_for_each_day(site, get):
    location = "3/F; 樓板, \nEND:VEVENT"
    site.sample(location=location)
    site.sample(50)
    first, second = icalendar.Calendar.from_ical(get("due-calendar").getvalue()).walk("VEVENT")
    assert (first.decoded("dtstart"), first["summary"]) == (date(2025, 2, 3), "T1, cubes due: 2")
    assert first["description"].startswith(f"S1A: 28 days, 40D, {location}")
    assert second["description"] == "S2B: 28 days, 40D, 3/F slab"


def test_a_label_has_its_dates_and_the_code_of_its_cubes_address(site, get):
    sample = site.sample()
    page = get("labels", pour=sample.pour_id, skip=20)
    assert [len(sheet) for sheet in page.context["sheets"]] == [21, 1]
    assert all(text in page.text for text in ("S1B", "40D", "Cast 06 Jan 2025", "Due 03 Feb 2025"))
    code = segno.make_qr(f"http://testserver{site.cubes(sample)[1].get_absolute_url()}", error="m")
    assert code.svg_inline(omitsize=True, border=2) in page.text
    assert get("labels", pour=10**30).status_code == 404


def test_a_mark_or_a_scanned_label_opens_its_cube(site, get):
    url = site.cubes(site.sample())[1].get_absolute_url()
    for typed in (" s1b ", f"https://qc.example{url}", f"HTTP://QC.EXAMPLE{url.upper()}"):
        assert get("search", q=typed).url == url
    assert len(get("search", q="3/f").context["table"].rows) == 2
    for typed in ("", "%", "http://[", "https://qc.example/login/"):
        assert "No cube matches" in get("search", q=typed).text


def test_the_sampling_report(site, get):
    site.sample(number="C1", volume=Decimal(25), on=FIRST_DAY)
    beside = site.pour(volume=Decimal(5), on=FIRST_DAY)
    later = FIRST_DAY + timedelta(days=1)
    short = site.sample(number="C2", element_type="column", volume=Decimal(8), batches=11, on=later).pour
    bare = site.pour(mix=site.add_mix("50D", 50), on=later)
    coarse = site.sample(number="C5", mix=site.add_mix("40M", 40, largest_aggregate=40), volume=Decimal(1), on=later)
    found = sampling.report(site.project)
    assert [(one.pour, one.taken, one.needed) for one in found.short] == [(beside, 0, 1), (short, 1, 2)]
    assert found.unsampled_days == [(later, bare.mix, [bare])]
    assert (found.gaps, found.wrong_size) == ([Gap("C2B", "C5A", 2)], [coarse])
    assert [one.pour for one in found.unknown] == [bare]
    assert "Numbers missing between C2B and C5A: 2" in get("sampling", first=FIRST_DAY).text
    assert sampling.report(site.project, last=FIRST_DAY).gaps == []


def test_lists_take_as_many_queries_however_long(site, day_28):
    client = site.client(site.technician)

    def queries():
        with CaptureQueriesContext(connection) as made:
            for name in ("due", "grid", "crushing-sheet", "labels", "sampling", "due-calendar"):
                client.get(site.url(name), {"first": FIRST_DAY} | ({"day": FIRST_DAY} if name == "labels" else {}))
        return len(made)

    site.sample(50, on=FIRST_DAY)
    few = queries()
    for _ in range(5):
        site.sample(50, on=FIRST_DAY)
    assert Cube.objects.count() == 12
    assert queries() == few
