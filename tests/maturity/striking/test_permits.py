import pytest
from django.core.exceptions import PermissionDenied

from cubes.actions.mixes import change_mix
from cubes.actions.pour_changes import change_pour
from cubes.actions.results import correct_result, void_result
from cubes.models import Mix
from maturity.actions.apparatus import correct_apparatus
from maturity.actions.elements import record_striking
from maturity.actions.permits import approve_permit, decline_permit, request_permit, review_flag, withdraw_permit
from maturity.actions.readings import withdraw_batch
from maturity.actions.validations import record_validation
from maturity.models.readings import Batch
from maturity.rules.routes import Route
from maturity.striking.chart import plot_of_permit
from qcsite.core import verifying
from qcsite.core.refusal import Refusal
from qcsite.core.words import say
from tests.maturity.calibrating import CUBES, approved
from tests.maturity.striking.slab import Slab, aged, at, told


@pytest.fixture
def slab(site):
    slab = Slab(site)
    slab.core = slab.sensor("Core", 30)
    return slab


def test_a_request_needs_the_rules_and_both_confirmations(site, slab):
    with pytest.raises(Refusal, match="Not yet"):
        slab.request(29.9)
    with pytest.raises(Refusal, match=r"Not yet.*ends on"):
        slab.request(40, Route.PERIOD)
    with aged(40), pytest.raises(Refusal) as refused:
        request_permit(site.engineer, slab.element, Route.MATURITY, deflection=True)
    assert refused.value.field == "protection"
    with pytest.raises(PermissionDenied):
        slab.request(by=site.technician)
    slab.request()
    with pytest.raises(Refusal, match="already has"):
        slab.request()


def test_only_another_qa_manager_approves_and_only_once(site, slab):
    second = site.second_qa
    request = slab.request(by=site.qa)
    assert "asks to strike" in told(second)
    with aged(41):
        with pytest.raises(PermissionDenied):
            approve_permit(site.engineer, request)
        with pytest.raises(Refusal, match="another QA manager"):
            approve_permit(site.qa, request)
        assert str(approve_permit(second, request)) == "PTS-0001"
        with pytest.raises(Refusal, match="no longer awaiting"):
            approve_permit(second, request)
    assert not list(verifying.problems())


def test_the_rules_are_checked_again_at_approval(site, slab):
    request = slab.request()
    with aged(91 * 24), pytest.raises(Refusal, match="Re-validation"):
        approve_permit(site.qa, request)
    slab.sensor("Edge", 16)
    with aged(41), pytest.raises(Refusal, match=r"Edge shows 9\.3 MPa"):
        approve_permit(site.qa, request)


def test_a_permit_keeps_its_readings_curve_and_names(site, slab):
    permit = slab.permit()
    slab.log(slab.core, 31, 60, reason="Offset found")
    with aged(60):
        approved(site, cubes=[(maturity, 1.1 * strength) for maturity, strength in CUBES])
    site.engineer.name = "Renamed"
    site.engineer.save()
    permit.refresh_from_db()
    plot = plot_of_permit(permit)
    assert [celsius for _, celsius in plot.logs["Core"]] == [30] * 81
    assert plot.curve.parameters["b"] == pytest.approx(10)
    assert (permit.evidence["requested_by"], permit.evidence["sensors"][0]["last"]["factor"]) == ("Engineer", "0.8")
    assert permit.is_valid


UNDERMINING = {
    "corrected readings": (lambda s: s.log(s.core, 20, 40, reason="Wrong channel"), "under the 12 required"),
    "withdrawn readings": (lambda s: withdraw_batch(s.site.engineer, Batch.objects.get(), "Wrong pour"), "no usable"),
    "a colder sensor": (lambda s: s.sensor("Edge", 20, until=50), "Edge shows"),
    "short site-cured cubes": (lambda s: s.crush(45, 10, 10), "under the 12 required"),
    "a low validation": (
        lambda s: record_validation(s.site.technician, s.calibration, "V1", 5, at(45), 1440),
        "suspended",
    ),
    "a later casting time": (lambda s: change_pour(s.site.engineer, s.pour, "Slip", ended_at=at(1)), "end of placing"),
    "another mix": (
        lambda s: change_pour(s.site.engineer, s.pour, "Slip", mix=s.site.add_mix("X", 40)),
        "changed to X",
    ),
    "a new make-up": (lambda s: change_mix(s.site.qa, s.site.mix, reason="Slip", binder=Mix.Binder.PFA), "make-up"),
    "lapsed apparatus": (
        lambda s: correct_apparatus(s.site.engineer, s.core.apparatus, "Slip", calibration_due=at(-48).date()),
        "not in calibration",
    ),
}


