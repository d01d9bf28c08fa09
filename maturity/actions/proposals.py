from django.utils.translation import gettext_noop

from cubes.models import Mix
from maturity.calibration.proposal import proposal_of
from maturity.models.calibrations import Proposal
from qcsite.core.acting import acting
from qcsite.core.models import Role, User

UNSAVED = "unsaved"  # What a form has `seen` of a proposal that nobody has yet written.


def write_proposal(by: User, mix: Mix, seen: str | None = None, **sections: str) -> Proposal:
    with acting(by, mix.project, Role.ENGINEER) as act:
        proposal = proposal_of(mix)
        if proposal.pk:
            act.reload(proposal, seen)
        else:
            act.create(proposal, gettext_noop("Started a method proposal"))
        act.update(proposal, gettext_noop("Changed a method proposal"), **sections)
    return proposal
