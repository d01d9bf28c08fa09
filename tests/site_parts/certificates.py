from cubes.actions.imports import import_register
from cubes.models import Cube
from cubes.models.certificates import CertificateLine
from tests.core.security.roles import TECHNICIAN, VIEWER
from tests.cubes.importing.certificates.printer import certificate_of

ROUTES = {
    (VIEWER, VIEWER): "import-picture lab-certificate-page lab-certificate-picture",
    (None, TECHNICIAN): "import-page",
}
OTHER_RECORDS = {
    "import-picture": {"import": "import of certificates"},
    "lab-certificate-page": {"certificate": "certificate that was read"},
    "lab-certificate-picture": {"certificate": "certificate that was read"},
}


def add(site):
    cube = Cube.objects.marked(site.project, "R1/A").get()
    done = import_register(site.qa, site.project, site.text("certificate"), certificate_of([cube], "LAB/9001"))
    line = CertificateLine.objects.get(cube=cube)
    site.records |= {"import of certificates": done, "certificate that was read": line.certificate}
