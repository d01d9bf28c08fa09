"""A small site with every kind of record, built through the real actions, in which all typed text is awkward."""

from datetime import UTC, timedelta
from decimal import Decimal

from django_otp.plugins.otp_totp.models import TOTPDevice

from cubes.actions import case_decisions, cases, couplers, imports, results, resumptions, submissions, suppliers
from cubes.actions.pours import NewCube, NewSample
from cubes.models.cases import Case
from cubes.models.cores import Decision
from cubes.models.stops import Resumption, Stop
from cubes.submission.scope import Scope
from maturity.actions import apparatus, calibrations, elements, gateways, log_files, permits, proposals, sensors
from maturity.actions.curing import Curing, Upload
from maturity.actions.validations import record_validation
from maturity.models.calibrations import Cured
from maturity.rules.constants import Specimen
from maturity.rules.routes import Route
from maturity.rules.stages import Stage
from qcsite.core import clock
from qcsite.core.acting import THE_APP
from qcsite.core.actions import people
from qcsite.core.models import Role
from tests import site_parts
from tests.site import FIRST_DAY, Site

AWKWARD = "=1+1<script>$x_$\"'"
PDF = b"%PDF-1.4\n%%EOF\n"
HOUR, DAY = timedelta(hours=1), timedelta(days=1)


def logger_file(start, hours, step=1):
    times = (start.astimezone(clock.HONG_KONG) + n * HOUR for n in range(0, hours + 1, step))
    rows = (f"{time:%Y-%m-%d %H:%M},{27 + n % 3 / 10}\n" for n, time in enumerate(times))
    return f"Time,{AWKWARD[:-2]} (°C)\n{''.join(rows)}".encode()


