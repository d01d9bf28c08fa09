"""The inbox, and mail through a real SMTP server on loopback."""

import socket
import sys
import threading
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from django.db import connection, transaction

from qcsite.core import clock, mail, worker
from qcsite.core.acting import THE_APP
from qcsite.core.actions.notices import tell
from qcsite.core.actions.people import set_role
from qcsite.core.models import Notice, Role
from qcsite.core.words import verbatim


class MailServer:
    def __init__(self):
        self.received, self.running, self.refusal, self.tries = [], None, "", 0
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.port = free.getsockname()[1]

    def start(self):
        self.running = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=30)
        self.running.start()

    def stop(self):
        if self.running:
            self.running.stop()
        self.running = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.tries += 1
        if self.refusal:
            return self.refusal
        envelope.rcpt_tos.append(address)
        return {"gone": "550 No such person", "full": "452 Mailbox full"}.get(address.partition("@")[0], "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"


@pytest.fixture
def smtp(settings, monkeypatch):
    server = MailServer()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.SITE_URL = "127.0.0.1", server.port, "https://qc.example.com/"
    settings.EMAIL_USE_TLS = settings.EMAIL_USE_SSL = False
    monkeypatch.setattr(worker, "jobs", {})
    server.start()
    yield server
    server.stop()


def reader(site, name="reader"):
    return site.person(name, Role.QA, email=f"{name}@example.com")


def notify(site, *people, key="event", text="Something happened"):
    tell(site.project, people, key, verbatim(text), "/projects/")


def work_after(**wait):
    with clock.held_at(clock.now() + timedelta(**wait)):
        worker.work()


def test_a_new_case_is_mailed_once_by_the_worker_and_not_by_the_save(site, smtp):
    reader(site)
    site.sample(66, 55)
    assert not smtp.received
    worker.work()
    work_after(days=1)
    (message,) = smtp.received
    assert message["To"] == "reader@example.com"
    assert message["Subject"].startswith("[T1] New case NC-1 on 40D.")
    assert f"https://qc.example.com{site.project.cases.get().get_absolute_url()}" in message.get_content()


def test_a_server_that_is_down_only_delays_the_mail(site, smtp):
    smtp.stop()
    notify(site, reader(site))
    worker.work()
    smtp.start()
    work_after(minutes=3)
    assert len(smtp.received) == 1


def test_a_bad_address_holds_up_nobody_and_only_a_full_mailbox_is_tried_again(site, smtp):
    left = reader(site, "left")
    notify(site, reader(site, "gone"), reader(site, "full"), site.viewer, left, reader(site))
    set_role(THE_APP, site.project, left, None)
    worker.work()
    assert [message["To"] for message in smtp.received] == ["reader@example.com"]
    assert Notice.objects.get(mail_due_at__isnull=False).user.email == "full@example.com"


@pytest.mark.parametrize(
    "refusal", ["530 5.7.0 Authentication required", "554 Transaction failed", "550 Relay not permitted"]
)
def test_a_wrong_set_up_keeps_the_mail_backs_off_and_is_shown(site, smtp, refusal):
    smtp.refusal = refusal
    notify(site, reader(site), reader(site, "other"))
    start = clock.now()
    for seconds in range(0, 600, 10):
        with clock.held_at(start + timedelta(seconds=seconds)):
            worker.work()
    assert smtp.tries <= 3  # At once, 2 minutes later, and 4 minutes after that.
    assert (
        f"Mail cannot be sent: {refusal}. Notices kept for it: 2."
        in site.client(site.administrator).get("/people/").text
    )
    smtp.refusal = ""
    work_after(minutes=15)
    assert len(smtp.received) == 2
    assert "Mail cannot" not in site.client(site.administrator).get("/people/").text


def test_a_password_that_smtp_cannot_carry_keeps_the_mail_and_is_not_quoted(site, smtp, settings, monkeypatch, caplog):
    settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "site", "pass£word"
    monkeypatch.setattr("smtplib.SMTP.login", lambda _, user, password: password.encode("ascii"))  # As smtplib does.
    notify(site, reader(site))
    worker.work()
    assert "such as £, that SMTP login cannot carry" in site.client(site.administrator).get("/people/").text
    assert "position" not in caplog.text
    settings.EMAIL_HOST_PASSWORD = "password"
    mail.try_again_now()
    worker.work()
    assert len(smtp.received) == 1


def test_peoples_text_stays_text(site, smtp):
    notify(site, reader(site), text="<b>三樓</b>\nBcc: other@example.com")
    worker.work()
    (message,) = smtp.received
    assert (message.get_content_type(), message["Bcc"]) == ("text/plain", None)
    assert message["Subject"] == "[T1] <b>三樓</b> Bcc: other@example.com"


def test_nothing_is_sent_for_a_save_that_was_undone_or_from_before_mail_was_set_up(site, smtp, settings):
    person = reader(site)
    settings.EMAIL_HOST = ""
    notify(site, person, key="old")
    worker.work()
    settings.EMAIL_HOST = "127.0.0.1"
    with transaction.atomic():
        notify(site, person, key="undone")
        transaction.set_rollback(True)
    worker.work()
    assert not smtp.received


def test_a_notice_held_by_a_process_that_died_is_taken_over(site, smtp, monkeypatch):
    notify(site, reader(site))
    with monkeypatch.context() as patch, pytest.raises(SystemExit):  # noqa: PT012
        patch.setattr(mail, "_send", lambda notice: sys.exit())
        worker.work()
    work_after(minutes=14)
    assert not smtp.received
    work_after(minutes=16)
    assert len(smtp.received) == 1


@pytest.mark.django_db(transaction=True)
def test_workers_side_by_side_send_each_notice_and_run_each_job_once(site, smtp):
    person, ran, together = reader(site), [], threading.Barrier(4)
    for n in range(12):
        notify(site, person, key=str(n), text=str(n))
    worker.every(timedelta(hours=1), "count", lambda: ran.append(1))

    def work():
        together.wait()
        worker.work()
        connection.close()

    threads = [threading.Thread(target=work) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(message["Subject"] for message in smtp.received) == sorted(f"[T1] {n}" for n in range(12))
    assert ran == [1]


def test_a_job_runs_each_period_and_one_that_fails_is_tried_sooner(db, monkeypatch):
    ran = []
    monkeypatch.setattr(worker, "jobs", {})
    worker.every(timedelta(days=1), "failing", lambda: ran.append("failing") or 1 / 0)
    worker.every(timedelta(hours=1), "hourly", lambda: ran.append("hourly"))
    for minutes in (0, 4, 6, 61):
        work_after(minutes=minutes)
    assert ran == ["failing", "hourly", "failing", "failing", "hourly"]


def test_the_inbox_is_each_persons_own(site):
    for key in ("a", "a", "b"):
        notify(site, site.qa, key=key, text=f"<i>Notice {key}")
    first, second = site.qa.notices.order_by("pk")
    client = site.client(site.qa)
    assert client.get("/inbox/").text.count("&lt;i&gt;Notice") == 2
    assert site.client(site.viewer).get(f"/inbox/{first.pk}/").status_code == 404
    assert client.get(f"/inbox/{first.pk}/").url == "/projects/"
    assert list(site.qa.notices.filter(read_at=None)) == [second]

    notify(site, site.qa, key="since the page was shown")
    client.post("/inbox/", {"newest": second.pk})
    assert site.qa.notices.get(read_at=None).key == "since the page was shown"
    set_role(THE_APP, site.project, site.qa, None)
    assert "Notice a" not in client.get("/inbox/").text
