from django.urls import path

from accounts.api import description

urlpatterns = [path("api/v1/docs/", description.api_docs, name="api-docs")]
api_urlpatterns = [path("schema/", description.SchemaView.as_view(), name="api-schema")]
