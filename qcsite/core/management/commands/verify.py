from typing import Any

from django.core.management.base import CommandParser
from django.utils.translation import gettext as _

from qcsite.core import verifying
from qcsite.core.commands import StoreCommand
from qcsite.core.models import AuditEntry, AuditHead
from qcsite.core.refusal import Refusal

MOST_NAMED = 50


class Command(StoreCommand):
    help = "Checks the audit chains, every record against its trail, stored files' hashes, and every stored verdict."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--expect",
            action="append",
            default=[],
            metavar="HASH",
            help="a chain's hash, noted down earlier, that must still be on the trail (repeatable)",
        )
        parser.add_argument("--json", action="store_true", help="print the chains and every difference as JSON")

    def handle(self, *args: Any, **options: Any) -> None:
        found = list(verifying.problems())
        for noted in options["expect"]:
            if not AuditEntry.objects.filter(hash=noted.strip().lower()).exists():
                found.append(
                    _("No audit entry has the hash %(hash)s: its chain was cut or rewritten.") % {"hash": noted}
                )
        names = verifying.chain_names()
        heads = [(names.get(h.chain, f"#{h.chain}"), h.number, h.hash) for h in AuditHead.objects.order_by("chain")]
        if not heads:
            self.notice(_("This store is empty. If it should not be, check QCSITE_DATA_DIR or DATABASE_URL."))
        if options["json"]:
            chains = [dict(zip(("name", "entries", "hash"), head, strict=True)) for head in heads]
            self.print_json({"ok": not found, "chains": chains, "differences": found})
        elif not found:
            self.print_table([_("Chain"), _("Entries"), _("Latest hash")], heads)
            self.stdout.write(_("The audit trail, the records, the files and the verdicts all agree."))
        if found:
            more = [_("The rest are listed by --json.")] if len(found) > MOST_NAMED else []
            raise Refusal(
                "\n".join([_("Differences found: %(count)d.") % {"count": len(found)}, *found[:MOST_NAMED], *more])
            )
