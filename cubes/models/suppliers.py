from django.db import models
from django.utils.translation import gettext_lazy as _

from qcsite.core.models import Project, Record


class Supplier(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="suppliers", verbose_name=_("project"))
    name = models.CharField(_("name"), max_length=200)

    class Meta:
        verbose_name = _("supplier")
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="one_supplier_per_name")]

    def __str__(self) -> str:
        return self.name
