"""Importing a register: all of it goes in, or none."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes import hooks
from cubes.actions.certified_results import as_first_reported, certify, corrected_to
from cubes.actions.imported_results import fill, fill_again, reason_for, results_taken_off
from cubes.actions.mixes import create_mix, start_under_c2
from cubes.actions.results import correct_result
from cubes.actions.verdicts import refresh, series_for
from cubes.importing.answers import choices_in, kept, remembered
from cubes.importing.certificates.documents import Document
from cubes.importing.certificates.upload import check_documents
from cubes.importing.fields import Choices
from cubes.importing.matching import MixName
from cubes.importing.plan import KEYS_IN_A_QUERY, Plan, make_plan, read_draft
from cubes.importing.reader import uncollected
from cubes.importing.records import Records
from cubes.importing.register import FileCube, Register
from cubes.lab.certified import lower_than_recorded
from cubes.models import Cube, Mix, Sample
from cubes.models.imports import RegisterImport
from qcsite.core.access import require
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.actions.files import store_file
from qcsite.core.models import Project, Record, Role
from qcsite.core.models.audit import Source
from qcsite.core.reading.files import is_document, read_sheets
from qcsite.core.refusal import Refusal

_BATCH = 2000
_IMPORTS_REMEMBERED = 100


@dataclass(frozen=True)
class Decisions:
    """What a person made of the preview. A conflict that is in neither set stays as recorded."""

    correct: frozenset[str] = frozenset()
    separate: frozenset[str] = frozenset()
    reason: str = ""
    seen: str = ""  # The fingerprint of the plan that they saw.


class Step(NamedTuple):
    percent: int
    doing: str


def upload_register(
    by: Actor, project: Project, name: str, data: bytes, choices: Choices | None = None
) -> RegisterImport:
    """Keeps the original for a preview. With no `choices`, it is read as the project's earlier files were."""
    return upload_files(by, project, [(name, data)], choices)


def upload_files(
    by: Actor, project: Project, files: Sequence[tuple[str, bytes]], choices: Choices | None = None
) -> RegisterImport:
    """One register, or any number of certificates, by name and content."""
    documents = list({data: Document(name, data) for name, data in files}.values())
    if others := [document for document in documents if not is_document(document.data)]:
        if len(documents) > 1:
            message = _("%(name)s is not a PDF or a photo. Import a register by itself.")
            raise Refusal(message % {"name": others[0].name})
        read_sheets(others[0].data)
    else:
        check_documents(documents)
    with acting(by, project, Role.TECHNICIAN, Source.IMPORT) as act:
        file, *more = [store_file(act, document.name, document.data) for document in documents]
        answers = kept(choices) if choices else _earlier_answers(project, "" if more else file.sha256)
        name = f"{file.name[-240:]} (+{len(more)})" if more else file.name
        draft = RegisterImport(
            project=project, file=file, more_files=[one.pk for one in more], name=name, answers=answers
        )
        return act.create(
            draft, gettext_noop("Uploaded a register") if others else gettext_noop("Uploaded certificates")
        )


def _earlier_answers(project: Project, sha256: str) -> dict[str, Any]:
    """The very same file is read just as it was, so that it changes nothing."""
    done = project.imports.filter(status=RegisterImport.Status.IMPORTED).order_by("-imported_at", "-pk")
    same = (
        answers for answers, more in done.filter(file__sha256=sha256).values_list("answers", "more_files") if not more
    )
    return next(same, None) or remembered(list(done.values_list("answers", flat=True)[:_IMPORTS_REMEMBERED])[::-1])


def answer(by: Actor, draft: RegisterImport, choices: Choices) -> None:
    with acting(by, draft.project, Role.TECHNICIAN, Source.IMPORT) as act:
        _check_draft(act, draft)
        act.update(draft, gettext_noop("Said how a register is to be read"), answers=kept(choices))


def discard(by: Actor, draft: RegisterImport) -> None:
    with acting(by, draft.project, Role.TECHNICIAN, Source.IMPORT) as act:
        _check_draft(act, draft)
        act.remove(draft, gettext_noop("Discarded an upload"))


def import_register(
    by: Actor,
    project: Project,
    name: str,
    data: bytes,
    choices: Choices | None = None,
    decisions: Decisions | None = None,
) -> RegisterImport:
    """Upload and confirmation in one."""
    with acting(by, project, Role.TECHNICIAN, Source.IMPORT):
        return confirm(by, upload_register(by, project, name, data, choices), decisions)


def confirm(
    by: Actor, draft: RegisterImport, decisions: Decisions | None = None, read: Register | None = None
) -> RegisterImport:
    for _step in confirming(by, draft, decisions or Decisions(), read):
        pass
    return draft


