import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_on_site"),
        ("maturity", "0001_initial"),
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
    ]
