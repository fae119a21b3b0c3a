from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("insurance", "0002_quotes_in_line"),
    ]

    operations = [
        migrations.AddField(
            model_name="cluster",
            name="reinsurance",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="cluster",
            name="shocks",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="contract",
            name="ends_on",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="contract",
            name="file_hash",
            field=models.CharField(default="", max_length=64),
        ),
        migrations.AddField(
            model_name="contract",
            name="gross_premium",
            field=models.DecimalField(decimal_places=2, max_digits=15, null=True),
        ),
        migrations.AddField(
            model_name="contract",
            name="plant",
            field=models.CharField(default="", max_length=200),
        ),
        migrations.AddField(
            model_name="contract",
            name="premium",
            field=models.DecimalField(decimal_places=2, max_digits=15, null=True),
        ),
        migrations.AddField(
            model_name="contract",
            name="starts_on",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="contract",
            name="term_years",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="insuredevent",
            name="object_number",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="quote",
            name="unrounded_gross",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="quote",
            name="unrounded_net",
            field=models.FloatField(null=True),
        ),
    ]
