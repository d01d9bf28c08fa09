"""What an approver should know of an element, though nothing was changed."""

from collections.abc import Iterator

from django.db.models import Sum
from django.utils.translation import gettext_noop

from cubes.models.cases import Case
from maturity.models.elements import Permit
from maturity.models.readings import Batch, BatchPart
from maturity.models.sensors import Sensor
from maturity.rules.stages import Stage
from maturity.sensors.copies import recorded_elsewhere
from maturity.striking.states import State
from maturity.striking.summaries import NOW
from qcsite.core.figures import figure, plain
from qcsite.core.words import Phrase, phrase


def cautions(state: State) -> list[Phrase]:
    left_out = [_left_out(state, sensor) for sensor in state.curing.sensors if not state.element.counts(sensor)]
    of_the_concrete = [*_not_held(state), *_open_cases(state), *_loads(state)]
    return [*of_the_concrete, *_earlier_permits(state), *_siblings(state), *left_out, *_borrowed(state), *_typed(state)]


def _open_cases(state: State) -> list[Phrase]:
    """Those that hold nothing too, such as a rebound alert, or one that the RSE's leave answers."""
    cases = Case.objects.unclosed().filter(affected__pour=state.curing.pour, affected__stands=True, cause_gone=False)
    message = gettext_noop("Case %(case)s is open on this pour. %(summary)s")
    return [phrase(message, case=case, summary=case.summary) for case in cases.order_by("number")]


def _loads(state: State) -> Iterator[Phrase]:
    for load in state.curing.pour.deliveries.placed().order_by("arrived_at", "pk"):
        for fault in load.faults:
            message = gettext_noop("Ticket %(ticket)s was placed (%(reason)s). %(fault)s")
            yield phrase(message, ticket=load.ticket, reason=load.reason, fault=fault)


def _siblings(state: State) -> Iterator[Phrase]:
    """So that asking under another element's name hides nothing."""
    others = Permit.objects.filter(element__pour=state.curing.pour).exclude(element=state.element)
    for permit in others.select_related("element").order_by("pk"):
        if permit.flagged_at and permit.flag:
            message = gettext_noop("Permit %(permit)s, for this pour's %(element)s, was flagged. %(why)s")
            yield phrase(message, permit=permit, element=permit.element.name, why=permit.flag[0])
        elif permit.status == Permit.Status.DECLINED:
            message = gettext_noop("A request for this pour's %(element)s was declined on %(at)s: %(reason)s")
            yield phrase(message, element=permit.element.name, at=permit.ended_at, reason=permit.ended_reason)


def _borrowed(state: State) -> Iterator[Phrase]:
    message = gettext_noop("%(count)d readings of %(sensor)s were also recorded for %(pour)s, cast on %(day)s.")
    for sensor in filter(state.element.counts, state.curing.sensors):
        for pour, count in recorded_elsewhere(sensor).items():
            yield phrase(message, count=count, sensor=sensor.name, pour=pour, day=pour.cast_on)


def _not_held(state: State) -> list[Phrase]:
    if Stage(state.element.stage).in_flexure:
        return []
    message = gettext_noop("%(doubt)s Only vertical formwork may come off: no soffit, and no props.")
    return [phrase(message, doubt=doubt.why) for doubt in state.curing.doubts]


def _earlier_permits(state: State) -> Iterator[Phrase]:
    """So that asking again, or asking another QA manager, hides nothing."""
    for permit in reversed(state.permits):
        if permit.flagged_at and permit.flag:
            message = gettext_noop("An earlier permit, %(permit)s, was flagged. %(why)s")
            yield phrase(message, permit=permit, why=permit.flag[0])
        elif permit.status == Permit.Status.DECLINED:
            message = gettext_noop("An earlier request was declined on %(at)s: %(reason)s")
            yield phrase(message, at=permit.ended_at, reason=permit.ended_reason)


def part_played(sensor: Sensor) -> Phrase:
    """Of a sensor that does not count."""
    if sensor.ambient:
        return phrase(gettext_noop("Ambient"))
    return phrase(gettext_noop("Set aside") if sensor.is_set_aside else gettext_noop("Not in this element"))


def _left_out(state: State, sensor: Sensor) -> Phrase:
    situation, why = state.situation, part_played(sensor)
    if sensor.is_set_aside:
        why = phrase(gettext_noop("%(part)s: %(reason)s"), part=why, reason=sensor.set_aside_reason)
    found = situation.estimate_at(state.curing.summaries.of(sensor, state.curing.viewpoints[NOW]).last)
    if found is None or found.corrected is None:
        message = gettext_noop("%(sensor)s does not count (%(why)s). It would give no estimate of strength.")
        return phrase(message, sensor=sensor.name, why=why)
    if situation.required is not None and not found.meets(situation.required):
        message = gettext_noop(
            "%(sensor)s does not count (%(why)s). It would give %(strength)s MPa at %(age)s h, "
            "under the %(required)s required."
        )
    else:
        message = gettext_noop("%(sensor)s does not count (%(why)s). It would give %(strength)s MPa at %(age)s h.")
    figures = {"strength": figure(found.corrected, situation.required), "age": figure(found.age_h)}
    return phrase(message, sensor=sensor.name, why=why, required=plain(situation.required or 0), **figures)


def _typed(state: State) -> list[Phrase]:
    counted = [sensor for sensor in state.curing.sensors if state.element.counts(sensor)]
    typed = BatchPart.objects.filter(sensor__in=counted, batch__origin=Batch.Origin.TYPED, batch__withdrawn_at=None)
    counts = typed.values_list("sensor__name").annotate(Sum("count")).order_by("sensor__name")
    message = gettext_noop("Readings of %(sensor)s that were typed in by hand: %(count)d.")
    return [phrase(message, sensor=name, count=count) for name, count in counts]
