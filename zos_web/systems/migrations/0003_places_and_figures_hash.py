from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("systems", "0002_section_part")]

    operations = [
        migrations.AddField("system", "site", models.TextField(default="")),
        migrations.AddField("system", "workshop", models.TextField(default="")),
        migrations.AddField("system", "describes", models.CharField(default="failure", max_length=20)),
        migrations.AddField(
            "system",
            "currency",
            models.CharField(default="", help_text="Of the cover; empty with no cover.", max_length=3),
        ),
        migrations.AddField(
            "revision",
            "figures_hash",
            models.CharField(default="", help_text="Of the model without its action plan.", max_length=64),
        ),
    ]
