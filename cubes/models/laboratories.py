"""The outside laboratories, and the cubes that are sent to them."""

from datetime import date

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cubes.models.cubes import Cube
from qcsite.core.models import Project, Record, User


class Laboratory(Record):
    class Test(models.TextChoices):
        """Each is the name of the field that says whether it is in the laboratory's scope."""

        CUBES = "tests_cubes", _("cubes")
        CORES = "tests_cores", _("cores")
        COUPLERS = "tests_couplers", _("couplers")

    project = models.ForeignKey(Project, models.PROTECT, related_name="laboratories", verbose_name=_("project"))
    name = models.CharField(_("name"), max_length=200)
    accreditation = models.CharField(
        _("accreditation number"),
        max_length=100,
        blank=True,
        help_text=_("With its scheme, such as HOKLAS 000. Leave it empty if the laboratory has none."),
    )
    accredited_from = models.DateField(_("accredited from"), null=True, blank=True)
    accredited_to = models.DateField(
        _("last accredited day"), null=True, blank=True, help_text=_("Leave it empty while the accreditation runs on.")
    )
    tests_cubes = models.BooleanField(_("accredited to test cubes"), default=False)
    tests_cores = models.BooleanField(_("accredited to test cores"), default=False)
    tests_couplers = models.BooleanField(_("accredited to test couplers"), default=False)
    contact = models.CharField(_("address and contact"), max_length=300, blank=True)

    class Meta:
        verbose_name = _("laboratory")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def scope(self) -> list[Test]:
        return [test for test in self.Test if getattr(self, test)]

    def accredited_on(self, day: date) -> bool:
        began = self.accredited_from
        return bool(self.accreditation and began and began <= day <= (self.accredited_to or date.max))


class Dispatch(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="dispatches", verbose_name=_("project"))
    number = models.PositiveIntegerField(_("number"))
    laboratory = models.ForeignKey(Laboratory, models.PROTECT, related_name="+", verbose_name=_("laboratory"))
    sent_on = models.DateField(_("date sent"))
    sent_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=_("sent by"))
    remarks = models.TextField(_("remarks"), blank=True)

    class Meta:
        verbose_name = _("dispatch")
        constraints = [models.UniqueConstraint(fields=["project", "number"], name="one_dispatch_per_number")]

    def __str__(self) -> str:
        return f"TR-{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("dispatch", args=[self.project_id, self.pk])


class SentCube(Record):
    dispatch = models.ForeignKey(Dispatch, models.PROTECT, related_name="sent", verbose_name=_("dispatch"))
    cube = models.ForeignKey(Cube, models.PROTECT, related_name="sent", verbose_name=_("cube"))
    taken_off = models.BooleanField(_("taken off the dispatch"), default=False)  # It did not go after all.

    class Meta:
        verbose_name = _("cube sent")
        constraints = [
            models.UniqueConstraint(fields=["cube"], condition=models.Q(taken_off=False), name="a_cube_is_sent_once")
        ]

    def __str__(self) -> str:
        return f"{self.cube} ({self.dispatch})"
