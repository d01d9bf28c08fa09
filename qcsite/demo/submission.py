"""One issued submission, of the first six weeks. The later results wait for the next."""

from cubes.actions.submissions import issue_submission
from cubes.submission.scope import Scope
from qcsite.demo.tower import Tower

TURN = 60


def add(tower: Tower) -> None:
    # Issued today, not back-dated: it records the audit trail's head and the cases as they now stand.
    issue_submission(tower.people["qa"], Scope.of(tower.project, None, tower.at(260).date()))
