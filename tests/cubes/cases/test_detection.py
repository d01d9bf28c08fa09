import random
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from cubes.actions.case_events import open_case
from cubes.actions.mixes import change_settings
from cubes.actions.pour_changes import change_pour, withdraw_pour, withdraw_sample
from cubes.actions.results import correct_result, lose_cube
from cubes.actions.verdicts import rejudge
from cubes.models.cases import Case
from cubes.verdicts.groups import standings
from qcsite.core import clock
from qcsite.core.acting import acting, history
from qcsite.core.models import Role
from qcsite.core.verifying import problems
from qcsite.core.words import say, verbatim
from tests.cubes.cases.steps import approved, correct, imported, kinds, low_result, pours_of, the_case, told
from tests.site import FIRST_DAY, Site


def day(n):
    return FIRST_DAY + timedelta(days=n)


@pytest.mark.parametrize(
    ("cubes", "opened"),
    [
        ((38, 38), []),
        ((38, 37.9), ["low"]),
        ((43, 37), []),  # 6 in 40 is exactly 15%.
        ((43.1, 37), ["pair"]),
        ((44, 36), ["pair"]),  # Exactly 20%.
        ((44.1, 36), ["disregarded"]),
        ((38,), []),
        ((37.9,), ["weak_cube"]),
        ((40, 34), ["low", "pair"]),
    ],
)
def test_a_sample_opens_the_cases_that_it_should(site, cubes, opened):
    site.sample(*cubes)
    assert kinds(site) == opened


@pytest.mark.parametrize(("age", "opened"), [(26, ["off_day"]), (27, []), (29, []), (30, ["off_day"])])
def test_a_test_off_its_day(site, age, opened):
    sample = site.sample()
    for cube in site.cubes(sample):
        site.crush(cube, 50, tested_on=sample.cast_on + timedelta(days=age))
    assert kinds(site) == opened


def test_a_lost_cube(site):
    sample = site.sample(50)
    lose_cube(site.technician, site.cubes(sample)[1], "Dropped")
    assert pours_of(the_case(site, "lost")) == [sample.pour]


def test_a_weak_first_cube_and_its_low_twin_are_one_case(site):
    case, _ = low_result(site)
    assert (case.kind, case.cause_gone) == ("low", False)
    assert say(case.summary) == "Result of S3 is 37.0, under 38 (C40 − 2, Table 10.2)."
    assert history(case)[0].who == "qcsite"


def test_overlapping_groups_are_one_case_with_every_pour_between(site):
    site.results(60, 60, 60)
    first = site.sample(46, 46)
    unsampled, awaited = site.pour(), site.sample()
    rest = site.results(46, 46, 46, 46, 60, 60)
    assert pours_of(the_case(site, "mean")) == [first.pour, unsampled, awaited.pour, *(s.pour for s in rest[:4])]


def test_a_pour_logged_late_joins_and_leaves_when_moved(site):
    site.results(46, 46, 46, 46)
    pour = site.pour(on=day(1))
    assert pour in pours_of(the_case(site))
    approved(site, change_pour(site.engineer, pour, "Wrong day", cast_on=day(20)))
    assert pour not in pours_of(the_case(site))


def test_an_unsampled_pour_leaves_with_its_group(site):
    site.results(46, 46, 46, 46)
    unsampled, last = site.pour(), site.sample(46, 46)
    assert unsampled in pours_of(the_case(site))
    approved(site, withdraw_sample(site.engineer, last, "Not ours"))
    assert len(pours_of(the_case(site))) == 4


def test_groups_that_share_no_result_are_two_cases_until_a_late_one_bridges_them(site):
    site.results(50, 50, 42, 42)  # 46
    site.results(60)
    late = site.sample()
    site.results(45, 45, 45, 45)
    first, second = site.project.cases.order_by("number")
    for cube in site.cubes(late):
        site.crush(cube, 38)  # 42, 42, 60, 38 fail, and so do 38, 45, 45, 45.
    second.refresh_from_db()
    assert (second.merged_into, second.status, pours_of(second)) == (first, "open", [])
    assert len(pours_of(first)) == 10
    assert not list(problems())


def test_a_short_groups_case_stays_when_the_true_group_passes(site):
    site.results(46, 46, 46, 60)
    case = the_case(site)
    assert (case.kind, case.status, case.cause_gone) == ("mean", "open", True)


