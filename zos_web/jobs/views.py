"""The progress bar that pages show for any job, and its Cancel button."""

from contextlib import suppress
from uuid import UUID

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views import View

from zos_web.jobs import services
from zos_web.jobs.models import Job, job_models
from zos_web.web.errors import Conflict
from zos_web.web.pages import AccessMixin


class _JobView(AccessMixin, View):
    def job(self, kind: str, id: UUID) -> Job:
        if kind not in job_models():
            raise Http404
        return job_models()[kind]._base_manager.get(pk=id, organisation_id=self.actor.organisation_id)


class Progress(_JobView):
    def get(self, request: HttpRequest, kind: str, id: UUID) -> HttpResponse:
        job = self.job(kind, id)
        if job.is_finished:
            return HttpResponse(status=204, headers={"HX-Refresh": "true"})
        return render(request, "jobs/_bar.html", {"job": job})


class Cancel(_JobView):
    def post(self, request: HttpRequest, kind: str, id: UUID) -> HttpResponse:
        with suppress(Conflict):  # it ended while the button was pressed; the page will show how
            services.cancel(actor=self.actor, job=self.job(kind, id))
        page = request.POST.get("next", "")
        return redirect(page if page.startswith("/") and url_has_allowed_host_and_scheme(page, None) else "home")
