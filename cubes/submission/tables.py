"""The log of submissions, the results in none, and the certificates."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Sample
from cubes.models.approvals import Approval
from cubes.models.submissions import LabCertificate, Submission
from cubes.submission.deadlines import due_by
from cubes.tables import UNBROKEN, StrengthColumn
from cubes.templatetags.verdicts import verdict
from qcsite.core import clock
from qcsite.core.tables import FIGURE, DayColumn, FigureColumn, MomentColumn, Phone, Table
from qcsite.core.templatetags.pages import status
from qcsite.core.words import day


def standing(submission: Submission) -> str:
    if submission.superseded:
        return status("quiet", gettext("Superseded"))
    if count := submission.changes:
        words = ngettext("%(count)d change since issue", "%(count)d changes since issue", count)
        return status("warn", words % {"count": count})
    return status("good", gettext("Unchanged since issue"))


class SubmissionTable(Table):
    name = tables.Column(_("Number"), "number", linkify=True, order_by=("number", "revision"), attrs=UNBROKEN)
    status = tables.Column(_("Status"), empty_values=(), order_by=("superseded", "changes"))
    first_day = DayColumn(_("Cast from"))
    last_day = DayColumn(_("Cast to"))
    approval = tables.Column(_("Approval of plans"), order_by="approval__name")
    series_names = tables.Column(_("Series"), attrs={"td": {"class": "wide"}})
    result_count = FigureColumn(_("Results"))
    issued_at = MomentColumn(_("Issued"))
    issued_by = tables.Column(_("Issued by"), order_by="issued_by__name", attrs=UNBROKEN)

    phone = Phone(head=("name", "status"), lines=("approval",), facts=("first_day", "last_day", "result_count"))

    class Meta:
        order_by = "-name"
        empty_text = _("Nothing has been issued yet. Prepare a submission to see its draft.")

    def render_name(self, record: Submission) -> str:
        return str(record)

    def render_status(self, record: Submission) -> str:
        return standing(record)


class UnsubmittedTable(Table):
    number = tables.Column(_("Sample"), linkify=True, attrs=UNBROKEN)
    cast_on = DayColumn(_("Cast"), order_by="order_key")
    mix = tables.Column(_("Mix"), "pour__mix__code")
    location = tables.Column(_("Location"), "pour__location", attrs={"td": {"class": "wide"}})
    result = StrengthColumn(_("Result (MPa)"))
    verdict = tables.Column(_("Verdict"))
    known_on = DayColumn(_("Result since"))
    waiting = tables.Column(_("Days waiting"), "known_on", order_by="-known_on", attrs=FIGURE)
    under = tables.Column(_("Approval of plans"))
    due = DayColumn(_("Submit by"), "last_tested_on")

    phone = Phone(head=("number", "verdict"), lines=("location",), facts=("cast_on", "waiting", "due"))
    approvals: Mapping[int, Approval] = {}

    class Meta:
        order_by = "cast_on"
        empty_text = _("Every result is in a submission.")

    def render_verdict(self, record: Sample) -> str:
        return verdict(record.verdict)

    def render_waiting(self, value: date) -> int:
        return (clock.today() - value).days

    value_waiting = render_waiting

    def render_under(self, value: int) -> str:
        return str(self.approvals[value])

    def value_due(self, value: date, record: Any) -> date | None:
        return due_by(self.approvals.get(record.under), value)

    def render_due(self, value: date, record: Any) -> str:
        if (due := self.value_due(value, record)) is None:
            return ""
        return status("bad", day(due)) if due < clock.today() else day(due)


class CertificateTable(Table):
    report_number = tables.Column(_("Laboratory report number"))
    file = tables.Column(
        _("File"), "file__name", linkify=lambda record: reverse("lab-certificate", args=[record.project_id, record.pk])
    )
    attached = MomentColumn(_("Attached"), "file__stored_at")
    by = tables.Column(_("Attached by"), "file__stored_by", order_by="file__stored_by__name")
    withdraw = tables.Column(_("Withdraw"), empty_values=(), orderable=False, exclude_from_export=True)

    class Meta:
        order_by = "-attached"
        empty_text = _("No certificates yet. Those attached here can follow each submission's PDF.")

    def render_withdraw(self, record: LabCertificate) -> str:
        url = reverse("lab-certificate-withdraw", args=[record.project_id, record.pk])
        return format_html('<a href="{}">{}</a>', url, gettext("Withdraw"))
