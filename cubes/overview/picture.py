"""Each block, floor by floor and zone by zone, in a fixed number of queries."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from cubes.building import hooks
from cubes.building.hooks import UNPROPPED, FloorNote, Formwork
from cubes.building.places import floors_of, zones_of
from cubes.models import Pour
from cubes.models.building import Block, Floor, Zone
from cubes.overview.verdicts import Condition, conditions_of
from qcsite.core.forms import Text
from qcsite.core.models import Project

NO_PLACE = "none"  # In an address, for the pours that have no floor or no zone.


class Look(NamedTuple):
    tone: str
    word: Text
    meaning: Text


# In each, a cell takes the first that any of its pours has.
_VERDICTS: dict[str, Look] = {
    Condition.WRONG_GRADE: Look(
        "bad", _("Wrong grade"), _("Of a lower grade than specified, whatever its cubes give.")
    ),
    Condition.FAIL: Look("bad", _("Fail"), _("A result or a mean of 4 is too low.")),
    Condition.DISREGARDED: Look("warn", _("Disregarded"), _("A pair of cubes differs by too much.")),
    Condition.DOUBTED: Look("warn", _("In doubt"), _("A case doubts this concrete.")),
    Condition.UNSAMPLED: Look("warn", _("No sample"), _("No cubes are recorded.")),
    Condition.PENDING: Look("quiet", _("Pending"), _("Results are still to come.")),
    Condition.ACCEPTED: Look("info", _("Accepted"), _("It did not pass, and was accepted or repaired under a case.")),
    Condition.PASS: Look("good", _("Pass"), _("Every result is in, and passes.")),
}
_FORMWORK: dict[str, Look] = {
    Formwork.ALERT: Look("bad", _("Check now"), _("A permit is flagged, or something was struck without one.")),
    Formwork.PROPS: Look("warn", _("Props stand"), _("No permit releases the props.")),
    Formwork.STANDING: Look("warn", _("Forms stand"), _("No permit releases the formwork.")),
    Formwork.UNRECORDED: Look("quiet", _("Not recorded"), _("A pour has no formwork elements, so props may stand.")),
    Formwork.PERMITTED: Look("info", _("May strike"), _("All that still stands has an approved permit.")),
    Formwork.STRUCK: Look("good", _("Struck"), _("All the recorded formwork has been struck.")),
}
_NOTHING_TO_STRIKE = Look("quiet", _("No props"), _("Only walls, columns or foundations, with no formwork elements."))


class Cell(NamedTuple):
    name: Text
    zone_key: int | str | None
    look: Look | None  # None where there is no pour.


class Row(NamedTuple):
    floor: Floor
    cells: list[Cell]
    notes: list[FloorNote]

    @property
    def has_pours(self) -> bool:
        return any(cell.look for cell in self.cells)


class Tower(NamedTuple):
    block: Block
    rows: list[Row]  # From the top down.


class Picture(NamedTuple):
    towers: list[Tower]
    legend: list[Look]
    unplaced: list[tuple[Look, int]]


def picture_of(project: Project, by_formwork: bool = False) -> Picture:
    floors, zones = list(floors_of(project)), list(zones_of(project))
    if not floors:
        return Picture([], [], [])
    pours = list(project.pours.filter(withdrawn=False).prefetch_related("mix"))
    legend = [*_FORMWORK.values(), _NOTHING_TO_STRIKE] if by_formwork else list(_VERDICTS.values())
    looks = _formwork_looks(project, pours) if by_formwork else _verdict_looks(project, pours)
    ranks = {id(look): rank for rank, look in enumerate(legend)}  # Comparing looks would translate their words.
    ranked = [(pour, ranks[id(looks[pour.pk])]) for pour in pours]
    worst: dict[int | None, dict[int | None, Look]] = defaultdict(dict)
    for pour, rank in sorted(ranked, key=lambda pair: pair[1]):
        worst[pour.floor_id].setdefault(pour.zone_id, legend[rank])
    for looks_by_zone in worst.values() if by_formwork else ():
        # A pour with no zone may lie over any, so none may look freer than it.
        whole = looks_by_zone.get(None, _NOTHING_TO_STRIKE)
        looks_by_zone |= {
            zone: min(own, whole, key=lambda look: ranks[id(look)]) for zone, own in looks_by_zone.items()
        }
    notes = [source(project) for source in hooks.floor_note_sources]
    towers = [
        Tower(block, [_row(floor, zones, worst[floor.pk], notes) for floor in reversed(list(own))])
        for block, own in groupby(floors, lambda floor: floor.block)
    ]
    unplaced = Counter(rank for pour, rank in ranked if pour.floor_id is None)
    return Picture(towers, legend, [(legend[rank], count) for rank, count in sorted(unplaced.items())])


def _verdict_looks(project: Project, pours: Sequence[Pour]) -> dict[int, Look]:
    return {key: _VERDICTS[condition] for key, condition in conditions_of(project, pours).items()}


def _formwork_looks(project: Project, pours: Iterable[Pour]) -> dict[int, Look]:
    looks = {key: _FORMWORK[state] for source in hooks.formwork_sources for key, state in source(project).items()}
    unrecorded = _FORMWORK[Formwork.UNRECORDED]
    return {p.pk: looks.get(p.pk, _NOTHING_TO_STRIKE if p.element_type in UNPROPPED else unrecorded) for p in pours}


def _row(
    floor: Floor,
    zones: Iterable[Zone],
    looks: Mapping[int | None, Look],
    notes: Iterable[Mapping[int, Sequence[FloorNote]]],
) -> Row:
    """A pour with no zone has a cell of its own, which takes the whole floor where no pour has one."""
    cells = [Cell(zone.name, zone.pk, looks.get(zone.pk)) for zone in zones if zone.block_id == floor.block_id]
    if not any(cell.look for cell in cells):
        cells = [Cell("", None, looks.get(None))]
    elif None in looks:
        cells.append(Cell(_("No zone"), NO_PLACE, looks[None]))
    return Row(floor, cells, [note for source in notes for note in source.get(floor.pk, ())])
