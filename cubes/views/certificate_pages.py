"""The pages of certificates: their pictures, what a person says of them in a preview, and the cubes on each."""

import io
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from cubes.actions import imports as actions
from cubes.forms.importing import PageForm
from cubes.importing.answers import choices_in
from cubes.importing.certificates import scans
from cubes.importing.certificates.documents import Document
from cubes.lab.certified import agrees
from cubes.submission.log import intact
from qcsite.core.access import Request, project_view
from qcsite.core.models import Project, Role, StoredFile
from qcsite.core.refusal import Refusal

_PIXELS = 1700
_MARGIN = 30


def _number(request: Request, name: str) -> int:
    given = request.GET.get(name, "1")
    if not (given.isascii() and given.isdigit() and len(given) < 5):
        raise Http404
    return max(1, int(given))


def _trimmed(picture: Any) -> Any:
    """Without its blank margins, so that its figures can be read at half a screen's width."""
    left, top, right, bottom = picture.convert("L").point(lambda shade: shade < 235).getbbox() or (0, 0, *picture.size)
    box = max(0, left - _MARGIN), max(0, top - _MARGIN), right + _MARGIN, bottom + _MARGIN
    return picture.crop((*box[:2], min(box[2], picture.width), min(box[3], picture.height)))


def _picture(stored: StoredFile, number: int) -> HttpResponse:
    try:
        document = Document(stored.name, intact(stored))
        picture, scan = document.picture(number, _PIXELS), scans.kept(document, number)
        turn = scan.turn if scan else document.turn(number)
    except Refusal as refusal:
        raise Http404(refusal.message) from refusal
    content = io.BytesIO()
    _trimmed(picture).rotate(-turn, expand=True).save(content, "JPEG", quality=80)
    return HttpResponse(content.getvalue(), content_type="image/jpeg")


@project_view()
def import_picture(request: Request, project: Project, import_id: int) -> HttpResponse:
    files, file = get_object_or_404(project.imports, pk=import_id).files, _number(request, "file")
    if file > len(files):
        raise Http404
    return _picture(files[file - 1], _number(request, "page"))


@project_view()
def certificate_picture(request: Request, project: Project, certificate_id: int) -> HttpResponse:
    return _picture(get_object_or_404(project.lab_certificates, pk=certificate_id).file, _number(request, "page"))


@project_view()
def certificate_page(request: Request, project: Project, certificate_id: int) -> HttpResponse:
    certificate = get_object_or_404(project.lab_certificates.select_related("file"), pk=certificate_id)
    number = _number(request, "page")
    lines = list(certificate.lines.filter(withdrawn=False).select_related("cube").order_by("pk"))
    context = {
        "title": _("Report %(number)s") % {"number": certificate.report_number},
        "certificate": certificate,
        "number": number,
        "pages": sorted({line.page for line in lines}),
        "lines": [
            (
                line,
                line.cube.is_tested and agrees(line.cube.strength, line.cube.tested_on, line.strength, line.tested_on),
            )
            for line in lines
            if line.page == number
        ],
    }
    return render(request, "cubes/importing/certificate_page.html", context)


@project_view(Role.TECHNICIAN)
@require_POST
def answer_page(request: Request, project: Project, import_id: int) -> HttpResponse:
    draft, form = get_object_or_404(project.imports, pk=import_id), PageForm(request.POST)
    choices = choices_in(draft.answers)
    try:
        if not form.is_valid():
            raise Refusal(_("That answer was not understood. Try again."))
        aside, back = form.cleaned_data["aside"], form.cleaned_data["back"]
        confirmed = {key: cells for key, cells in {**choices.confirmed, **form.confirmed}.items() if key != back}
        set_aside = (choices.set_aside | {aside}) - {back, ""}
        actions.answer(request.user, draft, replace(choices, set_aside=set_aside, confirmed=confirmed))
    except Refusal as refusal:
        messages.error(request, refusal.message)
    return redirect(draft)
