import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_on_site"),
        ("cubes", "0002_on_site"),
        ("maturity", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="apparatus",
            name="anvil_high",
            field=models.PositiveSmallIntegerField(
                blank=True, null=True, verbose_name="highest reading allowed on the anvil"
            ),
        ),
        migrations.AddField(
            model_name="apparatus",
            name="anvil_low",
            field=models.PositiveSmallIntegerField(
                blank=True, null=True, verbose_name="lowest reading allowed on the anvil"
            ),
        ),
        migrations.AddField(
            model_name="apparatus",
            name="channel",
            field=models.CharField(
                blank=True,
                default="",
                help_text="As the device names it: temperature_chn1.",
                max_length=64,
                verbose_name="channel",
            ),
        ),
        migrations.AddField(
            model_name="apparatus",
            name="conversion",
            field=models.JSONField(blank=True, default=list, verbose_name="conversion table"),
        ),
        migrations.AddField(
            model_name="apparatus",
            name="device",
            field=models.CharField(
                blank=True,
                default="",
                help_text="For a probe that reports by itself.",
                max_length=64,
                verbose_name="device EUI",
            ),
        ),
        migrations.AddField(
            model_name="batch",
            name="day",
            field=models.DateField(null=True, verbose_name="day of the readings"),
        ),
        migrations.AddField(
            model_name="batch",
            name="running_digest",
            field=models.CharField(blank=True, default="", max_length=64),
        ),
        migrations.AddField(
            model_name="batch",
            name="token",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="maturity.token",
                verbose_name="gateway token",
            ),
        ),
        migrations.AddField(
            model_name="sensor",
            name="compared_for",
            field=models.CharField(blank=True, default="", max_length=60),
        ),
        migrations.AddField(
            model_name="sensor",
            name="day_7",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="sensor",
            name="placed_at",
            field=models.DateTimeField(blank=True, null=True, verbose_name="probe put in at"),
        ),
        migrations.AddField(
            model_name="sensor",
            name="taken_out_at",
            field=models.DateTimeField(blank=True, null=True, verbose_name="probe taken out at"),
        ),
        migrations.AddField(
            model_name="sensor",
            name="unannounced",
            field=models.BooleanField(default=False),
        ),
        migrations.AlterField(
            model_name="apparatus",
            name="calibrated_on",
            field=models.DateField(null=True, verbose_name="calibrated on"),
        ),
        migrations.AlterField(
            model_name="apparatus",
            name="calibration_due",
            field=models.DateField(null=True, verbose_name="calibration due"),
        ),
        migrations.AlterField(
            model_name="apparatus",
            name="kind",
            field=models.CharField(
                choices=[
                    ("sensor", "Sensor, or logger with its own sensor"),
                    ("logger", "Logger"),
                    ("hammer", "Rebound hammer"),
                ],
                default="sensor",
                max_length=6,
                verbose_name="kind",
            ),
        ),
        migrations.AlterField(
            model_name="permit",
            name="route",
            field=models.CharField(
                choices=[("period", "Minimum period"), ("maturity", "Maturity"), ("cubes", "Cubes or cores")],
                max_length=8,
                verbose_name="route",
            ),
        ),
        migrations.CreateModel(
            name="AnvilCheck",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("checked_on", models.DateField(verbose_name="checked on")),
                ("reading", models.DecimalField(decimal_places=1, max_digits=4, verbose_name="reading on the anvil")),
                ("low", models.PositiveSmallIntegerField(verbose_name="lowest reading allowed on the anvil")),
                ("high", models.PositiveSmallIntegerField(verbose_name="highest reading allowed on the anvil")),
                ("void_reason", models.TextField(blank=True, verbose_name="reason for voiding")),
                (
                    "hammer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="anvil_checks",
                        to="maturity.apparatus",
                        verbose_name="hammer",
                    ),
                ),
            ],
            options={
                "verbose_name": "anvil check",
                "ordering": ["checked_on", "pk"],
            },
        ),
        migrations.CreateModel(
            name="Leave",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("element_name", models.CharField(max_length=100, verbose_name="name")),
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
                ("doubts", models.JSONField(verbose_name="doubts answered")),
                ("cases", models.TextField(verbose_name="cases")),
                ("rse", models.CharField(max_length=200, verbose_name="registered structural engineer (RSE)")),
                ("reference", models.CharField(max_length=100, verbose_name="reference of the RSE's letter")),
                ("given_on", models.DateField(verbose_name="date of the letter")),
                ("conditions", models.TextField(blank=True, max_length=2000, verbose_name="its conditions")),
                ("withdrawn", models.BooleanField(default=False, verbose_name="withdrawn")),
                (
                    "element",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="leaves",
                        to="maturity.element",
                        verbose_name="element",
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
                (
                    "recorded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="entered by",
                    ),
                ),
            ],
            options={
                "verbose_name": "RSE's leave to strike",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="MemberGroup",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("on_transfer", "Columns and walls on a weaker foundation or transfer structure"),
                            ("under_floor", "Columns and walls under weaker beams and slabs"),
                            ("transfer_beam", "Transfer beams"),
                            ("beam", "Beams beside weaker beams and slabs"),
                        ],
                        max_length=13,
                        verbose_name="kind of member",
                    ),
                ),
                ("count", models.PositiveSmallIntegerField(verbose_name="number of members")),
                ("marks", models.TextField(blank=True, verbose_name="member marks")),
                ("kickers", models.BooleanField(default=False, verbose_name="they have kickers")),
                (
                    "pour",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="member_groups",
                        to="cubes.pour",
                        verbose_name="pour",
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
                "verbose_name": "members for rebound tests",
            },
        ),
        migrations.CreateModel(
            name="Draw",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("marks", models.TextField(verbose_name="members drawn")),
                ("among", models.PositiveSmallIntegerField(verbose_name="number drawn from")),
                ("drawn_at", models.DateTimeField(verbose_name="drawn at")),
                ("reason", models.TextField(blank=True, verbose_name="reason for drawing again")),
                (
                    "drawn_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="drawn by",
                    ),
                ),
                (
                    "group",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="draws",
                        to="maturity.membergroup",
                        verbose_name="members",
                    ),
                ),
            ],
            options={
                "verbose_name": "draw of members",
                "ordering": ["pk"],
            },
        ),
        migrations.CreateModel(
            name="ReboundTest",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("on_transfer", "Columns and walls on a weaker foundation or transfer structure"),
                            ("under_floor", "Columns and walls under weaker beams and slabs"),
                            ("transfer_beam", "Transfer beams"),
                            ("beam", "Beams beside weaker beams and slabs"),
                        ],
                        max_length=13,
                        verbose_name="kind of member",
                    ),
                ),
                ("mark", models.CharField(max_length=30, verbose_name="member mark")),
                ("kicker", models.BooleanField(default=False, verbose_name="this is the member's kicker")),
                (
                    "kicker_cast_on",
                    models.DateField(blank=True, null=True, verbose_name="kicker cast on, if not with the member"),
                ),
                ("size_measured", models.CharField(blank=True, max_length=40, verbose_name="size as measured (mm)")),
                (
                    "size_approved",
                    models.CharField(blank=True, max_length=40, verbose_name="size on the approved plans (mm)"),
                ),
                ("tested_on", models.DateField(verbose_name="date of test")),
                ("readings", models.CharField(max_length=300, verbose_name="readings")),
                ("conversion", models.JSONField(default=list, verbose_name="conversion table")),
                (
                    "typed_strength",
                    models.DecimalField(
                        blank=True,
                        decimal_places=1,
                        max_digits=4,
                        null=True,
                        verbose_name="equivalent strength, if typed (MPa)",
                    ),
                ),
                ("tester", models.CharField(max_length=100, verbose_name="tested by")),
                (
                    "tester_is",
                    models.CharField(
                        choices=[("tcp", "Contractor's TCP, grade T1 or above"), ("laboratory", "HOKLAS laboratory")],
                        default="tcp",
                        max_length=10,
                        verbose_name="the tester is",
                    ),
                ),
                ("witness", models.CharField(blank=True, max_length=100, verbose_name="witnessed by (the RSE's T3)")),
                ("remarks", models.CharField(blank=True, max_length=300, verbose_name="remarks")),
                ("void", models.BooleanField(default=False, verbose_name="void")),
                (
                    "hammer",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rebound_tests",
                        to="maturity.apparatus",
                        verbose_name="hammer",
                    ),
                ),
                (
                    "pour",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rebound_tests",
                        to="cubes.pour",
                        verbose_name="pour",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rebound_tests",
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
            ],
            options={
                "verbose_name": "rebound test",
            },
        ),
        migrations.CreateModel(
            name="HeardDevice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("device", models.CharField(max_length=64)),
                ("name", models.CharField(blank=True, max_length=100)),
                ("heard_at", models.DateTimeField()),
                ("channels", models.JSONField(default=dict)),
                ("battery", models.CharField(blank=True, max_length=20)),
                (
                    "project",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name="+", to="core.project"),
                ),
            ],
            options={
                "constraints": [models.UniqueConstraint(fields=("project", "device"), name="one_row_per_device")],
            },
        ),
        migrations.AddConstraint(
            model_name="membergroup",
            constraint=models.UniqueConstraint(fields=("pour", "kind"), name="one_member_group_per_kind"),
        ),
    ]
