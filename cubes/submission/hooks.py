"""Where tests on the structure, which `cubes` cannot import, tell a submission how they stand."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from qcsite.core.models import Project


class ReboundCover(NamedTuple):
    """The rebound hammer tests of one floor and kind of element, or the share witnessed (PNAP APP-167)."""

    key: str  # The same for the same floor and kind, in any language and any version.
    label: str  # Such as "Tower 1 12/F: transfer beams", in the active language.
    url: str
    needed: int
    done: int


# Each gives the cover of the floors that these pours are on.
rebound_sources: list[Callable[[Project, Collection[int]], Sequence[ReboundCover]]] = []


def rebound_cover(project: Project, pours: Collection[int]) -> list[ReboundCover]:
    return [cover for source in rebound_sources for cover in source(project, pours) if cover.needed]
