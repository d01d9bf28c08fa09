import math
from datetime import date, datetime, timedelta

import pytest
from django.core.exceptions import PermissionDenied

from cubes.actions.mixes import change_mix
from maturity.actions import calibrations as actions
from maturity.actions.calibrations import Trial, approve_calibration, draft_calibration
from maturity.actions.curing import Curing, Upload
from maturity.actions.validations import record_validation, review_suspension, void_validation
from maturity.calibration.support import support_for
from maturity.rules.constants import Specimen
from qcsite.core import clock
from qcsite.core.models import Notice
from qcsite.core.refusal import Refusal
from qcsite.core.words import say
from tests.maturity.calibrating import CUBES, approved, drafted

CAST = datetime(2025, 1, 1, 9, tzinfo=clock.HONG_KONG)
BY_AGE = [(24, 9), (72, 20), (168, 28), (336, 35), (672, 42)]
AT_20_MPA = 200 * math.e**2


def why_not(pour, now=None):
    return " ".join(map(say, support_for(pour, now or clock.now()).obstacles))


def validated(site, calibration, strength, mark="V1", maturity=AT_20_MPA, at=None):
    return record_validation(site.technician, calibration, mark, strength, at or clock.now(), maturity)


def log(hours=673):
    rows = (f"{CAST + timedelta(minutes=30 * n):%Y-%m-%d %H:%M},25,15" for n in range(2 * hours))
    return Upload("tank.csv", "\n".join(["Time,Tank (°C),Air (°C)", *rows]).encode())


def test_maturities_come_from_the_tank(site):
    draft = drafted(site, cubes=BY_AGE, curing=Curing.in_tank(27, CAST), datum=-3)
    assert [point.maturity for point in draft.points] == [720, 2160, 5040, 10080, 20160]
    assert draft.tested_on == date(2025, 1, 29)


def test_maturities_come_from_the_named_channel_of_a_log_which_is_kept(site):
    draft = drafted(site, cubes=BY_AGE, curing=Curing("log", cast_at=CAST, log=log(), channel="tank"))
    assert [point.maturity for point in draft.points] == [600, 1800, 4200, 8400, 16800]
    assert draft.log.path.read_bytes() == log().content


@pytest.mark.parametrize(
    ("trial", "field", "cause"),
    [
        (Trial(CUBES[:4] * 2), "cubes", "This has 4"),
        (Trial([(m, 60 - s) for m, s in CUBES]), "cubes", "falls"),
        (Trial([*CUBES, (20000, 450)]), "cubes", "outside"),
        (Trial([(27 * hours / 24, s) for hours, s in BY_AGE]), "cubes", "not ages or days"),
        (Trial([(hours / 24, s) for hours, s in BY_AGE], function="arrhenius"), "cubes", "not ages or days"),
        (Trial(CUBES, tested_on=date(2999, 1, 1)), "tested_on", "future"),
        (Trial(BY_AGE, Curing("tank")), "tank", "temperature"),
        (Trial(BY_AGE, Curing.in_tank(27, clock.now())), "cast_at", "would not be crushed"),
        (Trial(BY_AGE, Curing("log", cast_at=CAST, log=log(2))), "channel", "several channels"),
        (Trial(BY_AGE, Curing("log", cast_at=CAST, log=log(400), channel="tank")), "log", "to 672.0 h"),
    ],
)
def test_a_bad_trial_is_refused_beside_its_field(site, trial, field, cause):
    with pytest.raises(Refusal, match=cause) as refused:
        draft_calibration(site.engineer, site.mix, trial)
    assert refused.value.field == field


def test_only_a_qa_managers_approval_lets_a_draft_support_a_permit(site):
    pour, draft = site.pour(), drafted(site)
    assert "no approved calibration" in why_not(pour)
    with pytest.raises(PermissionDenied):
        approve_calibration(site.engineer, draft)
    approve_calibration(site.qa, draft)
    assert support_for(pour, clock.now()).usable
    assert "no approved calibration" in why_not(site.pour(mix=site.add_mix("40P", 40)))


def test_an_approved_calibration_is_frozen_and_a_new_version_supersedes_it(site):
    first = approved(site)
    for change in (
        lambda: actions.change_draft(site.qa, first, Trial(CUBES)),
        lambda: actions.choose_curve(site.qa, first, "hyperbolic"),
        lambda: actions.discard_draft(site.qa, first),
    ):
        with pytest.raises(Refusal, match="new version"):
            change()
    second = approved(site)
    first.refresh_from_db()
    assert (first.status, second.label) == ("superseded", "40D v2")
    assert support_for(site.pour(), clock.now()).calibration == second


def test_a_draft_that_changed_after_the_approver_read_it_is_not_approved(site):
    draft = drafted(site)
    seen = draft.fingerprint
    actions.change_draft(site.engineer, draft, Trial(CUBES, datum=-10))
    with pytest.raises(Refusal, match="after you opened it"):
        approve_calibration(site.qa, draft, seen=seen)


