"""The log of submissions, the results in none, and the certificates."""

from datetime import date

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Sample
from cubes.models.submissions import LabCertificate, Submission
from cubes.tables import UNBROKEN, StrengthColumn
from cubes.templatetags.verdicts import verdict
from qcsite.core import clock
from qcsite.core.tables import FIGURE, DayColumn, FigureColumn, MomentColumn, Table
from qcsite.core.templatetags.pages import status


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
    series_names = tables.Column(_("Series"), attrs={"td": {"class": "wide"}})
    result_count = FigureColumn(_("Results"))
    issued_at = MomentColumn(_("Issued"))
    issued_by = tables.Column(_("Issued by"), order_by="issued_by__name", attrs=UNBROKEN)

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

    class Meta:
        order_by = "cast_on"
        empty_text = _("Every result is in a submission.")

    def render_verdict(self, record: Sample) -> str:
        return verdict(record.verdict)

    def render_waiting(self, value: date) -> int:
        return (clock.today() - value).days

    value_waiting = render_waiting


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
        empty_text = _("No certificates yet. Those attached here go into each submission's zip.")

    def render_withdraw(self, record: LabCertificate) -> str:
        url = reverse("lab-certificate-withdraw", args=[record.project_id, record.pk])
        return format_html('<a href="{}">{}</a>', url, gettext("Withdraw"))
