from datetime import timedelta

from django import template
from django.db.models import Q
from django.utils.translation import gettext as _

from maturity.calibration.support import obstacles
from maturity.models.calibrations import Calibration
from qcsite.core import clock
from qcsite.core.models import Project
from qcsite.core.words import day, say

register = template.Library()

WARNING_DAYS = 14


@register.simple_tag
def calibrations_needing_someone(project: Project) -> list[tuple[Calibration, str]]:
    live = Q(status__in=(Calibration.Status.DRAFT, Calibration.Status.APPROVED)) | Q(suspended_at__isnull=False)
    found = ((one, _need(one)) for one in project.calibrations.filter(live).select_related("mix"))
    return [(calibration, need) for calibration, need in found if need]


def _need(calibration: Calibration) -> str:
    if calibration.is_draft:
        return _("It is waiting for a QA manager's approval.")
    if found := obstacles(calibration, clock.now()):
        return " ".join(map(say, found))
    if calibration.revalidation_due <= clock.today() + timedelta(days=WARNING_DAYS):
        return _("Crush a validation cube by %(day)s.") % {"day": day(calibration.revalidation_due)}
    return ""
