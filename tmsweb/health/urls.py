from django.urls import path

from tmsweb.health import metrics, views

urlpatterns = [
    path("healthz", views.health, name="health"),
    path("readyz", views.readiness, name="readiness"),
    path("metrics", metrics.Metrics.as_view(), name="metrics"),
]
