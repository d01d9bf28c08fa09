from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import transaction

from cubes.actions import case_decisions, cases
from cubes.actions.mixes import change_mix, change_settings
from cubes.actions.pour_changes import change_pour
from cubes.actions.results import correct_result
from cubes.cases.evidence import evidence, fingerprint
from qcsite.core import clock
from qcsite.core.refusal import Refusal
from qcsite.core.verifying import problems
from qcsite.core.words import say, verbatim
from tests.cubes.cases.steps import (
    PDF,
    close,
    core,
    correct,
    decide,
    low_result,
    pours_of,
    seconded,
    status,
    the_case,
    told,
)
from tests.site import FIRST_DAY

ROLES = ("outsider", "administrator", "viewer", "technician", "engineer", "qa")


def allowed(site, step):
    """The roles that can take the step. Each try is undone."""
    able = []
    for role in ROLES:
        person = getattr(site, role)
        with transaction.atomic():
            try:
                step(person)
                able.append(role)
            except PermissionDenied:
                pass
            transaction.set_rollback(True)
    return able


def test_each_step_by_each_role(site):
    case, sample = low_result(site)
    pour, other, today = sample.pour, site.pour(), clock.today()
    members, engineers, managers = list(ROLES[2:]), ["engineer", "qa"], ["qa"]
    cores = {"location": "C3", "tested_on": today, "strengths": [Decimal(40)]}

    assert allowed(site, lambda by: cases.report_suspect(by, site.project, "Cracks", [pour])) == members
    assert allowed(site, lambda by: cases.comment(by, case, "Seen", ("photo.pdf", PDF))) == members
    assert allowed(site, lambda by: case_decisions.record_cores(by, case, pour, **cores)) == members[1:]
    assert allowed(site, lambda by: cases.start_investigation(by, case)) == engineers
    assert allowed(site, lambda by: cases.add_pours(by, case, [other])) == engineers
    assert (
        allowed(site, lambda by: cases.add_check(by, case, verbatim("Beam"), [("good", verbatim("OK"))])) == engineers
    )
    assert allowed(site, lambda by: cases.assign(by, case, site.engineer, today)) == managers
    core_set = core(site, case, pour, 40)
    assert allowed(site, lambda by: case_decisions.void_cores(by, core_set, "Wrong pour")) == managers
    assert allowed(site, lambda by: case_decisions.decide_pour(by, case, pour, "cores")) == managers
    assert status(case) == "open"
    case_decisions.decide_pour(site.qa, case, pour, "cores")
    assert status(case) == "investigating"
    assert allowed(site, lambda by: cases.conclude(by, case, "Stray")) == managers
    cases.conclude(site.qa, case, "Stray")
    assert status(case) == "decided"
    assert allowed(site, lambda by: cases.close(by, case)) == managers
    cases.close(site.qa, case)
    assert status(case) == "closed"
    assert allowed(site, lambda by: cases.reopen(by, case, "Cracks")) == managers
    sample.refresh_from_db()
    assert sample.verdict == "fail"
    cases.reopen(site.qa, case, "Cracks")
    assert status(case) == "investigating"
    assert not list(problems())


def test_no_step_can_be_skipped_or_repeated(site):
    case, sample = low_result(site)

    def refused(match, step, *args):
        with pytest.raises(Refusal, match=match):
            step(site.qa, case, *args)

    refused("Start the investigation", cases.conclude, "Stray")
    refused("Only a decided", cases.close)
    refused("not closed", cases.reopen, "Why not")
    cases.start_investigation(site.engineer, case)
    assert case.owner == site.engineer
    refused("started already", cases.start_investigation)
    refused(r"no decision yet: 1 \(3/F slab\)", cases.conclude, "Stray")
    refused("Give the grounds", case_decisions.decide_pour, sample.pour, "repaired")
    refused("has failed or is in doubt", case_decisions.decide_pour, sample.pour, "no_fault", "Looks fine")
    refused("not among", case_decisions.decide_pour, site.pour(), "removed", "Broken out")
    refused("site engineer or QA", cases.assign, site.technician, clock.today())
    refused("in the past", cases.assign, site.qa, clock.today() - timedelta(days=1))
    refused("Only a decided", cases.close)
    close(site, case)
    refused("Give a reason", cases.reopen, " ")
    refused("is closed", cases.close)
    refused("is closed", cases.comment, "One more thing")
    refused("is closed", case_decisions.decide_pour, sample.pour, "removed", "Broken out")


def test_acceptance_on_cores_needs_every_standing_set_acceptable(site):
    case, sample = low_result(site)
    with pytest.raises(Refusal, match="Record one first"):
        case_decisions.decide_pour(site.qa, case, sample.pour, "cores")
    weak = core(site, case, sample.pour, 29.9, 45, location="Grid A1")
    assert say(weak.lines[1][1]) == "The lowest core is 29.9, under 30 (75% of C40)."
    good = core(site, case, sample.pour, 30, 38)
    with pytest.raises(Refusal, match="Grid A1 are not acceptable"):
        case_decisions.decide_pour(site.qa, case, sample.pour, "cores")
    case_decisions.void_cores(site.qa, weak, "From another pour")
    seconded(site)
    assert case_decisions.decide_pour(site.qa, case, sample.pour, "cores").core_set == good
    cases.conclude(site.qa, case, "Stray")
    case_decisions.void_cores(site.qa, good, "Also wrong")
    assert status(case) == "investigating"
    with pytest.raises(Refusal, match="no longer holds"):
        cases.conclude(site.qa, case, "Stray")


