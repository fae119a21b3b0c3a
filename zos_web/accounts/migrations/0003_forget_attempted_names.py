"""Failed sign-ins were kept under the name that was typed, which may be a password. They matter for 15 minutes only."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("accounts", "0002_identity"), ("axes", "0001_initial")]
    operations = [migrations.RunSQL("DELETE FROM axes_accessattempt", migrations.RunSQL.noop)]
