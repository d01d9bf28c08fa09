"""What a batch's readings hash to, so that `verify` finds one that was altered."""

from collections.abc import Iterable
from hashlib import sha256

from maturity.models.readings import Batch, BatchPart


def digest_of(parts: Iterable[BatchPart]) -> str:
    digest = sha256()
    for part in sorted(parts, key=lambda part: part.sensor_id):
        digest.update(b"%d:%d:" % (part.sensor_id, len(part.packed)) + bytes(part.packed) + bytes(part.replaced))
    return digest.hexdigest()


def toggled(running: str, parts: Iterable[BatchPart]) -> str:
    """Puts parts into an open batch's digest, or takes them out, without reading its other parts."""
    number = int(running or "0", 16)
    for part in parts:
        number ^= int(digest_of([part]), 16)
    return f"{number:064x}"


def is_intact(batch: Batch) -> bool:
    parts = batch.parts.all()
    return toggled("", parts) == batch.running_digest if batch.is_open else digest_of(parts) == batch.digest
