"""The entry point for a WSGI server: `gunicorn tmsweb.wsgi`."""

import os

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tmsweb.settings")
application = get_wsgi_application()
