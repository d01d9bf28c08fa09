from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from cubes import hooks
from cubes.actions.amendments import approve, waiting_on
from cubes.actions.case_decisions import decide_pour, record_cores
from cubes.actions.cases import report_suspect
from cubes.actions.pour_changes import change_pour, withdraw_pour
from cubes.actions.upgrades import judge_project_again
from cubes.building.hooks import Formwork
from cubes.models.cases import Case
from maturity.actions.elements import Plan, add_element, change_element, record_striking, withdraw_element
from maturity.actions.leaves import record_leave, withdraw_leave
from maturity.actions.permits import review_flag
from maturity.models.elements import Permit
from maturity.rules.protection import protection
from maturity.rules.routes import Route
from maturity.rules.stages import Stage
from maturity.striking.formwork import formwork_by_pour
from maturity.striking.states import state_of
from qcsite.core.acting import THE_APP, acting
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import phrase, say
from tests.core.pdfs import text
from tests.maturity.striking.slab import Slab, aged, at, told
from tests.maturity.striking.test_changes import shown, words

PROPS = Plan(Stage.SLAB_PROPS, "Props", Decimal(5))


def honeycombed(slab):
    with aged(20):
        return report_suspect(slab.site.technician, slab.site.project, "Badly honeycombed", [slab.pour])


def at_28_days(slab, *strengths):
    with aged(28 * 24):
        for cube, strength in zip(slab.site.cubes(slab.pour.samples.get()), strengths, strict=False):
            slab.site.crush(cube, strength)


def give_leave(slab, by=None, **details):
    with aged(300):
        letter = {"rse": "The RSE", "reference": "L/17", "given_on": at(300).date(), "conditions": "Reprop."}
        return record_leave(by or slab.site.qa, slab.element, **letter | details)


@pytest.mark.parametrize(
    ("doubt", "why"),
    [
        (lambda slab: at_28_days(slab, 31, 32), "a low result"),
        (lambda slab: at_28_days(slab, 60, 80), "a disregarded pair"),
        (lambda slab: at_28_days(slab, 31), "a weak lone cube"),
        (honeycombed, "reported as suspect"),
        (lambda slab: change_pour(slab.site.engineer, slab.pour, "", specified_grade=80), "a wrong grade"),
    ],
)
def test_a_doubt_holds_props_by_every_route_and_flags_an_unused_permit(site, doubt, why):
    slab = Slab(site, PROPS, site.add_mix("60D", 60))
    slab.sensor("Core", 30)
    slab.crush(48, 20, 20)
    sides = add_element(site.engineer, slab.pour, Plan(Stage.VERTICAL))
    permit = slab.permit(250, Route.PERIOD)
    assert all(answer.since for answer in slab.state(700).answers)
    doubt(slab)
    assert all(why in slab.why(700, route) for route in Route)
    permit.refresh_from_db()
    assert "Case NC-1 doubts this concrete" in say(permit.flag[0])
    assert "undermines permit" in told(site.engineer)
    assert state_of(sides, at(700)).release
    with pytest.raises(Refusal, match=why):
        slab.request(700, Route.PERIOD)


def test_a_permit_that_was_used_is_not_flagged_by_a_hold(site):
    slab = Slab(site, PROPS)
    permit = slab.permit(250, Route.PERIOD)
    record_striking(site.engineer, slab.element, at(251))
    honeycombed(slab)
    permit.refresh_from_db()
    assert permit.is_valid


@pytest.mark.parametrize(("outcome", "released"), [("repaired", True), ("no_fault", True), ("removed", False)])
def test_the_decision_ends_the_hold_and_the_approver_sees_it(site, outcome, released):
    slab = Slab(site, PROPS)
    decide_pour(site.qa, honeycombed(slab), slab.pour, outcome, "Letter 9")
    assert bool(slab.state(300).release) is released
    if released:
        assert "Letter 9" in shown(slab, slab.request(300, Route.PERIOD), 300)


