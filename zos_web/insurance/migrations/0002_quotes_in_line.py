from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("insurance", "0001_initial"),
        ("systems", "0002_section_part"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="quote",
            index=models.Index(fields=["status", "lane", "organisation", "created_at"], name="quotes_in_line"),
        ),
    ]
