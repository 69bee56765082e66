"""Who works on a project, and what they did."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from submissions.api.base import ProjectApiView
from submissions.models import AuditEvent
from submissions.models.projects import Role
from submissions.services import members
from submissions.services.access import Permission


class MemberSerializer(serializers.Serializer):
    id = serializers.IntegerField(read_only=True)
    email = serializers.EmailField(source="user.email")
    name = serializers.CharField(source="user.name", read_only=True)
    role = serializers.ChoiceField(Role.choices)


class EventSerializer(serializers.ModelSerializer):
    actor = serializers.CharField(read_only=True, allow_null=True)

    class Meta:
        model = AuditEvent
        fields = ["created_at", "actor", "action", "detail"]


@extend_schema(tags=["members"])
class MembersView(ProjectApiView):
    serializer_class = MemberSerializer
    read_permission = Permission.VIEW
    write_permission = Permission.VIEW  # anyone may leave; the services ask for more

    def list(self, request: Request, accession: str) -> Response:
        """The members and their roles."""
        return self.paged(self.project.memberships.select_related("user"))

    def create(self, request: Request, accession: str) -> Response:
        """Give a user a role, or another one. For owners."""
        data = self.parsed()
        membership = members.set_member(
            actor=self.actor, project=self.project, email=data["user"]["email"], role=data["role"]
        )
        return Response(MemberSerializer(membership).data, status.HTTP_201_CREATED)

    def destroy(self, request: Request, accession: str, member: int) -> Response:
        """Owners remove anyone, and anyone may leave."""
        members.remove_member(actor=self.actor, project=self.project, membership_id=member)
        return Response(status=status.HTTP_204_NO_CONTENT)


@extend_schema(tags=["projects"])
class HistoryView(ProjectApiView):
    serializer_class = EventSerializer
    read_permission = Permission.VIEW

    def list(self, request: Request, accession: str) -> Response:
        """Every change, newest first. For members and curators."""
        return self.paged(self.project.events.select_related("actor"))
