"""The main pages, in both languages: axe-core finds nothing serious, and each fits a phone."""

from axe_playwright_python.sync_playwright import Axe

from qcsite.core.actions.people import choose_language
from tests.core.security.routes import listed_routes
from tests.whole_site import WholeSite

MAIN = """
    home register series pour pour-add cube due grid case board element calibration submission-draft audit
    dispatches dispatch-add dispatch laboratories imports gate pour-gate plan-add deliveries building blocks places
    rebound rebound-pour devices approvals half-yearly permit amendment
"""


def test_the_main_pages(transactional_db, sign_in, monkeypatch):
    monkeypatch.setattr("qcsite.core.charts.draw_chart", lambda *_: b'<svg xmlns="http://www.w3.org/2000/svg"/>')
    site, axe, wrong = WholeSite("N"), Axe(), []
    routes = [route for route in listed_routes() if route.name in MAIN.split()]
    assert len(routes) == len(MAIN.split())
    page = sign_in(site.qa)
    for language, width in (("en", 1280), ("zh-hant", 375)):
        choose_language(site.qa, language)
        page.set_viewport_size({"width": width, "height": 800})
        for route in routes:
            assert page.goto(route.url(site)).ok
            assert page.get_attribute("html", "lang") == language
            for found in axe.run(page).response["violations"]:
                if found["impact"] in ("serious", "critical"):
                    wrong.append(f"{route.name}, {width} px: {found['id']} at {found['nodes'][0]['html'][:150]}")
            if page.evaluate("document.documentElement.scrollWidth") > width:
                wrong.append(f"{route.name} is wider than {width} px")
    assert not wrong, "\n".join(wrong)
