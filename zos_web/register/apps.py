from django.apps import AppConfig


class RegisterConfig(AppConfig):
    name = "zos_web.register"

    def ready(self) -> None:
        # Django allows no import of models before this point.
        from zos_web.register.digests import store_digest
        from zos_web.runs.models import Run

        Run.stored_with.append(store_digest)
