from django.urls import path

from systems.pages import audit, history, members, projects, systems

urlpatterns = [
    path("projects/", projects.project_list, name="project-list"),
    path("projects/new/", projects.project_new, name="project-new"),
    path("projects/<int:pk>/", projects.project_detail, name="project-detail"),
    path("projects/<int:pk>/settings/", projects.project_settings, name="project-settings"),
    path("projects/<int:pk>/delete/", projects.project_delete, name="project-delete"),
    path("projects/<int:pk>/restore/", projects.project_restore, name="project-restore"),
    path("projects/<int:pk>/members/", members.member_list, name="member-list"),
    path("projects/<int:pk>/members/remove/", members.member_remove, name="member-remove"),
    path("projects/<int:pk>/leave/", members.project_leave, name="project-leave"),
    path("users/<int:pk>/hand-over/", members.hand_over, name="user-hand-over"),
    path("systems/<int:pk>/copy/", systems.system_copy, name="system-copy"),
    path("systems/<int:pk>/delete/", systems.system_delete, name="system-delete"),
    path("systems/<int:pk>/restore/", systems.system_restore, name="system-restore"),
    path("systems/<int:pk>/history/", history.history, name="system-history"),
    path("systems/<int:pk>/history/<int:number>/", history.revision_detail, name="revision-detail"),
    path("systems/<int:pk>/history/<int:number>/restore/", history.revision_restore, name="revision-restore"),
    path("audit/", audit.audit_list, name="audit-list"),
]
