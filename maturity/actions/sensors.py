"""Placing sensors in a pour, taking their probes out, and setting them aside."""

from collections.abc import Callable, Collection, Iterable
from datetime import datetime
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models import Pour
from maturity.models.apparatus import Apparatus
from maturity.models.sensors import Sensor
from maturity.sensors.copies import refuse_a_copy
from maturity.sensors.spells import free_from, in_the_way, likely_move, overlap, rivals
from qcsite.core import words
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal

_MOST_KEYS = 500  # SQLite limits a query's parameters.

# Called inside the action, when sensors are added or their readings, apparatus or standing change.
sensors_changed: list[Callable[[Act, list[Sensor]], None]] = []
# Called inside the action, before that, when a sensor has gained a probe or a longer spell.
spell_changed: list[Callable[[Act, Sensor], None]] = []


class StillInAPour(Refusal):
    """`at` is the likely time of the move, with which the action can be tried again."""

    def __init__(self, sensor: Sensor, other: Sensor, at: datetime) -> None:
        message = _(
            "Probe %(probe)s lies in %(pour)s, cast on %(day)s, as %(sensor)s. It can lie in one pour at a time."
        )
        values = {"probe": sensor.instruments[0].serial_number, "pour": other.pour, "sensor": other.name}
        super().__init__(message % (values | {"day": words.day(other.pour.cast_on)}), "apparatus")
        self.at = at
        # An old pour that is entered after a later one is itself the pour that the probe left.
        self.leaves = sensor.pour if sensor.spell_start < at == other.spell_start else other.pour


def announce(act: Act, sensors: Iterable[Sensor]) -> None:
    if changed := list(sensors):
        for hook in sensors_changed:
            hook(act, changed)


def add_sensor(
    by: Actor,
    pour: Pour,
    name: str,
    *,
    ambient: bool = False,
    apparatus: Apparatus | None = None,
    logger: Apparatus | None = None,
    moved_at: datetime | None = None,
) -> Sensor:
    """With `moved_at`, a probe that lies in another pour is recorded as taken out at that time."""
    with acting(by, pour.project, Role.ENGINEER) as act:
        act.reload(pour)
        if pour.withdrawn:
            raise Refusal(_("This pour has been withdrawn."))
        sensor = Sensor(pour=pour, name=name.strip(), ambient=ambient, apparatus=apparatus, logger=logger)
        _check(sensor)
        left = _make_room(act, sensor, moved_at)
        act.create(sensor, gettext_noop("Added a sensor"))
        _follow_spell(act, sensor, left)
    return sensor


def change_sensor(
    by: Actor,
    sensor: Sensor,
    *,
    name: str,
    ambient: bool,
    apparatus: Apparatus | None,
    logger: Apparatus | None = None,
    reason: str = "",
    seen: str | None = None,
    moved_at: datetime | None = None,
) -> None:
    with acting(by, sensor.pour.project, Role.ENGINEER) as act:
        act.reload(sensor, seen)
        changed = Sensor(pk=sensor.pk, pour=sensor.pour, name=name.strip(), apparatus=apparatus, logger=logger)
        changed.ambient, changed.placed_at, changed.taken_out_at = ambient, sensor.placed_at, sensor.taken_out_at
        _check(changed)
        # Either would be a quiet way round a cold sensor or a lapsed certificate.
        replaces_instrument = any(old not in changed.instruments for old in sensor.instruments)
        if sensor.reading_count and (ambient != sensor.ambient or replaces_instrument):
            reason = needs_reason(reason)
        values = {"name": changed.name, "ambient": ambient, "apparatus": apparatus, "logger": logger}
        counts_anew = apparatus != sensor.apparatus or ambient != sensor.ambient
        left = _make_room(act, changed, moved_at) if counts_anew else []
        values |= {"placed_at": changed.placed_at, "taken_out_at": changed.taken_out_at}
        if not _update(act, sensor, gettext_noop("Changed a sensor"), reason, values):
            return
        if counts_anew:
            refuse_a_copy(sensor)
        _follow_spell(act, sensor, left)


def take_out(by: Actor, sensor: Sensor, at: datetime | None = None, reason: str = "") -> None:
    """Frees its probe, now unless `at` says otherwise. Later readings stop counting for its pour."""
    with acting(by, sensor.pour.project, Role.ENGINEER) as act:
        act.reload(sensor)
        if sensor.taken_out_at:
            raise Refusal(_("This probe has already been recorded as taken out."))
        at = _past(act, at or act.at, "at")
        # It would be a quiet way round a cold night.
        if sensor.last_reading_at and at < min(sensor.last_reading_at, sensor.spell_end) and not reason.strip():
            raise Refusal(_("The readings after that time will stop counting. Give a reason."), "reason")
        _update(act, sensor, gettext_noop("Took a probe out"), reason.strip(), {"taken_out_at": at})
        announce(act, [sensor])


