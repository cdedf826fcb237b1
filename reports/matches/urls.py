from django.urls import path

from reports.matches import views

urlpatterns = [
    path("pumps/match/", views.match_page, name="pump-match"),
    path("matches/<int:pk>/", views.match_result, name="match-result"),
]
