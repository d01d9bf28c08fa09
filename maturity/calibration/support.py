"""Which calibration may support a permit for a pour, or why none may. Nothing here writes."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from django.utils.translation import gettext_noop

from cubes.models import Pour
from maturity.models.calibrations import Calibration
from qcsite.core.clock import day_of
from qcsite.core.words import Phrase, phrase


@dataclass(frozen=True)
class Support:
    """The mix's approved calibration is given even when it may not be used, so that estimates can still be drawn."""

    calibration: Calibration | None
    obstacles: tuple[Phrase, ...]

    @property
    def usable(self) -> bool:
        return not self.obstacles


def support_for(pour: Pour, now: datetime) -> Support:
    return supports_for([pour], now)[pour.pk]


def supports_for(pours: Iterable[Pour], now: datetime) -> dict[int, Support]:
    """By the pour's key, in one query."""
    pours = list(pours)
    approved = Calibration.objects.filter(mix_id__in={p.mix_id for p in pours}, status=Calibration.Status.APPROVED)
    by_mix = {calibration.mix_id: calibration for calibration in approved.select_related("mix", "project")}
    return {pour.pk: support_by(pour, by_mix.get(pour.mix_id), now) for pour in pours}


def obstacles(calibration: Calibration, now: datetime) -> list[Phrase]:
    """What stops an approved calibration from supporting any permit."""
    found = []
    if calibration.suspended_at:
        message = gettext_noop("Calibration %(name)s is suspended until a QA manager reviews a low validation cube.")
        found.append(phrase(message, name=calibration.label))
    if calibration.stale:
        message = gettext_noop("Calibration %(name)s is stale: the mix's make-up has changed since.")
        found.append(phrase(message, name=calibration.label))
    if day_of(now) > calibration.revalidation_due:
        message = gettext_noop("Re-validation of calibration %(name)s was due on %(day)s.")
        found.append(phrase(message, name=calibration.label, day=calibration.revalidation_due))
    return found


def support_by(pour: Pour, calibration: Calibration | None, now: datetime) -> Support:
    if calibration is None:
        return Support(None, (phrase(gettext_noop("The pour's mix has no approved calibration.")),))
    found = obstacles(calibration, now)
    if not calibration.stale and pour.mix_revision != calibration.mix_revision:
        message = gettext_noop("The pour was cast with another make-up of the mix than calibration %(name)s tested.")
        found.append(phrase(message, name=calibration.label))
    return Support(calibration, tuple(found))
