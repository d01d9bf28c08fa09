from django.db import models


class Notice(models.Model):
    """One line in a person's inbox."""

    user = models.ForeignKey("core.User", models.PROTECT, related_name="notices")
    project = models.ForeignKey("core.Project", models.PROTECT, related_name="+")
    key = models.CharField(max_length=200)  # Names the event, so that nobody is told of it twice.
    text = models.JSONField()  # A phrase.
    url = models.CharField(max_length=300)
    created_at = models.DateTimeField()
    read_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "project", "key"], name="told_once")]
