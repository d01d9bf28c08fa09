"""What an administrator must know of the machine: backups, mail, the worker and where the records are."""

from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext as _

from qcsite.core import clock, worker
from qcsite.core.mail import MAIL
from qcsite.core.models import Notice
from qcsite.core.models.notices import JobTurn
from qcsite.core.storage import windows
from qcsite.core.storage.backup import last_backup
from qcsite.core.words import moment

BACKUP = "backup"  # The job's name.
_OLD = timedelta(days=2)


def backup_line() -> str:
    if made := last_backup():
        return _("Last backup: %(when)s, in %(folder)s.") % {"when": moment(made), "folder": settings.BACKUP_DIR}
    return _("No backup has been made yet. One is made each day while qcsite runs.")


def warnings() -> list[str]:
    faults = dict(JobTurn.objects.filter(failures__gt=0).values_list("name", "fault"))
    found = [*folder_warnings(), *_of_backups(faults.pop(BACKUP, ""))]
    if (cause := faults.pop(MAIL, "")) and settings.EMAIL_HOST:
        message = _("Mail cannot be sent: %(cause)s. Notices kept for it: %(count)d. Check the mail settings.")
        kept = Notice.objects.filter(mail_due_at__isnull=False).count()
        found.append(message % {"cause": _(cause).rstrip(".。"), "count": kept})
    for job, cause in faults.items():
        if job in worker.jobs:
            found.append(_("The job %(job)s failed: %(cause)s. The log has more.") % {"job": job, "cause": cause})
    if job := worker.stuck_on():
        message = _("The job %(job)s is stuck, so no backup is made and no mail is sent. Restart qcsite.")
        found.append(message % {"job": job})
    return found


def folder_warnings() -> list[str]:
    at_risk = [folder for folder in (settings.DATA_DIR, settings.BACKUP_DIR) if windows.goes_with_python(folder)]
    if not at_risk or settings.DEMO:
        return []
    if at_risk[0] == settings.DATA_DIR:
        message = _(
            "Uninstalling Python from the Microsoft Store would delete the records in %(folder)s. "
            "Stop qcsite, move that folder to %(safe)s, and start it again."
        )
    else:
        message = _(
            "Uninstalling Python would delete the backups in %(folder)s. Set QCSITE_BACKUP_DIR to another disk."
        )
    return [message % {"folder": at_risk[0], "safe": windows.safe_folder()}]


def _of_backups(fault: str) -> list[str]:
    if settings.DEMO:
        return []
    found, made = [], last_backup()
    if fault:
        found.append(_("The last backup failed: %(cause)s.") % {"cause": fault.rstrip(".")})
    elif made and clock.now() - made > _OLD:
        found.append(_("No backup has been made since %(when)s.") % {"when": moment(made)})
    if _disk_of(settings.BACKUP_DIR) == _disk_of(settings.DATA_DIR):
        found.append(_("The backups are on the same disk as the records. Set QCSITE_BACKUP_DIR to another disk."))
    return found


def _disk_of(folder: Path) -> int | None:
    """Of a folder still to be made, its nearest parent's. None if the disk is not there."""
    for place in (folder, *folder.parents):
        try:
            return place.stat().st_dev
        except OSError:
            continue
    return None
