import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("insurance", "0005_portfolio_imports"),
    ]

    operations = [
        migrations.CreateModel(
            name="KeptLaws",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("context", models.CharField(max_length=32)),
                ("risks", models.BinaryField()),
                ("packed", models.BinaryField()),
                (
                    "cluster",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="insurance.cluster"
                    ),
                ),
            ],
        ),
    ]
