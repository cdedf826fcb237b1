from django.urls import path

from systems.editor import creating, views

urlpatterns = [
    path("systems/new/", creating.new_system, name="system-new"),
    path("systems/<int:pk>/", views.editor, name="system-detail"),
    path("systems/<int:pk>/edit/", views.edit, name="system-edit"),
    path("systems/<int:pk>/save/", views.save, name="system-save"),
    path("systems/<int:pk>/apply/", views.apply, name="system-apply"),
    path("systems/<int:pk>/download/", views.download, name="system-download"),
]
