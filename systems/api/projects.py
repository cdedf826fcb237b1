"""Projects and their members."""

from django.db import transaction
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.access import SIGNED_IN, owners_of, viewers_of
from accounts.api.lists import flag
from accounts.api.versions import ETAG, IF_MATCH, require_current, version_of, versioned
from accounts.api.views import ApiView, operation
from accounts.models import Role, User
from accounts.users.api import ONE_USER
from systems import projects
from systems.models import DeletedProject, Membership, Project
from tmscalc.schema import Definition, Name, Result, Text

DELETED = OpenApiParameter("deleted", bool, description="List those that were deleted and can be restored.")


class ProjectRequest(Definition):
    name: Name
    description: Text = ""


class ProjectEditRequest(Definition):
    name: Name | None = None
    description: Text | None = None


class MemberRequest(Definition):
    role: Role


class HandOverRequest(Definition):
    username: Name
    """The new owner."""


class HandedOver(Result):
    project_count: int


class ProjectSerializer(serializers.ModelSerializer):
    role = serializers.ChoiceField(Role.choices, help_text="Your own role in it.")
    system_count = serializers.IntegerField()

    class Meta:
        model = Project
        fields = ["id", "name", "description", "role", "system_count", "created_at", "deleted_at"]


class MemberSerializer(serializers.ModelSerializer):
    username = serializers.CharField(source="user.username")
    name = serializers.CharField(source="user.display_name")

    class Meta:
        model = Membership
        fields = ["username", "name", "role"]


def _version(project: Project) -> str:
    return version_of([project.name, project.description])


class ProjectApi(ApiView):
    queryset = Project.objects.none()
    serializer_class = ProjectSerializer

    def answer(self, project: Project, status: int = 200) -> Response:
        row = projects.projects_of(self.user).get(pk=project.pk)
        return versioned(ProjectSerializer(row).data, _version(row), status)


class ProjectList(ProjectApi):
    filterset_fields = ["name"]
    search_fields = ["name", "description"]
    ordering_fields = ["id", "name", "created_at"]

    @operation(SIGNED_IN, "List your projects", parameters=[DELETED], responses=ProjectSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.paged(projects.projects_of(self.user, flag(request, "deleted")))

    @operation(
        SIGNED_IN,
        "Create a project",
        request=ProjectRequest,
        example={"name": "Laser cooling"},
        responses={201: ProjectSerializer},
    )
    def post(self, request: Request) -> Response:
        """You become its owner."""
        asked = ProjectRequest.parse(request.data)
        return self.answer(projects.create_project(self.user, asked.name, asked.description), 201)


class ProjectDetail(ProjectApi):
    @operation(viewers_of(Project), "Read a project", parameters=[ETAG], responses=ProjectSerializer)
    def get(self, request: Request, project: Project) -> Response:
        return self.answer(project)

    @operation(
        owners_of(Project),
        "Rename or describe a project",
        request=ProjectEditRequest,
        example={"description": "The 50 kW demonstrator"},
        parameters=[IF_MATCH, ETAG],
        responses=ProjectSerializer,
    )
    @transaction.atomic
    def patch(self, request: Request, project: Project) -> Response:
        projects.lock(project)
        require_current(request, _version(project))
        asked = ProjectEditRequest.parse(request.data)
        description = project.description if asked.description is None else asked.description
        projects.edit_project(self.user, project, asked.name or project.name, description)
        return self.answer(project)

    @operation(owners_of(Project), "Delete a project", parameters=[IF_MATCH], responses={204: None})
    @transaction.atomic
    def delete(self, request: Request, project: Project) -> Response:
        """It is hidden, with its systems, jobs and reports, until an owner restores it."""
        projects.lock(project)
        require_current(request, _version(project))
        projects.set_project_deleted(self.user, project, True)
        return Response(status=204)


class ProjectRestore(ProjectApi):
    @operation(owners_of(DeletedProject), "Restore a deleted project", responses=ProjectSerializer)
    def post(self, request: Request, project: Project) -> Response:
        projects.set_project_deleted(self.user, project, False)
        return self.answer(project)


class MemberList(ApiView):
    queryset = Membership.objects.none()
    serializer_class = MemberSerializer
    filterset_fields = ["role"]
    ordering_fields = ["id", "role"]

    @operation(viewers_of(Project), "List a project's members", responses=MemberSerializer(many=True))
    def get(self, request: Request, project: Project) -> Response:
        return self.paged(project.memberships.select_related("user"))


class MemberDetail(ApiView):
    @operation(
        owners_of(Project),
        "Add a member, or change their role",
        request=MemberRequest,
        example={"role": "editor"},
        responses=MemberSerializer,
    )
    def put(self, request: Request, project: Project, username: str) -> Response:
        role = MemberRequest.parse(request.data).role
        return Response(MemberSerializer(projects.set_member(self.user, project, username, role)).data)

    @operation(owners_of(Project), "Remove a member", responses={204: None})
    def delete(self, request: Request, project: Project, username: str) -> Response:
        projects.remove_member(self.user, project, username)
        return Response(status=204)


class ProjectLeave(ApiView):
    @operation(viewers_of(Project), "Leave a project", responses={204: None})
    def post(self, request: Request, project: Project) -> Response:
        projects.remove_member(self.user, project, self.user.username)
        return Response(status=204)


class HandOver(ApiView):
    @operation(
        ONE_USER,
        "Hand over the projects of a user who is turned off",
        request=HandOverRequest,
        example={"username": "engineer"},
        responses=HandedOver,
    )
    def post(self, request: Request, leaver: User) -> Response:
        """Only projects that have no other active owner are handed over."""
        count = projects.hand_over(self.user, leaver, HandOverRequest.parse(request.data).username)
        return Response(HandedOver(project_count=count).to_data())
