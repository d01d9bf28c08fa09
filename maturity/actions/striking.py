"""Keeps striking abreast of everything it rests on: renews summaries, flags permits and tells people."""

import hashlib
import json
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import islice

from django.db.models import Q
from django.utils.translation import gettext_noop

from cubes.hooks import Striking
from cubes.models import Mix, Sample
from cubes.signers.bases import BASES
from maturity.models.calibrations import Calibration
from maturity.models.elements import Element, Permit, PourSummary
from maturity.models.sensors import Sensor
from maturity.rules.alerts import Kind
from maturity.rules.situation import Specimens
from maturity.striking import bases
from maturity.striking.evidence import doubts_on
from maturity.striking.states import State, states_of
from maturity.striking.summaries import summaries_for
from qcsite.core import clock
from qcsite.core.acting import THE_APP, Act, acting
from qcsite.core.actions.notices import members, tell
from qcsite.core.models import Project, Role
from qcsite.core.words import Phrase, phrase, say

BASES.update(bases.BASES)  # The app loads this module when it starts.

_AT_ONCE = 500
# No period or sensor has anything new to say of a pour this old.
_WATCHED_FOR = timedelta(days=120)


def sensors_changed(act: Act, sensors: list[Sensor]) -> None:
    catch_up(act.project, {sensor.pour_id for sensor in sensors})


def pours_changed(act: Act, pour_ids: Collection[int]) -> None:
    with_elements = set(Element.objects.filter(project=act.project).values_list("pour_id", flat=True))
    catch_up(act.project, with_elements.intersection(pour_ids))


def mix_revised(act: Act, mix: Mix) -> None:
    catch_up(act.project, set(Element.objects.filter(pour__mix=mix).values_list("pour_id", flat=True)))


def calibration_changed(calibration: Calibration) -> None:
    affected = Q(pour__mix=calibration.mix_id, struck_at=None)
    if calibration.discredited:
        affected |= Q(permits__calibration=calibration)
    catch_up(calibration.project, set(Element.objects.filter(affected).values_list("pour_id", flat=True)))


def forget_summaries(act: Act) -> None:
    """After an upgrade, since other rules worked them out."""
    PourSummary.objects.filter(pour__project=act.project).delete()


def tick() -> None:
    """A sensor falls silent, and a period ends, with nothing written."""
    curing = Element.objects.curing().filter(pour__cast_on__gte=clock.today() - _WATCHED_FOR)
    for project in Project.objects.filter(pk__in=curing.values("project")):
        catch_up(project, set(curing.filter(project=project).values_list("pour_id", flat=True)), silence=True)


def catch_up(project: Project, pour_ids: Iterable[int], *, silence: bool = False) -> None:
    """Only the clock tells of `silence`: in the middle of an upload, a new sensor has no readings yet."""
    remaining = iter(sorted(pour_ids))
    while some := list(islice(remaining, _AT_ONCE)):
        with acting(THE_APP, project, Role.QA) as act:
            elements = Element.objects.live().filter(pour__in=some)
            states = _stored(states_of(elements, act.at))
            if sum(_flag_if_undermined(act, state) + _settle_flag(act, state) for state in states):
                states = _stored(states_of(elements.all(), act.at))
            for state in states:
                if not (state.element.struck_at or state.curing.pour.withdrawn):
                    _tell_alerts(project, state, silence)


def _stored(states: list[State]) -> list[State]:
    for summaries in {state.element.pour_id: state.curing.summaries for state in states}.values():
        if summaries.renewed:
            summaries.stored.save()
    return states


def _flag_if_undermined(act: Act, state: State) -> bool:
    permit = state.permit
    if not (permit and permit.is_valid and (doubts := doubts_on(permit, state))):
        return False
    act.update(permit, gettext_noop("Flagged a permit"), flagged_at=act.at, flag=doubts)
    text = phrase(
        gettext_noop("Later data undermines permit %(permit)s, for %(element)s. %(why)s"),
        permit=permit,
        element=state.element.title,
        why=doubts[0],
    )
    _tell_of_flag(act, permit, text)
    return True


