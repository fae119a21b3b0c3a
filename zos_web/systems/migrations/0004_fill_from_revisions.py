import json
from typing import Any

from django.db import migrations
from django.db.models import F


def fill(apps: Any, schema_editor: Any) -> None:
    """No model that was stored before has an action plan."""
    revisions, systems = (apps.get_model("systems", name).objects for name in ("Revision", "System"))
    revisions.update(figures_hash=F("hash"))
    for system_id, head_id in list(systems.values_list("id", "head_id")):
        document = json.loads(revisions.get(id=head_id).text)
        cover = document.get("cover")
        systems.filter(id=system_id).update(
            describes=document.get("describes", "failure"), currency=cover.get("currency", "RUB") if cover else ""
        )


class Migration(migrations.Migration):
    dependencies = [("systems", "0003_places_and_figures_hash")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
