"""Issued submissions, and the laboratory's certificates that go with them."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.samples import Sample
from qcsite.core.models import Project, Record, StoredFile, User


class Submission(Record):
    """One issue of a workbook. Nothing in it is ever changed: a revision is another row with the same number."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="submissions", verbose_name=_("project"))
    number = models.PositiveIntegerField(_("number"))
    revision = models.PositiveIntegerField(_("revision"), default=0)
    reason = models.TextField(_("reason for the revision"), blank=True)
    first_day = models.DateField(_("cast from"))
    last_day = models.DateField(_("cast to"))
    chosen = models.JSONField(_("series chosen"))  # Their keys; none for all.
    series_names = models.TextField(_("series"))
    conclusion = models.TextField(_("conclusion"))  # In English, as the workbook has it.
    result_count = models.PositiveIntegerField(_("results"))
    report_numbers = models.JSONField(_("laboratory report numbers"))

    workbook = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("workbook"))
    facts = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("contents"))
    audit_number = models.BigIntegerField(_("last audit entry"))
    audit_hash = models.CharField(_("hash of that entry"), max_length=64)
    issued_at = models.DateTimeField(_("issued at"))
    issued_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("issued by"))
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

    def __str__(self) -> str:
        return self.report_number
