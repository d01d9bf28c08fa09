from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from cubes import hooks
from cubes.actions.case_decisions import decide_pour, record_cores
from cubes.actions.cases import report_suspect
from cubes.actions.mixes import change_mix
from cubes.models import Mix
from cubes.models.cases import Case
from maturity.actions.elements import Plan, add_element, change_element, record_striking, withdraw_element
from maturity.actions.sensors import set_aside
from maturity.actions.striking import discrepancies, tick
from maturity.models.elements import PourSummary
from maturity.rules.routes import Route
from maturity.rules.stages import Stage
from qcsite.core.models import Notice
from qcsite.core.refusal import Refusal
from qcsite.core.words import say
from tests.maturity.striking.slab import Slab, aged, at, told


@pytest.fixture
def slab(site):
    return Slab(site)


def test_a_sensor_added_after_the_element_counts_and_an_ambient_one_never_does(slab):
    slab.sensor("Core", 30)
    slab.sensor("Air", 16, ambient=True)
    assert slab.state(40).release.since == at(30)
    slab.sensor("Edge", 25)
    assert slab.state(40).release.since == at(36)


def test_an_empty_sensor_holds_the_element_until_it_is_set_aside(site, slab):
    slab.sensor("Core", 30)
    dead = slab.sensor("Dead", 85)
    assert "Dead has no usable readings" in slab.why(40)
    assert "Dead has no usable readings" in slab.why(100, Route.PERIOD)
    set_aside(site.engineer, dead, "Cable cut")
    assert slab.state(40).release.since == at(30)


def test_a_sensor_elsewhere_in_the_pour_can_be_left_out(site, slab):
    slab.sensor("Core", 30)
    plan = Plan(Stage.SLAB_SOFFIT, "Soffit", Decimal(6), left_out=[slab.sensor("Parapet", 16).pk])
    assert slab.state(40).release is None
    change_element(site.engineer, slab.element, plan, "It is in the parapet")
    assert slab.state(40).release.since == at(30)


@pytest.mark.parametrize(
    ("details", "why"), [({"apparatus": None}, "no apparatus"), ({"due": at(-24).date()}, "not in calibration")]
)
def test_apparatus_must_be_in_calibration_on_the_casting_day(slab, details, why):
    slab.sensor("Core", 30, **details)
    assert why in slab.why(40)


def test_apparatus_that_falls_due_on_the_casting_day_serves(slab):
    slab.sensor("Core", 30, due=at(0).date())
    assert slab.state(40).release


def test_nothing_is_released_without_the_end_of_placing(site):
    assert "end of placing is not recorded" in Slab(site, ended_at=None).why(1000, Route.PERIOD)


def test_cold_air_calls_for_a_stated_period(slab):
    assert slab.state(96).release.route is Route.PERIOD
    slab.sensor("Air", 14.9, ambient=True)
    assert "Below 15 °C" in slab.why(96, Route.PERIOD)


def test_a_mix_that_is_not_known_to_have_been_portland_cement_is_taken_as_blended(site):
    unstated = Slab(site, mix=site.add_mix("U", 40, binder=Mix.Binder.UNSTATED))
    assert "must state the period" in unstated.why(200, Route.PERIOD)
    pfa = Slab(site, mix=site.add_mix("P", 40, binder=Mix.Binder.PFA))
    change_mix(site.qa, pfa.pour.mix, reason="New design", binder=Mix.Binder.PORTLAND)
    assert "must state the period" in pfa.why(200, Route.PERIOD)


@pytest.mark.parametrize(
    ("strengths", "released"),
    [((11.5, 12.5), True), ((11.5, 12.4), False), ((20,), False), ((18, 22), True), ((18, 22.1), False)],
)
def test_the_cube_route_needs_a_sound_pair(slab, strengths, released):
    slab.crush(30, *strengths)
    assert slab.state(31).answer(Route.CUBES).since == (at(30) if released else None)


@pytest.mark.parametrize(("strength", "released"), [(50, True), (37, False)])
def test_a_transfer_structure_waits_for_passing_28_day_results(site, strength, released):
    slab = Slab(site, Plan(Stage.TRANSFER), volume=Decimal(10))
    site.results(55, 55, 55)
    assert slab.state(700).release is None
    for cube in site.cubes(slab.pour.samples.get()):
        site.crush(cube, strength)
    assert bool(slab.state(700).release) is released


def test_cores_release_an_element_that_cubes_held(site, slab):
    slab.crush(48, 9, 9)
    assert "under the 12 required" in slab.why(200, Route.PERIOD)
    with aged(200):
        case = report_suspect(site.engineer, site.project, "Slow to harden", [slab.pour])
        strengths = [Decimal(36)] * 3
        record_cores(site.qa, case, slab.pour, location="Grid B2", tested_on=at(200).date(), strengths=strengths)
        decide_pour(site.qa, case, slab.pour, "cores")
    assert slab.state(201).answer(Route.CUBES).since == at(200)


