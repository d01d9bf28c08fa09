from tests.core.security.roles import VIEWER

ROUTES = {(VIEWER, VIEWER): "case-report-pdf case-closure-pdf"}
