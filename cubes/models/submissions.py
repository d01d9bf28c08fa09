"""Issued submissions, and the laboratory's certificates that go with them."""

from datetime import date

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.approvals import Approval
from cubes.models.samples import Sample
from qcsite.core.clock import day_of
from qcsite.core.models import Project, Record, StoredFile, User


class Submission(Record):
    """One issue of a PDF and its workbook. They never change: a revision is another row with the same number."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="submissions", verbose_name=_("project"))
    number = models.PositiveIntegerField(_("number"))
    revision = models.PositiveIntegerField(_("revision"), default=0)
    reason = models.TextField(_("reason for the revision"), blank=True)
    first_day = models.DateField(_("cast from"))
    last_day = models.DateField(_("cast to"))
    chosen = models.JSONField(_("series chosen"))  # Their keys; none for all.
    approval = models.ForeignKey(
        Approval, models.PROTECT, null=True, related_name="submissions", verbose_name=_("approval of plans")
    )
    series_names = models.TextField(_("series"))
    conclusion = models.TextField(_("conclusion"))  # In English, as the workbook has it.
    result_count = models.PositiveIntegerField(_("results"))
    report_numbers = models.JSONField(_("laboratory report numbers"))

    workbook = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("workbook"))
    # Release 0.1.0 made none.
    pdf = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+", verbose_name=_("PDF"))
    facts = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("contents"))
    changes_shown = models.JSONField(_("changes shown to the signer"), null=True)  # See `Changes.signed`.
    audit_number = models.BigIntegerField(_("last audit entry"))
    audit_hash = models.CharField(_("hash of that entry"), max_length=64)
    issued_at = models.DateTimeField(_("issued at"))
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("issued by"))
    lodged_on = models.DateField(_("date lodged with the Department"), null=True, blank=True)
    superseded = models.BooleanField(_("superseded"), default=False)

    # How many of its items differ from the records, as they stood at an audit entry. See `actions.submissions.recheck`.
    changes = models.PositiveIntegerField(default=0)
    compared_at = models.BigIntegerField(default=0)
    horizons = models.JSONField(default=dict)

    unaudited = ("changes", "compared_at", "horizons")

    class Meta:
        verbose_name = _("submission")
        constraints = [models.UniqueConstraint(fields=["project", "number", "revision"], name="one_issue_per_number")]

    def __str__(self) -> str:
        return f"{self.number}-R{self.revision}" if self.revision else str(self.number)

    def get_absolute_url(self) -> str:
        return reverse("submission", args=[self.project_id, self.pk])

    @property
    def english_name(self) -> str:
        return f"Submission {self.number}" + (f", revision {self.revision}" if self.revision else "")

    @property
    def submitted_on(self) -> date:
        """Policy: the day of issue, until someone records the day that it was lodged."""
        return self.lodged_on or day_of(self.issued_at)

    @property
    def earlier(self) -> "Submission | None":
        return Submission.objects.filter(
            project=self.project_id, number=self.number, revision=self.revision - 1
        ).first()


class SubmittedResult(models.Model):
    """A result that a submission gave as its period's own."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="results")
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="submitted")


class LabCertificate(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="lab_certificates", verbose_name=_("project"))
    report_number = models.CharField(_("laboratory report number"), max_length=100)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("file"))
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    class Meta:
        verbose_name = _("laboratory certificate")

    def get_absolute_url(self) -> str:
        return reverse("lab-certificates", args=[self.project_id])

    def __str__(self) -> str:
        return self.report_number
