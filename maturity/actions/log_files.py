"""Bringing in a logger's file: held as a draft, then imported whole or not at all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from hashlib import sha256
from typing import Any

from django.utils.translation import gettext as _

from cubes.models import Pour
from maturity.actions.readings import take
from maturity.actions.sensors import add_sensor
from maturity.loggers.reader import find_layouts
from maturity.models.readings import Batch, LogDraft, LogFormat, Temperatures
from maturity.models.sensors import Sensor
from maturity.sensors.comparison import Comparison, compare
from qcsite.core import clock
from qcsite.core.access import require
from qcsite.core.acting import acting, needs_reason
from qcsite.core.actions.files import store_file
from qcsite.core.models import Role, User
from qcsite.core.models.audit import Source
from qcsite.core.refusal import Refusal

_DRAFTS_LAST = timedelta(days=1)


@dataclass(frozen=True)
class Tie:
    """A channel's readings and the sensor that is to have them. One that is not saved yet is to be added."""

    key: str
    sensor: Sensor
    temperatures: Temperatures

    def compared(self) -> Comparison:
        return compare(self.sensor if self.sensor.pk else None, self.temperatures)


def hold_draft(user: User, pour: Pour, name: str, content: bytes) -> LogDraft:
    """A file that is no table of readings at all is refused here, before any preview."""
    require(user, pour.project, Role.ENGINEER)
    find_layouts(content)
    LogDraft.objects.filter(uploaded_at__lt=clock.now() - _DRAFTS_LAST).delete()
    return LogDraft.objects.create(pour=pour, user=user, name=name[-255:], content=content, uploaded_at=clock.now())


def conflicts_seen(comparisons: Sequence[Comparison]) -> str:
    """Stands for exactly the conflicts that a preview showed."""
    conflicts = [(found.differing, found.stored) for found in comparisons if found.differing]
    return sha256(repr(conflicts).encode()).hexdigest()[:16] if conflicts else ""


def import_log(
    user: User,
    draft: LogDraft,
    ties: Sequence[Tie],
    *,
    read_as: Mapping[str, Any],
    roles: Mapping[str, Mapping[int, str]],
    seen: str = "",
    correct: bool = False,
    reason: str = "",
) -> Batch | None:
    """None if the file brings nothing new. Differing values are corrected only if `correct`, and else left out."""
    with acting(user, draft.pour.project, Role.ENGINEER, Source.IMPORT) as act:
        if not LogDraft.objects.filter(pk=draft.pk).delete()[0]:
            raise Refusal(_("This file has already been imported."))
        if not ties:
            raise Refusal(_("Tie at least one channel to a sensor."))
        stored = [tie.sensor.pk for tie in ties if tie.sensor.pk]
        if len(set(stored)) < len(stored):
            raise Refusal(_("Two channels are tied to the same sensor. Give each its own."))
        if any(tie.sensor.pour_id != draft.pour_id for tie in ties):
            raise Refusal(_("That sensor is in another pour."))
        found = [tie.compared() for tie in ties]
        if conflicts_seen(found) not in ("", seen):
            raise Refusal(_("Some values differ from those that are stored. Look at them, then confirm again."))
        if correct and any(comparison.differing for comparison in found):
            reason = needs_reason(reason)
        else:
            found = [replace(comparison, differing={}, stored={}) for comparison in found]
        for signature, chosen in roles.items():
            LogFormat.objects.update_or_create(project=act.project, signature=signature, defaults={"roles": chosen})
        if not any(comparison.new or comparison.differing for comparison in found):
            return None
        sensors = [
            tie.sensor if tie.sensor.pk else add_sensor(user, draft.pour, tie.sensor.name, ambient=tie.sensor.ambient)
            for tie in ties
        ]
        return take(
            act,
            dict(zip(sensors, found, strict=True)),
            Batch.Origin.FILE,
            reason,
            name=draft.name,
            file=store_file(act, draft.name, bytes(draft.content)),
            read_as={**read_as, "ties": {tie.key: sensor.pk for tie, sensor in zip(ties, sensors, strict=True)}},
        )
