from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="edition",
            field=models.CharField(default="", editable=False, max_length=16),
        ),
    ]
