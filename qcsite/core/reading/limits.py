"""How large a file may be. docs/files.md states the same figures."""

from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

MEGABYTE = 1024 * 1024
MOST_BYTES = 25 * MEGABYTE
MOST_UNPACKED = 250 * MEGABYTE
MOST_REGISTER_ROWS = 200_000
MOST_READINGS = 2_000_000
MOST_COLUMNS = 500
MOST_PAGES = 500
LONGEST_PAGE_MM = 2000  # A phone can save a photo as a page well over a metre long.
MOST_PIXELS = 80_000_000


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise Refusal(
            _("The file is larger than %(limit)d MB, the most that can be read. Split it into shorter periods.")
            % {"limit": MOST_BYTES // MEGABYTE}
        )


def check_pages(count: int) -> None:
    if count > MOST_PAGES:
        message = _("There are %(count)d pages, and %(limit)d are the most that can be read at once. Split them up.")
        raise Refusal(message % {"count": count, "limit": MOST_PAGES})


def check_page_size(number: int, width: float, height: float) -> None:
    """Its sides are in points."""
    if max(width, height) * 25.4 / 72 > LONGEST_PAGE_MM:
        message = _("Page %(page)d is over %(limit)d mm long, and too large to draw. Print it to a PDF of A4 or A3.")
        raise Refusal(message % {"page": number, "limit": LONGEST_PAGE_MM})


def too_wide(where: str) -> Refusal:
    return Refusal(
        _("The file has more than %(limit)d columns (%(place)s). Delete the columns that are not needed.")
        % {"limit": MOST_COLUMNS, "place": where}
    )
