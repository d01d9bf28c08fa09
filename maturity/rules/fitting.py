"""Least squares for the two curves that are not linear in their parameters.

Maturity may be 1 to 28 (days) or 500 to 20,000 (°C·h), so it is divided by its own size before the search. Su is
solved exactly for each trial shape, and a grid picks the starting point, so no first guess can lead the fit astray.
"""

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

Span = tuple[float, float]

# A best fit at the end of one of these spans is no minimum: the parameter is running off to zero or infinity.
_LOG_RATE: Span = (-14.0, 14.0)
_LOG_EXPONENT: Span = (-8.0, 4.0)
_LOG_BETA: Span = (-3.5, 3.0)
_NEAR_THE_END = 0.5
_GRID_STEPS = 29


def hyperbolic(maturities: Sequence[float], strengths: Sequence[float], *, offset: bool) -> dict[str, float] | None:
    """Su, k and M0, with M0 between 0 and the lowest maturity. None if there is no best fit."""
    import numpy as np

    lowest, scale = min(maturities), _middle(maturities)
    given = np.array(maturities)

    def m0_of(trial: Sequence[float]) -> float:
        return trial[1] * lowest if offset else 0.0

    def shape(trial: Sequence[float]) -> Any:
        gain = math.exp(trial[0]) * (given - m0_of(trial)) / scale
        return gain / (1 + gain)

    found = _search(shape, strengths, [_LOG_RATE, (0.0, 1.0)] if offset else [_LOG_RATE])
    if found is None or _at_an_end(found[1][0], _LOG_RATE):
        return None
    su, best = found
    return {"su": su, "k": math.exp(best[0]) / scale, "m0": m0_of(best)}


def exponential(maturities: Sequence[float], strengths: Sequence[float]) -> dict[str, float] | None:
    """Su, τ and β. None if there is no best fit."""
    import numpy as np

    scale = _middle(maturities)
    inverse = scale / np.array(maturities)

    # The first unknown is ln (τ/scale)^β, which unlike τ stays of modest size whatever β is.
    def shape(trial: Sequence[float]) -> Any:
        return np.exp(-math.exp(trial[0]) * inverse ** math.exp(trial[1]))

    found = _search(shape, strengths, [_LOG_EXPONENT, _LOG_BETA])
    if found is None or _at_an_end(found[1][0], _LOG_EXPONENT) or _at_an_end(found[1][1], _LOG_BETA):
        return None
    su, best = found
    beta = math.exp(best[1])
    return {"su": su, "tau": scale * math.exp(best[0] / beta), "beta": beta}


def _middle(maturities: Sequence[float]) -> float:
    return math.sqrt(min(maturities)) * math.sqrt(max(maturities))


def _at_an_end(value: float, span: Span) -> bool:
    return not span[0] + _NEAR_THE_END < value < span[1] - _NEAR_THE_END


def _search(
    shape: Callable[[Sequence[float]], Any], strengths: Sequence[float], spans: Sequence[Span]
) -> tuple[float, list[float]] | None:
    """Su and the unknowns, each within its span, that bring Su × shape closest to the strengths."""
    import numpy as np
    from scipy.optimize import least_squares

    measured = np.array(strengths)

    def su_for(values: Any) -> float:
        return float(values @ measured / (values @ values))

    def errors(trial: Sequence[float]) -> Any:
        values = shape(trial)
        return np.nan_to_num(su_for(values) * values, nan=0.0, posinf=0.0) - measured

    with np.errstate(all="ignore"):
        grid = product(*(np.linspace(low, high, _GRID_STEPS).tolist() for low, high in spans))
        start = min(grid, key=lambda trial: float(np.square(errors(trial)).sum()))
        bounds = tuple(zip(*spans, strict=True))
        result = least_squares(errors, start, bounds=bounds, jac="3-point", ftol=1e-14, xtol=1e-14, max_nfev=2000)
        # The solver stays strictly inside its bounds; an M0 of 1e-19 is meant as 0.
        best = [round(float(value), 9) + 0.0 for value in result.x]
        su = su_for(shape(best))
    return (su, best) if result.success and 0 < su < math.inf else None
