from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from cubes.actions.amendments import amend
from cubes.actions.case_events import open_case, set_cause
from cubes.amendments.kinds import Kind, Values
from cubes.checks.working import Verdict, worst
from cubes.models.cases import Case
from cubes.models.checks import CouplerTest
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.clock import day_of
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import phrase


def record_coupler_test(by: Actor, project: Project, **details: Any) -> CouplerTest:
    """A failure opens a case."""
    with acting(by, project, Role.TECHNICIAN) as act:
        test = CouplerTest(project=project, **details)
        if test.tested_on > day_of(act.at):
            raise Refusal(_("This is in the future."), "tested_on")
        if project.coupler_tests.filter(mark__iexact=test.mark, void_reason="").exists():
            raise Refusal(_("A test with this mark is already in the register."), "mark")
        test.verdict = worst(test.checks).value
        act.create(test, gettext_noop("Recorded a coupler test"))
        if failed := next((check for check in test.checks if check.verdict == Verdict.FAIL), None):
            message = gettext_noop("Coupler %(mark)s (%(product)s) failed. %(finding)s")
            summary = phrase(message, mark=test.mark, product=test.product, finding=failed.sentence)
            key, url = f"coupler:{test.pk}", test.get_absolute_url()
            case = open_case(act, Case.Kind.COUPLER, summary, key=key, pours=[], url=url)
            act.update(test, gettext_noop("Opened a case on a coupler test"), case=case)
    return test


def void_coupler_test(by: Actor, test: CouplerTest, reason: str) -> CouplerTest:
    """A failed test is unchanged until a second person approves. Its case stays open until a person closes it."""
    with acting(by, test.project, Role.QA) as act:
        act.reload(test)
        if test.void_reason:
            raise Refusal(_("This test is already void."))
        reason = needs_reason(reason)
        amend(act, _VOID, test, reason, {"void_reason": reason})
    return test


def _void(act: Act, test: CouplerTest, reason: str, values: Values) -> None:
    act.update(test, gettext_noop("Voided a coupler test"), reason, **values)
    if test.case:
        set_cause(act, test.case, stands=False)


_VOID = Kind("void_coupler", gettext_lazy("Void a coupler test"), _void)
