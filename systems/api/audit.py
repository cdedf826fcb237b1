"""The audit list."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import SIGNED_IN
from accounts.api.lists import Filters, IdFilter
from accounts.api.views import ApiView, operation
from accounts.models import AuditEntry
from systems.projects import audit_entries_for


class AuditEntrySerializer(serializers.ModelSerializer):
    project = serializers.IntegerField(source="project_id", allow_null=True)

    class Meta:
        model = AuditEntry
        fields = [
            "id",
            "at",
            "username",
            "action",
            "subject_type",
            "subject_id",
            "subject",
            "detail",
            "project",
        ]
        read_only_fields = fields


class AuditFilters(Filters):
    project = IdFilter("project_id")

    class Meta:
        model = AuditEntry
        fields = ["username", "action", "subject_type", "subject_id"]


class AuditList(ApiView):
    queryset = AuditEntry.objects.none()
    serializer_class = AuditEntrySerializer
    filterset_class = AuditFilters
    search_fields = ["subject", "detail"]
    ordering_fields = ["id", "at"]

    @operation(SIGNED_IN, "List who changed what", responses=AuditEntrySerializer(many=True))
    def get(self, request: Request) -> Response:
        """Administrators see every entry. Others see those of their projects, and their own outside any."""
        return self.paged(audit_entries_for(self.user))