def test_a_corrected_cause_leaves_the_case_open_and_its_return_opens_no_other(site):
    case, sample = low_result(site)
    correct(site, sample, 39)
    case.refresh_from_db()
    assert (case.status, case.cause_gone, pours_of(case)) == ("open", True, [])
    correct(site, sample, 36)
    assert (the_case(site).cause_gone, pours_of(case)) == (False, [sample.pour])
    assert "is 36.0" in say(the_case(site).summary)


def test_judging_again_or_pooling_opens_nothing_new(site):
    site.results(46, 46, 46, 37)
    before = kinds(site)
    with acting(site.qa, site.project, Role.QA) as act:
        rejudge(act, site.series())
    for series_by in ("grade", "mix"):
        change_settings(site.qa, site.project, "Trying it", series_by=series_by)
        assert kinds(site) == before == ["mean", "low"]
        assert len(pours_of(the_case(site, "mean"))) == 4
        assert not site.project.cases.filter(cause_gone=True).exists()


def test_an_import_has_one_case_for_each_series_and_kind(site):
    history_ = [60, 60, 60, 37, 60, 60, 60, 46, 46, 46, 46, (66, 55)] * 3
    imported(site, history_)
    imported(site, [*history_, 60])
    assert kinds(site) == ["mean", "low", "pair"]
    assert [len(pours_of(case)) for case in site.project.cases.order_by("number")] == [12, 3, 3]


def test_a_group_that_spans_a_change_of_criterion(site):
    # Result 40 is cast on day 39, so C2 (a mean of 45) starts on day 74, where the group's mean is 46.
    imported(site, [50] * 72 + [44.5, 44.5, 45])
    assert len(pours_of(the_case(site, "sensitive"))) == 4


def test_numbers_run_per_project_and_a_key_opens_one_case(site):
    low_result(Site("T2"))
    with acting(site.engineer, site.project, Role.ENGINEER) as act:
        opened = [open_case(act, Case.Kind.COUPLER, verbatim("Slipped"), key=key) for key in "aab"]
    assert [str(case) for case in opened] == ["NC-1", "NC-1", "NC-2"]


def test_who_is_told_of_a_new_case(site):
    people = site.qa, site.engineer, site.technician
    site.sample(66, 55)
    assert [len(told(person)) for person in people] == [1, 1, 0]
    assert told(site.qa)[0].startswith("New case NC-1 on 40D. Sample S1 gave 66.0 and 55.0.")


def test_a_change_of_criterion_is_told_once_as_soon_as_it_is_scheduled(site):
    viewer = site.viewer
    with clock.held_at(clock.now().replace(2025, 3, 16)):
        imported(site, [55] * 39)
        assert told(viewer) == []
        site.sample(55, 55, on=day(39))
        site.sample(55, 55, on=day(40))
    (news,) = told(viewer)
    assert news.startswith("40D: C2 for concrete cast from 21 Mar 2025")


def test_a_save_takes_no_more_queries_in_a_longer_series_with_more_failures(site):
    def queries(first, count):
        imported(site, [60, 60, 60, 37, 60, 60, 60, 60, 60, 60] * count, first)
        cube = site.cubes(site.sample(60, on=day(first + 10 * count)))[1]
        with CaptureQueriesContext(connection) as made:
            site.crush(cube, 60)
        return len(made)

    assert queries(0, 10) >= queries(101, 30)


@pytest.mark.parametrize("seed", range(2))
def test_whatever_happens_each_failed_pour_is_in_a_case_and_no_other_is(site, seed):
    chance = random.Random(seed)
    imported(site, [chance.choice([44, 46, 48, 52]) for _ in range(12)])
    for _ in range(14):
        live = list(site.project.samples.filter(withdrawn=False).order_by("pk"))
        sample, value = chance.choice(live), chance.choice([37, 44, 46, 55])
        match chance.randrange(5):
            case 0:
                site.pour(on=day(chance.randrange(12)))
            case 1:
                site.sample(value, value, on=day(chance.randrange(12)))
            case 2:
                approved(site, withdraw_pour(site.engineer, sample.pour, "Not ours"))
            case 3:
                approved(
                    site,
                    change_pour(site.engineer, sample.pour, "Wrong day", cast_on=sample.cast_on - (day(3) - day(0))),
                )
            case 4:
                cube = site.cubes(sample)[0]
                approved(
                    site, correct_result(site.technician, cube, "Misread", strength=cube.strength + Decimal("2.5"))
                )
        found = standings(list(site.project.pours.filter(withdrawn=False).select_related("mix")))
        in_cases = {p.pk for case in site.project.cases.filter(kind__in=["low", "mean"]) for p in pours_of(case)}
        assert in_cases == {pk for pk, standing in found.items() if standing.verdict == "fail"}
    assert not list(problems())
