"""Tells one state of the code from another, so that nobody has to remember to say that a rule has changed."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGES = ("cubes", "maturity", "qcsite/core")


@cache
def edition() -> str:
    root, digest = Path(__file__).resolve().parents[2], hashlib.sha256()
    for package in _PACKAGES:
        for path in sorted((root / package).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
