from django.apps import apps
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.series import Series
from qcsite.core.models import Project, Record, User


class Amendment(Record):
    """A change that would remove an adverse fact. It has no effect until a second person approves it."""

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting for approval")
        APPROVED = "approved", _("Approved")
        REJECTED = "rejected", _("Rejected")
        TAKEN_BACK = "taken_back", _("Taken back")

    project = models.ForeignKey(Project, models.PROTECT, related_name="amendments", verbose_name=_("project"))
    kind = models.CharField(_("kind"), max_length=30)
    subject_model = models.CharField(_("kind of record"), max_length=60)
    subject_id = models.BigIntegerField(_("record"))
    subject_label = models.CharField(_("name of the record"), max_length=300)
    subject_seen = models.CharField(_("state of the record"), max_length=16)  # Its fingerprint when asked.
    before = models.JSONField(_("old values"))
    values = models.JSONField(_("new values"))
    removes = models.JSONField(_("failures removed"))  # Phrases.
    ends_cases = models.JSONField(_("cases whose cause it removes"), default=list)  # Their keys.
    reason = models.TextField(_("reason"))
    author = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("asked by"))
    asked_at = models.DateTimeField(_("asked at"))

    state = models.CharField(_("status"), max_length=10, choices=State, default=State.WAITING)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("decided by"))
    decided_at = models.DateTimeField(_("decided at"), null=True)
    comment = models.TextField(_("comment"), blank=True)
    own_approval = models.BooleanField(_("approved by its author, as the only QA manager"), default=False)

    class Meta:
        verbose_name = _("change to approve")
        indexes = [models.Index(fields=["subject_model", "subject_id"])]

    def __str__(self) -> str:
        return self.subject_label

    def get_absolute_url(self) -> str:
        return reverse("amendment", args=[self.project_id, self.pk])

    @property
    def is_waiting(self) -> bool:
        return self.state == self.State.WAITING

    def subject(self) -> Record:
        record: Record = apps.get_model(self.subject_model)._default_manager.get(pk=self.subject_id)
        return record


class Outlook(models.Model):
    """What a series' 7-day cubes foretell. It is derived, and no verdict or submission reads it."""

    series = models.OneToOneField(Series, models.CASCADE, primary_key=True, related_name="+")
    judgements = models.PositiveIntegerField(default=0)  # The series' own count when this was worked out.
    predictor = models.JSONField(default=dict)
    predictions = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
