"""What happens with nobody at a page: periodic jobs, then the mail. Several processes may share the work."""

import logging
from collections.abc import Callable
from datetime import timedelta
from functools import partial

from django.db import close_old_connections, connection

from qcsite.core import clock
from qcsite.core.mail import send_waiting
from qcsite.core.models.notices import JobTurn

log = logging.getLogger(__name__)

RETRY_AFTER = timedelta(minutes=5)

Job = Callable[[], object]

jobs: dict[str, tuple[timedelta, Job]] = {}


def every(period: timedelta, name: str, job: Job) -> None:
    """Has one process run `job` once in each period."""
    jobs[name] = (period, job)


def work() -> None:
    """Does whatever is due. It never raises, so that one fault cannot end the loop that calls it."""
    steps: dict[str, Job] = {name: partial(_take_turn, name, *job) for name, job in jobs.items()}
    for name, step in (steps | {"mail": send_waiting}).items():
        try:
            if not connection.in_atomic_block:
                close_old_connections()
            step()
        except Exception:
            log.exception("The job %s failed.", name)


def _take_turn(name: str, period: timedelta, job: Job) -> None:
    now = clock.now()
    turn, _ = JobTurn.objects.get_or_create(name=name, defaults={"due_at": now})
    row = JobTurn.objects.filter(name=name)
    if turn.due_at > now or not row.filter(due_at=turn.due_at).update(due_at=now + period):
        return
    try:
        job()
    except Exception:
        row.update(due_at=clock.now() + min(period, RETRY_AFTER))
        raise
