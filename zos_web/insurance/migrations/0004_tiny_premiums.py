"""A premium under 1.00 gets its unrounded figures, from the result that its quote keeps."""

import json
from typing import Any

from django.db import migrations, models


def fill(apps: Any, schema_editor: Any) -> None:
    quotes = apps.get_model("insurance", "Quote").objects.filter(status="done", net__lt=1)
    for quote_id in list(quotes.values_list("id", flat=True)):
        row = quotes.filter(id=quote_id)
        premium = json.loads(row.values_list("result_text", flat=True).get())["premium"]
        row.update(unrounded_net=premium["net"], unrounded_gross=premium["gross"])
    affected = apps.get_model("insurance", "Contract").objects.filter(quote__net__lt=1).values("cluster_id")
    apps.get_model("insurance", "Cluster").objects.filter(id__in=affected).update(version=models.F("version") + 1)


class Migration(migrations.Migration):
    dependencies = [("insurance", "0003_ledger")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
