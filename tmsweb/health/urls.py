from django.http import HttpRequest, JsonResponse
from django.urls import path

from accounts.access import ANYONE, allow


@allow(get=ANYONE)
def health(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


urlpatterns = [path("healthz", health, name="health")]