def _settle_flag(act: Act, state: State) -> bool:
    """A pair is entered one cube at a time, so the flag that a low first cube raised waits for the second."""
    permit = state.flagged
    if not (permit and permit.flag_may_lift) or (doubts := doubts_on(permit, state)) == permit.flag:
        return False
    if doubts or state.permit or permit.flag_review or state.element.struck_without_permit:
        act.update(permit, gettext_noop("Flagged a permit"), flag=doubts or permit.flag[:-1])
        return True
    act.update(permit, gettext_noop("Lifted a permit's flag"), flagged_at=None, flag=[])
    message = gettext_noop("Permit %(permit)s, for %(element)s, is valid again: the pair of cubes bears it out.")
    _tell_of_flag(act, permit, phrase(message, permit=permit, element=state.element.title))
    return True


def _tell_of_flag(act: Act, permit: Permit, text: Phrase) -> None:
    assert permit.approved_by
    people = {permit.requested_by, permit.approved_by} & set(members(act.project)) | set(members(act.project, Role.QA))
    key = f"permit-{'valid' if permit.is_valid else 'flagged'}:{permit.pk}:{act.at.timestamp()}"
    tell(act.project, people, key, text, permit.get_absolute_url())


def _tell_alerts(project: Project, state: State, silence: bool) -> None:
    element = state.element
    wanted = {Kind.READY: not state.permit, Kind.SILENT: silence}
    due = [alert for alert in state.alerts if wanted.get(alert.kind, True)]
    people = members(project, Role.ENGINEER) if due else []
    for alert in due:
        # A pour's stages share its sensors, so news of a sensor is told once.
        ready = alert.kind is Kind.READY
        subject, place = (
            (f"element:{element.pk}", element.title) if ready else (f"pour:{element.pour_id}", element.pour)
        )
        key = f"striking:{subject}:{alert.kind}:{hashlib.sha256(alert.key.encode()).hexdigest()[:16]}"
        text = phrase(gettext_noop("%(place)s: %(alert)s"), place=place, alert=alert.text)
        tell(project, people, key, text, element.get_absolute_url())


def discrepancies() -> Iterator[str]:
    """For `verify`: each stored summary that would be believed, but that the readings do not bear out."""
    for project in Project.objects.all():
        states = states_of(Element.objects.live().filter(project=project), clock.now())
        for curing in {state.element.pour_id: state.curing for state in states}.values():
            if not curing.summaries.renewed:
                fresh = summaries_for(curing.pour, curing.sensors, list(curing.viewpoints.values()), None)
                if json.loads(json.dumps(fresh.stored.content)) != curing.summaries.stored.content:
                    yield f"{project.code}: the maturity stored for pour {curing.pour} is not what its readings give."


def strikings(project: Project, first: date, last: date) -> list[Striking]:
    """For cases and submissions, which cannot import this app."""
    elements = Element.objects.live().filter(project=project, pour__cast_on__range=(first, last), pour__withdrawn=False)
    ready = {state.element.pk for state in states_of(elements.curing(), clock.now()) if state.release}
    approved = Permit.objects.filter(element__in=elements, status=Permit.Status.APPROVED).order_by("pk")
    latest = {permit.element_id: permit for permit in approved}
    return [_striking(each, latest.get(each.pk), each.pk in ready) for each in elements.order_by("pour__cast_on", "pk")]


def _striking(element: Element, permit: Permit | None, ready: bool) -> Striking:
    required = None if element.required is None else float(element.required)
    bare = Striking(
        element.pour_id, element.name, element.get_absolute_url(), ready, required, struck_at=element.struck_at
    )
    bare = replace(bare, unpermitted=element.struck_without_permit)
    if permit is None:
        return bare
    return replace(
        bare,
        permit_number=permit.number,
        route=permit.route_name,
        basis=permit.basis,
        leave=" ".join(map(say, permit.evidence.get("leaves", ()))),
        strength=_as_measured(permit),
        requested_by=permit.evidence["requested_by"],
        approved_by=permit.evidence["approved_by"],
        approved_at=permit.approved_at,
        flag=" ".join(map(say, permit.flag)),
    )


def _as_measured(permit: Permit) -> float | None:
    """An early permit on 28-day results kept the grade that was deemed, and not the lowest result."""
    if permit.basis != Specimens.RESULTS or "basis" in permit.evidence:
        return permit.strength
    samples = Sample.objects.filter(pour__elements=permit.element_id, withdrawn=False)
    return min((float(sample.result_mpa) for sample in samples if sample.result_mpa), default=None)
