import json
from typing import Any

from django.db import migrations


def list_stored_runs(apps: Any, schema_editor: Any) -> None:
    """Names the newest plain result of each model. The register reads its figures when it first needs them."""
    digest = apps.get_model("register", "Digest")
    runs = apps.get_model("runs", "Run").objects.filter(status="done", what_if=False).order_by("finished_at")
    columns = ("id", "system_id", "revision__figures_hash", "revision__number", "options_text")
    newest = {
        (system_id, figures_hash): digest(
            system_id=system_id, run_id=run_id, figures_hash=figures_hash, revision_number=number, text=""
        )
        for run_id, system_id, figures_hash, number, options in runs.values_list(*columns)
        if not json.loads(options).get("events")
    }
    digest.objects.bulk_create(newest.values(), batch_size=500, ignore_conflicts=True)


class Migration(migrations.Migration):
    dependencies = [("register", "0001_initial"), ("systems", "0004_fill_from_revisions")]

    operations = [migrations.RunPython(list_stored_runs, migrations.RunPython.noop)]
