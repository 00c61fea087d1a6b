from datetime import datetime

from django.db import connection
from django.test.utils import CaptureQueriesContext

from core import audit_log
from core.audit_log import Stamp
from core.clock import DUBAI
from core.models import AuditEntry
from core.web.figures import NOTHING
from novate.office.audit_search import AuditFilters
from tests.clients import Api
from tests.web.reading import csv_rows, find, rows


def test_the_auditor_finds_a_change_with_its_before_and_after(house, login):
    auditor = login("AUDITOR")
    house.load("accounts", "1001,H1,=Falcon صقر,house", "5001,H2,Of 1001,house")
    found = auditor.get("/audit-log/?search=1001/h1&action=account+changed")
    assert [row[1:] for row in rows(found)] == [
        ["test", "Account changed", "1001/H1", "name: Test H1", "name: =Falcon صقر"]
    ]
    entry = auditor.get(find(found, "//tbody//@href")[0])
    assert rows(entry, "changes") == [["Name", "Test H1", "=Falcon صقر"]]
    (link,) = find(entry, "//a[.='All about this record']/@href")
    assert [row[2] for row in rows(auditor.get(link))] == ["Account changed", "Account added"]
    assert csv_rows(auditor.get("/audit-log/?search=صقر+FALCON&export=csv"))[1][3] == "1001/H1"
    (changed,) = Api(auditor.user).rows("audit-log/?search=falcon")
    assert (changed["before"], changed["after"]) == ({"name": "Test H1"}, {"name": "=Falcon صقر"})
    assert rows(auditor.get("/audit-log/?search='%26|!:*")) == []


def test_a_long_log_is_filtered_by_dubai_days_with_no_more_queries(house, login):
    auditor = login("AUDITOR")

    def queries():
        with CaptureQueriesContext(connection) as captured:
            auditor.get("/audit-log/?actor=noor")
        return len(captured)

    def log(day, hour, count):
        stamp = Stamp("NOOR", datetime(2016, 7, day, hour, tzinfo=DUBAI))
        AuditEntry.objects.bulk_create(audit_log.entry(stamp, "x", n) for n in range(count))

    log(11, 23, 1)
    queries()
    with_one = queries()
    log(12, 0, 70)
    log(12, 23, 50)
    log(13, 0, 1)
    assert queries() == with_one
    found = Api(auditor.user).rows("audit-log/?since=2016-07-12&until=2016-07-12&limit=25")
    assert len({entry["id"] for entry in found}) == len(found) == 120


def test_a_search_can_use_the_index_and_a_huge_entry_still_saves(house):
    words = {"lines": [f"word{number}" for number in range(200_000)]}
    audit_log.record(Stamp("test", datetime.now(DUBAI)), "x", "large", after=words)
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
    found = AuditFilters({"search": "word7"}, AuditEntry.objects.all()).qs
    assert "entry_by_words" in found.explain()
    assert found.count() == 1


def test_the_list_leaves_out_empty_values(house, login):
    AuditEntry.objects.create(
        at=datetime.now(DUBAI), actor="test", action="noted", after={"note": "", "lots": 0}
    )
    assert rows(login("AUDITOR").get("/audit-log/?action=noted"))[0][4:] == [NOTHING, "lots: 0"]
