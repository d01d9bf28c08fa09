"""How the facts of two issues differ, or those of an issue and of the records now."""

import hashlib
import re
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from cubes.models import Cube, Pour
from cubes.models.cases import Case
from cubes.models.cores import Decision
from cubes.submission.contents import in_english
from cubes.submission.facts import FORMAT, Facts, Values, facts_of
from cubes.submission.section import Row, Section
from qcsite.core.figures import rounded
from qcsite.core.models import Project
from qcsite.core.models.record import canonical
from qcsite.core.words import day, moment
from qcsite.core.workbooks import Column

__all__ = ["Difference", "Facts", "compare", "differences_section", "facts_of", "fingerprint"]

_COLUMNS = (Column("Sheet", 18), Column("Item", 36), Column("Was", 50), Column("Now", 50))
_BLANK, _ABSENT = "–", "Not listed"
_ISO = re.compile(r"\d{4}-\d\d-\d\d(T[\d:.+]+)?")

# Worked out, so an issue may hold them rounded.
_FIGURES = {"result", "pair", "mean", "sd", "lowest", "mean4", "sd40", "required"}
_CHOICES = {
    **dict.fromkeys(("cube_a", "cube_b"), Cube.Status),
    **{"element_type": Pour.Element, "kind": Case.Kind, "status": Case.Status, "outcome": Decision.Outcome},
    **{"series_by": Project.SeriesBy, "sets": Project.Sets},
}
# Any other fact is headed by its name.
_HEADINGS = {
    **{"bd_reference": "BD reference", "rse": "Registered structural engineer", "series_by": "Series kept"},
    **{"sets": "Sets of 40", "left_out": "Series left out", "counted": "Results counted", "mean": "Mean (MPa)"},
    **{"sd": "SD (MPa)", "lowest": "Lowest (MPa)", "own": "Cast in the period", "number": "Sample"},
    **{"cast_on": "Date cast", "taken_at": "Time", "tested_on": "Date tested", "age": "Age (days)"},
    **{"cube_a": "Cube A (MPa)", "cube_b": "Cube B (MPa)", "result": "Result (MPa)", "mean4": "Mean of 4 (MPa)"},
    **{"sd40": "SD of 40 (MPa)", "earlier_sd": "SD of earlier production (MPa)", "volume": "Volume (m³)"},
    **{"needed": "Samples needed", "taken": "Samples taken", "none_that_day": "No sample of the mix that day"},
    **{"gaps": "Gaps in the serial numbers", "missing": "Serial numbers missing", "at": "When"},
    **{"wrong_size": "Samples of the wrong cube size", "uncertified": "Pours with no supplier's certificate"},
    **{"cause_gone": "Cause removed", "outcome": "Decision", "core_set_id": "Core set", "void": "Voided"},
    **{"defective": "Segregation or honeycombing", "required": "Required (MPa)", "strengths": "Strengths (MPa)"},
    "pair": "Pair diff. (%)",
}


class Difference(NamedTuple):
    sheet: str
    item: str
    was: str
    now: str


def fingerprint(facts: Facts) -> str:
    return hashlib.sha256(canonical(facts).encode()).hexdigest()


def at_entry(facts: Facts, number: int) -> Facts:
    """With the audit entry at which they were issued."""
    return facts | {FORMAT: (facts[FORMAT][0], {"": ("", {"entry": str(number)})})}


@in_english()
def compare(before: Facts, after: Facts) -> list[Difference]:
    """Only on the kinds and names of fact that both hold, so that a version which knows more finds no change."""
    issued_at = int(before.get(FORMAT, ("", {}))[1].get("", ("", {}))[1].get("entry", 0))
    found = []
    for kind in after | before:
        if kind == FORMAT or not (kind.startswith("series:") or (kind in before and kind in after)):
            continue
        title = (after.get(kind) or before[kind])[0]
        old, new = (facts[kind][1] if kind in facts else {} for facts in (before, after))
        if kind == "corrections":
            old, new = {}, {key: item for key, item in new.items() if key not in old and key and int(key) > issued_at}
        for key in new | old:
            label, facts = new.get(key) or old[key]
            if key in old and key in new:
                was = old[key][1]
                if changed := [name for name in facts if name in was and not _same(name, was[name], facts[name])]:
                    found.append(Difference(title, label, *_apart(was, facts, changed)))
            elif key and facts.get("own") != "no":  # Which other results are shown beside the period's is layout.
                whole = _shown(facts, (name for name in facts if facts[name] and name != "own"), "; ") or "Listed"
                found.append(Difference(title, label, *((_ABSENT, whole) if key in new else (whole, _ABSENT))))
    return found


def differences_section(differences: list[Difference], earlier: str, reason: str) -> Section:
    rows = [Row(str(index), difference.item, difference) for index, difference in enumerate(differences)]
    facts = [("Reason for the revision", reason)] if reason else []
    empty = "No figure or record differs."
    return Section("differences", "Differences", f"Differences from {earlier}", _COLUMNS, rows, "", empty, facts)


def _same(name: str, was: str, now: str) -> bool:
    if was == now or not (name in _FIGURES and was and now):
        return was == now
    rough, fine = sorted((was, now), key=lambda text: len(text.partition(".")[2]))
    places = len(rough.partition(".")[2])
    # The finer one is rounded too, so it may sit exactly on the half that parts two of the rougher.
    return abs(Decimal(fine) - Decimal(rough)) <= Decimal(5).scaleb(-places - 1)


def _apart(was: Values, now: Values, names: list[str]) -> tuple[str, str]:
    """To two places, or as many more as it takes to show the difference."""
    sides = [dict(was), dict(now)]
    for name in _FIGURES.intersection(names):
        for places in range(2, 7):
            texts = [side[name] and str(rounded(Decimal(side[name]), places)) for side in (was, now)]
            if texts[0] != texts[1]:
                break
        sides[0][name], sides[1][name] = texts
    return _shown(sides[0], names, "\n", exact=True), _shown(sides[1], names, "\n", exact=True)


def _shown(facts: Values, names: Iterable[str], between: str, exact: bool = False) -> str:
    def text(name: str, value: str) -> str:
        if name in _FIGURES and not exact:
            return str(rounded(Decimal(value), 2))
        if name in _CHOICES:
            return str(dict(_CHOICES[name].choices).get(value, value))
        return _ISO.sub(_date, value) if name.endswith(("at", "_on", "_ended")) else value

    headings = {name: _HEADINGS.get(name) or name.replace("_", " ").capitalize() for name in names}
    return between.join(f"{to}: {text(name, facts[name]) if facts[name] else _BLANK}" for name, to in headings.items())


def _date(found: re.Match[str]) -> str:
    return moment(datetime.fromisoformat(found[0])) if found[1] else day(date.fromisoformat(found[0]))