@pytest.mark.parametrize(
    ("strengths", "details", "field"),
    [
        ((), {}, "strengths"),
        ((400,), {}, "strengths"),
        ((40,), {"location": " "}, "location"),
        ((40,), {"tested_on": FIRST_DAY - timedelta(days=1)}, "tested_on"),
        ((40,), {"tested_on": clock.today() + timedelta(days=2)}, "tested_on"),
    ],
)
def test_impossible_cores(site, strengths, details, field):
    pour = site.pour()
    case = cases.report_suspect(site.viewer, site.project, "Cracks", [pour])
    with pytest.raises(Refusal) as refusal:
        core(site, case, pour, *strengths, **details)
    assert refusal.value.field == field


def test_concrete_that_is_not_in_doubt_needs_no_assessment(site):
    sample = site.sample(66, 55)
    case = the_case(site, "pair")
    case_decisions.decide_pour(site.qa, case, sample.pour, "no_fault", "A mould was out of square")
    assert cases.conclude(site.qa, case, "Mould scrapped").status == "decided"


@pytest.mark.parametrize("how", ["entered", "corrected"])
def test_whoever_gave_any_result_of_the_group_cannot_close(site, how):
    first = site.sample()
    for cube in site.cubes(first):
        site.crush(cube, 46, by=site.qa if how == "entered" else None)
    if how == "corrected":
        correct(site, first, 45, by=site.qa)
        correct(site, first, 44)
    site.results(46, 46, 46)
    case = decide(site, the_case(site))
    with pytest.raises(Refusal, match="another QA manager"):
        cases.close(site.qa, case)
    assert not cases.close(site.second_qa, case).own_result


def test_a_sole_qa_manager_may_by_a_setting_and_the_record_says_so(site):
    site.crush(site.cubes(site.sample())[0], 30, by=site.qa)
    case = decide(site, the_case(site))
    with pytest.raises(Refusal, match="another QA manager"):
        cases.close(site.qa, case)
    change_settings(site.qa, site.project, may_close_own_case=True)
    assert cases.close(site.qa, case).own_result
    assert "the project's only QA manager" in site.client(site.viewer).get(site.url("case-report", case)).text

    cases.reopen(site.second_qa, case, "There are two of us now")
    with pytest.raises(Refusal, match="another QA manager"):
        close(site, case)


def test_nobody_closes_on_evidence_that_they_were_not_shown(site):
    case = decide(site, low_result(site)[0])
    seen = fingerprint(evidence(case))
    cases.comment(site.engineer, case, "There are cracks at the supports")
    with pytest.raises(Refusal, match="changed since you opened"):
        cases.close(site.qa, case, seen)
    assert cases.close(site.qa, case, fingerprint(evidence(case)))


def _nudge_a_cube(site, samples):
    """Too little to move the mean as it is shown."""
    correct_result(site.technician, site.cubes(samples[0])[0], "Misread", strength=Decimal("46.1"))


def _fail_cores_elsewhere(site, samples):
    pour = samples[1].pour
    core(site, cases.report_suspect(site.viewer, site.project, "Voids", [pour]), pour, 45, defective=True)


@pytest.mark.parametrize(
    "change",
    [
        _nudge_a_cube,
        _fail_cores_elsewhere,
        lambda site, samples: correct(site, samples[0], 52),
        lambda site, samples: change_pour(site.engineer, samples[2].pour, "Remeasured", volume=Decimal(90)),
        lambda site, samples: site.pour(on=samples[1].cast_on),
        lambda site, samples: site.sample(46, 46),
    ],
    ids=["cube", "cores", "cause removed", "volume", "another pour", "another group"],
)
def test_a_change_to_frozen_evidence_reopens_the_case_and_keeps_what_was_signed(site, change):
    samples = site.results(46, 46, 46, 46)
    case = the_case(site)
    closure = close(site, case)
    signed = closure.evidence
    change(site, samples)
    closure.refresh_from_db()
    assert status(case) == "investigating"
    assert closure.reopened_at
    assert closure.evidence == signed
    assert sum(text.startswith("Case NC-1 is open again") for text in told(site.qa)) == 1
    assert not list(problems())


def test_other_work_leaves_a_closed_case_closed(site):
    case, sample = low_result(site)
    awaited = site.sample()
    suspect = cases.report_suspect(site.viewer, site.project, "Cracks", [awaited.pour])
    close(site, case)
    close(site, suspect)
    for cube in site.cubes(awaited):
        site.crush(cube, 60)
    site.results(60, 60)
    correct_result(site.technician, site.cubes(sample)[0], "", report_number="R-1")
    change_mix(site.qa, site.mix, "The supplier's own name", code="40D/20")
    change_settings(site.qa, site.project, "As the RSE asks", series_by="grade")
    assert [status(case), status(suspect)] == ["closed", "closed"]


def test_a_pour_added_by_hand_stays_and_needs_a_decision(site):
    case = decide(site, low_result(site)[0])
    other = site.sample(60, 60)
    cases.add_pours(site.engineer, case, [other.pour])
    correct(site, other, 61)
    assert other.pour in pours_of(case)
    assert status(case) == "investigating"
