"""The log, drafts, issue and revision."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from cubes.actions.submissions import changes_since_issue, issue_submission, recheck, revise_submission
from cubes.forms.submission import IssueForm, ScopeForm
from cubes.models.submissions import Submission
from cubes.submission import log
from cubes.submission.certificates import bundle, certificates_for, file_name
from cubes.submission.contents import Contents, gather
from cubes.submission.differences import compare, differences_section, facts_of, fingerprint
from cubes.submission.queries import MOST_NAMED, queries
from cubes.submission.statement import statement
from cubes.submission.tables import SubmissionTable, UnsubmittedTable, standing
from cubes.submission.workbook import Imprint, workbook
from qcsite.core import clock
from qcsite.core.access import Request, project_view, require
from qcsite.core.downloads import XLSX, download
from qcsite.core.forms import posted, show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.tables import table_page
from qcsite.core.verifying import chain_holds

_MOST_DIFFERENCES = 200  # On a page. A revision's workbook lists them all.


@project_view()
def submissions(request: Request, project: Project) -> HttpResponse:
    recheck(project)
    table = SubmissionTable(project.submissions.select_related("issued_by"))
    context = {"title": _("Submissions"), "backlog": log.backlog(project)}
    return table_page(request, "cubes/submission/log.html", table, context)


@project_view()
def attention(request: Request, project: Project) -> HttpResponse:
    """The home page's panel. It loads apart, since it may have to compare a whole submission with the records."""
    recheck(project)
    changed = project.submissions.filter(superseded=False, changes__gt=0).order_by("number")
    return render(request, "cubes/submission/_attention.html", {"changed": changed, "backlog": log.backlog(project)})


@project_view()
def unsubmitted(request: Request, project: Project) -> HttpResponse:
    table = UnsubmittedTable(log.with_known_on(log.unsubmitted(project)).select_related("pour__mix"))
    return table_page(request, "core/table_page.html", table, {"title": _("Results in no submission")})


@project_view()
def draft(request: Request, project: Project) -> HttpResponseBase:
    asked = request.GET.copy()
    if "first" not in asked and "last" not in asked:
        asked["first"], asked["last"] = (day.isoformat() for day in log.next_period(project))
    form = ScopeForm(asked, project=project)
    context = {"title": _("Prepare a submission"), "scope_form": form}
    if (scope := form.scope()) is None:
        return render(request, "cubes/submission/draft.html", context)
    contents = gather(scope)
    if "download" in request.GET:
        return _download_draft(contents, Imprint(clock.now()))
    # The links and the form hold the period, so that what is issued is what was shown.
    asked["first"], asked["last"] = scope.first.isoformat(), scope.last.isoformat()
    context["asked"] = asked.urlencode()
    return _draft_page(request, contents, context, lambda data: issue_submission(request.user, scope, data["seen"]))


@project_view()
def revise(request: Request, project: Project, submission_id: int) -> HttpResponseBase:
    earlier = get_object_or_404(project.submissions, pk=submission_id)
    if earlier.superseded:
        messages.warning(request, _("Submission %(number)s has been revised already.") % {"number": earlier})
        return redirect(earlier)
    contents = gather(log.scope_of(earlier))
    try:
        found = compare(log.facts_at_issue(earlier), facts_of(contents))
    except Refusal:
        return redirect(earlier)  # Which says what is damaged.
    if "download" in request.GET:
        differences = differences_section(found, earlier.english_name.lower(), "")
        return _download_draft(contents, Imprint(clock.now(), differences=differences, revising=earlier.number))
    context = {"title": _("Revise submission %(number)s") % {"number": earlier}, "earlier": earlier, **_some(found)}
    return _draft_page(
        request, contents, context, lambda data: revise_submission(request.user, earlier, data["reason"], data["seen"])
    )


def _download_draft(contents: Contents, imprint: Imprint) -> HttpResponseBase:
    scope = contents.scope
    name = file_name(f"{scope.project.code}-cube-results-{scope.first}-to-{scope.last}-DRAFT")
    return download(f"{name}.xlsx", workbook(contents, imprint), XLSX)


def _draft_page(
    request: Request, contents: Contents, context: dict[str, Any], issue: Callable[[dict[str, Any]], Submission]
) -> HttpResponse:
    earlier = context.get("earlier")
    found = queries(contents, earlier.number if earlier else 0)
    form = IssueForm(*posted(request), revising=bool(earlier), queried=bool(found))
    if form.is_bound:
        require(request.user, request.project, Role.QA)
        try:
            issued = issue(form.cleaned_data) if form.is_valid() else None
        except Refusal as refusal:
            show_refusal(form, refusal)
        else:
            if issued:
                messages.success(request, _("Submission %(number)s is issued.") % {"number": issued})
                return redirect(issued)
    page = {
        "contents": contents,
        "queries": found,
        "statement": statement(contents),
        "form": form,
        "seen": fingerprint(facts_of(contents)),
        **_certified(request.project, contents.report_numbers),
    }
    return render(request, "cubes/submission/draft.html", context | page)


@project_view()
def submission(request: Request, project: Project, submission_id: int) -> HttpResponse:
    one = get_object_or_404(project.submissions.select_related("workbook", "issued_by"), pk=submission_id)
    context: dict[str, Any] = {
        "title": _("Submission %(number)s") % {"number": one},
        "submission": one,
        "issues": project.submissions.filter(number=one.number).order_by("revision"),
        "chain_holds": chain_holds(project.pk, one.audit_number, one.audit_hash),
        **_certified(project, one.report_numbers),
    }
    try:
        log.intact(one.workbook)
        context["since"] = _some([] if one.superseded else changes_since_issue(one))
        if earlier := one.earlier:
            context["revised"] = _some(compare(log.facts_at_issue(earlier), log.facts_at_issue(one)))
        context["standing"] = standing(one)
    except Refusal as refusal:
        context["damage"] = refusal.message
    return render(request, "cubes/submission/submission.html", context)


@project_view()
def issued_file(request: Request, project: Project, submission_id: int, form: str) -> HttpResponseBase:
    one = get_object_or_404(project.submissions, pk=submission_id)
    try:
        name, content = one.workbook.name, log.intact(one.workbook)
        if form == "xlsx":
            return download(name, content, XLSX)
        packed = bundle(project, name, content, one.report_numbers)
    except Refusal as refusal:
        messages.error(request, refusal.message)
        return redirect(one)
    return download(f"{name.removesuffix('.xlsx')}.zip", packed, "application/zip")


def _some(differences: list[Any]) -> dict[str, Any]:
    return {"differences": differences[:_MOST_DIFFERENCES], "unlisted": max(0, len(differences) - _MOST_DIFFERENCES)}


def _certified(project: Project, numbers: list[str]) -> dict[str, Any]:
    missing = [number for number, some in certificates_for(project, numbers).items() if not some]
    reports = {"total": len(numbers), "attached": len(numbers) - len(missing), "missing": missing[:MOST_NAMED]}
    return {"reports": reports | {"more": max(0, len(missing) - MOST_NAMED)}}
