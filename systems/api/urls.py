from django.urls import path

from systems.api import audit, examples, projects, systems

api_urlpatterns = [
    path("projects/", projects.ProjectList.as_view(), name="api-project-list"),
    path("projects/<int:pk>/", projects.ProjectDetail.as_view(), name="api-project"),
    path("projects/<int:pk>/restore/", projects.ProjectRestore.as_view(), name="api-project-restore"),
    path("projects/<int:pk>/leave/", projects.ProjectLeave.as_view(), name="api-project-leave"),
    path("projects/<int:pk>/members/", projects.MemberList.as_view(), name="api-member-list"),
    path("projects/<int:pk>/members/<str:username>/", projects.MemberDetail.as_view(), name="api-member"),
    path("users/<int:pk>/hand-over/", projects.HandOver.as_view(), name="api-user-hand-over"),
    path("systems/", systems.SystemList.as_view(), name="api-system-list"),
    path("systems/<int:pk>/", systems.SystemDetail.as_view(), name="api-system"),
    path("systems/<int:pk>/copy/", systems.SystemCopy.as_view(), name="api-system-copy"),
    path("systems/<int:pk>/restore/", systems.SystemRestore.as_view(), name="api-system-restore"),
    path("systems/<int:pk>/revisions/", systems.RevisionList.as_view(), name="api-revision-list"),
    path("systems/<int:pk>/revisions/<int:number>/", systems.RevisionDetail.as_view(), name="api-revision"),
    path(
        "systems/<int:pk>/revisions/<int:number>/restore/",
        systems.RevisionRestore.as_view(),
        name="api-revision-restore",
    ),
    path("examples/", examples.ExampleList.as_view(), name="api-example-list"),
    path("audit/", audit.AuditList.as_view(), name="api-audit-list"),
]
