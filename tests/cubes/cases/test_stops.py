from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from cubes.actions import cases
from cubes.actions.mixes import change_settings
from cubes.actions.pour_changes import withdraw_sample
from cubes.actions.resumptions import resume
from cubes.cases.stops import current_stops, grounds_lines, stop_on
from cubes.models.stops import Stop
from qcsite.core import clock
from qcsite.core.refusal import Refusal
from qcsite.core.verifying import problems
from tests.cubes.cases.steps import approved, close, decide, imported, kinds, pours_of, seconded, status, told

# Each set has an SD of 10 × √(40/39) = 10.13. (vi) needs a mean of 52, and each result 45.
STRONG, WEAK = [45, 65] * 20, [44.9, 64.9] * 20


def stopped(site, results, investigate=True):
    imported(site, results)
    (stop,) = current_stops(site.project)
    if investigate:
        cases.start_investigation(site.engineer, stop.case)
    return stop


def later(days):
    return clock.held_at(clock.now() + timedelta(days=days))


def test_a_stop_opens_one_case_tells_everyone_and_shows_on_the_pages_of_its_mix(site):
    viewer, other = site.viewer, site.add_mix("50D", 50)
    imported(site, STRONG[:39])
    assert not current_stops(site.project)
    imported(site, STRONG[39:] + STRONG[:3], first=39)
    assert kinds(site) == ["stop"]
    (news,) = told(viewer)
    assert news.startswith("Stop concreting permanent works with 40D (case NC-1).")
    assert news.endswith("is 10.13, over 8.5 (10.3.4.2 (iv)).")
    client, pour = site.client(viewer), site.project.pours.first()
    cases.report_suspect(viewer, site.project, "Cracks", [pour])
    for page in (site.project, site.mix, site.series(), pour, *site.project.cases.all()):
        assert "40D is stopped" in client.get(page.get_absolute_url()).text
    assert "is stopped" not in client.get(other.get_absolute_url()).text


def test_a_pour_during_a_stop_needs_a_reason_and_joins_the_case(site):
    stop, today = stopped(site, STRONG), clock.today()
    with pytest.raises(Refusal) as refusal:
        site.pour(on=today)
    assert refusal.value.field == "stop_reason"
    site.pour(on=today - timedelta(days=1))
    site.pour(on=today, mix=site.add_mix("40X", 40))
    pour = site.pour(on=today, stop_reason="Already discharging")
    assert pours_of(stop.case) == [pour]
    resume(site.qa, stop, "remedied", "Scale repaired")
    seconded(site)
    site.pour(on=today)
    assert pours_of(stop.case) == [pour]


def test_a_temporary_resumption_needs_a_qa_manager_and_an_investigation(site):
    stop = stopped(site, STRONG, investigate=False)
    for kind in ("temporary", "stray"):
        with pytest.raises(Refusal, match="investigation is under way"):
            resume(site.qa, stop, kind, "One bad truck")
    cases.start_investigation(site.qa, stop.case)
    for person in (site.viewer, site.technician, site.engineer):
        with pytest.raises(PermissionDenied):
            resume(person, stop, "temporary")
    resume(site.qa, stop, "temporary")
    assert stop_on(site.mix, clock.today()) is None
    with pytest.raises(Refusal, match="stands already"):
        resume(site.qa, stop, "temporary")
    with pytest.raises(Refusal, match="still in force"):
        decide(site, stop.case)


def test_it_is_refused_until_a_condition_holds(site):
    stop = stopped(site, WEAK)
    assert [line.text for line in grounds_lines(site.series())] == [
        "(vi) does not hold: the latest 40 have a mean of 54.9 (at least 52 is needed) "
        "and a lowest result of 44.9 (at least 45).",
        "(vii) does not hold: their SD is 10.13, not under 8.5.",
    ]
    with pytest.raises(Refusal, match="Neither"):
        resume(site.qa, stop, "temporary")
    imported(site, [54.9] * 12, first=40)  # 28 results 10 from the mean: √(2800/39) = 8.47.
    assert stop_on(site.mix, clock.today()) == stop
    assert resume(site.qa, stop, "temporary").grounds[1]["values"]["value"] == "8.47"


def test_it_lapses_when_neither_holds_and_does_not_come_back_by_itself(site):
    stop, today = stopped(site, STRONG), clock.today()
    with later(2):
        resumption = resume(site.qa, stop, "temporary")
    with later(5):
        imported(site, [44.9], first=40)
        resumption.refresh_from_db()
        assert resumption.lapsed_at
        imported(site, [55] * 40, first=41)
    assert [bool(stop_on(site.mix, today + timedelta(days=n))) for n in range(-1, 7)] == [0, 1, 1, 0, 0, 0, 1, 1]
    assert any("temporary resumption lapses" in text for text in told(site.engineer))


def test_after_a_permanent_resumption_only_a_wholly_later_set_stops_again(site):
    stop = stopped(site, STRONG)
    with pytest.raises(Refusal, match="what the cause was"):
        resume(site.qa, stop, "stray", " ")
    resume(site.qa, stop, "stray", "Two plants were mixed")
    seconded(site)
    with pytest.raises(Refusal, match="ended already"):
        resume(site.qa, stop, "stray", "Again")
    close(site, stop.case)
    imported(site, STRONG[:39], first=40)
    assert not current_stops(site.project)
    imported(site, STRONG[39:], first=79)
    assert (kinds(site), status(stop.case)) == (["stop", "stop"], "closed")
    assert not list(problems())


def test_a_correction_lifts_a_stop_and_its_return_opens_no_second_case(site):
    stop = stopped(site, STRONG)
    pour = site.pour(on=clock.today(), stop_reason="Already discharging")
    approved(site, withdraw_sample(site.engineer, site.project.samples.get(number="R40"), "Not ours"))
    stop.refresh_from_db()
    assert (stop.cause_gone, stop.case.cause_gone, stop.case.status) == (True, True, "investigating")
    assert (stop_on(site.mix, clock.today()), pours_of(stop.case)) == (None, [])
    with later(3):
        imported(site, [65], first=40)
    assert (kinds(site), Stop.objects.count(), pours_of(stop.case)) == (["stop"], 2, [pour])


def test_pooling_neither_lifts_a_stop_nor_repeats_one_that_was_answered(site):
    stop = stopped(site, STRONG)
    with pytest.raises(Refusal, match="40D is stopped"):
        change_settings(site.qa, site.project, "As the contract asks", series_by="grade")
    resume(site.qa, stop, "stray", "One bad truck")
    seconded(site)
    for series_by in ("grade", "mix"):
        change_settings(site.qa, site.project, "As the contract asks", series_by=series_by)
        assert (kinds(site), current_stops(site.project)) == (["stop"], [])
    assert not list(problems())


def test_above_c60_the_coefficient_of_variation_governs(site):
    mix = site.add_mix("80D", 80)
    imported(site, [86, 114] * 20, mix=mix)  # 14 × √(40/39) in 100.
    assert grounds_lines(site.series(mix))[1].text == (
        "(vii) does not hold: their coefficient of variation is 14.2%, not under 14%."
    )
    assert stop_on(mix, clock.today())
