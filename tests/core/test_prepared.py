from django.db import connection, transaction

from core import prepared, stillness
from matching.models import Order
from members.models import Member, User

SUM = "SELECT %(a)s::int + %(b)s::int * %(a)s::int, %(text)s::text"


def test_a_statement_outlasts_a_rollback_and_is_planned_again_in_its_own_place(db, monkeypatch):
    values = {"a": 2, "b": 10, "text": "50% o'clock"}
    with transaction.atomic():
        assert prepared.rows(SUM, values) == [(22, "50% o'clock")]
        transaction.set_rollback(True)
    assert prepared.rows(SUM, values | {"a": 3})[0][0] == 33
    monkeypatch.setattr(prepared, "PLAN_SECONDS", 0)
    assert prepared.rows(SUM, values)[0][0] == 22
    held = "SELECT count(*) FROM pg_prepared_statements WHERE strpos(statement, '$2::int * $1') > 0"
    with connection.cursor() as cursor:
        cursor.execute(held)
        assert cursor.fetchone() == (1,)


def test_the_models_that_are_read_so_have_no_field_that_converts(db):
    for model in (Order, Member, User):
        assert not any(f.get_db_converters(connection) for f in model._meta.concrete_fields)


def test_any_commit_ends_the_stillness(monkeypatch):
    now = [0]
    monkeypatch.setattr(stillness, "time", type("Clock", (), {"monotonic": lambda: now[0]}))
    watch, seen = stillness.Stillness(), []
    for now[0], commits in ((0, "7:7:"), (9, "7:7:"), (10, "7:7:"), (11, "8:8:"), (21, "8:8:")):
        seen.append(watch.lasts(commits))
    assert seen == [False, False, True, False, True]