@pytest.mark.parametrize("event", UNDERMINING)
def test_later_data_flags_the_permit_and_tells_both_people(site, slab, event):
    permit = slab.permit()
    happen, why = UNDERMINING[event]
    with aged(50):
        happen(slab)
    permit.refresh_from_db()
    assert not permit.is_valid
    assert why in " ".join(map(say, permit.flag))
    assert all("undermines permit PTS-0001" in told(person) for person in (site.engineer, site.qa))


def test_harmless_later_data_flags_nothing(site, slab):
    permit = slab.permit()
    slab.log(slab.core, 22, 200, start=40.5)
    slab.sensor("Spare")
    slab.crush(60, 20, 21)
    record_striking(site.engineer, slab.element, at(41))
    change_mix(site.qa, site.mix, reason="For the upper floors", largest_aggregate=10)
    for cube in site.cubes(slab.pour.samples.get()):
        site.crush(cube, 50)
    permit.refresh_from_db()
    assert permit.is_valid


def test_a_failed_pour_flags_its_maturity_permit_even_after_striking(site, slab):
    permit = slab.permit()
    record_striking(site.engineer, slab.element, at(41))
    for cube in site.cubes(slab.pour.samples.get()):
        site.crush(cube, 30)
    permit.refresh_from_db()
    assert "failed at 28 days" in say(permit.flag[0])


def test_a_late_log_flags_a_period_permit(site):
    slab = Slab(site)
    permit = slab.permit(96, Route.PERIOD)
    slab.sensor("Core", 8, until=200)
    permit.refresh_from_db()
    assert "Below 15 °C" in say(permit.flag[0])


def test_the_notice_of_a_flag_leads_with_its_cause(site):
    slab = Slab(site)
    slab.permit(96, Route.PERIOD)
    slab.crush(100, 9, 9)
    assert "Soffit. Site-cured cube" in told(site.qa)


def test_a_corrected_cube_flags_a_cube_permit_which_then_covers_no_striking(site):
    slab = Slab(site)
    cube, _other = slab.crush(30, 12, 12)
    permit = slab.permit(31, Route.CUBES)
    with aged(32):
        correct_result(site.technician, cube, "Misread", strength=cube.strength - 1)
        review_flag(site.qa, permit, "Stopped the gang")
    assert not permit.is_valid
    assert record_striking(site.engineer, slab.element, at(33)).case


def test_after_a_decline_or_a_withdrawal_it_can_be_asked_for_again(site, slab):
    with aged(40):
        decline_permit(site.qa, slab.request(), "Back-props first")
        withdraw_permit(site.engineer, slab.permit(), "Typhoon")
    assert "Back-props first" in told(site.engineer)
    assert "Typhoon" in told(site.qa)
    assert slab.permit(42).number == 2


@pytest.mark.parametrize(("partner", "valid"), [(13, True), (12.9, False), (None, False)])
def test_the_flag_of_a_low_first_cube_is_lifted_only_by_its_partner(site, slab, partner, valid):
    permit = slab.permit()
    (first,) = slab.crush(45, 11)
    permit.refresh_from_db()
    assert not permit.is_valid
    if partner:
        slab.crush(45.1, partner)
    else:
        void_result(site.technician, first, "Badly made")
    permit.refresh_from_db()
    assert permit.is_valid is valid
    assert ("valid again" in told(site.engineer)) is valid
    assert not list(verifying.problems())


def test_a_flag_that_a_whole_pair_confirmed_outlasts_a_later_pair(site, slab):
    permit = slab.permit()
    slab.crush(45, 11, 11)
    slab.crush(70, 20, 20)
    permit.refresh_from_db()
    assert not permit.is_valid
