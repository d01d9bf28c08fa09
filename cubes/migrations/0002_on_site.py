import django.core.validators
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_on_site"),
        ("cubes", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="amendment",
            name="ends_cases",
            field=models.JSONField(default=list, verbose_name="cases whose cause it removes"),
        ),
        migrations.AddField(
            model_name="amendment",
            name="own_approval",
            field=models.BooleanField(default=False, verbose_name="approved by its author, as the only QA manager"),
        ),
        migrations.AddField(
            model_name="coreset",
            name="specified_grade",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="specified grade (MPa)"),
        ),
        migrations.AddField(
            model_name="cube",
            name="sides",
            field=models.CharField(blank=True, default="", max_length=40, verbose_name="measured sides (mm)"),
        ),
        migrations.AddField(
            model_name="decision",
            name="outdated",
            field=models.BooleanField(default=False, verbose_name="overtaken by later evidence"),
        ),
        migrations.AddField(
            model_name="mix",
            name="other_ages",
            field=models.JSONField(blank=True, default=list, verbose_name="other ages in the usual set (days)"),
        ),
        migrations.AddField(
            model_name="mix",
            name="slump_tolerance",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MaxValueValidator(1000)],
                verbose_name="tolerance on it (± mm)",
            ),
        ),
        migrations.AddField(
            model_name="mix",
            name="target_slump",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MaxValueValidator(1000)],
                verbose_name="target slump or flow (mm)",
            ),
        ),
        migrations.AddField(
            model_name="mix",
            name="warmest",
            field=models.PositiveSmallIntegerField(
                blank=True,
                null=True,
                validators=[django.core.validators.MinValueValidator(30), django.core.validators.MaxValueValidator(50)],
                verbose_name="placing temperature shown to be harmless (°C)",
            ),
        ),
        migrations.AddField(
            model_name="pour",
            name="blended_load",
            field=models.BooleanField(default=False, verbose_name="a load may have had pfa or ggbs"),
        ),
        migrations.AddField(
            model_name="pour",
            name="planned_volume",
            field=models.DecimalField(
                blank=True, decimal_places=2, max_digits=8, null=True, verbose_name="planned volume (m³)"
            ),
        ),
        migrations.AddField(
            model_name="pour",
            name="specified_grade",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="specified grade (MPa)"),
        ),
        migrations.AddField(
            model_name="registerimport",
            name="certified",
            field=models.PositiveIntegerField(default=0, verbose_name="results certified"),
        ),
        migrations.AddField(
            model_name="registerimport",
            name="more_files",
            field=models.JSONField(default=list, verbose_name="further files"),
        ),
        migrations.AddField(
            model_name="submission",
            name="changes_shown",
            field=models.JSONField(null=True, verbose_name="changes shown to the signer"),
        ),
        migrations.AddField(
            model_name="submission",
            name="lodged_on",
            field=models.DateField(blank=True, null=True, verbose_name="date lodged with the Department"),
        ),
        migrations.AddField(
            model_name="submission",
            name="pdf",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="core.storedfile",
                verbose_name="PDF",
            ),
        ),
        migrations.AlterField(
            model_name="case",
            name="kind",
            field=models.CharField(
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
                    ("wrong_grade", "Wrong grade"),
                    ("rebound", "Low in-situ strength at an early age"),
                ],
                max_length=12,
                verbose_name="kind",
            ),
        ),
        migrations.AlterField(
            model_name="finding",
            name="kind",
            field=models.CharField(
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
                    ("wrong_grade", "Wrong grade"),
                    ("rebound", "Low in-situ strength at an early age"),
                ],
                max_length=12,
            ),
        ),
        migrations.CreateModel(
            name="Approval",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(
                        help_text="Such as Foundation or Superstructure.", max_length=100, verbose_name="name"
                    ),
                ),
                ("reference", models.CharField(max_length=100, verbose_name="reference of the approval letter")),
                ("approved_on", models.DateField(verbose_name="date of approval")),
                (
                    "days_allowed",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="For submitting cube results, as the letter says. Leave it empty if the letter sets no time.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(730),
                        ],
                        verbose_name="days allowed after testing",
                    ),
                ),
                (
                    "appendix",
                    models.CharField(blank=True, max_length=100, verbose_name="appendix that calls for cube tests"),
                ),
                (
                    "wording",
                    models.TextField(
                        blank=True,
                        help_text="Anything that the letter requires the RSE to state. It is printed as typed, and is not checked.",
                        verbose_name="wording for the statement",
                    ),
                ),
                (
                    "takes_the_rest",
                    models.BooleanField(default=False, verbose_name="it covers every pour that no other approval does"),
                ),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="approvals",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "approval of plans",
                "ordering": ["approved_on", "pk"],
            },
        ),
        migrations.AddField(
            model_name="submission",
            name="approval",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="submissions",
                to="cubes.approval",
                verbose_name="approval of plans",
            ),
        ),
        migrations.CreateModel(
            name="Block",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=60, verbose_name="name")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="blocks",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "block",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="CertificateLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("page", models.PositiveSmallIntegerField(verbose_name="page")),
                ("strength", models.DecimalField(decimal_places=6, max_digits=9, verbose_name="strength (MPa)")),
                ("tested_on", models.DateField(blank=True, null=True, verbose_name="date tested")),
                (
                    "reading",
                    models.CharField(
                        choices=[
                            ("text", "Read from the PDF's text"),
                            ("scan", "Read from a scan, and borne out by its load"),
                            ("confirmed", "Read from a scan, and confirmed against the picture"),
                        ],
                        default="text",
                        max_length=9,
                        verbose_name="how it was read",
                    ),
                ),
                ("amended", models.BooleanField(default=False, verbose_name="from an amended report")),
                ("laboratory", models.CharField(blank=True, max_length=200, verbose_name="laboratory")),
                ("accreditation", models.CharField(blank=True, max_length=50, verbose_name="accreditation number")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "certificate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lines",
                        to="cubes.labcertificate",
                        verbose_name="laboratory certificate",
                    ),
                ),
                (
                    "cube",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certificate_lines",
                        to="cubes.cube",
                        verbose_name="cube",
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
                "verbose_name": "line of a certificate",
            },
        ),
        migrations.CreateModel(
            name="Condition",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("other", "Another condition"),
                            ("rebound", "Rebound hammer tests"),
                            ("couplers", "Coupler tests"),
                        ],
                        default="other",
                        max_length=8,
                        verbose_name="kind",
                    ),
                ),
                ("text", models.CharField(blank=True, max_length=300, verbose_name="imposed condition")),
                ("letter", models.CharField(blank=True, max_length=100, verbose_name="letter or appendix")),
                (
                    "submitted_on",
                    models.DateField(
                        blank=True,
                        help_text="Leave it empty while it is outstanding.",
                        null=True,
                        verbose_name="date of submission",
                    ),
                ),
                ("remarks", models.CharField(blank=True, max_length=300, verbose_name="remarks")),
                (
                    "approval",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.approval",
                        verbose_name="approval of plans",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="conditions",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "row of the half-yearly table",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="Floor",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=30, verbose_name="name")),
                ("position", models.PositiveSmallIntegerField(verbose_name="order from the bottom")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "block",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="floors",
                        to="cubes.block",
                        verbose_name="block",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="floors",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "floor",
                "ordering": ["block_id", "position"],
            },
        ),
        migrations.CreateModel(
            name="ApprovedFloors",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "approval",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="floors",
                        to="cubes.approval",
                        verbose_name="approval of plans",
                    ),
                ),
                (
                    "highest",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.floor",
                        verbose_name="to floor",
                    ),
                ),
                (
                    "lowest",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.floor",
                        verbose_name="from floor",
                    ),
                ),
            ],
            options={
                "verbose_name": "floors of an approval",
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="pour",
            name="floor",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="pours",
                to="cubes.floor",
                verbose_name="floor",
            ),
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "accreditation",
                    models.CharField(
                        blank=True,
                        help_text="With its scheme, such as HOKLAS 000. Leave it empty if the laboratory has none.",
                        max_length=100,
                        verbose_name="accreditation number",
                    ),
                ),
                ("accredited_from", models.DateField(blank=True, null=True, verbose_name="accredited from")),
                (
                    "accredited_to",
                    models.DateField(
                        blank=True,
                        help_text="Leave it empty while the accreditation runs on.",
                        null=True,
                        verbose_name="last accredited day",
                    ),
                ),
                ("tests_cubes", models.BooleanField(default=False, verbose_name="accredited to test cubes")),
                ("tests_cores", models.BooleanField(default=False, verbose_name="accredited to test cores")),
                ("tests_couplers", models.BooleanField(default=False, verbose_name="accredited to test couplers")),
                ("contact", models.CharField(blank=True, max_length=300, verbose_name="address and contact")),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="laboratories",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "laboratory",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Dispatch",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField(verbose_name="number")),
                ("sent_on", models.DateField(verbose_name="date sent")),
                ("remarks", models.TextField(blank=True, verbose_name="remarks")),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="dispatches",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "sent_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="sent by",
                    ),
                ),
                (
                    "laboratory",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.laboratory",
                        verbose_name="laboratory",
                    ),
                ),
            ],
            options={
                "verbose_name": "dispatch",
            },
        ),
        migrations.CreateModel(
            name="PourApproval",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "approval",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.approval",
                        verbose_name="approval of plans",
                    ),
                ),
                (
                    "pour",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="by_hand",
                        to="cubes.pour",
                        verbose_name="pour",
                    ),
                ),
            ],
            options={
                "verbose_name": "approval of a pour",
            },
        ),
        migrations.CreateModel(
            name="ScheduleLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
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
                    "grade",
                    models.PositiveSmallIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(5),
                            django.core.validators.MaxValueValidator(150),
                        ],
                        verbose_name="specified grade (MPa)",
                    ),
                ),
                ("drawing", models.CharField(blank=True, max_length=100, verbose_name="drawing")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "block",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="schedule_lines",
                        to="cubes.block",
                        verbose_name="block",
                    ),
                ),
                (
                    "highest",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.floor",
                        verbose_name="to floor",
                    ),
                ),
                (
                    "lowest",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.floor",
                        verbose_name="from floor",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="schedule_lines",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "line of the schedule of grades",
            },
        ),
        migrations.CreateModel(
            name="SentCube",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("taken_off", models.BooleanField(default=False, verbose_name="taken off the dispatch")),
                (
                    "cube",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sent",
                        to="cubes.cube",
                        verbose_name="cube",
                    ),
                ),
                (
                    "dispatch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sent",
                        to="cubes.dispatch",
                        verbose_name="dispatch",
                    ),
                ),
            ],
            options={
                "verbose_name": "cube sent",
            },
        ),
        migrations.CreateModel(
            name="Zone",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=30, verbose_name="name")),
                ("position", models.PositiveSmallIntegerField(default=0, verbose_name="order")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "block",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zones",
                        to="cubes.block",
                        verbose_name="block",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zones",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "zone",
                "ordering": ["block_id", "position"],
            },
        ),
        migrations.CreateModel(
            name="PourPlan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("planned_on", models.DateField(verbose_name="day planned")),
                ("volume", models.DecimalField(decimal_places=2, max_digits=8, verbose_name="planned volume (m³)")),
                ("location", models.CharField(max_length=300, verbose_name="location")),
                (
                    "element_type",
                    models.CharField(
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
                ("specified_grade", models.PositiveSmallIntegerField(null=True, verbose_name="specified grade (MPa)")),
                ("reference", models.CharField(blank=True, max_length=100, verbose_name="pour reference")),
                ("labels", models.JSONField(default=list, verbose_name="labels")),
                ("spoilt_marks", models.JSONField(default=list, verbose_name="marks of spoilt labels")),
                ("cancelled", models.BooleanField(default=False, verbose_name="cancelled")),
                (
                    "cast_with",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="cubes.pourplan",
                        verbose_name="cast with",
                    ),
                ),
                (
                    "floor",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="cubes.floor",
                        verbose_name="floor",
                    ),
                ),
                (
                    "mix",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="cubes.mix",
                        verbose_name="mix",
                    ),
                ),
                (
                    "pour",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plan",
                        to="cubes.pour",
                        verbose_name="pour",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
                (
                    "repeats",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="repeats",
                        to="cubes.pour",
                        verbose_name="repeat of",
                    ),
                ),
                (
                    "zone",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="plans",
                        to="cubes.zone",
                        verbose_name="zone",
                    ),
                ),
            ],
            options={
                "verbose_name": "planned pour",
            },
        ),
        migrations.AddField(
            model_name="pour",
            name="zone",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="pours",
                to="cubes.zone",
                verbose_name="zone",
            ),
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(blank=True, max_length=40)),
                ("ticket", models.CharField(max_length=100, verbose_name="delivery ticket")),
                ("truck", models.CharField(blank=True, max_length=30, verbose_name="truck")),
                ("mix_code", models.CharField(max_length=100, verbose_name="mix on the ticket")),
                ("grade", models.PositiveSmallIntegerField(verbose_name="grade on the ticket (MPa)")),
                ("volume", models.DecimalField(decimal_places=2, max_digits=4, verbose_name="volume (m³)")),
                ("batched_at", models.DateTimeField(null=True, verbose_name="batched")),
                ("arrived_at", models.DateTimeField(verbose_name="arrived")),
                ("began_at", models.DateTimeField(null=True, verbose_name="discharge began")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="discharge ended")),
                ("slump", models.PositiveSmallIntegerField(null=True, verbose_name="slump or flow (mm)")),
                (
                    "temperature",
                    models.DecimalField(decimal_places=1, max_digits=4, null=True, verbose_name="temperature (°C)"),
                ),
                (
                    "water",
                    models.DecimalField(decimal_places=1, max_digits=5, null=True, verbose_name="water added (litres)"),
                ),
                ("rejected", models.BooleanField(default=False, verbose_name="rejected")),
                ("faults", models.JSONField(default=list, verbose_name="outside the limits")),
                ("reason", models.TextField(blank=True, verbose_name="reason for placing or rejecting")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "mix",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliveries",
                        to="cubes.mix",
                        verbose_name="mix",
                    ),
                ),
                (
                    "photo",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.storedfile",
                        verbose_name="photo of the ticket",
                    ),
                ),
                (
                    "pour",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliveries",
                        to="cubes.pour",
                        verbose_name="pour",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="deliveries",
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
                        verbose_name="recorded by",
                    ),
                ),
                (
                    "sample",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="delivery",
                        to="cubes.sample",
                        verbose_name="sample",
                    ),
                ),
            ],
            options={
                "verbose_name": "delivery",
                "indexes": [models.Index(fields=["project", "arrived_at"], name="deliveries_in_order")],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("key", ""), _negated=True),
                        fields=("project", "key"),
                        name="one_delivery_per_key",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="dispatch",
            constraint=models.UniqueConstraint(fields=("project", "number"), name="one_dispatch_per_number"),
        ),
        migrations.AddConstraint(
            model_name="sentcube",
            constraint=models.UniqueConstraint(
                condition=models.Q(("taken_off", False)), fields=("cube",), name="a_cube_is_sent_once"
            ),
        ),
        migrations.AddIndex(
            model_name="pourplan",
            index=models.Index(fields=["project", "planned_on"], name="plans_by_day"),
        ),
    ]
