"""Which cases doubt a pour's concrete. The mix is C40: each result at least 38, and a mean of 4 at least 47."""

from datetime import datetime, time, timedelta
from decimal import Decimal

import pytest

from cubes.actions import cases
from cubes.actions.case_decisions import decide_pour
from cubes.actions.case_events import follow_cause
from cubes.actions.deliveries import record_delivery
from cubes.actions.pours import add_sample
from cubes.cases.doubts import doubts_on
from cubes.models.cases import Case
from qcsite.core.acting import acting
from qcsite.core.clock import HONG_KONG
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import say, verbatim
from tests.cubes.cases.steps import close, core, correct, low_result, pours_of, the_case


def doubts(pour):
    return [say(doubt.why).partition(": ")[2] for doubt in doubts_on([pour.pk]).get(pour.pk, [])]


def follow(site, kind, pour, text):
    with acting(site.qa, site.project, Role.QA) as act:
        return follow_cause(act, kind, text and verbatim(text), key=f"{kind}:{pour.pk}", pours=[pour])


@pytest.mark.parametrize(
    ("cubes", "why"),
    [
        ((37, 37), ["a low result."]),
        ((45, 60), ["a disregarded pair."]),
        ((30,), ["a weak lone cube."]),
        ((50, 59), []),
    ],
)
def test_a_samples_own_doubts(site, cubes, why):
    assert doubts(site.sample(*cubes).pour) == why


def test_a_failed_mean_doubts_the_unsampled_pour_within_it_in_three_queries(site, django_assert_num_queries):
    first, between, last, after = site.sample(46, 46).pour, site.pour(), site.sample(46, 46).pour, site.pour()
    with django_assert_num_queries(3):
        assert set(doubts_on(site.project.pours.all())) == {first.pk, between.pk, last.pk}
    with django_assert_num_queries(1):
        assert not doubts_on([after.pk])


@pytest.mark.parametrize(("outcome", "ends"), [("assessment", 1), ("repaired", 1), ("no_fault", 1), ("removed", 0)])
def test_the_doubt_ends_when_the_pour_is_accepted_repaired_or_found_sound(site, outcome, ends):
    pour = site.pour()
    case = cases.report_suspect(site.viewer, site.project, "Honeycombing", [pour])
    assert doubts(pour) == ["it was reported as suspect."]
    decide_pour(site.qa, case, pour, outcome, "Letter 12")
    assert len(doubts(pour)) == 1 - ends


def test_bad_cores_overtake_a_decision_until_it_is_made_again(site, day_28):
    pour = site.sample(37, 37).pour
    case = the_case(site)
    decide_pour(site.qa, case, pour, "assessment", "Letter 12")
    core(site, case, pour, 20, 21)
    assert doubts(pour) == ["a low result.", "the cores from Grid C3 are not acceptable."]
    with pytest.raises(Refusal, match="has come since"):
        cases.conclude(site.qa, case, "Sound")
    decide_pour(site.qa, case, pour, "assessment", "Letter 12")
    assert not doubts(pour)


def test_bad_cores_keep_their_pour_in_a_case_whose_cubes_are_corrected(site):
    case, sample = low_result(site)
    core(site, case, sample.pour, 20, 21)
    for value in (39, 42):
        correct(site, sample, value)
    assert pours_of(case) == [sample.pour]
    assert "the cores from Grid C3 are not acceptable." in doubts(sample.pour)


def test_a_mean_that_one_person_clears_with_a_late_sample_is_in_doubt_until_another_closes_its_case(site):
    first, *_others = site.results(46, 46, 46, 46)
    late = site.sample(on=first.cast_on + timedelta(days=1))
    for cube in site.cubes(late):
        site.crush(cube, 60, by=site.qa)
    assert (site.series().failed, doubts(first.pour)) == (0, ["its mean failed, and the case is not yet closed."])
    with pytest.raises(Refusal, match="another QA manager"):
        close(site, the_case(site))
    cases.close(site.second_qa, the_case(site))
    assert not doubts(first.pour)


@pytest.mark.parametrize("record", ["sample", "truck"])
def test_a_record_with_no_result_takes_no_pour_out_of_its_case(site, record):
    site.results(46)
    last = site.sample(46, 46, taken_at=time(9))
    pour = site.pour(on=last.cast_on)
    if record == "sample":
        add_sample(site.technician, pour, site.new_sample(taken_at=time(15)))
    else:
        at = datetime.combine(last.cast_on, time(15), HONG_KONG)
        record_delivery(site.technician, pour, "T1", Decimal(6), at, began_at=at, ended_at=at)
    assert (doubts(pour), pour in pours_of(the_case(site))) == (["a failed mean."], True)


def test_a_wrong_grade_doubts_while_it_stands_and_again_when_it_worsens(site):
    pour = site.pour()
    assert follow(site, Case.Kind.WRONG_GRADE, pour, None) is None
    follow(site, Case.Kind.REBOUND, pour, "Low on day 7")
    case = follow(site, Case.Kind.WRONG_GRADE, pour, "One load of C30")
    assert doubts(pour) == ["a wrong grade."]
    follow(site, Case.Kind.WRONG_GRADE, pour, None)
    assert not doubts(pour)
    follow(site, Case.Kind.WRONG_GRADE, pour, "One load of C30")
    decide_pour(site.qa, case, pour, "assessment", "Letter 12")
    follow(site, Case.Kind.WRONG_GRADE, pour, "One load of C30")
    assert not doubts(pour)
    assert follow(site, Case.Kind.WRONG_GRADE, pour, "Two loads of C30") == case
    assert doubts(pour) == ["a wrong grade."]
