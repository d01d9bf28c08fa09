from django.db import models


class Notice(models.Model):
    """One line in a person's inbox, and the e-mail that carries it."""

    user = models.ForeignKey("core.User", models.PROTECT, related_name="notices")
    project = models.ForeignKey("core.Project", models.PROTECT, related_name="+")
    key = models.CharField(max_length=200)  # Names the event, so that nobody is told of it twice.
    text = models.JSONField()  # A phrase.
    url = models.CharField(max_length=300)
    created_at = models.DateTimeField()
    read_at = models.DateTimeField(null=True)

    mail_due_at = models.DateTimeField(null=True)  # None once it is sent, or will never be.
    mailed_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "project", "key"], name="told_once")]
        indexes = [
            models.Index(fields=["user"], condition=models.Q(read_at=None), name="unread_notices"),
            models.Index(fields=["mail_due_at"], condition=models.Q(mail_due_at__isnull=False), name="mail_to_send"),
        ]


class JobTurn(models.Model):
    """When a periodic job is next due. The process that moves `due_at` on has the turn."""

    name = models.CharField(max_length=100, primary_key=True)
    due_at = models.DateTimeField()
    failures = models.PositiveIntegerField(default=0)  # In a row.
    fault = models.TextField(default="")  # The latest failure's cause, for an administrator.
