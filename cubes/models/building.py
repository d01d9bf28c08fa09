"""Where in the works a pour can be. A project needs none of it."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from qcsite.core.models import Project, Record


class Block(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="blocks", verbose_name=_("project"))
    name = models.CharField(_("name"), max_length=60)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    class Meta:
        verbose_name = _("block")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class FloorManager(models.Manager["Floor"]):
    def get_queryset(self) -> models.QuerySet["Floor"]:
        return super().get_queryset().select_related("block")  # Its name is part of the floor's.


class Floor(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="floors", verbose_name=_("project"))
    block = models.ForeignKey(Block, models.PROTECT, related_name="floors", verbose_name=_("block"))
    name = models.CharField(_("name"), max_length=30)
    position = models.PositiveSmallIntegerField(_("order from the bottom"))
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    objects = FloorManager()

    class Meta:
        verbose_name = _("floor")
        ordering = ["block_id", "position"]

    def __str__(self) -> str:
        return f"{self.block.name} {self.name}"


class Zone(Record):
    """The same part of every floor of its block."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="zones", verbose_name=_("project"))
    block = models.ForeignKey(Block, models.PROTECT, related_name="zones", verbose_name=_("block"))
    name = models.CharField(_("name"), max_length=30)
    position = models.PositiveSmallIntegerField(_("order"), default=0)
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    class Meta:
        verbose_name = _("zone")
        ordering = ["block_id", "position"]

    def __str__(self) -> str:
        return self.name
