from qcsite.core.models.audit import AuditEntry, AuditHead
from qcsite.core.models.files import StoredFile
from qcsite.core.models.notices import Notice
from qcsite.core.models.people import Membership, Role, User
from qcsite.core.models.projects import Project
from qcsite.core.models.record import Record

__all__ = ["AuditEntry", "AuditHead", "Membership", "Notice", "Project", "Record", "Role", "StoredFile", "User"]
