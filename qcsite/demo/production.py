"""The demo's mixes, and how each behaved."""

from collections.abc import Callable
from dataclasses import dataclass

from cubes.models import Mix, Pour

DAYS = 300


@dataclass(frozen=True)
class Production:
    """How one mix was used. `level` gives a day's mean and scatter; `marked` sets the nth sample's two cubes."""

    code: str
    details: dict[str, object]
    part: str
    element: Pour.Element
    days_ago: range
    samples: int
    volume: int
    level: Callable[[int], tuple[float, float]]
    marked: dict[int, tuple[float, float]]


_SUPPLIER_A = {"supplier_name": "Demo Ready-Mix A", "plant": "North plant"}
_SUPPLIER_B = {"supplier_name": "Demo Ready-Mix B", "plant": "East plant"}


def _made_of(binder: str, water: int) -> dict[str, str]:
    return {"proportions": f"Made up, per m³: {binder}, water {water} kg, 20 mm 640 kg, 10 mm 320 kg, fines 740 kg"}


PRODUCTION = (
    # Steady, so C2 comes; an unsteady spell then brings C1 back, with a failed mean in it.
    Production(
        "45D",
        {"grade": 45, "binder": Mix.Binder.PFA, **_SUPPLIER_A, **_made_of("cement 340 kg, pfa 115 kg", 175)},
        "slab and beams",
        Pour.Element.SLAB,
        range(DAYS, 3, -4),
        2,
        48,
        lambda ago: (62, 6.3) if 28 <= ago <= 170 else (59, 2.8),
        {116: (49.4, 50.2), 117: (50.1, 51.3), 118: (49.0, 50.4), 119: (52.3, 53.1)},
    ),
    # Steady throughout, with one low result and one pair too far apart.
    Production(
        "60D",
        {"grade": 60, "binder": Mix.Binder.PORTLAND, **_SUPPLIER_A, **_made_of("cement 480 kg", 165)},
        "columns and core walls",
        Pour.Element.COLUMN,
        range(DAYS - 2, 1, -5),
        3,
        28,
        lambda ago: (77, 3.0),
        {52: (56.1, 57.3), 140: (79.5, 63.0)},
    ),
    # Its 40th result is recent, so C2 is still to come.
    Production(
        "35D",
        {"grade": 35, "binder": Mix.Binder.GGBS, **_SUPPLIER_B, **_made_of("cement 230 kg, ggbs 160 kg", 180)},
        "stairs and parapets",
        Pour.Element.STAIR,
        range(148, 2, -3),
        1,
        18,
        lambda ago: (48, 2.6),
        {},
    ),
    Production(
        "15B",
        {"grade": 15, "binder": Mix.Binder.PORTLAND, "early_cubes": 0, **_SUPPLIER_B, **_made_of("cement 270 kg", 175)},
        "blinding and channels",
        Pour.Element.NON_STRUCTURAL,
        range(280, 20, -14),
        1,
        12,
        lambda ago: (23, 1.6),
        {},
    ),
)
