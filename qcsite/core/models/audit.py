"""The audit trail: one hash chain for each project, and one for accounts."""

import hashlib
from datetime import UTC

from django.db import models
from django.utils.translation import gettext_lazy as _

from qcsite.core.models.record import canonical

ACCOUNTS_CHAIN = 0


class Source(models.TextChoices):
    PAGE = "page", _("Page")
    IMPORT = "import", _("Import")
    COMMAND = "command", _("Command")
    API = "api", _("API")
    APP = "app", _("The app")


class AuditHead(models.Model):
    """Where a chain ends. Writers lock this row, so a project takes one write at a time."""

    chain = models.BigIntegerField(primary_key=True)  # The project's key, or ACCOUNTS_CHAIN.
    number = models.BigIntegerField(default=0)
    hash = models.CharField(max_length=64, default="")


class AuditEntry(models.Model):
    chain = models.BigIntegerField()
    number = models.BigIntegerField()
    at = models.DateTimeField()
    user = models.ForeignKey("core.User", models.PROTECT, null=True, related_name="+", db_index=False)
    who = models.CharField(max_length=200)
    source = models.CharField(max_length=7, choices=Source)
    action = models.CharField(max_length=100)  # In English, and translated where shown.
    model = models.CharField(max_length=60)
    record_id = models.BigIntegerField()
    label = models.CharField(max_length=200)
    before = models.JSONField(null=True)  # None for a new record; otherwise the fields that changed.
    after = models.JSONField(null=True)  # None for a removed record.
    reason = models.TextField(blank=True)
    hash = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["chain", "number"], name="one_entry_per_number")]
        indexes = [models.Index(fields=["model", "record_id"])]

    def digest(self, previous: str) -> str:
        """The hash that this entry must carry when it follows `previous`."""
        when = self.at.astimezone(UTC).isoformat()
        who = [self.user_id, self.who, self.source]
        what = [self.action, self.model, self.record_id, self.label, self.before, self.after, self.reason]
        return hashlib.sha256(canonical([previous, self.chain, self.number, when, who, what]).encode()).hexdigest()
