"""The entry point for a WSGI server."""

from django.core.wsgi import get_wsgi_application

import novate.celery  # noqa: F401  Names the settings, and lets pages send tasks.

application = get_wsgi_application()
