"""A calibration from draft to approval, and the constants that it may use."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import Max
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models import Mix
from cubes.rules.strength import checked
from maturity.actions.curing import KNOWN, Curing
from maturity.actions.striking import calibration_changed
from maturity.models.calibrations import Calibration, Derivation
from maturity.rules import constants, curves
from maturity.rules.curing import check_known, check_tank
from maturity.rules.curves import Form, Point
from maturity.rules.functions import DEFAULT_DATUM, DEFAULT_Q, DEFAULT_REFERENCE, NURSE_SAUL, MaturityFunction
from qcsite.core.acting import Act, acting, needs_reason
from qcsite.core.actions.notices import members, tell
from qcsite.core.clock import day_of
from qcsite.core.figures import Number, exact, rounded
from qcsite.core.models import Role, User
from qcsite.core.refusal import Refusal
from qcsite.core.words import day, phrase

Status = Calibration.Status


@dataclass(frozen=True)
class Trial:
    """What a calibration is made from. Each cube is its age in hours, or its maturity where known, and its strength."""

    cubes: Sequence[tuple[float, Number]]
    curing: Curing = KNOWN
    function: str = NURSE_SAUL
    datum: float = DEFAULT_DATUM
    q: float = DEFAULT_Q
    reference: float = DEFAULT_REFERENCE
    derivation: Derivation | None = None
    offset: bool = True
    tested_on: date | None = None
    report_number: str = ""


def draft_calibration(by: User, mix: Mix, trial: Trial) -> Calibration:
    with acting(by, mix.project, Role.ENGINEER) as act:
        act.reload(mix)
        version = (mix.calibrations.aggregate(last=Max("version"))["last"] or 0) + 1
        identity = {"mix": mix, "mix_revision": mix.revision, "version": version, "label": f"{mix.code} v{version}"}
        calibration = Calibration(project=act.project, created_by=by, **identity, **_worked_out(act, mix, trial))
        act.create(calibration, gettext_noop("Drafted a calibration"))
        text = phrase(gettext_noop("Calibration %(name)s is waiting for approval."), name=calibration.label)
        others = [person for person in members(act.project, Role.QA) if person != by]
        tell(act.project, others, f"calibration-drafted-{calibration.pk}", text, calibration.get_absolute_url())
    return calibration


def change_draft(by: User, calibration: Calibration, trial: Trial, seen: str | None = None) -> Calibration:
    with acting(by, calibration.project, Role.ENGINEER) as act:
        _reload_draft(act, calibration, seen)
        worked_out = _worked_out(act, calibration.mix, trial)
        if calibration.form in worked_out["fits"]:
            worked_out["form"] = calibration.form
        act.update(calibration, gettext_noop("Changed a draft calibration"), **worked_out)
    return calibration


def choose_curve(by: User, calibration: Calibration, form: str) -> Calibration:
    with acting(by, calibration.project, Role.ENGINEER) as act:
        _reload_draft(act, calibration)
        if form not in calibration.fits:
            raise Refusal(_("That curve could not be fitted to these cubes. Choose another."))
        act.update(calibration, gettext_noop("Chose a calibration's curve"), form=str(form))
    return calibration


def discard_draft(by: User, calibration: Calibration) -> None:
    with acting(by, calibration.project, Role.ENGINEER) as act:
        _reload_draft(act, calibration)
        act.remove(calibration, gettext_noop("Discarded a draft calibration"))


def bars_to_approval(draft: Calibration) -> list[str]:
    bars = [residual.notice for residual in curves.overestimates(draft.curve, draft.points)]
    if draft.stale:
        bars.append(_("The mix's make-up has changed since this draft. Calibrate the mix as it now is."))
    # Otherwise a copy of a suspended curve would put it back in use unreviewed.
    for suspended in draft.mix.calibrations.filter(suspended_at__isnull=False):
        bars.append(_("Review the suspension of calibration %(name)s first.") % {"name": suspended.label})
    return bars


def approve_calibration(
    by: User, calibration: Calibration, justification: str = "", seen: str | None = None
) -> Calibration:
    """Freezes the draft, which takes the place of the mix's approved calibration."""
    with acting(by, calibration.project, Role.QA) as act:
        _reload_draft(act, calibration, seen)
        if bars := bars_to_approval(calibration):
            raise Refusal(" ".join(bars))
        if calibration.needs_justification and not justification.strip():
            raise Refusal(
                _("Justify these constants: they were not derived for this mix, which may have pfa or ggbs."),
                "justification",
            )
        for earlier in calibration.mix.calibrations.filter(status=Status.APPROVED):
            act.update(earlier, gettext_noop("Superseded a calibration"), status=Status.SUPERSEDED)
        approval = {"approved_by": by, "approved_at": act.at, "justification": justification.strip()}
        act.update(calibration, gettext_noop("Approved a calibration"), status=Status.APPROVED, **approval)
        standing_changed(calibration)
    return calibration


