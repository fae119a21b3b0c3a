from django.db import transaction
from django.urls import path
from rest_framework import serializers
from rest_framework.response import Response

from tests.jobs.probe.models import Probe
from zos_web.jobs import broker
from zos_web.jobs.api import JobSerializer, answer
from zos_web.jobs.services import cancel, submit
from zos_web.site.urls import urlpatterns as product
from zos_web.web.api import ApiView


class ProbeSerializer(JobSerializer):
    lane = serializers.CharField()
    attempts = serializers.IntegerField()
    times_stored = serializers.IntegerField(source="stored_set.count")


class Probes(ApiView):
    def post(self, request):
        job = Probe(orders=request.data)
        job.default_lane = request.data.get("lane", "long")
        with transaction.atomic():
            submit(actor=self.actor, job=job)
        for _ in range(request.data.get("copies", 0)):
            broker.send(job.job_kind, job.pk, job.lane)
        return answer(request, job, ProbeSerializer, f"/api/v1/probes/{job.pk}/")


class OneProbe(ApiView):
    def get(self, request, id):
        return Response(ProbeSerializer(Probe.objects.get(pk=id)).data)

    def delete(self, request, id):
        cancel(actor=self.actor, job=Probe.objects.get(pk=id))
        return Response(status=204)


urlpatterns = [
    path("api/v1/probes/", Probes.as_view()),
    path("api/v1/probes/<uuid:id>/", OneProbe.as_view()),
    *product,
]
