import uuid

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="OwnEntry",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("title", models.TextField()),
                ("unit", models.CharField(max_length=20)),
                ("figures", models.JSONField(help_text="A value; a prior's alpha and beta; or a probit's a, b and n.")),
                ("source", models.TextField()),
                ("field", models.TextField(blank=True)),
                ("status", models.TextField(blank=True)),
                ("checked", models.TextField(blank=True)),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "ordering": ["title", "id"],
            },
        ),
    ]
