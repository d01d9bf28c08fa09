"""Charts as SVG, drawn once for each state of their data."""

import hashlib
import io
import threading
import warnings
from collections.abc import Callable
from datetime import UTC
from typing import TYPE_CHECKING, Any

from django.core.cache import cache
from django.http import HttpRequest, HttpResponse, HttpResponseNotModified
from django.utils.translation import get_language

from qcsite.core.clock import HONG_KONG
from qcsite.core.words import day

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, BLUE, GREEN, RED, AMBER, GREY = "#212529", "#1f5fa8", "#1b7a43", "#b3261e", "#a15c00", "#6c757d"

WIDE, NARROW = 10.0, 4.4  # Inches.

_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # The browser draws the text, Chinese included.
    "svg.hashsalt": "qcsite",
    "text.parse_math": False,  # A $ in a location is a dollar sign.
    "font.family": "sans-serif",
    "font.size": 9,
    "timezone": HONG_KONG.key,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e9ecef",
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
}
_drawing = threading.Lock()  # matplotlib is not thread-safe.

Draw = Callable[["Figure"], None]


def draw_chart(draw: Draw, width: float = WIDE, height: float = 3.4, form: str = "svg") -> bytes:
    import matplotlib
    from matplotlib.figure import Figure

    with _drawing, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(width, height))
        draw(figure)
        image = io.BytesIO()
        figure.savefig(image, format=form, dpi=130, metadata={"Date": None} if form == "svg" else None)
    return image.getvalue()


def chart_response(request: HttpRequest, state: object, draw: Draw, height: float = 3.4) -> HttpResponse:
    """`state` must change whenever the chart would. `draw` runs only when it has, so fetch the data inside it."""
    narrow = "narrow" in request.GET
    key = hashlib.sha256(repr((request.get_full_path(), get_language(), state)).encode()).hexdigest()
    headers = {"ETag": f'"{key}"', "Cache-Control": "private, no-cache"}
    if request.headers.get("If-None-Match") == headers["ETag"]:
        return HttpResponseNotModified(headers=headers)
    image = cache.get_or_set(f"chart:{key}", lambda: draw_chart(draw, NARROW if narrow else WIDE, height), 24 * 3600)
    return HttpResponse(image, content_type="image/svg+xml", headers=headers)


def legend(figure: "Figure") -> None:
    """One legend for the figure, under its plots, in as many columns as fit."""
    figure.legend(loc="outside lower center", ncols=2 if figure.get_figwidth() <= NARROW else 5)


def date_axis(axes: "Axes") -> None:
    """Whole days along the foot, spelt as the pages spell them."""
    from matplotlib.dates import AutoDateLocator, num2date
    from matplotlib.ticker import FuncFormatter

    narrow = axes.figure.bbox.width / axes.figure.dpi <= NARROW
    locator = AutoDateLocator(UTC, minticks=2, maxticks=4 if narrow else 9, interval_multiples=False)  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: day(num2date(value, UTC).date())))  # type: ignore[no-untyped-call]


def say_empty(axes: "Axes", message: str) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, message, ha="center", va="center", color=GREY, transform=axes.transAxes)
