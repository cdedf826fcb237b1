from django.urls import path

from reports.runs.files import JobReport
from reports.solves import api, views
from reports.solves.document import document

urlpatterns = [
    path("solves/<int:pk>/", views.result, name="solve-result"),
    path("solves/<int:pk>/body/", views.body, name="solve-body"),
]

api_urlpatterns = [
    path("jobs/<int:pk>/apply/", api.ApplyMatch.as_view(), name="api-solve-apply"),
    *JobReport("solve", document).file_routes("solves", "a system report"),
]
