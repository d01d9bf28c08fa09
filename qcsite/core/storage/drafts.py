"""Writes a file whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


def unused_name(folder: Path, prefix: str) -> Path:
    """Not `tempfile`'s, which on Windows tries almost for ever in a folder that denies writing (CPython 66305)."""
    return folder / f"{prefix}{secrets.token_hex(12)}"


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """What is written takes the place of `path` once it is all on the disk. Only its owner can read it."""
    draft = unused_name(path.parent, ".draft-")
    handle = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0), 0o600)
    try:
        with os.fdopen(handle, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)
