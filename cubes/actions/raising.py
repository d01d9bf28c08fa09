"""Opens the cases that a judgement calls for."""

from datetime import date

from cubes.models import Series
from qcsite.core.acting import Act


def after_judging(act: Act, series: Series, since: date) -> None:
    """The stored verdicts of samples cast from `since` may have changed, or the pours among them."""
