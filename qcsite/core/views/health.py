import logging

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe

from qcsite.core import worker
from qcsite.core.models import Project

log = logging.getLogger(__name__)


@login_not_required
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """For a monitor or a load balancer. It tells a stranger nothing more than this."""
    try:
        Project.objects.exists()
    except Error as error:
        log.error("The database does not answer: %s", error)
        return JsonResponse({"status": "database unavailable"}, status=503)
    if job := worker.stuck_on():
        log.error("The worker is stuck on the job %s, so no backup is made and no mail is sent.", job)
        return JsonResponse({"status": "worker stuck"}, status=503)
    return JsonResponse({"status": "ok"})
