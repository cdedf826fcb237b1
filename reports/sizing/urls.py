from django.urls import path

from reports.sizing import pages

urlpatterns = [
    path("systems/<int:pk>/size/", pages.size_tab, name="system-size"),
    path("sizings/<int:pk>/", pages.size_result, name="size-result"),
    path("sizings/<int:pk>/system.yaml", pages.sized_file, name="size-file"),
]
api_urlpatterns = pages.TAB.file_routes("sizings", "a sizing")
