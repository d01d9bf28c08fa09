"""The proposal to use the maturity method (clause 11.7.5.4): its standard wording, and what it still lacks."""

from datetime import datetime

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from cubes.models import Mix
from maturity.calibration.support import obstacles
from maturity.models.apparatus import Apparatus
from maturity.models.calibrations import Calibration, Proposal
from qcsite.core.access import members
from qcsite.core.clock import day_of
from qcsite.core.models import Project, Role
from qcsite.core.words import say

# In English, like every submission. It says what the app does; what the site does is left for the site to write.
STANDARD_WORDING = {
    "function": (
        "Maturity is summed from the end of placing, to ASTM C1074, taking the mean of the two end temperatures of "
        "each interval. The calibration cubes and the structure use the same function and constants."
    ),
    "apparatus": (
        "Every sensor and logger is registered with its serial number and certificate. One that is out of "
        "calibration on the day of casting supports no permit. Readings are at most 30 minutes apart for the first "
        "48 hours, and 60 minutes apart after that."
    ),
    "curve": (
        "Cubes of the mix are crushed at five or more maturities, and the curve is fitted by least squares on "
        "strength. A curve that overestimates the mean strength at any of them by more than both 10% and 1 MPa is "
        "not approved."
    ),
    "estimation": (
        "Strength is read from the curve and multiplied by the factor of Table 11.2. No estimate is made below the "
        "lowest calibrated maturity, and none rises beyond the highest. Faulty readings are left out, a reading over "
        "70 °C is credited as 70 °C, and a gap of over 3 hours adds nothing. The last sensor to show the required "
        "strength governs. The method releases no formwork before 24 hours, and counts no gain after 14 days."
    ),
    "validation": (
        "Cubes of the mix as delivered are crushed at a known maturity and compared with the curve. One more than "
        "10% under the estimate suspends the curve until a QA manager has reviewed it, and the permits that rely on "
        "the curve are flagged. One more than 10% over is flagged."
    ),
    "revalidation": (
        "The mix is calibrated again after any change to its make-up, supplier or plant, and when a review withdraws "
        "the curve. No permit is given by maturity while re-validation is overdue."
    ),
    "supervision": (
        "A site engineer requests each permit to strike and a QA manager, another person, approves it. The rules are "
        "checked again at that moment and cannot be overridden. The permit keeps its readings, curve and factor, and "
        "every change to a record is on the audit trail."
    ),
}


def proposal_of(mix: Mix) -> Proposal:
    """As saved, or else the standard wording, unsaved."""
    return Proposal.objects.filter(mix=mix).first() or Proposal(project=mix.project, mix=mix, **STANDARD_WORDING)


def calibration_of(mix: Mix) -> Calibration | None:
    """The approved one, or failing that the latest draft."""
    statuses = (Calibration.Status.APPROVED, Calibration.Status.DRAFT)
    return mix.calibrations.filter(status__in=statuses).order_by("status", "-version").first()


def thermometers(project: Project) -> QuerySet[Apparatus]:
    return project.apparatus.exclude(kind=Apparatus.Kind.HAMMER)


def missing(proposal: Proposal, calibration: Calibration | None, now: datetime) -> list[tuple[str, str]]:
    """Each thing that the proposal lacks, with the letter of its heading."""
    found = _of_calibration(calibration, now) + _of_site(proposal, now)
    for letter, name in zip("abcdefg", Proposal.SECTIONS, strict=True):
        if not getattr(proposal, name).strip():
            found.append((letter, _("This heading has no text.")))
    return sorted(found, key=lambda item: item[0])


def _of_calibration(calibration: Calibration | None, now: datetime) -> list[tuple[str, str]]:
    if calibration is None:
        return [("a", _("No maturity function has been chosen.")), ("c", _("The mix has no calibration."))]
    found = [("f", say(obstacle)) for obstacle in obstacles(calibration, now)]
    if calibration.needs_justification and not calibration.justification:
        found.append(("a", _("The constants were not derived for this mix, and have no written justification.")))
    if calibration.is_draft:
        found.append(("c", _("The calibration is a draft: a QA manager must approve it.")))
    if not calibration.validated_on:
        found.append(("e", _("No validation cube has confirmed the curve.")))
    return found


def _of_site(proposal: Proposal, now: datetime) -> list[tuple[str, str]]:
    project, found = proposal.project, []
    if not any(item.in_calibration_on(day_of(now)) for item in thermometers(project)):
        found.append(("b", _("No apparatus in the register is in calibration today.")))
    if not proposal.mix.proportions.strip():
        found.append(("c", _("The mix does not give its materials and proportions.")))
    if proposal.mix.binder == Mix.Binder.UNSTATED:
        found.append(("d", _("The mix does not say whether it has pfa or ggbs, which Table 11.2 depends on.")))
    if proposal.estimation == STANDARD_WORDING["estimation"]:
        found.append(("d", _("Add to the text how many sensors each element has, and where they are placed.")))
    if not members(project, Role.QA) or len(members(project, Role.ENGINEER)) < 2:
        found.append(("g", _("A permit needs two people: one to request it, and a QA manager to approve it.")))
    if not (project.rse and project.laboratory):
        found.append(("g", _("The project's settings do not name both the RSE and the laboratory.")))
    return found
