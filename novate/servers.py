"""Which PostgreSQL and Redis to use: those the environment names, else the embedded ones."""

import os
import re
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from psycopg import ProgrammingError
from psycopg.conninfo import conninfo_to_dict

from core.refusals import Refusal
from novate.embedded.postgres import Postgres
from novate.embedded.redis import Redis
from novate.embedded.server import Server
from novate.home import Home


def embedded_servers(home: Home) -> list[Server]:
    """Those that the environment does not replace."""
    servers = {"DATABASE_URL": Postgres(home), "REDIS_URL": Redis(home)}
    return [server for variable, server in servers.items() if not os.environ.get(variable)]


def stop_servers(home: Home) -> bool:
    """Stop both, whatever the environment names now, and say whether either was running."""
    return any([Redis(home).stop(), Postgres(home).stop()])


def database_settings(home: Home) -> dict[str, Any]:
    parts = _parse_database_url(os.environ.get("DATABASE_URL") or Postgres(home).url)
    return {
        "ENGINE": "novate.postgresql",
        "NAME": parts.pop("dbname"),
        "USER": parts.pop("user", ""),
        "PASSWORD": parts.pop("password", ""),
        "HOST": parts.pop("host", ""),
        "PORT": parts.pop("port", ""),
        "OPTIONS": parts,
        "CONN_MAX_AGE": 60,
        "CONN_HEALTH_CHECKS": True,
    }


def redis_url(home: Home) -> str:
    url = os.environ.get("REDIS_URL") or Redis(home).url
    if not _is_redis_url(url):
        raise Refusal(
            "bad_redis_url",
            "REDIS_URL must look like redis://:password@host:6379/0, rediss://... or "
            "unix:///path/to/socket, with special characters percent-encoded.",
        )
    return url


def broker_url(url: str) -> str:
    """The same Redis as Celery spells it."""
    parts = urlsplit(url)
    options = dict(parse_qsl(parts.query))
    if parts.scheme == "unix":
        options["virtual_host"] = options.pop("db", "0")
        return f"redis+socket://{parts.netloc}{parts.path}?{urlencode(options)}"
    if parts.scheme == "rediss":
        # Unlike the redis client, Celery trusts any certificate unless told otherwise.
        options.setdefault("ssl_cert_reqs", "required")
    path = f"/{options.pop('db')}" if "db" in options else parts.path
    return parts._replace(path=path, query=urlencode(options)).geturl()


def _parse_database_url(url: str) -> dict[str, Any]:
    """No message repeats any of the URL: in a malformed one, any part may be the password."""
    if not url.startswith(("postgres://", "postgresql://")):
        raise Refusal(
            "not_postgresql",
            "DATABASE_URL must start with postgresql://. Novate runs only on PostgreSQL, "
            "not on SQLite or another database. Unset it to use the embedded server.",
        )
    try:
        parts: dict[str, Any] = conninfo_to_dict(url)
    except (ProgrammingError, UnicodeError):
        parts = {}
    has_stray_at = "@" in parts.get("host", "") + parts.get("dbname", "")
    if has_stray_at or not parts.get("dbname") or re.search(r"[^\d,]", parts.get("port", "")):
        raise Refusal(
            "bad_database_url",
            "DATABASE_URL must look like postgresql://user:password@host:5432/database, "
            "with special characters percent-encoded.",
        )
    return parts


def _is_redis_url(url: str) -> bool:
    try:
        parts = urlsplit(url)
        if parts.scheme == "unix":
            return bool(parts.path)
        return (
            parts.scheme in ("redis", "rediss")
            and bool(parts.hostname)
            and parts.port != 0
            and re.fullmatch(r"/?\d*", parts.path) is not None
        )
    except ValueError:
        return False
