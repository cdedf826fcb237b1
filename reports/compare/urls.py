from django.urls import path

from reports.compare import api, pages

urlpatterns = [path("compare/", pages.comparison_page, name="compare")]
api_urlpatterns = [path("comparison/", api.Compare.as_view(), name="api-comparison")]
