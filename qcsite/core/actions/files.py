import hashlib

from django.utils.translation import gettext_noop

from qcsite.core.acting import Act
from qcsite.core.models.files import StoredFile, path_of
from qcsite.core.storage.drafts import replacing


def store_file(act: Act, name: str, content: bytes) -> StoredFile:
    """The bytes reach the disk before their record commits, so a record never lacks its file."""
    sha256 = hashlib.sha256(content).hexdigest()
    path = path_of(sha256)
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            file.write(content)
    stored = StoredFile(
        project=act.project, name=name[-255:], sha256=sha256, size=len(content), stored_at=act.at, stored_by=act.user
    )
    return act.create(stored, gettext_noop("Stored a file"))
