from django.urls import path

from pumps.importing import api, views

urlpatterns = [path("catalog/import/", views.import_models, name="pump-import")]

api_urlpatterns = [
    path("catalog/imports/", api.Imports.as_view(), name="api-catalog-import"),
    path("catalog/curves/", api.Curves.as_view(), name="api-catalog-curves"),
]
