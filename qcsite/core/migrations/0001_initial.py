import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="user name",
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="As it should stand on permits and reports.", max_length=150, verbose_name="full name"
                    ),
                ),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                (
                    "is_administrator",
                    models.BooleanField(
                        default=False,
                        help_text="Adds people and projects, and can read every project.",
                        verbose_name="administrator",
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="may sign in")),
                ("language", models.CharField(blank=True, max_length=10, verbose_name="language")),
            ],
            options={
                "verbose_name": "person",
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="AuditHead",
            fields=[
                ("chain", models.BigIntegerField(primary_key=True, serialize=False)),
                ("number", models.BigIntegerField(default=0)),
                ("hash", models.CharField(default="", max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name="JobTurn",
            fields=[
                ("name", models.CharField(max_length=100, primary_key=True, serialize=False)),
                ("due_at", models.DateTimeField()),
            ],
        ),
        migrations.CreateModel(
            name="Project",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "code",
                    models.CharField(
                        help_text="A short name, such as the contract number.", max_length=30, verbose_name="code"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("bd_reference", models.CharField(blank=True, max_length=100, verbose_name="BD reference")),
                ("address", models.CharField(blank=True, max_length=300, verbose_name="site address")),
                (
                    "rse",
                    models.CharField(blank=True, max_length=200, verbose_name="registered structural engineer (RSE)"),
                ),
                ("contractor", models.CharField(blank=True, max_length=200, verbose_name="contractor")),
                ("laboratory", models.CharField(blank=True, max_length=200, verbose_name="laboratory")),
                (
                    "remote_site",
                    models.BooleanField(
                        default=False,
                        help_text="Clause 11.7.1 lets a remote site use an uncertified supplier.",
                        verbose_name="remote site",
                    ),
                ),
                (
                    "series_by",
                    models.CharField(
                        choices=[("mix", "A series for each mix"), ("grade", "All mixes of a grade pooled")],
                        default="mix",
                        max_length=5,
                        verbose_name="series",
                    ),
                ),
                (
                    "sets",
                    models.CharField(
                        choices=[
                            ("rolling", "Rolling: every result from the 40th ends a set"),
                            ("blocks", "Blocks: results 1–40, 41–80 and so on"),
                        ],
                        default="rolling",
                        max_length=7,
                        verbose_name="sets of 40 for C1 and C2",
                    ),
                ),
                (
                    "mark_pattern",
                    models.CharField(
                        choices=[
                            ("dated", "Date, mix, number and letter (20250106-45D-1A)"),
                            ("serial", "A running serial number"),
                        ],
                        default="dated",
                        max_length=6,
                        verbose_name="cube marks",
                    ),
                ),
                (
                    "revalidation_days",
                    models.PositiveSmallIntegerField(
                        default=90,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(730),
                        ],
                        verbose_name="re-validate a calibration every (days)",
                    ),
                ),
                (
                    "peak_temperature_limit",
                    models.PositiveSmallIntegerField(
                        default=70,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="alert at a concrete temperature over (°C)",
                    ),
                ),
                (
                    "temperature_difference_limit",
                    models.PositiveSmallIntegerField(
                        default=20,
                        validators=[django.core.validators.MaxValueValidator(100)],
                        verbose_name="alert at a difference between sensors over (°C)",
                    ),
                ),
                (
                    "may_close_own_case",
                    models.BooleanField(
                        default=False,
                        help_text="Only while the project has one QA manager. The case record then says so.",
                        verbose_name="a sole QA manager may close a case on a result that they entered",
                    ),
                ),
                (
                    "approvers_need_totp",
                    models.BooleanField(
                        default=False, verbose_name="QA managers must sign in with an authenticator app"
                    ),
                ),
            ],
            options={
                "verbose_name": "project",
                "ordering": ["code"],
                "constraints": [
                    models.UniqueConstraint(django.db.models.functions.text.Upper("code"), name="one_project_per_code")
                ],
            },
        ),
        migrations.CreateModel(
            name="StoredFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=255, verbose_name="name")),
                ("sha256", models.CharField(db_index=True, max_length=64, verbose_name="SHA-256")),
                ("size", models.BigIntegerField(verbose_name="size (bytes)")),
                ("stored_at", models.DateTimeField(verbose_name="stored at")),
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
                    "stored_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="stored by",
                    ),
                ),
            ],
            options={
                "verbose_name": "file",
            },
        ),
        migrations.CreateModel(
            name="AuditEntry",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("chain", models.BigIntegerField()),
                ("number", models.BigIntegerField()),
                ("at", models.DateTimeField()),
                ("who", models.CharField(max_length=200)),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("page", "Page"),
                            ("import", "Import"),
                            ("command", "Command"),
                            ("api", "API"),
                            ("app", "The app"),
                        ],
                        max_length=7,
                    ),
                ),
                ("action", models.CharField(max_length=100)),
                ("model", models.CharField(max_length=60)),
                ("record_id", models.BigIntegerField()),
                ("label", models.CharField(max_length=200)),
                ("before", models.JSONField(null=True)),
                ("after", models.JSONField(null=True)),
                ("reason", models.TextField(blank=True)),
                ("hash", models.CharField(max_length=64)),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["model", "record_id"], name="core_audite_model_52d082_idx")],
                "constraints": [models.UniqueConstraint(fields=("chain", "number"), name="one_entry_per_number")],
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("key", models.CharField(max_length=200)),
                ("text", models.JSONField()),
                ("url", models.CharField(max_length=300)),
                ("created_at", models.DateTimeField()),
                ("read_at", models.DateTimeField(null=True)),
                ("mail_due_at", models.DateTimeField(null=True)),
                ("mailed_at", models.DateTimeField(null=True)),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="notices", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="core.project"),
                ),
            ],
            options={
                "indexes": [
                    models.Index(condition=models.Q(("read_at", None)), fields=["user"], name="unread_notices"),
                    models.Index(
                        condition=models.Q(("mail_due_at__isnull", False)), fields=["mail_due_at"], name="mail_to_send"
                    ),
                ],
                "constraints": [models.UniqueConstraint(fields=("user", "project", "key"), name="told_once")],
            },
        ),
        migrations.CreateModel(
            name="Membership",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("viewer", "Viewer"),
                            ("technician", "Technician"),
                            ("engineer", "Site engineer"),
                            ("qa", "QA manager"),
                        ],
                        max_length=12,
                        verbose_name="role",
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to="core.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "membership",
                "constraints": [models.UniqueConstraint(fields=("project", "user"), name="one_role_per_project")],
            },
        ),
    ]