def withdraw_calibration(by: User, calibration: Calibration, reason: str) -> Calibration:
    """For a curve that is found to be wrong, so the permits that rely on it are flagged."""
    with acting(by, calibration.project, Role.QA) as act:
        act.reload(calibration)
        if not calibration.was_approved_and_stands:
            raise Refusal(_("Only a calibration that was approved, and still stands, can be withdrawn."))
        reason = needs_reason(reason)
        act.update(
            calibration, gettext_noop("Withdrew a calibration"), reason, status=Status.WITHDRAWN, withdrawal=reason
        )
        standing_changed(calibration)
    return calibration


def standing_changed(calibration: Calibration) -> None:
    """Lets the striking board and the permits catch up."""
    calibration_changed(calibration)


def derive_constants(by: User, mix: Mix, specimens: Sequence[constants.Specimen], offset: bool = False) -> Derivation:
    with acting(by, mix.project, Role.ENGINEER) as act:
        act.reload(mix)
        try:
            for specimen in specimens:
                check_tank(specimen.temperature)
                checked(exact(specimen.strength))
            found = constants.derive(specimens, offset=offset)
        except Refusal as refusal:
            raise Refusal(refusal.message, "specimens") from refusal
        derivation = Derivation(
            project=act.project,
            mix=mix,
            mix_revision=mix.revision,
            specimens=sorted([s.temperature, s.age_hours, s.strength] for s in specimens),
            rates=[[rate.temperature, rate.curve.as_json()] for rate in found.rates],
            # Rounded as they will be printed, so that anyone can repeat the arithmetic from a permit.
            datum=float(rounded(found.datum, 1)) + 0.0,
            q=float(rounded(found.q, 0)),
            created_by=by,
            created_at=act.at,
        )
        return act.create(derivation, gettext_noop("Derived a mix's constants"))


def _reload_draft(act: Act, calibration: Calibration, seen: str | None = None) -> None:
    if not Calibration.objects.filter(pk=calibration.pk, status=Status.DRAFT).exists():
        raise Refusal(_("This calibration is no longer a draft, so it cannot change. Make a new version."))
    act.reload(calibration, seen)


def _worked_out(act: Act, mix: Mix, trial: Trial) -> dict[str, Any]:
    function = _function(mix, trial)
    maturity_at = None if trial.curing.is_known else trial.curing.maturity_by_age(function)
    cubes: list[list[Any]] = [
        [when if maturity_at else None, maturity_at(when) if maturity_at else when, float(checked(exact(mpa), "cubes"))]
        for when, mpa in sorted(trial.cubes)
    ]
    points = [Point(maturity, strength) for _age, maturity, strength in cubes]
    try:
        fits = {Form.LOGARITHMIC: curves.fit(points, Form.LOGARITHMIC)}
    except Refusal as refusal:
        raise Refusal(refusal.message, "cubes") from refusal
    if trial.curing.is_known:
        check_known(fits[Form.LOGARITHMIC].highest, function)
    # The points are sound, so only a form that does not suit them can fail now.
    for form in (Form.HYPERBOLIC, Form.EXPONENTIAL):
        with suppress(Refusal):
            fits[form] = curves.fit(points, form, offset=trial.offset)
    closest = min(fits.values(), key=lambda curve: (bool(curves.overestimates(curve, points)), curve.rmse))
    return {
        "function": function.kind,
        "datum": function.datum,
        "q": function.q,
        "reference": function.reference,
        "derivation": trial.derivation,
        "cubes": cubes,
        "tested_on": _tested_on(act, trial),
        "report_number": trial.report_number,
        "offset": trial.offset,
        "fits": {form.value: curve.as_json() for form, curve in fits.items()},
        "form": closest.form.value,
        **trial.curing.stored(act),
    }


def _function(mix: Mix, trial: Trial) -> MaturityFunction:
    if trial.derivation and (trial.derivation.mix_id, trial.derivation.mix_revision) != (mix.pk, mix.revision):
        raise Refusal(_("Those constants were derived for another mix or make-up."), "derivation")
    source = trial.derivation or trial
    return MaturityFunction(trial.function, source.datum, source.q, trial.reference)


def _tested_on(act: Act, trial: Trial) -> date:
    today = day_of(act.at)
    if trial.curing.cast_at and not trial.curing.is_known:
        last = day_of(trial.curing.cast_at + timedelta(hours=max(age for age, _strength in trial.cubes)))
        if last > today:
            message = _("The oldest cubes would not be crushed until %(day)s. Check their ages and this time.")
            raise Refusal(message % {"day": day(last)}, "cast_at")
        return last
    if trial.tested_on and trial.tested_on > today:
        raise Refusal(_("This is in the future."), "tested_on")
    return trial.tested_on or today
