"""Two approvals of plans, and one issued submission, of the first six weeks. The later results wait for the next."""

from cubes.actions.approvals import add_approval, add_condition, assign_pours
from cubes.actions.submissions import issue_submission
from cubes.models import Pour
from cubes.submission.scope import Scope
from qcsite.demo.tower import Tower

TURN = 90


def add(tower: Tower) -> None:
    qa, project = tower.people["qa"], tower.project
    foundation = add_approval(
        qa, project, name="Foundation", reference="Made-up letter 1", approved_on=tower.at(420).date()
    )
    superstructure = add_approval(
        qa,
        project,
        name="Superstructure",
        reference="Made-up letter 2",
        approved_on=tower.at(340).date(),
        days_allowed=60,
        appendix="Appendix A",
        wording="The samples were taken under the supervision of my representative (made-up wording).",
        takes_the_rest=True,
    )
    assign_pours(qa, project, project.pours.filter(element_type=Pour.Element.NON_STRUCTURAL), foundation)
    add_condition(
        qa, superstructure, text="Reinforcement test results", letter="Appendix B", submitted_on=tower.at(200).date()
    )
    # Issued today, not back-dated: it records the audit trail's head and the cases as they now stand.
    issue_submission(qa, Scope.of(project, None, tower.at(260).date()))
