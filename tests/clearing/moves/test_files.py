"""Give-ups from a file, on the page and in the API."""

import io

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from approvals import services as requests
from approvals.models import Request
from clearing.models import Move
from clearing.moves.files import MOST_MEGABYTES
from clearing.moves.lines import MOST_LINES
from core.exports import Sheet, write_xlsx
from tests.clearing.moves.desk import NOW, client_of, press
from tests.clients import Api
from tests.web.book import GOLD, OPEN_DAY
from tests.web.reading import rows, text


def upload(client, content, name="parts.csv"):
    file = SimpleUploadedFile(name, content if isinstance(content, bytes) else content.encode())
    return client.post("/give-ups/file/", {"file": file})


def test_a_file_splits_trades_and_lodges_what_goes_to_another_member(desk):
    desk.trade("X", 10, "1355.00")
    desk.trade("Y", 4, "1356.00", "50002/H1", "1001/H1")
    client = client_of(desk.asker)
    content = "Trade ID;Lots;To TM;To PKA;Side\r\nx;3;;h2;B\r\nX;;;H3;\r\nY;4;5001;H1;Sell\r\n"
    shown = upload(client, content.encode("utf-16"))
    assert [(row[4], row[-1]) for row in rows(shown, "lines")] == [
        ("3", "At once"),
        ("7", "At once"),
        ("4", "On acceptance and approval"),
    ]
    again = upload(client, content)
    done = text(press(client, shown, "Confirm"))
    assert "10 lot(s) moved, in 2 part(s)." in done
    assert "Awaiting acceptance" in done
    assert "1001/H1 has 0 lot(s) of trade X left" in text(press(client, again, "Confirm"))
    assert Move.objects.count() == 2


def test_a_bad_file_is_refused_by_its_line_and_cause(desk):
    desk.trade("X", 10, "1355.00")
    client, header = client_of(desk.asker), "trade_id,to_account,quantity,side\n"
    for content, cause in {
        f"{header}X,H2,6,\n\nX,H3,5,\n": "Line 4, column quantity: 1001/H1 has 4 lot(s)",
        f"{header}X,H2,0,\n": "a quantity is at least 1",
        f"{header}X,H2,1.5,\n": "Line 2, column quantity",
        f"{header}X,H2,1,long\n": "is not one of: buy, sell",
        "trade_id,quantity\nX,1\n": "to_account",
        header: "has no rows",
        header + "X,H2,1,\n" * (MOST_LINES + 1): "more than 5,000 rows",
        "%PDF-1.7": "is not a CSV",
        "x" * ((MOST_MEGABYTES << 20) + 1): "at most 5 MB",
    }.items():
        response = upload(client, content, "../odd name?.csv")
        assert response.status_code == 400
        assert cause in text(response)
    assert not Move.objects.exists()


def test_the_api_reads_a_workbook_into_lines_that_can_be_sent_back(desk):
    desk.trade("X", 10, "1355.00")
    api, workbook = Api(desk.asker), io.BytesIO()
    columns = ("trade_id", "to_member", "to_account", "quantity")
    write_xlsx(Sheet("Parts", columns, [("X", 1001, "H2", 4), ("X", 5001, "H1", None)]), workbook)
    file = SimpleUploadedFile("parts.xlsx", workbook.getvalue())
    shown = api.post("give-ups/file/", {"file": file}).json()
    assert (shown["at_once"], Move.objects.count()) == ([True, False], 0)
    assert [(row["account"], row["change"]) for row in shown["effect"]] == [("H1", -10), ("H2", 4)]

    first, repeat = (api.send("give-ups/", {"lines": shown["lines"]}, key="k") for _ in range(2))
    assert (first.status_code, first.json()) == (201, repeat.json())
    assert first.json()["moves"] == api.rows("moves/")
    (move,), (request,) = first.json()["moves"], first.json()["requests"]
    assert (move["trade_id"], move["quantity"], move["price"]) == ("X", 4, "1355.00")
    assert (request["counterparty"], request["status"]) == ("5001", "awaiting_acceptance")

    refused = api.send("give-ups/", {"lines": shown["lines"]})
    assert (refused.status_code, refused.json()["causes"][0]["field"]) == (422, "lines.1.quantity")
    assert api.send("give-ups/file/").json()["causes"][0]["field"] == "file"


def test_many_trades_take_no_more_queries_than_two(desk):
    at, api = f"{OPEN_DAY} 10:00", Api(desk.asker)
    desk.house.load("trades", *(f"M{n},{at},{GOLD},2,1355.00,1001,H1,5001,H1," for n in range(302)))

    def queries(numbers):
        lines = [{"trade_id": f"M{n}", "to_account": "H3"} for n in numbers]
        with CaptureQueriesContext(connection) as captured:
            assert len(api.send("give-ups/", {"lines": lines}).json()["moves"]) == len(lines)
        return len(captured)

    assert queries(range(2)) >= queries(range(2, 302))


def allocated():
    return list(Move.objects.order_by("id").values_list("destination__code", "lots"))


def test_a_file_sent_again_moves_only_its_new_rows(desk):
    desk.trade("X", 10, "1355.00")
    client, header = client_of(desk.asker), "trade_id,from_account,to_account,quantity,to_member\n"
    content = f"{header}X,H1,H2,2,\nX,H1,H1,1,5001\n"
    first, in_another_tab = upload(client, content), upload(client, content, "copy.csv")
    press(client, first, "Confirm")
    assert "since you checked the file" in text(press(client, in_another_tab, "Confirm"))
    (request,) = Request.objects.all()
    requests.accept(request=request, user=desk.taker, now=NOW, answers={"to_accounts": ["H2"]})
    assert "has been moved or lodged already" in text(upload(client, content))
    answer = Api(desk.asker).post("/api/v1/give-ups/file/", {"text": content})
    assert (answer.status_code, "already_allocated" in answer.text) == (422, True)

    longer = upload(client, f"{content}X,H1,H2,2,\nX,H1,H3,2,\n")
    assert "2 row(s) have been moved or lodged already" in text(longer)
    press(client, longer, "Confirm")
    assert (allocated(), Request.objects.count()) == ([("H2", 2), ("H2", 2), ("H3", 2)], 1)


def test_a_row_added_to_a_file_that_names_no_source_comes_from_the_same_account(desk):
    desk.trade("X", 10, "1355.00")
    client, content = client_of(desk.asker), "trade_id,to_account,quantity\nX,H2,3\n"
    press(client, upload(client, content), "Confirm")
    press(client, upload(client, f"{content}X,H3,\n"), "Confirm")
    assert allocated() == [("H2", 3), ("H3", 7)]


def test_a_file_that_was_undone_can_be_sent_again(desk):
    desk.trade("X", 10, "1355.00")
    client, header = client_of(desk.asker), "trade_id,from_account,to_account,quantity\n"
    for row in ("X,H1,H2,2", "X,H2,H1,2", "X,H1,H2,2"):
        press(client, upload(client, header + row), "Confirm")
    assert allocated() == [("H2", 2), ("H1", 2), ("H2", 2)]
