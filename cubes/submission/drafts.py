"""A draft's files, for its page and for the command."""

from cubes.submission.certificates import file_name
from cubes.submission.contents import Contents
from cubes.submission.hub import File, hub_name, with_certificates
from cubes.submission.imprint import Imprint
from cubes.submission.pdf import pdf
from cubes.submission.workbook import workbook


def draft_workbook(contents: Contents, imprint: Imprint) -> File:
    scope = contents.scope
    name = file_name(f"{scope.project.code}-cube-results-{scope.first}-to-{scope.last}-DRAFT")
    return File(f"{name}.xlsx", workbook(contents, imprint))


def draft_pdfs(contents: Contents, imprint: Imprint, certificates: bool = False) -> list[File]:
    project, stem, content = contents.scope.project, f"CubeResultsDRAFT{contents.scope.last}", pdf(contents, imprint)
    if certificates:
        return with_certificates(project, "Draft", stem, content, contents.report_numbers)
    return [File(hub_name(project, stem), content)]
