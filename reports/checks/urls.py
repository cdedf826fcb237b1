from django.urls import path

from reports.checks import pages

urlpatterns = [
    path("systems/<int:pk>/checks/", pages.checks_tab, name="system-checks"),
    path("checks/<int:pk>/", pages.check_result, name="check-result"),
]
api_urlpatterns = pages.TAB.file_routes("checks", "the checks of a system")
