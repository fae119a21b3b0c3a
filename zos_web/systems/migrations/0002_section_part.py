import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("systems", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="SectionPart",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("name", models.TextField()),
                ("position", models.PositiveIntegerField()),
                ("label", models.TextField(blank=True)),
                ("kind", models.CharField(blank=True, max_length=20)),
                ("search", models.TextField()),
                ("text", models.TextField()),
                ("section", models.CharField(max_length=50)),
                (
                    "system",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="%(class)ss",
                        to="systems.system",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "indexes": [models.Index(fields=["system", "section", "position"], name="sectionpart_order")],
            },
        ),
    ]
