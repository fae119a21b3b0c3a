"""The reference over REST."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from zos_web.reference.entries import GROUPS, UNITS
from zos_web.reference.selectors import entries_of
from zos_web.web.api import ApiView, StrictSerializer


class ReferenceQuery(StrictSerializer):
    q = s.CharField(required=False, allow_blank=True, help_text="Words to find, in English or Russian.")


class ReferenceEntrySerializer(s.Serializer):
    id = s.CharField()
    group = s.CharField(help_text=f"One of: {', '.join(GROUPS)}.")
    title = s.CharField()
    value = s.FloatField(allow_null=True, help_text="A mean; of a lognormal law, the median; of human errors, nominal.")
    unit = s.CharField(help_text="One of: " + ", ".join(f"`{unit}`" for unit in UNITS) + ".")
    distribution = s.CharField(allow_blank=True, help_text="beta, gamma, lognormal, percentiles, probit, or empty.")
    parameters = s.DictField(child=s.FloatField())
    formula = s.CharField(allow_blank=True, help_text="Where the entry is a formula and has no parameters.")
    source = s.CharField()  # type: ignore[assignment]
    field = s.CharField(help_text="The industry that the data come from.")
    status = s.CharField(help_text="Whether the order that printed it is in force.")
    checked = s.CharField(help_text="How the figure was checked.")
    caution = s.CharField(allow_blank=True)


class Entries(ApiView):
    @extend_schema(
        operation_id="reference_list",
        summary="Search the reference figures, the organisation's own among them",
        parameters=[ReferenceQuery],
        responses=ReferenceEntrySerializer(many=True),
    )
    def get(self, request: Request) -> Response:
        query = self.validated_query(ReferenceQuery).get("q", "")
        return self.page_of(entries_of(self.actor, query), ReferenceEntrySerializer)