@pytest.mark.parametrize(
    ("plan", "field"),
    [
        (Plan(Stage.BEAM_SOFFIT), "stress"),
        (Plan(Stage.BEAM_SOFFIT, stress=Decimal(-1)), "stress"),
        (Plan(Stage.VERTICAL, stress=Decimal(5)), "stress"),
        (Plan(Stage.VERTICAL, specified=Decimal(0)), "specified"),
        (Plan(Stage.VERTICAL, stated_period_h=Decimal(11)), "stated_period_h"),
        (Plan(Stage.TRANSFER, stated_period_h=Decimal(999)), "stated_period_h"),
        (Plan(Stage.VERTICAL, "soffit"), "name"),
    ],
)
def test_a_bad_plan_is_refused_at_its_field(site, slab, plan, field):
    with pytest.raises(Refusal) as refused:
        add_element(site.engineer, slab.pour, plan)
    assert refused.value.field == field


def test_a_technician_cannot_add_or_strike_formwork(site, slab):
    with pytest.raises(PermissionDenied):
        add_element(site.technician, slab.pour, Plan(Stage.VERTICAL))
    with pytest.raises(PermissionDenied):
        record_striking(site.technician, slab.element, at(100))


def test_an_element_with_a_request_cannot_be_changed_under_it(site, slab):
    slab.request(96, Route.PERIOD)
    with pytest.raises(Refusal, match="Withdraw that first"):
        change_element(site.engineer, slab.element, Plan(Stage.VERTICAL), "Wrong type")
    with pytest.raises(Refusal, match="Withdraw that first"):
        withdraw_element(site.engineer, slab.element, "Error")


@pytest.mark.parametrize(
    ("permitted", "struck", "summary"),
    [(100, 100, None), (100, 99, "before its permit was approved"), (None, 100, "with no valid permit")],
)
def test_striking_without_a_permit_or_before_it_opens_a_case(site, slab, permitted, struck, summary):
    if permitted:
        slab.permit(permitted + 0.01, Route.PERIOD)
    record_striking(site.engineer, slab.element, at(struck))
    cases = Case.objects.filter(kind=Case.Kind.UNPERMITTED)
    assert [summary in say(case.summary) for case in cases] == ([True] if summary else [])


def test_a_corrected_striking_time_needs_a_reason_and_restates_its_case(site, slab):
    slab.permit(100, Route.PERIOD)
    record_striking(site.engineer, slab.element, at(99))
    with pytest.raises(Refusal, match="reason"):
        record_striking(site.engineer, slab.element, at(98))
    record_striking(site.engineer, slab.element, at(98), "Misread the diary")
    assert "struck on 05 Mar 2025 16:00" in say(Case.objects.unclosed().get().summary)


@pytest.mark.parametrize("hours", [-1, 51])
def test_an_impossible_striking_time_is_refused(site, slab, hours):
    with aged(50), pytest.raises(Refusal, match="cannot be"):
        record_striking(site.engineer, slab.element, at(hours))


def test_engineers_hear_once_of_silence_readiness_and_heat(site, slab):
    core = slab.sensor("Core", 48, until=0)
    slab.log(core, 72, 10, start=3)
    for hours in (12, 13):
        with aged(hours):
            tick()
    assert told(site.engineer).count("Core has sent no good reading since 02 Mar 2025 00:00") == 1
    assert told(site.engineer).count("peaked at 72.0 °C") == 1
    assert "Ready" not in told(site.engineer)
    slab.log(core, 72, 25, start=10)
    assert "Soffit: Ready for a permit since 02 Mar 2025 14:00. Do not strike" in told(site.engineer)
    assert not Notice.objects.filter(user=site.viewer)


def test_day_7_is_set_against_app_167(site, slab):
    # 168 h at 25 °C gives 0.8 × 10 ln 21 = 24.4 MPa, and 65% of C40 is 26.
    slab.sensor("Core", 25, until=168)
    assert "24.4 MPa on day 7, under the 26 MPa" in told(site.engineer)


def test_a_stale_summary_is_not_believed_and_a_false_one_is_found(slab):
    core = slab.sensor("Core", 30, until=20)
    early = PourSummary.objects.get()
    slab.log(core, 30, 40)
    assert not list(discrepancies())
    PourSummary.objects.update(content=early.content)
    assert "not what its readings give" in next(discrepancies())
    early.save()
    assert slab.state(40).release.since == at(30)


def test_cases_and_submissions_see_the_permit(site, slab):
    slab.sensor("Core", 30)
    slab.permit()
    (found,) = hooks.strikings(site.project)
    assert (found.element, found.ready, found.required, found.permit_number) == ("Soffit", True, 12, 1)
    assert found.strength == pytest.approx(14.334, abs=0.001)  # 0.8 × 10 ln 6
    assert not hooks.strikings(site.project, last=at(-24).date())
