"""What `maturity` adds to the picture of the building. Each source takes a fixed number of queries."""

from collections.abc import Callable, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from cubes.models import Pour
from qcsite.core.models import Project

# Nothing is propped under these, so the lack of recorded props is no cause for doubt.
UNPROPPED = {
    *(Pour.Element.COLUMN, Pour.Element.WALL, Pour.Element.SHEAR_WALL, Pour.Element.MASS_WALL),
    *(Pour.Element.RAFT, Pour.Element.PILE_CAP, Pour.Element.NON_STRUCTURAL),
}


class Formwork(StrEnum):
    """Where a pour's formwork stands. Of several that are true, the first is given."""

    ALERT = "alert"  # A permit is flagged, or something was struck without one, and nobody has dealt with it.
    PROPS = "props"  # Props stand, and no approved permit releases them.
    STANDING = "standing"  # So does other formwork.
    UNRECORDED = "unrecorded"
    PERMITTED = "permitted"  # All that still stands has an approved permit.
    STRUCK = "struck"


class FloorNote(NamedTuple):
    tone: str  # As for the status tag.
    words: str
    url: str


# By the pour's key. A pour that is left out has no formwork recorded.
formwork_sources: list[Callable[[Project], Mapping[int, Formwork]]] = []
# By the floor's key.
floor_note_sources: list[Callable[[Project], Mapping[int, Sequence[FloorNote]]]] = []
