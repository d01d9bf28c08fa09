"""Who may supply structural concrete (clause 11.7.1). Volumes in m³."""

from decimal import Decimal
from enum import StrEnum

SMALL_PROJECT = Decimal(50)
# Policy: the warning comes at four fifths of the limit.
NEARLY = Decimal(40)


class Supply(StrEnum):
    CERTIFIED = "certified"
    REMOTE = "remote"
    SMALL = "small"
    NO_QUALITY_SYSTEM = "no_quality_system"
    UNCERTIFIED = "uncertified"

    @property
    def flagged(self) -> bool:
        return self in (Supply.NO_QUALITY_SYSTEM, Supply.UNCERTIFIED)


def supply(*, certified: bool, quality_system: bool, remote: bool, project_volume: Decimal) -> Supply:
    """`project_volume` is all of its concrete, so reaching the limit takes the exception from earlier pours too."""
    if certified:
        return Supply.CERTIFIED
    if not remote and project_volume >= SMALL_PROJECT:
        return Supply.UNCERTIFIED
    if not quality_system:
        return Supply.NO_QUALITY_SYSTEM
    return Supply.REMOTE if remote else Supply.SMALL


def nearing_limit(project_volume: Decimal) -> bool:
    return NEARLY <= project_volume < SMALL_PROJECT
