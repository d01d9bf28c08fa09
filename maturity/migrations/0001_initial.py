import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        ("cubes", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="PourSummary",
            fields=[
                (
                    "pour",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="cubes.pour",
                    ),
                ),
                ("basis", models.CharField(max_length=64)),
                ("content", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Apparatus",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[("sensor", "Sensor, or logger with its own sensor"), ("logger", "Logger")],
                        default="sensor",
                        max_length=6,
                        verbose_name="kind",
                    ),
                ),
                ("name", models.CharField(max_length=100, verbose_name="make and model")),
                ("serial_number", models.CharField(max_length=60, verbose_name="serial number")),
                ("certificate", models.CharField(max_length=100, verbose_name="certificate number")),
                ("calibrated_on", models.DateField(verbose_name="calibrated on")),
                ("calibration_due", models.DateField(verbose_name="calibration due")),
                (
                    "earlier_certificates",
                    models.JSONField(blank=True, default=list, verbose_name="earlier certificates"),
                ),
                (
                    "certificate_file",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                        verbose_name="copy of the certificate",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="apparatus",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "apparatus",
                "ordering": ["serial_number", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "origin",
                    models.CharField(
                        choices=[("file", "Logger file"), ("gateway", "Gateway"), ("typed", "Typed in")],
                        max_length=7,
                        verbose_name="source",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=255, verbose_name="name")),
                ("read_as", models.JSONField(default=dict, verbose_name="how the file was read")),
                ("added_at", models.DateTimeField(verbose_name="added at")),
                ("new", models.PositiveIntegerField(verbose_name="new readings")),
                ("corrected", models.PositiveIntegerField(verbose_name="corrected readings")),
                ("reason", models.TextField(blank=True, verbose_name="reason for the corrections")),
                ("digest", models.CharField(max_length=64, verbose_name="SHA-256 of the readings")),
                ("withdrawn_at", models.DateTimeField(null=True, verbose_name="withdrawn at")),
                ("withdrawn_reason", models.TextField(blank=True, verbose_name="reason for withdrawal")),
                (
                    "added_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="added by",
                    ),
                ),
                (
                    "file",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                        verbose_name="file",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "batch of readings",
            },
        ),
        migrations.CreateModel(
            name="Derivation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("mix_revision", models.PositiveIntegerField(verbose_name="mix revision")),
                ("specimens", models.JSONField(verbose_name="specimens")),
                ("rates", models.JSONField(verbose_name="rates")),
                ("datum", models.FloatField(verbose_name="datum temperature (°C)")),
                ("q", models.FloatField(verbose_name="Q (K)")),
                ("created_at", models.DateTimeField(verbose_name="entered at")),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="entered by",
                    ),
                ),
                (
                    "mix",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="derivations",
                        to="cubes.mix",
                        verbose_name="mix",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "derivation of constants",
                "ordering": ["-pk"],
            },
        ),
        migrations.CreateModel(
            name="Calibration",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("tank", "Cured in a tank at a constant temperature"),
                            ("log", "Cured beside a temperature logger"),
                            ("known", "The maturity is already known"),
                        ],
                        max_length=5,
                        verbose_name="curing",
                    ),
                ),
                ("tank", models.FloatField(blank=True, null=True, verbose_name="tank temperature (°C)")),
                ("cast_at", models.DateTimeField(blank=True, null=True, verbose_name="cubes made at")),
                ("channel", models.CharField(blank=True, max_length=200, verbose_name="channel")),
                ("date_order", models.CharField(blank=True, max_length=3, verbose_name="date order")),
                ("log_unit", models.CharField(blank=True, max_length=1, verbose_name="unit")),
                ("mix_revision", models.PositiveIntegerField(verbose_name="mix revision")),
                ("version", models.PositiveIntegerField(verbose_name="version")),
                ("label", models.CharField(max_length=120, verbose_name="calibration")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("approved", "Approved"),
                            ("superseded", "Superseded"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="draft",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                (
                    "function",
                    models.CharField(
                        choices=[("nurse-saul", "Nurse-Saul"), ("arrhenius", "Arrhenius equivalent age")],
                        max_length=10,
                        verbose_name="maturity function",
                    ),
                ),
                ("datum", models.FloatField(default=0.0, verbose_name="datum temperature (°C)")),
                ("q", models.FloatField(default=5000.0, verbose_name="Q (K)")),
                ("reference", models.FloatField(default=20.0, verbose_name="reference temperature (°C)")),
                ("cubes", models.JSONField(verbose_name="cubes")),
                ("tested_on", models.DateField(verbose_name="last cube crushed on")),
                (
                    "report_number",
                    models.CharField(blank=True, max_length=100, verbose_name="laboratory report number"),
                ),
                ("offset", models.BooleanField(default=True, verbose_name="fit the hyperbolic curve's offset, M0")),
                ("fits", models.JSONField(verbose_name="fitted curves")),
                ("form", models.CharField(max_length=11, verbose_name="chosen curve")),
                ("approved_at", models.DateTimeField(null=True, verbose_name="approved at")),
                ("justification", models.TextField(blank=True, verbose_name="justification of the constants")),
                ("validated_on", models.DateField(null=True, verbose_name="last validated on")),
                ("suspended_at", models.DateTimeField(null=True, verbose_name="suspended at")),
                ("withdrawal", models.TextField(blank=True, verbose_name="reason for withdrawal")),
                (
                    "approved_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="entered by",
                    ),
                ),
                (
                    "log",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                        verbose_name="curing log",
                    ),
                ),
                (
                    "mix",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="cubes.mix",
                        verbose_name="mix",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calibrations",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "derivation",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="maturity.derivation",
                        verbose_name="derivation of constants",
                    ),
                ),
            ],
            options={
                "verbose_name": "calibration",
                "ordering": ["mix_id", "-version"],
            },
        ),
        migrations.CreateModel(
            name="Element",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("vertical", "Vertical formwork"),
                            ("slab_soffit", "Slab soffit, props left in"),
                            ("beam_soffit", "Beam soffit, props left in"),
                            ("slab_props", "Props to a slab"),
                            ("beam_props", "Props to a beam"),
                            ("cantilever_props", "Props to a cantilever"),
                            ("transfer", "Falsework or props under a long span or transfer structure"),
                        ],
                        max_length=16,
                        verbose_name="type",
                    ),
                ),
                (
                    "stress",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=5,
                        null=True,
                        verbose_name="stress that the concrete will carry (MPa)",
                    ),
                ),
                (
                    "specified",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        max_digits=5,
                        null=True,
                        verbose_name="strength set by the engineer (MPa)",
                    ),
                ),
                (
                    "stated_period_h",
                    models.DecimalField(
                        blank=True,
                        decimal_places=1,
                        max_digits=5,
                        null=True,
                        verbose_name="period stated by the engineer (h)",
                    ),
                ),
                ("cold", models.BooleanField(default=False, verbose_name="curing below 15 °C")),
                ("left_out", models.JSONField(default=list, verbose_name="sensors left out")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                ("struck_at", models.DateTimeField(null=True, verbose_name="struck at")),
                ("struck_without_permit", models.BooleanField(default=False, verbose_name="struck without a permit")),
                (
                    "case",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.case",
                        verbose_name="case",
                    ),
                ),
                (
                    "pour",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="elements",
                        to="cubes.pour",
                        verbose_name="pour",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="elements",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "struck_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="striking recorded by",
                    ),
                ),
            ],
            options={
                "verbose_name": "formwork element",
            },
        ),
        migrations.CreateModel(
            name="LogDraft",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=255)),
                ("content", models.BinaryField()),
                ("uploaded_at", models.DateTimeField()),
                (
                    "pour",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="cubes.pour"),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LogFormat",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("signature", models.CharField(max_length=16)),
                ("roles", models.JSONField()),
                (
                    "project",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.project"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Permit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "route",
                    models.CharField(
                        choices=[("period", "Minimum period"), ("maturity", "Maturity"), ("cubes", "Site-cured cubes")],
                        max_length=8,
                        verbose_name="route",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("requested", "Awaiting approval"),
                            ("approved", "Approved"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="requested",
                        max_length=9,
                        verbose_name="status",
                    ),
                ),
                ("deflection", models.BooleanField(default=False, verbose_name="deflection will be acceptable")),
                (
                    "protection",
                    models.BooleanField(default=False, verbose_name="the concrete will be cured and protected"),
                ),
                ("remarks", models.CharField(blank=True, max_length=300, verbose_name="remarks")),
                ("requested_at", models.DateTimeField(verbose_name="requested at")),
                ("number", models.PositiveIntegerField(null=True, verbose_name="permit number")),
                ("approved_at", models.DateTimeField(null=True, verbose_name="approved at")),
                ("strength", models.FloatField(null=True, verbose_name="strength relied on (MPa)")),
                ("evidence", models.JSONField(default=dict, verbose_name="evidence")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="declined or withdrawn at")),
                ("ended_reason", models.TextField(blank=True, verbose_name="reason for declining or withdrawing")),
                ("flagged_at", models.DateTimeField(null=True, verbose_name="flagged at")),
                ("flag", models.JSONField(default=list, verbose_name="why it was flagged")),
                ("flag_review", models.TextField(blank=True, verbose_name="what was done about the flag")),
                (
                    "approved_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
                (
                    "calibration",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="permits",
                        to="maturity.calibration",
                        verbose_name="calibration",
                    ),
                ),
                (
                    "element",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="permits",
                        to="maturity.element",
                        verbose_name="element",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="permits",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "requested_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="requested by",
                    ),
                ),
            ],
            options={
                "verbose_name": "permit to strike",
            },
        ),
        migrations.CreateModel(
            name="PermitReadings",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("sensor", models.CharField(max_length=100, verbose_name="sensor")),
                ("packed", models.BinaryField(verbose_name="readings")),
                (
                    "permit",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="readings",
                        to="maturity.permit",
                        verbose_name="permit",
                    ),
                ),
            ],
            options={
                "verbose_name": "permit's readings",
            },
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("function", models.TextField(blank=True, verbose_name="(a) The maturity function and its constants")),
                ("apparatus", models.TextField(blank=True, verbose_name="(b) Apparatus and its calibration")),
                ("curve", models.TextField(blank=True, verbose_name="(c) Developing the strength-maturity curve")),
                ("estimation", models.TextField(blank=True, verbose_name="(d) Estimating in-situ strength")),
                ("validation", models.TextField(blank=True, verbose_name="(e) Validation")),
                ("revalidation", models.TextField(blank=True, verbose_name="(f) Re-calibration and re-validation")),
                ("supervision", models.TextField(blank=True, verbose_name="(g) Quality assurance and supervision")),
                (
                    "mix",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.mix",
                        verbose_name="mix",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "method proposal",
            },
        ),
        migrations.CreateModel(
            name="Sensor",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="name or position")),
                (
                    "ambient",
                    models.BooleanField(
                        default=False,
                        help_text="It is in the air, and never counts toward striking.",
                        verbose_name="ambient",
                    ),
                ),
                ("set_aside_reason", models.TextField(blank=True, verbose_name="reason for setting aside")),
                ("set_aside_at", models.DateTimeField(blank=True, null=True, verbose_name="set aside at")),
                ("revision", models.PositiveIntegerField(default=0)),
                ("reading_count", models.PositiveIntegerField(default=0)),
                ("last_reading_at", models.DateTimeField(blank=True, null=True)),
                ("last_celsius", models.FloatField(blank=True, null=True)),
                (
                    "apparatus",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sensors",
                        to="maturity.apparatus",
                        verbose_name="apparatus",
                    ),
                ),
                (
                    "logger",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="logged_sensors",
                        to="maturity.apparatus",
                        verbose_name="logger, if separate",
                    ),
                ),
                (
                    "pour",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sensors",
                        to="cubes.pour",
                        verbose_name="pour",
                    ),
                ),
                (
                    "set_aside_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="set aside by",
                    ),
                ),
            ],
            options={
                "verbose_name": "sensor",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="ReadingDay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("day", models.IntegerField()),
                ("packed", models.BinaryField()),
                (
                    "sensor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="days", to="maturity.sensor"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="BatchPart",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("count", models.PositiveIntegerField()),
                ("first_at", models.DateTimeField()),
                ("last_at", models.DateTimeField()),
                ("packed", models.BinaryField()),
                ("replaced", models.BinaryField(default=b"")),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="parts", to="maturity.batch"
                    ),
                ),
                (
                    "sensor",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="parts", to="maturity.sensor"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="gateway's name")),
                ("secret_hash", models.CharField(max_length=64, unique=True)),
                ("ending", models.CharField(max_length=4, verbose_name="ends in")),
                ("made_at", models.DateTimeField(verbose_name="made at")),
                ("revoked_at", models.DateTimeField(blank=True, null=True, verbose_name="revoked at")),
                ("last_used_at", models.DateTimeField(blank=True, null=True, verbose_name="last used")),
                ("requests_that_minute", models.PositiveIntegerField(default=0)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "gateway token",
            },
        ),
        migrations.CreateModel(
            name="Validation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("tank", "Cured in a tank at a constant temperature"),
                            ("log", "Cured beside a temperature logger"),
                            ("known", "The maturity is already known"),
                        ],
                        max_length=5,
                        verbose_name="curing",
                    ),
                ),
                ("tank", models.FloatField(blank=True, null=True, verbose_name="tank temperature (°C)")),
                ("cast_at", models.DateTimeField(blank=True, null=True, verbose_name="cubes made at")),
                ("channel", models.CharField(blank=True, max_length=200, verbose_name="channel")),
                ("date_order", models.CharField(blank=True, max_length=3, verbose_name="date order")),
                ("log_unit", models.CharField(blank=True, max_length=1, verbose_name="unit")),
                ("mark", models.CharField(max_length=100, verbose_name="cube mark")),
                ("crushed_at", models.DateTimeField(verbose_name="crushed at")),
                ("maturity", models.FloatField(verbose_name="maturity")),
                ("strength", models.DecimalField(decimal_places=6, max_digits=9, verbose_name="strength (MPa)")),
                ("estimate", models.FloatField(verbose_name="estimate (MPa)")),
                (
                    "outcome",
                    models.CharField(
                        choices=[("low", "Below the band"), ("within", "Within the band"), ("high", "Above the band")],
                        max_length=6,
                        verbose_name="outcome",
                    ),
                ),
                ("review", models.TextField(blank=True, verbose_name="finding of the review")),
                ("reviewed_at", models.DateTimeField(null=True, verbose_name="reviewed at")),
                ("void_reason", models.TextField(blank=True, verbose_name="reason for voiding")),
                (
                    "calibration",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="validations",
                        to="maturity.calibration",
                        verbose_name="calibration",
                    ),
                ),
                (
                    "log",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                        verbose_name="curing log",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="validations",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="entered by",
                    ),
                ),
                (
                    "reviewed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="reviewed by",
                    ),
                ),
            ],
            options={
                "verbose_name": "validation cube",
                "ordering": ["-crushed_at", "-pk"],
            },
        ),
        migrations.AddConstraint(
            model_name="apparatus",
            constraint=models.UniqueConstraint(fields=("project", "serial_number"), name="one_serial_per_project"),
        ),
        migrations.AddConstraint(
            model_name="calibration",
            constraint=models.UniqueConstraint(fields=("mix", "version"), name="one_calibration_per_version"),
        ),
        migrations.AddConstraint(
            model_name="calibration",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "approved")), fields=("mix",), name="one_curve_per_mix"
            ),
        ),
        migrations.AddIndex(
            model_name="element",
            index=models.Index(fields=["project", "struck_at"], name="elements_curing"),
        ),
        migrations.AddConstraint(
            model_name="logformat",
            constraint=models.UniqueConstraint(fields=("project", "signature"), name="one_format_per_signature"),
        ),
        migrations.AddConstraint(
            model_name="permit",
            constraint=models.UniqueConstraint(fields=("project", "number"), name="one_permit_per_number"),
        ),
        migrations.AddConstraint(
            model_name="sensor",
            constraint=models.UniqueConstraint(fields=("pour", "name"), name="one_sensor_name_per_pour"),
        ),
        migrations.AddConstraint(
            model_name="readingday",
            constraint=models.UniqueConstraint(fields=("sensor", "day"), name="one_block_per_sensor_day"),
        ),
    ]
