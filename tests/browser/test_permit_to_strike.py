import re
from datetime import timedelta

from playwright.sync_api import expect

from maturity.actions.apparatus import add_apparatus
from maturity.actions.sensors import add_sensor
from qcsite.core import clock
from qcsite.core.words import moment

HOUR = timedelta(hours=1)
# In a tank at 20 °C these lie on S = 10 ln(M / 200), so 12 MPa corrected needs 896 °C·h: 30 h at 30 °C.
CUBES = "1 8.7 8.8\n3 19.7 19.8\n7 28.2 28.2\n14 35.1 35.2\n28 42.1 42.1"


def test_from_calibration_cubes_to_a_printed_permit(site, sign_in):
    cast = clock.now().replace(second=0, microsecond=0) - 36 * HOUR
    with clock.held_at(cast):  # Logged on its day, so that its approver has nothing to tick.
        pour = site.pour(on=cast.date(), ended_at=cast)
    dates = {"calibrated_on": (cast - 240 * HOUR).date(), "calibration_due": clock.today()}
    probe = add_apparatus(site.engineer, site.project, name="Probe", serial_number="P-1", certificate="C-1", **dates)
    warm, cool = (add_sensor(site.engineer, pour, name, apparatus=probe) for name in ("Mid-span", "Edge"))
    engineer, qa = sign_in(site.engineer, viewport={"width": 375, "height": 740}), sign_in(site.qa)

    engineer.goto(site.url("calibration-add", site.mix))
    engineer.fill("[name=tank]", "20")
    engineer.fill("[name=cubes]", CUBES)
    with engineer.expect_navigation():
        engineer.press("[name=tank]", "Enter")
    expect(engineer.get_by_role("row", name="Logarithmic")).to_contain_text("Chosen")
    qa.goto(engineer.url)
    qa.get_by_role("link", name="Approve", exact=True).click()
    qa.get_by_role("button", name="Approve").click()
    expect(qa.locator("h1")).to_contain_text("Approved")

    engineer.goto(site.url("pour", pour))
    engineer.get_by_role("link", name="Add a formwork element").click()
    engineer.select_option("[name=stage]", "slab_soffit")
    engineer.fill("[name=stress]", "6")
    engineer.get_by_role("button", name="Save").click()
    expect(engineer.locator("#answer")).to_contain_text("has no usable readings")

    engineer.goto(site.url("token-add"))
    engineer.fill("main [name=name]", "Deck gateway")
    engineer.get_by_role("button", name="Make the token").click()
    expect(engineer.locator("h1")).to_contain_text("Token for")
    token = re.search(r"qcs_[\w-]+", engineer.content())[0]

    def send(half_hours):
        readings = [
            {"sensor": sensor.pk, "time": (cast + half * HOUR / 2).isoformat(), "celsius": celsius}
            for half in half_hours
            for sensor, celsius in ((warm, 38), (cool, 30))
        ]
        headers = {"Authorization": f"Bearer {token}"}
        assert engineer.request.post("/api/v1/readings", headers=headers, data={"readings": readings}).ok

    send(range(53))
    engineer.clock.install()
    engineer.goto(site.url("board"))
    expect(engineer.locator("#board")).to_contain_text("Not yet")
    expect(engineer.locator("#board")).to_contain_text("Edge governs")
    assert engineer.evaluate("document.documentElement.scrollWidth") <= 375
    send(range(50, 73))
    engineer.clock.run_for(61_000)
    expect(engineer.locator("#board")).to_contain_text(f"Rules met since {moment(cast + 30 * HOUR)}")

    engineer.locator("#board h2 a").click()
    engineer.get_by_role("link", name="Request a permit").click()
    engineer.get_by_label("deflection will be acceptable").check()
    engineer.get_by_label("cured and protected").check()
    engineer.get_by_role("button", name="Request the permit").click()
    expect(engineer.locator("h1")).to_contain_text("Awaiting approval")

    qa.goto(site.url("home"))
    qa.get_by_role("link", name="Slab soffit").click()
    qa.get_by_role("button", name="Approve the permit").click()
    expect(qa.locator("h1")).to_contain_text("Permit to strike PTS-0001")
    expect(qa.locator(".permit")).to_contain_text(re.compile(r"Edge reached 12\.0\d MPa at 30\.0 h"))
    qa.wait_for_function("() => document.querySelector('.chart img').naturalWidth > 0")
    assert len(re.findall(rb"/Type\s*/Page\b", qa.pdf(prefer_css_page_size=True))) == 1
