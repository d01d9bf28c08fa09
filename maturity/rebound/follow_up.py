"""What an alert adds to its case, and the alerts that no one person may remove."""

from django.utils.translation import gettext_noop

from cubes.amendments.failures import Failures
from cubes.cases.panels import Panel
from cubes.models import Pour
from cubes.models.cases import Case
from cubes.models.deliveries import Delivery
from maturity.models.rebound import ReboundTest
from maturity.rebound.results import Result, results_of
from qcsite.core.figures import figure, plain
from qcsite.core.models import Project
from qcsite.core.words import Phrase, phrase

ACTIONS = (
    gettext_noop("Examine the approved plans, and the records of ordering and delivery."),
    gettext_noop("Examine the methods of concreting and curing, and the supervision records."),
    gettext_noop("Test further."),
    gettext_noop("Supervise more closely, on other floors too."),
    gettext_noop("If need be, tell the Buildings Department and suspend concreting."),
)
_TEST_COLUMNS = (
    gettext_noop("Member"),
    gettext_noop("Date of test"),
    gettext_noop("Readings"),
    gettext_noop("Median"),
    gettext_noop("Equivalent strength (MPa)"),
    gettext_noop("Alert level (MPa)"),
)
_DELIVERY_COLUMNS = (
    gettext_noop("Ticket"),
    gettext_noop("Truck"),
    gettext_noop("Mix on the ticket"),
    gettext_noop("Grade"),
    gettext_noop("Volume (m³)"),
    gettext_noop("Arrived"),
    gettext_noop("Slump or flow (mm)"),
    gettext_noop("Water added (litres)"),
    gettext_noop("Outcome"),
)


def alerts(project: Project) -> Failures:
    """One of a pour's low tests can go while its case stands."""
    doubted = Case.objects.filter(project=project, kind=Case.Kind.REBOUND, cause_gone=False).values("affected__pour")
    results = results_of(ReboundTest.objects.filter(pour__in=doubted, pour__withdrawn=False, void=False))
    return {("rebound", result.test.pk): result.alert for result in results if result.alert}


def panels(case: Case) -> list[Panel]:
    if case.kind != Case.Kind.REBOUND:
        return []
    pours = Pour.objects.filter(pk__in=case.affected.values("pour"))
    tests = [_test_row(result) for result in results_of(ReboundTest.objects.filter(pour__in=pours))]
    loads = Delivery.objects.live().filter(pour__in=pours).order_by("arrived_at", "pk")
    deliveries = [_delivery_row(load) for load in loads]
    no_trucks = [] if deliveries else [phrase(gettext_noop("No delivery is recorded for this pour."))]
    return [
        Panel(phrase(gettext_noop("What PNAP APP-167 asks for after an alert")), _phrases(ACTIONS)),
        *([Panel(phrase(gettext_noop("Rebound hammer tests")), (), _phrases(_TEST_COLUMNS), tests)] if tests else []),
        Panel(phrase(gettext_noop("Deliveries")), no_trucks, _phrases(_DELIVERY_COLUMNS), deliveries),
    ]


def _phrases(messages: tuple[str, ...]) -> list[Phrase]:
    return [phrase(message) for message in messages]


def _test_row(result: Result) -> list[object]:
    test = result.test
    member: object = phrase(gettext_noop("%(mark)s, kicker"), mark=test.mark) if test.kicker else test.mark
    if test.void:
        member = phrase(gettext_noop("%(member)s (void)"), member=member)
    strength = None if test.strength is None else figure(test.strength, result.level)
    return [member, test.tested_on, test.readings, plain(test.set.median), strength, plain(result.level)]


def _delivery_row(load: Delivery) -> list[object]:
    outcome = phrase(gettext_noop("Rejected") if load.rejected else gettext_noop("Placed"))
    for fault in load.faults:
        outcome = phrase("%(first)s · %(second)s", first=outcome, second=fault)
    ticket = [load.ticket, load.truck, load.mix_code, f"C{load.grade}", plain(load.volume)]
    return [*ticket, load.arrived_at, load.slump, None if load.water is None else plain(load.water), outcome]
