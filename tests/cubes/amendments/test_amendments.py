"""The two-person rule. The mix is C40: each result at least 38, and a mean of 4 at least 47."""

from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from cubes.actions import amendments, pour_changes, results
from cubes.actions.verdicts import judged_together
from cubes.models import Pour, Sample
from cubes.models.cases import Case
from cubes.models.lab import Amendment
from qcsite.core.acting import THE_APP, acting, history
from qcsite.core.clock import HONG_KONG
from qcsite.core.models import Notice, Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import say
from tests.site import FIRST_DAY

WHY = "Misread the dial"


def verdicts():
    return list(Sample.objects.order_by("pk").values_list("verdict", "reasons", "result", "series"))


def correct(site, cube, strength, by=None):
    return results.correct_result(by or site.technician, cube, WHY, strength=Decimal(strength))


ROUTES = {
    "correcting": lambda site, low, cube: correct(site, cube, "40"),
    "making the pair disregarded": lambda site, low, cube: correct(site, cube, "20"),
    "voiding": lambda site, low, cube: results.void_result(site.technician, cube, WHY),
    "losing": lambda site, low, cube: results.lose_cube(site.technician, cube, WHY),
    "awaiting again": lambda site, low, cube: results.await_again(site.technician, cube, WHY),
    "swapping": lambda site, low, cube: results.swap_results(
        site.technician, site.cubes(site.sample(60, mix=site.add_mix("50D", 50)))[0], cube, WHY
    ),
    "changing the mix": lambda site, low, cube: pour_changes.change_pour(
        site.engineer, low.pour, WHY, mix=site.add_mix("25D", 25)
    ),
    "changing the size": lambda site, low, cube: pour_changes.change_sample(site.technician, low, WHY, cube_size=150),
    "withdrawing the sample": lambda site, low, cube: pour_changes.withdraw_sample(site.technician, low, WHY),
    "withdrawing the pour": lambda site, low, cube: pour_changes.withdraw_pour(site.engineer, low.pour, WHY),
}


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_out_of_a_low_result_waits_for_approval(site, route):
    low = site.results(60, 60, 37.5, 60)[2]
    before = verdicts()
    waiting = ROUTES[route](site, low, site.cubes(low)[0])
    assert verdicts()[:4] == before
    assert [say(failure) for failure in waiting.removes] == ["Result of S3 is 37.5, under 38 (C40 − 2, Table 10.2)."]

    amendments.approve(site.qa, waiting)
    low.refresh_from_db()
    assert low.verdict != "fail"


@pytest.mark.parametrize(
    "change",
    [
        lambda site, s: pour_changes.change_pour(site.engineer, s.pour, WHY, cast_on=FIRST_DAY - timedelta(days=1)),
        lambda site, s: pour_changes.change_sample(site.technician, s, WHY, number="S0"),
        lambda site, s: pour_changes.change_sample(site.technician, s, WHY, taken_at=time(9)),
    ],
    ids=["date", "number", "time"],
)
def test_reordering_a_failed_mean_away_waits(site, change):
    samples = site.results(60, 60, 46, 46, 46, 46, 60, on=FIRST_DAY)
    assert change(site, samples[3]).is_waiting
    assert Sample.objects.filter(verdict="fail").count() == 4


def test_raising_a_neighbour_that_would_lift_a_failed_mean_waits(site):
    samples = site.results(50, 46, 46, 45)
    assert correct(site, site.cubes(samples[0])[0], "51.9") is None  # The mean is 46.99.
    waiting = correct(site, site.cubes(samples[0])[0], "52")
    assert say(waiting.removes[0]).startswith("Mean of S1–S4 is 46.99, under 47")


def test_a_failed_group_cannot_be_emptied_and_refilled(site):
    samples = site.results(44, 50, 46, 46, 45, 44)
    assert results.await_again(site.technician, site.cubes(samples[2])[0], WHY).is_waiting


@pytest.mark.parametrize("route", ["await", "swap"])
def test_a_correction_made_in_two_steps_waits_too(site, route):
    site.results(46, 46)
    cube = site.cubes(site.sample(60, 45))[1]  # Disregarded. As 60 and 60 it would lift every mean to 49.5.
    site.results(46, 46)
    if route == "await":
        first_step = results.await_again(site.technician, cube, WHY)
    else:
        first_step = results.swap_results(site.technician, cube, site.cubes(site.sample())[0], WHY)
    amendments.approve(site.qa, first_step)  # It ends the disregarded pair, and no failed mean.
    waiting = site.crush(cube, 60)
    assert waiting.is_waiting
    assert site.series().failed == 5
    amendments.approve(site.qa, waiting)
    cube.refresh_from_db()
    assert (site.series().failed, cube.strength, cube.entered_by) == (0, 60, site.technician)


def test_a_first_result_never_waits_and_the_case_that_it_undoes_stays(site):
    late = site.sample(on=site.results(46, 46)[-1].cast_on)
    site.results(46, 46)
    assert [site.crush(cube, 60) for cube in site.cubes(late)] == [None, None]
    case = Case.objects.unclosed().get()
    assert (site.series().failed, case.cause_gone) == (0, True)


