from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("logs", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="entry",
            name="deaths",
            field=models.IntegerField(null=True),
        ),
        migrations.AddField(
            model_name="import",
            name="doubts",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="link",
            name="marked",
            field=models.BooleanField(
                default=False, help_text="Whether the precondition was told what its figure counts."
            ),
        ),
        migrations.AddField(
            model_name="link",
            name="people",
            field=models.FloatField(help_text="How many are exposed, for a frequency.", null=True),
        ),
        migrations.AddField(
            model_name="link",
            name="writes",
            field=models.CharField(
                blank=True, help_text="Empty in a link that was never given the choice.", max_length=20
            ),
        ),
        migrations.AddField(
            model_name="log",
            name="doubts",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="log",
            name="exposure",
            field=models.CharField(blank=True, help_text="What the entries' trials measure, if known.", max_length=20),
        ),
        migrations.AddField(
            model_name="log",
            name="memory",
            field=models.JSONField(default=dict, help_text="The answers about its files, for the next one."),
        ),
        migrations.AddField(
            model_name="log",
            name="per_year",
            field=models.FloatField(help_text="How many trials make a person-year, if they are work done.", null=True),
        ),
        migrations.AlterField(
            model_name="entry",
            name="trials",
            field=models.FloatField(null=True),
        ),
        migrations.AlterField(
            model_name="log",
            name="trials",
            field=models.FloatField(help_text="The person-years, the plan or the operating hours.", null=True),
        ),
        # The links that exist by now are not marked, and new ones are.
        migrations.AlterField(
            model_name="link",
            name="marked",
            field=models.BooleanField(
                default=True, help_text="Whether the precondition was told what its figure counts."
            ),
        ),
    ]