class WholeSite(Site):
    """`records` has one of each kind, by the name that URLs give its key. `sign` is in all of its text."""

    def __init__(self, sign):
        self.sign, self.records = sign, {}
        self.now = clock.now().replace(minute=0, second=0, microsecond=0)
        details = {name: self.text(name) for name in ("bd_reference", "address", "rse", "contractor", "laboratory")}
        super().__init__(f"{AWKWARD}{sign}", **details)
        self.mix = self.add_mix(self.text("40D"), 40, supplier_name=self.text("supplier"), plant=self.text("plant"))
        self._cubes()
        self._case()
        self._stop()
        self._papers()
        self._calibration()
        self._striking()
        for add in site_parts.each("add"):
            add(self)
        self.records["submission"] = submissions.issue_submission(self.qa, Scope.of(self.project, None, None))
        self.records["notice"] = self.qa.notices.earliest("pk")
        self.records["person"] = self.person("with-a-phone", Role.VIEWER)
        TOTPDevice.objects.create(user=self.records["person"], name="authenticator")

    def text(self, what):
        return f"{AWKWARD}{what}樓{self.sign}"

    def person(self, name, role, **details):
        person = super().person(name, role, email=f"{name}@example.com", **details)
        return people.change_person(THE_APP, person, name=self.text(name))

    def pour(self, *arguments, **details):
        return super().pour(*arguments, **{"location": self.text("slab"), "reference": self.text("P")} | details)

    def _cubes(self):
        """A failed mean, with a low result in it whose correction waits."""
        result = {"report_number": self.text("report"), "remarks": self.text("remarks")}
        for n, strength in enumerate((46, 45, 44, 30)):
            new = self.new_sample(self.text(f"S{n}"), ticket=self.text("ticket"))
            sample = self.pour([new], volume=Decimal(60)).samples.get()
            for cube in self.cubes(sample):
                self.crush(cube, strength, **result)
        amendment = results.correct_result(self.technician, cube, self.text("why"), strength=Decimal(50))
        awaited = self.cubes(self.sample(number=self.text("S9"), on=clock.today() - 28 * DAY))[0]
        self.records |= {"mix": self.mix, "series": self.series(), "sample": sample, "cube": cube}
        self.records |= {"amendment": amendment, "awaited cube": awaited}

    def _case(self):
        pour = self.records["sample"].pour
        case = self.project.cases.get(kind=Case.Kind.LOW)
        cases.start_investigation(self.qa, case)
        note = cases.comment(self.qa, case, self.text("comment"), (self.text("photo") + ".pdf", PDF))
        cores = {"location": self.text("grid"), "tested_on": pour.cast_on + 40 * DAY, "strengths": [Decimal(41)] * 3}
        core_set = case_decisions.record_cores(self.technician, case, pour, **cores)
        case_decisions.decide_pour(self.qa, case, pour, Decision.Outcome.CORES, self.text("grounds"))
        cases.conclude(self.qa, case, self.text("conclusion"))
        closure = cases.close(self.second_qa, case)
        cases.reopen(self.qa, case, self.text("why"))
        cases.report_suspect(self.viewer, self.project, self.text("honeycombing"), [pour])
        self.records |= {"case": case, "case pour": pour, "note": note, "core_set": core_set, "closure": closure}

    def _stop(self):
        """Forty results that pass, but scatter too widely."""
        mix = self.add_mix(self.text("30D"), 30)
        rows = [f"W{n},{FIRST_DAY + n // 20 * DAY},{mix},C30,{(42, 61)[n % 2]},{(43, 62)[n % 2]}" for n in range(40)]
        register = "\n".join(["Sample,Date cast,Mix,Grade,Cube A,Cube B", *rows]).encode()
        imports.import_register(self.qa, self.project, "scattered.csv", register)
        stop = Stop.objects.get(series=self.series(mix))
        cases.start_investigation(self.qa, stop.case)
        resumptions.resume(self.qa, stop, Resumption.Kind.TEMPORARY, self.text("why"))
        self.records["stop case"] = stop.case

    def _papers(self):
        today, copy = clock.today(), (self.text("copy") + ".pdf", PDF)
        valid = {"number": self.text("Q"), "issuer": self.text("issuer"), "valid_from": today, "valid_to": today + DAY}
        self.records["supplier"] = supplier = self.project.suppliers.get()
        self.records["certificate"] = suppliers.add_certificate(self.qa, supplier, copy, **valid)
        named = {name: self.text(name) for name in ("mark", "product", "batch")}
        figures = {
            "diameter": 32,
            "length": Decimal(95),
            "elongation": Decimal("0.2"),
            "tensile_strength": Decimal(600),
        }
        self.records["test"] = couplers.record_coupler_test(self.qa, self.project, tested_on=today, **named, **figures)
        [self.records["lab certificate"]] = submissions.attach_certificates(
            self.qa, self.project, [copy], self.text("report")
        )

        def register(number):
            row = f"{number},2024-06-03,35D,C35,{AWKWARD[:-2]},45,46"
            return (
                f"{self.text('register')}.csv",
                f"Sample,Date cast,Mix,Grade,Location,Cube A,Cube B\n{row}\n".encode(),
            )

        self.records["import"] = imports.import_register(self.qa, self.project, *register("R1"))
        self.records["draft import"] = imports.upload_register(self.qa, self.project, *register("R2"))

    def _calibration(self):
        made = self.now - 40 * DAY
        curing = Curing(Cured.Basis.LOG, cast_at=made, log=Upload(self.text("tank") + ".csv", logger_file(made, 700)))
        cubes = [(24, 12), (72, 23), (168, 31), (336, 38), (672, 45)]
        trial = calibrations.Trial(cubes, curing, report_number=self.text("report"))
        calibration = calibrations.draft_calibration(self.engineer, self.mix, trial)
        calibrations.approve_calibration(self.qa, calibration, self.text("why"))
        validation = record_validation(self.technician, calibration, self.text("V"), 24, made + 3 * DAY, curing=curing)
        specimens = [
            Specimen(celsius, 24 * days, round(60 * rate * days / (1 + rate * days), 1))
            for celsius, rate in ((15, 0.12), (27, 0.24), (40, 0.47))
            for days in (1, 2, 4, 7, 14)
        ]
        proposals.write_proposal(self.engineer, self.mix, estimation=self.text("wording"))
        self.records |= {"calibration": calibration, "validation": validation}
        self.records["derivation"] = calibrations.derive_constants(self.engineer, self.mix, specimens)
        self.records["draft calibration"] = calibrations.draft_calibration(self.engineer, self.mix, trial)

    def _striking(self):
        cast, by = self.now - 60 * HOUR, self.engineer
        new = NewSample("", [NewCube(), NewCube()])
        pour = self.pour([new], on=cast.date(), started_at=cast, ended_at=cast)
        named = {name: self.text(name) for name in ("name", "serial_number", "certificate")}
        days = {"calibrated_on": cast.date() - 30 * DAY, "calibration_due": cast.date() + 300 * DAY}
        probe = apparatus.add_apparatus(by, self.project, (self.text("copy") + ".pdf", PDF), **named, **days)
        sensor = sensors.add_sensor(by, pour, self.text("sensor"), apparatus=probe)
        name, log = self.text("log") + ".csv", logger_file(cast, 60)
        readings = {int((cast + n * HOUR / 2).astimezone(UTC).timestamp()): 27 + n % 3 / 10 for n in range(121)}
        tie = log_files.Tie("1", sensor, readings)
        batch = log_files.import_log(by, log_files.hold_draft(by, pour, name, log), [tie], read_as={}, roles={"x": {}})
        element = elements.add_element(by, pour, elements.Plan(Stage.SLAB_SOFFIT, self.text("soffit"), Decimal(5)))
        asked = {"deflection": True, "protection": True, "remarks": self.text("remarks")}
        permit = permits.approve_permit(self.qa, permits.request_permit(by, element, Route.MATURITY, **asked))
        self.records |= {
            "pour": pour,
            "apparatus": probe,
            "file": probe.certificate_file,
            "sensor": sensor,
            "batch": batch,
        }
        self.records |= {"element": element, "permit": permit, "draft": log_files.hold_draft(by, pour, name, log)}
        self.records["token"], self.gateway_secret = gateways.make_token(by, self.project, self.text("gateway"))
