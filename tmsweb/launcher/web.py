"""Gunicorn's configuration: load everything once, before it listens and forks."""

import gc

from django.urls import get_resolver

from tmsweb.launcher.site import set_up_django

preload_app = True
control_socket_disable = True


def on_starting(server: object) -> None:
    set_up_django()
    from workers.contract import job_kinds

    get_resolver().reverse_dict  # noqa: B018 - reading it imports every view
    for kind in job_kinds().values():
        kind.request.model_rebuild()
    gc.freeze()
