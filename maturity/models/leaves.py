"""The RSE's written leave to strike an element whose concrete a case doubts."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from maturity.models.elements import STAGES, Element
from qcsite.core.models import Project, Record, User
from qcsite.core.words import Phrase, phrase


class Leave(Record):
    project = models.ForeignKey(Project, models.PROTECT, related_name="+", verbose_name=_("project"))
    element = models.ForeignKey(Element, models.PROTECT, related_name="leaves", verbose_name=_("element"))
    # As they were, since leave for a soffit is none for the props that it is later retyped as.
    element_name = models.CharField(_("name"), max_length=100)
    stage = models.CharField(_("type"), max_length=16, choices=STAGES)
    doubts = models.JSONField(_("doubts answered"))  # Their keys.
    cases = models.TextField(_("cases"))

    rse = models.CharField(_("registered structural engineer (RSE)"), max_length=200)
    reference = models.CharField(_("reference of the RSE's letter"), max_length=100)
    given_on = models.DateField(_("date of the letter"))
    conditions = models.TextField(_("its conditions"), max_length=2000, blank=True)
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("entered by"))
    withdrawn = models.BooleanField(_("withdrawn"), default=False)

    class Meta:
        verbose_name = _("RSE's leave to strike")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.reference

    def get_absolute_url(self) -> str:
        return self.element.get_absolute_url()

    def covers(self, element: Element) -> bool:
        named = (self.element_id, self.element_name, self.stage) == (element.pk, element.name, element.stage)
        return named and not self.withdrawn

    @property
    def sentence(self) -> Phrase:
        message = gettext_noop(
            "The RSE, %(rse)s, gave written leave to strike %(element)s despite %(cases)s: %(reference)s, of %(day)s."
        )
        names = {"rse": self.rse, "element": self.element_name, "cases": self.cases, "reference": self.reference}
        given = phrase(message, day=self.given_on, **names)
        if not self.conditions:
            return given
        return phrase(gettext_noop("%(leave)s Conditions: %(conditions)s"), leave=given, conditions=self.conditions)
