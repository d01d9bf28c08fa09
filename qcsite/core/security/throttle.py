"""Wrong passwords are counted three ways, each over the last AXES_COOLOFF_TIME."""

from typing import Any

from axes.attempts import get_cool_off_threshold
from axes.handlers.database import AxesDatabaseHandler
from axes.helpers import get_client_username
from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Q, Sum

from qcsite.core.models import User

# AXES_FAILURE_LIMIT is for one account from one address. These are higher, so that one person's slips
# shut out neither their colleagues nor the same account elsewhere.
ACCOUNT_LIMIT = 20
ADDRESS_LIMIT = 50


class Throttle(AxesDatabaseHandler):
    def get_failures(self, request: Any, credentials: dict[str, Any] | None = None) -> int:
        """axes knows one limit, so each count is scaled to it."""
        account = Q(username=get_client_username(request, credentials))
        address = Q(ip_address=request.axes_ip_address)
        recent = AccessAttempt.objects.filter(attempt_time__gte=get_cool_off_threshold(request))
        usual: int = settings.AXES_FAILURE_LIMIT
        return max(
            int(recent.filter(which).aggregate(n=Sum("failures_since_start", default=0))["n"]) * usual // limit
            for which, limit in ((account & address, usual), (account, ACCOUNT_LIMIT), (address, ADDRESS_LIMIT))
        )


def forget_failures(person: User) -> None:
    AccessAttempt.objects.filter(username=person.username).delete()