def test_leave_frees_one_element_and_is_printed_and_submitted(site):
    slab = Slab(site, PROPS)
    other = add_element(site.engineer, slab.pour, Plan(Stage.BEAM_SOFFIT, stress=Decimal(5)))
    case = honeycombed(slab)
    with pytest.raises(PermissionDenied):
        give_leave(slab, by=site.engineer)
    give_leave(slab, file=("letter.pdf", b"%PDF-1.4"))
    assert slab.state(200).release is None
    assert state_of(other, at(300)).release is None
    permit = slab.permit(300, Route.PERIOD)
    sentence = "gave written leave to strike Props despite NC-1: L/17, of 14 Mar 2025. Conditions: Reprop."
    pdf = text(site.client(site.viewer).get(site.url("permit-pdf", permit)).getvalue())
    assert all(
        sentence in each for each in (words(shown(slab, permit, 300)), pdf, hooks.strikings(site.project)[0].leave)
    )
    assert case.notes.get(file__isnull=False).file.name == "letter.pdf"


def bad_cores(slab, case, leave):
    cores = {"location": "B2", "tested_on": at(300).date(), "strengths": [Decimal(20)] * 3}
    record_cores(slab.site.technician, case, slab.pour, **cores)


@pytest.mark.parametrize(
    "event",
    [
        bad_cores,
        lambda slab, case, leave: honeycombed(slab),
        lambda slab, case, leave: withdraw_leave(slab.site.engineer, leave, "Taken back"),
        lambda slab, case, leave: change_element(
            slab.site.engineer, slab.element, Plan(Stage.BEAM_SOFFIT, "Props", Decimal(5)), "Retyped"
        ),
    ],
)
def test_leave_answers_only_what_it_was_given_for(site, event):
    slab = Slab(site, PROPS)
    case = honeycombed(slab)
    leave = give_leave(slab)
    assert slab.state(300).release
    event(slab, case, leave)
    assert "doubts this concrete" in slab.why(300, Route.PERIOD)


def test_leave_needs_a_hold_that_was_seen_and_a_letter_that_came_after_it(site):
    slab = Slab(site, PROPS)
    with pytest.raises(Refusal, match="needs no leave"):
        give_leave(slab)
    honeycombed(slab)
    for bad, field in [
        ({"given_on": at(0).date()}, "given_on"),
        ({"given_on": at(400).date()}, "given_on"),
        ({"reference": " "}, "reference"),
        ({"seen": ""}, None),
    ]:
        with pytest.raises(Refusal) as refused:
            give_leave(slab, **bad)
        assert refused.value.field == field


def transfer_plate(site, **pour):
    """C50, with a passing result of 48.2 in a group whose mean is over 57."""
    mix = site.add_mix("50D", 50)
    site.results(62, 62, 62, mix=mix)
    slab = Slab(site, Plan(Stage.TRANSFER), mix, element_type="transfer", **pour)
    at_28_days(slab, 48.2, 48.2)
    return slab


@pytest.mark.parametrize(
    ("pour", "why"),
    [
        ({"volume": Decimal(400)}, "has 1 of the 40 samples"),
        ({"volume": Decimal("10.01")}, "has 1 of the 2 samples"),
        ({"volume": Decimal(10), "batches": 11}, "has 1 of the 2 samples"),
        ({}, "until the pour's volume is given"),
    ],
)
def test_28_day_results_wait_for_table_10_1(site, pour, why):
    assert why in transfer_plate(site, **pour).why(700, Route.CUBES)


def test_a_permit_on_28_day_results_gives_the_true_route_and_figure(site):
    slab = transfer_plate(site, volume=Decimal(10))
    page = words(shown(slab, slab.permit(700, Route.CUBES), 700))
    assert "Route 28-day results" in page
    assert "grade is deemed attained (10.3.4.2). The lowest result is 48.2 MPa as measured" in page
    assert "Site-cured" not in page + site.client(site.viewer).get(site.url("permits")).text
    (found,) = hooks.strikings(site.project)
    assert (found.route, found.basis, found.strength) == ("28-day results", "results", 48.2)


