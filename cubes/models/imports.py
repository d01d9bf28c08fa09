from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from qcsite.core.models import Project, Record, Role, StoredFile, User


class RegisterImport(Record):
    class Status(models.TextChoices):
        DRAFT = "draft", _("Not imported yet")
        IMPORTED = "imported", _("Imported")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    project = models.ForeignKey(Project, models.PROTECT, related_name="imports", verbose_name=_("project"))
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+", verbose_name=_("file"))
    more_files = models.JSONField(_("further files"), default=list)  # Keys of certificates that came with `file`.
    name = models.CharField(_("name"), max_length=255)
    status = models.CharField(_("status"), max_length=9, choices=Status, default=Status.DRAFT)
    answers = models.JSONField(_("how the file was read"), default=dict)

    imported_at = models.DateTimeField(_("imported at"), null=True)
    imported_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("imported by"))
    new_samples = models.PositiveIntegerField(_("new samples"), default=0)
    new_results = models.PositiveIntegerField(_("results added to earlier samples"), default=0)
    already_there = models.PositiveIntegerField(_("samples already there"), default=0)
    certified = models.PositiveIntegerField(_("results certified"), default=0)
    corrections = models.PositiveIntegerField(_("corrections"), default=0)
    conflicts_left = models.PositiveIntegerField(_("differences left as recorded"), default=0)
    notices = models.JSONField(_("notices"), default=list)
    # The first and last key of the "pours", "samples", "cubes", "certificates" and "lines" that it made, and the cubes
    # that it "filled". Under the project's lock, no other record of the project can fall between them.
    made = models.JSONField(_("records made"), default=dict)

    withdrawal_reason = models.TextField(_("reason for withdrawal"), blank=True)
    withdrawn_at = models.DateTimeField(_("withdrawn at"), null=True)
    withdrawn_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("withdrawn by"))
    samples_kept = models.PositiveIntegerField(_("samples kept on withdrawal"), default=0)

    class Meta:
        verbose_name = _("import")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.project_id, self.pk])

    @property
    def tone(self) -> str:
        return {"draft": "info", "imported": "good", "withdrawn": "quiet"}[self.status]

    @property
    def role(self) -> Role:
        """Who may withdraw it: pours are a site engineer's."""
        return Role.ENGINEER if self.new_samples else Role.TECHNICIAN

    @property
    def files(self) -> list[StoredFile]:
        return [
            self.file,
            *(StoredFile.objects.filter(pk__in=self.more_files).order_by("pk") if self.more_files else ()),
        ]

    def keys(self, kind: str) -> tuple[int, int]:
        first, last = self.made.get(kind) or (0, 0)
        return first, last
