from functools import partial

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from cubes.submission.hub import hub_name
from maturity.actions.proposals import UNSAVED, write_proposal
from maturity.calibration.proposal import calibration_of, missing, proposal_of
from maturity.calibration.proposal_document import proposal_document
from maturity.forms.calibrations import ProposalForm
from maturity.views.curve_charts import draw_fits
from maturity.views.pages import mix_form_page
from qcsite.core import clock
from qcsite.core.access import Request, project_view
from qcsite.core.charts import draw_chart
from qcsite.core.documents import pdf_response
from qcsite.core.forms import posted
from qcsite.core.models import Project, Role


@project_view()
def proposal(request: Request, project: Project, mix_id: int) -> HttpResponseBase:
    mix = get_object_or_404(project.mixes, pk=mix_id)
    calibration = calibration_of(mix)
    if request.GET.get("download") == "pdf":
        with translation.override("en"):
            chart = draw_chart(partial(draw_fits, calibration), 8, 4.2) if calibration else b""
        return pdf_response(proposal_document(mix, chart), hub_name(project, f"MaturityProposal{mix.code[:20]}"))
    context = {
        "title": _("Method proposal for mix %(mix)s") % {"mix": mix.code},
        "mix": mix,
        "calibration": calibration,
        "blocks": proposal_document(mix).blocks,
        "missing": missing(proposal_of(mix), calibration, clock.now()),
    }
    return render(request, "maturity/calibration/proposal.html", context)


@project_view(Role.ENGINEER)
def edit(request: Request, project: Project, mix_id: int) -> HttpResponse:
    mix = get_object_or_404(project.mixes, pk=mix_id)
    text = proposal_of(mix)
    return mix_form_page(
        request,
        mix,
        ProposalForm(*posted(request), instance=text, initial={"seen": UNSAVED}),
        lambda data: write_proposal(request.user, mix, **data),
        title=_("Text of the method proposal for mix %(mix)s") % {"mix": mix.code},
        intro=_("The figures under each heading come from the records. Changing the text changes no rule."),
        back=reverse("proposal", args=[project.pk, mix.pk]),
        record=text if text.pk else None,
    )
