"""Sends notices by e-mail. Only the worker calls this, so a mail server never holds up a save."""

import hashlib
import logging
import smtplib
from contextlib import suppress
from datetime import timedelta
from email.utils import parseaddr

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.utils import translation
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from qcsite.core import clock
from qcsite.core.access import role_in
from qcsite.core.models import Notice
from qcsite.core.words import moment, say

log = logging.getLogger(__name__)

RETRY_AFTER = timedelta(minutes=2)
# Far longer than a send can take, so another process takes a notice over only from one that died.
HELD_FOR = timedelta(minutes=15)
_TIMEOUT_S = 20
_MOST_IN_A_TURN = 200
_PERMANENT_FAILURE = 500


def send_waiting() -> None:
    waiting = Notice.objects.filter(mail_due_at__lte=clock.now())
    if not settings.EMAIL_HOST:
        if waiting.exists():  # Or setting a server up later would release every old notice.
            waiting.update(mail_due_at=None)
        return
    for notice in waiting.select_related("user", "project").order_by("mail_due_at", "pk")[:_MOST_IN_A_TURN]:
        row = Notice.objects.filter(pk=notice.pk)
        if not row.filter(mail_due_at=notice.mail_due_at).update(mail_due_at=clock.now() + HELD_FOR):
            continue  # Another process has it.
        if not notice.user.email or role_in(notice.user, notice.project) is None:
            row.update(mail_due_at=None)
            continue
        try:
            _send(notice)
        except (OSError, ValueError) as error:
            hopeless = _hopeless(error)
            log.warning("Mail to %s %s: %s", notice.user.username, "was refused" if hopeless else "must wait", error)
            row.update(mail_due_at=None if hopeless else clock.now() + RETRY_AFTER)
            if not hopeless and not isinstance(error, smtplib.SMTPRecipientsRefused):
                return  # The server is at fault, so the rest would fare no better.
        else:
            row.update(mail_due_at=None, mailed_at=clock.now())


def _send(notice: Notice) -> None:
    server = get_connection(timeout=_TIMEOUT_S)
    try:
        server.open()
        server.send_messages([_message(notice)])
    finally:
        with suppress(OSError):  # A failed goodbye does not make the mail unsent.
            server.close()


def _hopeless(error: Exception) -> bool:
    """The address is wrong, as against the server being down or wrongly set up."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return all(code >= _PERMANENT_FAILURE for code, _reply in error.recipients.values())
    return not isinstance(error, OSError)


def _message(notice: Notice) -> EmailMessage:
    site_url = settings.SITE_URL.rstrip("/")
    with translation.override(notice.user.language or settings.LANGUAGE_CODE):
        text = say(notice.text)
        where = site_url + notice.url if site_url else _("Open your qcsite inbox to see it.")
        body = f"{text}\n\n{where}\n\n{notice.project.name}, {moment(notice.created_at)}\n"
        subject = Truncator(" ".join(f"[{notice.project.code}] {text}".split())).chars(120, truncate="...")
    # The same on a second attempt, which lets a mail system drop the copy.
    name = hashlib.sha256(f"{notice.pk} {notice.key} {notice.created_at.isoformat()}".encode()).hexdigest()[:32]
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2] or "localhost"
    headers = {"Message-ID": f"<{name}@{domain}>", "Auto-Submitted": "auto-generated"}
    return EmailMessage(subject, body, to=[notice.user.email], headers=headers)
