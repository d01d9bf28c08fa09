"""Imports a register into a project."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import transaction

from cubes.actions.imports import Decisions, confirm, upload_register
from cubes.actions.mixes import change_settings
from cubes.importing.options import add_reading_flags, choices_from, notices, sound
from cubes.importing.plan import Plan, make_plan, read_for
from cubes.importing.register import some_of
from qcsite.core import commands
from qcsite.core.access import project_by_code
from qcsite.core.acting import COMMAND_LINE
from qcsite.core.actions.people import add_project
from qcsite.core.models import Project
from qcsite.core.reading.files import read_path
from qcsite.core.refusal import Refusal


class Command(commands.StoreCommand):
    help = "Imports a register of cube results, or a laboratory's certificates, into a project: all of it, or none."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_reading_flags(parser)
        parser.add_argument("--project", required=True, metavar="CODE")
        parser.add_argument("--create", action="store_true", help="make the project and its mixes, where they are new")
        parser.add_argument("--dry-run", action="store_true", help="say what would be done, and change nothing")
        parser.add_argument("--correct", metavar="REASON", help="take a differing strength as a correction")
        parser.add_argument(
            "--add-namesakes", action="store_true", help="add a sample that only resembles a recorded one"
        )
        parser.add_argument("--keep-recorded", action="store_true", help="leave any other conflict as it is recorded")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        data, choices, code = read_path(options["file"]), choices_from(options), options["project"].strip()
        with transaction.atomic():
            is_new = options["create"] and not Project.objects.filter(code__iexact=code).exists()
            project = add_project(COMMAND_LINE, code=code, name=code) if is_new else project_by_code(code)
            register = sound(read_for(project, data, choices))
            if is_new and register.sets:
                change_settings(
                    COMMAND_LINE, project, series_by="grade" if register.pooled else "mix", sets=register.sets.value
                )
            plan = make_plan(project, register, choices)
            decisions = _decisions(plan, options)
            if decisions.separate:
                plan = make_plan(project, register, choices, decisions.separate)
            if plan.new_mixes and not options["create"]:
                names = some_of([f"{name} (C{grade})" for name, grade in plan.new_mixes])
                raise Refusal(f"Project {project.code} has no such mix: {names}. Use --create to add it.")
            for notice in notices(register):
                self.notice(notice)
            changes_anything = plan.changes_anything or bool(decisions.correct)
            certifies = plan.certifies
            if options["dry_run"]:
                transaction.set_rollback(True)
            elif changes_anything:
                draft = upload_register(COMMAND_LINE, project, Path(options["file"]).name, data, choices)
                confirm(COMMAND_LINE, draft, decisions, register)
        self._report(plan, decisions, certifies, options)

    def _report(self, plan: Plan, decisions: Decisions, certifies: int, options: dict[str, Any]) -> None:
        for conflict in plan.conflicts:
            self.notice(f"Conflict: {conflict}")
        corrections = sum(conflict.key in decisions.correct for conflict in plan.conflicts)
        if corrections:
            self.notice("A correction that would remove a failure waits in the app for a QA manager's approval.")
        counts = {
            "new_mixes": len(plan.new_mixes),
            "new_samples": len(plan.new),
            "new_results": plan.new_results,
            "already_there": plan.already_there,
            "corrections": corrections,
            "conflicts_left": len(plan.conflicts) - corrections,
        }
        if plan.certificates:
            counts["certified"] = certifies
        if options["json"]:
            self.print_json({"dry_run": options["dry_run"], **counts})
            return
        self.print_table([name.replace("_", " ").capitalize() for name in counts], [list(counts.values())])
        if options["dry_run"]:
            self.stdout.write("A dry run: nothing was changed.")


def _decisions(plan: Plan, options: dict[str, Any]) -> Decisions:
    """A differing value is never passed over unasked: it may be the low one."""
    separate = {c.row_key for c in plan.conflicts if c.may_be_another and options["add_namesakes"]}
    rest = [conflict for conflict in plan.conflicts if conflict.row_key not in separate]
    correct = {
        conflict.key for conflict in rest if conflict.amended or (conflict.cube and options["correct"] is not None)
    }
    left = [str(conflict) for conflict in rest if conflict.key not in correct]
    if left and not (options["keep_recorded"] or options["dry_run"]):
        raise Refusal(
            f"The file differs from what is recorded, so nothing was imported: {some_of(left)}. "
            "Use --correct REASON, --add-namesakes or --keep-recorded."
        )
    return Decisions(frozenset(correct), frozenset(separate), options["correct"] or "")
