from importlib import import_module

from django.apps import AppConfig


class WebConfig(AppConfig):
    name = "zos_web.web"

    def ready(self) -> None:
        import_module("zos_web.web.openapi")  # drf-spectacular knows an extension once it is imported
