"""Faults of the machine, not of the app or the input, put in words that say what to do."""

import errno
import sqlite3
from dataclasses import dataclass

from django.db import InterfaceError, OperationalError

from qcsite.core.words import gettext as _

_NO_ROOM = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}


@dataclass(frozen=True)
class Fault:
    status: int  # HTTP.
    title: str
    message: str


def fault_in(error: BaseException | None) -> Fault | None:
    """Looks behind `error` too, since tidying up after a full disk tends to raise something else."""
    chain: list[BaseException] = []
    while error is not None and error not in chain:
        chain.append(error)
        error = error.__cause__ or error.__context__
    sqlite = {getattr(link, "sqlite_errorcode", 0) & 0xFF for link in chain}
    postgresql = {getattr(link, "sqlstate", None) for link in chain}

    no_room = any(isinstance(link, OSError) and link.errno in _NO_ROOM for link in chain)
    if no_room or sqlite3.SQLITE_FULL in sqlite or "53100" in postgresql:
        message = _("The disk is full, so this was not saved. Earlier records are safe. Free some space and try again.")
        return Fault(507, _("The disk is full"), message)
    if sqlite & {sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED} or postgresql & {"55P03", "40P01", "53300"}:
        message = _("The database is busy with other work, so this was not done. Try again in a minute.")
        return Fault(503, _("The database is busy"), message)
    if sqlite & {sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN}:
        message = _("This was not saved: the disk may be full, or the data folder may not be writable.")
        return Fault(503, _("The database cannot be written"), message)
    if sqlite & {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB}:
        message = _("The database file is damaged. Restore the latest backup into a new data folder.")
        return Fault(503, _("The database is damaged"), message)
    if sqlite == {0} and any(map(_is_lost_connection, chain)):
        message = _("The database server does not answer, or refuses the app. Check that it runs, and DATABASE_URL.")
        return Fault(503, _("The database cannot be reached"), message)
    return None


def _is_lost_connection(error: BaseException) -> bool:
    state = getattr(error.__cause__, "sqlstate", None)
    return isinstance(error, OperationalError | InterfaceError) and (not state or state.startswith(("08", "57P")))
