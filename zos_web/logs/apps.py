from django.apps import AppConfig
from django.db.models.signals import post_migrate


class LogsConfig(AppConfig):
    name = "zos_web.logs"

    def ready(self) -> None:
        # Django allows no import of models before this point.
        from zos_web.logs import importer, upgrade
        from zos_web.logs.models import Import

        Import.importer = importer
        post_migrate.connect(upgrade.upgrade_links, sender=self)
