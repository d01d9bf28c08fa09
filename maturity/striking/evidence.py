"""What a permit freezes, and whether later data has undermined it."""

from dataclasses import asdict
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_noop

from maturity.models.elements import UNTIL_PAIRED, Permit
from maturity.models.sensors import Sensor
from maturity.rules.history import hours_between
from maturity.rules.routes import Answer, Route, deciding_test
from maturity.rules.striking import Estimate
from maturity.striking.cautions import cautions
from maturity.striking.states import State
from maturity.striking.summaries import NOW
from qcsite.core.figures import plain
from qcsite.core.models import User
from qcsite.core.words import Phrase, phrase


def freeze(state: State, permit: Permit, approver: User) -> dict[str, Any]:
    """All that the printed permit shows, so that no later change can alter it."""
    element, situation, answer = state.element, state.situation, state.answer(permit.route)
    pour, project, calibration = element.pour, element.project, state.curing.support.calibration
    assert answer.since
    return {
        "project": f"{project.code} · {project.name}",
        "bd_reference": project.bd_reference,
        "pour": str(pour),
        "element": element.name,
        "stage": element.stage,
        "mix": {"id": pour.mix_id, "code": pour.mix.code, "grade": pour.mix.grade, "revision": pour.mix.revision},
        "blended": situation.blended,
        "cast": situation.cast.isoformat(),
        "required": _text(situation.required),
        "requirement": element.requirement.working,
        "since": answer.since.isoformat(),
        "reasons": list(answer.reasons),
        "calibration": calibration.label if calibration else None,
        "function": asdict(situation.function) if situation.function else None,
        "curve": situation.curve.as_json() if situation.curve else None,
        "sensors": [_sensor(state, sensor) for sensor in state.curing.sensors if element.counts(sensor)],
        "set_aside": [
            [s.name, s.set_aside_reason] for s in state.curing.sensors if element.holds(s) and s.is_set_aside
        ],
        "left_out": [sensor.name for sensor in state.curing.sensors if not element.holds(sensor)],
        "tests": [[hours_between(situation.cast, test.at), float(test.strength)] for test in situation.tests],
        "requested_by": str(permit.requested_by),
        "approved_by": str(approver),
        "basis": basis_of(state, permit.route),
        "leaves": [leave.sentence for leave in state.leaves],
        "cautions": cautions(state),
    }


def basis_of(state: State, route: str) -> str:
    """One of `GROUNDS`."""
    test = deciding_test(state.situation) if route == Route.CUBES else None
    return str(test.specimens if test else route)


def strength_relied_on(state: State, route: str) -> float | None:
    strength = None
    if route == Route.MATURITY:
        estimates = [state.situation.estimate_at(gauge.summary.last) for gauge in state.situation.gauges]
        strength = min(estimate.corrected for estimate in estimates if estimate and estimate.corrected is not None)
    elif route == Route.CUBES and (test := deciding_test(state.situation)):
        strength = test.measured
    return None if strength is None else float(strength)


def _sensor(state: State, sensor: Sensor) -> dict[str, Any]:
    situation = state.situation
    summary = state.curing.summaries.of(sensor, state.curing.viewpoints[NOW])
    arrival = summary.arrival(situation.required) if situation.required is not None else None
    return {
        "id": sensor.pk,
        "name": sensor.name,
        "apparatus": ", ".join(instrument.serial_number for instrument in sensor.instruments),
        "arrival_h": arrival.age_h if arrival else None,
        "problems": summary.problems,
        "last": _estimate(situation.estimate_at(summary.last)),
    }


def _estimate(estimate: Estimate | None) -> dict[str, Any] | None:
    if estimate is None:
        return None
    strengths = {name: _text(getattr(estimate, name)) for name in ("estimated", "factor", "corrected")}
    return {"age_h": estimate.age_h, "maturity": estimate.maturity, **strengths}


def _text(number: Decimal | None) -> str | None:
    return None if number is None else plain(number)


def doubts_on(permit: Permit, state: State) -> list[Phrase]:
    """Why a permit can no longer be trusted. Empty if it can."""
    if changed := _changed_facts(permit, state):
        return changed
    if state.holds:
        return [doubt.why for doubt in state.holds]
    doubts, tests = _no_longer_released(permit, state.as_at_approval(permit)), state.situation.tests
    lone = min((test for test in tests if test.is_lone_cube), key=lambda test: test.strength, default=None)
    if doubts and lone and not _no_longer_released(permit, state.as_at_approval(permit, lone_cubes=False)):
        return [*doubts, phrase(UNTIL_PAIRED, mark=lone.marks[0])]
    if permit.flag_may_lift and not doubts:
        # Only its partner answers a low cube: voiding or correcting it does not.
        paired = any(test.sound and permit.flag[-1]["values"]["mark"] in test.marks for test in tests)
        return [] if paired else permit.flag
    return doubts


def _changed_facts(permit: Permit, state: State) -> list[Phrase]:
    frozen, pour, doubts = permit.evidence, state.curing.pour, []
    if permit.calibration and permit.calibration.discredited:
        message = gettext_noop("Calibration %(name)s has been suspended or withdrawn.")
        doubts.append(phrase(message, name=permit.calibration.label))
    if pour.mix_id != frozen["mix"]["id"]:
        doubts.append(phrase(gettext_noop("The pour's mix has been changed to %(mix)s."), mix=pour.mix.code))
    # Once the formwork is down, a new make-up is for later pours.
    elif pour.mix.revision != frozen["mix"]["revision"] and not state.element.struck_at:
        doubts.append(phrase(gettext_noop("The make-up of mix %(mix)s has been changed."), mix=pour.mix.code))
    if pour.ended_at != (cast := datetime.fromisoformat(frozen["cast"])):
        doubts.append(phrase(gettext_noop("The end of placing is no longer %(cast)s."), cast=cast))
    return doubts


def _no_longer_released(permit: Permit, answer: Answer) -> list[Phrase]:
    assert permit.approved_at
    if answer.since is None:
        return list(answer.reasons)
    if answer.since > permit.approved_at:
        return [phrase(gettext_noop("The evidence now releases it only from %(since)s."), since=answer.since)]
    return []
