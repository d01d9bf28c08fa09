"""A case's evidence as plain data. Its page and its report are drawn from this, and closing keeps a copy."""

import hashlib
from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet

from cubes.cases.panels import panels_of
from cubes.models import Cube, Pour
from cubes.models.cases import Case, CaseNote
from cubes.models.cores import CoreSet, Decision
from cubes.models.stops import Resumption
from cubes.verdicts.groups import standings
from qcsite.core.figures import figure, plain
from qcsite.core.models.record import canonical
from qcsite.core.words import Phrase, phrase, same_facts

Evidence = dict[str, Any]


def evidence(case: Case) -> Evidence:
    pours = Pour.objects.filter(affected__case=case, affected__stands=True)
    released = Pour.objects.filter(affected__case=case, affected__stands=False).order_by("cast_on", "pk")
    resumptions = Resumption.objects.filter(stop__case=case).select_related("resumed_by")
    return {
        "causes": _causes(case),
        "cause_gone": case.cause_gone,
        "description": case.description,
        "panels": panels_of(case),
        "pours": pour_evidence(case, pours),
        "released": [{"id": pour.pk, "location": str(pour), "cast_on": _when(pour.cast_on)} for pour in released],
        "resumptions": [_resumption(resumption) for resumption in resumptions],
        "notes": [_note(note) for note in case.notes.select_related("written_by", "file")],
        "owner": str(case.owner or ""),
        "conclusion": case.conclusion,
    }


def fingerprint(found: Evidence) -> str:
    """So that nobody signs for evidence that changed after they read it."""
    return hashlib.sha256(canonical(found).encode()).hexdigest()[:16]


def pour_evidence(case: Case, pours: QuerySet[Pour]) -> list[Evidence]:
    listed = list(pours.select_related("mix").order_by("cast_on", "started_at", "pk"))
    verdicts = standings(listed)
    cubes = _cubes(pours)
    decided = Decision.objects.filter(case=case, pour__in=pours).select_related("decided_by", "core_set")
    decisions = {decision.pour_id: decision for decision in decided}
    relied_on = {decision.core_set_id for decision in decisions.values()}
    cores = defaultdict(list)
    for core_set in CoreSet.objects.filter(pour__in=pours).select_related("pour__mix"):
        # Another case's cores are evidence here if they are relied on, or speak against the concrete.
        speaks_against = not core_set.void and not core_set.assessment.acceptable
        if core_set.case_id == case.pk or core_set.pk in relied_on or speaks_against:
            cores[core_set.pour_id].append(_core_set(core_set))
    return [
        {
            "id": pour.pk,
            "facts": {
                "location": str(pour),
                "cast_on": _when(pour.cast_on),
                "mix_id": pour.mix_id,
                "element": pour.element_type,
                "volume": None if pour.volume is None else plain(pour.volume),
                "stop_reason": pour.stop_reason,
            },
            "mix": pour.mix.code,
            "verdict": verdicts[pour.pk].verdict.value,
            "samples": [sample.number for sample in verdicts[pour.pk].samples],
            "cubes": cubes[pour.pk],
            "cores": cores[pour.pk],
            "decision": _decision(decisions[pour.pk]) if pour.pk in decisions else None,
        }
        for pour in listed
    ]


def volume_of(found: Evidence) -> tuple[Decimal, int]:
    """In m³, with the number of pours that state none."""
    volumes = [pour["facts"]["volume"] for pour in found["pours"]]
    return sum((Decimal(volume) for volume in volumes if volume), Decimal(0)), volumes.count(None)


def differs(signed: Evidence, now: Evidence) -> bool:
    """For one pour. A result that was still awaited at closing is no change: if it fails, it has its own case."""
    cube_changed = not all(any(same_facts(cube, kept) for kept in now["cubes"]) for cube in signed["cubes"])
    return cube_changed or not all(same_facts(signed[part], now[part]) for part in ("facts", "cores"))


def _causes(case: Case) -> list[Evidence]:
    lines = [
        *case.findings.order_by("last_key", "pk").values_list("line", "stands"),
        *((stop.summary, not (stop.cause_gone or case.cause_gone)) for stop in case.stops.all()),
    ]
    own = not case.cause_gone and not case.merged_into_id
    return [{"line": line, "stands": stands} for line, stands in lines or [(case.summary, own)]]


def _cubes(pours: QuerySet[Pour]) -> dict[int, list[Evidence]]:
    crushed = Cube.objects.filter(
        ~Q(status=Cube.Status.AWAITED), sample__pour__in=pours, purpose=Cube.Purpose.COMPLIANCE, withdrawn=False
    )
    rows = crushed.order_by("sample__order_key", "pk").values_list(
        "sample__pour", "sample__number", "mark", "status", "strength", "tested_on"
    )
    cubes = defaultdict(list)
    for pour_id, number, mark, status, strength, tested_on in rows:
        shown = plain(strength, 1) if strength is not None and status == Cube.Status.TESTED else None
        cubes[pour_id].append(
            {"sample": number, "mark": mark, "status": status, "strength": shown, "tested_on": _when(tested_on)}
        )
    return cubes


def _core_set(core_set: CoreSet) -> Evidence:
    found = core_set.assessment
    return {
        "id": core_set.pk,
        "location": core_set.location,
        "tested_on": _when(core_set.tested_on),
        "report_number": core_set.report_number,
        "strengths": [plain(strength, 1) for strength in found.strengths],
        "mean": figure(found.mean, found.mean_limit),
        "lines": [list(line) for line in core_set.lines],
        "acceptable": found.acceptable,
        "void": core_set.void,
    }


def _decision(decision: Decision) -> Evidence:
    by, at = str(decision.decided_by), _when(decision.decided_at)
    marks = {"single": bool(decision.core_set and decision.core_set.single), "outdated": decision.outdated}
    return {"outcome": decision.outcome, "grounds": decision.grounds, "by": by, "at": at} | marks


def _resumption(resumption: Resumption) -> Evidence:
    return {
        "kind": resumption.kind,
        "grounds": resumption.grounds,
        "explanation": resumption.explanation,
        "by": str(resumption.resumed_by),
        "at": _when(resumption.resumed_at),
        "lapsed_at": _when(resumption.lapsed_at),
    }


def _note(note: CaseNote) -> Evidence:
    return {
        "id": note.pk,
        "by": str(note.written_by or ""),
        "at": _when(note.written_at),
        "event": note.event,
        "text": note.text,
        "file": note.file and {"name": note.file.name, "sha256": note.file.sha256},
        "lines": note.lines,
        "url": note.url,
    }


def _when(value: object) -> Phrase | None:
    """A day or a moment, which `say` shows in its reader's language."""
    return phrase("%(text)s", text=value) if value else None