def correct_spell(
    by: Actor,
    sensor: Sensor,
    placed_at: datetime | None,
    taken_out_at: datetime | None,
    reason: str,
    seen: str | None = None,
) -> None:
    with acting(by, sensor.pour.project, Role.ENGINEER) as act:
        act.reload(sensor, seen)
        values = {"placed_at": placed_at, "taken_out_at": taken_out_at}
        values = {name: at and _past(act, at, name) for name, at in values.items()}
        if placed_at and taken_out_at and taken_out_at < placed_at:
            raise Refusal(_("A probe cannot be taken out before it is put in."), "taken_out_at")
        if not _update(act, sensor, gettext_noop("Corrected a probe's times"), needs_reason(reason), values):
            return
        for other in rivals(sensor):
            if overlap(sensor, other):
                message = _("The probe lay in %(pour)s from %(first)s to %(last)s. Correct its times there first.")
                times = {"first": words.moment(other.spell_start), "last": words.moment(other.spell_end)}
                raise Refusal(message % (times | {"pour": str(other.pour)}))
        refuse_a_copy(sensor)
        _follow_spell(act, sensor, [])


def set_aside(by: Actor, sensor: Sensor, reason: str) -> None:
    """It then neither governs nor holds its elements. Its readings are kept."""
    with acting(by, sensor.pour.project, Role.ENGINEER) as act:
        act.reload(sensor)
        if sensor.is_set_aside:
            raise Refusal(_("This sensor has already been set aside."))
        reason = needs_reason(reason)
        values = {"set_aside_reason": reason, "set_aside_by": act.user, "set_aside_at": act.at}
        act.update(sensor, gettext_noop("Set a sensor aside"), reason, **values)
        announce(act, [sensor])


def bring_back(by: Actor, sensor: Sensor, reason: str) -> None:
    with acting(by, sensor.pour.project, Role.ENGINEER) as act:
        values = {"set_aside_reason": "", "set_aside_by": None, "set_aside_at": None}
        if not act.update(sensor, gettext_noop("Brought a sensor back into use"), needs_reason(reason), **values):
            raise Refusal(_("This sensor is already in use."))
        refuse_a_copy(sensor)
        announce(act, [sensor])


def pours_changed(act: Act, pour_ids: Collection[int]) -> None:
    """New times of placing must not bring a pour onto a log that another counts."""
    logged = Sensor.objects.filter(pour__project=act.project, reading_count__gt=0).prefetch_related("pour")
    wanted = set(pour_ids)
    for sensor in logged.filter(pour__in=wanted) if len(wanted) < _MOST_KEYS else logged:
        if sensor.compared_for != (times := pour_times(sensor.pour)):
            if sensor.compared_for:  # What an earlier release stored is left as it was.
                refuse_a_copy(sensor)
            Sensor.objects.filter(pk=sensor.pk).update(compared_for=times)


def pour_times(pour: Pour) -> str:
    return f"{pour.cast_on} {pour.ended_at and pour.ended_at.timestamp()} {pour.withdrawn}"


def _make_room(act: Act, sensor: Sensor, moved_at: datetime | None) -> list[Sensor]:
    """Gives an unsaved sensor a spell that overlaps no other of its probe's. Returns those that the probe left."""
    left = []
    for other in sorted(in_the_way(sensor, act.at), key=lambda other: other.spell_start):
        if not overlap(sensor, other):
            continue
        if moved_at is None:
            raise StillInAPour(sensor, other, likely_move(sensor, other, act.at))
        at = _past(act, moved_at, "moved_at")
        if sensor.spell_start < at <= other.spell_start <= act.at:
            sensor.taken_out_at = at
        elif at < other.spell_end:
            reason = _("Moved to %(pour)s.") % {"pour": sensor.pour}
            _update(act, other, gettext_noop("Took a probe out"), reason, {"taken_out_at": at})
            left.append(other)
    moves = [at for at in (sensor.placed_at, free_from(sensor, act.at)) if at]
    sensor.placed_at = max(moves, default=None)
    return left


def _update(act: Act, sensor: Sensor, action: str, reason: str, values: dict[str, Any]) -> bool:
    spell = sensor.placed_at, sensor.taken_out_at
    changed = act.update(sensor, action, reason, **values)
    if spell != (sensor.placed_at, sensor.taken_out_at):
        Sensor.objects.filter(pk=sensor.pk).update(revision=F("revision") + 1)
        sensor.revision += 1
    return changed


def _follow_spell(act: Act, sensor: Sensor, left: list[Sensor]) -> None:
    for hook in spell_changed:
        hook(act, sensor)
    announce(act, [*left, sensor])


def _past(act: Act, at: datetime, field: str) -> datetime:
    if at > act.at:
        raise Refusal(_("That time has not come yet."), field)
    return at.replace(microsecond=0)


def _check(sensor: Sensor) -> None:
    if not sensor.name:
        raise Refusal(_("Give the sensor a name."), "name")
    if sensor.pour.sensors.filter(name__iexact=sensor.name).exclude(pk=sensor.pk).exists():
        raise Refusal(_("This pour already has a sensor called %(name)s.") % {"name": sensor.name}, "name")
    if any(instrument.project_id != sensor.pour.project_id for instrument in sensor.instruments):
        raise Refusal(_("That apparatus is not on this project's register."), "apparatus")
    if any(instrument.is_hammer for instrument in sensor.instruments):
        raise Refusal(_("A rebound hammer measures no temperature."), "apparatus")
    if sensor.logger and not sensor.apparatus:
        raise Refusal(_("Name the sensor's own apparatus as well as its logger."), "apparatus")
