from django.apps import AppConfig


class LogsConfig(AppConfig):
    name = "zos_web.logs"

    def ready(self) -> None:
        # Django allows no import of models before this point.
        from zos_web.logs import importer
        from zos_web.logs.models import Import

        Import.importer = importer
