"""Recording a rebound test, correcting it, and checking the hammer on its anvil."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cubes.models import Pour
from cubes.views.amendments import amending_page
from maturity.actions import rebound as actions
from maturity.forms.rebound import AnvilForm, ReboundCorrectionForm, ReboundForm, hammers_of
from maturity.models.rebound import AnvilCheck, ReboundTest
from maturity.rebound.elsewhere import url_of
from maturity.rebound.results import judged
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.acting import history
from qcsite.core.changes import ChangeReader
from qcsite.core.forms import ReasonForm, form_page, posted
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.words import say

_OF_THE_RESULT = ("hammer", "readings", "tested_on", "typed_strength", "kicker_cast_on", "kicker", "mark")


@project_view(Role.TECHNICIAN)
def add(request: Request, project: Project, pour_id: int) -> HttpResponse:
    pour = get_object_or_404(Pour, project=project, pk=pour_id, withdrawn=False)
    form = ReboundForm(*posted(request), pour=pour, initial=_usual(request, project))
    if request.htmx and form.is_bound:
        return _so_far(request, pour, form)
    if not (form.is_bound or (form.groups and hammers_of(project).exists())):
        return redirect(url_of(pour))  # It says what must come first.

    def save(data: dict[str, Any]) -> str:
        del data["seen"]
        (result,) = judged([actions.record_test(request.user, pour, **data)])
        saved = gettext("Saved the test of %(member)s.") % {"member": result.test.member}
        if result.alert:
            messages.error(request, f"{saved} {say(result.alert)}")
        elif result.faults:
            messages.warning(request, " ".join([saved, gettext("Does not count."), *map(say, result.faults)]))
        else:
            messages.success(request, saved)
        return url_of(pour)

    page: dict[str, Any] = {"template": "maturity/rebound/test_form.html", "context": {"pour": pour, "mix": pour.mix}}
    return form_page(request, form, save, title=_("Rebound test"), back=url_of(pour), done="", **page)


def _usual(request: Request, project: Project) -> dict[str, Any]:
    """The hammer and the tester carry over from the last test. A witness is never assumed."""
    usual: dict[str, Any] = {"tested_on": clock.today(), "hammer": hammers_of(project).first()}
    if last := project.rebound_tests.order_by("pk").last():
        usual |= {"hammer": last.hammer_id, "tester": last.tester, "tester_is": last.tester_is}
    return usual | {name: request.GET[name] for name in ("mark", "kind", "kicker") if name in request.GET}


def _so_far(request: Request, pour: Pour, form: ReboundForm) -> HttpResponse:
    """What the readings come to, while they are typed. Nothing is saved."""
    form.is_valid()
    given = {name: form.cleaned_data[name] for name in _OF_THE_RESULT if name in form.cleaned_data}
    page: dict[str, Any] = {"problem": form["readings"].data and " ".join(map(str, form["readings"].errors))}
    if given.keys() >= {"hammer", "readings"}:
        try:
            page["result"] = judged([actions.drafted(pour, **given)])[0]
        except Refusal as refusal:
            page["problem"] = refusal.message
    return render(request, "maturity/rebound/_result.html", page)


def _fetch(project: Project, test_id: int) -> ReboundTest:
    tests = ReboundTest.objects.select_related("pour__mix", "hammer", "recorded_by")
    return get_object_or_404(tests, project=project, pk=test_id)


@project_view()
def item(request: Request, project: Project, test_id: int) -> HttpResponse:
    test = _fetch(project, test_id)
    entries = history(test)[1:]
    reader = ChangeReader(entries)
    page = {
        "title": _("Rebound test of %(member)s") % {"member": test.member},
        "test": test,
        "pour": test.pour,
        "result": judged([test])[0],
        "changes": [(entry, reader.changes(entry)) for entry in entries],
    }
    return render(request, "maturity/rebound/test.html", page)


@project_view(Role.TECHNICIAN)
def correct(request: Request, project: Project, test_id: int) -> HttpResponse:
    test = _fetch(project, test_id)
    form = ReboundCorrectionForm(*posted(request), pour=test.pour, instance=test)
    title = _("Correct the rebound test of %(member)s") % {"member": test.member}
    return amending_page(
        request, form, test, lambda data: actions.correct_test(request.user, test, **data), title=title
    )


@project_view(Role.TECHNICIAN)
def void(request: Request, project: Project, test_id: int) -> HttpResponse:
    test = _fetch(project, test_id)
    return amending_page(
        request,
        ReasonForm(*posted(request)),
        test,
        lambda data: actions.void_test(request.user, test, data["reason"]),
        title=_("Void the rebound test of %(member)s") % {"member": test.member},
        intro=_("It stays on the record and on the standard form, marked as void."),
        submit=_("Void it"),
    )


@project_view(Role.TECHNICIAN)
def anvil(request: Request, project: Project) -> HttpResponse:
    """With `?pour=`, it goes back to that pour's tests."""
    key = request.GET.get("pour", "")
    pour = project.pours.filter(pk=key).first() if key.isdecimal() and len(key) < 19 else None
    usual = _usual(request, project) | {"checked_on": clock.today()}
    form = AnvilForm(*posted(request), project=project, initial=usual | request.GET.dict())
    if not form.fields["hammer"].queryset.exists():  # type: ignore[attr-defined]
        messages.warning(request, gettext("No rebound hammer is on the apparatus register yet."))
        return redirect("apparatus", project.pk)

    def save(data: dict[str, Any]) -> str:
        check = actions.check_on_anvil(request.user, **data)
        if check.in_range:
            messages.success(request, gettext("Saved. The hammer is within its range."))
        else:
            message = gettext(
                "Saved. It is outside %(low)d to %(high)d, so this hammer's tests of that day do not count."
            )
            messages.warning(request, message % {"low": check.low, "high": check.high})
        return url_of(pour) if pour else check.hammer.get_absolute_url()

    intro = _("Check it before the day's tests and after them. They are the standard form's R1 and R2.")
    back = url_of(pour) if pour else None
    return form_page(request, form, save, title=_("Anvil check"), intro=intro, back=back, done="")


@project_view(Role.ENGINEER)
def void_check(request: Request, project: Project, check_id: int) -> HttpResponse:
    check = get_object_or_404(AnvilCheck, hammer__project=project, pk=check_id)

    def save(data: dict[str, Any]) -> str:
        actions.void_anvil_check(request.user, check, data["reason"])
        return check.hammer.get_absolute_url()

    title = _("Void the anvil check %(check)s") % {"check": check}
    return form_page(request, ReasonForm(*posted(request)), save, title=title, submit=_("Void it"), back=check.hammer)
