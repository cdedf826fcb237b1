from django.urls import path

from pumps.fluids import api, pages

urlpatterns = [
    path("fluids/", pages.fluid_list, name="fluid-list"),
    path("fluids/table/", pages.fluid_table, name="fluid-table"),
]
api_urlpatterns = [
    path("fluids/", api.Fluids.as_view(), name="api-fluid-list"),
    path("fluids/properties/", api.Properties.as_view(), name="api-fluid-properties"),
    path("fluids/table/", api.OwnTable.as_view(), name="api-fluid-table"),
]
