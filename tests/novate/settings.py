"""The real settings, pointed at a home, a database and Redis keys that only this run uses."""

import os
import secrets
import tempfile

RUN_NAME = f"novate_{secrets.token_hex(6)}"
for variable in [name for name in os.environ if name.startswith(("NOVATE_", "ALLOWED_HOSTS"))]:
    del os.environ[variable]
os.environ["NOVATE_HOME"] = os.path.join(tempfile.gettempdir(), f"test_{RUN_NAME}")
os.environ["NOVATE_REDIS_PREFIX"] = f"test_{RUN_NAME}:"
os.environ["SECRET_KEY"] = RUN_NAME

from novate.settings import *  # noqa: E402, F403
from novate.settings import DATABASES  # noqa: E402

DATABASES["default"]["TEST"] = {"NAME": f"test_{RUN_NAME}"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Or each new client would first list every static file.
WHITENOISE_AUTOREFRESH = True
# A test's one transaction keeps the book's lock while it waits for other things.
NOVATE_LOCK_IDLE_SECONDS = 600
