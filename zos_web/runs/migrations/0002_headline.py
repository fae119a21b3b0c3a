from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("runs", "0001_initial")]
    operations = [
        migrations.AlterField(
            model_name="run",
            name="headline_text",
            field=models.TextField(default="null", help_text="One outcome's figures, for lists."),
        )
    ]
