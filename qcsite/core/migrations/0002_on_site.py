import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="jobturn",
            name="failures",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="jobturn",
            name="fault",
            field=models.TextField(default=""),
        ),
        migrations.AddField(
            model_name="project",
            name="discharge_minutes",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="From the project's specification. The Code sets none.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(1440),
                ],
                verbose_name="longest time from batching to the end of discharge (min)",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="edition",
            field=models.CharField(default="", editable=False, max_length=16),
        ),
        migrations.AddField(
            model_name="project",
            name="report_days",
            field=models.PositiveSmallIntegerField(
                default=7,
                help_text="Counted from the day that the cubes are due to be crushed.",
                validators=[django.core.validators.MaxValueValidator(90)],
                verbose_name="a laboratory's report is late after (days)",
            ),
        ),
        migrations.AlterField(
            model_name="project",
            name="may_close_own_case",
            field=models.BooleanField(
                default=False,
                help_text="Only while the project has one QA manager. The record then says so.",
                verbose_name="a sole QA manager may approve their own changes, and close a case on a result that they entered",
            ),
        ),
    ]
