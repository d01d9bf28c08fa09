"""The register of loggers, probes and rebound hammers."""

from datetime import date
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from maturity.actions.sensors import announce
from maturity.models.apparatus import Apparatus
from maturity.models.sensors import Sensor
from maturity.probes.uplinks import SOLE_CHANNEL, device_name, is_channel
from maturity.rules.rebound import checked_table
from qcsite.core import clock
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.actions.files import store_file
from qcsite.core.figures import plain
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal

# A file's name and its bytes.
Copy = tuple[str, bytes]


def add_apparatus(by: Actor, project: Project, copy: Copy | None = None, **details: Any) -> Apparatus:
    with acting(by, project, Role.ENGINEER) as act:
        apparatus = Apparatus(project=project, **_tidied(details))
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
    changed, details = Apparatus.objects.get(pk=apparatus.pk), _tidied(details, apparatus)
    for name, value in details.items():
        setattr(changed, name, value)
    _check(changed)
    if changed.is_hammer != apparatus.is_hammer:
        raise Refusal(_("A rebound hammer and a thermometer are different apparatus. Add a new one."), "kind")
    if act.update(apparatus, action, reason, **details):
        announce(act, Sensor.objects.filter(Q(apparatus=apparatus) | Q(logger=apparatus)))


def _tidied(details: dict[str, Any], stored: Apparatus | None = None) -> dict[str, Any]:
    tidied = dict(details)
    if details.keys() & {"device", "channel"}:
        device = device_name(details.get("device", stored.device if stored else ""))
        channel = details.get("channel", stored.channel if stored else "").strip()
        tidied |= {"device": device, "channel": channel or (SOLE_CHANNEL if device else "")}
    if "conversion" in details:
        tidied["conversion"] = [[plain(number), plain(mpa)] for number, mpa in checked_table(details["conversion"])]
    return tidied


def _check(apparatus: Apparatus) -> None:
    others = Apparatus.objects.filter(project=apparatus.project_id).exclude(pk=apparatus.pk)
    if others.filter(serial_number__iexact=apparatus.serial_number).exists():
        raise Refusal(_("That serial number is already on the register."), "serial_number")
    if apparatus.channel and not apparatus.device:
        raise Refusal(_("Give the device that has this channel."), "device")
    if apparatus.device and not is_channel(apparatus.channel):
        raise Refusal(_("%(channel)s is not a temperature channel.") % {"channel": apparatus.channel}, "channel")
    if apparatus.device and (twin := others.filter(device=apparatus.device, channel__iexact=apparatus.channel).first()):
        raise Refusal(_("That device and channel are on the register as %(probe)s.") % {"probe": twin}, "channel")
    low, high = apparatus.anvil_low, apparatus.anvil_high
    if (low is None) != (high is None) or (low or 0) > (high or 0):
        raise Refusal(_("Give both ends of the anvil's range, the lower first."), "anvil_high")
    _check_certificate(apparatus)


def _check_certificate(apparatus: Apparatus) -> None:
    if apparatus.device and not (apparatus.certificate or apparatus.calibrated_on or apparatus.calibration_due):
        return  # Its readings are kept, but support no permit.
    if not (apparatus.calibrated_on and apparatus.calibration_due):
        field = "calibration_due" if apparatus.calibrated_on else "calibrated_on"
        raise Refusal(_("Give the days of the last calibration and of the next."), field)
    if apparatus.calibrated_on > clock.today():
        raise Refusal(_("That day has not come yet."), "calibrated_on")
    if apparatus.calibration_due <= apparatus.calibrated_on:
        raise Refusal(_("The next calibration must fall due after the last one."), "calibration_due")
