from collections.abc import Iterator

from django.utils.translation import gettext as _

from cubes.models.submissions import Submission
from qcsite.core.verifying import chain_holds


def lost_heads() -> Iterator[str]:
    """For `verify`: a trail that was rewritten whole would still chain, but not through the heads that were issued."""
    for one in Submission.objects.select_related("project"):
        if not chain_holds(one.project_id, one.audit_number, one.audit_hash):
            message = _("%(project)s: audit entry %(entry)d is not the one that submission %(number)s recorded.")
            yield message % {"project": one.project, "entry": one.audit_number, "number": one}
