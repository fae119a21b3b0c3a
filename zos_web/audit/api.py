"""`GET /api/v1/audit/`."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from zos_web.audit import selectors
from zos_web.audit.forms import MAX_NUMBER
from zos_web.web.actor import Right
from zos_web.web.api import ApiView, StrictSerializer


def _text(help_text: str) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, max_length=200, help_text=help_text)


class AuditQuerySerializer(StrictSerializer):
    person = _text("A user name.")
    action = _text("An action's code, such as `system.created`.")
    target = _text("An object's id, or words of its name. A system's id gives all that concerns the system.")
    search = _text("Words to find anywhere in a record, in any letter case.")
    since = serializers.DateField(required=False, help_text="The first day.")
    until = serializers.DateField(required=False, help_text="The last day.")
    before = serializers.IntegerField(
        required=False, min_value=1, max_value=MAX_NUMBER, help_text="Only records with a smaller number."
    )
    page_size = serializers.IntegerField(default=100, min_value=1, max_value=1000)


class AuditRecordSerializer(serializers.Serializer):
    number = serializers.IntegerField()
    time = serializers.DateTimeField()
    user_id = serializers.UUIDField(allow_null=True)
    username = serializers.CharField(allow_blank=True)
    token_id = serializers.UUIDField(allow_null=True)
    token_name = serializers.CharField(allow_blank=True)
    address = serializers.CharField(allow_blank=True)
    request_id = serializers.CharField(allow_blank=True)
    action = serializers.CharField()
    target_type = serializers.CharField()
    target_id = serializers.CharField(allow_blank=True)
    target_name = serializers.CharField(allow_blank=True)
    system_id = serializers.UUIDField(allow_null=True)
    before = serializers.JSONField(source="before_value")
    after = serializers.JSONField(source="after_value")
    previous_hash = serializers.CharField()
    hash = serializers.CharField()


class AuditPageSerializer(serializers.Serializer):
    next = serializers.URLField(allow_null=True, help_text="The address of the older records.")
    results = AuditRecordSerializer(many=True)


class History(ApiView):
    right = Right.ADMINISTER
    pagination_class = None  # by record number, which stays quick however far back one reads

    @extend_schema(
        operation_id="audit_history",
        summary="Read the organisation's audit history, newest first",
        parameters=[AuditQuerySerializer],
        responses=AuditPageSerializer,
    )
    def get(self, request: Request) -> Response:
        query = dict(self.validated_query(AuditQuerySerializer))
        before, size = query.pop("before", None), query.pop("page_size")
        found = selectors.read_slice(
            selectors.organisation_records(self.actor), selectors.Filter(**query), before, size
        )
        following = found.older and replace_query_param(request.build_absolute_uri(), "before", found.older)
        return Response(AuditPageSerializer({"next": following, "results": found.records}).data)
