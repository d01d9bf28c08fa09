"""How large a file may be. docs/files.md states the same figures."""

from qcsite.core.refusal import Refusal
from qcsite.core.words import gettext as _

MEGABYTE = 1024 * 1024
MOST_BYTES = 25 * MEGABYTE
MOST_UNPACKED = 250 * MEGABYTE
MOST_REGISTER_ROWS = 200_000
MOST_READINGS = 2_000_000
MOST_COLUMNS = 500


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise Refusal(
            _("The file is larger than %(limit)d MB, the most that can be read. Split it into shorter periods.")
            % {"limit": MOST_BYTES // MEGABYTE}
        )


def too_wide(where: str) -> Refusal:
    return Refusal(
        _("The file has more than %(limit)d columns (%(place)s). Delete the columns that are not needed.")
        % {"limit": MOST_COLUMNS, "place": where}
    )
