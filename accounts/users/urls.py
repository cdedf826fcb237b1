from django.urls import path

from accounts.users import api, pages

urlpatterns = [
    path("users/", pages.user_list, name="user-list"),
    path("users/new/", pages.user_new, name="user-new"),
    path("users/<int:pk>/", pages.user_edit, name="user-edit"),
]
api_urlpatterns = [
    path("users/", api.UserList.as_view(), name="api-user-list"),
    path("users/<int:pk>/", api.UserDetail.as_view(), name="api-user"),
]
