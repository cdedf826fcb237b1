from django.urls import path

from reports.live import views

urlpatterns = [
    path("systems/<int:pk>/live/", views.solve, name="live-solve"),
    path("jobs/<int:pk>/live/", views.result, name="live-result"),
]
