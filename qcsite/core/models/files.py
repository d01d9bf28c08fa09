from pathlib import Path

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from qcsite.core.models.record import Record


def path_of(sha256: str) -> Path:
    return Path(settings.DATA_DIR, "files", sha256[:2], sha256)


class StoredFile(Record):
    """An upload or an issued document, kept byte for byte under its SHA-256."""

    project = models.ForeignKey("core.Project", models.PROTECT, related_name="+", verbose_name=_("project"))
    name = models.CharField(_("name"), max_length=255)
    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    size = models.BigIntegerField(_("size (bytes)"))
    stored_at = models.DateTimeField(_("stored at"))
    stored_by = models.ForeignKey("core.User", models.PROTECT, null=True, related_name="+", verbose_name=_("stored by"))

    class Meta:
        verbose_name = _("file")

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> Path:
        return path_of(self.sha256)
