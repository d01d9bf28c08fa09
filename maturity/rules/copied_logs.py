"""Policy: sensors of two pours cannot both count the same run of readings. That is one log used twice."""

from typing import TYPE_CHECKING, Any, NamedTuple

from maturity.rules.history import COLDEST, HOTTEST, RESET_VALUE

if TYPE_CHECKING:
    from numpy.typing import NDArray

# Seconds since 1970 and °C, oldest first.
Columns = tuple["NDArray[Any]", "NDArray[Any]"]

SHORTEST_RUN = 24
LEAST_SPAN = 1.0
# A value that was converted from °F, or saved again by Excel, is still the same value.
SAME_WITHIN = 0.001


class Run(NamedTuple):
    first: int
    last: int
    length: int


def shared_runs(one: Columns, other: Columns) -> list[Run]:
    """Only the times that both logs have are compared, so a thinned copy is found too."""
    import numpy as np

    seconds, mine, theirs = np.intersect1d(one[0], other[0], assume_unique=True, return_indices=True)
    celsius = one[1][mine]
    alike = abs(celsius - other[1][theirs]) < SAME_WITHIN
    edges = np.flatnonzero(np.diff(alike, prepend=False, append=False)).reshape(-1, 2)
    return [
        Run(int(seconds[start]), int(seconds[stop - 1]), stop - start)
        for start, stop in edges[edges[:, 1] - edges[:, 0] >= SHORTEST_RUN].tolist()
        if varies(celsius[start:stop])
    ]


def varies(celsius: "NDArray[Any]") -> bool:
    """Two probes that fail alike are no copy, so fault values make no span."""
    real = celsius[(celsius >= COLDEST) & (celsius <= HOTTEST) & (celsius != RESET_VALUE)]
    return len(real) > 0 and round(float(real.max() - real.min()), 6) >= LEAST_SPAN
