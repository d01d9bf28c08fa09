"""What an approver should know of an element's readings, though nothing was changed."""

from django.db.models import Sum
from django.utils.translation import gettext_noop

from maturity.models.readings import Batch, BatchPart
from maturity.models.sensors import Sensor
from maturity.striking.states import State
from maturity.striking.summaries import NOW
from qcsite.core.figures import figure, plain
from qcsite.core.words import Phrase, phrase


def cautions(state: State) -> list[Phrase]:
    left_out = [_left_out(state, sensor) for sensor in state.curing.sensors if not state.element.counts(sensor)]
    return [*left_out, *_typed(state)]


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
