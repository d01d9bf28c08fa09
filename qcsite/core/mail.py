"""Sends notices by e-mail. Only the worker calls this, so a mail server never holds up a save."""

import hashlib
import logging
import re
import smtplib
from contextlib import suppress
from datetime import timedelta
from email.utils import parseaddr
from enum import Enum, auto

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.message import sanitize_address
from django.utils import translation
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from qcsite.core import clock
from qcsite.core.access import role_in
from qcsite.core.models import Notice
from qcsite.core.models.notices import JobTurn
from qcsite.core.words import moment, say

log = logging.getLogger(__name__)

MAIL = "mail"  # Its JobTurn, which holds the pause after a failure.
RETRY_AFTER = timedelta(minutes=2)
LONGEST_PAUSE = timedelta(hours=1)
# Far longer than a send can take, so another process takes a notice over only from one that died.
HELD_FOR = timedelta(minutes=15)
_TIMEOUT_S = 20
_MOST_IN_A_TURN = 200
# Replies to RCPT (RFC 5321). Servers also give 550 when they will not relay for us, and then say so.
_NO_SUCH_ADDRESS = {501, 550, 551, 553}
_MAILBOX_BUSY = {450, 451, 452, 552}
_NOT_THE_ADDRESS = re.compile(rb"[45]\.7\.|relay|auth|sender|log ?in|tls|block|spam|policy|permitted", re.IGNORECASE)
NOT_ASCII = gettext_noop("The mail password or user name has a character, such as £, that SMTP login cannot carry.")


class Blame(Enum):
    ADDRESS = auto()  # The mail can never be delivered.
    MAILBOX = auto()  # This one must wait.
    SET_UP = auto()  # Ours or the server's, so the rest would fare no better.


def send_waiting() -> None:
    waiting = Notice.objects.filter(mail_due_at__lte=clock.now())
    if not settings.EMAIL_HOST:
        if waiting.exists():  # Or setting a server up later would release every old notice.
            waiting.update(mail_due_at=None)
        return
    if JobTurn.objects.filter(name=MAIL, failures__gt=0, due_at__gt=clock.now()).exists():
        return
    for notice in waiting.select_related("user", "project").order_by("mail_due_at", "pk")[:_MOST_IN_A_TURN]:
        row = Notice.objects.filter(pk=notice.pk)
        if not row.filter(mail_due_at=notice.mail_due_at).update(mail_due_at=clock.now() + HELD_FOR):
            continue  # Another process has it.
        if not _can_be_addressed(notice.user.email) or role_in(notice.user, notice.project) is None:
            row.update(mail_due_at=None)
            continue
        try:
            _send(notice)
        except (OSError, ValueError) as error:
            blame, cause = _blame(error), _cause(error)
            outcome = "was refused" if blame is Blame.ADDRESS else "must wait"
            log.warning("Mail to %s %s: %s", notice.user.username, outcome, cause)
            if blame is Blame.SET_UP:
                row.update(mail_due_at=clock.now())  # To the back, in case the server dislikes only this one.
                _pause(cause)
                return
            wait = max(RETRY_AFTER, min(LONGEST_PAUSE, clock.now() - notice.created_at))
            row.update(mail_due_at=None if blame is Blame.ADDRESS else clock.now() + wait)
        else:
            row.update(mail_due_at=None, mailed_at=clock.now())
            JobTurn.objects.filter(name=MAIL, failures__gt=0).update(failures=0, fault="")


def try_again_now() -> None:
    """At a start, since the settings may have been put right."""
    JobTurn.objects.filter(name=MAIL).update(due_at=clock.now())


def _pause(cause: str) -> None:
    """Twice as long each time, since a mail service locks an account that keeps giving a wrong password."""
    turn, _made = JobTurn.objects.get_or_create(name=MAIL, defaults={"due_at": clock.now()})
    turn.due_at = clock.now() + min(LONGEST_PAUSE, RETRY_AFTER * 2 ** min(turn.failures, 10))
    turn.failures, turn.fault = turn.failures + 1, cause
    turn.save()


def _send(notice: Notice) -> None:
    server = get_connection(timeout=_TIMEOUT_S)
    try:
        server.open()
        server.send_messages([_message(notice)])
    finally:
        with suppress(OSError):  # A failed goodbye does not make the mail unsent.
            server.close()


def _can_be_addressed(email: str) -> bool:
    try:
        return bool(email and sanitize_address(email, "utf-8"))
    except ValueError:
        return False


def _blame(error: Exception) -> Blame:
    """Mail is dropped only when the server says that there is no such address."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        [(code, reply)] = error.recipients.values()
        if not _NOT_THE_ADDRESS.search(reply):
            return (
                Blame.ADDRESS if code in _NO_SUCH_ADDRESS else Blame.MAILBOX if code in _MAILBOX_BUSY else Blame.SET_UP
            )
    return Blame.SET_UP


def _cause(error: Exception) -> str:
    """Never Python's own words for a password that it cannot send, which quote part of it."""
    if isinstance(error, UnicodeError) and not (settings.EMAIL_HOST_USER + settings.EMAIL_HOST_PASSWORD).isascii():
        return NOT_ASCII
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        [(code, reply)] = error.recipients.values()
    elif isinstance(error, smtplib.SMTPResponseException):
        code, reply = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    else:
        return str(error) or type(error).__name__
    return f"{code} {reply.decode(errors='replace') if isinstance(reply, bytes) else reply}".replace("\0", "")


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
