"""A signer's list in a PDF."""

from django.utils.translation import gettext as _

from cubes.signers.lines import Changes
from qcsite.core.documents import Column, Document, Look, Styled, Value
from qcsite.core.words import say


def print_changes(document: Document, changes: Changes) -> None:
    """Adds nothing if there are none."""
    if not changes:
        return
    document.heading(_("Changes to the records"))
    widths = {_("When"): 15, _("Who"): 15, _("Record"): 22, _("Change"): 36, _("Reason"): 22}
    rows: list[list[Value]] = []
    for line in changes:
        change = "\n".join([*([say(line.mark)] if line.mark else []), say(line.what), *line.from_and_to])
        rows.append([line.at, line.by, line.record, Styled(change, Look.WARN) if line.mark else change, line.reason])
    document.table([Column(heading, width) for heading, width in widths.items()], rows)
    if changes.ticked is not None:
        document.paragraph(changes.confirmation, small=True)
