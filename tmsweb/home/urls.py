from django.urls import path

from tmsweb.home import views

urlpatterns = [path("", views.home, name="home")]
