"""The real settings, pointed at a home, a database and Redis keys that only this run uses."""

import os
import secrets
import tempfile

RUN_NAME = f"novate_{secrets.token_hex(6)}"
os.environ["NOVATE_HOME"] = os.path.join(tempfile.gettempdir(), f"test_{RUN_NAME}")
os.environ["NOVATE_REDIS_PREFIX"] = f"test_{RUN_NAME}:"
os.environ["SECRET_KEY"] = RUN_NAME
for variable in ("ALLOWED_HOSTS", "NOVATE_RUN_DELAY_MINUTES"):
    os.environ.pop(variable, None)

from novate.settings import *  # noqa: E402, F403
from novate.settings import DATABASES  # noqa: E402

DATABASES["default"]["TEST"] = {"NAME": f"test_{RUN_NAME}"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
