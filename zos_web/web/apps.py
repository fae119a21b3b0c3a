from importlib import import_module

from django.apps import AppConfig

from zos_web import locale


class WebConfig(AppConfig):
    name = "zos_web.web"

    def ready(self) -> None:
        from zos_web.web.forms import language

        locale.follow(language)  # so that the layers with no Django speak the language of the request
        import_module("zos_web.web.openapi")  # drf-spectacular knows an extension once it is imported
