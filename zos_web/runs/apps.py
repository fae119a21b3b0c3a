from django.apps import AppConfig

from zos_web import locale


class RunsConfig(AppConfig):
    name = "zos_web.runs"

    def ready(self) -> None:
        from zos_web.web.forms import language

        locale.follow(language)  # so that the layers with no Django speak the language of the request
