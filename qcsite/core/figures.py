"""Numbers as a register shows them."""

from decimal import ROUND_HALF_UP, Decimal

Number = Decimal | float | int

_MOST_PLACES = 9


def exact(value: Number) -> Decimal:
    """The decimal that a float was written as."""
    return Decimal(str(value))


def rounded(value: Number, places: int = 1) -> Decimal:
    """Rounds halves up, as a laboratory does; `round` would take them to even."""
    return exact(value).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP) + 0  # Adding 0 drops the sign of −0.0.


def places_beside(value: Number, *limits: Number | None, places: int = 1) -> int:
    """The fewest decimal places that leave `value` on its own side of every limit."""
    true = exact(value)
    bounds = [exact(limit) for limit in limits if limit is not None]
    while places < _MOST_PLACES and any(rounded(true, places).compare(b) != true.compare(b) for b in bounds):
        places += 1
    return places


def figure(value: Number, *limits: Number | None, places: int = 1) -> str:
    """`value` for display, never so rounded that it seems to meet a limit that it misses: 46.975 beside 47 is 46.98."""
    return f"{rounded(value, places_beside(value, *limits, places=places)):f}"


def plain(value: Number, places: int = 0) -> str:
    """Every digit that matters and at least `places`: 47.500000 is 47.5."""
    number = exact(value).normalize()
    return f"{number:f}" if number != rounded(number, places) else f"{rounded(number, places):f}"
