import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Series",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("grade", models.PositiveSmallIntegerField(verbose_name="grade (MPa)")),
                (
                    "cube_size",
                    models.PositiveSmallIntegerField(
                        choices=[(100, "100 mm"), (150, "150 mm")], verbose_name="cube size"
                    ),
                ),
                ("start", models.CharField(default="C1", max_length=2, verbose_name="starting criterion")),
                (
                    "earlier_sd",
                    models.DecimalField(
                        decimal_places=3, max_digits=6, null=True, verbose_name="SD of earlier production (MPa)"
                    ),
                ),
                ("earlier_source", models.TextField(blank=True, verbose_name="source of that figure")),
                ("resumed_after", models.TextField(blank=True, verbose_name="resumed after")),
                ("resumed_while_over", models.BooleanField(default=False, verbose_name="resumed while over the limit")),
                ("counted", models.PositiveIntegerField(default=0)),
                ("failed", models.PositiveIntegerField(default=0)),
                ("latest", models.JSONField(default=list)),
                ("stored_changes", models.JSONField(default=list)),
                ("judgements", models.PositiveIntegerField(default=0)),
            ],
            options={
                "verbose_name": "series",
                "ordering": ["grade", "cube_size", "mix__code"],
            },
        ),
        migrations.CreateModel(
            name="Sample",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=100, verbose_name="sample number")),
                ("cast_on", models.DateField(verbose_name="date cast")),
                ("taken_at", models.TimeField(blank=True, null=True, verbose_name="time")),
                (
                    "cube_size",
                    models.PositiveSmallIntegerField(
                        choices=[(100, "100 mm"), (150, "150 mm")], verbose_name="cube size"
                    ),
                ),
                ("ticket", models.CharField(blank=True, max_length=100, verbose_name="delivery ticket")),
                ("slump", models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="slump (mm)")),
                (
                    "temperature",
                    models.DecimalField(
                        blank=True, decimal_places=1, max_digits=4, null=True, verbose_name="temperature (°C)"
                    ),
                ),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                ("order_key", models.TextField(default="")),
                ("cube_a", models.BigIntegerField(null=True)),
                ("cube_b", models.BigIntegerField(null=True)),
                ("stated", models.BigIntegerField(null=True)),
                ("test_age", models.SmallIntegerField(null=True)),
                ("cube_lost", models.BooleanField(default=False)),
                ("result", models.BigIntegerField(null=True)),
                ("counted", models.BooleanField(default=False)),
                ("criterion", models.CharField(default="", max_length=2)),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("pass", "Pass"),
                            ("fail", "Fail"),
                            ("pending", "Pending"),
                            ("disregarded", "Disregarded"),
                        ],
                        default="pending",
                        max_length=11,
                    ),
                ),
                ("reasons", models.CharField(default="", max_length=40)),
                ("weak_lone_cube", models.BooleanField(default=False)),
                ("group_size", models.PositiveSmallIntegerField(default=0)),
                ("mean4", models.FloatField(null=True)),
                ("group_failed", models.BooleanField(default=False)),
                ("group_sensitive", models.BooleanField(default=False)),
                ("mean40", models.FloatField(null=True)),
                ("sd40", models.FloatField(null=True)),
                ("over_stop", models.BooleanField(default=False)),
                ("crosses_stop", models.BooleanField(default=False)),
                (
                    "group_first",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.sample",
                    ),
                ),
            ],
            options={
                "verbose_name": "sample",
            },
        ),
        migrations.CreateModel(
            name="Case",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField(verbose_name="number")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("stop", "Concreting stopped"),
                            ("mean", "Failed mean"),
                            ("low", "Low result"),
                            ("disregarded", "Disregarded pair"),
                            ("weak_cube", "Weak lone cube"),
                            ("pair", "Pair over 15 per cent"),
                            ("lost", "Compliance cube lost"),
                            ("off_day", "Crushed outside 27 to 29 days"),
                            ("sensitive", "Group sensitive to a C1/C2 change"),
                            ("suspect", "Suspect concrete"),
                            ("unpermitted", "Struck without a permit"),
                            ("coupler", "Failed coupler"),
                        ],
                        max_length=12,
                        verbose_name="kind",
                    ),
                ),
                ("key", models.CharField(blank=True, max_length=100, verbose_name="event")),
                ("url", models.CharField(blank=True, max_length=300, verbose_name="link")),
                ("summary", models.JSONField(verbose_name="summary")),
                ("description", models.TextField(blank=True, verbose_name="description")),
                ("opened_at", models.DateTimeField(verbose_name="opened at")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("investigating", "Investigating"),
                            ("decided", "Decided"),
                            ("closed", "Closed"),
                        ],
                        default="open",
                        max_length=13,
                        verbose_name="status",
                    ),
                ),
                ("due_on", models.DateField(verbose_name="due")),
                ("conclusion", models.TextField(blank=True, verbose_name="conclusion")),
                ("cause_gone", models.BooleanField(default=False, verbose_name="cause removed")),
                ("first_day", models.DateField()),
                ("last_day", models.DateField()),
                (
                    "merged_into",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.case",
                        verbose_name="joined to",
                    ),
                ),
                (
                    "opened_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="opened by",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="owner",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cases",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "case",
            },
        ),
        migrations.CreateModel(
            name="CaseNote",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("written_at", models.DateTimeField(verbose_name="written at")),
                ("event", models.JSONField(null=True, verbose_name="event")),
                ("text", models.TextField(blank=True, verbose_name="comment")),
                ("lines", models.JSONField(null=True, verbose_name="working")),
                ("url", models.TextField(blank=True, verbose_name="link")),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notes",
                        to="cubes.case",
                        verbose_name="case",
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
                    "written_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="written by",
                    ),
                ),
            ],
            options={
                "verbose_name": "case note",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Closure",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("closed_at", models.DateTimeField(verbose_name="closed at")),
                (
                    "own_result",
                    models.BooleanField(default=False, verbose_name="closed by the person who entered the result"),
                ),
                ("evidence", models.JSONField(verbose_name="evidence")),
                ("reopened_at", models.DateTimeField(null=True, verbose_name="reopened at")),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="closures",
                        to="cubes.case",
                        verbose_name="case",
                    ),
                ),
                (
                    "closed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="closed by",
                    ),
                ),
            ],
            options={
                "verbose_name": "case closure",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="CoreSet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("location", models.CharField(max_length=300, verbose_name="location of the cores")),
                ("tested_on", models.DateField(verbose_name="date tested")),
                ("strengths", models.TextField(verbose_name="estimated in-situ cube strengths (MPa)")),
                (
                    "defective",
                    models.BooleanField(default=False, verbose_name="a core shows segregation or honeycombing"),
                ),
                (
                    "report_number",
                    models.CharField(blank=True, max_length=100, verbose_name="laboratory report number"),
                ),
                ("recorded_at", models.DateTimeField(verbose_name="entered at")),
                ("void", models.BooleanField(default=False, verbose_name="voided")),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="core_sets",
                        to="cubes.case",
                        verbose_name="case",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="core_sets",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="entered by",
                    ),
                ),
            ],
            options={
                "verbose_name": "core set",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="CouplerTest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("mark", models.CharField(max_length=100, verbose_name="specimen mark")),
                ("tested_on", models.DateField(verbose_name="tested on")),
                ("product", models.CharField(max_length=200, verbose_name="make and model")),
                ("batch", models.CharField(blank=True, max_length=300, verbose_name="batch, and where it is used")),
                ("diameter", models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="bar diameter (mm)")),
                (
                    "grade",
                    models.CharField(
                        choices=[("250", "250"), ("500B", "500B"), ("500C", "500C")],
                        default="500B",
                        max_length=4,
                        verbose_name="bar grade",
                    ),
                ),
                ("length", models.DecimalField(decimal_places=1, max_digits=5, verbose_name="coupler length (mm)")),
                (
                    "elongation",
                    models.DecimalField(
                        decimal_places=4,
                        help_text="After loading to 0.6 fy, by ISO 15835-2 clause 5.4 without 5.4.4.",
                        max_digits=6,
                        verbose_name="permanent elongation (mm)",
                    ),
                ),
                (
                    "tensile_strength",
                    models.DecimalField(decimal_places=2, max_digits=6, verbose_name="tensile strength (MPa)"),
                ),
                (
                    "report_number",
                    models.CharField(blank=True, max_length=100, verbose_name="laboratory report number"),
                ),
                ("verdict", models.CharField(max_length=13, verbose_name="verdict")),
                ("void_reason", models.TextField(blank=True, verbose_name="reason for voiding")),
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
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="coupler_tests",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "coupler test",
            },
        ),
        migrations.CreateModel(
            name="LabCertificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("report_number", models.CharField(max_length=100, verbose_name="laboratory report number")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "file",
                    models.ForeignKey(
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
                        related_name="lab_certificates",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "laboratory certificate",
            },
        ),
        migrations.CreateModel(
            name="Mix",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=100, verbose_name="mix ID")),
                (
                    "grade",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(5),
                            django.core.validators.MaxValueValidator(150),
                        ],
                        verbose_name="grade (MPa)",
                    ),
                ),
                (
                    "largest_aggregate",
                    models.PositiveSmallIntegerField(
                        default=20,
                        validators=[
                            django.core.validators.MinValueValidator(2),
                            django.core.validators.MaxValueValidator(150),
                        ],
                        verbose_name="largest aggregate (mm)",
                    ),
                ),
                (
                    "cube_size",
                    models.PositiveSmallIntegerField(
                        choices=[(100, "100 mm"), (150, "150 mm")], default=100, verbose_name="cube size"
                    ),
                ),
                (
                    "binder",
                    models.CharField(
                        choices=[
                            ("portland", "Portland cement only"),
                            ("pfa", "With pfa"),
                            ("ggbs", "With ggbs"),
                            ("unstated", "Not stated"),
                        ],
                        default="unstated",
                        max_length=8,
                        verbose_name="binder",
                    ),
                ),
                ("plant", models.CharField(blank=True, max_length=200, verbose_name="plant")),
                (
                    "proportions",
                    models.TextField(
                        blank=True,
                        help_text="Or the reference of the approved mix design.",
                        verbose_name="materials and proportions",
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=1, verbose_name="revision")),
                (
                    "earlier_suppliers",
                    models.JSONField(blank=True, default=list, verbose_name="suppliers of earlier revisions"),
                ),
                ("revised_on", models.JSONField(blank=True, default=list, verbose_name="days of its revisions")),
                (
                    "early_age",
                    models.PositiveSmallIntegerField(
                        default=7,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(23),
                        ],
                        verbose_name="age of early cubes (days)",
                    ),
                ),
                (
                    "early_cubes",
                    models.PositiveSmallIntegerField(
                        default=2,
                        help_text="Made with each sample, beside its two 28-day cubes.",
                        validators=[django.core.validators.MaxValueValidator(6)],
                        verbose_name="early cubes in the usual set",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="mixes",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "mix",
                "ordering": ["grade", "code"],
            },
        ),
        migrations.CreateModel(
            name="Outlook",
            fields=[
                (
                    "series",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="cubes.series",
                    ),
                ),
                ("judgements", models.PositiveIntegerField(default=0)),
                ("predictor", models.JSONField(default=dict)),
                ("predictions", models.JSONField(default=list)),
                ("warnings", models.JSONField(default=list)),
            ],
        ),
        migrations.AddField(
            model_name="series",
            name="mix",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="series",
                to="cubes.mix",
                verbose_name="mix",
            ),
        ),
        migrations.AddField(
            model_name="series",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="series",
                to="core.project",
                verbose_name="project",
            ),
        ),
        migrations.AddField(
            model_name="case",
            name="series",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="cases",
                to="cubes.series",
                verbose_name="series",
            ),
        ),
        migrations.CreateModel(
            name="Pour",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("mix_revision", models.PositiveIntegerField(default=1, verbose_name="mix revision")),
                ("reference", models.CharField(blank=True, max_length=100, verbose_name="pour reference")),
                ("cast_on", models.DateField(verbose_name="date cast")),
                ("started_at", models.DateTimeField(blank=True, null=True, verbose_name="start of placing")),
                ("ended_at", models.DateTimeField(blank=True, null=True, verbose_name="end of placing")),
                ("location", models.CharField(max_length=300, verbose_name="location")),
                (
                    "element_type",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("slab", "Slab"),
                            ("beam", "Beam"),
                            ("wall", "Wall, other than a shear wall"),
                            ("stair", "Stair"),
                            ("column", "Column"),
                            ("shear_wall", "Shear wall"),
                            ("transfer", "Transfer structure"),
                            ("cantilever", "Cantilever over 3 m"),
                            ("mast", "Mast"),
                            ("prestressed", "Prestressed element"),
                            ("critical", "Other critical element"),
                            ("raft", "Solid raft"),
                            ("pile_cap", "Pile cap or caisson cap"),
                            ("mass_wall", "Mass concrete retaining wall"),
                            ("other", "Other structural concrete"),
                            ("non_structural", "Blinding or other non-structural concrete"),
                        ],
                        max_length=14,
                        verbose_name="element type",
                    ),
                ),
                (
                    "volume",
                    models.DecimalField(
                        blank=True, decimal_places=2, max_digits=8, null=True, verbose_name="volume (m³)"
                    ),
                ),
                ("batches", models.PositiveIntegerField(blank=True, null=True, verbose_name="batches")),
                ("stop_reason", models.TextField(blank=True, verbose_name="reason for concreting during a stop")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "mix",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pours",
                        to="cubes.mix",
                        verbose_name="mix",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="pours",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "pour",
            },
        ),
        migrations.CreateModel(
            name="Decision",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("cores", "Accepted on cores"),
                            ("assessment", "Accepted on the RSE's assessment"),
                            ("repaired", "Repaired"),
                            ("removed", "Removed"),
                            ("no_fault", "No fault found in the concrete"),
                        ],
                        max_length=10,
                        verbose_name="decision",
                    ),
                ),
                ("grounds", models.TextField(blank=True, verbose_name="grounds")),
                ("decided_at", models.DateTimeField(verbose_name="decided at")),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="decisions",
                        to="cubes.case",
                        verbose_name="case",
                    ),
                ),
                (
                    "core_set",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.coreset",
                        verbose_name="core set",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="decided by",
                    ),
                ),
                (
                    "pour",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.pour",
                        verbose_name="pour",
                    ),
                ),
            ],
            options={
                "verbose_name": "decision",
            },
        ),
        migrations.AddField(
            model_name="coreset",
            name="pour",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="core_sets",
                to="cubes.pour",
                verbose_name="pour",
            ),
        ),
        migrations.CreateModel(
            name="Affected",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("stands", models.BooleanField(default=True)),
                ("named", models.BooleanField(default=False)),
                (
                    "case",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="affected",
                        to="cubes.case",
                    ),
                ),
                (
                    "pour",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="affected", to="cubes.pour"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="RegisterImport",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=255, verbose_name="name")),
                (
                    "status",
                    models.CharField(
                        choices=[("draft", "Not imported yet"), ("imported", "Imported"), ("withdrawn", "Withdrawn")],
                        default="draft",
                        max_length=9,
                        verbose_name="status",
                    ),
                ),
                ("answers", models.JSONField(default=dict, verbose_name="how the file was read")),
                ("imported_at", models.DateTimeField(null=True, verbose_name="imported at")),
                ("new_samples", models.PositiveIntegerField(default=0, verbose_name="new samples")),
                (
                    "new_results",
                    models.PositiveIntegerField(default=0, verbose_name="results added to earlier samples"),
                ),
                ("already_there", models.PositiveIntegerField(default=0, verbose_name="samples already there")),
                ("corrections", models.PositiveIntegerField(default=0, verbose_name="corrections")),
                ("conflicts_left", models.PositiveIntegerField(default=0, verbose_name="differences left as recorded")),
                ("notices", models.JSONField(default=list, verbose_name="notices")),
                ("made", models.JSONField(default=dict, verbose_name="records made")),
                ("withdrawal_reason", models.TextField(blank=True, verbose_name="reason for withdrawal")),
                ("withdrawn_at", models.DateTimeField(null=True, verbose_name="withdrawn at")),
                ("samples_kept", models.PositiveIntegerField(default=0, verbose_name="samples kept on withdrawal")),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                        verbose_name="file",
                    ),
                ),
                (
                    "imported_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="imported by",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="imports",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "withdrawn_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="withdrawn by",
                    ),
                ),
            ],
            options={
                "verbose_name": "import",
            },
        ),
        migrations.AddField(
            model_name="series",
            name="stopped_by",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="cubes.sample"
            ),
        ),
        migrations.AddField(
            model_name="sample",
            name="pour",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="samples",
                to="cubes.pour",
                verbose_name="pour",
            ),
        ),
        migrations.AddField(
            model_name="sample",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="samples",
                to="core.project",
                verbose_name="project",
            ),
        ),
        migrations.AddField(
            model_name="sample",
            name="series",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="samples",
                to="cubes.series",
            ),
        ),
        migrations.AddField(
            model_name="sample",
            name="set_first",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="cubes.sample",
            ),
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("stop", "Concreting stopped"),
                            ("mean", "Failed mean"),
                            ("low", "Low result"),
                            ("disregarded", "Disregarded pair"),
                            ("weak_cube", "Weak lone cube"),
                            ("pair", "Pair over 15 per cent"),
                            ("lost", "Compliance cube lost"),
                            ("off_day", "Crushed outside 27 to 29 days"),
                            ("sensitive", "Group sensitive to a C1/C2 change"),
                            ("suspect", "Suspect concrete"),
                            ("unpermitted", "Struck without a permit"),
                            ("coupler", "Failed coupler"),
                        ],
                        max_length=12,
                    ),
                ),
                ("stands", models.BooleanField(default=True)),
                ("line", models.JSONField()),
                ("first_key", models.TextField()),
                ("last_key", models.TextField()),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="findings", to="cubes.case"
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="cubes.series"
                    ),
                ),
                (
                    "sample",
                    models.ForeignKey(
                        db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="cubes.sample"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Cube",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("mark", models.CharField(max_length=150, verbose_name="mark")),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("compliance", "Compliance"),
                            ("early", "Early strength"),
                            ("striking", "Site-cured, for striking"),
                            ("transfer", "Prestress transfer"),
                            ("calibration", "Maturity calibration"),
                            ("other", "Other"),
                        ],
                        max_length=11,
                        verbose_name="purpose",
                    ),
                ),
                ("age", models.PositiveSmallIntegerField(verbose_name="age (days)")),
                ("due_on", models.DateField(verbose_name="due")),
                ("is_pair_mean", models.BooleanField(default=False, verbose_name="mean of a pair")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("awaited", "Awaited"),
                            ("tested", "Tested"),
                            ("void", "Voided"),
                            ("lost", "Lost"),
                            ("damaged", "Damaged"),
                        ],
                        default="awaited",
                        max_length=7,
                        verbose_name="status",
                    ),
                ),
                ("tested_on", models.DateField(blank=True, null=True, verbose_name="date tested")),
                ("tested_time", models.TimeField(blank=True, null=True, verbose_name="time tested")),
                (
                    "strength",
                    models.DecimalField(
                        blank=True, decimal_places=6, max_digits=9, null=True, verbose_name="strength (MPa)"
                    ),
                ),
                (
                    "load",
                    models.DecimalField(
                        blank=True, decimal_places=3, max_digits=8, null=True, verbose_name="load (kN)"
                    ),
                ),
                (
                    "mass",
                    models.DecimalField(blank=True, decimal_places=1, max_digits=7, null=True, verbose_name="mass (g)"),
                ),
                (
                    "fracture",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("satisfactory", "Satisfactory"),
                            ("tensile", "Unsatisfactory: tensile cracks"),
                            ("uneven", "Unsatisfactory: uneven or other"),
                        ],
                        max_length=12,
                        verbose_name="fracture",
                    ),
                ),
                (
                    "report_number",
                    models.CharField(blank=True, max_length=100, verbose_name="laboratory report number"),
                ),
                ("remarks", models.TextField(blank=True, verbose_name="remarks")),
                ("entered_at", models.DateTimeField(null=True, verbose_name="entered at")),
                (
                    "entered_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="entered by",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "sample",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="cubes",
                        to="cubes.sample",
                        verbose_name="sample",
                    ),
                ),
            ],
            options={
                "verbose_name": "cube",
            },
        ),
        migrations.CreateModel(
            name="Stop",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("summary", models.JSONField(verbose_name="summary")),
                ("stopped_at", models.DateTimeField(verbose_name="stopped at")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended at")),
                ("cause_gone", models.BooleanField(default=False, verbose_name="cause removed")),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stops",
                        to="cubes.case",
                        verbose_name="case",
                    ),
                ),
                (
                    "sample",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.sample",
                        verbose_name="last sample of the set",
                    ),
                ),
                (
                    "series",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stops",
                        to="cubes.series",
                        verbose_name="series",
                    ),
                ),
            ],
            options={
                "verbose_name": "stop",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Resumption",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("temporary", "Temporary, during the investigation"),
                            ("stray", "Permanent: the cause was stray individual results"),
                            ("remedied", "Permanent: the root causes are remedied"),
                        ],
                        max_length=9,
                        verbose_name="kind",
                    ),
                ),
                ("grounds", models.JSONField(verbose_name="grounds")),
                ("explanation", models.TextField(blank=True, verbose_name="explanation")),
                ("resumed_at", models.DateTimeField(verbose_name="resumed at")),
                ("lapsed_at", models.DateTimeField(null=True, verbose_name="lapsed at")),
                (
                    "resumed_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="resumed by",
                    ),
                ),
                (
                    "stop",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="resumptions",
                        to="cubes.stop",
                        verbose_name="stop",
                    ),
                ),
            ],
            options={
                "verbose_name": "resumption",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField(verbose_name="number")),
                ("revision", models.PositiveIntegerField(default=0, verbose_name="revision")),
                ("reason", models.TextField(blank=True, verbose_name="reason for the revision")),
                ("first_day", models.DateField(verbose_name="cast from")),
                ("last_day", models.DateField(verbose_name="cast to")),
                ("chosen", models.JSONField(verbose_name="series chosen")),
                ("series_names", models.TextField(verbose_name="series")),
                ("conclusion", models.TextField(verbose_name="conclusion")),
                ("result_count", models.PositiveIntegerField(verbose_name="results")),
                ("report_numbers", models.JSONField(verbose_name="laboratory report numbers")),
                ("audit_number", models.BigIntegerField(verbose_name="last audit entry")),
                ("audit_hash", models.CharField(max_length=64, verbose_name="hash of that entry")),
                ("issued_at", models.DateTimeField(verbose_name="issued at")),
                ("superseded", models.BooleanField(default=False, verbose_name="superseded")),
                ("changes", models.PositiveIntegerField(default=0)),
                ("compared_at", models.BigIntegerField(default=0)),
                ("horizons", models.JSONField(default=dict)),
                (
                    "facts",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                        verbose_name="contents",
                    ),
                ),
                (
                    "issued_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="issued by",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="submissions",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "workbook",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                        verbose_name="workbook",
                    ),
                ),
            ],
            options={
                "verbose_name": "submission",
            },
        ),
        migrations.CreateModel(
            name="SubmittedResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "sample",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="submitted", to="cubes.sample"
                    ),
                ),
                (
                    "submission",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="results", to="cubes.submission"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Supplier",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="suppliers",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "supplier",
                "ordering": ["name"],
            },
        ),
        migrations.AddField(
            model_name="mix",
            name="supplier",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="mixes",
                to="cubes.supplier",
                verbose_name="supplier",
            ),
        ),
        migrations.CreateModel(
            name="Certificate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("qspsc", "QSPSC"),
                            ("equivalent", "Equivalent product certification scheme"),
                            ("quality_system", "Approved quality system only"),
                        ],
                        default="qspsc",
                        max_length=14,
                        verbose_name="kind",
                    ),
                ),
                ("number", models.CharField(max_length=100, verbose_name="certificate number")),
                ("issuer", models.CharField(blank=True, max_length=200, verbose_name="scheme or certifying body")),
                ("valid_from", models.DateField(verbose_name="valid from")),
                (
                    "valid_to",
                    models.DateField(
                        help_text="Bring it forward if the certificate is suspended.", verbose_name="last valid day"
                    ),
                ),
                ("void", models.BooleanField(default=False, verbose_name="entered in error")),
                (
                    "file",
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
                    "supplier",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificates",
                        to="cubes.supplier",
                        verbose_name="supplier",
                    ),
                ),
            ],
            options={
                "verbose_name": "supplier's certificate",
                "ordering": ["-valid_to", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Amendment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("kind", models.CharField(max_length=30, verbose_name="kind")),
                ("subject_model", models.CharField(max_length=60, verbose_name="kind of record")),
                ("subject_id", models.BigIntegerField(verbose_name="record")),
                ("subject_label", models.CharField(max_length=300, verbose_name="name of the record")),
                ("subject_seen", models.CharField(max_length=16, verbose_name="state of the record")),
                ("before", models.JSONField(verbose_name="old values")),
                ("values", models.JSONField(verbose_name="new values")),
                ("removes", models.JSONField(verbose_name="failures removed")),
                ("reason", models.TextField(verbose_name="reason")),
                ("asked_at", models.DateTimeField(verbose_name="asked at")),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting for approval"),
                            ("approved", "Approved"),
                            ("rejected", "Rejected"),
                            ("taken_back", "Taken back"),
                        ],
                        default="waiting",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True, verbose_name="decided at")),
                ("comment", models.TextField(blank=True, verbose_name="comment")),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="asked by",
                    ),
                ),
                (
                    "decided_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="decided by",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="amendments",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "change to approve",
                "indexes": [
                    models.Index(fields=["subject_model", "subject_id"], name="cubes_amend_subject_e3e180_idx")
                ],
            },
        ),
        migrations.AddIndex(
            model_name="case",
            index=models.Index(fields=["project", "status", "due_on"], name="cases_due"),
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.UniqueConstraint(fields=("project", "number"), name="one_case_per_number"),
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.UniqueConstraint(
                condition=models.Q(("key", ""), _negated=True), fields=("project", "key"), name="one_case_per_key"
            ),
        ),
        migrations.AddIndex(
            model_name="pour",
            index=models.Index(
                condition=models.Q(("withdrawn", False)), fields=["project", "cast_on"], name="pours_by_day"
            ),
        ),
        migrations.AddIndex(
            model_name="pour",
            index=models.Index(fields=["mix", "cast_on"], name="pours_of_mix"),
        ),
        migrations.AddConstraint(
            model_name="decision",
            constraint=models.UniqueConstraint(fields=("case", "pour"), name="one_decision_per_pour"),
        ),
        migrations.AddConstraint(
            model_name="affected",
            constraint=models.UniqueConstraint(fields=("case", "pour"), name="one_line_per_pour"),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.UniqueConstraint(fields=("mix", "grade", "cube_size"), name="one_series_per_mix"),
        ),
        migrations.AddConstraint(
            model_name="series",
            constraint=models.UniqueConstraint(
                condition=models.Q(("mix", None)), fields=("project", "grade", "cube_size"), name="one_series_per_grade"
            ),
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(fields=["series", "order_key"], name="series_order"),
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(
                condition=models.Q(("withdrawn", False)), fields=["project", "order_key"], name="register_order"
            ),
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(fields=["series", "verdict"], name="series_verdicts"),
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(
                condition=models.Q(("group_failed", True)), fields=["series", "order_key"], name="failed_groups"
            ),
        ),
        migrations.AddIndex(
            model_name="sample",
            index=models.Index(
                condition=models.Q(("over_stop", True)), fields=["series", "order_key"], name="sets_over_stop"
            ),
        ),
        migrations.AddIndex(
            model_name="finding",
            index=models.Index(fields=["series", "last_key"], name="findings_in_order"),
        ),
        migrations.AddConstraint(
            model_name="finding",
            constraint=models.UniqueConstraint(fields=("sample", "kind"), name="one_finding_per_cause"),
        ),
        migrations.AddIndex(
            model_name="cube",
            index=models.Index(
                condition=models.Q(("withdrawn", False)), fields=["project", "status", "due_on"], name="cubes_due"
            ),
        ),
        migrations.AddConstraint(
            model_name="cube",
            constraint=models.UniqueConstraint(
                models.F("project"),
                django.db.models.functions.text.Upper("mark"),
                condition=models.Q(("withdrawn", False)),
                name="one_cube_per_mark",
            ),
        ),
        migrations.AddConstraint(
            model_name="stop",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ended_at", None)), fields=("series",), name="one_stop_at_a_time"
            ),
        ),
        migrations.AddConstraint(
            model_name="submission",
            constraint=models.UniqueConstraint(fields=("project", "number", "revision"), name="one_issue_per_number"),
        ),
        migrations.AddConstraint(
            model_name="supplier",
            constraint=models.UniqueConstraint(fields=("project", "name"), name="one_supplier_per_name"),
        ),
        migrations.AddConstraint(
            model_name="mix",
            constraint=models.UniqueConstraint(fields=("project", "code", "grade"), name="one_mix_per_code"),
        ),
    ]