def test_an_unsampled_pour_cannot_slip_out_of_a_failed_group(site):
    site.results(46, 46)
    between = site.pour()
    last = site.results(46, 46)[-1]
    assert pour_changes.change_pour(site.engineer, between, WHY, cast_on=last.cast_on + timedelta(days=1)).is_waiting
    assert pour_changes.withdraw_pour(site.engineer, between, WHY).is_waiting
    assert pour_changes.change_pour(site.engineer, between, WHY, location="4/F slab") is None


def test_filling_in_a_time_that_frees_a_pour_needs_a_reason_and_approval(site):
    site.results(46, 46, 46)
    last = site.sample(46, 46, taken_at=time(9))
    pour = site.pour(on=last.cast_on)
    started = datetime.combine(last.cast_on, time(15), HONG_KONG)
    with pytest.raises(Refusal, match="Give a reason"):
        pour_changes.change_pour(site.engineer, pour, "", started_at=started)
    amendments.approve(site.qa, pour_changes.change_pour(site.engineer, pour, WHY, started_at=started))
    assert Pour.objects.get(pk=pour.pk).started_at == started


def test_lifting_a_stop_waits(site):
    # Twenty each of 60 and 76.8: the SD is 8.4 × √(40/39) = 8.507, over 8.5, and nothing fails.
    with acting(THE_APP, site.project, Role.QA) as act, judged_together(act):
        samples = site.results(*[60, 76.8] * 20)
    assert (site.series().failed, site.series().stopped_by) == (0, samples[-1])
    waiting = correct(site, site.cubes(samples[0])[0], "64")
    assert "Concreting with 40D is stopped." in map(say, waiting.removes)
    assert site.series().stopped_by

    last, client = samples[-1], site.client(site.engineer)
    cube = site.cubes(last)[0]
    pages = {"amendment": waiting, "cube-correct": cube, "sample-cubes": last, "sample-add": last.pour}
    for url in [*map(site.url, pages, pages.values()), f"{site.url('labels')}?pour={last.pour_id}"]:
        assert "40D is stopped: no concreting" in client.get(url).text
    again = client.post(site.url("grid-save", cube), {"strength": "76.8", "tested_on": cube.tested_on})
    assert "40D is stopped" in again.json()["message"]


def test_a_weak_cube_is_guarded_before_its_twin_is_crushed(site):
    weak = site.cubes(site.sample(30))[0]
    assert say(results.void_result(site.technician, weak, WHY).removes[0]) == "A cube of S1 is 30.0, under 38."
    assert correct(site, weak, "31") is None


def test_a_change_that_removes_no_failure_is_made_at_once(site):
    low, good = site.results(37, 70)
    assert correct(site, site.cubes(good)[0], "69") is None
    assert correct(site, site.cubes(low)[0], "36") is None
    assert [row[2] for row in verdicts()] == [365_000_000, 695_000_000]
    assert not Amendment.objects.exists()


def test_only_another_qa_manager_approves(site):
    cube = site.cubes(site.sample(37, 37))[0]
    approver = site.second_qa
    waiting = correct(site, cube, "41", by=site.qa)
    assert correct(site, cube, "41", by=site.qa) == waiting
    assert [notice.user for notice in Notice.objects.filter(key__startswith="amendment")] == [approver]
    with pytest.raises(Refusal, match="another QA manager"):
        amendments.approve(site.qa, waiting)
    for person in (site.engineer, site.outsider):
        with pytest.raises(PermissionDenied):
            amendments.approve(person, waiting)
    assert not any(entry.reason == WHY for entry in history(cube))

    amendments.approve(approver, waiting)
    last = history(cube)[-1]
    assert (last.user, last.reason, last.before, last.after) == (site.qa, WHY, {"strength": "37"}, {"strength": "41"})
    with pytest.raises(Refusal, match="dealt with this already"):
        amendments.approve(approver, waiting)


def test_a_rejected_or_taken_back_change_has_no_effect(site):
    cube = site.cubes(site.sample(37, 37))[0]
    with pytest.raises(Refusal, match="Give a reason"):
        amendments.reject(site.qa, correct(site, cube, "41"), " ")
    amendments.reject(site.qa, correct(site, cube, "41"), "The report says 37")
    second = correct(site, cube, "42")
    with pytest.raises(PermissionDenied):
        amendments.take_back(site.engineer, second)
    amendments.take_back(site.technician, second)
    assert sorted(Amendment.objects.values_list("state", flat=True)) == ["rejected", "taken_back"]
    assert verdicts()[0][0] == "fail"


def test_a_request_is_not_approved_once_its_cube_has_changed(site):
    cube = site.cubes(site.sample(37, 37))[0]
    waiting = correct(site, cube, "41")
    correct(site, cube, "36")
    with pytest.raises(Refusal, match="has changed since"):
        amendments.approve(site.qa, waiting)


def test_nobody_approves_more_than_they_were_shown(site):
    low = site.sample(37, 37)
    waiting = results.void_result(site.technician, site.cubes(low)[0], WHY)
    site.results(50)
    with pytest.raises(Refusal, match="removes other failures"):
        amendments.approve(site.qa, waiting)
    waiting.refresh_from_db()
    assert (waiting.state, len(waiting.removes), verdicts()[0][0]) == ("waiting", 2, "fail")
    amendments.approve(site.qa, waiting)
    assert [row[0] for row in verdicts()] == ["pending", "pending"]