def test_a_permit_from_before_table_10_1_was_asked_stands_and_is_named_truly(site):
    slab = transfer_plate(site, volume=Decimal(10))
    permit = slab.permit(700, Route.CUBES)
    old = {
        key: value for key, value in permit.evidence.items() if key not in ("basis", "leaves", "cautions", "changes")
    }
    old["reasons"] = [phrase("%(what)s: 50.0 MPa", what=phrase("The pour's passing 28-day results"))]
    Permit.objects.update(evidence=old, strength=50)
    site.project.pours.update(volume=None)
    with acting(THE_APP, site.project, Role.QA) as act:
        judge_project_again(act)
    assert Permit.objects.get().is_valid
    assert "may be the grade, which is deemed attained" in shown(slab, permit, 700)
    (found,) = hooks.strikings(site.project)
    assert (found.route, found.strength) == ("28-day results", 48.2)


@pytest.mark.parametrize("way", ["time", "element", "pour"])
def test_an_unpermitted_striking_goes_only_with_approval(site, way):
    slab = Slab(site)
    slab.permit(100, Route.PERIOD)
    record_striking(site.engineer, slab.element, at(99))
    {
        "time": lambda: record_striking(site.engineer, slab.element, at(101), "Misread"),
        "element": lambda: withdraw_element(site.engineer, slab.element, "Wrong element"),
        "pour": lambda: withdraw_pour(site.engineer, slab.pour, "Wrong pour"),
    }[way]()
    assert hooks.strikings(site.project)[0].struck_at == at(99)
    assert not Case.objects.get().cause_gone
    approve(site.qa, waiting_on(site.engineer, slab.pour if way == "pour" else slab.element))
    assert [found.struck_at for found in hooks.strikings(site.project)] == ([at(101)] if way == "time" else [])
    assert not Case.objects.filter(cause_gone=False, affected__stands=True).exists()


@pytest.mark.parametrize(("blended", "days"), [(False, (3, 4)), (True, (4, 6))])
def test_table_10_3(blended, days):
    assert protection(at(0), blended) == tuple(at(24 * each) for each in days)


def test_the_pour_the_request_and_the_permit_say_how_long_to_cure(site):
    slab = Slab(site)
    until = "Cure and protect until 04 Mar 2025 14:00, or until 05 Mar 2025 14:00"
    client = site.client(site.engineer)
    assert until in client.get(site.url("pour", slab.pour)).text
    assert until in client.get(site.url("permit-request", slab.element)).text
    assert until in shown(slab, slab.permit(100, Route.PERIOD), 100)


def test_formwork_by_pour_follows_the_work_in_two_queries(site, django_assert_num_queries):
    def state():
        with django_assert_num_queries(2):
            return formwork_by_pour(site.project)[slab.pour.pk]

    slab = Slab(site, Plan(Stage.VERTICAL), element_type="wall")
    assert state() is Formwork.STANDING
    slab.permit(12, Route.PERIOD)
    assert state() is Formwork.PERMITTED
    record_striking(site.engineer, slab.element, at(13))
    assert state() is Formwork.STRUCK
    change_pour(site.engineer, slab.pour, "It is a slab", element_type="slab")
    assert state() is Formwork.UNRECORDED
    slab.element = add_element(site.engineer, slab.pour, Plan(Stage.SLAB_SOFFIT, stress=Decimal(5)))
    permit = slab.permit(100, Route.PERIOD)
    assert state() is Formwork.PROPS
    honeycombed(slab)
    assert state() is Formwork.ALERT
    review_flag(site.qa, permit, "Stopped the gang")
    assert state() is Formwork.PROPS
