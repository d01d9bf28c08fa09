"""The register of loggers and probes."""

from datetime import date
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from maturity.actions.sensors import announce
from maturity.models.apparatus import Apparatus
from maturity.models.sensors import Sensor
from qcsite.core import clock
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.actions.files import store_file
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal

# A file's name and its bytes.
Copy = tuple[str, bytes]


def add_apparatus(by: Actor, project: Project, copy: Copy | None = None, **details: Any) -> Apparatus:
    with acting(by, project, Role.ENGINEER) as act:
        apparatus = Apparatus(project=project, **details)
        _check(apparatus)
        apparatus.certificate_file = store_file(act, *copy) if copy else None
        return act.create(apparatus, gettext_noop("Added apparatus"))


def correct_apparatus(
    by: Actor, apparatus: Apparatus, reason: str, copy: Copy | None = None, seen: str | None = None, **details: Any
) -> None:
    """For a slip in the entry. A new certificate goes through `recalibrate`, which keeps the old one's period."""
    with acting(by, apparatus.project, Role.ENGINEER) as act:
        act.reload(apparatus, seen)
        reason = needs_reason(reason)
        if copy:
            details["certificate_file"] = store_file(act, *copy)
        _save(act, apparatus, gettext_noop("Corrected apparatus"), reason, details)


def recalibrate(
    by: Actor,
    apparatus: Apparatus,
    certificate: str,
    calibrated_on: date,
    calibration_due: date,
    copy: Copy | None = None,
) -> None:
    with acting(by, apparatus.project, Role.ENGINEER) as act:
        act.reload(apparatus)
        ending = [[number, str(first), str(last), file] for number, first, last, file in apparatus.certificates[:1]]
        if apparatus.calibrated_on and calibrated_on <= apparatus.calibrated_on:
            raise Refusal(_("A new calibration must be later than the last one."), "calibrated_on")
        details = {
            "certificate": certificate,
            "certificate_file": store_file(act, *copy) if copy else None,
            "calibrated_on": calibrated_on,
            "calibration_due": calibration_due,
            "earlier_certificates": [*apparatus.earlier_certificates, *ending],
        }
        _save(act, apparatus, gettext_noop("Recorded a new calibration of apparatus"), "", details)


def _save(act: Act, apparatus: Apparatus, action: str, reason: str, details: dict[str, Any]) -> None:
    changed = Apparatus.objects.get(pk=apparatus.pk)
    for name, value in details.items():
        setattr(changed, name, value)
    _check(changed)
    if act.update(apparatus, action, reason, **details):
        announce(act, Sensor.objects.filter(Q(apparatus=apparatus) | Q(logger=apparatus)))


def _check(apparatus: Apparatus) -> None:
    others = Apparatus.objects.filter(project=apparatus.project_id).exclude(pk=apparatus.pk)
    if others.filter(serial_number__iexact=apparatus.serial_number).exists():
        raise Refusal(_("That serial number is already on the register."), "serial_number")
    if apparatus.calibrated_on > clock.today():
        raise Refusal(_("That day has not come yet."), "calibrated_on")
    if apparatus.calibration_due <= apparatus.calibrated_on:
        raise Refusal(_("The next calibration must fall due after the last one."), "calibration_due")
