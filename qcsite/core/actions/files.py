import hashlib
import os
import tempfile
from pathlib import Path

from django.utils.translation import gettext_noop

from qcsite.core.acting import Act
from qcsite.core.models.files import StoredFile, path_of


def store_file(act: Act, name: str, content: bytes) -> StoredFile:
    """The bytes reach the disk before their record commits, so a record never lacks its file."""
    sha256 = hashlib.sha256(content).hexdigest()
    path = path_of(sha256)
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=path.parent, prefix=".")
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, path)
        finally:
            Path(draft).unlink(missing_ok=True)
    stored = StoredFile(
        project=act.project, name=name[-255:], sha256=sha256, size=len(content), stored_at=act.at, stored_by=act.user
    )
    return act.create(stored, gettext_noop("Stored a file"))
