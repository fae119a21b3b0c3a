from uuid import UUID

from django.http import HttpRequest, HttpResponseBase
from django.views import View

from zos_web.reports.exports import export
from zos_web.web.forms import language
from zos_web.web.pages import AccessMixin


class Download(AccessMixin, View):
    what = ""

    def get(self, request: HttpRequest, run_id: UUID) -> HttpResponseBase:
        return export(actor=self.actor, run_id=run_id, what=self.what, language=request.GET.get("language", language()))
