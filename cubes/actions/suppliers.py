from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cubes.models.suppliers import Certificate, Supplier
from qcsite.core.acting import Act, Actor, acting, needs_reason
from qcsite.core.actions.files import store_file
from qcsite.core.models import Role
from qcsite.core.refusal import Refusal

Copy = tuple[str, bytes]  # A file's name and content.


def add_certificate(by: Actor, supplier: Supplier, copy: Copy | None = None, **details: Any) -> Certificate:
    with acting(by, supplier.project, Role.QA) as act:
        certificate = Certificate(supplier=supplier, **details, **_stored(act, copy))
        _check(certificate)
        return act.create(certificate, gettext_noop("Added a supplier's certificate"))


def change_certificate(
    by: Actor, certificate: Certificate, reason: str, seen: str | None = None, copy: Copy | None = None, **details: Any
) -> Certificate:
    with acting(by, certificate.supplier.project, Role.QA) as act:
        act.reload(certificate, seen)
        action = gettext_noop("Changed a supplier's certificate")
        act.update(certificate, action, needs_reason(reason), **details, **_stored(act, copy))
        _check(certificate)
    return certificate


def _stored(act: Act, copy: Copy | None) -> dict[str, Any]:
    return {"file": store_file(act, *copy)} if copy else {}


def _check(certificate: Certificate) -> None:
    if certificate.valid_to < certificate.valid_from:
        raise Refusal(_("The certificate cannot end before it starts."), "valid_to")
    if certificate.kind == Certificate.Kind.EQUIVALENT and not certificate.issuer.strip():
        raise Refusal(_("Name the scheme that is equivalent to QSPSC."), "issuer")
