from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from qcsite.core.access import Request, notices_of
from qcsite.core.actions.notices import mark_read
from qcsite.core.storage.busy import someone_is_writing
from qcsite.core.tables import PAGE_SIZE


def inbox(request: Request) -> HttpResponse:
    own = notices_of(request.user)
    if request.method == "POST":
        # Only what the page could have shown: a notice that came since is still unread.
        newest = request.POST.get("newest", "")
        mark_read(own.filter(pk__lte=int(newest) if newest.isdecimal() and len(newest) < 19 else 0))
        return redirect("inbox")
    listed = own.select_related("project").order_by("-created_at", "-pk")
    context = {
        "title": _("Inbox"),
        "page": Paginator(listed, PAGE_SIZE).get_page(request.GET.get("page")),
        "newest_unread": own.filter(read_at=None).order_by("pk").last(),
        "mails": bool(settings.EMAIL_HOST),
    }
    return render(request, "core/oversight/inbox.html", context)


def notice(request: Request, notice_id: int) -> HttpResponse:
    found = notices_of(request.user).filter(pk=notice_id)
    url = get_object_or_404(found).url
    if not someone_is_writing():
        mark_read(found)
    return redirect(url)
