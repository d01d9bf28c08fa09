"""Where `maturity`, which `cubes` never imports, asks to be called. It adds itself when the app starts."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from cubes.models import Mix
from qcsite.core.acting import Act
from qcsite.core.models import Project


@dataclass(frozen=True)
class Striking:
    """One striking stage of a pour, for a case's warning and for a submission."""

    pour_id: int
    element: str
    url: str
    ready: bool  # The rules would let it be struck now.
    required: float | None = None
    permit_number: int | None = None
    route: str = ""
    strength: float | None = None  # What the permit relied on.
    requested_by: str = ""
    approved_by: str = ""
    approved_at: datetime | None = None
    struck_at: datetime | None = None
    flag: str = ""  # Why later data undermines the permit.
    basis: str = ""  # What the permit rests on: "period", "maturity", "cubes", "cores" or "results".
    leave: str = ""  # The RSE's written leave, if the permit needed it.
    unpermitted: bool = False  # Struck with no permit that was valid then.


# Called inside the action, with the keys of the pours whose details, cubes, cores or verdicts may have changed.
pours_changed: list[Callable[[Act, Collection[int]], None]] = []
# Called inside the action, when a mix's make-up has changed.
mix_revised: list[Callable[[Act, Mix], None]] = []
# Each gives the striking stages of the project's pours cast from one day to another.
striking_sources: list[Callable[[Project, date, date], Sequence[Striking]]] = []


def strikings(project: Project, first: date = date.min, last: date = date.max) -> list[Striking]:
    return [striking for source in striking_sources for striking in source(project, first, last)]
