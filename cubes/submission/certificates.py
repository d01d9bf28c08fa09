"""Finds a report's certificates, and packs them with the workbook."""

import hashlib
import io
import re
import zipfile
from collections.abc import Collection, Iterable
from pathlib import PurePath

from cubes.lab.certified import report_key
from cubes.models import Cube
from cubes.models.cores import CoreSet
from cubes.models.submissions import LabCertificate
from cubes.submission.stored import intact
from qcsite.core.models import Project

_NOT_IN_A_NAME = re.compile(r"[^\w.()-]+")


def plain_number(text: str) -> str:
    return report_key(text)


def file_name(text: str) -> str:
    return _NOT_IN_A_NAME.sub("-", text).strip(".-")[:100] or "file"


def report_numbers(project: Project) -> set[str]:
    of_cubes = Cube.objects.filter(project=project, withdrawn=False).values_list("report_number", flat=True)
    of_cores = CoreSet.objects.filter(project=project).values_list("report_number", flat=True)
    return {*of_cubes.distinct(), *of_cores} - {""}


def numbers_named(name: str, numbers: Iterable[str]) -> list[str]:
    """The report numbers in a file's name, but for any that is only a part of another."""
    stem = f" {plain_number(PurePath(name).stem)} "
    found = {plain: number for number in sorted(numbers) if (plain := f" {plain_number(number)} ") in stem}
    return [number for plain, number in found.items() if not any(plain in other for other in found if other != plain)]


def certificates_for(project: Project, numbers: Collection[str]) -> dict[str, list[LabCertificate]]:
    """For each of the numbers, even one that has none."""
    held: dict[str, list[LabCertificate]] = {}
    for certificate in project.lab_certificates.filter(withdrawn=False).select_related("file").order_by("pk"):
        held.setdefault(plain_number(certificate.report_number), []).append(certificate)
    return {number: held.get(plain_number(number), []) for number in numbers}


def bundle(project: Project, name: str, workbook: bytes, numbers: Collection[str]) -> bytes:
    """A zip of the workbook and its certificates, with a list of their hashes and of the reports that have none."""
    certificates = certificates_for(project, numbers)
    packed, lines, taken = io.BytesIO(), ["SHA-256 and name of each file:"], set()
    with zipfile.ZipFile(packed, "w") as archive:

        def add(path: str, content: bytes) -> None:
            archive.writestr(path, content)
            lines.append(f"{hashlib.sha256(content).hexdigest()}  {path}")

        add(name, workbook)
        files = {one.file_id: one for some in reversed(certificates.values()) for one in reversed(some)}
        for certificate in reversed(files.values()):  # One file may hold many reports.
            stem = file_name(certificate.report_number)
            if stem.casefold() in taken:
                stem += f" ({certificate.pk})"
            taken.add(stem.casefold())
            add(f"Certificates/{stem}{PurePath(certificate.file.name).suffix.lower()}", intact(certificate.file))
        if missing := [number for number, some in certificates.items() if not some]:
            lines += ["", "Reports with no certificate attached:", *missing]
        archive.writestr("Contents.txt", "\r\n".join([*lines, ""]))
    return packed.getvalue()
