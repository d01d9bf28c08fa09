"""How long new concrete must be cured and protected (Table 10.3)."""

from datetime import datetime, timedelta
from typing import NamedTuple

from qcsite.core.words import Phrase, gettext_noop, phrase

# Days in average conditions, and in poor. Good conditions need no set period.
PORTLAND_DAYS, OTHER_DAYS = (3, 4), (4, 6)


class Protection(NamedTuple):
    average: datetime
    poor: datetime

    @property
    def sentence(self) -> Phrase:
        message = gettext_noop(
            "Cure and protect until %(average)s, or until %(poor)s if unsheltered or under 50%% humidity (Table 10.3). "
            "No period is set over 80%% humidity, out of sun and wind."
        )
        return phrase(message, average=self.average, poor=self.poor)


def protection(cast: datetime, blended: bool) -> Protection:
    """The earliest ends of curing, from the end of placing."""
    return Protection(*(cast + timedelta(days=days) for days in (OTHER_DAYS if blended else PORTLAND_DAYS)))
