from django.urls import path

from accounts.signin import pages

urlpatterns = [
    path("accounts/login/", pages.sign_in, name="login"),
    path("accounts/logout/", pages.sign_out, name="logout"),
    path("accounts/oidc/", pages.oidc_start, name="oidc-start"),
    path("accounts/oidc/callback/", pages.oidc_callback, name="oidc-callback"),
]
