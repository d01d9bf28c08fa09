"""What happens with nobody at a page: periodic jobs, then the mail. Several processes may share the work."""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from django.db import close_old_connections, connection
from django.db.models import F

from qcsite.core import clock
from qcsite.core.mail import send_waiting
from qcsite.core.models.notices import JobTurn

log = logging.getLogger(__name__)

RETRY_AFTER = timedelta(minutes=5)
STUCK_AFTER = timedelta(minutes=30)  # Far longer than a large backup takes.

Job = Callable[[], object]

jobs: dict[str, tuple[timedelta, Job]] = {}
_doing: tuple[str, datetime] | None = None  # This process's job, and when it began.


def every(period: timedelta, name: str, job: Job) -> None:
    """Has one process run `job` once in each period."""
    jobs[name] = (period, job)


def work() -> None:
    """Does whatever is due. It never raises, so that one fault cannot end the loop that calls it."""
    global _doing
    steps: dict[str, Job] = {name: partial(_take_turn, name, *job) for name, job in jobs.items()}
    for name, step in (steps | {"mail": send_waiting}).items():
        _doing = name, clock.now()
        try:
            if not connection.in_atomic_block:
                close_old_connections()
            step()
        except Exception:
            log.exception("The job %s failed.", name)
        finally:
            _doing = None


def stuck_on() -> str:
    """The name of a job that should have ended long ago. No other job, and no mail, runs until it does."""
    doing = _doing
    return doing[0] if doing and clock.now() - doing[1] > STUCK_AFTER else ""


def _take_turn(name: str, period: timedelta, job: Job) -> None:
    now = clock.now()
    turn, _ = JobTurn.objects.get_or_create(name=name, defaults={"due_at": now})
    row = JobTurn.objects.filter(name=name)
    if turn.due_at > now or not row.filter(due_at=turn.due_at).update(due_at=now + period):
        return
    try:
        job()
    except Exception as error:
        fault = str(error) or type(error).__name__
        row.update(due_at=clock.now() + min(period, RETRY_AFTER), failures=F("failures") + 1, fault=fault)
        raise
    if turn.failures:
        row.update(failures=0, fault="")
