import csv
import io
import time

import pytest
from django.http import HttpResponse

from core.exports import Sheet, write_csv
from core.web import exporting, turns
from core.web.exporting import FEW_ROWS, export
from core.web.turns import NoRoom, count_requests, giving_way, room_for

pytestmark = pytest.mark.django_db
MANY = FEW_ROWS + 1_234


def sheet(rows):
    return Sheet("Rows", ("number", "text"), ((number, '=a,"é"\n') for number in rows))


def test_a_long_csv_is_sent_before_its_rows_are_all_read_and_is_the_same_file():
    rows, whole = iter(range(MANY)), io.BytesIO()
    answer = export("rows", "csv", sheet(rows), user="A")
    assert rows.__length_hint__() == MANY - FEW_ROWS - 1
    write_csv(sheet(range(MANY)), whole)
    assert answer.getvalue() == whole.getvalue()
    assert answer["Content-Disposition"] == 'attachment; filename="rows.csv"'


def test_a_failure_part_way_cannot_pass_for_the_whole_file():
    def failing():
        yield from range(MANY)
        raise OSError

    content = export("rows", "csv", sheet(failing()), user="A").getvalue().decode()
    assert "NOT COMPLETE" in content.splitlines()[-1]
    with pytest.raises(csv.Error):
        list(csv.reader(io.StringIO(content), strict=True))


def test_long_exports_are_few_at_once_and_one_user_cannot_take_every_place():
    def start(user, extension="csv", count=MANY):
        return export("rows", extension, sheet(range(count)), user=user)

    running = [start("A"), start("A")]
    with pytest.raises(NoRoom):
        start("A", "xlsx")
    running += [start("B"), start("C")]
    with pytest.raises(NoRoom):
        start("D")
    assert start("D", count=FEW_ROWS).getvalue().count(b"=a") == FEW_ROWS
    for answer in running:
        answer.getvalue()
    assert start("A").getvalue().count(b"=a") == MANY


def test_a_page_says_when_there_is_no_room(ops, monkeypatch):
    monkeypatch.setattr(exporting, "FEW_ROWS", 1)
    with room_for(ops.user), room_for(ops.user):
        refused = ops.get("/members/?export=csv")
    assert (refused.status_code, refused["Retry-After"]) == (429, "30")
    assert b"1001" in ops.get("/members/?export=csv").getvalue()


def test_long_work_waits_while_another_request_is_served(monkeypatch):
    monkeypatch.setattr(turns, "_TURN_SECONDS", -1)

    def other_request(_):
        started = time.monotonic()
        assert list(giving_way("ab")) == ["a", "b"]
        assert time.monotonic() - started >= 0.2
        return HttpResponse()

    count_requests(other_request)(None)
