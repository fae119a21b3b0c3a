import uuid

import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0003_forget_attempted_names"),
        ("insurance", "0004_tiny_premiums"),
    ]

    operations = [
        migrations.CreateModel(
            name="PortfolioImport",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("asked_by", models.JSONField(default=dict)),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("queued", "Queued"),
                            ("running", "Computing"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        db_index=True,
                        default="queued",
                        max_length=20,
                    ),
                ),
                (
                    "lane",
                    models.CharField(choices=[("quick", "quick"), ("long", "long")], default="long", max_length=20),
                ),
                ("stage", models.TextField(default="")),
                ("share", models.FloatField(default=0)),
                (
                    "failure",
                    models.CharField(
                        choices=[
                            ("refused", "refused"),
                            ("time_limit", "time limit"),
                            ("memory_limit", "memory limit"),
                            ("lost", "lost"),
                            ("fault", "fault"),
                        ],
                        default="",
                        max_length=20,
                    ),
                ),
                ("failure_problems", models.TextField(default="[]")),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("claim", models.UUIDField(null=True)),
                ("lease_until", models.DateTimeField(null=True)),
                ("sent_at", models.DateTimeField(null=True)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("started_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                ("file_name", models.CharField(max_length=200)),
                ("file_hash", models.CharField(max_length=64)),
                ("options", models.JSONField(default=dict)),
                ("preview", models.BooleanField(default=False)),
                ("report_text", models.TextField(default="null")),
                (
                    "cluster",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="imports", to="insurance.cluster"
                    ),
                ),
                (
                    "organisation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="PortfolioFile",
            fields=[
                (
                    "job",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="insurance.portfolioimport",
                    ),
                ),
                ("content", models.BinaryField()),
            ],
        ),
    ]
