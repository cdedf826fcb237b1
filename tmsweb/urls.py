"""Every route. An app, or a feature inside one, lists its own in a `urls` module.

`urlpatterns` are pages, and `api_urlpatterns` are mounted under /api/v1/.
"""

import pkgutil
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from django.conf import settings
from django.urls import include, path


def _url_modules() -> Iterator[ModuleType]:
    for app in settings.PROJECT_APPS:
        features = [
            f"{app}.{found.name}"
            for found in pkgutil.iter_modules(import_module(app).__path__)
            if found.ispkg
        ]
        for package in (app, *features):
            name = f"{package}.urls"
            if name != __name__ and find_spec(name):
                yield import_module(name)


_modules = list(_url_modules())

urlpatterns = [
    path(
        "api/v1/", include([route for module in _modules for route in getattr(module, "api_urlpatterns", [])])
    ),
    *(route for module in _modules for route in getattr(module, "urlpatterns", [])),
]

handler400 = "accounts.refusals.bad_request"
handler404 = "accounts.refusals.not_found"
handler500 = "accounts.refusals.server_error"