def test_a_curve_that_overestimates_its_cubes_is_not_approved(site):
    draft = drafted(site, cubes=[(480, 5), (1440, 30), (3360, 40), (6720, 43), (13440, 44)])
    with pytest.raises(Refusal, match=r"At maturity 480\.0 the curve overestimates"):
        approve_calibration(site.qa, draft)


@pytest.mark.parametrize("binder", ["pfa", "ggbs", "unstated"])
def test_default_constants_need_a_justification_unless_the_mix_is_plain_portland(site, binder):
    draft = drafted(site, site.add_mix("B", 40, binder=binder))
    with pytest.raises(Refusal, match="Justify"):
        approve_calibration(site.qa, draft, " ")
    assert approve_calibration(site.qa, draft, "Trials at 15 °C agree.").is_approved


def test_a_mixs_own_constants_need_none_and_serve_no_other_mix(site):
    mix = site.add_mix("B", 40, binder="pfa")
    gains = [(t, age, 0.001 * (t + 4) * age) for t in (10, 20, 35) for age in (12, 24, 72, 168)]
    own = actions.derive_constants(site.engineer, mix, [Specimen(t, age, 50 * g / (1 + g)) for t, age, g in gains])
    assert approve_calibration(site.qa, drafted(site, mix, derivation=own)).datum == -4
    with pytest.raises(Refusal, match="another mix"):
        drafted(site, derivation=own)


def test_a_change_of_make_up_parts_old_concrete_and_old_curves_from_new(site):
    mix = site.add_mix("40N", 40, plant="North")
    before, draft = site.pour(mix=mix), drafted(site, mix)
    approved(site, mix)
    change_mix(site.qa, mix, "New plant", plant="South")
    after = site.pour(mix=mix, on=clock.today())
    assert "stale" in why_not(after)
    with pytest.raises(Refusal, match="make-up has changed"):
        approve_calibration(site.qa, draft)
    approved(site, mix)
    assert why_not(after) == ""
    assert "another make-up" in why_not(before)


def test_a_low_cube_suspends_the_curve_until_it_is_reviewed(site):
    calibration, pour = approved(site), site.pour()
    assert validated(site, calibration, 18.1).outcome == "within"
    low = validated(site, calibration, 17.9, "V2")
    assert "10.5% under" in say(Notice.objects.get(user=site.qa, key=f"validation-{low.pk}").text)
    validated(site, calibration, 20, "V3")
    void_validation(site.qa, low, "Mistyped")
    assert "suspended" in why_not(pour)
    with pytest.raises(Refusal, match="Review the suspension"):
        approved(site)
    with pytest.raises(PermissionDenied):
        review_suspension(site.engineer, calibration, "Fine", reinstate=True)
    with pytest.raises(Refusal, match="Another low cube"):
        review_suspension(site.qa, calibration, "Fine", reinstate=True, last_seen=low.pk - 1)
    review_suspension(site.qa, calibration, "The cube was mistyped.", reinstate=True, last_seen=low.pk)
    assert why_not(pour) == ""


def test_a_review_may_withdraw_the_curve(site):
    calibration = approved(site)
    validated(site, calibration, 12)
    assert review_suspension(site.qa, calibration, "The cement changed.", reinstate=False).discredited
    assert "no approved calibration" in why_not(site.pour())


def test_a_high_cube_is_flagged_and_suspends_nothing(site):
    high = validated(site, approved(site), 22.1)
    assert (high.outcome, why_not(site.pour())) == ("high", "")
    assert Notice.objects.filter(user=site.qa, key=f"validation-{high.pk}").exists()


def test_revalidation_runs_from_the_latest_cube_that_tested_the_curve(site):
    calibration, pour = approved(site, tested_on=date(2025, 1, 1)), site.pour()
    last_moment = datetime(2025, 4, 1, 23, 59, tzinfo=clock.HONG_KONG)
    overdue = last_moment + timedelta(minutes=1)
    assert why_not(pour, last_moment) == ""
    assert "was due on 01 Apr 2025" in why_not(pour, overdue)
    validated(site, calibration, 50, "beyond the range", maturity=13441, at=last_moment)
    assert "was due" in why_not(pour, overdue)
    cube = validated(site, calibration, 20, at=last_moment)
    assert why_not(pour, overdue) == ""
    void_validation(site.qa, cube, "Another mix's cube")
    assert "was due" in why_not(pour, overdue)


def test_a_validation_cubes_maturity_uses_the_calibrations_constants(site):
    calibration, crushed_at = approved(site, datum=-10), CAST + timedelta(days=2)
    cube = record_validation(site.technician, calibration, "V1", 20, crushed_at, curing=Curing.in_tank(20, CAST))
    assert (cube.maturity, cube.estimate) == (1440, pytest.approx(19.741, abs=1e-3))
    with pytest.raises(Refusal, match="already recorded"):
        validated(site, calibration, 20, "v1")
