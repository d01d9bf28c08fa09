"""Validation cubes, and the suspension that a low one brings."""

from datetime import datetime

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.rules.strength import checked
from maturity.actions.calibrations import standing_changed, withdraw_calibration
from maturity.actions.curing import KNOWN, Curing
from maturity.models.calibrations import Calibration, Validation
from maturity.rules.curves import validate
from maturity.rules.history import hours_between
from qcsite.core.acting import Act, acting, needs_reason
from qcsite.core.actions.notices import members, tell
from qcsite.core.clock import day_of
from qcsite.core.figures import Number, exact, figure, plain
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import Phrase, phrase

Outcome = Validation.Outcome


def record_validation(
    by: User,
    calibration: Calibration,
    mark: str,
    strength: Number,
    crushed_at: datetime,
    maturity: float | None = None,
    curing: Curing = KNOWN,
) -> Validation:
    """Give the cube's `maturity`, or its `curing` for that to be worked out from."""
    with acting(by, calibration.project, Role.TECHNICIAN) as act:
        act.reload(calibration)
        if not calibration.was_approved_and_stands:
            raise Refusal(_("Only a calibration that was approved, and still stands, can be validated."))
        if crushed_at > act.at:
            raise Refusal(_("This is in the future."), "crushed_at")
        if calibration.validations.filter(mark__iexact=mark.strip(), void_reason="").exists():
            raise Refusal(_("This cube is already recorded against the calibration."), "mark")
        measured, maturity = checked(exact(strength)), _maturity(calibration, curing, crushed_at, maturity)
        comparison = validate(calibration.curve, maturity, measured)
        validation = Validation(
            project=act.project,
            calibration=calibration,
            mark=mark.strip(),
            crushed_at=crushed_at,
            maturity=maturity,
            strength=measured,
            estimate=comparison.estimate,
            outcome=comparison.outcome.value,
            recorded_by=by,
            **curing.stored(act),
        )
        act.create(validation, gettext_noop("Recorded a validation cube"))
        if validation.outcome == Outcome.LOW and not calibration.suspended_at:
            act.update(calibration, gettext_noop("Suspended a calibration"), suspended_at=act.at)
        if validation.outcome != Outcome.WITHIN:
            people, key = members(act.project, Role.ENGINEER), f"validation-{validation.pk}"
            tell(act.project, people, key, finding(validation), validation.get_absolute_url())
        _renew(act, calibration)
    return validation


def finding(validation: Validation) -> Phrase:
    message = {
        Outcome.LOW.value: gettext_noop(
            "Validation cube %(mark)s, at %(strength)s MPa, is %(percent)s%% under the estimate of %(estimate)s MPa. "
            "More than 10%% under suspends calibration %(name)s."
        ),
        Outcome.HIGH.value: gettext_noop(
            "Validation cube %(mark)s, at %(strength)s MPa, is %(percent)s%% over the estimate of %(estimate)s MPa. "
            "Check that calibration %(name)s still describes the mix."
        ),
        Outcome.WITHIN.value: gettext_noop(
            "Validation cube %(mark)s, at %(strength)s MPa, is within 10%% of the estimate of %(estimate)s MPa."
        ),
    }[validation.outcome]
    return phrase(
        message,
        mark=validation.mark,
        strength=plain(validation.strength, 1),
        percent=validation.difference.lstrip("-"),
        estimate=figure(validation.estimate),
        name=validation.calibration.label,
    )


def void_validation(by: User, validation: Validation, reason: str) -> Validation:
    """Voiding a low cube lifts no suspension: only its review does."""
    with acting(by, validation.project, Role.QA) as act:
        act.reload(validation)
        if validation.void_reason:
            raise Refusal(_("This cube is already void."))
        reason = needs_reason(reason)
        act.update(validation, gettext_noop("Voided a validation cube"), reason, void_reason=reason)
        _renew(act, validation.calibration)
    return validation


def review_suspension(
    by: User, calibration: Calibration, reason: str, *, reinstate: bool, last_seen: int | None = None
) -> Calibration:
    """`last_seen` is the key of the newest low cube that the reviewer was shown."""
    with acting(by, calibration.project, Role.QA) as act:
        act.reload(calibration)
        if not calibration.suspended_at:
            raise Refusal(_("This calibration is not suspended."))
        reason, cubes = needs_reason(reason), awaiting_review(calibration)
        if last_seen is not None and cubes[-1].pk != last_seen:
            raise Refusal(_("Another low cube was recorded after you opened this page. Review it too."))
        for cube in cubes:
            review = {"review": reason, "reviewed_by": by, "reviewed_at": act.at}
            act.update(cube, gettext_noop("Reviewed a low validation cube"), reason, **review)
        if not reinstate and calibration.status != Calibration.Status.WITHDRAWN:
            withdraw_calibration(by, calibration, reason)
        act.update(calibration, gettext_noop("Reviewed a calibration's suspension"), reason, suspended_at=None)
        standing_changed(calibration)
    return calibration


def awaiting_review(calibration: Calibration) -> list[Validation]:
    return list(calibration.validations.filter(outcome=Outcome.LOW, reviewed_at=None).order_by("pk"))


def _maturity(calibration: Calibration, curing: Curing, crushed_at: datetime, known: float | None) -> float:
    if curing.is_known:
        if known is None:
            raise Refusal(_("Give the cube's maturity."), "maturity")
        return known
    if curing.cast_at is None:
        raise Refusal(_("Give the time when the cubes were made."), "cast_at")
    if crushed_at <= curing.cast_at:
        raise Refusal(_("The cube cannot have been crushed before it was made."), "crushed_at")
    return curing.maturity_by_age(calibration.maturity_function)(hours_between(curing.cast_at, crushed_at))


def _renew(act: Act, calibration: Calibration) -> None:
    """Beyond the calibrated range the estimate stays level, so a cube that beats it there proves nothing."""
    passed = calibration.validations.filter(void_reason="", maturity__lte=calibration.curve.highest)
    latest = passed.exclude(outcome=Outcome.LOW).first()
    validated_on = day_of(latest.crushed_at) if latest else None
    act.update(calibration, gettext_noop("Changed when a calibration was last validated"), validated_on=validated_on)
    standing_changed(calibration)
