"""The log, drafts, issue and revision."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from cubes.actions.submissions import changes_since_issue, issue_submission, recheck, record_lodging, revise_submission
from cubes.forms.submission import IssueForm, LodgingForm, ScopeForm
from cubes.models.submissions import Submission
from cubes.signers.lines import Changes
from cubes.submission import log
from cubes.submission.approvals import Approvals
from cubes.submission.certificates import bundle, certificates_for
from cubes.submission.contents import Contents, gather, in_english
from cubes.submission.deadlines import deadlines, with_tested_on
from cubes.submission.differences import compare, differences_section, facts_of, fingerprint
from cubes.submission.drafts import draft_pdfs, draft_workbook
from cubes.submission.hub import as_one_download, issued_pdfs
from cubes.submission.imprint import Imprint
from cubes.submission.queries import MOST_NAMED, queries
from cubes.submission.statement import letter_wording, statement
from cubes.submission.tables import SubmissionTable, UnsubmittedTable, standing
from qcsite.core import clock
from qcsite.core.access import Request, project_view, require
from qcsite.core.downloads import XLSX, download
from qcsite.core.forms import form_page, posted, show_refusal
from qcsite.core.models import Project, Role
from qcsite.core.refusal import Refusal
from qcsite.core.tables import table_page
from qcsite.core.verifying import chain_holds

_MOST_DIFFERENCES = 200  # On a page. A revision's workbook lists them all.


@project_view()
def submissions(request: Request, project: Project) -> HttpResponse:
    recheck(project)
    table = SubmissionTable(project.submissions.select_related("issued_by", "approval"))
    context = {"title": _("Submissions"), "backlog": log.backlog(project), "deadlines": deadlines(Approvals(project))}
    return table_page(request, "cubes/submission/log.html", table, context)


@project_view()
def attention(request: Request, project: Project) -> HttpResponse:
    """The home page's panel. It loads apart, since it may have to compare a whole submission with the records."""
    recheck(project)
    changed = project.submissions.filter(superseded=False, changes__gt=0).order_by("number")
    near = [deadline for deadline in deadlines(Approvals(project)) if deadline.near]
    context = {"changed": changed, "backlog": log.backlog(project), "deadlines": near}
    return render(request, "cubes/submission/_attention.html", context)


@project_view()
def unsubmitted(request: Request, project: Project) -> HttpResponse:
    approvals = Approvals(project)
    waiting = with_tested_on(log.with_known_on(log.unsubmitted(project))).annotate(under=approvals.key("pour__"))
    table = UnsubmittedTable(waiting.select_related("pour__mix"), exclude=() if approvals.by_key else ("under", "due"))
    table.approvals = approvals.by_key
    return table_page(request, "core/table_page.html", table, {"title": _("Results in no submission")})


@project_view()
def draft(request: Request, project: Project) -> HttpResponseBase:
    asked = request.GET.copy()
    if "first" not in asked and "last" not in asked:
        approval = next((one for one in project.approvals.all() if str(one.pk) == asked.get("approval")), None)
        asked["first"], asked["last"] = (day.isoformat() for day in log.next_period(project, approval))
    form = ScopeForm(asked, project=project)
    context = {"title": _("Prepare a submission"), "scope_form": form}
    if (scope := form.scope()) is None:
        return render(request, "cubes/submission/draft.html", context)
    contents = gather(scope)
    if "download" in request.GET:
        return _download_draft(request, contents, Imprint(clock.now()))
    # The links and the form hold the period, so that what is issued is what was shown.
    asked["first"], asked["last"] = scope.first.isoformat(), scope.last.isoformat()
    context["asked"] = asked.urlencode()
    return _draft_page(request, contents, context, partial(issue_submission, request.user, scope))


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
        imprint = Imprint(clock.now(), differences=differences, revising=earlier.number)
        return _download_draft(request, contents, imprint)
    context = {"title": _("Revise submission %(number)s") % {"number": earlier}, "earlier": earlier, **_some(found)}
    return _draft_page(request, contents, context, partial(revise_submission, request.user, earlier))


def _download_draft(request: Request, contents: Contents, imprint: Imprint) -> HttpResponseBase:
    if (form := request.GET["download"]) not in ("pdf", "hub"):
        return download(*draft_workbook(contents, imprint), XLSX)
    try:
        return download(*as_one_download(draft_pdfs(contents, imprint, certificates=form == "hub")))
    except Refusal as refusal:
        messages.error(request, refusal.message)
        return redirect("lab-certificates", request.project.pk)


def _draft_page(
    request: Request, contents: Contents, context: dict[str, Any], issue: Callable[..., Submission]
) -> HttpResponse:
    earlier = context.get("earlier")
    found = queries(contents, earlier.number if earlier else 0)
    form = IssueForm(*posted(request), revising=bool(earlier), queried=bool(found))
    if form.is_bound:
        require(request.user, request.project, Role.QA)
    if form.is_valid():
        try:
            given = {name: value for name, value in form.cleaned_data.items() if name != "despite"}
            issued = issue(**given, read=request.POST.get("read", ""))
        except Refusal as refusal:
            show_refusal(form, refusal)
        else:
            messages.success(request, _("Submission %(number)s is issued.") % {"number": issued})
            return redirect(issued)
    with in_english():
        words = {"statement": statement(contents), "wording": letter_wording(contents)}
    page = {
        "contents": contents,
        "queries": found,
        **words,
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
        "changes": Changes.thawed(one.changes_shown),
        "chain_holds": chain_holds(project.pk, one.audit_number, one.audit_hash),
        **_certified(project, one.report_numbers),
    }
    try:
        for stored in filter(None, (one.pdf, one.workbook)):
            log.intact(stored)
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
        if form in ("pdf", "hub"):
            return download(*as_one_download(issued_pdfs(one, certificates=form == "hub")))
        name, content = one.workbook.name, log.intact(one.workbook)
        if form == "xlsx":
            return download(name, content, XLSX)
        packed = bundle(project, name, content, one.report_numbers)
    except Refusal as refusal:
        messages.error(request, refusal.message)
        return redirect(one)
    return download(f"{name.removesuffix('.xlsx')}.zip", packed, "application/zip")


@project_view(Role.QA)
def lodge(request: Request, project: Project, submission_id: int) -> HttpResponse:
    one = get_object_or_404(project.submissions, pk=submission_id)

    def act(data: dict[str, Any]) -> Submission:
        record_lodging(request.user, one, data["lodged_on"])
        return one

    form = LodgingForm(*posted(request), initial={"lodged_on": one.lodged_on or clock.today()})
    return form_page(request, form, act, title=_("Submission %(number)s") % {"number": one}, back=one)


def _some(differences: list[Any]) -> dict[str, Any]:
    return {"differences": differences[:_MOST_DIFFERENCES], "unlisted": max(0, len(differences) - _MOST_DIFFERENCES)}


def _certified(project: Project, numbers: list[str]) -> dict[str, Any]:
    missing = [number for number, some in certificates_for(project, numbers).items() if not some]
    reports = {"total": len(numbers), "attached": len(numbers) - len(missing), "missing": missing[:MOST_NAMED]}
    return {"reports": reports | {"more": max(0, len(missing) - MOST_NAMED)}}