def confirming(
    by: Actor, draft: RegisterImport, decisions: Decisions, read: Register | None = None, wait: bool = True
) -> Iterator[Step]:
    """Imports as it is iterated. It is one transaction, so if it is left unfinished nothing has gone in."""
    yield Step(0, _("Reading the file"))
    answers = draft.answers
    choices = choices_in(answers)
    # Before the lock is taken, so that others can work meanwhile.
    register = (read or read_draft(draft, choices, wait)).sound()
    yield Step(10, _("Comparing it with the project"))
    with acting(by, draft.project, Role.TECHNICIAN, Source.IMPORT) as act, uncollected():
        _check_draft(act, draft)
        plan = make_plan(act.project, register, choices)
        if draft.answers != answers or decisions.seen not in ("", plan.fingerprint):
            raise Refusal(_("The project has changed since this preview was made. Look at it again, then confirm."))
        if decisions.separate:
            plan = make_plan(act.project, register, choices, decisions.separate)
        if act.user:
            require(act.user, act.project, plan.role)
        corrections = [
            (c.cube, *corrected_to(plan, c.stated, decisions.reason))
            if c.stated
            else (c.cube, needs_reason(decisions.reason), {"strength": c.strength})
            for c in plan.conflicts
            if c.cube and c.key in decisions.correct
        ]
        conflicts_left, certifies = len(plan.conflicts) - len(corrections), plan.certifies
        amended = as_first_reported(plan)

        made: dict[str, Any] = {}
        sources = [(one.cube, one.found) for one in plan.fills] if plan.certificates else []
        yield from _add(act, plan, made, sources)
        corrections += [(cube, *corrected_to(plan, amended[one.row])) for cube, one in sources if one.row in amended]
        taken_off = results_taken_off(plan.fills)
        again = [one for one in plan.fills if reason_for(one, taken_off) is not None]
        fill(act, [one for one in plan.fills if reason_for(one, taken_off) is None])
        made["filled"] = [one.cube.pk for one in plan.fills]
        made["twins"] = [one.twin.pk for one in plan.fills if one.twin]
        yield Step(80, _("Judging the results"))
        touched = {one.cube.sample_id for one in plan.fills} | {sample.pk for sample, _cube in plan.extras}
        samples = Sample.objects.filter(project=act.project)
        if len(touched) <= KEYS_IN_A_QUERY:
            samples = samples.filter(pk__in=touched) | samples.filter(pk__range=made.get("samples", (0, 0)))
        refresh(act, samples)
        # After the rest is judged, so that a correction is tested against every failure that there now is.
        outcomes = fill_again(act, again, taken_off)
        outcomes += [correct_result(by, cube, reason, **values) for cube, reason, values in corrections]
        made |= certify(act, draft, plan, [(cube, amended.get(found.row, found)) for cube, found in sources])
        if lines := made.get("lines"):  # One may contradict a result that a permit rests on.
            lower = lower_than_recorded(Cube.objects.filter(certificate_lines__pk__range=lines))
            for hook in hooks.pours_changed if lower else ():
                hook(act, {line.cube.sample.pour_id for line in lower})
        if waiting := [amendment.pk for amendment in outcomes if amendment]:
            made["amendments"] = [min(waiting), max(waiting)]
        act.update(
            draft,
            gettext_noop("Imported certificates") if plan.certificates else gettext_noop("Imported a register"),
            status=RegisterImport.Status.IMPORTED,
            imported_at=act.at,
            imported_by=act.user,
            new_samples=len(plan.new),
            new_results=plan.new_results,
            already_there=plan.already_there,
            corrections=len(corrections),
            certified=certifies,
            conflicts_left=conflicts_left,
            answers=answers | {"merge": [repeat.key for repeat in register.repeats if repeat.merged]},
            notices=register.notices,
            made=made,
        )


def _check_draft(act: Act, draft: RegisterImport) -> None:
    if not RegisterImport.objects.filter(pk=draft.pk, status=RegisterImport.Status.DRAFT).exists():
        raise Refusal(_("This file has been imported or discarded already."))
    act.reload(draft)


def _mixes(act: Act, plan: Plan) -> dict[MixName, Mix]:
    mixes = {name: mix for name, mix in plan.mixes.items() if mix}
    for sample in plan.new:
        if (sample.mix, sample.grade) not in mixes:
            aggregate = {"largest_aggregate": sample.aggregate} if sample.aggregate else {}
            mixes[sample.mix, sample.grade] = create_mix(
                act, code=sample.mix, grade=sample.grade, cube_size=sample.size, **aggregate
            )
    return mixes


def _start_series(act: Act, plan: Plan, mixes: dict[MixName, Mix]) -> None:
    """The app's own workbook says which series began under C2. One that has samples already keeps its own start."""
    for (name, size), start in plan.starts.items():
        series = series_for(act, mixes[name], size)
        if start.sd and series.start != start.criterion and not series.samples.exists():
            start_under_c2(act.by, series, start.sd, start.source)


def _add(act: Act, plan: Plan, made: dict[str, Any], sources: list[tuple[Cube, FileCube]]) -> Iterator[Step]:
    def create(kind: str, records: Sequence[Record], action: str) -> None:
        act.create_many(records, action)
        if records:
            made[kind] = [made.get(kind, [records[0].pk])[0], records[-1].pk]

    mixes = _mixes(act, plan)
    _start_series(act, plan, mixes)
    records = Records(act, plan, mixes)
    create("pours", records.new_pours(), gettext_noop("Imported a pour"))
    for start in range(0, len(plan.new), _BATCH):
        counts = {"done": start, "count": len(plan.new)}
        yield Step(15 + 65 * start // len(plan.new), _("Saving samples: %(done)d of %(count)d") % counts)
        batch = plan.new[start : start + _BATCH]
        samples = [records.sample(found) for found in batch]
        create("samples", samples, gettext_noop("Imported a sample"))
        create("cubes", [*chain.from_iterable(map(records.cubes, batch, samples))], gettext_noop("Imported a cube"))
    create("cubes", list(records.extras()), gettext_noop("Imported a cube"))
    sources += records.sources
