"""Striking permits for the period's pours."""

from collections.abc import Mapping, Sequence

from cubes import hooks
from cubes.hooks import Striking
from cubes.models import Pour
from cubes.submission.sampling import named
from cubes.submission.section import Row, Section
from qcsite.core.workbooks import Column, Look, Styled, Value, beside

_COLUMNS = (
    Column("Permit", 7),
    Column("Date cast", 12),
    Column("Location", 24),
    Column("Formwork", 19),
    Column("Required (MPa)", 10, 1),
    Column("Shown (MPa)", 8.5, 1),
    Column("Evidence", 15),
    Column("Requested by", 13),
    Column("Approved by", 13),
    Column("Approved", 12),
    Column("Struck", 12),
    Column("Remarks", 25),
)
_INTRO = "Formwork of the period's pours that has a permit or has been struck (clauses 10.3.8.2 and 11.7.5.4)."


def strikings_of(pours: Mapping[int, Pour]) -> list[Striking]:
    if not pours:
        return []
    days = [pour.cast_on for pour in pours.values()]
    found = hooks.strikings(next(iter(pours.values())).project, min(days), max(days))
    return [one for one in found if one.pour_id in pours and (one.permit_number or one.struck_at)]


def doubt(striking: Striking) -> str:
    """What an examiner would want to know about it, if anything."""
    approved = striking.struck_at and striking.approved_at and striking.approved_at <= striking.struck_at
    if striking.unpermitted or (striking.struck_at and not approved):
        return f"Struck without a permit. {striking.flag}".strip()
    return striking.flag


def permits_section(strikings: Sequence[Striking], pours: Mapping[int, Pour]) -> Section:
    rows = [
        Row(one.url, f"{one.element}, {named(pours[one.pour_id])}", _cells(one, pours[one.pour_id]))
        for one in strikings
    ]
    empty = "No striking permit is recorded for the period's pours."
    return Section("permits", "Striking permits", "Striking permits", _COLUMNS, rows, _INTRO, empty)


def _cells(striking: Striking, pour: Pour) -> list[Value]:
    leave = striking.leave and f"Under the RSE's leave: {striking.leave}"
    return [
        str(striking.permit_number or "None"),
        pour.cast_on,
        pour.location or pour.reference,
        striking.element,
        beside(striking.required, striking.required),
        beside(striking.strength, striking.required),
        striking.route,
        striking.requested_by,
        striking.approved_by,
        striking.approved_at,
        striking.struck_at,
        Styled(f"{remark} {leave}".strip(), Look.BAD) if (remark := doubt(striking)) else leave or None,
    ]
