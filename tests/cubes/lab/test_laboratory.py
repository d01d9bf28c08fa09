"""The outside laboratory: accreditation, dispatches, and what is awaited from it."""

from datetime import date, datetime, time, timedelta

import icalendar
import pytest
from django.core.exceptions import PermissionDenied

from cubes.actions.dispatches import send_cubes, take_off
from cubes.actions.laboratories import add_laboratory, change_laboratory
from cubes.lab.accreditation import who_tested
from cubes.lab.due import due_counts
from cubes.lab.holidays import is_working_day, next_working_day
from qcsite.core import clock
from qcsite.core.refusal import Refusal
from qcsite.core.verifying import problems
from qcsite.core.words import say
from tests.core import pdfs

DUE = date(2025, 2, 3)  # The first pour's cubes.
ACCREDITED = {"accreditation": "HOKLAS 000", "accredited_from": date(2024, 1, 1), "tests_cubes": True}


def on(day):
    return clock.held_at(datetime.combine(day, time(15), clock.HONG_KONG))


@pytest.fixture
def laboratory(site):
    return add_laboratory(site.qa, site.project, name="East Lab", **ACCREDITED)


@pytest.fixture
def cubes(site):
    return site.cubes(site.sample())


@pytest.mark.parametrize(
    ("sent_on", "last_in_time"), [(date(2025, 1, 7), date(2025, 2, 10)), (date(2025, 2, 5), date(2025, 2, 12))]
)
def test_a_sent_cube_is_overdue_only_once_its_report_is_late(site, laboratory, cubes, sent_on, last_in_time):
    send_cubes(site.technician, laboratory, cubes[:1], sent_on)
    client = site.client(site.viewer)
    with on(last_in_time):
        assert due_counts(site.project)["overdue"] == 1  # Its twin, which stayed on site.
        assert "At the laboratory</span>" in client.get(site.url("due")).text
        assert not client.get(site.url("dispatches"), {"report": "late"}).context["table"].rows
    with on(last_in_time + timedelta(days=1)):
        assert due_counts(site.project)["overdue"] == 2
        assert "Report late" in client.get(site.url("due")).text
        assert "Late by 1 d" in client.get(site.url("dispatches"), {"report": "late"}).text
        assert client.get(site.url("dispatches"), {"download": "xlsx"}).content.startswith(b"PK")
    site.crush(cubes[0], 50)
    assert "Nothing is awaited" in client.get(site.url("dispatches")).text


def test_cubes_are_ticked_scanned_or_typed_and_a_wrong_line_is_named(site, laboratory, cubes):
    third = site.cubes(site.sample())[0]
    label = f"HTTP://OLD-NAME:8000{cubes[1].get_absolute_url().upper()}"
    form = {"laboratory": laboratory.pk, "sent_on": "2025-01-08", "cubes": [cubes[0].pk]}
    client = site.client(site.technician)
    refused = client.post(site.url("dispatch-add"), form | {"scanned": f"{label}\n\nS99"}).text
    assert "Line 3: this project has no cube S99." in refused
    assert f'value="{cubes[0].pk}" checked' in refused
    client.post(site.url("dispatch-add"), form | {"scanned": f"{label}\r\ns2a\r\nS1A"})
    assert [sent.cube for sent in site.project.dispatches.get().sent.order_by("pk")] == [*cubes, third]
    assert not list(problems())


def test_a_cube_goes_once_unless_it_is_taken_off(site, laboratory, cubes):
    first = send_cubes(site.technician, laboratory, cubes)
    with pytest.raises(Refusal, match="S1A has been sent already, in TR-1"):
        send_cubes(site.technician, laboratory, cubes[:1])
    site.crush(cubes[1], 50)
    with pytest.raises(Refusal, match="S1B has its result"):
        take_off(site.technician, first, cubes, "Left behind.")
    take_off(site.technician, first, cubes[:1], "Left behind.")
    with pytest.raises(Refusal, match="S1A was cast later, on 06 Jan 2025"):
        send_cubes(site.technician, laboratory, cubes[:1], date(2025, 1, 5))
    with pytest.raises(PermissionDenied):
        send_cubes(site.viewer, laboratory, cubes[:1])
    assert str(send_cubes(site.technician, laboratory, cubes[:1])) == "TR-2"


@pytest.mark.parametrize(
    ("details", "doubt"),
    [
        ({"accredited_from": DUE, "accredited_to": DUE}, ""),
        ({"accredited_from": date(2025, 2, 4)}, "The accreditation of East Lab began later, on 04 Feb 2025."),
        ({"accredited_to": date(2025, 2, 2)}, "The accreditation of East Lab ended on 02 Feb 2025."),
        ({"tests_cubes": False, "tests_cores": True}, "East Lab is not accredited to test cubes."),
        ({"accreditation": ""}, "No accreditation is recorded for East Lab."),
    ],
)
def test_a_result_outside_the_accreditation_is_doubted(site, laboratory, details, doubt):
    change_laboratory(site.qa, laboratory, "From its certificate.", **details)
    [tested] = who_tested(site.project, site.cubes(site.sample(50)))
    assert (tested.laboratory, say(tested.doubt) if tested.doubt else "") == (laboratory, doubt)


def test_with_two_laboratories_only_a_dispatch_or_the_settings_say_who_tested(site, laboratory, cubes):
    other = add_laboratory(site.qa, site.project, name="West Lab", **ACCREDITED)
    send_cubes(site.technician, other, cubes[:1])
    for cube in cubes:
        site.crush(cube, 50)
    assert [tested.laboratory for tested in who_tested(site.project, cubes)] == [other, None]
    site.project.laboratory = "east lab"
    assert [tested.laboratory for tested in who_tested(site.project, cubes)] == [other, laboratory]


def test_holidays_are_those_that_the_government_gazetted_for_2025():
    # Good Friday, the day after and Easter Monday are general holidays, though not statutory ones.
    assert next_working_day(date(2025, 4, 18)) == date(2025, 4, 22)
    assert [is_working_day(date(2025, 1, day)) for day in (25, 26, 28, 29, 31)] == [True, False, True, False, False]


def test_a_due_date_shows_its_weekday_and_holiday(site):
    site.sample(on=date(2025, 9, 3))
    with on(date(2025, 9, 30)):
        page = site.client(site.viewer).get(site.url("due")).text
    assert "Wed 01 Oct 2025" in page
    assert "National Day" in page


def test_the_calendar_is_valid_when_empty_and_the_same_at_any_address(site):
    def download(host):
        response = site.client(site.viewer).get(site.url("due-calendar"), headers={"host": host})
        return icalendar.Calendar.from_ical(response.getvalue())

    assert [part.name for part in download("localhost").subcomponents] == ["VTIMEZONE"]
    site.sample()
    [here], [there] = (download(host).walk("VEVENT") for host in ("localhost", "office-pc:8000"))
    assert here["uid"] == there["uid"]


def test_the_test_request_lists_the_cubes_that_went_and_has_lines_to_sign(site, laboratory, cubes):
    dispatch = send_cubes(site.technician, laboratory, cubes, remarks="#三樓 *first*")
    take_off(site.technician, dispatch, cubes[1:], "Left behind.")
    text = pdfs.text(site.client(site.viewer).get(site.url("dispatch-pdf", dispatch)).getvalue())
    for words in ("TR-1", "East Lab", "S1A", "Mon 03 Feb 2025", "#三樓 *first*", "Received for the laboratory by"):
        assert words in text
    assert "S1B" not in text
