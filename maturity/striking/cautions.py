"""What an approver should know of an element, though nothing was changed."""

from collections.abc import Iterator

from django.db.models import Sum
from django.utils.translation import gettext_noop

from maturity.models.elements import Permit
from maturity.models.readings import Batch, BatchPart
from maturity.models.sensors import Sensor
from maturity.rules.stages import Stage
from maturity.striking.states import State
from maturity.striking.summaries import NOW
from qcsite.core.figures import figure, plain
from qcsite.core.words import Phrase, phrase


def cautions(state: State) -> list[Phrase]:
    left_out = [_left_out(state, sensor) for sensor in state.curing.sensors if not state.element.counts(sensor)]
    return [*_not_held(state), *_earlier_permits(state), *left_out, *_typed(state)]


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
