"""How DATABASE_URL and REDIS_URL are read."""

from pathlib import Path

import pytest

from core.refusals import Refusal
from novate.home import Home
from novate.servers import broker_url, database_settings, embedded_servers, redis_url

HOME = Home(Path("/never made"))


def test_each_url_replaces_only_its_own_server(monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgres://ops:p%40ss@localhost:6000/book?sslmode=require")
    monkeypatch.setenv("REDIS_URL", "")
    assert [server.name for server in embedded_servers(HOME)] == ["redis"]
    database = database_settings(HOME)
    parts = [database[name] for name in ("USER", "PASSWORD", "HOST", "PORT", "NAME")]
    assert parts == ["ops", "p@ss", "localhost", "6000", "book"]
    assert database["OPTIONS"]["sslmode"] == "require"


@pytest.mark.parametrize(
    ("variable", "url"),
    [
        ("DATABASE_URL", "mysql://ops:hunter2@localhost/book"),
        ("DATABASE_URL", "postgresql://ops:hunter2@localhost"),
        ("DATABASE_URL", "postgresql://ops:a@hunter2@localhost/book"),
        ("DATABASE_URL", "postgresql://ops:hunter2/a@localhost/book"),
        ("DATABASE_URL", "postgresql://ops:hunter2%@localhost/book"),
        ("DATABASE_URL", "postgresql://ops:hunter2@localhost/book?unknown=1"),
        ("REDIS_URL", "localhost:6379"),
        ("REDIS_URL", "redis://:hunter2/a@localhost/0"),
        ("REDIS_URL", "redis://:hunter2@localhost/zero"),
    ],
)
def test_a_bad_url_is_refused_without_repeating_it(monkeypatch, variable, url):
    monkeypatch.setenv(variable, url)
    read = database_settings if variable == "DATABASE_URL" else redis_url
    with pytest.raises(Refusal, match=variable) as refusal:
        read(HOME)
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    ("url", "for_celery"),
    [
        ("redis://:secret@localhost:7000/2", "redis://:secret@localhost:7000/2"),
        ("redis://localhost?db=3", "redis://localhost/3"),
        ("rediss://localhost/0", "rediss://localhost/0?ssl_cert_reqs=required"),
        ("unix:///run/a%20b.sock?db=1", "redis+socket:///run/a%20b.sock?virtual_host=1"),
    ],
)
def test_celery_is_given_the_same_redis(url, for_celery):
    assert broker_url(url) == for_celery
